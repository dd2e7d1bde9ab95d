// Dense matrices and vectors, with the operations that need no kernel.
/** A dense matrix, stored row by row. A set of vectors has a row per unknown and a column per vector. */
export interface Matrix {
  rows: number;
  columns: number;
  data: Float64Array;
}

export const zeros = (rows: number, columns: number): Matrix => ({
  rows,
  columns,
  data: new Float64Array(rows * columns),
});

/** The vector as a one-column matrix, sharing its storage. */
export const asColumn = (data: Float64Array): Matrix => ({ rows: data.length, columns: 1, data });

export const ones = (length: number): Float64Array => new Float64Array(length).fill(1);

export function identity(size: number): Matrix {
  const result = zeros(size, size);
  for (let i = 0; i < size; i++) result.data[i * (size + 1)] = 1;
  return result;
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  return result;
}

export function sliceColumns({ rows, columns, data }: Matrix, start: number, end: number): Matrix {
  const width = end - start;
  const result = zeros(rows, width);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < width; j++) result.data[i * width + j] = data[i * columns + start + j];
  return result;
}

export const column = (matrix: Matrix, j: number): Float64Array => sliceColumns(matrix, j, j + 1).data;

/** Consecutive rows, sharing the matrix's storage. */
export function rowRange({ columns, data }: Matrix, start: number, end: number): Matrix {
  return { rows: end - start, columns, data: data.subarray(start * columns, end * columns) };
}

/** Some columns, in ascending order. */
export const pickColumns = (matrix: Matrix, picked: number[]): Matrix =>
  picked.length === matrix.columns ? matrix : transpose(pickRows(transpose(matrix), picked));

export function pickRows({ columns, data }: Matrix, picked: ArrayLike<number>): Matrix {
  const result = zeros(picked.length, columns);
  for (let i = 0; i < picked.length; i++) {
    for (let j = 0; j < columns; j++) result.data[i * columns + j] = data[picked[i] * columns + j];
  }
  return result;
}

/** Adds row i of `part` to row `rows[i]` of `target`, from column `firstColumn` on. */
export function addToRows(target: Matrix, rows: ArrayLike<number>, part: Matrix, firstColumn = 0): void {
  const { columns, data } = part;
  for (let i = 0; i < rows.length; i++) {
    const to = rows[i] * target.columns + firstColumn;
    for (let j = 0; j < columns; j++) target.data[to + j] += data[i * columns + j];
  }
}

export function sideBySide(parts: Matrix[]): Matrix {
  const columns = parts.reduce((total, part) => total + part.columns, 0);
  const result = zeros(parts[0].rows, columns);
  let first = 0;
  for (const part of parts) {
    place(part.data, part.columns, result.data, first, result.columns);
    first += part.columns;
  }
  return result;
}

/** The inner loop is a small function of its own, so that the engine optimises it within the first few calls. */
function place(from: Float64Array, columns: number, to: Float64Array, first: number, width: number): void {
  for (let k = 0, row = first; k < from.length; row += width) for (let j = 0; j < columns; j++) to[row + j] = from[k++];
}

/** The parts, one below another. */
export function stacked(parts: Matrix[]): Matrix {
  const result = zeros(sum(parts.map(({ rows }) => rows)), parts[0].columns);
  for (let k = 0, start = 0; k < parts.length; start += parts[k++].data.length) result.data.set(parts[k].data, start);
  return result;
}

/** The reverse: consecutive parts with these numbers of rows, which share the matrix's storage. */
export function unstacked(matrix: Matrix, counts: number[]): Matrix[] {
  let end = 0;
  return counts.map((count) => {
    end += count;
    return rowRange(matrix, end - count, end);
  });
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** y += αx; returns y. */
export function addScaled(y: Float64Array, alpha: number, x: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) y[i] += alpha * x[i];
  return y;
}

export const minus = (x: Float64Array, y: Float64Array): Float64Array => addScaled(x.slice(), -1, y);

export const difference = (a: Matrix, b: Matrix): Matrix => ({ ...a, data: minus(a.data, b.data) });

export const scaled = (matrix: Matrix, alpha: number): Matrix => ({
  ...matrix,
  data: addScaled(new Float64Array(matrix.data.length), alpha, matrix.data),
});

export function sum(values: Float64Array | number[]): number {
  // The loop stays optimised only if it always sees the same kind of array.
  const doubles = Array.isArray(values) ? new Float64Array(values) : values;
  let total = 0;
  for (let i = 0; i < doubles.length; i++) total += doubles[i];
  return total;
}

