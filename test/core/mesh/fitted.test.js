import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fittedMesh } from "../../../src/core/mesh/fitted";
import {
  areaOf,
  circle,
  coarseLines,
  faultsOf,
  holes,
  length,
  nodesOf,
  polygon,
  rectangle,
  scenes,
  solid,
  stroke,
  trianglesOf,
} from "./fitted-checks";

const box = [0, 0, 1, 1];
const lines = coarseLines(box, 10, 10);
const scene = (layers, rest) => ({ box, lines, layers, size: 0.025, mostNodes: 100_000, ...rest });
const meshOf = (layers, rest) => fittedMesh(scene(layers, rest));
const count = (mesh) => mesh.points.length / 2;
const range = (n, make) => Array.from({ length: n }, (_, k) => make(k));
const GRID = 41 ** 2;

test("random scenes give conforming, well-shaped meshes with the right areas and owners", () => {
  const sound = (input) => {
    expect(faultsOf(input, fittedMesh(input))).toEqual([]);
  };
  fc.assert(fc.property(scenes(fc), sound), { seed: 1995, numRuns: 80, unbiased: true, endOnFailure: true });
});

test("the checks notice a missing triangle, a wrong owner, a straddled line and a thin triangle", () => {
  const input = scene([solid(circle(0.5, 0.5, 0.2))], { size: 0.05, lines: [] });
  const mesh = fittedMesh(input);
  const found = (changes, other = input) => faultsOf(other, { ...mesh, ...changes }).join();
  expect(found({})).toBe("");
  expect(found({ triangles: mesh.triangles.slice(3), owner: mesh.owner.slice(1) })).toContain("one triangle");
  expect(found({ owner: mesh.owner.with(0, 0) })).toContain("wrong owner");
  expect(found({}, { ...input, lines: coarseLines(box, 3, 1) })).toContain("straddled");
  expect(found({ points: mesh.points.with(2, 0.005) })).toContain("an angle of");
});

test("an empty box gets the square grid, split along rising diagonals, whether or not those are lines", () => {
  const mesh = meshOf([]);
  expect([count(mesh), mesh.owner.length]).toEqual([GRID, 2 * 40 ** 2]);
  expect([...mesh.triangles.slice(0, 6)]).toEqual([0, 1, 42, 0, 42, 41]);
  expect(count(meshOf([], { lines: coarseLines(box, 10, 10, true) }))).toBe(GRID);
});

test("diagonals may cross between coarse vertices", () => {
  const rising = coarseLines(box, 3, 3, true);
  const falling = rising.slice(4).map((ends) => ends.map(([x, y]) => [1 - x, y]));
  const input = scene([holes(circle(0.5, 0.3, 0.1))], { lines: [...rising, ...falling], size: 0.07 });
  const mesh = fittedMesh(input);
  expect(faultsOf(input, mesh)).toEqual([]);
  expect(nodesOf(mesh).some((p) => length(p, [0.5, 0.5]) < 1e-15)).toBe(true);
});

describe("curves", () => {
  const [center, radius] = [[0.513, 0.478], 0.271];
  const disc = circle(...center, radius);

  test("every node of a circle's outline is on the circle, also where it crosses a line", () => {
    const triangles = trianglesOf(meshOf([solid(disc)]));
    const outside = new Set(triangles.flatMap((t) => (t.owner < 0 ? t.corners : [])));
    const rim = [...new Set(triangles.flatMap((t) => (t.owner < 0 ? [] : t.corners)))].filter((p) => outside.has(p));
    expect(rim.length).toBeGreaterThan((2 * Math.PI * radius) / 0.025);
    for (const p of rim) expect(length(p, center)).toBeCloseTo(radius, 12);
    expect(rim.filter(([x]) => x === 0.5)).toHaveLength(2);
  });

  test.each([0.04, 0.02, 0.01])("a disc loses no more than its chords' πh²/6 at size %f", (size) => {
    const lost = Math.PI * radius ** 2 - areaOf(meshOf([solid(disc)], { size }), 0);
    expect(lost).toBeGreaterThan(0);
    expect(lost).toBeLessThan((Math.PI * size ** 2) / 6);
  });

  test("a circle far below the size is at least a regular 16-gon", () => {
    const area = areaOf(meshOf([solid(circle(0.55, 0.55, 0.003))]), 0) / 0.003 ** 2;
    expect(area).toBeGreaterThan(8 * Math.sin(Math.PI / 8) - 1e-9);
    expect(area).toBeLessThan(Math.PI);
  });

  test("a ring thinner than its chords' sag stays closed", () => {
    const layers = [solid(circle(0.5, 0.5, 0.2)), solid(circle(0.5, 0.5, 0.197))];
    const triangles = trianglesOf(meshOf(layers, { size: 0.1, lines: coarseLines(box, 3, 7) }));
    const outside = new Set(triangles.flatMap((t) => (t.owner < 0 ? t.ids : [])));
    expect(triangles.filter((t) => t.owner === 1 && t.ids.some((v) => outside.has(v)))).toEqual([]);
  });

  test("the outline size sets the edges along outlines and leaves the far field alone", () => {
    const triangles = trianglesOf(meshOf([holes(disc)], { outlineSize: 0.005 }));
    const onRim = (p) => Math.abs(length(p, center) - radius) < 1e-9;
    const rims = triangles.map((t) => t.corners.filter(onRim)).filter((ends) => ends.length === 2);
    expect(Math.max(...rims.map((ends) => length(...ends)))).toBeCloseTo(0.005, 4);
    expect(triangles[0].area).toBeCloseTo(0.025 ** 2 / 2, 12);
  });
});

