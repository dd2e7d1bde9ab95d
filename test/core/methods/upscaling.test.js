import { describe, expect, test } from "vitest";
import { cellFields } from "../../../src/core/io/export/fields";
import { gridMesh } from "../../../src/core/mesh/grid";
import { upscaling } from "../../../src/core/methods/upscaling/entry";
import { solveCell } from "../../../src/core/multiscale/effective/cell-problem";
import { placesIn } from "../../../src/core/scene/axes";
import { setupOf } from "../../../src/core/study/catalogue/choices";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  circle,
  codesOf,
  countingEngine,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
  withMethod,
} from "../../support";

const CONDITIONS = ["dirichlet", "periodic", "noflow"];
const method = (options) => ({ type: "upscaling", ...options });
const withTensors = (outcome) => ({ ...outcome, ...outcome.numbers, tensors: outcome.marks?.()[0].tensors });
const outcomeOf = async (scene, engine) => withTensors((await study(scene, { reference: false }, engine)).outcome);
const sealed = diffusion(1, { perforations: { neumann: 0 } });

const oblique = (eps) => ({ background: `1/(2 + 1.8*sin(2*pi*(2*x - y)/${eps}))` });
// Layers normal to (2, −1): the harmonic mean across them, and the arithmetic one along.
const [ACROSS, ALONG] = [1 / 2, 1 / Math.sqrt(4 - 1.8 ** 2)];
const EXACT = [4 * ACROSS + ALONG, 2 * (ALONG - ACROSS), 2 * (ALONG - ACROSS), ACROSS + 4 * ALONG].map((k) => k / 5);
const errorsOf = (tensor) => tensor.map((entry, k) => Math.abs(entry / EXACT[k] - 1));

describe("Efendiev's tables", () => {
  test.each([
    ["dirichlet", [0.09055, 0.1101, 0.1107, 0.01408], [0.686359, 0.230198, 0.230198, 1.032059]],
    ["noflow", [0.02097, 0.1949, 0.2269, 0.05708], [0.616154, 0.208237, 0.200067, 0.959568]],
    ["periodic", [], [0.629363, 0.258701, 0.258701, 1.017805]],
  ])("8.1 and 8.2: one cell with %s conditions", async (conditions, published, independent) => {
    const { basis, dofs } = await outcomeOf({
      mesh: { coarse: [1, 1], refine: 128 },
      medium: oblique(1),
      method: method({ conditions }),
    });
    expect(dofs).toBe(0);
    expect(gap(basis.tensor, independent)).toBeLessThan(1e-6);
    for (const [k, error] of published.entries()) expectNear(errorsOf(basis.tensor)[k], error, 0.01);
  });

  test("8.4: a margin of half a cell brings all three conditions within 0.4%", async () => {
    const scene = {
      domain: { origin: [-1, -1], size: [6, 6] },
      mesh: { coarse: [3, 3], refine: 128 },
      medium: oblique(0.8),
      method: method({ conditions: "noflow", margin: 0.5 }),
    };
    const { tensors } = (await inspect(scene, "cell", [1, 1])).tensors;
    expect(tensors.map(({ label }) => label)).toEqual(["No-flow", "Dirichlet", "Periodic"]);
    for (const [k, independent] of [2.61e-3, 3.29e-3, 3.22e-3].entries()) {
      expectNear(errorsOf(tensors[k].tensor)[2], independent, 0, 5e-6);
      expect(largest(errorsOf(tensors[k].tensor))).toBeLessThan(4e-3);
    }
  });
});

const gridPoints = (n) =>
  Array.from({ length: (n + 1) ** 2 }, (_, k) => [(k % (n + 1)) / n, Math.floor(k / (n + 1)) / n]);
