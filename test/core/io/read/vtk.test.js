import { expect, test } from "vitest";
import { readData } from "../../../../src/core/io/read/index";
import { meshFacts } from "../../../../src/core/io/read/mesh";
import { folderOf } from "./folder";
import { expectRamp } from "./support";

const { bytes, names, open, edited } = folderOf("vtk");
const PLACE = { axes: "xyz", spacing: [0.5, 2, 8], origin: [10, 20, 30] };

test.each(names(/^image/))("%s", async (name) => {
  const arrays = Object.fromEntries((await open(name)).arrays.map((array) => [array.name, array]));
  expect(Object.keys(arrays).sort()).toEqual(["flow 0", "flow 1", "flow 2", "perm", "rock type"]);
  for (const [key, factor] of [
    ["perm", 1],
    ["rock type", 1],
    ["flow 2", 3],
  ]) {
    expectRamp(arrays[key], [4, 3, 2], (value) => factor * value);
    expect(arrays[key]).toMatchObject(PLACE);
  }
});

test.each(names(/^voxels/))("%s has a cell around each point", async (name) => {
  const [array] = (await open(name)).arrays;
  expectRamp(array, [4, 3, 2]);
  expect(array).toMatchObject({ ...PLACE, content: "image" });
});

test.each(names(/^graded/))("%s keeps its widths and its tensor", async (name) => {
  const [array] = (await open(name)).arrays;
  for (const k of [0, 1, 2]) expectRamp({ ...array, values: array.diagonal[k] }, [4, 3, 2], (value) => (k + 1) * value);
  expect(array.graded).toEqual([{ index: 0, name: "x coordinates", widths: Float64Array.of(0.5, 0.5, 0.5, 1.5) }]);
  expect([array.origin, array.obstacles]).toEqual([PLACE.origin, undefined]);
});

test.each(names(/^mesh/))("%s", async (name) => {
  const { mesh, arrays } = await open(name);
  expect(meshFacts(mesh)).toMatchObject({
    triangles: 2,
    quadrilaterals: 1,
    boundaryEdges: 6,
    cellGroups: [1, 2].map((tag) => ({ tag, area: 1 })),
    lineGroups: [{ tag: 7, count: 1 }],
  });
  expect([...mesh.cellFields.find((field) => field.name === "kappa").values]).toEqual([2, 8, 8]);
  expect([...arrays.find((array) => array.name === "u").values]).toEqual([0, 3, 6, 0, 3, 6]);
});

test("a curvilinear grid is a mesh", async () => {
  expect(meshFacts((await open("curvilinear.vts")).mesh)).toMatchObject({ quadrilaterals: 2, area: 2 });
});

const parallel = (kind, whole, parts) =>
  readData(
    Buffer.from(
      `<VTKFile type="P${kind}"><P${kind} ${whole}>${parts.map((_, k) => `<Piece Source="${k}"/>`).join("")}</P${kind}></VTKFile>`,
    ),
    { folder: async (path) => Buffer.from(parts[path]) },
  );

test("the pieces of a parallel run are put together", async () => {
  const half = (extent, values) =>
    `<VTKFile type="ImageData"><ImageData><Piece Extent="${extent} 0 2 0 0"><CellData>
    <DataArray type="Int32" Name="k" format="ascii">${values}</DataArray></CellData></Piece></ImageData></VTKFile>`;
  const halves = [half("1 3", "2 3 5 6"), half("0 1", "1 4")];
  const image = (parts) => parallel("ImageData", 'WholeExtent="0 3 0 2 0 0"', parts);
  expect((await image(halves)).arrays[0]).toMatchObject({ shape: [3, 2], values: Int32Array.of(1, 2, 3, 4, 5, 6) });
  await expect(image(halves.slice(1))).rejects.toThrow(/only a part/);

  const above = edited("mesh-text.vtu", /0 0 0 1 0 0\s+2 0 0/, "0 2 0 1 2 0 2 2 0");
  const { mesh } = await parallel("UnstructuredGrid", "", [bytes("mesh-appended.vtu"), above]);
  expect(meshFacts(mesh)).toMatchObject({ vertices: 9, area: 4, components: 1, boundaryEdges: 8 });
});

test.each(["image-text.vti", "image-base64.vti", "image-text.vtk", "mesh-4.2-text.vtk"])(
  "%s reads the same however an editor saved it",
  async (name) => {
    const text = Buffer.from(bytes(name)).toString();
    for (const saved of [
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
      text.replaceAll("\n", "\r"),
      text.trimEnd(),
      Buffer.from(`\ufeff${text}`, "utf16le"),
    ])
      expect(await open(Buffer.from(saved))).toEqual(await open(name));
  },
);

test.each([
  [/"LZ4"/, "lz4.vti"],
  [/3D mesh/, edited("mesh-4.2-text.vtk", /CELL_TYPES 4\s+3\s+8/, "CELL_TYPES 4\n3\n10")],
  [/"vtkMultiBlockDataSet"/, Buffer.from('<VTKFile type="vtkMultiBlockDataSet"></VTKFile>')],
  [/64 million/, edited("image-appended-zlib.vti", /2 6 0 3 0 2/g, "0 999 0 999 0 999")],
  [/does not fit/, edited("image-appended-zlib.vti", /2 6 0 3 0 2/g, "2 5 0 3 0 2")],
  [/more values/, edited("image-text.vti", /2 6 0 3 0 2/g, "2 5 0 3 0 2")],
  ...["image-text.vti", "image-appended.vti", "image-binary.vtk", "image-text.vtk"].map((name) => [
    /cut short/,
    bytes(name).subarray(0, -80),
  ]),
])("refusal %#: %s", (message, file) => expect(open(file)).rejects.toThrow(message));
