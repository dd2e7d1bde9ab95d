// A matrix by its rows, for many products where large elements overlap so much that their sum is far smaller than they are.
import { patternOf } from "./elements";
import { gather, type Matrix } from "./matrix";
import { withWorkspace } from "./workspace";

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
  const [sums, met] = [new Float64Array(size), new Uint8Array(size)];
  const rows = parts.map((own) => {
    const columns: number[] = [];
    for (const [b, k] of own) addRow(blocks[b], k, sums, met, columns);
    const values = gather(sums, Int32Array.from(columns));
    for (const column of columns) sums[column] = met[column] = 0;
    return { columns, values };
  });
  const { starts, unknowns } = patternOf(
    size,
    rows.map(({ columns }) => columns),
  );
  const values = new Float64Array(unknowns.length);
  for (const [i, row] of rows.entries()) values.set(row.values, starts[i]);
  return (x) =>
    withWorkspace((space) => {
      const y = space.allocate(size);
      space.kernels.rowProducts(
        size,
        space.putInts(starts),
        space.putInts(unknowns),
        space.put(values),
        space.put(x),
        y,
      );
      return space.take(y, size);
    });
}

/** Adds a block's row to `sums`, and lists the columns that are met for the first time. */
function addRow({ columns, matrix }: Block, k: number, sums: Float64Array, met: Uint8Array, listed: number[]): void {
  for (let j = 0, at = k * columns.length; j < columns.length; j++) {
    const column = columns[j];
    sums[column] += matrix.data[at + j];
    if (met[column]) continue;
    met[column] = 1;
    listed.push(column);
  }
}
