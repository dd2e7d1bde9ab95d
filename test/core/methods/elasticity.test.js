// Plane-strain elasticity against mathematics, and GMsFEM on it.
import { describe, expect, test } from "vitest";
import { vonMises } from "../../../src/core/equations/elasticity/stress";
import { extremes } from "../../../src/core/linalg/matrix";
import { normsOf } from "../../../src/core/physics/fields";
import { channel, circle, codesOf, expectNear, gap, inspect, onAllSides, rectangle, solve, study } from "../../support";
import { rayMesh } from "./ray-mesh";

// These give λ = 2 and μ = 1, so that a mix-up of the two shows.
const [LAMBDA, MU] = [2, 1];
const elastic = (boundary, force = [0, 0]) => ({ type: "elasticity", young: 8 / 3, poisson: 1 / 3, force, boundary });
const FINE = { type: "fine" };
const SMALL = { coarse: [4, 4], refine: 4 };
const MESHES = {
  quads: SMALL,
  triangles: { ...SMALL, cells: "triangles", partition: "triangles" },
  fitted: { ...SMALL, cells: "fitted" },
};

const sampled = ({ cells }, u) =>
  Float64Array.from(
    cells.flatMap(({ origin, operator: { mesh } }) =>
      Array.from(mesh.points, (_, k) => u(origin[0] + mesh.points[k & ~1], origin[1] + mesh.points[k | 1])[k % 2]),
    ),
  );

function expectState({ model, reference }, u, stress) {
  expect(gap(reference.field, sampled(model, u))).toBeLessThan(1e-10);
  for (const value of extremes(vonMises(model, reference.field))) expectNear(value, stress, 1e-9, 1e-9);
}

/** From the whole stress tensor. */
const mises = (xx, yy, zz, xy) => Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy ** 2);

describe.each(Object.entries(MESHES))("on %s", (_, mesh) => {
  const fine = (problem, more) => study({ mesh, domain: { size: [2, 1] }, problem, method: FINE, ...more });
  const holed = { perforations: [circle(0.9, 0.45, 0.2)] };

  test("the patch test: tractions of a uniform stress give its linear displacement", async () => {
    // ε = (0.1, 0.3) with a shear 2εₓᵧ = 0.7.
    const [xx, yy, zz, xy] = [0.4 * LAMBDA + 0.2 * MU, 0.4 * LAMBDA + 0.6 * MU, 0.4 * LAMBDA, 0.7 * MU];
    const given = { dirichlet: ["0.1*x + 0.2*y", "0.5*x + 0.3*y"] };
    const boundary = {
      left: given,
      perforations: given,
      right: { traction: [xx, xy] },
      top: { traction: [xy, yy] },
      bottom: { traction: [-xy, -yy] },
    };
    const solved = await fine(elastic(boundary), holed);
    expectState(solved, (x, y) => [0.1 * x + 0.2 * y, 0.5 * x + 0.3 * y], mises(xx, yy, zz, xy));
  });

  test("a rigid motion of the support moves any body without stress", async () => {
    const medium = { background: "1 + 50*x*y" };
    const solved = await fine(elastic({ left: { dirichlet: ["1 - 0.3*y", "2 + 0.3*x"] } }), { ...holed, medium });
    expectState(solved, (x, y) => [1 - 0.3 * y, 2 + 0.3 * x], 0);
  });

  test("rollers move along their outward normal, and the body narrows", async () => {
    const boundary = { left: { roller: 0.1 }, right: { roller: 0.3 }, bottom: { roller: 0.05 } };
    const narrowing = (-0.2 * LAMBDA) / (LAMBDA + 2 * MU);
    const zz = LAMBDA * (0.2 + narrowing);
    const u = (x, y) => [0.2 * x - 0.1, narrowing * y - 0.05];
    expectState(await fine(elastic(boundary)), u, mises(zz + 0.4 * MU, 0, zz, 0));
  });

  test("one pressure on the sides and in a hole shrinks the body evenly", async () => {
    const [pressed, rolling] = [{ normalTraction: -3 }, { roller: 0 }];
    const boundary = { left: rolling, bottom: rolling, right: pressed, top: pressed, perforations: pressed };
    const strain = -3 / (2 * (LAMBDA + MU));
    const stress = mises(-3, -3, 2 * LAMBDA * strain, 0);
    expectState(await fine(elastic(boundary), holed), (x, y) => [strain * x, strain * y], stress);
  });

  test("an inner neighbourhood has three zero eigenvalues, and its rotation splits into two functions", async () => {
    const scene = { mesh, perforations: [circle(0.4, 0.4, 0.06)], problem: { type: "elasticity" } };
    const { spectrum, construction } = await inspect(
      { ...scene, method: { type: "gmsfem", modes: 1 } },
      "node",
      [2, 2],
    );
    expect(spectrum.values.filter((value) => Math.abs(value) < 1e-9).length).toBe(3);
    expect([spectrum.kept, construction.find(({ id }) => id === "basis").functions.length]).toEqual([3, 4]);
  });
});

