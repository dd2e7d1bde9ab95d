import { multiplyTransposed } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { addScaled, type Matrix, pickRows, transpose, zeros } from "../../linalg/matrix";
import { fullOperator } from "../../problems/diffusion";
import type { Model } from "../../problems/model";
import type { Basis, CellBasis } from "./basis";

/**
 * Each cell's matrix as the mean of those of congruent cells (Efendiev 1999, section 7.6), on its free
 * unknowns in ascending order. Cells that holes or Robin data make different keep their own.
 */
export function averagedElements(
  model: Model,
  { unknowns, cells }: Basis,
  testOf: (cell: CellBasis) => Matrix,
): Matrix[] {
  const own = cells.map((cell, id) =>
    cell.held.length
      ? multiplyTransposed(testOf(cell), apply(fullOperator(model.cells[id].operator), cell.trial))
      : zeros(0, 0),
  );
  const groups = new Map<string, number[]>();
  const kinds = model.cells.map(({ operator: { mesh, reaction, robin } }, id) => {
    const special =
      !own[id].rows ||
      mesh.facets.some((value, k) => k % 3 === 2 && value > 3) ||
      reaction?.some(Boolean) ||
      robin.some(Boolean);
    const area = Math.fround(model.partition.coarse.cells[id].outline?.area ?? 0);
    const kind = special ? String(id) : `${area} ${model.lattice.diagonal && id % 2} ${own[id].rows}`;
    groups.get(kind)?.push(id) ?? groups.set(kind, [id]);
    return kind;
  });
  const means = new Map(
    Array.from(groups, ([kind, ids]) => {
      const mean = zeros(own[ids[0]].rows, own[ids[0]].rows);
      for (const id of ids) addScaled(mean.data, 1 / ids.length, own[id].data);
      return [kind, mean];
    }),
  );
  return cells.map((cell, id) => {
    const columns = [...cell.unknowns.keys()]
      .filter((k) => cell.held.length && unknowns[cell.unknowns[k]].free)
      .sort((a, b) => cell.unknowns[a] - cell.unknowns[b]);
    return transpose(pickRows(transpose(pickRows(means.get(kinds[id]) as Matrix, columns)), columns));
  });
}
