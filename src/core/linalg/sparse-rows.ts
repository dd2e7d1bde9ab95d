// A matrix by its rows, for many products where large elements overlap so much that their sum is far smaller than they are.
import { gather, type Matrix } from "./matrix";

/** A dense part of a matrix. */
interface Block {
  rows: number[];
  columns: number[];
  matrix: Matrix;
}

/** The product with the sum of some blocks, which has `size` rows and columns. */
export function productWithSum(size: number, blocks: Block[]): (x: Float64Array) => Float64Array {
  const parts = Array.from({ length: size }, (): [block: number, row: number][] => []);
  for (const [b, { rows }] of blocks.entries()) for (const [k, row] of rows.entries()) parts[row].push([b, k]);
  const [sums, lastRow] = [new Float64Array(size), new Int32Array(size).fill(-1)];
  const rows = parts.map((own, i) => {
    const met: number[] = [];
    for (const [b, k] of own) {
      const { columns, matrix } = blocks[b];
      for (let j = 0, at = k * columns.length; j < columns.length; j++) {
        const column = columns[j];
        if (lastRow[column] !== i) [lastRow[column], sums[column], met[met.length]] = [i, 0, column];
        sums[column] += matrix.data[at + j];
      }
    }
    const columns = Int32Array.from(met);
    return { columns, values: gather(sums, columns) };
  });
  return (x) => Float64Array.from(rows, ({ columns, values }) => sparseDot(columns, values, x));
}

function sparseDot(columns: Int32Array, values: Float64Array, x: Float64Array): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += values[k] * x[columns[k]];
  return total;
}
