// The exact checks of space-time GMsFEM (Chung, Efendiev, Leung and Ye 2016), and media and data that change in time.
import { describe, expect, test } from "vitest";
import { interleaved } from "../../../src/core/fem/components";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, column, dot, sum } from "../../../src/core/linalg/matrix";
import { seededRandom } from "../../../src/core/linalg/random";
import { basisInput, basisNodes, localProblems, slabBasis } from "../../../src/core/methods/spacetime/basis";
import { slabErrors } from "../../../src/core/methods/spacetime/enrichment";
import { slabSnapshots, slowestModes } from "../../../src/core/methods/spacetime/modes";
import { placesOf } from "../../../src/core/multiscale/spectral/modes";
import { copiedToCells, normsOf, summedAtNodes } from "../../../src/core/physics/fields";
import { createEngine } from "../../../src/core/runtime/engine";
import { inLine } from "../../../src/core/runtime/schedule";
import { heatFormOf, heatSlab, marchSlabs, slabResidual } from "../../../src/core/solvers/stepping/heat-slabs";
import { modelOnStep } from "../../../src/core/solvers/stepping/media";
import { applySlab, slabMatrix } from "../../../src/core/solvers/stepping/slab";
import { normsOverTime } from "../../../src/core/study/discretisations/over-time";
import { Study } from "../../../src/core/study/solve";
import {
  channel,
  circle,
  codesOf,
  countingEngine,
  expectNear,
  gap,
  inspect,
  largest,
  loadPinned,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";

const heat = (options) => ({ type: "diffusion", transient: true, endTime: 0.04, steps: 4, ...options });
/** A bar that rises by one fine cell in each step. */
const BAR = { shape: rectangle(0.25, 0.25, 0.75, 0.31), value: 100, motion: { velocity: [0, 6.25] } };
const SCENE = {
  mesh: { coarse: [4, 4], refine: 4 },
  medium: { features: [BAR], jumpEvery: 0.01 },
  problem: heat({ initial: "sin(pi*x)*sin(pi*y)" }),
  method: { type: "spacetime", modes: 4, slabSteps: 2, margin: 2 },
};
const FINE_SLABS = { type: "fine", stepping: "slabs", slabSteps: 2 };

const begun = (scene) => Study.begin(loadPinned(scene), createEngine(), {}, false);

/** The first slab with its load, and the method's solution on it. */
async function firstSlab(scene) {
  const solved = await study(scene, { reference: false });
  const [, one, two] = solved.stepHistory.kept;
  const field = interleaved([one.opening, one.field, two.field]);
  const slabs = [];
  await marchSlabs(solved.model, solved.loads, 2, async (slab) => slabs.push(slab) && { field }, solved.run);
  const [slab] = slabs;
  return { ...solved, slab, residual: slabResidual(slab, slab.load, field) };
}

describe("the fine slabs", () => {
  test("a(v, v) is the energy plus half the squares at both ends, as a product and as elements", async () => {
    const { model } = await begun(SCENE);
    const { media, tau } = heatSlab(model, { first: 0, steps: 3 });
    const random = seededRandom(3);
    const levels = [0, 1, 2, 3].map(() => Float64Array.from(model.whole.fixed, random));
    const form = heatFormOf(
      media.map(({ whole }) => whole),
      tau,
    );
    const v = asColumn(interleaved(levels));
    const fields = levels.map((level) => copiedToCells(model, level));
    const steps = fields.map((field, k) => ({ field, time: k * tau, opening: k === 1 ? fields[0] : undefined }));
    const ends = [fields[0], fields[3]].map((field) => normsOf(model, field).l2 ** 2 / 2);
    expectNear(dot(v.data, applySlab(form, v).data), normsOverTime(model, steps).energy ** 2 + sum(ends), 1e-12);
    expect(gap(apply(slabMatrix(form), v).data, applySlab(form, v).data)).toBeLessThan(1e-13);
  });

  test("the first sine mode decays as exp(−2π²t), to second order", async () => {
    const errorWith = async (n) => {
      const problem = heat({ source: 0, steps: n, initial: "sin(pi*x)*sin(pi*y)" });
      const { reference } = await solve({ mesh: { coarse: [2, 2], refine: n }, problem, method: FINE_SLABS });
      return Math.abs(reference.l2 / (Math.exp(-2 * Math.PI ** 2 * 0.04) / 2) - 1);
    };
    const [coarse, fine] = [await errorWith(4), await errorWith(8)];
    expect(fine).toBeLessThan(0.02);
    expectNear(coarse / fine, 4, 0.1);
  });
});

describe("media and data in t", () => {
  // With κ = 1 + ty, u = t(1 + x) has the source 1 + x.
  const linear = { source: "1 + x", steps: 5, boundary: onAllSides({ dirichlet: "t*(1 + x)" }) };
  test.each([
    { type: "fine" },
    FINE_SLABS,
    { type: "fem" },
    { type: "gmsfem", modes: 1, partitionOfUnity: "linear" },
    { type: "spacetime", modes: 2, slabSteps: 2, enrich: "uniform", iterations: 6 },
  ])("%o follows u = t(1 + x)", async (method) => {
    const scene = { mesh: { coarse: [2, 2], refine: 3 }, medium: { background: "1 + t*y" }, problem: heat(linear) };
    const { model, outcome, reference } = await study({ ...scene, method });
    const exact = Float64Array.from(model.whole.fixed, (_, node) => 0.04 * (1 + model.mesh.points[2 * node]));
    expect(gap((outcome ?? reference).field, copiedToCells(model, exact))).toBeLessThan(1e-10);
  });

  test("between insulated sides the mean is the source's integral over time", async () => {
    const problem = heat({ source: "t", endTime: 1, boundary: onAllSides({ neumann: 0 }) });
    const l2 = async (method) => (await solve({ ...SCENE, medium: {}, problem, method })).reference.l2;
    expectNear(await l2(FINE_SLABS), 1 / 2, 1e-10);
    // Backward Euler sums the source at each step's end.
    expectNear(await l2({ type: "fine" }), 10 / 16, 1e-10);
  });

  test("backward Euler takes each step's κ, and a basis in space says that it is left behind", async () => {
    // κ = 1 and then 3 is two steps whose lengths are as 1 to 3, so their order cannot matter.
    const problem = heat({ source: 0, steps: 2, initial: "sin(pi*x)*sin(pi*y)" });
    const run = (background) => solve({ mesh: SCENE.mesh, medium: { background }, problem, method: { type: "msfem" } });
    const [rising, falling, low, high] = await Promise.all(["1 + 2*(t > 0.02)", "3 - 2*(t > 0.02)", 1, 3].map(run));
    expectNear(rising.reference.l2, Math.sqrt(low.reference.l2 * high.reference.l2), 1e-10);
    expectNear(falling.errors.l2, rising.errors.l2, 1e-8);
    expect([codesOf(rising), codesOf(low)]).toEqual([["frozen-basis"], []]);
  });

  test.each([SCENE.method, { type: "cem", modes: 2, layers: 1 }])(
    "$type gives the same with a cache that other steps and data have filled",
    async (method) => {
      const engine = createEngine();
      const run = async (problem, own) =>
        (await study({ ...SCENE, problem, method }, { diagnose: false }, own)).error();
      await run(heat({ steps: 2, endTime: 0.03, source: "t" }), engine);
      const second = heat({ steps: 3, initial: "x*y" });
      expect(await run(second, engine)).toEqual(await run(second));
    },
  );

  const kappaOn = async (step, medium) => modelOnStep((await begun({ ...SCENE, medium })).model, step).whole.kappa;
  const drawn = (shape) => kappaOn(0, { features: [{ shape, value: 100 }] });
  test("a shape is where its velocity, its rotation and the jumps put it", async () => {
    expect(await kappaOn(3, SCENE.medium)).toEqual(await drawn(rectangle(0.25, 0.4375, 0.75, 0.4975)));
    expect(await kappaOn(3, { ...SCENE.medium, jumpEvery: 0.02 })).toEqual(await kappaOn(2, SCENE.medium));
    // Without jumps, step 0 has the medium of t = 0.005.
    const turning = { ...BAR, motion: { rotation: 90 / 0.005, pivot: [0.5, 0.5] } };
    expect(await kappaOn(0, { features: [turning] })).toEqual(await drawn(rectangle(0.69, 0.25, 0.75, 0.75)));
    const lattice = { type: "lattice", shape: circle(0.125, 0.125, 0.06), period: [0.25, 0.25] };
    const sliding = { shape: lattice, value: 100, motion: { velocity: [1.125 / 0.005, 0] } };
    expect(await kappaOn(0, { features: [sliding] })).toEqual(await drawn({ ...lattice, offset: [0.125, 0] }));
  });
});

describe("the offline stage", () => {
  const posed = async (scene) => {
    const { model, run, scene: own } = await begun(scene);
    const { chi, pose } = await localProblems(
      basisInput(model, heatSlab(model, { first: 2, steps: 2 }), own.method),
      run,
    );
    return { model, chi, input: (await pose(placesOf(model, "node", [12])[0])).input };
  };

  test("χ sums to 1, and is the hat where κ is constant", async () => {
    const { model, chi } = await posed(SCENE);
    for (const values of chi)
      for (let k = 0; k < values.data.length; k += 4) expectNear(sum(values.data.subarray(k, k + 4)), 1, 1e-12);
    expect(gap(chi[0].data, model.cells[0].shape.hats.data)).toBeLessThan(1e-13);
    expect(gap(chi[5].data, model.cells[5].shape.hats.data)).toBeGreaterThan(0.01);
  });

  test("data of 1 give the snapshot 1, and every eigenvalue is positive", async () => {
    const { input } = await posed(SCENE);
    const snapshots = slabSnapshots(input);
    expect(largest(column(snapshots, 0).map((value) => value - 1))).toBeLessThan(1e-12);
    const { values } = slowestModes(input, snapshots, 12);
    expect([values.length, values[0] > 0]).toEqual([12, true]);
  });

  test("there is a full snapshot for each node of the parabolic boundary, and their eigenvalues bound the random ones'", async () => {
    const [full, random] = await Promise.all(
      ["full", "randomized"].map((snapshots) => posed(withMethod(SCENE, { snapshots, oversampling: false }))),
    );
    const snapshots = slabSnapshots(full.input);
    expect(snapshots.columns).toBe(9 * 9 + 2 * 32);
    const least = slowestModes(full.input, snapshots, 12).values;
    const others = slowestModes(random.input, slabSnapshots(random.input), 12).values;
    expect(least.filter((value, k) => value > others[k] * (1 + 1e-9))).toHaveLength(0);
  });

  test("slabs with the same coefficient share a basis, and new initial data need no local problem", async () => {
    const { engine, take } = countingEngine();
    const still = { ...SCENE, medium: { background: "2 + sin(9*x*y)" }, problem: heat({ steps: 8 }) };
    await solve(still, { reference: false }, engine);
    expect(take()).toMatchObject({ "slab-modes": 9, "slab-element": 16 });
    // This one changes on every step, and repeats itself in every slab.
    const periodic = { ...still, medium: { background: "2 + x*y + (mod(t, 0.01) > 0.005)" } };
    await solve(withMethod(periodic, { oversampling: false }), { reference: false }, engine);
    expect(take()).toMatchObject({ "slab-modes": 9, "slab-element": 16 });
    await solve({ ...still, problem: heat({ steps: 8, initial: "x*y" }) }, { reference: false }, engine);
    expect(take()).toEqual({});
  });

  test("a seed gives the same result however the work is shared out, and another seed does not", async () => {
    let turn = 0;
    const run = async (task, inputs) => {
      await new Promise((resolve) => setTimeout(resolve, 3 - (turn++ % 3)));
      return inLine.run(task, structuredClone(inputs));
    };
    const fieldOf = async (seed, engine) =>
      (await study(withMethod(SCENE, { seed }), { reference: false }, engine)).outcome.field;
    const alone = await fieldOf(5);
    expect(await fieldOf(5, createEngine([{ lanes: 3, run }]))).toEqual(alone);
    expect(gap(await fieldOf(6), alone)).toBeGreaterThan(1e-4);
  });
});

describe("the online stage", () => {
  test.each(["none", "residual"])("the residual is orthogonal to the basis, with the enrichment %s", async (enrich) => {
    const { model, scene, run, slab, residual } = await firstSlab(withMethod(SCENE, { enrich }));
    const { trial } = (await slabBasis(basisInput(model, slab, scene.method), run)).system;
    expect(largest(trial.project(residual))).toBeLessThan(1e-11 * largest(trial.project(slab.load)));
  });

  test("an online function leaves no residual inside its neighbourhood", async () => {
    const { model, scene, run, slab, residual } = await firstSlab(SCENE);
    const [{ cells, values }] = await slabErrors(slab, residual, [basisNodes(model, scene.method)[4]], run);
    const added = new Float64Array(residual.length);
    for (const [k, id] of cells.entries())
      added.set(values.data.subarray(75 * k, 75 * (k + 1)), slab.levelled.cells[id].offset);
    const inside = (load) =>
      summedAtNodes(slab.levelled, load).filter((_, unknown) =>
        [0, 1].every((d) => Math.abs(model.mesh.points[2 * Math.floor(unknown / 3) + d] - 0.5) < 0.24),
      );
    expect(inside(residual)).toHaveLength(49 * 3);
    expect(largest(inside(slabResidual(slab, residual, added)))).toBeLessThan(1e-11 * largest(inside(residual)));
  });

  test("with enough modes each iteration gains a factor of ten, and with too few it stalls", async () => {
    const [engine, medium] = [createEngine(), { ...SCENE.medium, features: [{ ...BAR, value: 1e6 }] }];
    const error = async (change) =>
      (await solve(withMethod({ ...SCENE, medium }, { enrich: "uniform", ...change }), {}, engine)).errors.overTime
        .energy;
    const gain = async (change) => (await error({ ...change, iterations: 1 })) / (await error(change));
    expect(await gain({ modes: 8 })).toBeGreaterThan(10);
    expect(await gain({ snapshots: "constant" })).toBeLessThan(2);
  });

  test("time levels come slab by slab, and a run stops when it is cancelled", async () => {
    const controller = new AbortController();
    const started = await Study.begin(loadPinned(SCENE), createEngine(), { signal: controller.signal }, false);
    let shown = [];
    const watch = ({ kept }) => {
      shown = kept.map(({ index }) => index);
      if (kept.length === 3) controller.abort();
    };
    await expect(started.withSolution(watch)).rejects.toThrow(/abort/);
    expect(shown).toEqual([0, 1, 2]);
  });
});

describe("degenerate drawings", () => {
  const enriched = withMethod(SCENE, { enrich: "uniform", iterations: 3, nodes: "all" });
  test.each([
    ["a hole over a vertex", { perforations: [circle(0.5, 0.5, 0.15)] }],
    ["a hole that empties cells", { perforations: [rectangle(0, 0, 0.5, 0.5)] }],
    [
      "an insulated island",
      {
        perforations: [channel(0.07, [0.1, 0.6], [0.4, 0.6], [0.4, 0.9], [0.1, 0.9], [0.1, 0.6])],
        problem: heat({ boundary: { perforations: { neumann: 0 } } }),
      },
    ],
    ["one coarse cell", { mesh: { coarse: [1, 1], refine: 8 } }],
    ["no refinement", { mesh: { coarse: [6, 6], refine: 1 } }],
    ["a last slab of one step", { problem: heat({ steps: 3 }) }],
    ["a shape that leaves", { medium: { features: [{ ...BAR, motion: { velocity: [40, 0] } }] } }],
    ["a fitted mesh", { mesh: { coarse: [3, 3], refine: 4, cells: "fitted" } }],
  ])("enrichment converges with %s", async (_, change) =>
    expect((await solve({ ...enriched, ...change })).errors.overTime.energy).toBeLessThan(0.01),
  );

  test("warnings name an empty basis, short slabs, and a channel that the inner nodes cannot carry", async () => {
    const codes = async (change) => codesOf(await solve({ ...SCENE, ...change }, { reference: false }));
    expect(await codes({ mesh: { coarse: [1, 1], refine: 4 } })).toContain("empty-basis");
    expect(await codes({ medium: {}, problem: heat({ steps: 40, endTime: 0.001 }) })).toEqual(["short-slabs"]);
    const medium = { features: [{ ...BAR, value: 1e6, motion: { velocity: [5, 0] } }] };
    expect(await codes({ medium })).toEqual(["outer-channel"]);
    expect(await codes({ medium, method: { ...SCENE.method, nodes: "all" } })).toEqual([]);
  });

  test("the inspector's films have a frame for each time level", async () => {
    const { construction } = await inspect(withMethod(SCENE, { enrich: "uniform" }), "node", [2, 2]);
    expect(construction.map(({ id }) => id)).toEqual(["snapshots", "modes", "partition", "basis", "online"]);
    for (const { timeLevels } of construction.flatMap(({ functions }) => functions))
      expect(timeLevels.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4]);
  });
});

