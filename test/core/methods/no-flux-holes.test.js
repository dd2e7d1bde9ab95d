// The exact properties of MsFEM among holes without flux (Brown and Taralova 2015). Rayleigh's conductivity and the
// homogenized peak are in homogenization.test.js.
import { describe, expect, test } from "vitest";
import { sieve } from "../../../src/content/scenes/no-flux";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, dot, extremes, sum } from "../../../src/core/linalg/matrix";
import { partOf } from "../../../src/core/mesh/partition";
import { energyNorm, normsOf } from "../../../src/core/physics/fields";
import { areasOf } from "../../../src/core/physics/loads";
import { fullOperator } from "../../../src/core/physics/operator";
import { choiceNamed, methodOf } from "../../../src/core/study/catalogue/choices";
import { codesOf, diffusion, expectNear, gap, inspectAt, largest, rectangle, solve, study } from "../../support";
import { rayMesh } from "./ray-mesh";

const SEALED = { perforations: { neumann: 0 } };
const PIXELS = { coarse: [3, 3], refine: 20 };
const FITTED = { ...PIXELS, cells: "fitted" };

/** The function of every coarse vertex that has one, boundary ones too, as a field on the whole domain. */
async function basisOf(solved) {
  const { cells, partition } = solved.model;
  const functions = [];
  for (const at of partition.coarse.vertexPlaces) {
    const { construction } = await inspectAt(solved, { site: "node", at });
    for (const { field, leftOut } of construction.find(({ id }) => id === "basis").functions) {
      const values = new Float64Array(partition.fieldSize);
      let next = 0;
      for (const { offset, nodes } of field.cells.map((id) => cells[id])) {
        values.set(field.values.subarray(next, next + nodes.length), offset);
        next += nodes.length;
      }
      functions.push({ at, values, free: !leftOut });
    }
  }
  return functions;
}

/** A_K u, cell by cell. */
function image({ cells }, u) {
  const result = new Float64Array(u.length);
  for (const cell of cells) result.set(apply(fullOperator(cell.operator), asColumn(partOf(u, cell))).data, cell.offset);
  return result;
}

/** Each entry of a field: its place in units of H, and whether that is on its coarse cell's outline. */
function placesOf({ cells, mesh, grid }, triangles) {
  const whole = (t) => Math.abs(t - Math.round(t)) < 1e-9;
  return cells.flatMap(({ nodes }) =>
    Array.from(nodes, (node) => {
      const [s, t] = [0, 1].map((d) => mesh.points[2 * node + d] * grid.coarse[d]);
      return { s, t, onEdge: whole(s) || whole(t) || (triangles && whole(s - t)) };
    }),
  );
}

const bilinear = (s, t) => Math.max(0, 1 - Math.abs(s)) * Math.max(0, 1 - Math.abs(t));
const affine = (s, t) => Math.max(0, 1 - Math.max(Math.abs(s), Math.abs(t), Math.abs(s - t)));

describe.each([
  ["inside", PIXELS],
  ["vertices", PIXELS],
  ["inside", FITTED],
  ["vertices", FITTED],
  ["vertices", { ...FITTED, partition: "triangles", diagonal: "rising" }],
])("holes %s, on %j", async (layout, mesh) => {
  const scene = sieve(layout, 6, mesh);
  const solved = await study(scene);
  const { model } = solved;
  const basis = await basisOf(solved);
  const triangles = mesh.partition === "triangles";
  const places = placesOf(model, triangles);

  test("the inner vertices have the unknowns, in a hole or not", () => {
    expect(basis.filter(({ free }) => free).map(({ at }) => String(at))).toEqual(["1,1", "2,1", "1,2", "2,2"]);
    expect([solved.outcome.dofs, solved.summary().warnings]).toEqual([4, []]);
  });

  test("the functions lie between 0 and 1 and add up to 1, so each cell's matrix has zero row sums", () => {
    expect(largest(places.map((_, k) => sum(basis.map(({ values }) => values[k])) - 1))).toBeLessThan(1e-12);
    const images = basis.map(({ values }) => image(model, values));
    for (const { values } of basis) {
      const [low, high] = extremes(values);
      expect([low > -1e-12, high < 1 + 1e-12]).toEqual([true, true]);
      const rowSum = (cell) => sum(images.map((other) => dot(partOf(values, cell), partOf(other, cell))));
      expect(largest(model.cells.map(rowSum))).toBeLessThan(1e-11);
    }
  });

  test("each is the unperforated hat on the coarse edges, and harmonic elsewhere, rims included", () => {
    for (const { at, values } of basis) {
      const hat = ({ s, t }) => (triangles ? affine : bilinear)(s - at[0], t - at[1]);
      const residual = image(model, values);
      const faults = places.map((place, k) => (place.onEdge ? values[k] - hat(place) : residual[k]));
      expect(largest(faults)).toBeLessThan(1e-11);
    }
  });

  test("the error is orthogonal to them, and its energy is what the source's work falls short by", () => {
    const error = solved.error();
    for (const { values } of basis.filter(({ free }) => free))
      expectNear(dot(values, image(model, error)), 0, 0, 1e-12);
    expect(energyNorm(model, error)).toBeGreaterThan(0.1);
    expectNear(energyNorm(model, error) ** 2, -16 * dot(areasOf(model), error), 1e-10);
  });

  test("a multiple of κ leaves the basis alone, and u scales as f/κ", async () => {
    const scaled = await study({ ...scene, medium: { background: 35 }, problem: diffusion(48, SEALED) });
    for (const [k, { values }] of (await basisOf(scaled)).entries())
      expect(gap(values, basis[k].values)).toBeLessThan(1e-12);
    const expected = solved.outcome.field.map((value) => (3 * value) / 7);
    expect(gap(scaled.outcome.field, expected)).toBeLessThan(1e-13);
  });
});

