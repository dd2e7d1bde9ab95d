// The exact checks of Cheung et al. (2018) for two continua. The checked errors are rows of the paper's page.
import { describe, expect, test } from "vitest";
import { componentsIn } from "../../../src/core/fem/components";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, dot } from "../../../src/core/linalg/matrix";
import { cemProblem } from "../../../src/core/methods/cem/auxiliary";
import { cemSolver } from "../../../src/core/methods/cem/solver";
import { weightedMass } from "../../../src/core/multiscale/spectral/spectrum";
import { energyNorm, summedAtNodes } from "../../../src/core/physics/fields";
import { stiffness } from "../../../src/core/physics/operator";
import { createEngine } from "../../../src/core/runtime/engine";
import { solveFine } from "../../../src/core/solvers/reference";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import {
  channel,
  circle,
  codesOf,
  expectNear,
  gap,
  inspect,
  judged,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";

const FIRST = [{ shape: rectangle(0.125, 0.3125, 0.875, 0.375), value: 1e4 }];
const SECOND = [{ shape: channel(1e-3, [0.2, 0.1], [0.45, 0.9]), value: 1e5, fracture: true }];
const MESH = { coarse: [4, 4], refine: 4 };
const INSULATED = onAllSides({ neumann: 0 });

const pair = (problem, method, more) => ({
  mesh: MESH,
  medium: { features: [...FIRST, ...SECOND.map((feature) => ({ ...feature, continuum: 2 }))] },
  problem: { type: "dual-continuum", exchange: 5, secondBackground: "2 + x", sources: ["1 + y", 3], ...problem },
  method: { type: "cem", modes: 4, layers: 1, ...method },
  ...more,
});
const uniform = (problem, mesh = MESH) => ({
  mesh,
  problem: { type: "dual-continuum", ...problem },
  method: { type: "fine" },
});

describe("the fine problem", () => {
  test("converges like h² to a known pair of pressures", async () => {
    // p₁ = s and p₂ = 2s, with s = sin πx sin πy, κ₂ = 3 and σ = 7. Then ‖p‖² = 5/4.
    const sources = ["(2*pi^2 - 7)", "(12*pi^2 + 7)"].map((factor) => `${factor}*sin(pi*x)*sin(pi*y)`);
    const offs = [];
    for (const refine of [4, 8]) {
      const { reference } = await solve(uniform({ sources, exchange: 7, secondBackground: 3 }, { ...MESH, refine }));
      offs.push(reference.l2 - Math.sqrt(5 / 4));
    }
    expectNear(offs[0] / offs[1], 4, 0.02);
  });

  test("with σ = 0 is two scalar problems, whose spectra unite", async () => {
    const boundary = { left: { dirichlet: "y" }, top: { robin: { alpha: 3, value: 2 } }, right: { neumann: 1 } };
    const scene = pair({ exchange: 0, boundary });
    const alone = [
      [{ features: FIRST }, "1 + y"],
      [{ features: SECOND, background: "2 + x" }, 3],
    ].map(([medium, source]) => ({ ...scene, medium, problem: { type: "diffusion", source, boundary } }));
    const pressures = componentsIn((await study(scene)).reference.field, 2);
    for (const [k, each] of alone.entries())
      expect(gap(pressures[k], (await study(each)).reference.field)).toBeLessThan(1e-9);
    const [both, ...own] = await Promise.all(
      [scene, ...alone].map(async (each) => (await inspect(each, "cell", [1, 1])).spectrum.values),
    );
    const united = own.flat().sort((a, b) => a - b);
    for (let k = 0; k < 8; k++) expectNear(both[k], united[k], 1e-6, 1e-10);
  });

  test("steps two insulated stores as backward Euler does their two equations", async () => {
    const [c1, c2, sigma, step] = [2, 5, 3, 0.25];
    const problem = { boundary: INSULATED, sources: [1, 0], exchange: sigma, capacities: [c1, c2], initial: 1 };
    const { reference } = await study(uniform({ ...problem, transient: true, endTime: 1, steps: 4 }));
    let difference = 0;
    for (let n = 0; n < 4; n++) difference = (difference + step / c1) / (1 + step * sigma * (1 / c1 + 1 / c2));
    const second = (c1 + c2 + 1 - c1 * difference) / (c1 + c2);
    for (const [k, value] of reference.field.entries()) expectNear(value, second + (k % 2 ? 0 : difference), 1e-10);
  });

  test("between insulated sides passes all of one source to the other's sink", async () => {
    const solved = await study(uniform({ boundary: INSULATED, sources: [2, -2], exchange: 4 }));
    expect(codesOf(solved.summary())).toEqual(["zero-mean"]);
    for (const [k, value] of solved.reference.field.entries()) expectNear(value, k % 2 ? -0.25 : 0.25, 1e-10);
  });
});

test("an inner cell's first mode is (1, 1), with the eigenvalue 0", async () => {
  const { spectrum, construction } = await inspect(pair(), "cell", [1, 1]);
  const { values } = construction[0].functions[0].field;
  expect([Math.abs(spectrum.values[0]) < 1e-10, spectrum.values[1] > 1e-6]).toEqual([true, true]);
  expect(largest(values.map((value) => value / values[0] - 1))).toBeLessThan(1e-7);
});

/** Q's columns as fields, cell after cell. */
async function momentsOf({ model, loads, scene, run }) {
  const { modes } = (await cemProblem(model, loads, scene.method, run)).auxiliary;
  return modes.flatMap(({ id, kept, spectrum: { vectors }, weights }) =>
    Array.from({ length: kept }, (_, k) => {
      const { operator, offset, nodes } = model.cells[id];
      const mode = Float64Array.from(nodes, (_, i) => vectors.data[i * vectors.columns + k]);
      const field = new Float64Array(2 * model.partition.fieldSize);
      field.set(apply(weightedMass(operator, weights[0]), asColumn(mode)).data, offset);
      return field;
    }),
  );
}

describe.each(["relaxed", "constrained"])("the %s form", (form) => {
  test("has a basis that solves the uncondensed patch equations", async () => {
    const scene = pair({}, { form });
    const solved = await study(scene);
    const { model } = solved;
    const q = await momentsOf(solved);
    const { cells, values } = (await inspect(scene, "cell", [1, 1])).construction[1].functions[2].field;
    const [psi, atNodes] = [new Float64Array(q[0].length), new Float64Array(model.fixedBy.length)];
    let next = 0;
    for (const { nodes, offset } of cells.map((id) => model.cells[id]))
      for (const [i, node] of nodes.entries()) psi[offset + i] = atNodes[node] = values[next++];
    const misses = q.map((column, k) => dot(column, psi) - Number(k === 4 * 5 + 2));
    if (form === "constrained") return expect(largest(misses)).toBeLessThan(1e-9);
    const force = apply(stiffness(model.whole), asColumn(atNodes)).data;
    const penalty = summedAtNodes(
      model,
      psi.map((_, i) => q.reduce((total, column, k) => total + misses[k] * column[i], 0)),
    );
    const residual = force.map((value, node) => (atNodes[node] ? value + penalty[node] : 0));
    expect(largest(residual)).toBeLessThan(1e-9 * largest(force));
  });

  test("obeys Galerkin's identity", async () => {
    const solved = await study(pair({}, { form }));
    const [fine, coarse, error] = [solved.reference.field, solved.outcome.field, solved.error()].map((field) =>
      energyNorm(solved.model, field),
    );
    expectNear(error ** 2 + coarse ** 2, fine ** 2, 1e-9);
  });

  test("without patches leaves an error that no mode sees, and solves a load Qc exactly", async () => {
    const solved = await study(pair({}, { form, layers: "all" }));
    const { model, run } = solved;
    const q = await momentsOf(solved);
    const moments = (u) => q.map((column) => dot(column, u));
    expect(largest(moments(solved.error()))).toBeLessThan(1e-9 * largest(moments(solved.reference.field)));
    const loads = { ...solved.loads, source: q[7].map((value, i) => value - 2 * q[22][i]) };
    const exact = (await solveFine(model, loads, run)).field;
    expect(gap((await cemSolver.solve(model, loads, solved.scene.method, run)).field, exact)).toBeLessThan(
      1e-9 * largest(exact),
    );
  });
});

test("both global bases give one solution, within the bound of lemma 1", async () => {
  const scene = (form) => pair({ secondBackground: 1, sources: [1, 3] }, { form, layers: "all", weight: "scaled" });
  const [relaxed, constrained] = await Promise.all(["relaxed", "constrained"].map((form) => study(scene(form))));
  expect(gap(relaxed.outcome.field, constrained.outcome.field)).toBeLessThan(1e-9 * largest(relaxed.outcome.field));
  // κ̃ is at least 24/H², and ‖f‖² = 10.
  expect(energyNorm(relaxed.model, relaxed.error())).toBeLessThan(
    Math.sqrt(10 / (24 * 16) / relaxed.summary().basis.firstLeftOut),
  );
});

test("the diagnosis tells left-out modes from small patches, and expects about the true error", async () => {
  const mesh = { coarse: [6, 6], refine: 5 };
  const medium = {
    background: "2 + sin(7*x + 3*y)",
    features: [1, 2].map((continuum) => ({
      shape: channel(1e-3, [0.05, 0.4], [0.95, 0.45]),
      value: 1e6,
      fracture: true,
      continuum,
    })),
  };
  for (const [modes, layers, verdict] of [
    [1, 3, "mode-left-out"],
    [6, 1, "too-few-layers"],
    [6, 4, "healthy"],
  ]) {
    const scene = pair({}, { modes, layers }, { mesh, medium });
    const [{ diagnosis }, { errors }] = [await judged(scene, { reference: false }), await solve(scene)];
    expect(diagnosis.verdict).toBe(verdict);
    expect(Math.abs(Math.log2(diagnosis.expectedError / errors.energy))).toBeLessThan(1);
  }
});

test.each([
  { mesh: { ...MESH, cells: "fitted" }, perforations: [circle(0.5, 0.5, 0.08)] },
  { mesh: { ...MESH, cells: "triangles", partition: "unstructured" } },
  { mesh: { coarse: [1, 1], refine: 8 } },
])("Galerkin's identity holds on %j", async (more) => {
  const solved = await study(pair({}, {}, more));
  const { errors, reference } = solved.summary();
  expectNear(errors.energy ** 2, 1 - (energyNorm(solved.model, solved.outcome.field) / reference.energy) ** 2, 1e-8);
});

test("no change of the problem is lost in the caches", async () => {
  const engine = createEngine();
  let scene = loadScene(pair({ steps: 2 }));
  for (const setting of [
    ["problem.capacities", [2, 3]],
    ["problem.transient", true],
    ["problem.capacities", [2, 30]],
    ["medium.features[0].capacity", 50],
    ["medium.features[1].capacity", 1e4],
    ["problem.endTime", 0.5],
    ["problem.exchange", 50],
    ["problem.secondBackground", 4],
    ["medium.features[1].continuum", "both"],
  ]) {
    scene = withSettings(scene, [setting]);
    const [warm, cold] = [await solve(scene, {}, engine), await solve(scene)];
    expect([warm.errors, warm.reference]).toEqual([cold.errors, cold.reference]);
  }
});

test("a ratio is to each continuum's own background, and a contrast is κ itself", () => {
  const scene = loadScene(pair({ secondBackground: 0.01 }));
  const valuesAt = (field) => withSettings(scene, [[field, 1e3]]).medium.features.map(({ value }) => value);
  expect([valuesAt("ratio"), valuesAt("contrast")]).toEqual([
    [1e3, 10],
    [1e3, 1e3],
  ]);
});

test("an exchange that cannot work is named", async () => {
  const pureNeumann = (exchange) => solve(uniform({ boundary: INSULATED, sources: [1, -1], exchange }));
  await expect(pureNeumann(0)).rejects.toThrow(/problem.exchange: with σ = 0/);
  expect(codesOf(await pureNeumann(1e-10))).toContain("extreme-contrast");
  await expect(solve(uniform({ exchange: 1e20 }))).rejects.toThrow(/problem.exchange: σh²/);
  await expect(solve(uniform({ exchange: "x - 0.5" }))).rejects.toThrow(/problem.exchange: σ is -/);
  await expect(solve(uniform({ secondBackground: 0 }))).rejects.toThrow(/problem.secondBackground/);
  await expect(solve(uniform({ transient: true, capacities: [1, 0] }))).rejects.toThrow(/problem.capacities\[1\]/);
});
