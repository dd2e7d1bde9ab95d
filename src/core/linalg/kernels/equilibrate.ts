// AssemblyScript. Scales sᵢ that bring the entries sᵢ aᵢⱼ sⱼ of a symmetric saddle matrix to about one, whatever
// the units of its unknowns. Balancing the rows' largest entries would not: it is content with a tiny viscosity.
// The entries are those of the elements, so a row that cancels in assembly stays small.
import { at, clear, get, set } from "./dense";
import { Ints } from "./ints";

/** Velocities scale pressures, and those scale the multiplier of their mean. The rest is for other matrices. */
const ROUNDS = 4;

/** A diagonal entry is taken for a rounded zero when it is this share of another entry in its row. */
const ROUNDING = 1e-14;

/** Forgets such diagonal entries, and the scales from positive ones that are too small for a semidefinite block. */
function clearWeak(elements: i32, starts: Ints, unknowns: Ints, values: usize, diagonal: usize, squares: usize): void {
  for (let e = 0, row = values; e < elements; e++) {
    const own = unknowns.from(starts[e]);
    const count = starts[e + 1] - starts[e];
    for (let i = 0; i < count; i++, row = at(row, count)) {
      const first = get(diagonal, own[i]);
      for (let j = 0; j < count && first !== 0; j++) {
        const entry = get(row, j);
        const second = get(diagonal, own[j]);
        const rounded = abs(first) < ROUNDING * abs(entry);
        if (rounded) set(diagonal, own[i], 0);
        if (rounded || (entry * entry > 4 * first * second && second > first)) set(squares, own[i], 0);
      }
    }
  }
}

/** For the unknowns without a scale, Σⱼ aᵢⱼ² sⱼ², or with `plain` Σⱼ aᵢⱼ². */
function sumRows(
  elements: i32,
  starts: Ints,
  unknowns: Ints,
  values: usize,
  squares: usize,
  plain: bool,
  sums: usize,
): void {
  for (let e = 0, row = values; e < elements; e++) {
    const own = unknowns.from(starts[e]);
    const count = starts[e + 1] - starts[e];
    for (let i = 0; i < count; i++, row = at(row, count)) {
      if (get(squares, own[i]) > 0) continue;
      let sum = get(sums, own[i]);
      for (let j = 0; j < count; j++) {
        const entry = get(row, j);
        sum += entry * entry * (plain ? 1 : get(squares, own[j]));
      }
      set(sums, own[i], sum);
    }
  }
}

/**
 * An unknown of the definite block has sᵢ⁻² = aᵢᵢ. Any other has sᵢ⁻² = |aᵢᵢ| + Σⱼ aᵢⱼ² sⱼ² over those scaled before
 * it, which estimates its Schur complement. `work` holds 2 size doubles.
 */
export function equilibrate(
  elements: i32,
  starts: Ints,
  unknowns: Ints,
  values: usize,
  size: i32,
  scales: usize,
  work: usize,
): void {
  const diagonal = work;
  const sums = at(work, size);
  // Squares until the end, and zero while unknown.
  const squares = scales;
  clear(size, diagonal);
  for (let e = 0, row = values; e < elements; e++) {
    const count = starts[e + 1] - starts[e];
    for (let i = 0; i < count; i++, row = at(row, count)) {
      const sum = at(diagonal, unknowns[starts[e] + i]);
      store<f64>(sum, load<f64>(sum) + get(row, i));
    }
  }
  for (let i = 0; i < size; i++) {
    const entry = get(diagonal, i);
    set(squares, i, entry > 0 ? 1 / entry : 0);
  }
  clearWeak(elements, starts, unknowns, values, diagonal, squares);
  for (let round = 0, missing = true; round <= ROUNDS && missing; round++) {
    clear(size, sums);
    sumRows(elements, starts, unknowns, values, squares, round === ROUNDS, sums);
    missing = false;
    for (let i = 0; i < size; i++) {
      if (get(squares, i) > 0) continue;
      const sum = get(sums, i);
      const own = abs(get(diagonal, i));
      if (round === ROUNDS) set(squares, i, sum > 0 ? 1 / Math.sqrt(sum) : 1);
      else if (sum > 0 || (own > 0 && round > 0)) set(squares, i, 1 / (own + sum));
      else missing = true;
    }
  }
  for (let i = 0; i < size; i++) set(scales, i, Math.sqrt(get(squares, i)));
}
