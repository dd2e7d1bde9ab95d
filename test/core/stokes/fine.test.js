import { expect, test } from "vitest";
import { stateRaster } from "../../../src/core/display/raster";
import { PRESSURE, STRIDE } from "../../../src/core/equations/stokes/values";
import { measure, pointIn, RULE, shapesAt, slopesAt } from "../../../src/core/fem/triangle";
import { exportStudy } from "../../../src/core/io/export/study";
import { circle, codesOf, expectNear, largest, onAllSides, rectangle, solve, study } from "../../support";
import { AMONG_DISCS, box, CHANNEL, OPEN, REST, stokes } from "./flows";

const fine = { type: "fine" };

/** The flow of ψ = sin πx sin πy, with p = cos πx cos πy. */
const { PI, sin, cos } = Math;
const exact = (x, y) => ({
  u: [sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)],
  slopes: [
    cos(PI * x) * cos(PI * y),
    -sin(PI * x) * sin(PI * y),
    sin(PI * x) * sin(PI * y),
    -cos(PI * x) * cos(PI * y),
  ].map((s) => PI * s),
  p: cos(PI * x) * cos(PI * y),
});
const SWIRL = stokes(onAllSides({ dirichlet: ["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"] }), {
  force: ["(2*pi^2 - pi)*sin(pi*x)*cos(pi*y)", "-(2*pi^2 + pi)*cos(pi*x)*sin(pi*y)"],
});

async function errorsOn(mesh, elements) {
  const { model, reference } = await study({ mesh, problem: { ...SWIRL, elements }, method: fine });
  const [{ corners }, squares, gradients] = [model.fluid.whole, [0, 0, 0], []];
  for (let t = 0; 6 * t < corners.length; t++) {
    const [area, own] = [measure(corners, t, gradients), reference.flow.subarray(STRIDE * t)];
    for (const { at, weight } of RULE) {
      const { u, slopes, p } = exact(...pointIn(corners, t, at));
      for (const [i, shape] of shapesAt(6, at).entries()) for (const d of [0, 1]) u[d] -= shape * own[2 * i + d];
      for (const [i, by] of slopesAt(6, at).entries())
        for (let n = 0; n < 4; n++)
          for (const k of [0, 1, 2]) slopes[n] -= own[2 * i + (n >> 1)] * by[k] * gradients[2 * k + (n & 1)];
      const off = p - at.reduce((total, l, k) => total + l * own[PRESSURE + k], 0);
      for (const [k, parts] of [u, slopes, [off]].entries()) squares[k] += area * weight * Math.hypot(...parts) ** 2;
    }
  }
  return squares.map(Math.sqrt);
}

test.each([
  ["taylor-hood", "quads", [3, 2, 2]],
  ["taylor-hood", "fitted", [3, 2, 2]],
  ["p2-p0", "triangles", [2, 1, 1]],
])("%s on %s converges at its theoretical rates in u, ∇u and p", async (elements, cells, rates) => {
  const [coarse, finer] = [
    await errorsOn({ cells, coarse: [2, 2], refine: 6 }, elements),
    await errorsOn({ cells, coarse: [2, 2], refine: 12 }, elements),
  ];
  for (const [k, rate] of rates.entries()) expect(Math.log2(coarse[k] / finer[k])).toBeGreaterThan(rate - 0.2);
});

test.each([
  ["an inflow", { left: { inflow: 0.25 } }, {}],
  ["a pressure", { left: { pressure: 4 } }, {}],
  ["a force", { left: OPEN }, { force: [2, 0] }],
  ["both ends given", { left: { inflow: 0.25 }, right: { inflow: -0.25 } }, {}],
  ["a pressure on a thicker fluid", { left: { pressure: 4e6 } }, { viscosity: 1e6 }],
])("Poiseuille flow driven by %s has the rate 1/6 and the permeability 1/12", async (_, boundary, more) => {
  const { reference, warnings } = await solve({ ...CHANNEL, problem: stokes(boundary, more), method: fine });
  expectNear(reference.l2, Math.sqrt(2 / 30), 1e-9);
  expectNear(reference.flow.rate, 1 / 6, 1e-9);
  expectNear(reference.flow.permeability, 1 / 12, 1e-9);
  expect(warnings).toEqual([]);
});

test.each([1e-5, 1e4])("the permeability scales with the square of a length of %s, and errors do not", async (size) => {
  const at = (side) =>
    solve({
      domain: { size: [side, side] },
      mesh: { coarse: [2, 2], refine: 6 },
      perforations: [circle(0.4 * side, 0.45 * side, 0.2 * side)],
      problem: stokes({ left: { pressure: 1 } }),
    });
  const [unit, scaled] = [await at(1), await at(size)];
  expectNear(scaled.flow.permeability, size ** 2 * unit.flow.permeability, 1e-8);
  expectNear(scaled.reference.flow.permeability, size ** 2 * unit.reference.flow.permeability, 1e-8);
  expectNear(scaled.errors.pressure, unit.errors.pressure, 1e-8);
});

test("an inflow has a parabola on each stretch that obstacles leave open", async () => {
  const { reference } = await solve({
    ...CHANNEL,
    perforations: [rectangle(-1, 0.25, 0.25, 0.5)],
    problem: stokes({}),
    method: fine,
  });
  expectNear(reference.flow.rate, (2 / 3) * 0.75, 1e-12);
});

