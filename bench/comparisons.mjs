import { online } from "./headlines.mjs";
import { median, mesoscope, sceneNamed, splu } from "./measure.mjs";

const [cem, gmsfem, fine] = ["bench-cem", "bench-gmsfem", "bench-fine"].map(sceneNamed);
const alone = { reference: false };

function withMovedInclusion(scene) {
  const moved = structuredClone(scene);
  moved.medium.features.findLast(({ shape }) => shape.type === "circle").shape.center[0] += 0.02;
  return moved;
}

/** The second medium is the first with x and y swapped, so that no two coarse cells are alike. */
function withMirroredContinuum({ medium, problem, method, ...scene }) {
  const swapped = ({ points, center, ...shape }) => ({
    ...shape,
    points: points?.map((point) => point.toReversed()),
    center: center?.toReversed(),
  });
  const second = medium.features.map(({ shape, value }) => ({ shape: swapped(shape), value, continuum: 2 }));
  return {
    ...scene,
    medium: { ...medium, features: [...medium.features, ...second] },
    problem: {
      type: "dual-continuum",
      sources: [problem.source, 1],
      secondBackground: "2 + sin(7*y + 3*x) * cos(5*x - 2*y)",
    },
    method: { ...method, modes: 2 * method.modes },
  };
}

/** Four rising bars on the grids of Chung, Efendiev, Leung and Ye (2016), in two slabs of eight steps. */
const risingBars = (initial, modes) => ({
  version: 1,
  mesh: { coarse: [10, 10], refine: 10 },
  medium: {
    features: [0.22, 0.36, 0.52, 0.68].map((y) => ({
      shape: { type: "rectangle", min: [0.2, y], max: [0.8, y + 0.02] },
      value: 1e6,
      motion: { velocity: [0, 0.05] },
    })),
    jumpEvery: 0.2,
  },
  problem: { type: "diffusion", transient: true, endTime: 1.6, steps: 16, initial },
  method: { type: "spacetime", modes },
});

const offline = (scenes, options) => mesoscope(scenes, { ...alone, ...options }).at(-1).seconds.offline;
const speedUp = (scenes, options = () => ({})) =>
  offline(scenes, { threads: 1, ...options(1) }) / offline(scenes, { threads: 2, ...options(2) });

const scaling = (name, method) => ({
  name: `scaling ${name}`,
  heavy: true,
  rows: [`16 × 16 to 50 × 50 cells, ${name}: offline time`, `16 × 16 to 50 × 50 cells, ${name}: peak memory`],
  measure() {
    const [small, large] = [16, 50].map(
      (count) => mesoscope([{ ...gmsfem, method, mesh: { ...gmsfem.mesh, coarse: [count, count] } }], alone)[0],
    );
    return [large.seconds.offline / small.seconds.offline, large.megabytes / small.megabytes];
  },
});

