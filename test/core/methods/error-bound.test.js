import { describe, expect, test } from "vitest";
import { estimateError, tractionsOf } from "../../../src/core/estimators/bound/estimate";
import { facetsOf, withTraction } from "../../../src/core/estimators/bound/facets";
import { addScaled, dot } from "../../../src/core/linalg/matrix";
import { seededRandom } from "../../../src/core/linalg/random";
import { edgesOf } from "../../../src/core/mesh/edges";
import { partOf } from "../../../src/core/mesh/partition";
import { energyNorm, summedAtNodes } from "../../../src/core/physics/fields";
import { totalLoad } from "../../../src/core/physics/loads";
import { residualOf } from "../../../src/core/physics/residual";
import { percentAbove } from "../../../src/core/scene/wording";
import { choicesFor, methodOf, objectionTo } from "../../../src/core/study/catalogue/choices";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  channel,
  circle,
  diffusion,
  expectNear,
  inspectAt,
  largest,
  onAllSides,
  rectangle,
  study,
} from "../../support";
import { EVERY, MESHES } from "../mesh/kinds";

const bounded = (scene) => study(scene, { diagnose: false, bound: true });
const WAVY = {
  mesh: { coarse: [4, 3], refine: 8 },
  medium: { background: "1 / (2 + 1.8*sin(40*x + 1)) / (2 + 1.8*cos(33*y))" },
  problem: diffusion("1 + x", { top: { neumann: "x" } }),
  method: { type: "msfem" },
};

