// The matrix of a quadratic form between many functions. It is large and short-lived, so it never becomes an array of its own.
import { type Matrix, zeros } from "./matrix";
import { padded, type Workspace, withWorkspace } from "./workspace";

/** The form YᵀAY + (RZ)ᵀ(RZ) of functions that are Y above Z. A is symmetric. */
export interface SplitForm {
  a: Matrix;
  r: Matrix;
}

/** A real symmetric D on some rows of Y, which adds −iYᵀDY to the form. */
export interface Damping {
  nodes: Int32Array;
  matrix: Matrix;
}

const columnsOf = (parts: Matrix[]) => parts.reduce((count, part) => count + part.columns, 0);

/** The parts side by side, in `height` rows. Row i of a part goes to row `rows[i]`, or nowhere for −1. */
function putParts(space: Workspace, parts: Matrix[], height: number, rows?: Int32Array): number {
  const width = padded(columnsOf(parts));
  const [all, rowsAt] = [space.zeros(height * width), rows ? space.putInts(rows) : 0];
  const { top } = space;
  for (let k = 0, first = all; k < parts.length; first += 8 * parts[k++].columns, space.top = top)
    space.kernels.scatterRows(parts[k].rows, parts[k].columns, space.put(parts[k].data), rowsAt, first, width);
  return all;
}

/** Prepares the products of the functions `x` with the form. `write` finishes them, after any change to the `images`. */
function congruence(space: Workspace, { a, r }: SplitForm, x: number, columns: number) {
  const { kernels } = space;
  const [height, width] = [a.rows + r.rows, padded(columns)];
  const [packed, images] = [space.allocate(height * width), space.allocate(height * width)];
  kernels.packImages(width, a.rows, r.rows, space.put(a.data), space.put(r.data), x, packed, images);
  const write = (complex: boolean, out: Float64Array, offset: number) => {
    const result = space.allocate(width * width);
    kernels.packedGram(width, height, packed, images, Number(complex), space.allocate(16), result);
    if (width > columns) kernels.gatherRows(columns, columns, result, columns, 0, result, width);
    out.set(space.doubles.subarray(result / 8, result / 8 + columns * columns), offset);
  };
  return { images, write };
}

/** Writes the form between all columns of the parts to `out`. */
export function writeCongruence(form: SplitForm, parts: Matrix[], out: Float64Array, offset: number): void {
  withWorkspace((space) => {
    const x = putParts(space, parts, form.a.rows + form.r.rows);
    congruence(space, form, x, columnsOf(parts)).write(false, out, offset);
  });
}

/**
 * The real part of the damped form, with a plain transpose, between complex functions. Their rows are real and imaginary
 * in turn, and each column ψ is followed by iψ. The real rows alone thus hold Re ψ and −Im ψ.
 */
export function writeComplexCongruence(
  form: SplitForm,
  { nodes, matrix }: Damping,
  parts: Matrix[],
  out: Float64Array,
  offset: number,
): void {
  withWorkspace((space) => {
    const [height, columns] = [form.a.rows + form.r.rows, columnsOf(parts)];
    const real = new Int32Array(2 * height).map((_, i) => (i % 2 ? -1 : i / 2));
    const { images, write } = congruence(space, form, putParts(space, parts, height, real), columns);
    if (nodes.length) {
      // The real part of −iDψ is D Im ψ.
      const imaginary = new Int32Array(2 * height).fill(-1);
      const spread = zeros(height, nodes.length);
      for (const [k, node] of nodes.entries()) {
        imaginary[2 * node + 1] = k;
        spread.data.set(matrix.data.subarray(k * nodes.length, (k + 1) * nodes.length), node * nodes.length);
      }
      const [n, width] = [nodes.length, padded(columns)];
      const [d, edge] = [space.put(spread.data), putParts(space, parts, n, imaginary)];
      for (let j = 0; j < width; j += 4)
        space.kernels.gemm(height, 4, n, 1, d, n, 1, edge + 8 * j, width, images + 8 * j * height, 4);
    }
    write(true, out, offset);
  });
}