describe("degenerate drawings", () => {
  const disc = (r) => Math.PI * r * r;
  const band = (width, span) => width * span + disc(width / 2);
  const jitter = range(600, (k) => [0.2 + k / 998.4, 0.53 + 1e-5 * Math.sin(k * k)]);
  const pair = (gap) => [rectangle(0.13, 0.23, 0.45, 0.73), rectangle(0.45 + gap, 0.33, 0.77, 0.83)];
  // Each has the exact area of its figures' union in the box.
  const cases = {
    "tangent circles": [[circle(0.33, 0.47, 0.12), circle(0.57, 0.47, 0.12)], 2 * disc(0.12)],
    "a circle tangent inside another": [[circle(0.5, 0.5, 0.25), circle(0.6, 0.5, 0.15)], disc(0.25)],
    "a circle tangent to lines": [[circle(0.5, 0.5, 0.2)], disc(0.2)],
    "a circle tangent to the box": [[circle(0.5, 0.5, 0.5)], disc(0.5)],
    "a circle over a corner": [[circle(0, 0, 0.33)], disc(0.33) / 4],
    "a vast circle": [[circle(0.5, 0.43 - 1e6, 1e6)], 0.43],
    "a circle twice": [[circle(0.4, 0.4, 0.17), circle(0.4, 0.4, 0.17)], disc(0.17)],
    "a needle of an ellipse": [[{ ...circle(0.5, 0.5), radii: [0.4, 0.002], angle: 0.4 }], Math.PI * 0.0008],
    "sides on lines up to rounding": [[rectangle(0.3, 0.3, 0.7, 0.6)], 0.12],
    "a shared side": [pair(0), 0.32],
    "a gap of 1e-12": [pair(1e-12), 0.32],
    "a gap of 1e-5": [pair(1e-5), 0.32],
    "a corner on a line": [[polygon([0.3, 0.45], [0.65, 0.25], [0.65, 0.75])], 0.0875],
    "a spike of one degree": [[polygon([0.12, 0.52], [0.92, 0.53], [0.92, 0.544])], 0.0056],
    "a bow tie": [[polygon([0.2, 0.2], [0.8, 0.8], [0.8, 0.2], [0.2, 0.8])], 0.18],
    "a stroke of 600 nearly collinear points": [[stroke(0.04, jitter)], band(0.04, 0.6)],
    "an upright stroke that turns back": [
      [
        stroke(
          0.08,
          [0.7, 0.2, 0.8].map((y) => [0.53, y]),
        ),
      ],
      band(0.08, 0.6),
    ],
    "a stroke that doubles back": [[stroke(0.04, [jitter[0], jitter[599], jitter[0]])], band(0.04, 0.6)],
  };

  test.each(Object.entries(cases))("%s", (_, [figures, area]) => {
    for (const layers of [[solid(...figures)], figures.map((figure) => solid(figure)), [holes(...figures)]]) {
      const mesh = meshOf(layers);
      expect(faultsOf(scene(layers), mesh)).toEqual([]);
      // Chords lose πh²/6 a full turn, and there are at most two.
      expect(Math.abs(1 - areaOf(mesh, -1) - area)).toBeLessThan((Math.PI * 0.025 ** 2) / 3);
      expect(count(mesh)).toBeLessThan(2 * GRID);
    }
  });

  test("a channel a tenth of the size wide keeps its area", () => {
    const mesh = meshOf([solid(rectangle(-1, 0.53, 2, 0.5325))]);
    expect(areaOf(mesh, 0)).toBeCloseTo(0.0025, 12);
    expect(Math.min(...trianglesOf(mesh).flatMap((t) => t.angles))).toBeGreaterThan(20);
  });

  test("an eraser cuts its own figure only", () => {
    const dot = (width, erase) => ({ points: [[0.5, 0.5]], width, erase });
    const ring = { kind: "strokes", strokes: [dot(0.6, false), dot(0.4, true)] };
    const area = areaOf(meshOf([solid(circle(0.5, 0.5, 0.1), ring)], { size: 0.01 }), 0);
    expect(area).toBeCloseTo(disc(0.3) - disc(0.2) + disc(0.1), 3);
  });

  test("a hole over everything leaves nothing", () => {
    const mesh = meshOf([holes(circle(0.5, 0.5, 2))]);
    expect([count(mesh), mesh.triangles.length]).toEqual([0, 0]);
  });
});