const warped = {
  points: gridPoints(14).flatMap(([x, y]) => [
    x + 0.03 * Math.sin(Math.PI * x) * Math.sin(7 * y),
    y + 0.03 * Math.sin(Math.PI * y) * Math.cos(5 * x),
  ]),
  cells: Array.from({ length: 14 * 14 }, (_, k) => [0, 1, 16, 15].map((step) => k + Math.floor(k / 14) + step)).flat(),
};
const MESHES = {
  quads: {},
  "uneven quads": { fine: [17, 13] },
  triangles: { cells: "triangles", diagonal: "falling" },
  "coarse triangles": { cells: "triangles", partition: "triangles" },
  unstructured: { partition: "unstructured" },
  fitted: { cells: "fitted" },
  imported: { cells: "imported", data: warped },
};
const meshOf = (name) => ({ coarse: [3, 3], refine: 6, ...MESHES[name] });

function allowedOn(name) {
  const setup = {
    ...setupOf(loadScene({})),
    mesh: { cells: "quads", ...meshOf(name) },
    followed: name !== "imported",
  };
  return CONDITIONS.flatMap((conditions) =>
    [{}, { margin: 1 }, { margin: 0.4, parts: 2 }, { margin: 0.5, outside: "periodic" }].map((rest) =>
      upscaling.options.parse(method({ conditions, ...rest })),
    ),
  ).filter((options) => !upscaling.objection(setup, options));
}

test.each(Object.keys(MESHES))("a constant tensor is its own upscaling on %s", async (name) => {
  const scene = {
    mesh: meshOf(name),
    // The disc changes nothing but the fitted mesh, whose opposite sides then do not match.
    medium: {
      background: 2,
      features: [{ shape: circle(0.3, 0.45, 0.13), value: 2 }],
      anisotropy: { xx: 3, yy: 1, xy: 0.5 },
    },
    problem: diffusion("1 + x", {
      left: { dirichlet: "1 + y" },
      bottom: { neumann: 1 },
      right: { robin: { alpha: 2, value: 1 } },
      top: { neumann: 0 },
    }),
  };
  const plain = await outcomeOf({ ...scene, method: { type: "fem" } });
  for (const options of allowedOn(name)) {
    const { tensors, field, warnings, dofs } = await outcomeOf({ ...scene, method: options });
    for (const tensor of tensors) expect(gap(tensor, [6, 1, 1, 2]), JSON.stringify(options)).toBeLessThan(1e-9);
    expect([warnings, dofs]).toEqual([[], plain.dofs]);
    // Fine triangles only interpolate bilinear hats, so there coarse FEM is integrated a little differently.
    if (name !== "triangles" && name !== "fitted") expect(gap(field, plain.field)).toBeLessThan(1e-9);
  }
});

test.each(Object.keys(MESHES))("holes of every kind give finite results on %s", async (name) => {
  const perforations = [
    rectangle(0.32, 0.32, 0.68, 0.68),
    circle(0, 0.33, 0.1),
    rectangle(0.8, -1, 0.88, 0.4),
    circle(0.2, 0.8, 0.08),
  ];
  for (const options of allowedOn(name)) {
    const scene = { mesh: meshOf(name), perforations, problem: sealed, method: options };
    const { outcome, ...solved } = await study(scene);
    expect(
      largest(withTensors(outcome).tensors.flatMap((tensor) => tensor ?? [])),
      JSON.stringify(options),
    ).toBeLessThan(2);
    expect(largest(outcome.field), JSON.stringify(options)).toBeLessThan(2 * largest(solved.reference.field));
    const { construction } = await inspect(scene, "cell", [0, 0]);
    for (const { field } of construction.flatMap(({ functions }) => functions))
      expect(largest(field.values)).toBeLessThan(1);
  }
});

