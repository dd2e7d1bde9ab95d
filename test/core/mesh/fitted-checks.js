// Checks of a fitted mesh that share no code with the mesher, and random scenes to put it through.
import { piecesOf } from "../../../src/core/scene/figures";

export const circle = (x, y, r) => ({ kind: "ellipse", center: [x, y], radii: [r, r], angle: 0 });
export const polygon = (...points) => ({ kind: "polygon", points });
export const rectangle = (l, b, r, t) => polygon([l, b], [r, b], [r, t], [l, t]);
export const stroke = (width, points) => ({ kind: "strokes", strokes: [{ points, width, erase: false }] });
export const solid = (...figures) => ({ figures, hole: false });
export const holes = (...figures) => ({ figures, hole: true });

export function coarseLines([left, bottom, right, top], nx, ny, diagonals = false) {
  const at = (i, j) => [
    i === nx ? right : left + i * ((right - left) / nx),
    j === ny ? top : bottom + j * ((top - bottom) / ny),
  ];
  const lines = [];
  for (let i = 1; i < nx; i++) lines.push([at(i, 0), at(i, ny)]);
  for (let j = 1; j < ny; j++) lines.push([at(0, j), at(nx, j)]);
  for (let k = 1 - ny; diagonals && k < nx; k++) {
    const [i, j] = [Math.max(k, 0), Math.max(-k, 0)];
    const steps = Math.min(nx - i, ny - j);
    lines.push([at(i, j), at(i + steps, j + steps)]);
  }
  return lines;
}

const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
export const length = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const angleAt = (a, b, c) =>
  (Math.atan2(cross(a, b, c), (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1])) * 180) / Math.PI;

export const nodesOf = ({ points }) =>
  Array.from({ length: points.length / 2 }, (_, v) => [points[2 * v], points[2 * v + 1]]);

export function trianglesOf(mesh) {
  const nodes = nodesOf(mesh);
  return Array.from(mesh.owner, (owner, t) => {
    const ids = [...mesh.triangles.subarray(3 * t, 3 * t + 3)];
    const corners = ids.map((v) => nodes[v]);
    const angles = corners.map((p, k) => angleAt(p, corners[(k + 1) % 3], corners[(k + 2) % 3]));
    return { ids, corners, angles, owner, area: cross(...corners) / 2 };
  });
}

export const areaOf = (mesh, owner) =>
  trianglesOf(mesh).reduce((sum, t) => sum + (owner === undefined || t.owner === owner ? t.area : 0), 0);

/** The layer at a point of the exact scene: −1 for the background, and null in a hole or outside. */
function painter({ box, layers }) {
  const pieces = layers.map(({ figures }) => figures.map((figure) => piecesOf(figure, 0)));
  return (x, y) => {
    if (x < box[0] || y < box[1] || x > box[2] || y > box[3]) return null;
    const holds = ({ box, contains }) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3] && contains(x, y);
    const layer = pieces.findLastIndex((figures) => figures.some((list) => list.findLast(holds)?.erase === false));
    return layers[layer]?.hole ? null : layer;
  };
}

/** Each layer's area in the exact scene, from rows scanned for changes of layer. */
function exactAreas(input, rows) {
  const { box } = input;
  const paint = painter(input);
  const areas = new Map();
  const [dx, dy] = [(box[2] - box[0]) / rows, (box[3] - box[1]) / rows];
  for (let j = 0; j < rows; j++)
    for (let i = 0; i < rows; i++) {
      // Offsets by irrational steps keep the samples from lining up with any outline.
      const layer = paint(
        box[0] + (i + ((0.3 + j * 0.618034) % 1)) * dx,
        box[1] + (j + ((0.3 + i * 0.414214) % 1)) * dy,
      );
      areas.set(layer, (areas.get(layer) ?? 0) + dx * dy);
    }
  return areas;
}

