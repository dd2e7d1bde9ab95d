// Turns the sparse matrices of MATLAB and SciPy into dense arrays.
import { damaged } from "../bytes";
import { type Budget, type DataArray, isCount, type Numbers } from "../data";

/** For each entry of a compressed sparse matrix, the row or column that `starts` puts it in. */
export function expandStarts(starts: Numbers, count: number, entries: number): Int32Array {
  const ordered = starts.every((start, k) => (k ? start >= starts[k - 1] : start === 0));
  if (!ordered || starts.length !== count + 1 || starts[count] > entries)
    throw damaged("a sparse matrix's indices do not fit its size");
  const owners = new Int32Array(starts[count]);
  for (let k = 0; k < count; k++) owners.fill(k, starts[k], starts[k + 1]);
  return owners;
}

/** A dense matrix, in which repeated entries add up. */
export function densify(name: string, shape: number[], [rows, columns, entries]: Numbers[], budget: Budget): DataArray {
  if (shape.length !== 2 || !shape.every(isCount)) throw damaged("a sparse matrix has no rows or no columns");
  budget.hold(shape);
  const values = new Float64Array(shape[0] * shape[1]);
  const count = Math.min(rows.length, columns.length);
  if (entries.length < count) throw damaged("a sparse matrix has fewer values than indices");
  for (let k = 0; k < count; k++) {
    const inside = rows[k] >= 0 && rows[k] < shape[0] && columns[k] >= 0 && columns[k] < shape[1];
    if (!inside) throw damaged("a sparse matrix has an entry outside it");
    values[rows[k] + shape[0] * columns[k]] += entries[k];
  }
  return { name, shape, fastest: "first", values, axes: "unknown" };
}
