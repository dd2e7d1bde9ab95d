// Assembled sparse matrices on the heap. kernels/sparse.ts gives their layout.
import { type ElementMatrix, largestElement, putStencils } from "../elements";
import type { Kernel, Workspace } from "../workspace";

export interface Sparse {
  at: number;
  rows: number;
  bytes: number;
}

/** A symmetric matrix, by its strict lower triangle and the address of its row sums. */
export interface Couplings {
  lower: Sparse;
  sums: number;
}

const CHUNK = 4096;

/** Calls a kernel for one range of rows after another. */
export function overRows(rows: number, kernel: Kernel, ...given: number[]): void {
  for (let from = 0; from < rows; from += CHUNK) kernel(from, Math.min(rows, from + CHUNK), ...given);
}

export const zeroInts = (space: Workspace, count: number): number => space.zeros(Math.ceil(count / 2));

/** The matrix that a kernel has written at the top of the heap. */
function finished(space: Workspace, at: number, rows: number): Sparse {
  space.extendTo(at + 4 * (rows + 1));
  const bytes = space.takeInts(at + 4 * rows, 1)[0] >>> 0;
  space.extendTo(at + bytes);
  return { at, rows, bytes };
}

/** The matrix that a kernel writes row by row. Its address is the kernel's last argument. */
export function writtenRows(space: Workspace, rows: number, kernel: Kernel, ...given: number[]): Sparse {
  const at = space.putInts(Int32Array.of(4 * (rows + 1)));
  space.extendTo(at + 4 * (rows + 1));
  overRows(rows, kernel, ...given, at);
  return finished(space, at, rows);
}

/** Room for a matrix whose entries come in any order. `count` adds up the length of row i at place i + 1. */
function countedRows(space: Workspace, rows: number, count: (at: number) => void): Sparse {
  const at = zeroInts(space, rows + 1);
  count(at);
  const bytes = space.kernels.openRows(rows, at);
  space.extendTo(at + bytes);
  return { at, rows, bytes };
}

export function transposed(space: Workspace, { at, rows }: Sparse, columns: number): Sparse {
  const result = countedRows(space, columns, (lengths) => overRows(rows, space.kernels.countColumns, at, lengths));
  overRows(rows, space.kernels.transposeRows, at, result.at);
  return result;
}

/** (A + D/2)B, where B has `columns` columns. */
export const product = (space: Workspace, a: Sparse, b: Sparse, columns: number, diagonal = 0): Sparse =>
  writtenRows(space, a.rows, space.kernels.multiplyRows, a.at, diagonal, b.at, columns, zeroInts(space, columns));

/** The strict lower triangle of M + Mᵀ. */
export function symmetrised(space: Workspace, m: Sparse): Sparse {
  const other = transposed(space, m, m.rows);
  return writtenRows(space, m.rows, space.kernels.sumLower, m.at, m.at, other.at, zeroInts(space, m.rows));
}

/** Moves a matrix down to `top`, and frees everything above it. */
export function movedTo(space: Workspace, top: number, matrix: Sparse): Sparse {
  space.doubles.copyWithin(top / 8, matrix.at / 8, Math.ceil((matrix.at + matrix.bytes) / 8));
  space.extendTo(top + matrix.bytes);
  return { ...matrix, at: top };
}

/** An entry or a sum below this share of its row's absolute sum is rounding. */
const ROUNDING = 4e-15;

/**
 * Appends an element's row sums to it, and clears what is only rounding. At a contrast of 10¹² the rounding in the sums
 * of a channel's rows would otherwise drain it as fast as its surroundings do.
 */
function appendSums(values: Float64Array, offset: number, n: number): void {
  for (let i = 0, row = offset; i < n; i++, row += n) {
    let total = 0;
    let noise = 0;
    for (let k = row; k < row + n; k++) {
      total += values[k];
      noise += ROUNDING * Math.abs(values[k]);
    }
    for (let k = row; k < row + n; k++) if (Math.abs(values[k]) < noise / 8) values[k] = 0;
    values[offset + n * n + i] = Math.abs(total) < noise ? 0 : total;
  }
}

/** The matrix on the `size` unknowns that have a rank. It yields now and then. */
export function* assembled(
  space: Workspace,
  { pattern, write, stencils = [] }: ElementMatrix,
  rank: Int32Array,
  size: number,
): Generator<void, Couplings> {
  const { kernels } = space;
  const { starts, unknowns } = pattern;
  const [count, n] = [starts.length - 1, largestElement(pattern)];
  const sums = space.zeros(size);
  const { top } = space;
  const [startsAt, unknownsAt] = [space.putInts(starts), space.putInts(unknowns)];
  const rankAt = space.putInts(rank);
  overRows(unknowns.length, (from, to) => kernels.renumber(to - from, unknownsAt + 4 * from, rankAt, -1));

  const used = new Float64Array(n * (n + 1));
  const terms = stencils.map(({ matrix, weights }) => {
    const extended = new Float64Array(used.length);
    extended.set(matrix);
    appendSums(extended, 0, n);
    for (const [k, entry] of extended.entries()) used[k] ||= entry;
    return { matrix: extended, weights };
  });
  const given = [startsAt, unknownsAt, terms.length && space.put(used)];
  const batch = Math.ceil(2 ** 16 / (used.length + 1));
  const [termsAt, elementsAt] = [putStencils(space, terms), space.allocate(batch * used.length)];
  const [places, offsets] = [zeroInts(space, size), zeroInts(space, size + 1)];
  const lower = countedRows(space, size, (lengths) => overRows(count, kernels.countCouplings, ...given, lengths));
  for (let from = 0, batches = 1; from < count; from += batch, batches++) {
    const to = Math.min(count, from + batch);
    for (let e = from, offset = elementsAt / 8; e < to && !terms.length; e++) {
      const own = starts[e + 1] - starts[e];
      write(e, space.doubles, offset);
      appendSums(space.doubles, offset, own);
      offset += own * (own + 1);
    }
    kernels.addCouplings(from, to, ...given, terms.length, termsAt, elementsAt, lower.at, sums);
    if (batches % 64 === 0) yield;
  }
  // Elements that share a coupling have each appended it, so the rows are now summed in place.
  space.doubles.copyWithin(offsets / 8, lower.at / 8, lower.at / 8 + Math.ceil((size + 1) / 2));
  overRows(size, kernels.sumLower, lower.at, offsets, 0, places, lower.at);
  return { lower: movedTo(space, top, finished(space, lower.at, size)), sums };
}
