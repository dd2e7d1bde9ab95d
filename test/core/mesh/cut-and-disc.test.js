import { expect, test } from "vitest";
import { cellCount, facetNodes, sideOf } from "../../../src/core/mesh/mesh";
import { PERFORATIONS } from "../../../src/core/scene/boundary-names";
import { loadScene } from "../../../src/core/study/scene/load";
import { coarseChoices, withCells } from "../../../src/core/study/scene/settings";
import { circle, codesOf, expectNear, rectangle, study } from "../../support";

const modelOf = async (scene) => (await study({ ...scene, method: { type: "fem" } }, { reference: false })).model;
const total = (values) => values.reduce((a, b) => a + b, 0);

function areasOf({ points, cells }) {
  return Array.from({ length: cells.starts.length - 1 }, (_, c) => {
    const [a, b, d] = Array.from(cells.unknowns.subarray(3 * c, 3 * c + 3), (node) => points.subarray(2 * node));
    return ((b[0] - a[0]) * (d[1] - a[1]) - (b[1] - a[1]) * (d[0] - a[0])) / 2;
  });
}
const rimNodes = (mesh) =>
  [...mesh.facets.keys()].flatMap((f) =>
    f % 3 === 0 && mesh.facets[f + 2] === PERFORATIONS ? facetNodes(mesh, f) : [],
  );

test("a cut mesh fills the square without flat triangles or hanging nodes, wherever outlines lie", async () => {
  const shapes = [
    rectangle(0.25, 0.25, 0.58, 0.5),
    circle(0.5, 0.5, 0.25),
    rectangle(0.4, 0.125, 0.875, 0.57),
    circle(0.3, 0.7, 0.2),
  ];
  for (const diagonal of ["rising", "falling"]) {
    const { mesh } = await modelOf({
      mesh: { cells: "cut", coarse: [2, 2], refine: 4, diagonal },
      medium: { features: shapes.map((shape, k) => ({ shape, value: 2 + k })) },
    });
    expect(Math.min(...areasOf(mesh))).toBeGreaterThan(1e-10);
    expectNear(total(areasOf(mesh)), 1, 1e-13);
    const sides = Array.from({ length: mesh.facets.length / 3 }, (_, f) =>
      sideOf(mesh, mesh.facets[3 * f], mesh.facets[3 * f + 1]),
    );
    expectNear(total(sides.map(({ length }) => length)), 4, 1e-13);
  }
});

test("it follows a feature and a hole, and warns of a shape between its nodes", async () => {
  const model = await modelOf({
    mesh: { cells: "cut", coarse: [4, 4], refine: 8 },
    medium: { features: [circle(0.3, 0.3, 0.2), circle(0.77, 0.11, 0.005)].map((shape) => ({ shape, value: 5 })) },
    perforations: [circle(0.7, 0.7, 0.2)],
  });
  const { mesh, whole } = model;
  // A chord of length ℓ ≤ √2h leaves out a share of at most ℓ²/6r².
  expectNear(total(areasOf(mesh).filter((_, c) => whole.kappa[c] === 5)), Math.PI * 0.04, 2 / 32 ** 2 / 0.24);
  expect(rimNodes(mesh).length).toBeGreaterThan(100);
  for (const node of rimNodes(mesh))
    expectNear(Math.hypot(mesh.points[2 * node] - 0.7, mesh.points[2 * node + 1] - 0.7), 0.2, 1e-9);
  expect([codesOf(model), model.warnings[0].message]).toEqual([
    ["feature-missed"],
    expect.stringContaining("no fine node"),
  ]);
});

test("a disc is a regular polygon, and each of its coarse triangles has its share of the fine ones", async () => {
  const { mesh, cells } = await modelOf({ mesh: { cells: "disc", partition: "triangles", coarse: [4, 4], refine: 4 } });
  expect([mesh.cells.size, cellCount(mesh)]).toEqual([17 ** 2, 8 * 4 ** 3]);
  expect(Math.min(...areasOf(mesh))).toBeGreaterThan(0);
  expectNear(total(areasOf(mesh)), (64 / 8) * Math.sin((2 * Math.PI) / 64), 1e-13);
  const onSide = (side) => mesh.facets.filter((value, k) => k % 3 === 2 && value === side).length;
  expect([0, 1, 2, 3, PERFORATIONS].map(onSide)).toEqual([16, 16, 16, 16, 0]);
  for (const { shape } of cells)
    expect([cellCount(shape.mesh), shape.hats.rows, shape.peaks.flat().length]).toEqual([16, 15, 3]);
});

test("a disc takes only counts that halving gives, and the app finds the nearest", () => {
  for (const mesh of [{ coarse: [6, 6] }, { coarse: [4, 8] }, { coarse: [1, 1] }, { refine: 3 }, { fine: [8, 8] }])
    expect(() =>
      loadScene({ mesh: { cells: "disc", partition: "triangles", coarse: [4, 4], refine: 4, ...mesh } }),
    ).toThrow(/refined by halving/);
  expect(() => loadScene({ mesh: { cells: "disc", coarse: [4, 4], refine: 4 } })).toThrow(/mesh.partition/);
  const scene = loadScene(withCells(loadScene({}), "disc"));
  expect([scene.mesh.coarse, scene.mesh.refine, coarseChoices(scene)]).toEqual([
    [8, 8],
    16,
    [2, 4, 8, 16, 32, 64, 128],
  ]);
});
