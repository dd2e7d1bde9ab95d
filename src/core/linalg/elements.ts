import type { Matrix } from "./matrix";
import { padded, type Workspace, withWorkspace } from "./workspace";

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
 * cells and coarse matrices all have this form, and none is ever assembled outside a factorisation.
 */
export interface ElementMatrix {
  pattern: Pattern;
  write: ElementWriter;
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
  const term = new Float64Array(largestElement(a.pattern) ** 2);
  return {
    pattern: a.pattern,
    write(e, out, offset) {
      a.write(e, out, offset);
      b.write(e, term, 0);
      const count = starts[e + 1] - starts[e];
      for (let i = 0; i < count * count; i++) out[offset + i] += beta * term[i];
    },
  };
}

/** Copies the matrix to the heap, and returns the operation Y += AX on heap addresses. */
export function residentProduct(space: Workspace, { pattern, write }: ElementMatrix, unknowns = pattern.unknowns) {
  const { starts } = pattern;
  const count = starts.length - 1;
  let entries = 0;
  for (let e = 0; e < count; e++) entries += (starts[e + 1] - starts[e]) ** 2;
  const [startsAt, unknownsAt, valuesAt] = [space.putInts(starts), space.putInts(unknowns), space.allocate(entries)];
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
    const width = padded(x.columns);
    const [from, to] = [space.putRows(x, width), space.zeros(x.rows * width)];
    residentProduct(space, matrix)(from, to, width);
    return space.takeRows(to, x.rows, x.columns, width);
  });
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