/** Everything that is wrong with a mesh, in words. */
export function faultsOf(input, mesh) {
  const { box, lines, size } = input;
  const fine = Math.min(size, input.outlineSize ?? size);
  const rounding = 16 * Number.EPSILON * Math.max(...box.map(Math.abs));
  const [nodes, triangles, paint] = [nodesOf(mesh), trianglesOf(mesh), painter(input)];
  const faults = [];
  const fault = (what, where) => faults.push(`${what} at ${where}`);
  const offset = ([a, b], p) => cross(a, b, p) / length(a, b);
  const middle = (points) => [0, 1].map((k) => points.reduce((sum, p) => sum + p[k], 0) / points.length);
  /** Whether the exact scene passes a test somewhere within `reach` of a point. */
  const near = ([x, y], reach, passes) => {
    for (const count of [100, 30_000])
      for (let k = 0; k < count; k++) {
        const r = (reach * k) / count;
        if (passes(paint(x + r * Math.cos(2.399963 * k), y + r * Math.sin(2.399963 * k)))) return true;
      }
    return false;
  };

  if (new Set(mesh.triangles).size !== nodes.length) fault("an unused node", "large");
  nodes.forEach((p, v) => {
    if (v && !((nodes[v - 1][1] - p[1] || nodes[v - 1][0] - p[0]) < 0)) fault("a repeated or unsorted node", p);
    if (p[0] < box[0] || p[1] < box[1] || p[0] > box[2] || p[1] > box[3]) fault("a node outside", p);
  });
  const edges = new Map();
  const key = (a, b) => a * nodes.length + b;
  for (const triangle of triangles) {
    const { ids, corners, area, owner } = triangle;
    if (!(area > 1e-11 * fine ** 2)) fault("a flat or inverted triangle", corners[0]);
    ids.forEach((a, k) => {
      if (edges.has(key(a, ids[(k + 1) % 3]))) fault("an edge used twice one way", corners[k]);
      edges.set(key(a, ids[(k + 1) % 3]), triangle);
      if (length(corners[k], corners[(k + 1) % 3]) > 1.5001 * size) fault("a long edge", corners[k]);
    });
    for (const line of lines) {
      const slack = line[0][0] === line[1][0] || line[0][1] === line[1][1] ? 0 : rounding;
      const sides = corners.map((p) => offset(line, p));
      if (Math.min(...sides) < -slack && Math.max(...sides) > slack) fault("a line straddled", corners[0]);
    }
    // A chord strays by a twentieth of its length, and snapping by a few hundredths of the size.
    if (!near(middle(corners), 0.08 * fine, (layer) => layer === owner)) fault("a wrong owner", middle(corners));
  }

  // Walls are the edges that the input asks for: on the rim, between owners or along a line.
  const walls = new Set();
  const lengths = new Map();
  for (const [code, triangle] of edges) {
    const [a, b] = [Math.floor(code / nodes.length), code % nodes.length];
    const [p, q, other] = [nodes[a], nodes[b], edges.get(key(b, a))];
    const onSide = box.some((level, k) => p[k % 2] === level && q[k % 2] === level);
    if (!other && !onSide && !near(middle([p, q]), 0.08 * fine, (layer) => layer === null))
      fault("an edge with one triangle", p);
    if (other?.owner !== triangle.owner) lengths.set(triangle.owner, (lengths.get(triangle.owner) ?? 0) + length(p, q));
    const along = (line) => Math.abs(offset(line, p)) <= rounding && Math.abs(offset(line, q)) <= rounding;
    if (other?.owner !== triangle.owner || lines.some(along)) walls.add(code);
  }

  const sharp = [];
  for (const code of walls) {
    const v = Math.floor(code / nodes.length);
    let angle = 0;
    for (let w = code % nodes.length; angle < 30; ) {
      const { ids, angles } = edges.get(key(v, w));
      angle += angles[ids.indexOf(v)];
      w = ids[(ids.indexOf(v) + 2) % 3];
      if (walls.has(key(w, v))) break;
    }
    if (angle < 30) sharp.push(nodes[v]);
  }
  for (const { corners, angles } of triangles)
    if (Math.min(...angles) <= 20 && !sharp.some((apex) => corners.every((p) => length(p, apex) <= 1.5001 * size)))
      fault(`an angle of ${Math.min(...angles)}°`, corners[0]);

  const rows = 200;
  const exact = exactAreas(input, rows);
  const sample = Math.max(box[2] - box[0], box[3] - box[1]) / rows;
  for (let layer = -1; layer < input.layers.length; layer++) {
    const area = triangles.reduce((sum, t) => sum + (t.owner === layer ? t.area : 0), 0);
    const rim = lengths.get(layer) ?? 0;
    const allowed = 0.035 * fine * rim + 2 * sample * Math.sqrt(sample * rim) + 8 * sample ** 2;
    if (Math.abs(area - (exact.get(layer) ?? 0)) > allowed) fault(`area ${area}, not ${exact.get(layer)},`, layer);
  }
  const whole = (box[2] - box[0]) * (box[3] - box[1]);
  if (!input.layers.some(({ hole }) => hole) && Math.abs(areaOf(mesh) / whole - 1) > 1e-9) fault("lost area", "large");
  return faults;
}