test("the paper's method is linear MsFEM without bubbles", () => {
  expect(methodOf(choiceNamed("msfem-lin-neumann"))).toMatchObject({ type: "msfem", edges: "linear", bubbles: false });
});

test("on an independent program's mesh, it gives every digit of that program's values", async () => {
  const mesh = { cells: "imported", coarse: [16, 16], data: rayMesh(16, 48, 5) };
  const solved = await study({ ...sieve("inside", 16, mesh, 1), perforations: [] });
  expectNear(normsOf(solved.model, solved.error()).l2, 0.01301, 0, 5e-6);
  expectNear(largest(solved.error()), 0.02704, 0, 5e-6);
  expectNear(largest(solved.reference.field), 1.5043, 0, 5e-5);
  expectNear(largest(solved.outcome.field), 1.4836, 0, 5e-5);
});

test("without holes it is coarse FEM", async () => {
  const plain = { ...sieve("inside", 6, PIXELS), perforations: [] };
  const [multiscale, coarse] = [await study(plain), await study({ ...plain, method: { type: "fem" } })];
  expect(gap(multiscale.outcome.field, coarse.outcome.field)).toBeLessThan(1e-13);
});

test.each(["inside", "vertices"])("with H = h it is the fine solution, for holes %s", async (layout) => {
  const { errors, dofs } = await solve(sieve(layout, 3, { coarse: [24, 24], refine: 1 }));
  expect(dofs.coarse).toBe(dofs.fine);
  expect(errors.energy).toBeLessThan(1e-12);
});

test.each(["inside", "vertices"])("the H¹ error follows H + √(ε/H) + √ε, for holes %s", async (layout) => {
  const error = async (coarse, across) =>
    (await solve(sieve(layout, across, { coarse: [coarse, coarse], refine: (8 * across) / coarse }))).errors.h1;
  const bound = (coarse, across) => 1 / coarse + Math.sqrt(coarse / across) + Math.sqrt(1 / across);
  // The constant is taken from the coarsest case, and must serve the others.
  const constant = (await error(2, 8)) / bound(2, 8);
  for (const sizes of [
    [4, 16],
    [8, 32],
    [16, 16],
    [4, 32],
  ])
    expect(await error(...sizes)).toBeLessThan(constant * bound(...sizes));
  // At H = ε the root of ε/H stays, however small both are.
  expectNear(await error(32, 32), await error(16, 16), 0.15);
});

describe("holes that leave little", () => {
  const among = (...perforations) => ({
    mesh: { coarse: [4, 4], refine: 8 },
    perforations,
    problem: diffusion(1, SEALED),
    method: { type: "msfem" },
  });

  async function expectGalerkin(scene, dofs) {
    const solved = await study(scene);
    const [fine, own, error] = [solved.reference.field, solved.outcome.field, solved.error()].map(
      (field) => normsOf(solved.model, field).energy ** 2,
    );
    expect(own).toBeGreaterThan(0);
    expectNear(own + error, fine, 1e-9);
    expect(solved.outcome.dofs).toBe(dofs);
    return codesOf(solved.summary());
  }

  test("a solid cell is skipped, and its vertices keep their functions", () =>
    expectGalerkin(among(rectangle(0.22, 0.22, 0.53, 0.53)), 9));

  test("a vertex whose whole support is solid has no unknown", () =>
    expectGalerkin(among(rectangle(0.22, 0.22, 0.78, 0.78)), 8));

  test("two vertices that meet the fluid at one node of their edge share one unknown", async () => {
    // A spike of fluid is all that is left, and its tip touches the edge from (1, 1) to (2, 1).
    const spike = {
      type: "polygon",
      points: [
        [0, 0],
        [0.3, 0],
        [0.375, 0.25],
        [0.45, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
    };
    const scene = { ...among(spike), mesh: { cells: "fitted", coarse: [4, 4], refine: 8 } };
    expect(await expectGalerkin(scene, 1)).not.toContain("dependent-basis");
  });

  test("a wall through the cells is short-circuited", async () => {
    const { errors } = await solve({
      ...among(rectangle(0.59, 0, 0.66, 0.94)),
      problem: diffusion(0, { ...SEALED, left: { dirichlet: 1 }, bottom: { neumann: 0 }, top: { neumann: 0 } }),
    });
    expect(errors.energy).toBeGreaterThan(0.5);
  });
});

test("in a uniform medium, a hole across an edge leaves the oscillatory data linear", async () => {
  const perforations = [{ type: "rectangle", min: [0.3, 0.22], max: [0.42, 0.28] }];
  const problem = { type: "diffusion", boundary: { perforations: { neumann: 0 } } };
  const fieldOf = async (edges) =>
    (await study({ mesh: { coarse: [4, 4] }, perforations, problem, method: { type: "msfem", edges } })).outcome.field;
  expect(gap(await fieldOf("oscillatory"), await fieldOf("linear"))).toBeLessThan(1e-12);
});

test("a whole slot among triangles is not said to be broken apart", async () => {
  const perforations = [{ type: "rectangle", min: [0.22, 0.22], max: [0.53, 0.28] }];
  const solved = await study({ mesh: { cells: "triangles", coarse: [4, 4] }, perforations, method: { type: "fine" } });
  expect(solved.summary().warnings).toEqual([]);
});