describe("exact tensors", () => {
  const layers = { mesh: { coarse: [2, 2], refine: 16 }, medium: { background: "1 + 9*(mod(4*x, 1) < 0.5)" } };

  test.each([{ conditions: "periodic" }, { conditions: "noflow" }, { conditions: "noflow", margin: 0.3, parts: 2 }])(
    "layers give the harmonic and the arithmetic mean with %j",
    async (options) => {
      const { tensors } = await outcomeOf({ ...layers, method: method(options) });
      for (const tensor of tensors) expect(gap(tensor, [20 / 11, 0, 0, 5.5])).toBeLessThan(1e-11);
    },
  );

  test.each(CONDITIONS)("one fine cell per block gives back κ with %s conditions", async (conditions) => {
    for (const cells of ["quads", "triangles"]) {
      const scene = {
        mesh: { cells, coarse: [2, 1], refine: 1 },
        medium: { background: "1 + 4*(x > 0.5)" },
        method: method({ conditions }),
      };
      expect(gap((await outcomeOf(scene)).tensors.flat(), [1, 0, 0, 1, 5, 0, 0, 5])).toBeLessThan(1e-12);
    }
  });

  test("parts of one fine cell average to the arithmetic mean", async () => {
    expect(
      gap((await outcomeOf({ ...layers, method: method({ parts: 16 }) })).basis.tensor, [5.5, 0, 0, 5.5]),
    ).toBeLessThan(1e-11);
  });

  test("Dirichlet conditions are stiffer than periodic ones in every direction", async () => {
    const scene = {
      mesh: { coarse: [4, 4], refine: 8 },
      medium: { noise: { type: "band", cut: 8, cells: [32, 32], contrast: 400 } },
    };
    const [stiff, soft] = await Promise.all(
      ["dirichlet", "periodic"].map((conditions) => outcomeOf({ ...scene, method: method({ conditions }) })),
    );
    for (const [id, tensor] of stiff.tensors.entries()) {
      const [xx, xy, yx, yy] = tensor.map((entry, k) => entry - soft.tensors[id][k]);
      expect(Math.min(xx, xx * yy - xy * yx)).toBeGreaterThan(0);
    }
  });

  test.each([0, 0.5])(
    "whole periods of discs at offset %f give Rayleigh's value, with a wrapped margin too",
    async (at) => {
      const perforations = [{ type: "lattice", shape: circle(at / 2, at / 2, 0.15), period: [0.5, 0.5] }];
      const scene = {
        mesh: { coarse: [2, 2], refine: 24 },
        perforations,
        problem: sealed,
        method: method({ conditions: "periodic" }),
      };
      const [plain, wrapped] = [
        await outcomeOf(scene),
        await outcomeOf(withMethod(scene, { margin: 1, outside: "periodic" })),
      ];
      expect(gap(plain.tensors.flat(), wrapped.tensors.flat())).toBeLessThan(1e-10);
      const fitted = await outcomeOf({ ...scene, mesh: { ...scene.mesh, cells: "fitted", refine: 48 } });
      expect(gap(fitted.basis.tensor, [0.55849, 0, 0, 0.55849])).toBeLessThan(2e-3);
    },
  );
});

test("a wall across a cell falls back to Dirichlet conditions there, and says so", async () => {
  const scene = {
    mesh: { coarse: [3, 3], refine: 8 },
    perforations: [rectangle(0.45, 0.3, 0.55, 0.7)],
    problem: sealed,
  };
  const plain = await outcomeOf({ ...scene, method: method({}) });
  for (const conditions of ["periodic", "noflow"]) {
    const { warnings, tensors } = await outcomeOf({ ...scene, method: method({ conditions }) });
    expect(warnings).toMatchObject([{ code: "upscaling-fallback", cells: [[1, 1]] }]);
    expect(tensors[4]).toEqual(plain.tensors[4]);
  }
});

test("with no Dirichlet data the coarse solution has zero mean", async () => {
  const problem = diffusion(0, { ...onAllSides({ neumann: 0 }), left: { neumann: -1 }, right: { neumann: 1 } });
  const summary = await solve({
    mesh: { coarse: [3, 3], refine: 2 },
    medium: { background: 2 },
    problem,
    method: method({}),
  });
  expect(summary.errors.l2).toBeLessThan(1e-10);
  expect(codesOf(summary)).toEqual(["zero-mean"]);
});

test("holes that fix u are refused", () =>
  expect(solve({ perforations: [circle(0.5, 0.5, 0.1)], method: method({}) })).rejects.toThrow(
    /perforations: holes that fix u absorb/,
  ));

