import { expect, test } from "vitest";
import { batched } from "../../../src/core/physics/batches";
import { normsOf } from "../../../src/core/physics/fields";
import { residualOf } from "../../../src/core/physics/residual";
import { circle, diffusion, expectNear, onAllSides, study } from "../../support";

const mesh = { coarse: [7, 6], refine: 8 };
const medium = { background: "2 + sin(17*x + 5*y)" };

test.each([
  ["Robin sides", { mesh, problem: diffusion(1, onAllSides({ robin: { alpha: "1 + x", value: 0 } })) }],
  ["triangles and emptied cells", { mesh: { ...mesh, cells: "triangles" }, perforations: [circle(0.5, 0.5, 0.25)] }],
  ["elasticity", { mesh: { ...mesh, refine: 6 }, problem: { type: "elasticity" } }],
  ["voxels", { mesh: { coarse: [3, 3, 3], refine: 4 } }],
])("batches have the norms and the residual of their cells, with %s", async (_, scene) => {
  const { model, loads } = await study({ medium, method: { type: "fem" }, ...scene }, { reference: false });
  const batches = batched(model);
  expect(batches.cells.length).toBeLessThan(4);
  // It jumps between all cells, so that no two copies of a node can be taken for each other.
  const u = loads.source.map((_, k) => Math.sin(k * k));
  for (const norm of ["l2", "energy"]) expectNear(normsOf(batches, u)[norm], normsOf(model, u)[norm], 1e-12);
  const [found, expected] = [batches, model].map((own) => residualOf(own, loads.source, u));
  expect(found.every((value, k) => Math.abs(value - expected[k]) < 1e-11)).toBe(true);
});
