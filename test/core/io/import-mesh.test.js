import { expect, test } from "vitest";
import { exportStudy } from "../../../src/core/io/export/study";
import { sceneOfMesh } from "../../../src/core/io/import/mesh";
import { mediumOfFields } from "../../../src/core/io/import/mesh-medium";
import { readData } from "../../../src/core/io/read";
import { meshFacts } from "../../../src/core/io/read/mesh";
import { gmsh2 } from "../../fixtures/meshes/samples";
import { rectangle, study } from "../../support";

async function imported(bytes, { materials = [], array } = {}) {
  const { mesh } = await readData(bytes);
  const choices = { materials, conditions: [], medium: mediumOfFields(mesh.cellFields, array) };
  return sceneOfMesh(mesh, meshFacts(mesh).box, choices, { drive: "right" });
}

/** Under a unit drop from left to right, the energy squared is the flow rate. */
const rateOf = async (scene) => (await study({ ...scene, method: { type: "fine" } })).summary().reference.energy ** 2;

/** Unit squares side by side that share no node, the k-th in `counts[k]`² quadrilaterals of the group k + 1. */
function squares(counts, place = (x, y) => [x, y]) {
  const [nodes, elements] = [[], []];
  for (const [k, n] of counts.entries())
    for (let j = 0; j <= n; j++)
      for (let i = 0; i <= n; i++) {
        const node = nodes.push(`${nodes.length + 1} ${place(k + i / n, j / n).join(" ")} 0`);
        if (i && j) elements.push(`3 1 ${k + 1} ${node - n - 2} ${node - n - 1} ${node} ${node - 1}`);
      }
  return gmsh2(nodes, elements);
}

/** A Gmsh view of the cells' values. */
const withView = (bytes, name, rows) =>
  Buffer.from(
    `${bytes}$ElementData\n1\n"${name}"\n0\n3\n0\n${rows[0].length}\n${rows.length}\n${rows.map((row, k) => `${k + 1} ${row.join(" ")}\n`).join("")}$EndElementData\n`,
  );

test.each([
  ["near zero", undefined],
  ["on a map", (x, y) => [512000.3 + 7 * x, 6781000.7 + 7 * y]],
])("layers whose nodes do not match conduct in series, %s", async (_, place) => {
  const scene = await imported(squares([3, 7, 2], place), { materials: [["2", 10]] });
  expect(await rateOf(scene)).toBeCloseTo(1 / (1 + 1 / 10 + 1), 9);
});

test("a file's κ is applied, under any group that is given another", async () => {
  const bytes = withView(squares([1, 1, 1]), "Permeability (m2)", [[2e-13], [8e-13], [1e-13]]);
  expect((await rateOf(await imported(bytes))) / 1e-13).toBeCloseTo(1 / (1 / 2 + 1 / 8 + 1), 9);
  const changed = await imported(bytes, { materials: [["3", 4e-13]] });
  expect((await rateOf(changed)) / 1e-13).toBeCloseTo(1 / (1 / 2 + 1 / 8 + 1 / 4), 9);
});

test("zero and missing values are holes, and no other array stands in for κ", async () => {
  const rows = [[3], [3], [0], ["nan"]];
  expect(await rateOf(await imported(withView(squares([2]), "k", rows)))).toBeCloseTo(1.5, 9);
  expect(await rateOf(await imported(withView(squares([2]), "porosity", rows)))).toBeCloseTo(1, 9);
  expect(await rateOf(await imported(withView(squares([2]), "porosity", rows), { array: "porosity" }))).toBeCloseTo(
    1.5,
    9,
  );
  await expect(imported(withView(squares([1]), "k", [[-1]]))).rejects.toThrow(/"k" is -1.*negative/);
});

test("a tensor whose shape changes is refused by name", async () => {
  const bytes = withView(squares([1, 1]), "K", [
    [1, 2, 3],
    [1, 5, 3],
  ]);
  await expect(imported(bytes)).rejects.toThrow(/"K" is a tensor/);
});

test.each([
  ["quads", { type: "fine" }, undefined],
  ["fitted", { type: "fine" }, { xx: 2, yy: 0.5, xy: 0.3 }],
  ["triangles", { type: "msfem", edges: "oversampled" }, undefined],
])("an export of %s with %j comes back as the same problem", async (cells, method, anisotropy) => {
  const wall = { neumann: 0 };
  const scene = {
    domain: { size: [4, 3], origin: [-1, 2] },
    mesh: { cells, coarse: [4, 3], refine: 4 },
    medium: {
      background: "2 + sin(3*x + y)",
      anisotropy,
      features: [{ shape: rectangle(0, 3.25, 2.5, 3.5), value: 100 }],
    },
    perforations: [rectangle(1.25, 4, 2, 4.5)],
    problem: {
      type: "diffusion",
      source: 0,
      boundary: { left: { dirichlet: 1 }, right: { dirichlet: 0 }, bottom: wall, top: wall, perforations: wall },
    },
    method,
  };
  const back = await imported(exportStudy(await study(scene), "vtu").files.vtu);
  expect((await rateOf(back)) / (await rateOf(scene))).toBeCloseTo(1, 10);
});
