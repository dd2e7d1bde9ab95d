// Sparse matrices held as sums of dense elements, and their products.
import { boxEigenvalues } from "./box-stencil";
import type { Matrix } from "./matrix";
import { type Workspace, withWorkspace } from "./workspace";

/** Element e couples `unknowns[starts[e]]` up to `unknowns[starts[e + 1]]`, all different. */
export interface Pattern {
  size: number;
  starts: Int32Array;
  unknowns: Int32Array;
}

/** Writes the dense row-major matrix of one element to `out`, from `offset` on. */
export type ElementWriter = (element: number, out: Float64Array, offset: number) => void;

/**
 * The one sparse format: a sum of dense elements, produced on demand. Fine cells, condensed coarse
 * cells and coarse matrices all have this form, and only a factorisation or multigrid ever assembles one.
 */
export interface ElementMatrix {
  pattern: Pattern;
  write: ElementWriter;
  /** The same matrix as a few terms, where it has that form. The kernels then write the elements themselves. */
  stencils?: Stencil[];
}

/** A term in which every element is one shared matrix, of even size, times its own weight, as on a regular grid. */
export interface Stencil {
  matrix: Float64Array;
  weights: Float64Array;
}

/** The first arguments of the kernels for boxes, if the matrix is one stencil of their kind. Any other takes the general ones. */
function boxArguments(
  space: Workspace,
  { pattern, stencils }: ElementMatrix,
  unknownsAt: number,
): number[] | undefined {
  const eigenvalues = stencils?.length === 1 && boxEigenvalues(stencils[0].matrix);
  if (!eigenvalues) return undefined;
  const count = pattern.starts.length - 1;
  return [count, eigenvalues.length, unknownsAt, space.put(eigenvalues), space.put(stencils[0].weights)];
}

export const putStencils = (space: Workspace, stencils: Stencil[]): number =>
  space.putInts(Int32Array.from(stencils.flatMap(({ matrix, weights }) => [space.put(matrix), space.put(weights)])));

/** The first arguments of the general kernels for stencils. */
function stencilArguments(space: Workspace, { starts }: Pattern, unknownsAt: number, stencils: Stencil[]): number[] {
  const n = Math.sqrt(stencils[0].matrix.length);
  const room = [space.allocate(n * n), space.allocate(2 * n)];
  return [starts.length - 1, n, unknownsAt, stencils.length, putStencils(space, stencils), ...room];
}

export function patternOf(size: number, elements: ArrayLike<number>[]): Pattern {
  const starts = new Int32Array(elements.length + 1);
  for (let e = 0; e < elements.length; e++) starts[e + 1] = starts[e] + elements[e].length;
  const unknowns = new Int32Array(starts[elements.length]);
  for (let e = 0; e < elements.length; e++) unknowns.set(elements[e], starts[e]);
  return { size, starts, unknowns };
}

export function largestElement({ starts }: Pattern): number {
  let largest = 0;
  for (let e = 1; e < starts.length; e++) largest = Math.max(largest, starts[e] - starts[e - 1]);
  return largest;
}

/** A + βB, for matrices with one pattern. */
export function combine(a: ElementMatrix, beta: number, b: ElementMatrix): ElementMatrix {
  const { starts } = a.pattern;
  let term = new Float64Array(0);
  return {
    pattern: a.pattern,
    stencils: a.stencils &&
      b.stencils && [
        ...a.stencils,
        ...b.stencils.map(({ matrix, weights }) => ({
          matrix: beta === 1 ? matrix : matrix.map((entry) => beta * entry),
          weights,
        })),
      ],
    write(e, out, offset) {
      const count = starts[e + 1] - starts[e];
      if (term.length < count * count) term = new Float64Array(count * count);
      a.write(e, out, offset);
      b.write(e, term, 0);
      for (let i = 0; i < count * count; i++) out[offset + i] += beta * term[i];
    },
  };
}

