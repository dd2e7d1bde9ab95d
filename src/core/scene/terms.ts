// The parts of a parsed expression, each of which can be evaluated at one point or at many.
/** A function of many points, whose coordinates come in one array for each axis. */
export type Sampler = (...axes: Float64Array[]) => Float64Array;

export interface Formula {
  (x: number, y: number, z?: number): number;
  /** The same values for many points at once, which saves a call per operator and point. The next call reuses the array. */
  many?: Sampler;
}

export function sample(formula: Formula, ...axes: Float64Array[]): Float64Array {
  const [xs, ys, zs] = axes;
  return formula.many?.(...axes) ?? xs.map((x, k) => formula(x, ys[k], zs?.[k]));
}

export interface Term {
  at: Formula;
  many: Sampler;
  /** The axes that it depends on, as bits. */
  uses: number;
}

/** An array that is made anew only when another length is asked for. */
function reusable(filling = 0): (length: number) => Float64Array {
  let values = new Float64Array(0);
  return (length) => {
    if (values.length !== length) values = new Float64Array(length).fill(filling);
    return values;
  };
}

export function constant(value: number): Term {
  const filled = reusable(value);
  return { at: () => value, many: (xs) => filled(xs.length), uses: 0 };
}

const PICKS: Formula[] = [(x) => x, (_, y) => y, (_x, _y, z = 0) => z];

/** The coordinates x, y and z. */
export const COORDINATES = PICKS.map((at, d): Term => ({ at, many: (...axes) => axes[d], uses: 1 << d }));

/** A value such as t, which changes between calls. It counts as depending on every axis, so that it is never memoised. */
export const changing = (read: () => number): Term => ({ at: read, many: (xs) => xs.map(read), uses: ~0 });

export type Operation = (a: number, b: number) => number;

export const add: Operation = (a, b) => a + b;
export const subtract: Operation = (a, b) => a - b;
export const multiply: Operation = (a, b) => a * b;

/** The commonest operations need no call. */
function combine(operation: Operation, a: Float64Array, b: Float64Array, results: Float64Array): Float64Array {
  const [product, sign] = [operation === multiply, operation === add ? 1 : -1];
  if (!product && operation !== add && operation !== subtract) {
    for (let k = 0; k < a.length; k++) results[k] = operation(a[k], b[k]);
    return results;
  }
  for (let k = 0; k < a.length; k++) {
    // Both are computed, so that meeting the other operation later does not deoptimise the loop.
    const times = a[k] * b[k];
    const plus = a[k] + sign * b[k];
    results[k] = product ? times : plus;
  }
  return results;
}

const SLOT_BITS = 12;

/**
 * Fills `results` from a table of (argument, result) pairs, from `start` on. Stops at a value that is not there, and
 * returns its place.
 */
function lookUp(
  table: Float64Array,
  values: Float64Array,
  halves: Int32Array,
  results: Float64Array,
  start: number,
): number {
  let k = start;
  for (; k < values.length && table[slotOf(halves, k)] === values[k]; k++) results[k] = table[slotOf(halves, k) + 1];
  return k;
}

const slotOf = (halves: Int32Array, k: number) =>
  2 * (Math.imul(halves[2 * k] ^ halves[2 * k + 1], 0x9e3779b1) >>> (32 - SLOT_BITS));

/** A grid has few distinct values of each coordinate, so a term in just one of them is worth remembering. */
function remembered(at: Formula, axis: number): Sampler {
  let table: Float64Array | undefined;
  const own = reusable();
  return (...axes) => {
    table ??= new Float64Array(2 << SLOT_BITS).fill(Number.NaN);
    const values = axes[axis];
    const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    const results = own(values.length);
    for (
      let k = lookUp(table, values, halves, results, 0);
      k < values.length;
      k = lookUp(table, values, halves, results, k + 1)
    ) {
      results[k] = at(values[k], values[k], values[k]);
      table[slotOf(halves, k)] = values[k];
      table[slotOf(halves, k) + 1] = results[k];
    }
    return results;
  };
}

/** An operation on one term or two. A constant is worked out at once. */
export function joined(operation: Operation, a: Term, b?: Term): Term {
  const [first, second] = [a.at, b?.at];
  const at: Formula = second
    ? (x, y, z) => operation(first(x, y, z), second(x, y, z))
    : (x, y, z) => operation(first(x, y, z), 0);
  const uses = a.uses | (b?.uses ?? 0);
  if (!uses) return constant(at(0, 0));
  const axis = COORDINATES.findIndex((coordinate) => coordinate.uses === uses);
  if (axis >= 0) return { at, uses, many: remembered(at, axis) };
  const own = reusable();
  const many: Sampler = (...axes) =>
    combine(operation, a.many(...axes), b?.many(...axes) ?? axes[0], own(axes[0].length));
  return { at, uses, many };
}