test("outlines that separate nothing leave no trace", () => {
  const [cover, hidden] = [rectangle(0.22, 0.22, 0.77, 0.77), circle(0.47, 0.51, 0.13)];
  const flat = polygon([0.11, 0.13], [0.5, 0.52], [0.89, 0.91]);
  expect(meshOf([solid(hidden, cover)])).toEqual(meshOf([solid(cover)]));
  expect(meshOf([solid(hidden), solid(cover)])).toEqual(meshOf([solid(), solid(cover)]));
  expect(meshOf([solid(hidden), holes(cover)])).toEqual(meshOf([holes(cover)]));
  expect(meshOf([solid(circle(1.5, 0.47, 0.3), flat, polygon(), circle(0.5, 0.5, 0))])).toEqual(meshOf([]));
});

test("moving a shape leaves the mesh identical a few edges away", () => {
  const others = range(12, (k) => circle((0.37 * k) % 1, (0.23 + 0.61 * k) % 1, 0.07));
  const away = (x) =>
    trianglesOf(meshOf([solid(circle(x, 0.46, 0.04), ...others)]))
      .filter(({ corners }) => corners.every((p) => length(p, [0.55, 0.46]) > 0.15))
      .map(({ corners, owner }) => [corners, owner]);
  expect(away(0.54).length).toBeGreaterThan(GRID);
  expect(away(0.54)).toEqual(away(0.563));
});

test("a box far thinner than the size is well meshed", () => {
  const triangles = trianglesOf(meshOf([], { box: [0, 0, 1, 0.002], lines: [] }));
  expect(Math.min(...triangles.flatMap((t) => t.angles))).toBeGreaterThan(20);
  expect(triangles.length).toBeLessThan(2000);
});

describe("limits", () => {
  const refusal = (words) => expect.objectContaining({ path: ["mesh"], message: expect.stringContaining(words) });

  test("the limit on nodes is exact", () => {
    const layers = [solid(circle(0.3, 0.3, 0.01)), holes(circle(0.6, 0.6, 0.25))];
    const mostNodes = count(meshOf(layers));
    expect(count(meshOf(layers, { mostNodes }))).toBe(mostNodes);
    expect(() => meshOf(layers, { mostNodes: mostNodes - 1 })).toThrow(refusal("larger mesh size"));
  });

  test.each([
    ["a tiny size", { size: 1e-7 }, "100,000 nodes"],
    ["a tiny outline size", { outlineSize: 1e-9 }, "larger mesh size"],
    ["a hair of a box", { box: [0, 0, 1, 1e-8], lines: [], mostNodes: 5000 }, "5,000 nodes"],
    ["a box lost in rounding", { box: [1e15, 0, 1e15 + 1, 1], lines: [] }, "precision"],
    ["a size of zero", { size: 0 }, "positive"],
  ])("%s is refused", (_, rest, words) => {
    expect(() => meshOf([solid(circle(0.5, 0.5, 0.3))], rest)).toThrow(refusal(words));
  });
});
