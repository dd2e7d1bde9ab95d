// AssemblyScript. Smoothed aggregation (Vaněk, Mandel and Brezina 1996). A symmetric matrix is its strict lower
// triangle and its row sums, and −aᵢⱼ is called the weight of a coupling. `upper` is the transpose of `lower`.
import { get, set } from "./dense";
import { Ints } from "./ints";
import { accumulate, columnOf, ENTRY, entryOf, makeRoom, rowAt, setRowAt } from "./sparse";

/** An unknown's aggregate, while it has none: it is waiting for one, or the smoother can solve for it alone. */
const WAITING = -1;
const ALONE = -2;
/** An unknown is alone if its row sum is this many times all its weights. */
const DOMINANT: f64 = 4;

/**
 * A stretched cell has negative weights, which cancel its diagonal ones. Those are at most half of the heaviest, and no
 * larger than the negative ones, so a weight up to that floor is never strong, however rough the medium is.
 */
function floorOf(heaviest: f64, cancelling: f64): f64 {
  return min(0.55 * heaviest, 1.1 * cancelling);
}

/** Finds the diagonal, and each unknown's heaviest neighbour. `scales` gets the root of that weight, and the floor. */
export function weighRows(
  from: i32,
  to: i32,
  lower: usize,
  upper: usize,
  sums: usize,
  diagonal: usize,
  scales: usize,
  heaviest: Ints,
  aggregates: Ints,
): void {
  for (let i = from; i < to; i++) {
    let total: f64 = 0;
    let sizes: f64 = 0;
    let largest: f64 = 0;
    let cancelling: f64 = 0;
    for (let half = 0, matrix = lower; half < 2; half++, matrix = upper) {
      for (let k = rowAt(matrix, i), end = rowAt(matrix, i + 1); k < end; k += ENTRY) {
        const weight = -entryOf(k);
        total += weight;
        sizes += abs(weight);
        if (-weight > cancelling) cancelling = -weight;
        if (weight > largest) {
          largest = weight;
          heaviest[i] = columnOf(k);
        }
      }
    }
    set(diagonal, i, get(sums, i) + total);
    set(scales, 2 * i, sqrt(largest));
    set(scales, 2 * i + 1, floorOf(largest, cancelling));
    aggregates[i] = largest > 0 && sizes < Infinity && get(sums, i) < DOMINANT * sizes ? WAITING : ALONE;
  }
}

/**
 * A coupling is strong if its weight is θ times the geometric mean of the heaviest at its two ends. So aggregates stop
 * at jumps of κ. Measured against the diagonal, as is usual, no one θ would suit squares, cubes and stretched cells.
 */
function isStrong(i: i32, entry: usize, theta: f64, scales: usize): bool {
  const j = columnOf(entry);
  const weight = -entryOf(entry);
  const scale = get(scales, 2 * i) * get(scales, 2 * j);
  return weight > theta * scale && weight > get(scales, 2 * i + 1) && weight > get(scales, 2 * j + 1);
}

/** Each unknown whose strong neighbours are all waiting founds an aggregate with them. Returns the new `count`. */
export function foundAggregates(
  from: i32,
  to: i32,
  lower: usize,
  upper: usize,
  scales: usize,
  theta: f64,
  aggregates: Ints,
  count: i32,
): i32 {
  let next = count;
  for (let i = from; i < to; i++) {
    let free = aggregates[i] === WAITING;
    for (let half = 0, matrix = lower; half < 2 && free; half++, matrix = upper)
      for (let k = rowAt(matrix, i), end = rowAt(matrix, i + 1); k < end && free; k += ENTRY)
        free = aggregates[columnOf(k)] < 0 || !isStrong(i, k, theta, scales);
    if (!free) continue;
    for (let half = 0, matrix = lower; half < 2; half++, matrix = upper)
      for (let k = rowAt(matrix, i), end = rowAt(matrix, i + 1); k < end; k += ENTRY)
        if (aggregates[columnOf(k)] === WAITING && isStrong(i, k, theta, scales))
          aggregates[i] = aggregates[columnOf(k)] = next;
    if (aggregates[i] === next) next++;
  }
  return next;
}

/** Points each unknown that is still waiting to its heaviest strong neighbour in an aggregate, if it has one. */
export function chooseAggregates(
  from: i32,
  to: i32,
  lower: usize,
  upper: usize,
  scales: usize,
  theta: f64,
  aggregates: Ints,
  heaviest: Ints,
): void {
  for (let i = from; i < to; i++) {
    if (aggregates[i] !== WAITING) continue;
    let largest: f64 = 0;
    for (let half = 0, matrix = lower; half < 2; half++, matrix = upper) {
      for (let k = rowAt(matrix, i), end = rowAt(matrix, i + 1); k < end; k += ENTRY) {
        if (aggregates[columnOf(k)] < 0 || -entryOf(k) <= largest || !isStrong(i, k, theta, scales)) continue;
        largest = -entryOf(k);
        heaviest[i] = columnOf(k);
      }
    }
  }
}

/** Follows those pointers. A coupling that is not strong leads to heavier ones, so no path returns to its start. */
export function joinAggregates(from: i32, to: i32, aggregates: Ints, heaviest: Ints): void {
  for (let i = from; i < to; i++) {
    let j = i;
    while (aggregates[j] === WAITING) j = heaviest[j];
    aggregates[i] = aggregates[j];
  }
}

/**
 * Writes P = (I − ωD⁻¹A)P₀, where P₀ is 1 on each aggregate. Here a row of A keeps its sum, but only the couplings of at
 * least θ times its heaviest, and above its floor. `deficits` receives 1 − P1, which a subtraction would leave to rounding.
 */
export function smoothAggregates(
  from: i32,
  to: i32,
  lower: usize,
  upper: usize,
  sums: usize,
  scales: usize,
  theta: f64,
  omega: f64,
  aggregates: Ints,
  count: i32,
  places: Ints,
  deficits: usize,
  out: usize,
): void {
  for (let i = from; i < to; i++) {
    const row = rowAt(out, i);
    let end = row;
    set(deficits, i, 1);
    if (aggregates[i] >= 0) {
      makeRoom(row, count);
      end = accumulate(places, row, end, aggregates[i], 0);
      const threshold = max(theta * get(scales, 2 * i) * get(scales, 2 * i), get(scales, 2 * i + 1));
      let kept: f64 = 0;
      let lost = max(0, get(sums, i));
      for (let half = 0, matrix = lower; half < 2; half++, matrix = upper) {
        for (let k = rowAt(matrix, i), last = rowAt(matrix, i + 1); k < last; k += ENTRY) {
          const weight = -entryOf(k);
          if (weight < threshold) continue;
          const aggregate = aggregates[columnOf(k)];
          if (aggregate < 0) lost += weight;
          else {
            kept += weight;
            end = inline.always(accumulate(places, row, end, aggregate, weight));
          }
        }
      }
      const factor = omega / (kept + lost);
      for (let k = row; k < end; k += ENTRY) store<f64>(k, factor * entryOf(k) + (k === row ? 1 - omega : 0), 4);
      set(deficits, i, factor * lost);
    }
    setRowAt(out, i + 1, end);
  }
}