export const COMPARISONS = [
  online("transport", ["tracer/coarse-transport", "dye/mixed-transport"]),
  ...["noise/lod", "stokes/stokes-cr", "stokes/stokes-gmsfem", "tracer/spacetime-transport"].map((family) =>
    online(family, [family]),
  ),
  {
    name: "memory cem",
    rows: ["`bench-cem`: peak memory in MB"],
    measure: () => [mesoscope([cem])[0].megabytes],
  },
  {
    name: "unstructured",
    rows: [
      "`bench-fine` per unknown: a fitted mesh's time over the regular grid's",
      "The same with 400 holes, and edges a quarter as long on their rims",
    ],
    measure() {
      const perUnknown = (scene) => {
        const [{ seconds, dofs }] = mesoscope([scene]);
        return seconds.fine / dofs.fine;
      };
      const size = 1 / (fine.mesh.coarse[0] * fine.mesh.refine);
      const holes = [{ type: "random", kind: "discs", count: 400, size: [0.003, 0.008], seed: 1 }];
      const graded = {
        ...fine,
        perforations: holes,
        mesh: { ...fine.mesh, cells: "fitted", size: 2 * size, outlineSize: size / 2 },
      };
      const regular = perUnknown(fine);
      return [perUnknown({ ...fine, mesh: { ...fine.mesh, cells: "fitted" } }) / regular, perUnknown(graded) / regular];
    },
  },
  {
    name: "two continua",
    rows: ["`bench-cem` offline: two continua with twice the modes over diffusion"],
    measure: () => [offline([withMirroredContinuum(cem)]) / offline([cem])],
  },
  {
    name: "waves",
    rows: ["`bench-cem` offline: Helmholtz at k = 16 over diffusion"],
    measure: () => [offline([{ ...cem, problem: { ...cem.problem, type: "helmholtz" } }]) / offline([cem])],
  },
  {
    name: "elasticity",
    rows: ["`bench-cem` offline: elasticity with DG coupling and 6 modes over diffusion"],
    measure() {
      const elastic = { ...cem, problem: { type: "elasticity" }, method: { ...cem.method, coupling: "dg", modes: 6 } };
      return [offline([elastic]) / offline([cem])];
    },
  },
  {
    name: "stokes",
    rows: ["Taylor-Hood with 100,000 unknowns: SciPy's `splu` time over ours", "The same: peak memory in MB"],
    measure() {
      const scene = {
        mesh: { coarse: [10, 10], refine: 11 },
        perforations: [{ type: "random", kind: "discs", count: 20, size: [0.02, 0.04], seed: 1 }],
        problem: { type: "stokes" },
        method: { type: "fine" },
      };
      const [{ seconds, megabytes }] = mesoscope([scene]);
      return [splu(scene) / seconds.fine, megabytes];
    },
  },
  {
    name: "workers",
    rows: [
      "`bench-gmsfem` offline from a cold start: one thread's time over two's",
      ...(process.platform === "linux" ? ["The same from cold, with each run held to as many cores as threads"] : []),
    ],
    measure() {
      return [speedUp([gmsfem]), process.platform === "linux" && speedUp([gmsfem], (cores) => ({ cores }))];
    },
  },
  {
    name: "workers, large",
    heavy: true,
    rows: ["The same from cold, on 50 × 50 coarse cells"],
    measure: () => [speedUp([{ ...gmsfem, mesh: { ...gmsfem.mesh, coarse: [50, 50] } }])],
  },
  {
    name: "reuse",
    rows: ["`bench-gmsfem` offline: cold over one inclusion moved", "`bench-cem` total: cold over a new source"],
    measure() {
      const [cold, moved] = mesoscope([gmsfem, withMovedInclusion(gmsfem)], alone);
      const [first, second] = mesoscope(
        [cem, { ...cem, problem: { ...cem.problem, source: "1 + x*sin(3*y)" } }],
        alone,
      );
      return [cold.seconds.offline / moved.seconds.offline, first.seconds.total / second.seconds.total];
    },
  },
  {
    name: "parameter",
    rows: ["A trained offline space, total: cold over a new value of its parameter"],
    measure() {
      // The parameter changes κ in every coarse cell, so no local problem is left in the cache.
      const at = (mu) => ({
        ...gmsfem,
        parameters: { mu },
        medium: { ...gmsfem.medium, background: "2 + (2*mu - 1) * sin(37*x + 23*y) * cos(29*y - 17*x)" },
        method: { type: "gmsfem", snapshots: "eigen", weight: "kappa", offline: "average" },
      });
      const [cold, ...moved] = mesoscope([0.1, 0.3, 0.55, 0.7].map(at), alone);
      return [cold.seconds.total / median(moved.map(({ seconds }) => seconds.total))];
    },
  },
  {
    name: "space-time",
    heavy: true,
    rows: ["Space-time GMsFEM with 50 modes, for new initial data: the fine run over ours"],
    measure() {
      const [, { seconds }] = mesoscope(["sin(pi*x)*sin(pi*y)", "x*(1-x)*y*(1-y)"].map((u) => risingBars(u, 50)));
      // What is booked as offline here is the search of the cache, and a user waits for that too.
      return [seconds.fine / (seconds.offline + seconds.online)];
    },
  },
  scaling("`gmsfem`", gmsfem.method),
  scaling("3-layer `cem`", { type: "cem", layers: 3 }),
  {
    name: "large",
    heavy: true,
    rows: ["`gmsfem` on 1024 × 1024 with its reference: peak memory in MB"],
    measure: () => [mesoscope([{ ...gmsfem, mesh: { coarse: [64, 64], refine: 16 } }])[0].megabytes],
  },
];
