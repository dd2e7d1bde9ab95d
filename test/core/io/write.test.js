import { unzipSync } from "fflate";
import { expect, test, vi } from "vitest";
import { parseCsv } from "../../../src/core/io/csv";
import { readMesh } from "../../../src/core/io/read/mesh";
import { writeGmsh } from "../../../src/core/io/write/gmsh";
import { writeDense, writeSparse } from "../../../src/core/io/write/matrix-market";
import { writeNpy } from "../../../src/core/io/write/npy";
import { writeTable } from "../../../src/core/io/write/table";
import { writeVtu } from "../../../src/core/io/write/vtu";
import { writeZip } from "../../../src/core/io/write/zip";

const text = (bytes) => Buffer.from(bytes).toString();
const ints = (...values) => Int32Array.from(values);
const awkward = Float64Array.of(-0, 0.1 + 0.2, 5e-324, Number.MAX_VALUE, -1e21);
const mesh = {
  dimension: 2,
  points: Float64Array.of(-0, 0, 1 / 3, 0, 1 / 3, 1e-3, 0, 1e-3, Math.PI, 5e-324),
  starts: ints(0, 4, 7),
  corners: ints(0, 1, 2, 3, 1, 4, 2),
};

function vtuArrays(xml) {
  const found = xml.matchAll(/<DataArray type="(\w+)" Name="([^"]*)"[^>]*>\s*(\S*)\s*</g);
  return Object.fromEntries(
    Array.from(found, ([, type, name, base64]) => {
      const { buffer } = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      expect(new DataView(buffer).getUint32(0, true)).toBe(buffer.byteLength - 4);
      return [name, [...new { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array }[type](buffer.slice(4))]];
    }),
  );
}

test("a VTU file holds the mesh and its fields exactly, under escaped names", () => {
  const xml = text(writeVtu(mesh, { 'κ<"&\0': awkward }, { part: ints(9, -1, 7).subarray(1) }));
  expect(xml).toContain('NumberOfPoints="5" NumberOfCells="2"');
  expect(xml).toMatch(/<PointData.*κ.*<\/PointData>\s*<CellData.*"part".*<\/CellData>/s);
  expect(vtuArrays(xml)).toEqual({
    Points: [-0, 0, 0, 1 / 3, 0, 0, 1 / 3, 1e-3, 0, 0, 1e-3, 0, Math.PI, 5e-324, 0],
    connectivity: [0, 1, 2, 3, 1, 4, 2],
    offsets: [4, 7],
    types: [9, 5],
    "κ&#60;&#34;&#38; ": [...awkward],
    part: [-1, 7],
  });
});

test("long arrays come through the chunks whole", () => {
  const u = new Float64Array(10001).map((_, k) => Math.sin(k));
  expect(vtuArrays(text(writeVtu({ ...mesh, points: new Float64Array(20002) }, { u }, {}))).u).toEqual([...u]);
  expect(text(writeTable({ u }))).toBe(`u\n${u.join("\n")}\n`);
});

test.each([
  [awkward, [5], "'<f8', 'fortran_order': False, 'shape': (5,)"],
  [ints(0, 1, 2, 3, 4, 5, -6).subarray(1), [2, 3], "'<i4', 'fortran_order': False, 'shape': (2, 3)"],
])("an npy file has an aligned header, then the values, case %#", (values, shape, fields) => {
  const bytes = Buffer.from(writeNpy(values, shape));
  const start = 10 + bytes.readUInt16LE(8);
  expect([bytes.toString("latin1", 0, 8), start % 64, bytes[start - 1]]).toEqual(["\x93NUMPY\x01\x00", 0, 10]);
  expect(bytes.toString("latin1", 10, start).trimEnd()).toBe(`{'descr': ${fields}, }`);
  expect(new values.constructor(Uint8Array.from(bytes.subarray(start)).buffer)).toEqual(values);
});

test("a zip holds its files, and does not depend on the clock", () => {
  const files = { "u.npy": writeNpy(awkward, [5]), "folder/κ.txt": new Uint8Array(0) };
  const first = writeZip(files);
  vi.setSystemTime(Date.now() + 1e9);
  const later = writeZip(files);
  vi.useRealTimers();
  expect(later).toEqual(first);
  expect(unzipSync(first)).toEqual(files);
});

test("a Gmsh file reads back with its nodes, cells and groups", () => {
  const cellGroups = [
    { name: "grès 1", members: ints(1) },
    { name: 'a"\nb', members: ints(0) },
  ];
  const lineGroups = [
    { name: "bottom", lines: ints(0, 1, 1, 4) },
    { name: "inlet", lines: ints(0, 1) },
  ];
  const bytes = writeGmsh(mesh, cellGroups, lineGroups);
  expect(text(bytes)).toContain("$Elements\n5\n1 3 2 2 2 1 2 3 4\n2 2 2 1 1 2 5 3\n3 1 2 3 3 1 2\n");
  const { dimension: _, ...plain } = mesh;
  expect(readMesh(bytes).mesh).toMatchObject({
    ...plain,
    lines: ints(0, 1, 1, 4),
    cellGroups: [
      { name: "grès 1", members: ints(1) },
      { name: "a' b", members: ints(0) },
    ],
    lineGroups: [
      { name: "bottom", members: ints(0, 1) },
      { name: "inlet", members: ints(0) },
    ],
  });
  expect(readMesh(writeGmsh(mesh, [], [])).mesh).toMatchObject({
    points: mesh.points,
    starts: mesh.starts,
    corners: mesh.corners,
    cellGroups: [],
  });
});

test("a sparse matrix is summed, sorted and rid of zeros", () => {
  const triplets = {
    rows: 2,
    columns: 3,
    rowIndex: ints(1, 0, 1, 0, 1, 0, 1, 0),
    columnIndex: ints(0, 2, 1, 0, 0, 1, 1, 0),
    values: Float64Array.of(0.1, -4, 2, 1e-300, 0.2, 0, -2, 0),
  };
  expect(text(writeSparse(triplets, "two\nlines"))).toBe(
    "%%MatrixMarket matrix coordinate real general\n% two\n% lines\n2 3 3\n1 1 1e-300\n1 3 -4\n2 1 0.30000000000000004\n",
  );
  expect(() => writeSparse({ ...triplets, columns: 2 }, "")).toThrow(/index 2/);
});

test("a dense matrix goes column by column", () => {
  expect(text(writeDense({ rows: 2, columns: 3, data: Float64Array.of(1, 2, 3, 4, 5, -0) }, ""))).toBe(
    "%%MatrixMarket matrix array real general\n2 3\n1\n4\n2\n5\n3\n-0\n",
  );
});

test("a table keeps its names as text and its numbers exact", () => {
  const [header, ...rows] = parseCsv(text(writeTable({ u: awkward, "=a,b": ints(-2, -1, 0, 1, 2) }))).rows;
  expect(header).toEqual(["u", "'=a,b"]);
  expect(rows.map((row) => row.map(Number))).toEqual(Array.from(awkward, (u, k) => [u, k - 2]));
});

test("arrays of the wrong length are not written", () => {
  expect(() => writeVtu(mesh, {}, { u: awkward })).toThrow('"u" has 5 values, not 2.');
  expect(() => writeNpy(awkward, [2, 3])).toThrow(/not 6/);
  expect(() => writeTable({ u: awkward, k: ints(1) })).toThrow(/not 5/);
});
