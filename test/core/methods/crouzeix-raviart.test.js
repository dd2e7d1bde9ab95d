import { describe, expect, test } from "vitest";
import { dot } from "../../../src/core/linalg/matrix";
import { edgesOf } from "../../../src/core/mesh/edges";
import { partOf } from "../../../src/core/mesh/partition";
import { traceOf } from "../../../src/core/physics/dg/jumps";
import { circle, codesOf, diffusion, gap, largest, onAllSides, rectangle } from "../../support";
import { brokenSolution, builtBy, columnsOf, run, sideMeans, TRIANGLES } from "./local-spaces";

const HOLES = [circle(0.33, 0.45, 0.09), circle(0.7, 0.68, 0.1), circle(0.55, 0.15, 0.08)];
const perforated = (holes, source = 1, mesh = {}) => ({
  mesh: { coarse: [3, 3], refine: 6, ...mesh },
  medium: { background: "2 + sin(9*x + 5*y)" },
  perforations: HOLES,
  problem: { type: "diffusion", source, holes },
});
const NO_FLUX = { perforations: { neumann: 0 } };
const MESHES = [
  ["squares", {}],
  ["triangles", TRIANGLES],
];

describe.each(MESHES)("on %s", (_, mesh) => {
  test("an edge function has mean 1 on its edge and 0 on the others, and a bubble 0 on all", async () => {
    const solved = await run(perforated("penalised", 1, mesh), "msfem-cr-bubble", { dirichletEdges: "mean" });
    const { basis } = await builtBy(solved);
    const { edges } = edgesOf(solved.model);
    for (const [k, { unknowns, trial }] of basis.cells.entries()) {
      const sides = sideMeans(solved.model.cells[k]);
      expect(trial.columns).toBe(sides.length + 1);
      for (const [j, values] of columnsOf(trial).entries()) {
        const { site, id } = basis.unknowns[unknowns[j]];
        const own = site === "edge" && String([...edges[id].vertices].sort());
        for (const { name, weights } of sides) expect(dot(weights, values)).toBeCloseTo(Number(name === own), 10);
      }
    }
  });

  test.each(["exact", "penalised"])("the solution jumps, but not in the mean, with %s holes", async (holes) => {
    const { model, outcome } = await run(perforated(holes, "1 + x", mesh), "msfem-cr-bubble");
    const jumps = edgesOf(model).edges.map((edge) => traceOf(model, edge, outcome.field).jump);
    expect(largest(jumps.map(({ mean }) => mean))).toBeLessThan(1e-10 * largest(outcome.field));
    expect(largest(jumps.map(({ rms }) => rms))).toBeGreaterThan(0.01 * largest(outcome.field));
  });

  test.each(["strong", "mean"])(
    "with bubbles and a constant source it solves the broken problem (%s)",
    async (sides) => {
      const solved = await run(perforated("penalised", 1, mesh), "msfem-cr-bubble", { dirichletEdges: sides });
      const expected = brokenSolution(solved, sides === "mean");
      expect(gap(solved.outcome.field, expected)).toBeLessThan(1e-10 * largest(expected));
    },
  );

  test.each(["strong", "mean"])("linear boundary data are reproduced, also by the coarse part (%s)", async (sides) => {
    const problem = diffusion(0, onAllSides({ dirichlet: "1 + 2*x - y" }));
    const scene = { mesh: { coarse: [3, 3], refine: 4, ...mesh }, problem };
    const { outcome, reference } = await run(scene, "msfem-cr", { dirichletEdges: sides });
    expect(gap(outcome.field, reference.field)).toBeLessThan(1e-12);
    expect(gap(outcome.extras()[0].values, reference.field)).toBeLessThan(1e-12);
  });
});

test("N × N squares have 2N(N − 1) edge unknowns, (N − 1)² vertex unknowns and N² bubbles", async () => {
  const counts = { "msfem-cr": 12, "msfem-cr-bubble": 21, "msfem-lin": 4, "msfem-os-bubble": 13 };
  for (const [id, count] of Object.entries(counts))
    expect((await run(perforated("penalised"), id)).outcome.dofs).toBe(count);
});