describe("the bound is never below the error", () => {
  const CHOICES = choicesFor("diffusion").filter(({ type }) => type !== "fine");

  /** A method and a mesh by the seed, and all else by chance. */
  function sceneOf(seed) {
    const random = seededRandom(1000 + seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const place = () => [random(), random()];
    const some = (make) => Array.from({ length: pick([0, 1, 3]) }, make);
    const condition = () =>
      pick([
        { dirichlet: 0 },
        { dirichlet: "sin(5*x) + y" },
        { neumann: 0 },
        { neumann: "x - y" },
        { robin: { alpha: pick([0.1, 30]), value: "x" } },
      ]);
    const [name, partition] = seed % 2 ? ["quads", "grid"] : pick(EVERY);
    const base = loadScene({
      parameters: { mu: 1 },
      mesh: { coarse: [pick([1, 2, 4]), pick([2, 3])], refine: pick([1, 3, 4, 6]), ...MESHES[name], partition },
      medium: {
        background: `2 + 1.8*mu*sin(${5 + 40 * random()}*x)*cos(${5 + 40 * random()}*y)`,
        anisotropy: pick([undefined, undefined, { xx: 3, yy: 1, xy: 1 }]),
        features: some(() => ({ shape: channel(0.08, place(), place()), value: pick([1e-4, 50, 1e6]) })),
      },
      perforations: some(() => pick([circle(...place(), 0.13), channel(0.06, place(), place())])),
      problem: diffusion(pick([0, 1, "sin(9*x*y)"]), {
        left: { dirichlet: pick([0, "y"]) },
        right: condition(),
        bottom: condition(),
        top: { neumann: 1 },
        perforations: condition(),
      }),
      method: { type: "fine" },
    });
    const allowed = CHOICES.map(methodOf).filter((method) => !objectionTo(base, method));
    const method = allowed[(7 * seed) % allowed.length];
    return { ...base, method: "iterations" in method ? { ...method, iterations: 2 } : method };
  }

  test("for 60 seeded scenes, with any method, mesh, holes and boundary data", async () => {
    const [faults, seen] = [[], new Set()];
    let checked = 0;
    for (let seed = 0; seed < 60; seed++) {
      const solved = await bounded(sceneOf(seed)).catch((error) => {
        if (error.name !== "Refusal") throw error;
      });
      const { bound, errors, reference } = solved?.summary() ?? {};
      if (!bound) continue;
      checked++;
      const [error, rounding] = [energyNorm(solved.model, solved.error()), 1e-7];
      for (const [name, delta] of Object.entries(bound.each)) {
        seen.add(name);
        if (!(delta >= error - rounding * reference.energy)) faults.push(`${seed} ${name}: ${delta} < ${error}`);
      }
      if (!((bound.energy ?? Infinity) >= errors.energy - rounding)) faults.push(`${seed}: ${bound.energy}`);
    }
    expect(faults).toEqual([]);
    expect([checked > 50, seen.size]).toEqual([true, 4]);
  });

  test.each([
    ["nothing holds u", { problem: diffusion("x - 0.5", onAllSides({ neumann: 0 })) }],
    ["only Robin data hold it", { problem: diffusion(1, onAllSides({ robin: { alpha: 2 } })) }],
    [
      "holes are penalised",
      { perforations: [circle(0.4, 0.4, 0.1)], problem: { type: "diffusion", holes: "penalised" } },
    ],
    [
      "a piece hangs on by one node",
      {
        mesh: { coarse: [2, 2], refine: 4 },
        perforations: [rectangle(0.5, 0, 1, 0.5), rectangle(0, 0.5, 0.5, 1)],
        problem: diffusion(1, { top: { neumann: 0 }, right: { neumann: 0 }, perforations: { neumann: 0 } }),
      },
    ],
  ])("where %s", async (_, change) => {
    const solved = await bounded({ ...WAVY, ...change });
    const { bound, errors } = solved.summary();
    const error = energyNorm(solved.model, solved.error());
    for (const delta of Object.values(bound.each)) expect(delta).toBeGreaterThanOrEqual(error * (1 - 1e-9));
    expect(bound.energy).toBeGreaterThanOrEqual(errors.energy * (1 - 1e-9));
    expect(bound.absolute).toBeLessThan(5 * error);
  });

  test("as it is printed", () =>
    expect([0.12301, 0.123, 0.99999, 0].map(percentAbove)).toEqual(["12.4%", "12.3%", "100%", "0%"]));
});

describe("the equilibrated fluxes", () => {
  test("balance each cell, and cancel at each free node", async () => {
    const { model, loads, outcome } = await study(WAVY);
    const residual = residualOf(model, totalLoad(loads), outcome.field);
    const facets = facetsOf(model, outcome.field);
    const found = tractionsOf(model, facets, residual, outcome.vertexTests());
    expect(found.map(([name]) => name)).toEqual(["prolongation", "affine", "universal"]);
    for (const [name, traction] of found) {
      const load = withTraction(residual, facets, traction);
      const change = summedAtNodes(model, addScaled(load.slice(), -1, residual));
      expect(largest(change.filter((_, node) => model.fixedBy[node] < 0))).toBeLessThan(1e-13);
      for (const [id, cell] of model.cells.entries()) {
        const own = partOf(load, cell);
        expect(Math.abs(own.reduce((a, b) => a + b))).toBeLessThan(1e-13);
        // The prolongation condition, for each vertex.
        const { data } = outcome.vertexTests()[id];
        const moments = [0, 1, 2, 3].map((k) =>
          dot(
            own,
            data.filter((_, n) => n % 4 === k),
          ),
        );
        expect(largest(moments) < 1e-13).toBe(name !== "universal");
      }
    }
  });

  test.each([undefined, "universal"])("meet the identity of Prager and Synge (%s)", async (only) => {
    const solved = await study(WAVY);
    const { model, loads, outcome, run } = solved;
    const { bound, errors } = await estimateError(model, loads, outcome, run, only);
    const fromFlux = solved.error();
    addScaled(fromFlux, 1, errors);
    expectNear(bound.absolute, Math.hypot(energyNorm(model, solved.error()), energyNorm(model, fromFlux)), 1e-10);
    // For Galerkin's method with zero Dirichlet data, ‖u_h‖² = ‖u_H‖² + ‖u_h − u_H‖².
    if (only) expectNear(bound.energy, bound.absolute / Math.hypot(bound.norm, bound.absolute), 1e-10);
  });

  test("give 0 for an affine solution in a uniform medium", async () => {
    const problem = diffusion(0, onAllSides({ dirichlet: "2*x - y" }));
    const { each } = (await bounded({ ...WAVY, medium: {}, problem })).summary().bound;
    expect([Object.keys(each).length, largest(Object.values(each)) < 1e-12]).toEqual([4, true]);
  });

  test("give the error itself in one dimension", async () => {
    const { bound, errors, reference } = (
      await bounded({
        mesh: { coarse: [5, 1], fine: [200, 1] },
        medium: { background: "2 + sin(90*x^2)" },
        problem: diffusion("x^2", { bottom: { neumann: 0 }, top: { neumann: 0 } }),
        method: { type: "msfem", edges: "oscillatory" },
      })
    ).summary();
    expectNear(bound.absolute, errors.energy * reference.energy, 1e-7);
  });

  test("give 0 for the fine solution, at high contrast too", async () => {
    const features = [{ shape: channel(0.06, [0.1, 0.3], [0.9, 0.6]), value: 1e6 }];
    const { model, loads, reference, run } = await study({ ...WAVY, medium: { features } });
    expect((await estimateError(model, loads, reference, run)).bound.energy).toBeLessThan(1e-7);
  });

  test("are shown along an edge, where the balanced one is the mean plus an affine function", async () => {
    const solved = await study(WAVY);
    const { name } = edgesOf(solved.model).edges.find(({ cells }) => cells.length === 2);
    const { sides, mean, balanced } = (await inspectAt(solved, { site: "edge", at: name })).fluxes;
    const shift = balanced.map(([at, value], k) => [at, value - mean[k][1]]);
    const slope = (shift[15][1] - shift[0][1]) / (shift[15][0] - shift[0][0]);
    expect(Math.abs(slope)).toBeGreaterThan(1e-4);
    for (const [k, [at, value]] of shift.entries()) {
      expectNear(value, shift[0][1] + slope * (at - shift[0][0]), 0, 1e-12);
      expectNear(mean[k][1], (sides[0].points[k][1] + sides[1].points[k][1]) / 2, 0, 1e-12);
    }
  });
});

test.each([
  ["advection", { problem: { type: "advection-diffusion" } }],
  ["time", { problem: { type: "diffusion", transient: true, steps: 1 } }],
  ["a nonlinear medium", { medium: { background: "1 + u^2" } }],
  ["no flow", { problem: diffusion(0, onAllSides({ dirichlet: 1 })) }],
  ["the fine solution", { method: { type: "fine" } }],
])("no bound is claimed with %s", async (_, change) =>
  expect((await bounded({ ...WAVY, ...change })).summary().bound).toBeUndefined(),
);