/**
 * Copies the matrix to the heap, and returns the operation Y += AX on heap addresses. With `order`, X and
 * Y have their rows by rank, and the unknowns that have no rank share the row `held`.
 */
export function residentProduct(space: Workspace, matrix: ElementMatrix, order?: { rank: Int32Array; held: number }) {
  const { pattern, write, stencils } = matrix;
  const { starts, unknowns } = pattern;
  const count = starts.length - 1;
  const unknownsAt = space.putInts(unknowns);
  if (order) space.kernels.renumber(unknowns.length, unknownsAt, space.putInts(order.rank), order.held);
  const boxes = boxArguments(space, matrix, unknownsAt);
  if (boxes) return (x: number, y: number, width: number) => space.kernels.applyBoxes(...boxes, x, y, width);
  if (stencils) {
    const given = stencilArguments(space, pattern, unknownsAt, stencils);
    return (x: number, y: number, width: number) => space.kernels.applyStencils(...given, x, y, width);
  }
  const [startsAt, valuesAt] = [space.putInts(starts), space.allocate(count * largestElement(pattern) ** 2)];
  for (let e = 0, offset = valuesAt / 8; e < count; e++) {
    write(e, space.doubles, offset);
    offset += (starts[e + 1] - starts[e]) ** 2;
  }
  return (x: number, y: number, width: number) =>
    space.kernels.applyElements(count, startsAt, unknownsAt, valuesAt, x, y, width);
}

/** AX */
export function apply(matrix: ElementMatrix, x: Matrix): Matrix {
  return withWorkspace((space) => {
    const width = x.columns + (x.columns % 2);
    const [from, to] = [space.putRows(x, width), space.zeros(x.rows * width)];
    residentProduct(space, matrix)(from, to, width);
    return space.takeRows(to, x.rows, x.columns, width);
  });
}

/**
 * For each element e, Σ xᵀSₑx over the columns x of X. `relative` says that Sₑ ignores constants. In a channel
 * x is nearly constant and its weight is huge, so taking the constant out first keeps the digits.
 */
export function elementSquares(matrix: ElementMatrix, x: Matrix, relative: boolean): Float64Array {
  const { pattern, write, stencils } = matrix;
  const { starts, unknowns } = pattern;
  const count = starts.length - 1;
  if (stencils) {
    return withWorkspace((space) => {
      const [out, unknownsAt] = [space.allocate(count), space.putInts(unknowns)];
      const rest = [space.put(x.data), x.columns, Number(relative), out];
      const boxes = boxArguments(space, matrix, unknownsAt);
      if (boxes) space.kernels.boxSquares(...boxes, ...rest);
      else space.kernels.stencilSquares(...stencilArguments(space, pattern, unknownsAt, stencils), ...rest);
      return space.take(out, count);
    });
  }
  const element = new Float64Array(largestElement(pattern) ** 2);
  const values = new Float64Array(largestElement(pattern));
  const squares = new Float64Array(count);
  const { columns, data } = x;
  for (let e = 0; e < count; e++) {
    write(e, element, 0);
    const n = starts[e + 1] - starts[e];
    let total = 0;
    for (let j = 0; j < columns; j++) {
      const base = relative ? data[unknowns[starts[e]] * columns + j] : 0;
      for (let i = 0; i < n; i++) values[i] = data[unknowns[starts[e] + i] * columns + j] - base;
      for (let a = 0; a < n; a++) for (let b = 0; b < n; b++) total += element[a * n + b] * values[a] * values[b];
    }
    squares[e] = Math.max(0, total);
  }
  return squares;
}

