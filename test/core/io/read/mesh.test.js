import { expect, test } from "vitest";
import { meshFacts, readMesh } from "../../../../src/core/io/read/mesh";
import { FREEFEM, fixture, gmsh2, PACKED, packGmsh, SQUARE } from "../../../fixtures/meshes/samples";

const read = (content) => readMesh(Buffer.from(content));
const groups = (list) => list.map(({ members, ...label }) => ({ ...label, members: [...members] }));

test.each([
  ["frame-2.2-text.msh", "Gmsh 2.2, text"],
  ["frame-2.2-binary.msh", "Gmsh 2.2, binary"],
  ["frame-4.1-text.msh", "Gmsh 4.1, text"],
  ["frame-4.1-binary.msh", "Gmsh 4.1, binary"],
  ["frame-2d.mesh", "Medit"],
  ["frame-3d.mesh", "Medit"],
])("%s from meshio is a square frame of two materials", (file, format) => {
  const result = readMesh(fixture(file));
  const named = (name) => (format === "Medit" ? {} : { name });
  expect(result).toMatchObject({ kind: "mesh", format });
  expect([...result.mesh.points]).toEqual([0, 1, 2, 3].flatMap((j) => [0, j, 1, j, 2, j, 3, j]));
  expect([...result.mesh.lines]).toEqual([0, 1, 1, 2, 2, 3]);
  expect(meshFacts(result.mesh)).toStrictEqual({
    vertices: 16,
    cells: 12,
    triangles: 8,
    quadrilaterals: 4,
    area: 8,
    holes: 1,
    components: 1,
    boundaryEdges: 16,
    smallestAngle: 45,
    box: [0, 0, 3, 3],
    cellGroups: [
      { tag: 1, ...named("sand stone"), count: 4, area: 4 },
      { tag: 2, ...named("shale"), count: 8, area: 4 },
    ],
    lineGroups: [{ tag: 7, ...named("bottom"), count: 3 }],
  });
});

test.each([
  ["2.2", "LE", 8],
  ["2.2", "BE", 8],
  ["4.0", undefined, 8],
  ["4.0", "LE", 8],
  ["4.1", undefined, 8],
  ["4.1", "LE", 8],
  ["4.1", "BE", 8],
  ["4.1", "BE", 4],
])("Gmsh %s, %s, %i-byte sizes: sparse, parametric nodes and a cell in two groups", (version, order, size) => {
  const { mesh } = readMesh(packGmsh(version, PACKED[version], order, size));
  expect([...mesh.points]).toEqual([0, 0, 1, 0, 1, 1, 0, 1]);
  expect([[...mesh.starts], [...mesh.corners], [...mesh.lines], mesh.clockwise]).toEqual([
    [0, 4],
    [0, 1, 2, 3],
    [0, 1],
    0,
  ]);
  expect(groups(mesh.cellGroups)).toEqual([5, 6].map((tag) => ({ tag, members: [0] })));
  expect(groups(mesh.lineGroups)).toEqual([{ tag: 9, members: [0] }]);
});

test("a partitioned mesh keeps its groups, and a cut between partitions joins none", () => {
  const { mesh } = readMesh(
    packGmsh("4.1", {
      PartitionedEntities: `s2 s1 i8 i2  s0 s1 s1 s0  i2 i2 i7 s2 i1 i2 d0 d0 d0 d1 d0 d0 s1 i5 s0
        i1 i2 i7 s1 i1 d0 d0 d0 d1 d1 d0 s1 i5 s0`,
      Nodes: PACKED["4.1"].Nodes,
      Elements: PACKED["4.1"].Elements,
    }),
  );
  expect([groups(mesh.cellGroups), mesh.lineGroups]).toEqual([[{ tag: 5, members: [0] }], []]);
});

test("a clockwise second-order cell keeps its corners, and the notes say what was left out", () => {
  const nodes = ["9 7 7 7", "1 0 0 0", "4 .5 0 0", "2 1 0 0", "5 .6 .6 0", "6 0 .5 0", "3 0 1 0"];
  const elements = ["15 2 4 1 1", "8 2 2 1 2 1 4", "1 2 3 1 1 9", "9 2 0 1 1 3 2 6 5 4"];
  const extra = '$NodeData\n1\n"$Nodes"\n$EndNodeData\n';
  const { mesh, notes } = read(gmsh2(nodes, elements, ['1 3 "probe"']) + extra);
  expect([[...mesh.fileNodes], mesh.fileNodeCount, mesh.clockwise]).toEqual([[1, 3, 6], 7, 1]);
  expect([[...mesh.corners], [...mesh.lines], mesh.cellGroups]).toEqual([[0, 1, 2], [1, 0], []]);
  expect(groups(mesh.lineGroups)).toStrictEqual([{ tag: 2, members: [0] }]);
  const told = [
    "1 cell of higher order",
    "1 clockwise",
    "4 nodes",
    "1 line element",
    "1 point",
    "$NodeData",
    '"probe"',
  ];
  expect(notes).toEqual(told.map((words) => expect.stringContaining(words)));
});

