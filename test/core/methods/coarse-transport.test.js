// Efendiev's coarse models of transport (1999, chapter 9).
import { expect, test } from "vitest";
import { equalRuns } from "../../../src/core/methods/coarse-transport/blocks";
import { createEngine } from "../../../src/core/runtime/engine";
import { circle, expectNear, gap, inspect, largest, rectangle, study } from "../../support";

const engine = createEngine();
const SUBGRIDS = ["none", "variance", "correlation", "classes", "layers"];
const sceneOf = (method, problem, others) => ({
  mesh: { coarse: [4, 4], refine: 5 },
  medium: { background: "exp(2*sin(3*x + 1)*cos(17*y))" },
  problem: { type: "transport", endTime: 0.5, steps: 10, ...problem },
  method: { type: "coarse-transport", ...method },
  ...others,
});
const run = (...parts) => study(sceneOf(...parts), {}, engine);
const curveOf = (solved, whose = "outlet") => solved.summary().history.steps.map((step) => step[whose].fraction);

test.each(SUBGRIDS)("with %s, a flood keeps its mass and its bounds, with holes or without", async (subgrid) => {
  const holes = { perforations: [circle(0.5, 0.5, 0.2), rectangle(0.6, 0.05, 0.65, 0.3)] };
  for (const others of [{}, holes]) {
    const solved = await study(sceneOf({ subgrid }, { type: "two-phase", steps: 3 }, others), { reference: false });
    const { min, max, massDefect } = solved.summary().outlet;
    expect([min >= 0, max < 1 + 1e-12, Math.abs(massDefect) < 1e-12]).toEqual([true, true, true]);
  }
  const { outlet } = (await run({ subgrid }, { initial: 1, steps: 1 }, holes)).summary();
  expect(largest([outlet.min - 1, outlet.max - 1])).toBeLessThan(1e-12);
});

test.each(["none", "variance", "correlation"])("with %s, blocks of one cell are the fine scheme", async (subgrid) => {
  const solved = await run({ subgrid }, { diffusivity: 0.01 }, { mesh: { coarse: [12, 12], refine: 1 } });
  expect(solved.summary().errors.l2).toBeLessThan(1e-10);
});

test.each(["quads", "triangles", "fitted"])(
  "on %s, the rate is a little below the fine one, or equal",
  async (cells) => {
    const { outlet, fineOutlet } = (
      await run({}, { endTime: 0.01, steps: 1 }, { mesh: { cells, coarse: [4, 4], refine: 5 } })
    ).summary();
    // A smaller space of flows dissipates more.
    expect(outlet.rate / fineOutlet.rate).toBeLessThan(1 + 1e-12);
    expect(outlet.rate / fineOutlet.rate).toBeGreaterThan(0.8);
  },
);

test("rows carry equal flows, and each has a line at least", () => {
  expect(equalRuns(Float64Array.of(1, 1, 1, 1, 4, 2, 2), 3)).toEqual([0, 4, 5, 7]);
  expect(equalRuns(Float64Array.of(0, 0, 0, 9), 3)).toEqual([0, 2, 3, 4]);
});

/** A fifth of the rock moves at 2.5 and the rest at 0.625, so v₀ = 1 and var v = 0.5625. */
const LAYERS = { medium: { background: "1 + 3*(abs(y - 0.5) < 0.1)" }, mesh: { coarse: [4, 1], refine: 10 } };

test("on two true layers the memory model has the fine curve, and MsFEM the fine rate", async () => {
  const solved = await run({ subgrid: "layers" }, { endTime: 2 }, LAYERS);
  expect(gap(curveOf(solved), curveOf(solved, "fineOutlet"))).toBeLessThan(1e-10);
  expectNear(solved.summary().outlet.rate, 1.6, 1e-11);
});

test.each([
  ["variance", 0.75],
  ["correlation", 0.5625],
])("in layers, D from the %s is %d times the way travelled", async (subgrid, factor) => {
  const { construction } = await inspect(sceneOf({ subgrid }, {}, LAYERS), "cell", [0, 0]);
  const { values } = construction.find(({ id }) => id === "dispersion").functions[0].field;
  // The blocks' centres lie at 1/8, 3/8, 5/8 and 7/8, and by t = 1/2 the flow has come 1/2.
  for (const [block, way] of [0.125, 0.375, 0.5, 0.5].entries()) expectNear(values[100 * block], factor * way, 1e-9);
});

test("three classes of one block follow their equations", async () => {
  // Speeds 1, 2 and 6 on 6, 3 and 1 of ten rows each carry a third, so class m relaxes at the rate 1/(3wₘ).
  const others = { medium: { background: "1 + (y > 0.6) + 4*(y > 0.9)" }, mesh: { coarse: [1, 1], refine: 10 } };
  const solved = await study(sceneOf({ subgrid: "classes" }, { steps: 1000 }, others), { reference: false });
  const filled = [0.6, 0.3, 0.1].map((share) => 1 - Math.exp(-0.5 / (3 * share)));
  expectNear(curveOf(solved).at(-1), (filled[0] + filled[1] + filled[2]) / 3, 1e-3);
});

test.each(SUBGRIDS)("with %s, a flood has the same curve whichever way the rock lies", async (subgrid) => {
  const rock = (x, y) => ({ medium: { background: `exp(2*sin(3*${x} + 1)*cos(17*${y}))` } });
  const along = curveOf(await run({ subgrid }));
  const turned = await run({ subgrid }, { inlet: "top", outlet: "bottom" }, rock("(1 - y)", "x"));
  const mirrored = await run({ subgrid }, { inlet: "right", outlet: "left" }, rock("(1 - x)", "y"));
  expect(Math.max(gap(curveOf(turned), along), gap(curveOf(mirrored), along))).toBeLessThan(1e-9);
});

test("layers refuse a flow without a mean, and other problems refuse the method", async () => {
  const whirl = { flow: "expression", velocity: ["0.5 - y", "x - 0.5"] };
  await expect(run({ subgrid: "layers" }, whirl)).rejects.toThrow(/no mean/);
  await expect(study({ method: { type: "coarse-transport" } })).rejects.toThrow(/built for transport/);
});