/** Labels each unknown with its connected piece, numbered from 0 in order of first appearance. */
export function connectedPieces({ size, starts, unknowns }: Pattern): { count: number; piece: Int32Array } {
  const parent = new Int32Array(size);
  for (let i = 0; i < size; i++) parent[i] = i;
  const root = (start: number) => {
    let i = start;
    while (parent[i] !== i) {
      parent[i] = parent[parent[i]];
      i = parent[i];
    }
    return i;
  };
  for (let e = 0; e + 1 < starts.length; e++) {
    for (let k = starts[e] + 1; k < starts[e + 1]; k++) {
      const a = root(unknowns[k - 1]);
      const b = root(unknowns[k]);
      parent[Math.max(a, b)] = Math.min(a, b);
    }
  }
  const piece = new Int32Array(size);
  let count = 0;
  for (let i = 0; i < size; i++) piece[i] = parent[i] === i ? count++ : piece[root(i)];
  return { count, piece };
}

/** The sum of matrices on the same unknowns, whose elements differ. */
export function concatenated(a: ElementMatrix, b: ElementMatrix): ElementMatrix {
  const [first, second] = [a.pattern, b.pattern];
  const count = first.starts.length - 1;
  const starts = new Int32Array(count + second.starts.length);
  starts.set(first.starts);
  for (let e = 1; e < second.starts.length; e++) starts[count + e] = first.unknowns.length + second.starts[e];
  const unknowns = new Int32Array(first.unknowns.length + second.unknowns.length);
  unknowns.set(first.unknowns);
  unknowns.set(second.unknowns, first.unknowns.length);
  return {
    pattern: { size: first.size, starts, unknowns },
    write: (e, out, offset) => (e < count ? a.write(e, out, offset) : b.write(e - count, out, offset)),
  };
}

/** Elements that have been written out once, as plain data. */
export interface StoredMatrix {
  pattern: Pattern;
  values: Float64Array;
}

/** The index at which each element starts when all are written out in turn, and lastly their total size. */
export function elementOffsets({ starts }: Pattern): Float64Array {
  const offsets = new Float64Array(starts.length);
  for (let e = 1; e < starts.length; e++) offsets[e] = offsets[e - 1] + (starts[e] - starts[e - 1]) ** 2;
  return offsets;
}

export function stored({ pattern, write }: ElementMatrix): StoredMatrix {
  const offsets = elementOffsets(pattern);
  const values = new Float64Array(offsets[offsets.length - 1]);
  for (let e = 0; e + 1 < offsets.length; e++) write(e, values, offsets[e] | 0);
  return { pattern, values };
}

/** The inverse of `stored`. */
export function written({ pattern, values }: StoredMatrix): ElementMatrix {
  const firsts = elementOffsets(pattern);
  return {
    pattern,
    write(e, out, offset) {
      // Most elements are so small that a loop beats making a view of them.
      for (let from = firsts[e] | 0, end = firsts[e + 1] | 0, to = offset; from < end; ) out[to++] = values[from++];
    },
  };
}

/** Matrices on unknowns of their own, one after another. */
export function blockDiagonal(parts: StoredMatrix[]): StoredMatrix {
  const lengthOf = (pick: (part: StoredMatrix) => number) => parts.reduce((total, part) => total + pick(part), 0);
  const starts = new Int32Array(lengthOf(({ pattern }) => pattern.starts.length - 1) + 1);
  const unknowns = new Int32Array(lengthOf(({ pattern }) => pattern.unknowns.length));
  const values = new Float64Array(lengthOf((part) => part.values.length));
  let [size, element, entry] = [0, 0, 0];
  for (const { pattern, values: own } of parts) {
    const first = starts[element];
    for (let k = 0; k < pattern.unknowns.length; k++) unknowns[first + k] = size + pattern.unknowns[k];
    for (let e = 1; e < pattern.starts.length; e++) starts[++element] = first + pattern.starts[e];
    values.set(own, entry);
    [size, entry] = [size + pattern.size, entry + own.length];
  }
  return { pattern: { size, starts, unknowns }, values };
}