test("a repeated element is one cell or line in several groups, and names go by dimension", () => {
  const elements = ["2 1 1 1 2 3", "2 1 1 1 3 4", "2 1 2 3 1 2", "2 1 2 1 2 3", "1 1 1 1 2", "1 1 2 2 1"];
  const { mesh } = readMesh(gmsh2(SQUARE, elements, ['2 1 "Grès 岩 #1"', '1 1 "in  let"']));
  expect([[...mesh.corners], [...mesh.lines]]).toEqual([
    [0, 1, 2, 0, 2, 3],
    [0, 1],
  ]);
  expect(groups(mesh.cellGroups)).toEqual([
    { tag: 1, name: "Grès 岩 #1", members: [0, 1] },
    { tag: 2, members: [0] },
  ]);
  expect(groups(mesh.lineGroups)).toEqual([
    { tag: 1, name: "in  let", members: [0] },
    { tag: 2, members: [0] },
  ]);
});

test("a mesh in the x-z plane is turned", () => {
  const { mesh, notes } = readMesh(gmsh2(["1 0 5 0", "2 2 5 0", "3 0 5 3"], ["2 0 1 2 3"]));
  expect([...mesh.points]).toEqual([0, 0, 2, 0, 0, 3]);
  expect(notes.join()).toMatch(/x-z plane.*y = 5/);
});

test("tiny, distant and slender cells, and a straight corner, are not taken for faults", () => {
  const area = (nodes, element = "2 0 1 2 3") => meshFacts(readMesh(gmsh2(nodes, [element])).mesh).area;
  expect(area(["1 0 0 0", "2 2e-9 0 0", "3 0 1e-9 0"]) / 1e-18).toBeCloseTo(1, 12);
  expect(area(["1 5e6 5e6 0", "2 5000001 5e6 0", "3 5e6 5000000.25 0"])).toBe(0.125);
  expect(area(["1 0 0 0", "2 2 0 0", "3 1 1e-8 0"]) / 1e-8).toBeCloseTo(1, 12);
  expect(area(["1 0 0 0", "2 1 0 0", "3 2 0 0", "4 0 1 0"], "3 0 1 2 3 4")).toBe(1);
});

test("FreeFEM's labels are groups, zero and negative ones too", () => {
  const { mesh, format } = read(FREEFEM);
  const facts = meshFacts(mesh);
  expect([format, facts.area, facts.boundaryEdges]).toEqual(["FreeFEM", 1, 4]);
  expect(facts.smallestAngle).toBeCloseTo((Math.atan(0.5) * 180) / Math.PI, 12);
  expect(facts.cellGroups).toEqual([
    { tag: 0, count: 2, area: 0.625 },
    { tag: 3, count: 2, area: 0.375 },
  ]);
  expect(groups(mesh.lineGroups)).toEqual([
    { tag: -4, members: [3] },
    { tag: 1, members: [0] },
    { tag: 2, members: [1, 2] },
  ]);
});

test("Medit may have comments, unknown keywords, Fortran exponents, any order and no End", () => {
  const { mesh, notes } = read(`# by hand\nMeshVersionFormatted\n1\nDimension\n2\nIdentifier\n"a b Triangles"
    Triangles 1 # Vertices follow\n1 2 3 4\nCorners 2 1 2\nTetrahedra 0\nVertices 3\n0 0 0\n+2.5D-1 0 0#x\n0 1. 0`);
  expect([...mesh.points]).toEqual([0, 0, 0.25, 0, 0, 1]);
  expect(groups(mesh.cellGroups)).toEqual([{ tag: 4, members: [0] }]);
  expect(notes).toEqual(["Passed over these sections: Identifier, Corners."]);
});

test.each([
  ["Gmsh 2.2", String(gmsh2(SQUARE, ["3 1 1 1 2 3 4"], ['2 1 "grès"']))],
  ["Gmsh 4.1", String(fixture("frame-4.1-text.msh"))],
  ["Medit", String(fixture("frame-2d.mesh"))],
  ["FreeFEM", FREEFEM],
])("%s reads the same however an editor saved it", (_, text) => {
  const wide = Buffer.from(`\ufeff${text}`, "utf16le");
  const saved = [
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    text.replaceAll("\n", "\r"),
    `\n${text.replaceAll("\n", " \t\n\n")}`,
    text.trimEnd(),
    wide,
    Buffer.from(wide).swap16(),
  ];
  const expected = read(text);
  expect(expected.kind).toBe("mesh");
  for (const each of saved) expect(read(each)).toEqual(expected);
  // A byte that is not UTF-8 spoils a name, but none of the numbers.
  expect(read(Buffer.from(text, "latin1")).mesh.corners).toEqual(expected.mesh.corners);
});

test.each([
  "",
  "4 2 4\n1 2 3\n4 5 6\n",
  "4 2 4\n0.5 0.25 1.5\n0.5 0.75 2.5\n",
  "3 3 1\n1 2 3\n4 5 6\n7 8 9\n",
  "60 220 85\n0.1 0.2 1\n",
  "4 4 4\n1\n2\n3\n",
  "4 3 1\n1 2 3 4\n1 2 3 4\n1 2 3 4\n",
  "10 10 10\n".repeat(2000),
  "x y k\n0 0 1\n",
  "# comment\nPERMX\n1 2 3 /\n",
  "\x93NUMPY\x01\x00",
])("other content is left to other readers, case %#", (text) => {
  expect(read(text)).toBeUndefined();
});
