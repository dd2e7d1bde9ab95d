// AssemblyScript. One front of A = UᵀDU, where U has a unit diagonal and D has 1 × 1 and 2 × 2 blocks (Duff and
// Reid, ACM TOMS 9, 1983). fronts.ts assembles it. Its candidates for pivots come first: those that its children
// delayed, then its own. The matrix is never scaled: the equilibration only weighs entries in the pivot tests.
import { at, axpy, copy, exchange, get, int, packColumns, packedTile, scale, set } from "./dense";
import { dropBelow, front, openFront, packed, setInt, size, step } from "./fronts";

/** Pivots eliminated between two updates of the rest of a front. A 2 × 2 block may add one. */
export const INDEFINITE_PANEL = 32;

/** A pivot is at least this share of the rest of its column. Up to ½, the last front always has one. */
const THRESHOLD = 0.1;

/**
 * Nearly dependent functions fail that test in front after front. Rather than delay more than this many, a front
 * turns lenient: it takes any pivot whose update is bounded, as Cholesky does. That is as stable, but less sure to
 * tell a dependent unknown from rounding.
 */
const MOST_DELAYED = 8;

// By planned rank: the equilibration, and the place in the order that pivoting arrives at.
let scales: usize = 0;
let places: usize = 0;
/** By place: the diagonal entry of D⁻¹, and the entry to its right. */
let inverse: usize = 0;
// By row of the front: the planned rank and its scale.
let labels: usize = 0;
let weights: usize = 0;
/** The panel's rows of DU, followed by the columns on trial. */
let panel: usize = 0;

let placed = 0;
let candidates = 0;
let done = 0;
let panelStart = 0;
let next = 0;
let failures = 0;
let lenient = false;

export function beginIndefinite(scalesAt: usize, placesAt: usize, inverseAt: usize, labelsAt: usize): void {
  scales = scalesAt;
  places = placesAt;
  inverse = inverseAt;
  labels = labelsAt;
  placed = 0;
  candidates = 0;
}

/** Makes the first `count` unknowns of a child's border candidates in the next front. */
export function inheritDelayed(border: usize, count: i32): void {
  for (let i = 0; i < count; i++) setInt(labels, candidates++, int(border, i));
}

/** `work` holds INDEFINITE_PANEL + 2 rows of the front. */
export function openIndefiniteFront(first: i32, pivots: i32, border: usize, borderCount: i32, work: usize): void {
  for (let i = 0; i < pivots; i++) setInt(labels, candidates++, first + i);
  for (let i = 0; i < borderCount; i++) setInt(labels, candidates + i, int(border, i));
  openFront(0, 0, labels, candidates + borderCount);
  weights = work;
  panel = at(work, step);
  for (let i = 0; i < size; i++) set(weights, i, get(scales, int(labels, i)));
  set(weights, size, 0);
  done = 0;
  next = 0;
  failures = 0;
  lenient = false;
}

function entry(i: i32, j: i32): usize {
  return at(front, i * step + j);
}

/** Writes column k, as the panel's pivots so far leave it. The front itself is updated only once per panel. */
function currentColumn(k: i32, column: usize): void {
  for (let i = done; i < k; i++) set(column, i, load<f64>(entry(i, k)));
  // Tiles overhang by three entries, which the front keeps at zero.
  copy(size + 3 - k, entry(k, k), at(column, k));
  const first = at(column, done);
  const end = at(column, size);
  const stride = (<usize>step) << 3;
  let p = panelStart;
  for (; p + 4 <= done; p += 4) {
    const a = v128.load64_splat(entry(p, k));
    const b = v128.load64_splat(entry(p + 1, k));
    const c = v128.load64_splat(entry(p + 2, k));
    const d = v128.load64_splat(entry(p + 3, k));
    for (let to = first, from = at(panel, (p - panelStart) * step + done); to < end; to += 16, from += 16) {
      const upper = f64x2.add(f64x2.mul(a, v128.load(from)), f64x2.mul(b, v128.load(from + stride)));
      const lower = f64x2.add(f64x2.mul(c, v128.load(from + 2 * stride)), f64x2.mul(d, v128.load(from + 3 * stride)));
      v128.store(to, f64x2.sub(v128.load(to), f64x2.add(upper, lower)));
    }
  }
  for (; p < done; p++) axpy(size - done, -load<f64>(entry(p, k)), at(panel, (p - panelStart) * step + done), first);
}

