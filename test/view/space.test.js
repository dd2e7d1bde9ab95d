import { expect, test } from "vitest";
import { fieldRaster, mediumRaster, sampleRaster } from "../../src/core/display/raster";
import { voxelsOf } from "../../src/core/display/volume";
import { loadScene } from "../../src/core/study/scene/load";
import { extruded } from "../../src/store/editing/extruding";
import { aroundVoxels, isosurface } from "../../src/view/space/isosurface";
import { expectNear, study } from "../support";

const SIZE = [1, 2, 3];
const SIDES = ["left", "right", "bottom", "top", "back", "front"];
/** Trilinear elements hold this solution exactly. It takes shares of the sides. */
const linear = ([x, y, z]) => 1 + x + 10 * 2 * y + 100 * 3 * z;

async function drawn(more) {
  const boundary = Object.fromEntries(SIDES.map((side) => [side, { dirichlet: "1 + x + 10*y + 100*z" }]));
  const { model, reference } = await study({
    domain: { size: SIZE },
    mesh: { coarse: [2, 3, 4], refine: 3 },
    problem: { type: "diffusion", source: 0, boundary },
    method: { type: "fine" },
    ...more,
  });
  return { grid: model.grid, medium: mediumRaster(model), raster: fieldRaster(model, reference.field) };
}

const verticesOf = ({ attributes: { position } }) =>
  Array.from({ length: position.count }, (_, k) => [...position.array.subarray(3 * k, 3 * k + 3)]);

test.each([0, 1, 2])(
  "a plane across axis %i shows the field there, with the other axes in their order",
  async (axis) => {
    const { grid, medium, raster } = await drawn();
    const [flat, flatMedium] = [raster, medium].map((own) => ({
      ...own,
      ...voxelsOf(own, grid).slice({ axis, share: 0.61 }),
    }));
    const place = [0.23, 0.87];
    expectNear(sampleRaster(flat, flatMedium, place), linear(place.toSpliced(axis, 0, 0.61)), 1e-6);
  },
);

test("an isosurface of a linear field is its level plane, from side to side", async () => {
  const { grid, medium, raster } = await drawn();
  const vertices = verticesOf(isosurface(raster, medium, grid, 160, false));
  for (const vertex of vertices) expectNear(linear(vertex), 160, 1e-5);
  expect([0, 1].map((d) => Math.max(...vertices.map((vertex) => vertex[d])))).toEqual([1, 1]);
});

test("the surface of a body lies on its voxels' faces", async () => {
  const shape = { type: "box", min: [0.5, 2 / 3, 0], max: [1, 4 / 3, 0.75] };
  const { grid, medium } = await drawn({ medium: { features: [{ shape, value: 100 }] } });
  const vertices = verticesOf(aroundVoxels(medium, grid, (stored) => Number(stored * medium.scale > 10)));
  for (const [d, side] of SIZE.entries()) {
    const along = vertices.map((vertex) => vertex[d] * side);
    expectNear(Math.min(...along), shape.min[d], 0, 1e-6);
    expectNear(Math.max(...along), shape.max[d], 0, 1e-6);
  }
});

test("an extruded scene has the flat one's errors, and its norms grow by the root of the depth", async () => {
  const flat = loadScene({
    domain: { size: [2, 1] },
    mesh: { coarse: [4, 2], refine: 4 },
    medium: {
      logNormal: { sigma: 1, correlation: [0.2, 0.2], seed: 4 },
      features: [{ shape: { type: "circle", center: [0.6, 0.4], radius: 0.3 }, value: 50 }],
    },
    perforations: [{ type: "rectangle", min: [1.3, 0.55], max: [1.45, 0.8] }],
    method: { type: "fem" },
  });
  const [before, after] = [await study(flat), await study(extruded(flat, 1, 2))].map((own) => own.summary());
  expectNear(after.reference.energy, before.reference.energy * Math.sqrt(0.5), 1e-6);
  expectNear(after.errors.energy, before.errors.energy, 1e-6);
});