test.each([
  [{ problem: { type: "diffusion" } }, /time slabs need time-dependent diffusion/],
  [{ problem: { type: "elasticity" } }, /time slabs need time-dependent diffusion/],
  [{ problem: heat({ steps: 10_001 }) }, /problem.steps: must be a whole number from 1 to 10000/],
  [{ problem: heat({ initial: "t" }) }, /problem.initial: this cannot depend on t/],
  [{ problem: { type: "thermoelasticity" } }, /κ can change in time only in diffusion/],
  [{ medium: { features: [{ ...BAR, capacity: 2 }] } }, /the capacity cannot change in time/],
  [{ medium: { features: [{ ...BAR, shape: channel(0.1, [0, 0], [1, 1]), fracture: true }] } }, /cannot move/],
  [{ method: { type: "gmsfem", coupling: "dg" } }, /penalty is scaled for a medium that stands still/],
  [{ medium: { background: "1 - 30*t" } }, /medium.background: at t = 0.035, κ is -0.05/],
  [
    { mesh: { coarse: [40, 40], refine: 16 }, problem: heat({ steps: 8 }), method: { type: "spacetime" } },
    /fewer steps per slab/,
  ],
])("refusal %#", (change, message) => expect(solve({ ...SCENE, ...change })).rejects.toThrow(message));