/** The size of entry i of column k, equilibrated. */
function weighed(column: usize, k: i32, i: i32): f64 {
  return abs(get(column, i)) * get(weights, i) * get(weights, k);
}

/** The largest of them outside rows k and r. */
function largestOutside(column: usize, k: i32, r: i32): f64 {
  const own = get(column, k);
  const other = get(column, r);
  set(column, k, 0);
  set(column, r, 0);
  let most = f64x2.splat(0);
  for (let i = done; i < size; i += 2)
    most = f64x2.pmax(most, f64x2.mul(f64x2.abs(v128.load(at(column, i))), v128.load(at(weights, i))));
  set(column, k, own);
  set(column, r, other);
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)) * get(weights, k);
}

/** The candidate that k is coupled to most strongly, or −1. */
function partnerOf(column: usize, k: i32): i32 {
  let partner = -1;
  let most: f64 = 0;
  for (let i = done; i < candidates; i++) {
    const coupling = weighed(column, k, i);
    if (i === k || coupling <= most) continue;
    partner = i;
    most = coupling;
  }
  return partner;
}

/** Brings candidate k forward to row `to`. What the front holds of k itself is lost: its column on trial has it. */
function bringForward(k: i32, to: i32): void {
  if (k === to) return;
  for (let i = 0; i < done; i++) exchange(entry(i, to), entry(i, k));
  store<f64>(entry(k, k), load<f64>(entry(to, to)));
  for (let i = to + 1; i < k; i++) store<f64>(entry(i, k), load<f64>(entry(to, i)));
  copy(size - k - 1, entry(to, k + 1), entry(k, k + 1));
  for (let p = 0; p < done - panelStart + 2; p++) exchange(at(panel, p * step + to), at(panel, p * step + k));
  exchange(at(weights, to), at(weights, k));
  const label = int(labels, to);
  setInt(labels, to, int(labels, k));
  setInt(labels, k, label);
}

/** The next row of U is αx + βy, and (`diagonal`, `right`) is its row of D⁻¹. */
function finishRow(alpha: f64, x: usize, beta: f64, y: usize, diagonal: f64, right: f64): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  const row = entry(done, 0);
  for (let j = done + 1; j < size; j += 2)
    v128.store(at(row, j), f64x2.add(f64x2.mul(a, v128.load(at(x, j))), f64x2.mul(b, v128.load(at(y, j)))));
  set(row, done, 1);
  set(inverse, 2 * placed, diagonal);
  set(inverse, 2 * placed + 1, right);
  setInt(places, int(labels, done++), placed++);
}

/** Takes k as a 1 × 1 pivot, or drops it, if its column allows either. `rest` is the largest off its diagonal. */
function takeSingle(k: i32, column: usize, rest: f64): bool {
  const pivot = weighed(column, k, k);
  const dropped = pivot <= dropBelow && rest <= dropBelow;
  const stable = pivot >= THRESHOLD * rest || (lenient && pivot > dropBelow && pivot >= THRESHOLD * rest * rest);
  if (!dropped && !stable) return false;
  const reciprocal = dropped ? 0 : 1 / get(column, k);
  const row = at(panel, (done - panelStart) * step);
  if (column !== row) copy(size + 3 - done, at(column, done), at(row, done));
  bringForward(k, done);
  finishRow(reciprocal, row, 0, row, reciprocal, 0);
  return true;
}