/** y += A x[first…]. If y is shorter than A, it takes the rows from `firstRow` on. */
export function addProduct(
  y: Float64Array,
  { rows, columns, data }: Matrix,
  x: Float64Array,
  first = 0,
  firstRow = 0,
): void {
  const count = Math.min(rows, y.length);
  // Most matrices here have few columns, for which a loop over them would cost more than their products.
  if (columns <= 4) {
    const last = columns - 1;
    const [second, third] = [Math.min(1, last), Math.min(2, last)];
    const a = x[first];
    const b = last > 0 ? x[first + 1] : 0;
    const c = last > 1 ? x[first + 2] : 0;
    const d = last > 2 ? x[first + 3] : 0;
    for (let i = 0, k = firstRow * columns; i < count && last >= 0; i++, k += columns)
      y[i] = y[i] + a * data[k] + b * data[k + second] + c * data[k + third] + d * data[k + last];
    return;
  }
  for (let i = 0, k = firstRow * columns; i < count; i++) {
    let total = y[i];
    for (let j = first, end = first + columns; j < end; j++) total += x[j] * data[k++];
    y[i] = total;
  }
}

/** y[first…] += Aᵀx. If x is shorter than A, it meets the rows from `firstRow` on. */
export function addTransposedProduct(
  y: Float64Array,
  { rows, columns, data }: Matrix,
  x: Float64Array,
  first = 0,
  firstRow = 0,
): void {
  const count = Math.min(rows, x.length);
  // Three columns at a time give sums that need not wait for each other. Past the last column, one is summed again.
  for (let j = 0; j < columns; j += 3) {
    const second = Math.min(1, columns - 1 - j);
    const third = Math.min(2, columns - 1 - j);
    let a = 0;
    let b = 0;
    let c = 0;
    for (let i = 0, k = firstRow * columns + j; i < count; i++, k += columns) {
      a += data[k] * x[i];
      b += data[k + second] * x[i];
      c += data[k + third] * x[i];
    }
    y[first + j] += a;
    if (j + 1 < columns) y[first + j + 1] += b;
    if (j + 2 < columns) y[first + j + 2] += c;
  }
}

/** Ax */
export function product(matrix: Matrix, x: Float64Array): Float64Array {
  const y = new Float64Array(matrix.rows);
  addProduct(y, matrix, x);
  return y;
}

/** Aᵀx */
export function transposedProduct(matrix: Matrix, x: Float64Array): Float64Array {
  const y = new Float64Array(matrix.columns);
  addTransposedProduct(y, matrix, x);
  return y;
}

/** The matrix with each row multiplied by its own factor. */
export function scaledRows({ rows, columns, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const scaled = new Float64Array(data.length);
  for (let i = 0, k = 0; i < rows; i++) for (let j = 0; j < columns; j++, k++) scaled[k] = data[k] * factors[i];
  return { rows, columns, data: scaled };
}

export function positionsOf(flags: Uint8Array | Int32Array, wanted: number): Int32Array {
  const found: number[] = [];
  for (let i = flags.indexOf(wanted); i >= 0; i = flags.indexOf(wanted, i + 1)) found.push(i);
  return new Int32Array(found);
}

/** The entries at some indices, in a new array of the same type unless one is given. */
export function gather<T extends Float64Array | Uint8Array | Uint16Array | Int32Array>(
  from: T,
  indices: ArrayLike<number>,
  into = new (from.constructor as new (length: number) => T)(indices.length),
): T {
  for (let i = 0; i < indices.length; i++) into[i] = from[indices[i]];
  return into;
}

/** The least and the greatest of the finite values. */
export function extremes(values: Float64Array): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least && values[i] > -Infinity) least = values[i];
    if (values[i] > greatest && values[i] < Infinity) greatest = values[i];
  }
  return [least, greatest];
}

/** The largest size of the finite values, or 0 if there are none. */
export function maxNorm(values: Float64Array): number {
  const [least, greatest] = extremes(values);
  return Math.max(0, -least, greatest);
}

export function equal(x: ArrayLike<number>, y: ArrayLike<number>): boolean {
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return x.length === y.length;
}

/** The index of the unit interval that holds x, among `count` of them from 0. Beyond them it is the first or the last. */
export const binOf = (x: number, count: number): number => Math.max(0, Math.min(count - 1, Math.floor(x)));
