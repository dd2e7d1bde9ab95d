// The values are from an independent implementation of Cheung et al. (2018), on a stand-in for the paper's medium.
import { describe, expect, test } from "vitest";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn } from "../../../src/core/linalg/matrix";
import { cemProblem } from "../../../src/core/methods/cem/auxiliary";
import { cemSolver } from "../../../src/core/methods/cem/solver";
import { weightedMass } from "../../../src/core/multiscale/spectral/spectrum";
import { energyNorm, summedAtNodes } from "../../../src/core/physics/fields";
import { stiffness } from "../../../src/core/physics/operator";
import { createEngine } from "../../../src/core/runtime/engine";
import { solveFine } from "../../../src/core/solvers/reference";
import {
  assembled,
  channel,
  circle,
  denseSolve,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  readCase,
  rectangle,
  solve,
  study,
  times,
  transposed,
  withMethod,
} from "../../support";

const range = (count) => [...Array(count).keys()];
const BOXES = [
  ...[
    [6, 122, 26, 28],
    [10, 118, 65, 67],
    [20, 122, 99, 101],
    [43, 45, 6, 60],
    [91, 93, 75, 122],
  ],
  ...range(14).map((i) => [8 * i + 10, 8 * i + 14, 69, 71]),
  ...range(7).flatMap((i) => range(7).map((j) => [16 * i + 10, 16 * i + 14, 16 * j + 10, 16 * j + 12])),
];
const standIn = (value, method, count = 8) => ({
  mesh: { coarse: [count, count], refine: 8 },
  medium: {
    features: BOXES.map(([x0, x1, y0, y1]) => ({
      shape: rectangle(x0 / 128, y0 / 128, (x1 - 0.25) / 128, (y1 - 0.25) / 128),
      value,
    })),
  },
  problem: diffusion("2*pi^2*sin(pi*x)*sin(pi*y)"),
  method: { type: "cem", modes: 4, ...method },
});

test("a uniform medium has the checked spectra", async () => {
  const scene = { mesh: { coarse: [4, 4], refine: 8 } };
  for (const [at, values] of [
    [
      [1, 1],
      [0, 3.5, 3.5, 6.56, 15.39, 15.39, 17.96],
    ],
    [
      [0, 0],
      [1.858, 9.505, 9.505, 17.55],
    ],
  ]) {
    const { spectrum } = await inspect(scene, "cell", at);
    for (const [k, value] of values.entries()) expectNear(spectrum.values[k], value, 1e-3, 1e-12);
  }
  const constant = (await inspect(scene, "cell", [1, 1])).construction[0].functions[0].field.values;
  expect(largest(constant.map((value) => value / constant[0] - 1))).toBeLessThan(1e-10);
});

test.each([
  [1e4, "constrained", 3.0426, [93.22, 87.73, 59.27, 20.18, 7.104, 5.151]],
  [1e4, "relaxed", 3.0426, [89.72, 39.19, 7.632, 5.206, 5.152, 5.151]],
  [1e8, "constrained", 3.0409, [93.32, 92.88, 92.83, 89.43, 77.64, 5.159]],
  [1e8, "relaxed", 3.0409, [92.89, 92.84, 89.62, 54.4, 9.754, 5.159]],
])(
  "at contrast %d the %s form has the checked error for each number of layers",
  async (contrast, form, leftOut, percents) => {
    const engine = createEngine();
    for (const [k, layers] of [1, 2, 3, 4, 5, "all"].entries()) {
      const { errors, basis } = await solve(standIn(contrast, { form, layers }), { diagnose: false }, engine);
      expectNear(100 * errors.energy, percents[k], 1e-3);
      expectNear(basis.firstLeftOut, leftOut, 1e-3);
    }
  },
);

test.each([
  [4, [0.686, 0.13, 0.026, 0.00519, 0.00103]],
  [1, [0.561, 0.228, 0.193, 0.163, 0.128]],
])("with %i modes the tails are the checked ones", async (modes, tails) => {
  const { decay } = await inspect(standIn(1e4, { modes, layers: 1 }, 16), "cell", [7, 8]);
  // They are known to three digits.
  for (const [k, tail] of tails.entries()) expectNear(Math.sqrt(decay.tailEnergy[k]), tail, 5e-3);
});

const SMALL = {
  mesh: { coarse: [4, 4], refine: 4 },
  medium: { background: "2 + sin(5*x + y)", features: [{ shape: channel(0.07, [0.1, 0.3], [0.9, 0.42]), value: 1e4 }] },
  perforations: [circle(0.62, 0.68, 0.06)],
  problem: diffusion("1 + x", { perforations: { neumann: 0 } }),
};

/** The uncondensed problem on the whole mesh: A, and Q with a column per mode, cell after cell. */
async function uncondensed({ model, scene, run }) {
  const { modes } = (await cemProblem(model, undefined, scene.method, run)).auxiliary;
  const fields = modes.flatMap(({ id, kept, spectrum: { vectors }, weights }) =>
    range(kept).map((k) => {
      const { operator, offset, nodes } = model.cells[id];
      const field = new Float64Array(model.partition.fieldSize);
      field.set(
        apply(
          weightedMass(operator, weights[0]),
          asColumn(Float64Array.from(nodes, (_, i) => vectors.data[i * vectors.columns + k])),
        ).data,
        offset,
      );
      return field;
    }),
  );
  return { a: assembled(stiffness(model.whole)), q: fields.map((field) => [...summedAtNodes(model, field)]), fields };
}