/**
 * Tries k alone, then its partner alone, then both. In that order, a block that passes its test cannot have a
 * determinant that is only the rounding left by cancellation.
 */
function takePivot(k: i32, x: usize): bool {
  if (takeSingle(k, x, largestOutside(x, k, k))) return true;
  const r = partnerOf(x, k);
  if (r < 0) return false;
  const y = at(x, step);
  currentColumn(r, y);
  const restX = largestOutside(x, k, r);
  const restY = largestOutside(y, r, k);
  const coupling = weighed(x, k, r);
  if (takeSingle(r, y, max(restY, coupling))) return true;

  const a = get(x, k);
  const b = get(x, r);
  const c = get(y, r);
  const determinant = a * c - b * b;
  const both = get(weights, k) * get(weights, r);
  const growth = max(weighed(y, r, r) * restX + coupling * restY, coupling * restX + weighed(x, k, k) * restY);
  if (!(abs(determinant) * both * both > THRESHOLD * growth)) return false;
  bringForward(k, done);
  bringForward(r === done ? k : r, done + 1);
  finishRow(c / determinant, x, -b / determinant, y, c / determinant, -b / determinant);
  store<f64>(entry(done - 1, done), 0);
  finishRow(-b / determinant, x, a / determinant, y, a / determinant, 0);
  return true;
}

/**
 * Eliminates a panel of pivots, going round the candidates. Returns 1 if there may be more, 0 once all that are
 * left have failed, and −1 on meeting an entry that is not finite.
 */
export function eliminateIndefinitePanel(): i32 {
  panelStart = done;
  while (failures < candidates - done && done - panelStart < INDEFINITE_PANEL) {
    if (next < done || next >= candidates) next = done;
    const column = at(panel, (done - panelStart) * step);
    currentColumn(next, column);
    if (!(weighed(column, next, next) < Infinity)) return -1;
    failures = takePivot(next++, column) ? 0 : failures + 1;
    if (!lenient && failures === candidates - done && failures > MOST_DELAYED) {
      lenient = true;
      failures = 0;
    }
  }
  const n = size - done;
  const k = done - panelStart;
  const right = at(packed, (n + 3) * k);
  packColumns(n, k, entry(panelStart, done), step, packed);
  packColumns(n, k, at(panel, done), step, right);
  for (let i = 0; i < n && k > 0; i += 4)
    for (let j = i; j < n; j += 4)
      packedTile(k, -1, at(packed, i * k), at(right, j * k), entry(done + i, done + j), step << 3);
  return failures < candidates - done ? 1 : 0;
}

/**
 * Stores the rows of U as fronts.ts does, the Schur complement, and the border that it lies on, which starts with
 * the delayed candidates. Returns the number of pivots.
 */
export function closeIndefiniteFront(values: usize, schur: usize, border: usize): i32 {
  let to = values;
  for (let i = 0; i < done; to = at(to, done - i), i++) copy(done - i, entry(i, i), to);
  for (let i = 0; i < done; to = at(to, size - done), i++) copy(size - done, entry(i, done), to);
  to = schur;
  for (let i = done; i < size; to = at(to, size - i), i++) {
    copy(size - i, entry(i, i), to);
    setInt(border, i - done, int(labels, i));
  }
  candidates = 0;
  return done;
}

/** X ← D⁻¹X */
export function applyBlockInverse(rows: i32, blocks: usize, x: usize, width: i32): void {
  for (let i = 0; i < rows; i++) {
    const a = get(blocks, 2 * i);
    const b = get(blocks, 2 * i + 1);
    const row = at(x, i * width);
    if (b === 0) {
      scale(width, a, row);
      continue;
    }
    const c = get(blocks, 2 * ++i);
    for (let j = 0; j < width; j++) {
      const upper = get(row, j);
      const lower = get(row, width + j);
      set(row, j, a * upper + b * lower);
      set(row, width + j, b * upper + c * lower);
    }
  }
}
