import { expect, test } from "vitest";
import { obliqueLayers, resonant } from "../../../src/content/papers/efendiev/media";
import { difference, NORMS } from "../../../src/content/papers/efendiev/nodal";
import { solveTiled, tileOf, uniformTile } from "../../../src/content/papers/efendiev/tiling";
import { squares } from "../../../src/content/scenes/shapes";
import { expectNear, gap, study } from "../../support";
import { MESHES, orders, variant } from "./msfem-support";

const solved = (scene) => study(scene, { reference: false });
const tensorOf = async (scene) => (await solved(scene)).outcome.numbers.basis.tensor;

/** The distance from coarse FEM with κ* on 32 × 32 cells, with 16 fine cells to a period in both. */
async function distance(id, ratio) {
  const period = await tensorOf({ ...resonant(1), mesh: squares(1, 16), method: variant("upscale-periodic") });
  const method = variant(id, { outside: "periodic" });
  const tile = await tileOf(await solved({ ...resonant(ratio), mesh: squares(1, 16 * ratio), method }));
  return NORMS.l2(difference(solveTiled(tile, 32), solveTiled(uniformTile(period), 32)));
}

test("linear edge data leave an error of the order ε/H at the nodes", async () => {
  const errors = [await distance("msfem-linear", 4), await distance("msfem-linear", 8)];
  expectNear(orders(errors)[0], 1, 0, 0.1);
});

test("with whole periods in a cell, oversampling leaves almost none of it", async () =>
  expect(await distance("msfem-os", 2)).toBeLessThan((await distance("msfem-linear", 2)) / 20));

test.each(["rectangles", "fine triangles"])("upscaling on %s has an error of the order ε/H", async (mesh) => {
  const tensorAt = (periods, id) =>
    tensorOf({
      ...obliqueLayers(1 / periods),
      mesh: { ...squares(1, 12 * periods), ...MESHES[mesh] },
      method: variant(id),
    });
  const exact = await tensorAt(1, "upscale-periodic");
  for (const id of ["upscale-dirichlet", "upscale-noflow"])
    expectNear(orders([gap(await tensorAt(4, id), exact), gap(await tensorAt(8, id), exact)])[0], 1, 0, 0.15);
});
