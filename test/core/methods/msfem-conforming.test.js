import { describe, expect, test } from "vitest";
import { resonant } from "../../../src/content/papers/efendiev/media";
import { squares } from "../../../src/content/scenes/shapes";
import { cellMatrices } from "../../../src/core/methods/msfem/averaging";
import { plainOf, trialOf } from "../../../src/core/multiscale/cellwise-basis";
import { onOtherCells } from "../../../src/core/physics/fields";
import { residualOf } from "../../../src/core/physics/residual";
import { circle, diffusion, expectNear, gap, largest, nested, onAllSides, solve, study } from "../../support";
import { basisOf, fieldOf, MESHES, orders, rough, variant } from "./msfem-support";

const CONFORMING = ["msfem-linear", "msfem-oscillatory", "msfem-high-order"];
const MIXED = diffusion("1 + x", {
  left: { dirichlet: "1 + y" },
  bottom: { neumann: 1 },
  right: { robin: { alpha: 2, value: 1 } },
  top: { neumann: 0 },
});
const ACROSS = diffusion(0, { ...onAllSides({ neumann: 0 }), left: { dirichlet: 0 }, right: { dirichlet: 1 } });
const added = (values) => values.reduce((a, b) => a + b);

describe.each(Object.keys(MESHES))("on %s", (mesh) => {
  test.each(CONFORMING)("the vertex functions of %s sum to 1, round sealed holes too", async (id) => {
    const holes = { perforations: [circle(0.5, 0.2, 0.07), circle(0.25, 0.5, 0.05)] };
    const problem = diffusion(1, { perforations: { neumann: 0 } });
    const { basis, model } = await basisOf(rough(mesh, variant(id), { ...holes, problem }));
    const matrices = cellMatrices(model, basis, trialOf);
    for (const [k, { vertices }] of model.cells.entries()) {
      const sums = (matrix) => nested(matrix).map((row) => added(row.slice(0, vertices.length)));
      expect(largest(sums(basis.cells[k].trial).map((total) => total - 1))).toBeLessThan(1e-12);
      expect(largest(sums(matrices[k]))).toBeLessThan(1e-11);
    }
  });

  test.each(CONFORMING.slice(0, 2))("%s is coarse FEM for a constant κ, and for one fine cell in each", async (id) => {
    const unrefined = { mesh: { coarse: [4, 3], refine: 1, ...MESHES[mesh] } };
    for (const change of [{ medium: { background: 3 } }, unrefined]) {
      const [ours, plain] = [variant(id), variant("coarse-fem")].map((method) =>
        fieldOf(rough(mesh, method, { problem: MIXED, ...change })),
      );
      expect(gap(await ours, await plain)).toBeLessThan(1e-12);
    }
  });

  test.each(CONFORMING)("%s is continuous, and its error is orthogonal to its functions", async (id) => {
    const solved = await study(rough(mesh, variant(id), { problem: MIXED }));
    const { model, outcome } = solved;
    const merged = onOtherCells(model, outcome.field, { ...model, grid: { coarse: [] } });
    expect(gap(merged, outcome.field)).toBeLessThan(1e-13);
    const error = solved.error();
    const products = outcome.expansion.system.trial.project(residualOf(model, new Float64Array(error.length), error));
    expect(largest(error)).toBeGreaterThan(1e-3);
    expect(largest(products)).toBeLessThan(1e-11);
  });

  test("linear edge data give one matrix with either test functions", async () => {
    const { basis, model } = await basisOf(rough(mesh, variant("msfem-linear")));
    const [galerkin, petrov] = [trialOf, plainOf].map((testOf) => cellMatrices(model, basis, testOf));
    for (const [k, { data }] of galerkin.entries()) expect(gap(data, petrov[k].data)).toBeLessThan(1e-12);
  });

  test("oscillatory edge data are exact for a flow across layers, and linear ones are not", async () => {
    const layers = { medium: { background: "10^(2*sin(5*floor(24*x)))" }, problem: ACROSS };
    expect((await solve(rough(mesh, variant("msfem-oscillatory"), layers))).errors.energy).toBeLessThan(1e-9);
    expect((await solve(rough(mesh, variant("msfem-linear"), layers))).errors.energy).toBeGreaterThan(0.5);
  });

  test("each order lowers the error, until the edges hold every fine function", async () => {
    const problem = diffusion(0, onAllSides({ dirichlet: "sin(3*x + 2*y)" }));
    const errors = [];
    for (let order = 1; order <= 7; order++)
      errors.push((await solve(rough(mesh, variant("msfem-high-order", { order }), { problem }))).errors.energy);
    for (let k = 1; k < 6; k++) expect(errors[k]).toBeLessThan(errors[k - 1]);
    expect(largest(errors.slice(5))).toBeLessThan(1e-10);
  });
});

describe.each(["rectangles", "triangles"])("rates on %s", (mesh) => {
  const errorsOn = async (counts, fine, scene) => {
    const found = [];
    for (const n of counts)
      found.push((await solve({ ...scene, mesh: { ...squares(n, fine / n), ...MESHES[mesh] } })).errors);
    return found;
  };

  // With a source, the part that vanishes on the edges is missed at any order, and keeps the error at O(H).
  test.each([1, 2, 3])("without a source, order %i gives that power of H in energy", async (order) => {
    const errors = await errorsOn([4, 8], 128, {
      medium: { background: "exp(2*x)" },
      // Δu + 2uₓ = 0, since a = √5 − 1 solves a² + 2a = 4.
      problem: diffusion(0, onAllSides({ dirichlet: "exp((sqrt(5) - 1)*x)*sin(2*y)" })),
      method: variant("msfem-high-order", { order }),
    });
    expect(orders(errors.map(({ energy }) => energy))[0]).toBeGreaterThan(order - 0.3);
  });

  test("where H resolves the medium, the errors are O(H) in energy and O(H²) in L²", async () => {
    const errors = await errorsOn([8, 16], 128, {
      medium: { background: "2 + sin(2*x + y)" },
      method: { type: "msfem" },
    });
    expectNear(orders(errors.map(({ energy }) => energy))[0], 1, 0, 0.1);
    expectNear(orders(errors.map(({ l2 }) => l2))[0], 2, 0, 0.1);
  });

  test("where it does not, the energy error is of the order √(ε/H)", async () => {
    const errors = [];
    // The homogenized solution is linear, so no term in H is left.
    const problem = diffusion(0, onAllSides({ dirichlet: "x" }));
    for (const periods of [12, 24]) {
      const scene = { ...resonant(periods), mesh: { ...squares(3, 4 * periods), ...MESHES[mesh] }, problem };
      errors.push((await solve({ ...scene, method: variant("msfem-linear") })).errors.energy);
    }
    expectNear(orders(errors)[0], 0.5, 0, 0.1);
  });
});
