// Flows and fine transport. Published values are from Efendiev (1999, chapter 9) and Chu (2010, chapter 3).
import { expect, test } from "vitest";
import { fractionalFlow, steepestSlope } from "../../../src/core/equations/transport/two-phase";
import { exportStudy } from "../../../src/core/io/export/study";
import { sum } from "../../../src/core/linalg/matrix";
import { createEngine } from "../../../src/core/runtime/engine";
import { cellVelocities } from "../../../src/core/solvers/transport/flow";
import { loadScene } from "../../../src/core/study/scene/load";
import { Study } from "../../../src/core/study/solve";
import { circle, codesOf, expectNear, largest, rectangle, solve, study } from "../../support";
import { MESHES } from "../mesh/kinds";

const SCHEMES = ["cells", "vertices"];
const sceneOf = (problem, method, others) => ({
  mesh: { coarse: [4, 3], refine: 5 },
  problem: { type: "transport", steps: 5, ...problem },
  method: { type: "fine", ...method },
  ...others,
});
const strip = { mesh: { coarse: [100, 1], refine: 2 } };
const ROUGH = {
  medium: { background: "exp(2*sin(7*x)*cos(9*y))", anisotropy: { xx: 2, xy: 0.4 } },
  // One is free, one cuts the inlet in two, and two meet at a corner.
  perforations: [
    circle(0.5, 0.36, 0.1),
    circle(0, 0.5, 0.1),
    rectangle(0.6, 0.6, 0.7, 2 / 3),
    rectangle(0.7, 2 / 3, 0.8, 0.8),
  ],
};

test.each(Object.keys(MESHES).flatMap((name) => SCHEMES.map((scheme) => [name, scheme])))(
  "on %s, volumes on %s keep the mass, and the saturation between 0 and 1",
  async (name, scheme) => {
    const mesh = { coarse: [4, 3], refine: 4, ...MESHES[name] };
    for (const [drive, limiter] of [
      ["pressure", "minmod"],
      ["flux", "none"],
    ]) {
      const problem = { type: "two-phase", endTime: 0.1, steps: 2, drive, outletPart: [0.5, 1], initial: "x > 0.8" };
      const run = await study(sceneOf(problem, { scheme, limiter }, { ...ROUGH, mesh }));
      const { min, max, massDefect } = run.summary().outlet;
      expect(min).toBeGreaterThan(-1e-12);
      expect(max).toBeLessThan(1 + 1e-10);
      expect(Math.abs(massDefect)).toBeLessThan(1e-12);
    }
    // Only a flow that balances in every volume leaves a constant alone.
    const { outlet } = await solve(sceneOf({ initial: 1, endTime: 0.05 }, { scheme }, { ...ROUGH, mesh }));
    expect(largest([outlet.min - 1, outlet.max - 1])).toBeLessThan(1e-11);
  },
);

test.each(SCHEMES)("on %s, what is in place before breakthrough is what was injected", async (scheme) => {
  const { outlet } = await solve(sceneOf({ endTime: 0.05 }, { scheme, limiter: "none" }, { domain: { size: [3, 2] } }));
  expectNear(outlet.mean, 0.05, 1e-12);
});

test.each(SCHEMES)("on %s, layers give the arithmetic and the harmonic mean as rates", async (scheme) => {
  const rateOf = async (problem, medium) =>
    (await solve(sceneOf({ endTime: 0.01, ...problem }, { scheme }, { medium }))).outlet.rate;
  const layers = { background: "1 + 8*(y < 1/3)" };
  expectNear(await rateOf({}, layers), 11 / 3, 1e-11);
  expectNear(await rateOf({ inlet: "top", outlet: "bottom" }, layers), 27 / 19, 1e-11);
  expectNear(await rateOf({}, { anisotropy: { xx: 7, yy: 2 } }), 7, 1e-11);
});

