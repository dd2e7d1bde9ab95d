import { expect, test } from "vitest";
import { meshFacts, readMesh } from "../../../../src/core/io/read/mesh";
import { gmsh2 } from "../../../fixtures/meshes/samples";

/** Each part is `[polygons, lines]`, as lists of places, and shares no node with another. Its lines are in group 9. */
function meshOf(parts, move = (place) => place) {
  const [nodes, elements] = [[], []];
  parts.forEach(([polygons, lines = []], part) => {
    const numbers = new Map();
    const numberOf = (place) => {
      if (!numbers.has(`${place}`))
        numbers.set(`${place}`, nodes.push(`${nodes.length + 1} ${move(place, part).join(" ")} 0`));
      return numbers.get(`${place}`);
    };
    for (const cell of polygons) elements.push(`${cell.length - 1} 1 ${part + 1} ${cell.map(numberOf).join(" ")}`);
    for (const line of lines) elements.push(`1 1 9 ${line.map(numberOf).join(" ")}`);
  });
  const { mesh, notes } = readMesh(gmsh2(nodes, elements));
  return { ...meshFacts(mesh), notes: notes.join(" ") };
}

const range = (count) => [...Array(count).keys()];
const quad = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const halved = (quads) =>
  quads.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);
/** The unit square with its corner at (x, y), in n × n quadrilaterals. */
const block = (x, y, n) =>
  range(n).flatMap((j) => range(n).map((i) => quad(x + i / n, y + j / n, x + (i + 1) / n, y + (j + 1) / n)));
const ring = (count, radius) =>
  range(count).map((k) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * k) / count)));
const disc = (count) => ring(count, 1).map((place, k, all) => [[0, 0], place, all[(k + 1) % count]]);
function annulus(count) {
  const [inner, outer] = [ring(count, 1), ring(count, 2)];
  return range(count).map((k) => [inner[k], outer[k], outer[(k + 1) % count], inner[(k + 1) % count]]);
}

const turned = ([x, y]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
const MOVES = {
  "as they are": [(place) => place, 1],
  "1e-12 apart": [([x, y], part) => [x + 1e-12 * part, y], 1],
  "1e-12 into each other": [([x, y], part) => [x - 1e-12 * part, y], 1],
  "turned, one in single precision": [(place, part) => turned(place).map(part ? Math.fround : Number), 1],
  "turned, to six decimals": [(place) => turned(place).map((at) => at.toFixed(6)), 1],
  "in nanometres": [(place) => turned(place).map((at) => 1e-9 * at), 1e-18],
  "on a map, to the millimetre": [
    (place) => turned(place).map((at, d) => (100 * at + [512e3, 6781e3][d]).toFixed(3)),
    1e4,
  ],
};

test.each(Object.keys(MOVES))("two squares %s become one piece, whether or not their nodes match", (name) => {
  const [move, unit] = MOVES[name];
  for (const [m, n] of [
    [3, 3],
    [2, 4],
    [3, 7],
    [1, 9],
  ])
    for (const cells of [(quads) => quads, halved]) {
      const facts = meshOf([[cells(block(0, 0, m))], [cells(block(1, 0, n))]], move);
      // A node left hanging would leave edges inside the rectangle on the outline.
      expect(facts).toMatchObject({ components: 1, holes: 0, boundaryEdges: 3 * (m + n) });
      for (const { area } of facts.cellGroups) expect(area / unit).toBeCloseTo(1, 4);
      expect(facts.smallestAngle).toBeGreaterThan(2);
      expect(facts.notes).toMatch(m === n ? /^Merged 4 nodes.* in a group.$/ : /hanging node/);
    }
});

test("a cell with hanging nodes on all its sides, and cells that share no node at all", () => {
  const around = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ].flatMap(([x, y]) => block(x, y, 2));
  const cross = meshOf([[[quad(0, 0, 1, 1), ...around]]]);
  expect(cross).toMatchObject({ cells: 22, area: 5, holes: 0, boundaryEdges: 24, vertices: 32 });
  const loose = meshOf(halved(block(0, 0, 4)).map((cell) => [[cell]]));
  expect(loose).toMatchObject({ vertices: 25, components: 1, holes: 0, boundaryEdges: 16 });
});

test("a slit stays open where a group marks either bank, and only there", () => {
  const lower = [
    [
      [1, 0],
      [1, 0.25],
    ],
    [
      [1, 0.25],
      [1, 0.5],
    ],
  ];
  for (const [left, right] of [
    [lower, lower],
    [lower, []],
    [[], lower],
  ]) {
    const facts = meshOf([
      [block(0, 0, 4), left],
      [block(1, 0, 4), right],
    ]);
    expect(facts).toMatchObject({ vertices: 47, components: 1, boundaryEdges: 28 });
    expect(facts.lineGroups[0].count).toBe(left.length + right.length);
    expect(facts.notes).toMatch(/Kept a slit/);
  }
  const fault = meshOf([
    [
      block(0, 0, 1),
      [
        [
          [1, 0],
          [1, 1],
        ],
      ],
    ],
    [block(1, 0, 3)],
  ]);
  expect(fault).toMatchObject({ cells: 10, components: 2 });
});

test("real gaps, thin cells, islands and parts that meet in a point stay as they are", () => {
  expect(meshOf([[block(0, 0, 2)], [block(1 + 1e-5, 0, 2)]])).toMatchObject({
    components: 2,
    notes: expect.stringMatching(/gap of only 1e-5 at \(1, /),
  });
  expect(meshOf([[block(0, 0, 2)], [block(1, 1, 2)]])).toMatchObject({ components: 2, notes: "" });
  expect(meshOf([[halved([quad(0, 0, 1, 1e-9)])]])).toMatchObject({ vertices: 4, notes: "" });
  expect(meshOf([[annulus(12)], [block(-0.5, -0.5, 2)]])).toMatchObject({ components: 2, holes: 1, notes: "" });
  expect(meshOf([[annulus(12)], [disc(12)]])).toMatchObject({ components: 1, holes: 0 });
});

test.each([
  [
    "one inside a cell of the other",
    /Quadrilateral 1 and triangle 2 overlap, near \(/,
    [quad(-3, -3, 3, 3)],
    disc(3).slice(0, 1),
  ],
  ["the same part twice", /overlap/, block(0, 0, 2), block(0, 0, 2)],
  ["a shift along a side", /overlap/, block(0, 0, 1), block(0.9, 0, 1)],
  ["a cross with no node inside", /overlap/, [quad(-5, 0, 1, 0.1)], [quad(0, -5, 0.1, 1)]],
  ["a circle meshed twice", /overlap/, annulus(12), disc(17)],
  ["a finer disc", /overlap/, annulus(12), disc(24)],
  ["a coarser disc", /hanging node at \(0.9659, 0.2588\)/, annulus(24), disc(12)],
  ["a much coarser disc", /hanging node/, annulus(32), disc(8)],
])("%s is refused with the place", (_, message, first, second) => {
  expect(() => meshOf([[first], [second]])).toThrow(message);
});

test("a place on a map is given in full", () => {
  const parts = [[block(0, 0, 1)], [block(0.5, 0.5, 1)]];
  expect(() => meshOf(parts, ([x, y]) => [512000 + x, 6781000 + y])).toThrow(
    /near \(51200[01](\.5)?, 678100[01](\.5)?\)/,
  );
});
