// study/invariance.test.js shifts the level for every method. These are the cases in which choosing it is delicate.
import { expect, test } from "vitest";
import { codesOf, diffusion, expectNear, gap, onAllSides, solve, study } from "../../support";

const mesh = { coarse: [10, 10], refine: 4 };
const sealed = { neumann: 0 };
const drop = (from, to) => ({ left: { dirichlet: from }, right: { dirichlet: to }, top: sealed, bottom: sealed });

test("a drop from 301 to 300 is the line between them, and the L² norms are its own", async () => {
  const { reference, errors } = await solve({ mesh, problem: diffusion(0, drop(301, 300)) });
  expectNear(reference.l2, Math.sqrt((301 ** 3 - 300 ** 3) / 3), 1e-12);
  expectNear(reference.energy, 1, 1e-10);
  expect(errors.energy).toBeLessThan(0.005);
});

test("a drop of 1 at a level of 10⁷ is not taken for rounding", async () => {
  const medium = { background: "1 + 1e6*(abs(y - 0.52) < 0.04)*(abs(x - 0.5) < 0.3)" };
  const at = (level) => solve({ mesh, medium, problem: diffusion(0, drop(level + 1, level)) });
  const [low, high] = [await at(0), await at(1e7)];
  expect(codesOf(high)).toEqual(codesOf(low));
  expectNear(high.errors.energy, low.errors.energy, 1e-4);
});

test("a weak Robin side is a flux, whose ambient value is no level", async () => {
  const cooled = (top) => solve({ mesh, problem: diffusion(0, { ...drop(1, 0), top }) });
  const [flux, weak] = [await cooled({ neumann: -1 }), await cooled({ robin: { alpha: 1e-6, value: -1 } })];
  expectNear(weak.errors.energy, flux.errors.energy, 1e-4);
});

test("a source that only weak Robin sides give off raises u far above their ambient value", async () => {
  const { reference, errors } = await solve({
    mesh,
    problem: diffusion(1, { ...drop(0, 0), left: { robin: { alpha: 1e-4 } }, right: { robin: { alpha: 1e-4 } } }),
  });
  // u = 5000 + x(1 − x)/2
  expectNear(reference.l2, 5000 + 1 / 12, 1e-7);
  expect(errors.energy).toBeLessThan(0.05);
});

test("an initial value that has decayed leaves no level behind, whatever its sign", async () => {
  const decayed = (initial) =>
    solve({ mesh, problem: { ...diffusion(0), transient: true, endTime: 1, steps: 10, initial } }, { diagnose: false });
  expectNear((await decayed(-1)).errors.energy, (await decayed(1)).errors.energy, 1e-6);
});

test("a body that has long been warmed through Robin sides is solved as well as one that has been cooled", async () => {
  const problem = {
    ...diffusion(0, onAllSides({ robin: { alpha: 5, value: 1500 } })),
    transient: true,
    endTime: 2,
    steps: 8,
  };
  const from = (initial) => solve({ mesh, problem: { ...problem, initial } }, { diagnose: false });
  expectNear((await from(280)).errors.energy, (await from(320)).errors.energy, 1e-4);
});

test("a medium that is undefined at u = 0 is solved at its data's level", async () => {
  const { reference } = await solve({
    mesh,
    medium: { background: "300/u" },
    problem: diffusion(0, drop(600, 300)),
    method: { type: "fine" },
  });
  // Kirchhoff's transform gives u = 600·2⁻ˣ.
  expectNear(reference.l2, 600 * Math.sqrt(0.75 / Math.log(4)), 1e-4);
});

test("supports that are only moved rigidly move the body with them, and nothing else", async () => {
  const problem = { type: "elasticity", force: [0, 0], boundary: { left: { dirichlet: ["3 - 0.2*y", "0.2*x - 1"] } } };
  const solved = await study({ mesh, problem }, { diagnose: true });
  const points = solved.model.cells.flatMap(({ nodes }) => Array.from(nodes, (k) => solved.model.mesh.points[k]));
  const moved = points.map((_, k) => (k % 2 ? 0.2 * points[k - 1] - 1 : 3 - 0.2 * points[k + 1]));
  expect(gap(solved.outcome.field, moved)).toBeLessThan(1e-12);
  expect(solved.summary().diagnosis.title).toBe("Nothing moves.");
});

test("a slow Stokes flow at atmospheric pressure is Poiseuille's", async () => {
  const { reference, flow } = await solve({
    mesh: { coarse: [2, 2], refine: 3 },
    problem: { type: "stokes", boundary: { left: { pressure: 101325.0001 }, right: { pressure: 101325 } } },
  });
  expectNear(flow.rate, 1e-4 / 12, 1e-6);
  expectNear(flow.permeability, 1 / 12, 1e-9);
  expectNear(reference.pressure, 101325.00005, 1e-12);
});

test.each([
  [0.001, 0],
  [301, 300],
  [0, 40],
])("a front from %d into %d arrives when one from 1 into 0 does", async (inflow, initial) => {
  const arrival = async (data) => {
    const problem = { type: "transport", endTime: 1.2, steps: 60, ...data };
    return (await solve({ mesh: { coarse: [10, 1], refine: 20 }, problem, method: { type: "fine" } })).outlet
      .breakthrough;
  };
  const unit = await arrival({ inflow: 1, initial: 0 });
  // A sharp front takes one pore volume, and the scheme smears it a little.
  expectNear(unit, 0.95, 0, 0.05);
  expectNear(await arrival({ inflow, initial }), unit, 1e-9);
});

test("nothing breaks through where the inflow brings what is there", async () => {
  const problem = { type: "transport", steps: 4, inflow: 300, initial: 300 };
  const { outlet } = await solve({ mesh, medium: { background: "1 + x*y" }, problem, method: { type: "fine" } });
  expect(outlet.breakthrough).toBeUndefined();
});

test("a Robin ambient of 300 all round leaves DG-GMsFEM the error that it has at 0", async () => {
  const method = { type: "gmsfem", coupling: "dg", modes: 12, snapshots: "harmonic", penalty: 4 };
  const at = (value) =>
    solve({
      mesh: { coarse: [3, 3], refine: 5 },
      problem: diffusion(1, onAllSides({ robin: { alpha: 5, value } })),
      method,
    });
  expectNear((await at(1500)).errors.energy, (await at(0)).errors.energy, 1e-6);
});