/** Scenes in which shapes often coincide, touch or just miss, because most numbers are near multiples of 0.05. */
export function scenes(fc) {
  const uniform = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((k) => low + ((high - low) * k) / 1e6);
  const nudge = fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 1e-12, -1e-12, 1e-5, -1e-5, 3e-4, -1e-3, 3e-3);
  const gridded = (min, max, step) => fc.tuple(fc.integer({ min, max }), nudge).map(([k, off]) => k * step + off);
  const figure = (snapped) => {
    const coordinate = snapped ? gridded(-1, 11, 0.1) : uniform(-0.2, 1.2);
    const extent = snapped ? gridded(1, 8, 0.05) : fc.oneof(uniform(0.001, 0.05), uniform(0.02, 0.5));
    const point = fc.tuple(coordinate, coordinate);
    const points = (minLength, maxLength) => fc.array(point, { minLength, maxLength });
    const scribble = fc
      .tuple(point, uniform(0, 7), fc.array(uniform(-0.4, 0.4), { minLength: 20, maxLength: 80, size: "max" }))
      .map(([[x, y], heading, turns]) =>
        turns.map((turn) => {
          heading += turn;
          [x, y] = [x + 0.008 * Math.cos(heading), y + 0.008 * Math.sin(heading)];
          return [x, y];
        }),
      );
    const drawn = fc.record({
      points: fc.oneof(points(1, 4), scribble),
      width: extent.map((w) => w / 2 + 0.004),
      erase: fc.constantFrom(false, false, true),
    });
    return fc.oneof(
      fc.tuple(coordinate, coordinate, extent).map((args) => circle(...args)),
      fc.tuple(point, extent, extent).map(([[x, y], w, h]) => rectangle(x, y, x + 2 * w, y + 2 * h)),
      fc
        .tuple(point, fc.tuple(extent, extent), snapped ? fc.constantFrom(0, Math.PI / 2) : uniform(0, 7))
        .map(([center, radii, angle]) => ({ kind: "ellipse", center, radii, angle })),
      points(3, 7).map((list) => polygon(...list)),
      fc.array(drawn, { minLength: 1, maxLength: 3 }).map((strokes) => ({ kind: "strokes", strokes })),
    );
  };
  const figures = (minLength) =>
    fc.array(fc.oneof(figure(true), figure(true), figure(false)), { minLength, maxLength: 4 });
  return fc
    .record({
      solids: fc.array(figures(1), { maxLength: 3 }),
      cut: fc.oneof(fc.constant([]), figures(1)),
      cells: fc.constantFrom([1, 1], [2, 2], [5, 5], [10, 10], [3, 7], [10, 2]),
      diagonals: fc.boolean(),
      size: fc.constantFrom(0.04, 0.05, 0.07, 0.1),
      finer: fc.constantFrom(1, 1, 1, 0.3),
      placing: fc.constantFrom([1, 0], [1, 0], [1, 0], [1e-9, 0], [1e9, -3e8], [100, 5e6]),
    })
    .map(({ solids, cut, cells, diagonals, size, finer, placing: [scale, shift] }) => {
      const at = (point) => point.map((value) => shift + scale * value);
      const place = (shape) => {
        if (shape.kind === "polygon") return polygon(...shape.points.map(at));
        if (shape.kind === "ellipse")
          return { ...shape, center: at(shape.center), radii: shape.radii.map((r) => scale * r) };
        const strokes = shape.strokes.map((s) => ({ ...s, points: s.points.map(at), width: scale * s.width }));
        return { ...shape, strokes };
      };
      const box = at([0, 0, 1, 1]);
      const layers = solids.map((list) => solid(...list.map(place)));
      if (cut.length) layers.push(holes(...cut.map(place)));
      const lines = coarseLines(box, ...cells, diagonals);
      return { box, lines, layers, size: scale * size, outlineSize: scale * size * finer, mostNodes: 200_000 };
    });
}
