import { expect, test } from "vitest";
import { meshFacts, readMesh } from "../../../../src/core/io/read/mesh";
import { seededRandom } from "../../../../src/core/linalg/random";
import { Refusal } from "../../../../src/core/scene/refusal";
import { FREEFEM, fixture, gmsh2, PACKED, packGmsh, SQUARE } from "../../../fixtures/meshes/samples";

/** The file, or the refusal's message. Any other error fails the test. */
function outcome(content) {
  try {
    return readMesh(Buffer.from(content));
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

const square = String(gmsh2(SQUARE, ["3 0 1 2 3 4"]));
const plus = (node, ...elements) => gmsh2([...SQUARE, node], elements);
const medit = String(fixture("frame-3d.mesh"));
const version4 = (name, from, to) =>
  packGmsh("4.1", { ...PACKED["4.1"], [name]: PACKED["4.1"][name].replace(from, to) }, "LE");

test.each([
  [/Line 17, in \$Elements: this is a 3D mesh/, plus("5 0 0 1", "4 0 1 2 4 5")],
  [/Tetrahedra: this is a 3D mesh/, medit.replace("End", "Tetrahedra 1 1 2 3 4 0")],
  [/element type 34/, gmsh2(SQUARE, ["34 0 1 2 3"])],
  [/curved or tilted.* 0.1 at node 5/, plus("5 2 0 .1", "2 0 1 2 3", "2 0 2 5 3")],
  [/no triangles or quadrilaterals.*Physical Surface/, gmsh2(SQUARE, ["1 1 1 1 2"])],
  [/Triangle 1, at \(0, 0\), has no area/, plus("5 .3 .3 0", "2 0 1 5 3")],
  [/Quadrilateral 1.* crosses itself/, gmsh2(SQUARE, ["3 0 1 2 4 3"])],
  [/is not convex/, plus("5 .2 .2 0", "3 0 1 2 5 4")],
  [/two corners in one place/, plus("5 1 0 0", "3 0 1 2 5 4")],
  [/uses node 2 twice/, gmsh2(SQUARE, ["3 0 1 2 2 4"])],
  [/Triangle 1 uses node 0, which/, gmsh2(SQUARE, ["2 0 0 1 2"])],
  [/Line element 2 uses node 7, which/, plus("9 2 2 0", "2 0 1 2 3", "1 0 1 7")],
  [/Node 2 is listed twice/, plus("2 2 2 0", "2 0 1 2 3")],
  [/Line 13.* "nan" is not a finite number/, plus("5 nan 0 0", "2 0 1 2 3")],
  [/Node 5 .* must be finite/, plus("5 1e999 0 0", "2 0 1 2 3")],
  [/Node 10 is at \(NaN/, version4("Nodes", "d0", "dNaN")],
  [/"0,5" has a comma/, plus("5 0,5 0 0", "2 0 1 2 3")],
  [/expected a number, but found "0x10"/, plus("5 0x10 0 0", "2 0 1 2 3")],
  [/whole number.* 2\.5/, gmsh2(SQUARE, ["2 0 1 2.5 3"])],
  [/Triangle 1 and triangle 2 overlap/, gmsh2(SQUARE, ["2 0 1 2 3", "2 0 1 2 4"])],
  [/with triangle 3.*more than two cells/, plus("5 0 -1 0", "2 0 1 2 3", "2 0 1 2 4", "2 0 1 2 5")],
  [/2,000,001 nodes, and the limit is 2,000,000/, square.replace("$Nodes\n4", "$Nodes\n2000001")],
  [/100,000 nodes, but is too small/, square.replace("$Nodes\n4", "$Nodes\n100000")],
  [/Byte \d+.*4,294,967,300 nodes/, version4("Nodes", "s4", "s4294967300")],
  [/declares 5 nodes, but its blocks come to 4/, version4("Nodes", "s4", "s5")],
  [/expected \$EndNodes/, square.replace("$Nodes\n4", "$Nodes\n3")],
  [/version 3 cannot be read/, square.replace("2.2", "3.0")],
  [/version 1 cannot be read/, "$NOD\n0\n$ENDNOD\n"],
  [/byte order/, square.replace("2.2 0", "2.2 1")],
  [/expected a keyword/, medit.replace("Vertices\n16", "Vertices\n15")],
  [/3,000,000 vertices, and the limit/, medit.replace("Vertices\n16", "Vertices\n3000000")],
  [/Line 6.*Check that there are 4 triangles/, FREEFEM.replace("5 4 4", "4 4 4")],
  [/Line 8.*whole numbers/, FREEFEM.replace("1 2 5 0\n2 3 5 0", "1 2 5 0\n2 3.5 5 0")],
  [/goes on after the 3 edges/, FREEFEM.replace("5 4 4", "5 4 3")],
  [/9,000,000 triangles, and the limit/, FREEFEM.replace("5 4 4", "5 9000000 4")],
  [/961 nodes.*cut short/, "961 1800 120\n0 0 1\n1 0 1\n"],
])("refuses with %s", (message, content) => {
  expect(outcome(content)).toMatch(message);
});

const gmshFiles = ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"].map((name) => `frame-${name}.msh`);

test.each(gmshFiles)("%s is refused as cut short wherever it is cut", (name) => {
  const bytes = fixture(name);
  for (let end = "$MeshFormat".length; end < bytes.length - 1; end++)
    expect(outcome(bytes.subarray(0, end)), `at ${end}`).toMatch(/cut short/);
});

test("FreeFEM and Medit files are refused when cut inside a section", () => {
  for (let end = FREEFEM.indexOf("0.25") + 1; end < FREEFEM.length - 1; end++)
    expect(outcome(FREEFEM.slice(0, end)), `at ${end}`).toMatch(/cut short/);
  for (let end = medit.indexOf("Triangles") + 1; end < medit.indexOf("\nEnd") - 2; end++)
    expect(outcome(medit.slice(0, end)), `at ${end}`).toMatch(/cut short/);
});

function expectSound(mesh) {
  const { points, starts, corners, lines } = mesh;
  const facts = meshFacts(mesh);
  // The shoelace formula is signed, so it agrees with the facts only if the cells run anticlockwise.
  let area = 0;
  for (let c = 0; c < facts.cells; c++) {
    const cell = [...corners.subarray(starts[c], starts[c + 1])];
    const [x, y] = [0, 1].map((axis) => cell.map((node) => points[2 * node + axis] - points[2 * cell[0] + axis]));
    for (let k = 2; k < cell.length; k++) area += (x[k - 1] * y[k] - x[k] * y[k - 1]) / 2;
  }
  expect(area / facts.area).toBeCloseTo(1, 9);
  expect(new Set([...corners, ...lines])).toEqual(new Set(mesh.fileNodes.keys()));
  for (const { members } of mesh.cellGroups) expect(members.every((c) => c >= 0 && c < facts.cells)).toBe(true);
  for (const { members } of mesh.lineGroups) expect(members.every((k) => k >= 0 && 2 * k < lines.length)).toBe(true);
}

test.each([
  ...[...gmshFiles, "frame-2d.mesh"].map((name) => [name, fixture(name)]),
  ["Gmsh 4.0", packGmsh("4.0", PACKED["4.0"])],
  ["big-endian Gmsh", packGmsh("2.2", PACKED["2.2"], "BE")],
  ["FreeFEM", Buffer.from(FREEFEM)],
])("%s, damaged at random, gives a sound mesh or a refusal", (_, bytes) => {
  const random = seededRandom(7);
  const below = (count) => Math.floor(random() * count);
  const words = ["-", "0", "1", "3", " ", "\n", "$", "#", '"', "e300", "99999999999", "nan", "\0", "\xff\xff\xff\x7f"];
  const seen = { meshes: 0, refusals: 0 };
  for (let trial = 0; trial < 1500; trial++) {
    let text = bytes.toString("latin1");
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(text.length);
      const word = below(3) ? words[below(words.length)] : String.fromCharCode(below(256));
      text = text.slice(0, at) + word + text.slice(at + (below(3) ? word.length : below(12)));
    }
    const result = outcome(Buffer.from(text, "latin1"));
    if (typeof result === "string") seen.refusals++;
    else if (result) {
      seen.meshes++;
      expectSound(result.mesh);
    }
  }
  expect(Math.min(seen.meshes, seen.refusals)).toBeGreaterThan(0);
});