test("the two schemes' rates close in from both sides, with holes and a full tensor", async () => {
  const rates = async (refine) => {
    const others = { medium: { anisotropy: { xx: 2, xy: 0.9 } }, perforations: [rectangle(0.25, 0.25, 0.5, 0.75)] };
    const mesh = { cells: "triangles", coarse: [4, 4], refine };
    const each = SCHEMES.map((scheme) => solve(sceneOf({ endTime: 1e-3 }, { scheme }, { ...others, mesh })));
    return (await Promise.all(each)).map(({ outlet }) => outlet.rate);
  };
  const [[low, high], [lower, upper]] = [await rates(2), await rates(8)];
  expect([low, lower, upper, high]).toEqual([low, lower, upper, high].toSorted((a, b) => a - b));
  expect(upper - lower).toBeLessThan((high - low) / 3);
});

test.each(SCHEMES)(
  "on %s, a uniform medium breaks through at 1 PVI, and at 2/(1 + √6) with two phases",
  async (scheme) => {
    const halfway = ({ history }) => history.steps.find(({ outlet }) => outlet.fraction >= 0.5).time;
    expectNear(halfway(await solve(sceneOf({ endTime: 1.2, steps: 240 }, { scheme }, strip))), 1, 0.006);
    const problem = { type: "two-phase", mobility: "frozen", endTime: 0.7, steps: 140 };
    expectNear(halfway(await solve(sceneOf(problem, { scheme }, strip))), 2 / (1 + Math.sqrt(6)), 0.015);
  },
);

test("the steepest slope of f is its largest difference quotient", () => {
  for (const ratio of [0.1, 1, 5, 300]) {
    const quotients = Array.from(
      { length: 1e4 },
      (_, k) => fractionalFlow((k + 1) / 1e4, ratio) - fractionalFlow(k / 1e4, ratio),
    );
    expectNear(steepestSlope(ratio), 1e4 * largest(quotients), 1e-4);
  }
});

test.each(SCHEMES)("on %s, a smooth wave converges at first order, and faster with the limiter", async (scheme) => {
  const errorOf = async (refine, limiter) => {
    const problem = { flow: "expression", velocity: [1, 0.5], initial: "exp(x + y)", inflow: "exp(x + y - 1.5*t)" };
    const mesh = { coarse: [1, 1], refine };
    const { reference, model } = await study(
      sceneOf({ ...problem, endTime: 0.2, steps: 2 * refine }, { scheme, limiter }, { mesh }),
    );
    const { points, cells } = model.mesh;
    const places = reference.flat ? cells.starts.slice(0, -1).map((k) => cells.unknowns[k]) : model.cells[0].nodes;
    const offs = Array.from(places, (node, k) => {
      const [x, y] = [0, 1].map((d) => points[2 * node + d] + (reference.flat ? 0.5 / refine : 0));
      return Math.min(x, y) > 0.4 && Math.max(x, y) < 0.8 ? reference.field[k] - Math.exp(x + y - 0.3) : 0;
    });
    return largest(offs);
  };
  const orderOf = async (limiter) => Math.log2((await errorOf(32, limiter)) / (await errorOf(64, limiter)));
  expectNear(await orderOf("none"), 1, 0.15);
  expect(await orderOf("minmod")).toBeGreaterThan(1.8);
});

test.each(SCHEMES)("on %s, a cosine decays by diffusion and a source adds its integral", async (scheme) => {
  const problem = { flow: "expression", velocity: [0, 0], diffusivity: 0.1, initial: "cos(pi*x)", source: "2*t" };
  const { outlet } = await solve(sceneOf(problem, { scheme }, { mesh: { coarse: [20, 1], refine: 2 } }));
  expectNear(outlet.mean, 1, 1e-12);
  expectNear(outlet.max - 1, Math.exp(-0.1 * Math.PI ** 2), 2e-3);
  expect(outlet.fraction).toBeUndefined();
});

test("an expression without divergence is kept, and one that meets a hole goes round it", async () => {
  const problem = { flow: "expression", velocity: ["0.5 - y", "x - 0.5"], endTime: 0.01 };
  const free = await study(sceneOf(problem));
  expectNear(cellVelocities(free.model.mesh, free.flow.sides)[0][0], 0.5 - 1 / 30, 1e-11);
  expect(codesOf(free.summary())).toEqual([]);
  const blocked = await solve(sceneOf({ ...problem, initial: 1 }, {}, { perforations: [circle(0.3, 0.3, 0.15)] }));
  expect(codesOf(blocked)).toEqual(["velocity-changed"]);
  expectNear(blocked.outlet.min, 1, 1e-12);
});