/** AX, for a matrix that is applied again and again. */
export function applyStored({ pattern: { starts, unknowns }, values }: StoredMatrix, x: Matrix): Matrix {
  return withWorkspace((space) => {
    const given = [space.putInts(starts), space.putInts(unknowns), space.put(values), space.put(x.data)];
    const to = space.zeros(x.data.length);
    space.kernels.applyElements(starts.length - 1, ...given, to, x.columns);
    return space.takeRows(to, x.rows, x.columns, x.columns);
  });
}

/** The matrix plus further elements, each on the same unknowns as its host. */
export function withGuests(matrix: ElementMatrix, guests: ElementMatrix, hosts: number[]): ElementMatrix {
  const { starts } = matrix.pattern;
  const lists = new Map<number, number[]>();
  for (const [guest, host] of hosts.entries()) lists.set(host, [...(lists.get(host) ?? []), guest]);
  const term = new Float64Array(largestElement(guests.pattern) ** 2);
  return {
    pattern: matrix.pattern,
    write(e, out, offset) {
      matrix.write(e, out, offset);
      for (const guest of lists.get(e) ?? []) {
        guests.write(guest, term, 0);
        for (let k = 0; k < (starts[e + 1] - starts[e]) ** 2; k++) out[offset + k] += term[k];
      }
    },
  };
}

/** The matrix with each entry (i, j) times `factor(i, j)`. */
export function entrywise({ pattern, write }: ElementMatrix, factor: (i: number, j: number) => number): ElementMatrix {
  const { starts, unknowns } = pattern;
  return {
    pattern,
    write(e, out, offset) {
      write(e, out, offset);
      for (let i = starts[e], next = offset; i < starts[e + 1]; i++)
        for (let j = starts[e]; j < starts[e + 1]; j++) out[next++] *= factor(unknowns[i], unknowns[j]);
    },
  };
}

export function diagonalOf({ pattern, write }: ElementMatrix): Float64Array {
  const { size, starts, unknowns } = pattern;
  const [diagonal, element] = [new Float64Array(size), new Float64Array(largestElement(pattern) ** 2)];
  for (let e = 0; e + 1 < starts.length; e++) {
    write(e, element, 0);
    for (let i = 0, n = starts[e + 1] - starts[e]; i < n; i++)
      diagonal[unknowns[starts[e] + i]] += element[i * (n + 1)];
  }
  return diagonal;
}

/**
 * Gives several unknowns of a pattern one number, as `unknownOf` says. The result has the new pattern, and `merged`
 * takes a matrix to it. An element that meets itself has its rows and columns added up.
 */
export function identifying({ starts, unknowns }: Pattern, unknownOf: Int32Array, size: number) {
  const [firsts, distinct, slots] = [starts, unknowns, unknowns].map(({ length }) => new Int32Array(length));
  for (let e = 0, end = 0; e + 1 < starts.length; firsts[++e] = end) {
    for (let k = starts[e]; k < starts[e + 1]; k++) {
      let at = firsts[e];
      while (at < end && distinct[at] !== unknownOf[unknowns[k]]) at++;
      if (at === end) distinct[end++] = unknownOf[unknowns[k]];
      slots[k] = at - firsts[e];
    }
  }
  const pattern = { size, starts: firsts, unknowns: distinct.subarray(0, firsts[firsts.length - 1]) };
  const merged = (matrix: ElementMatrix): ElementMatrix => {
    if (pattern.unknowns.length === unknowns.length) return { ...matrix, pattern };
    const whole = new Float64Array(largestElement(matrix.pattern) ** 2);
    const write: ElementWriter = (e, out, offset) => {
      const n = starts[e + 1] - starts[e];
      const m = firsts[e + 1] - firsts[e];
      if (m === n) return matrix.write(e, out, offset);
      matrix.write(e, whole, 0);
      out.fill(0, offset, offset + m * m);
      for (let k = 0; k < n * n; k++)
        out[offset + slots[starts[e] + Math.floor(k / n)] * m + slots[starts[e] + (k % n)]] += whole[k];
    };
    return { pattern, write };
  };
  return { pattern, merged };
}