test("the corners of a cavity do not leak", async () => {
  const { reference } = await solve({
    mesh: { coarse: [2, 2], refine: 4 },
    problem: stokes({ ...onAllSides(REST), top: { dirichlet: [1, 0] } }),
    method: fine,
  });
  expect(reference.flow).toMatchObject({ rate: 0, permeability: undefined });
  expect(reference.l2).toBeGreaterThan(0.1);
});

test("a flow that a moving wall helps along has no permeability", async () => {
  const { reference } = await solve({
    ...CHANNEL,
    problem: stokes({ left: { pressure: 4 }, top: { dirichlet: [1, 0] } }),
    method: fine,
  });
  expectNear(reference.flow.rate, 1 / 6 + 1 / 2, 1e-9);
  expect(reference.flow.permeability).toBeUndefined();
});

const WALL = rectangle(0.9, -1, 1.2, 2);

test("an inflow into a closed channel is refused with the place", async () => {
  const refusal = await solve({ ...CHANNEL, perforations: [WALL] }).catch((error) => error);
  expect(refusal.message).toMatch(/obstacles close the way near .* more enters than leaves/);
  expect(refusal.place[0]).toBeGreaterThan(0.87);
  expect(refusal.place[0]).toBeLessThan(1.25);
});

test.each([
  ["a wall", [WALL]],
  ["two obstacles that touch at a corner", [rectangle(0.5, -1, 1, 0.5), rectangle(1, 0.5, 1.5, 2)]],
])("a pressure drives nothing through %s", async (_, perforations) => {
  const solved = await study({ ...CHANNEL, perforations, problem: stokes({ left: { pressure: 1 } }) });
  const [summary, { model, reference }] = [solved.summary(), solved];
  expect(stateRaster(model, reference).max).toBe(0);
  expect(codesOf(summary)).toEqual(expect.arrayContaining(["no-flow", "zero-reference"]));
  expect([summary.flow, summary.reference.flow]).toMatchObject([
    { rate: 0, permeability: 0 },
    { rate: 0, permeability: 0 },
  ]);
});

test("velocities that cannot balance are refused, and those that do are made to on the mesh", async () => {
  const between = (right) => solve({ ...CHANNEL, problem: stokes({ left: { dirichlet: ["sin(pi*y)", 0] }, right }) });
  await expect(between({ inflow: -0.5 })).rejects.toThrow(/do not balance: 0.3033 more enters than leaves/);
  const { flow } = await between({ inflow: "-3/pi" });
  expectNear(flow.rate, 2 / Math.PI, 1e-4);
  expect(flow.imbalance).toBeLessThan(1e-12);
});

test("a sealed pocket is removed, with its place", async () => {
  const ring = [
    rectangle(0.5, 0.25, 1.25, 0.375),
    rectangle(0.5, 0.625, 1.25, 0.75),
    rectangle(0.5, 0.25, 0.625, 0.75),
    rectangle(1.125, 0.25, 1.25, 0.75),
  ];
  const [hollow, solid] = [
    await solve({ ...CHANNEL, perforations: ring }),
    await solve({ ...CHANNEL, perforations: [rectangle(0.5, 0.25, 1.25, 0.75)] }),
  ];
  expect(hollow.warnings).toMatchObject([
    { code: "island-removed", message: expect.stringContaining("No flow reaches them") },
  ]);
  expect(hollow.errors).toEqual(solid.errors);
});

test("a medium is said to play no part, and obstacles cannot move", async () => {
  const medium = { features: [{ shape: circle(1, 0.5, 0.2), value: 100 }] };
  const summary = await solve({ ...CHANNEL, medium, method: fine });
  expect(codesOf(summary)).toEqual(["medium-ignored"]);
  expectNear(summary.reference.flow.permeability, 1 / 12, 1e-9);
  await expect(solve({ problem: stokes({ perforations: { dirichlet: [1, 0] } }) })).rejects.toThrow(
    "obstacles are at rest",
  );
});

test("a flow too large for memory is refused", () =>
  expect(solve({ mesh: { coarse: [40, 40], refine: 30 }, problem: box([0, 0]) })).rejects.toThrow("GB of memory"));

test("the exported saddle system is solved by the exported solution", async () => {
  const { files } = exportStudy(await study(AMONG_DISCS), "mtx");
  const lines = (name) =>
    new TextDecoder()
      .decode(files[name])
      .trim()
      .split("\n")
      .filter((line) => !line.startsWith("%"))
      .slice(1);
  const [load, fixed, given, solution] = ["load", "fixed", "dirichlet", "reference"].map((name) =>
    lines(name).map(Number),
  );
  for (const [i, j, entry] of lines("stiffness").map((line) => line.split(" ").map(Number)))
    load[i - 1] -= entry * solution[j - 1];
  expect(largest(load.map((residual, k) => (fixed[k] ? solution[k] - given[k] : residual)))).toBeLessThan(1e-10);
  expect(largest(solution)).toBeGreaterThan(1);
});

test("a table of a flow has its pressures", async () => {
  const { files } = exportStudy(await study(CHANNEL), "csv");
  const [header, ...rows] = new TextDecoder()
    .decode(files.csv)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const [x, p] = ["x", "pressure"].map((name) => header.indexOf(name));
  expect(largest(rows.map((row) => row[p] - 2 * (2 - row[x])))).toBeLessThan(1e-9);
});