test("a uniform flux is uniform along the inlet, whatever the medium", async () => {
  const { model, flow } = await study(sceneOf({ drive: "flux", endTime: 0.01 }, {}, { medium: ROUGH.medium }));
  const { facets, cells } = model.mesh;
  for (let f = 0; f < facets.length; f += 3)
    expectNear(flow.sides[cells.starts[facets[f]] + facets[f + 1]], [-1, 1, 0, 0][facets[f + 2]] / 15, 1e-12, 1e-15);
});

test.each(SCHEMES)("on %s, a wall along the flow leaves both halves flowing", async (scheme) => {
  const perforations = [rectangle(-1, 0.4, 2, 0.6), rectangle(0.4, 0.79, 2, 0.87), rectangle(0.4, 0.8, 0.5, 2)];
  const split = await solve(sceneOf({ endTime: 0.01 }, { scheme }, { perforations: perforations.slice(0, 1) }));
  expectNear(split.outlet.rate, 0.8, 1e-11);
  const { outlet } = await solve(sceneOf({ endTime: 0.01, initial: 1 }, { scheme }, { perforations }));
  expectNear(outlet.max, 1, 1e-11);
});

test.each([
  [{ endTime: 1e6 }, {}, /explicit steps to be stable, and the limit is 1,000,000/],
  [{ diffusivity: 1e5 }, {}, /less diffusion/],
  [{ outlet: "top" }, {}, /the outlet touches the inlet/],
  [{ inletPart: [0.5, 0.2] }, {}, /the smaller first/],
  [{ inletPart: [0, 0.01] }, {}, /no fine edge has its middle on the inlet/],
  [{}, { perforations: [rectangle(0.4, -1, 0.6, 2)] }, /no path joins the inlet to the outlet/],
  [{ type: "two-phase", initial: "2*x" }, {}, /must lie between 0 and 1/],
  [{ inflow: "1/(t - t)" }, {}, /the inflow value is infinite/],
  [{}, { method: { type: "cem" } }, /transport has methods of its own/],
])("%j with %j is refused", (problem, others, message) =>
  expect(solve(sceneOf(problem, {}, others))).rejects.toThrow(message),
);

test("a run past the limit on steps shows no frame, and a cancelled one stops", async () => {
  const framesUntilStopped = async (problem, message) => {
    const controller = new AbortController();
    const run = await Study.begin(loadScene(sceneOf(problem)), createEngine(), { signal: controller.signal }, true);
    let frames = 0;
    await expect(run.solveReference(() => ++frames === 3 && controller.abort())).rejects.toThrow(message);
    return frames;
  };
  expect(await framesUntilStopped({ endTime: 1e6 }, /limit/)).toBe(0);
  expect(await framesUntilStopped({}, /abort/i)).toBe(3);
});

test("many steps keep few frames, and every point of the curve", async () => {
  const run = await study(sceneOf({ steps: 1000 }, {}, { mesh: { coarse: [2, 2], refine: 2 } }));
  expect(run.reference.stepHistory.kept.length).toBeLessThanOrEqual(202);
  const { steps } = run.summary().history;
  // What came in and is not in place has left.
  expectNear(sum(steps.slice(1).map(({ outlet }) => outlet.fraction)) / 1000, 1 - run.summary().outlet.mean, 0.005);
});

test("a table holds the cells' values, with the curves beside it", async () => {
  const run = await study(sceneOf({ type: "two-phase", endTime: 0.05 }));
  const [cells, curves] = Object.values(exportStudy(run, "csv").files).map((bytes) =>
    new TextDecoder().decode(bytes).trim().split(/\r?\n/),
  );
  expect([cells[0], cells.length]).toEqual(["x,y,solution,reference", 301]);
  expect([curves[0], curves.length]).toEqual(["time,fraction,oil_cut,rate", 7]);
  expect(() => exportStudy(run, "mtx")).toThrow(/no matrices/);
});