describe.each(["relaxed", "constrained"])("the %s form", (form) => {
  const scene = { ...SMALL, method: { type: "cem", modes: 2, layers: 1, form } };

  test("has the basis and the solution of the uncondensed saddle systems", async () => {
    const solved = await study(scene);
    const { model, loads } = solved;
    const { a, q } = await uncondensed(solved);
    const basis = model.cells.flatMap(({ place: [i, j] }, id) => {
      const near = model.cells.map(({ place }) => Math.abs(place[0] - i) <= 1 && Math.abs(place[1] - j) <= 1);
      const holds = (inside) =>
        new Set(model.cells.flatMap(({ nodes }, other) => (near[other] === inside ? [...nodes] : [])));
      const outside = holds(false);
      const free = [...holds(true)].filter((node) => !outside.has(node) && !model.whole.fixed[node]);
      const modes = range(q.length).filter((k) => near[k >> 1]);
      const system = [
        ...free.map((row) => [...free.map((node) => a[row][node]), ...modes.map((k) => q[k][row])]),
        ...modes.map((k) => [
          ...free.map((node) => q[k][node]),
          ...modes.map((other) => (form === "relaxed" && other === k ? -1 : 0)),
        ]),
      ];
      const solution = denseSolve(system, [
        ...free.map(() => [0, 0]),
        ...modes.map((k) => [k === 2 * id, k === 2 * id + 1].map(Number)),
      ]);
      return [0, 1].map((k) => a.map((_, node) => solution[free.indexOf(node)]?.[k] ?? 0));
    });

    for (const [k, { field }] of (await inspect(scene, "cell", [1, 1])).construction[1].functions.entries()) {
      const expected = field.cells.flatMap((id) => Array.from(model.cells[id].nodes, (node) => basis[10 + k][node]));
      expect(gap(field.values, expected)).toBeLessThan(1e-10 * largest(expected));
    }
    const load = Array.from(summedAtNodes(model, loads.source), (value) => [value]);
    const u = times(
      transposed(basis),
      denseSolve(times(basis, times(a, transposed(basis))), times(basis, load)),
    ).flat();
    expect(
      gap(
        solved.outcome.field,
        model.cells.flatMap(({ nodes }) => Array.from(nodes, (node) => u[node])),
      ),
    ).toBeLessThan(1e-9 * largest(u));
  });

  test("obeys Galerkin's identity", async () => {
    const solved = await study(scene);
    const [fine, coarse, error] = [solved.reference.field, solved.outcome.field, solved.error()].map((field) =>
      energyNorm(solved.model, field),
    );
    expectNear(error ** 2 + coarse ** 2, fine ** 2, 1e-10);
  });

  test("without patches leaves an error that no mode sees, and solves a load Qc exactly", async () => {
    const solved = await study(withMethod(scene, { layers: "all" }));
    const { model, run } = solved;
    const { fields } = await uncondensed(solved);
    const moments = (u) => fields.map((field) => field.reduce((total, value, i) => total + value * u[i], 0));
    expect(largest(moments(solved.error()))).toBeLessThan(1e-10 * largest(moments(solved.reference.field)));

    const loads = { ...solved.loads, source: fields[7].map((value, i) => value - 2 * fields[20][i]) };
    const exact = (await solveFine(model, loads, run)).field;
    expect(gap((await cemSolver.solve(model, loads, solved.scene.method, run)).field, exact)).toBeLessThan(
      1e-10 * largest(exact),
    );
  });

  test("without patches or a source is exact for any boundary data", async () => {
    const boundary = {
      left: { dirichlet: "1 + y" },
      right: { robin: { alpha: 3, value: "y" } },
      top: { neumann: "x" },
      perforations: { neumann: -2 },
    };
    expect(
      (await solve({ ...withMethod(scene, { layers: "all" }), problem: diffusion(0, boundary) })).errors.energy,
    ).toBeLessThan(1e-9);
  });
});

test("without patches both forms give one solution, within the bound that the spectrum sets", async () => {
  const scene = {
    ...SMALL,
    perforations: [],
    medium: {},
    problem: diffusion(1),
    method: { type: "cem", layers: "all", weight: "kappa" },
  };
  const [relaxed, constrained] = [await study(scene), await study(withMethod(scene, { form: "constrained" }))];
  expect(gap(relaxed.outcome.field, constrained.outcome.field)).toBeLessThan(1e-12);
  // With κ̃ = 1 and f = 1 on the unit square, the bound Λ^(−1/2) ‖κ̃^(−1/2) f‖ is Λ^(−1/2).
  expect(energyNorm(relaxed.model, relaxed.error())).toBeLessThan(relaxed.summary().basis.firstLeftOut ** -0.5);
});

test("the weights scale the spectrum as their definitions say", async () => {
  const second = async (change) =>
    (await inspect({ mesh: { coarse: [4, 4], refine: 8 }, method: { type: "cem", ...change } }, "cell", [1, 1]))
      .spectrum.values[1];
  const plain = await second({ weight: "kappa" });
  expectNear(plain, (4 * Math.PI) ** 2, 0.02);
  expectNear(await second({ weight: "scaled" }), plain / (24 * 16), 1e-9);
  expectNear(await second({ weight: "kappa", weightScale: 5 }), plain / 5, 1e-9);
  expectNear(await second({ weight: "multiscale" }), await second({ weight: "hats" }), 1e-9);
});

test("an override changes one cell's modes", async () => {
  const scene = withMethod(readCase("twin-channels-one-mode"), { layers: 1, overrides: [{ at: [3, 5], modes: 4 }] });
  expect((await solve(scene, { diagnose: false })).dofs.coarse).toBe(103);
  await expect(solve(withMethod(scene, { overrides: [{ at: [10, 0], modes: 2 }] }))).rejects.toThrow(
    /no cell \(10, 0\)/,
  );
});
