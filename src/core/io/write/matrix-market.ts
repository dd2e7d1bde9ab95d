// Boisvert, Pozo and Remington, The Matrix Market exchange formats: initial design (NISTIR 5935, 1996).
import type { Matrix } from "../../linalg/matrix";
import { checkLengths, encodePieces, exact } from "./data";

/** Entries in any order, with indices from 0. Those in one place add up. */
export interface Triplets {
  rows: number;
  columns: number;
  rowIndex: Int32Array;
  columnIndex: Int32Array;
  values: Float64Array;
}

function header(layout: "coordinate" | "array", comment: string, sizes: number[]): string {
  const comments = comment ? comment.split(/\r\n?|\n/).map((line) => `% ${line}\n`) : [];
  return `%%MatrixMarket matrix ${layout} real general\n${comments.join("")}${sizes.join(" ")}\n`;
}

/** A counting sort. It is stable, so the entries in one place are summed in the order given. */
function sortedBy(order: Int32Array, keys: Int32Array, size: number): Int32Array {
  const next = new Int32Array(size + 1);
  for (const key of keys) {
    if (key < 0 || key >= size) throw new Error(`The index ${key} is outside a matrix of size ${size}.`);
    next[key + 1]++;
  }
  for (let key = 0; key < size; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(order.length);
  for (const k of order) sorted[next[keys[k]]++] = k;
  return sorted;
}

/** Lists the sums that are not zero, by row and then by column. */
export function writeSparse(triplets: Triplets, comment: string): Uint8Array<ArrayBuffer> {
  const { rows, columns, rowIndex, columnIndex, values } = triplets;
  checkLengths({ rowIndex, columnIndex }, values.length);
  const given = rowIndex.map((_, k) => k);
  const order = sortedBy(sortedBy(given, columnIndex, columns), rowIndex, rows);
  const [firsts, sums] = [new Int32Array(order.length), new Float64Array(order.length)];
  let count = 0;
  for (let k = 0; k < order.length; ) {
    const first = order[k];
    let sum = 0;
    for (; rowIndex[order[k]] === rowIndex[first] && columnIndex[order[k]] === columnIndex[first]; k++)
      sum += values[order[k]];
    if (sum === 0) continue;
    firsts[count] = first;
    sums[count++] = sum;
  }

  function* pieces(): Generator<string> {
    yield header("coordinate", comment, [rows, columns, count]);
    for (let k = 0; k < count; k++) yield `${rowIndex[firsts[k]] + 1} ${columnIndex[firsts[k]] + 1} ${sums[k]}\n`;
  }
  return encodePieces(pieces());
}

/** The format lists a dense matrix column by column. */
export function writeDense({ rows, columns, data }: Matrix, comment: string): Uint8Array<ArrayBuffer> {
  function* pieces(): Generator<string> {
    yield header("array", comment, [rows, columns]);
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) yield `${exact(data[i * columns + j])}\n`;
  }
  return encodePieces(pieces());
}