test.each(["quads", "triangles"])("on %s the errors fall as h² and h", async (cells) => {
  // u = (sin πx sin πy, 0), and f = −div σ(u).
  const force = [`${LAMBDA + 3 * MU}*pi^2*sin(pi*x)*sin(pi*y)`, `-${LAMBDA + MU}*pi^2*cos(pi*x)*cos(pi*y)`];
  const problem = elastic(onAllSides({ dirichlet: [0, 0] }), force);
  const errors = [];
  for (const refine of [8, 16]) {
    const { model, reference } = await study({ mesh: { cells, coarse: [2, 2], refine }, problem, method: FINE });
    const exact = sampled(model, (x, y) => [Math.sin(Math.PI * x) * Math.sin(Math.PI * y), 0]);
    errors.push({
      l2: normsOf(
        model,
        exact.map((value, k) => value - reference.field[k]),
      ).l2,
      // Galerkin orthogonality, with the exact solution's energy.
      energy: Math.sqrt(((LAMBDA + 3 * MU) * Math.PI ** 2) / 4 - normsOf(model, reference.field).energy ** 2),
    });
  }
  expectNear(Math.log2(errors[0].l2 / errors[1].l2), 2, 0.03);
  expectNear(Math.log2(errors[0].energy / errors[1].energy), 1, 0.03);
});

test.each(["split", "coupled"])("with %s components, GMsFEM holds a rigid motion exactly", async (components) => {
  const { model, outcome } = await study({
    mesh: SMALL,
    perforations: [circle(0.5, 0.5, 0.1)],
    problem: elastic({ left: { dirichlet: ["1 - 0.3*y", 2] } }),
    method: { type: "gmsfem", partitionOfUnity: "linear", modes: 3, components },
  });
  expect(
    gap(
      outcome.field,
      sampled(model, (x, y) => [1 - 0.3 * y, 2 + 0.3 * x]),
    ),
  ).toBeLessThan(1e-8);
});

test.each([
  ["apart", 0.5625, 6],
  ["hinged", 0.5, 4],
])("a neighbourhood in two pieces, %s, keeps all its motions without energy", async (_, right, motions) => {
  const perforations = [rectangle(0.4375, 0.1875, right, 0.5), rectangle(0.5, 0.5, 0.5625, 0.8125)];
  const scene = { mesh: SMALL, perforations, problem: { type: "elasticity" }, method: { type: "gmsfem", modes: 1 } };
  const { values, kept } = (await inspect(scene, "node", [2, 2])).spectrum;
  expect([kept, values.filter((value) => Math.abs(value) < 1e-9).length]).toEqual([motions, motions]);
});

test.each([
  ["a plain body", { mesh: { coarse: [6, 4], refine: 6 } }],
  ["triangles", { mesh: { ...MESHES.triangles, refine: 6 } }],
  ["a hole that cuts off a corner", { mesh: { coarse: [6, 6], refine: 8 }, perforations: [circle(0.39, 0.39, 0.065)] }],
  ["an imported mesh", { mesh: { cells: "imported", coarse: [4, 3], data: rayMesh(2, 24, 4) } }],
])("%s gets no warning", async (_, scene) => {
  const method = { type: "gmsfem" };
  expect(codesOf(await solve({ ...scene, problem: { type: "elasticity" }, method }))).toEqual([]);
});

describe("messages", () => {
  const FREE = { traction: [0, 0] };
  const refusal = (problem, more) =>
    expect(solve({ mesh: SMALL, problem: { type: "elasticity", ...problem }, ...more, method: FINE })).rejects;

  test("a body that is not held is refused, with the motion that is left", async () => {
    await refusal({ boundary: { left: FREE } }).toThrow(/not held: no support/);
    await refusal({ boundary: { left: { roller: 0 }, right: { roller: 0 } } }).toThrow(/body is not held.*along y/);
    await refusal({ boundary: { left: FREE, top: { roller: 0 } } }).toThrow(/body is not held.*along x/);
    const cut = { perforations: [channel(0.1, [0.5, 0], [0.5, 1])] };
    await refusal({ boundary: { right: { roller: 0 } } }, cut).toThrow(/piece at \(.*is not held.*along y/);
  });

  test("a piece that hangs on one node is removed, and the rest is solved as without it", async () => {
    const scene = (...perforations) => ({ mesh: SMALL, perforations, problem: { type: "elasticity" }, method: FINE });
    const hinged = await solve(scene(rectangle(0.5, 0, 1, 0.5), rectangle(0, 0.5, 0.5, 1)));
    expect(hinged.warnings).toMatchObject([{ code: "island-removed", message: expect.stringMatching(/64 .*hinge/) }]);
    const alone = await solve(scene(rectangle(0.5, 0, 1, 1), rectangle(0, 0.5, 0.5, 1)));
    expectNear(hinged.reference.energy, alone.reference.energy, 1e-10);
  });

  test.each([0.5, 0.7, -1])("a Poisson ratio of %d is refused", (poisson) =>
    refusal({ poisson }).toThrow(/Poisson ratio must lie above −1 and below 0.5/),
  );
});