describe("in a uniform medium", () => {
  /** How far the functions of the middle cell are from some that are known by their side. */
  async function distanceFrom(known, mesh) {
    const solved = await run({ mesh: { coarse: [3, 3], ...mesh } }, "msfem-cr");
    const id = solved.model.cells.findIndex(({ square }) => String(square) === "1,1");
    const { trial } = (await builtBy(solved)).basis.cells[id];
    const functions = columnsOf(trial);
    expect(
      largest(functions.reduce((a, b) => a.map((value, i) => value + b[i])).map((total) => total - 1)),
    ).toBeLessThan(1e-12);
    const expected = known(solved.model.cells[id].shape);
    return Math.max(...expected.map((values) => Math.min(...functions.map((own) => gap(own, values)))));
  }

  test("the functions on a triangle are 1 − 2λ", async () => {
    const affine = ({ hats }) => columnsOf(hats).map((lambda) => lambda.map((value) => 1 - 2 * value));
    expect(await distanceFrom(affine, { ...TRIANGLES, refine: 5 })).toBeLessThan(1e-12);
  });

  test("those on a square approach span{1, x, y, x² − y²} at second order", async () => {
    const rotated = ({ mesh: { points }, rim }) =>
      [0, 1].map((d) =>
        Float64Array.from(rim, (_, i) => {
          const [s, t] = [d, 1 - d].map((axis) => 6 * points[2 * i + axis] - 1);
          return 1 / 4 + s / 2 + (3 / 8) * (s * s - t * t);
        }),
      );
    const [coarse, fine] = [await distanceFrom(rotated, { refine: 8 }), await distanceFrom(rotated, { refine: 16 })];
    expect(coarse / fine).toBeCloseTo(4, 0);
  });

  test.each([1e-20, 1e20])("the scale of κ does not matter (%d)", async (background) => {
    const scene = { mesh: { coarse: [3, 3], refine: 6 } };
    const [unit, scaled] = [
      await run(scene, "msfem-cr-bubble"),
      await run({ ...scene, medium: { background } }, "msfem-cr-bubble"),
    ];
    expect(
      gap(
        scaled.outcome.field.map((value) => value * background),
        unit.outcome.field,
      ),
    ).toBeLessThan(1e-12);
    expect(scaled.summary().warnings).toEqual([]);
  });
});

describe("exact holes", () => {
  const among = (perforations, problem = diffusion(1), mesh = {}) => ({
    mesh: { coarse: [4, 4], refine: 8, ...mesh },
    perforations,
    problem,
  });

  test("a cell in a hole has no bubble, and its edges no unknown", async () => {
    const summary = (await run(among([rectangle(0.22, 0.22, 0.53, 0.53)]), "msfem-cr-bubble")).summary();
    expect(summary.dofs.coarse).toBe(24 - 4 + 15);
    expect(summary.warnings).toEqual([]);
    expect(summary.errors.l2).toBeLessThan(0.15);
  });

  test("two edges whose only free node is their corner are held at zero, with a warning", async () => {
    const corner = 0.25 + 1 / 32;
    const holes = [rectangle(corner, 0.1, 0.8, 0.8), rectangle(0.1, corner, 0.8, 0.8)];
    const solved = await run(among(holes), "msfem-cr-bubble");
    expect(solved.summary().warnings).toMatchObject([{ code: "singular-local-problem", cells: [[1, 1]] }]);
    expect(largest(partOf(solved.outcome.field, solved.model.cells[5]))).toBeLessThan(1e-15);
    expect(solved.summary().errors.l2).toBeLessThan(0.15);
  });

  const CROSS = [rectangle(0.36, 0.1, 0.4, 0.9), rectangle(0.1, 0.36, 0.9, 0.4)];

  test.each(MESHES)("walls without flux give each piece of a cell its own means, on %s", async (_, mesh) => {
    const summary = (await run(among(CROSS, diffusion(1, NO_FLUX), mesh), "msfem-cr-bubble")).summary();
    expect(codesOf(summary)).not.toContain("singular-local-problem");
    expect(summary.errors.l2).toBeLessThan(0.15);
  });

  test.each(["galerkin", "petrov-galerkin"])("nothing leaks through such a wall (%s)", async (kind) => {
    const sealed = { ...onAllSides({ neumann: 0 }), ...NO_FLUX, left: { dirichlet: 1 }, right: { dirichlet: 3 } };
    const { outcome, reference } = await run(among([rectangle(0.36, -1, 0.4, 2)], diffusion(0, sealed)), "msfem-cr", {
      test: kind,
    });
    expect(gap(outcome.field, reference.field)).toBeLessThan(1e-11);
  });

  test("a piece that hangs by one node is pinned, with a warning", async () => {
    // The fine cell above and to the right of the middle vertex keeps only that corner in touch.
    const [a, b, c] = [15 / 32, 17 / 32, 18 / 32];
    const holes = [rectangle(a, 0.5, 0.5, c), rectangle(0.5, a, c, 0.5), rectangle(b, a, c, c), rectangle(a, b, c, c)];
    const summary = (await run(among(holes, diffusion(1, NO_FLUX)), "msfem-cr-bubble")).summary();
    expect(summary.warnings).toMatchObject([{ code: "singular-local-problem", cells: [[2, 2]] }]);
    expect(summary.errors.l2).toBeLessThan(0.15);
  });
});