test("a moved inclusion redoes only its own cell", async () => {
  const { engine, take } = countingEngine();
  const at = (x) => ({
    mesh: { coarse: [4, 4], refine: 8 },
    medium: { features: [{ shape: circle(x, 0.37, 0.06), value: 100 }] },
    method: method({}),
  });
  await outcomeOf(at(0.34), engine);
  expect(take()).toEqual({ "effective-tensor": 2 });
  await outcomeOf(at(0.4), engine);
  expect(take()).toEqual({ "effective-tensor": 1 });
});

test("the inspector shows the tensor in use, and pressures that are linear on the cell's outline", async () => {
  const scene = { mesh: { coarse: [3, 3], refine: 8 }, medium: oblique(0.4), method: method({}) };
  const { model, outcome } = await study(scene, { reference: false });
  const {
    construction,
    tensors: { tensors },
    support,
  } = await inspect(scene, "cell", [1, 1]);
  expect([tensors[0].tensor, support]).toEqual([withTensors(outcome).tensors[4], [4]]);
  const { rim, mesh } = model.cells[4].shape;
  for (const [d, { field }] of construction.find(({ id }) => id === "basis").functions.entries()) {
    const bends = field.values.map((value, i) => value - mesh.points[2 * i + d]);
    expect(largest(bends.filter((_, i) => rim[i]))).toBeLessThan(1e-14);
    expect(largest(bends)).toBeGreaterThan(0.01);
  }
  expect((await inspect(withMethod(scene, { margin: 0.5 }), "cell", [0, 0])).support).toEqual([0, 1, 3, 4]);
});

describe("the tensor of the whole coarse model", () => {
  const stripes = { mesh: { coarse: [4, 4], refine: 3 }, medium: { background: "1 + 99*(x > 0.5)" }, method: method() };

  test.each(["grid", "triangles"])(
    "has the harmonic mean across layers and the arithmetic one along, on a %s",
    async (partition) => {
      const { basis } = await outcomeOf({ ...stripes, mesh: { ...stripes.mesh, cells: "triangles", partition } });
      expect(gap(basis.tensor, [200 / 101, 0, 0, 50.5])).toBeLessThan(1e-6);
    },
  );

  test("is nothing across a wall of holes", async () => {
    const wall = { medium: {}, perforations: [rectangle(0.5, -1, 0.75, 2)], problem: sealed };
    expect(gap((await outcomeOf({ ...stripes, ...wall })).basis.tensor, [0, 0, 0, 0.75])).toBeLessThan(1e-6);
  });

  test("comes with each cell's own in an export", async () => {
    const { kappa, effective_xx, effective_xy } = cellFields(await study(stripes));
    expect([gap(effective_xx, kappa), largest(effective_xy)].map((off) => off < 1e-10)).toEqual([true, true]);
  });
});

test.each(["periodic", "noflow"])("%s cell problems on hexahedra give the means of a laminate", (conditions) => {
  const fine = [3, 2, 4];
  const places = placesIn(fine);
  const mesh = gridMesh(
    { origin: [0, 0, 0], size: [1, 2, 0.5], coarse: [1, 1, 1], fine },
    Int32Array.from(places.keys()),
  );
  const kappa = Float64Array.from(places, ([, , k]) => (k % 2 ? 10 : 1));
  // Along the layers it is the arithmetic mean, and across them the harmonic one. The block is half of the volume.
  const exact = [5.5, 0, 0, 0, 5.5, 0, 0, 0, 20 / 11];
  const block = Uint8Array.from(places, ([, j]) => j);
  expect(gap(solveCell({ sample: { mesh, kappa }, conditions }).integral, exact)).toBeLessThan(1e-12);
  expect(
    gap(
      solveCell({ sample: { mesh, kappa, block }, conditions }).integral.map((entry) => 2 * entry),
      exact,
    ),
  ).toBeLessThan(1e-12);
});

test.each([
  [true, "what the flow does"],
  [false, "the equation's other terms"],
])("an equation that is more than diffusion is refused with its cause (advective: %s)", (advective, missed) => {
  const setup = setupOf(loadScene({}));
  const equation = { ...setup.equation, pureDiffusion: false, advective };
  expect(upscaling.objection({ ...setup, equation }, upscaling.options.parse(method({})))).toBe(
    `An effective tensor describes diffusion alone, and would miss ${missed}.`,
  );
});
