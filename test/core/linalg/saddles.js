// Saddle systems for the indefinite factorisation, assembled without the product's forms.
import { patternOf } from "../../../src/core/linalg/elements";
import { analyse, FIXED } from "../../../src/core/linalg/plan";

export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const total = (length, term) => list(length, term).reduce((a, b) => a + b, 0);

/** `blocks[e]` is element e, row by row. */
export function system(size, elements, blocks, centres, roles) {
  const pattern = patternOf(size, elements);
  const matrix = { pattern, write: (e, out, offset) => out.set(blocks[e], offset) };
  return { size, matrix, plan: analyse(pattern, Float64Array.from(centres), roles) };
}

/** The midpoints of the edges, in barycentric coordinates. They integrate quadratics exactly. */
const POINTS = list(3, (q) => list(3, (i) => (i === q ? 0 : 0.5)));

/** Unknowns: both components at each velocity node, pressures, then multipliers of the mean flow and pressure. */
function triangleBlock({ pair, h, viscosity, drag, multipliers }, sign) {
  const slopes = [
    [-1, -1],
    [1, 0],
    [0, 1],
  ].map((slope) => slope.map((value) => (sign * value) / h));
  const linear = (l) => list(3, (i) => [l[i], ...slopes[i]]);
  const product = (l, i, j) => [l[i] * l[j], ...list(2, (c) => l[i] * slopes[j][c] + l[j] * slopes[i][c])];
  const quadratic = (l) => [
    ...list(3, (i) => product(l, i, i).map((value, k) => 2 * value - linear(l)[i][k])),
    ...list(3, (i) => product(l, (i + 1) % 3, (i + 2) % 3).map((value) => 4 * value)),
  ];
  const v = POINTS.map(pair === "P1/P1" ? linear : quadratic);
  const p = POINTS.map(pair === "P2/P0" ? () => [[1, 0, 0]] : linear);
  const [velocities, pressures] = [2 * v[0].length, p[0].length];
  const size = velocities + pressures + (multipliers ? 3 : 0);
  const block = new Float64Array(size * size);
  const set = (i, j, integrand) => {
    block[i * size + j] = block[j * size + i] = (total(3, integrand) * h * h) / 6;
  };
  const grads = (f, i, j) => f[i][1] * f[j][1] + f[i][2] * f[j][2];
  for (let i = 0; i < velocities; i++) {
    const [a, c] = [i >> 1, i & 1];
    for (let j = c; j <= i; j += 2)
      set(i, j, (q) => viscosity * grads(v[q], a, j >> 1) + drag * v[q][a][0] * v[q][j >> 1][0]);
    for (let j = 0; j < pressures; j++) set(i, velocities + j, (q) => -p[q][j][0] * v[q][a][1 + c]);
    if (multipliers) set(i, size - 3 + c, (q) => v[q][a][0]);
  }
  for (let i = 0; i < pressures; i++) {
    for (let j = 0; j <= i && pair === "P1/P1"; j++)
      set(velocities + i, velocities + j, (q) => -0.1 * h * h * grads(p[q], i, j));
    if (multipliers) set(velocities + i, size - 1, (q) => p[q][i][0]);
  }
  return block;
}

/**
 * Stokes flow on the unit square, cut into n × n pairs of triangles. `wall(x, y)` holds the velocity, and
 * `solid(x, y)` penalises it by 1/h³. `multipliers` borders the system with three dense rows.
 */
export function stokes({ n, pair = "P2/P1", viscosity = 1, multipliers = false, wall = onBoundary, solid }) {
  const order = pair === "P1/P1" ? 1 : 2;
  const side = order * n + 1;
  const velocities = 2 * side * side;
  const pressures = pair === "P2/P0" ? 2 * n * n : (n + 1) ** 2;
  const size = velocities + pressures + (multipliers ? 3 : 0);
  const kinds = [
    { viscosity, drag: 0 },
    { viscosity: n, drag: n ** 3 },
  ].map((material) => [1, -1].map((sign) => triangleBlock({ pair, h: 1 / n, multipliers, ...material }, sign)));
  const [elements, blocks, centres] = [[], [], []];
  for (let e = 0; e < 2 * n * n; e++) {
    const [i, j, upper] = [(e >> 1) % n, Math.floor(e / (2 * n)), e & 1];
    const corners = [
      [i + upper, j + upper],
      [i + 1 - upper, j + upper],
      [i + upper, j + 1 - upper],
    ];
    const nodes = corners.map(([x, y]) => order * (y * side + x));
    if (order === 2) nodes.push(...list(3, (k) => (nodes[(k + 1) % 3] + nodes[(k + 2) % 3]) / 2));
    elements.push([
      ...nodes.flatMap((node) => [2 * node, 2 * node + 1]),
      ...(pair === "P2/P0" ? [e] : corners.map(([x, y]) => y * (n + 1) + x)).map((k) => velocities + k),
      ...(multipliers ? [size - 3, size - 2, size - 1] : []),
    ]);
    blocks.push(kinds[solid?.((i + 0.5) / n, (j + 0.5) / n) ? 1 : 0][upper]);
    centres.push(i + (1 + upper) / 3, j + (1 + upper) / 3);
  }
  const placeOf = (k) => [((k >> 1) % side) / (side - 1), Math.floor(k / (2 * side)) / (side - 1)];
  const roles = Uint8Array.from(list(size, (k) => (k < velocities && wall(...placeOf(k)) ? FIXED : 0)));
  return { ...system(size, elements, blocks, centres, roles), roles, velocities, pressures, placeOf };
}

export const onBoundary = (x, y) => x === 0 || x === 1 || y === 0 || y === 1;
