// The penalty terms that join coarse cells whose functions may jump.

import { type StoredMatrix, stored } from "../../linalg/elements";
import { cellsAcross } from "../../mesh/neighbours";
import type { CoarseCell } from "../../mesh/partition";
import type { Operator } from "../operator";
import { type Facet, facetsBetween, facetUnknowns, penaltyMatrix } from "./penalty";

export interface InterfaceTerm {
  cells: number[];
  /** For each of the two coarse cells, its unknowns along the edge. The matrix has the first cell's, and then the second's. */
  rows: number[][];
  matrix: StoredMatrix;
}

export function interfaceTermsOf(
  whole: Operator,
  cells: (CoarseCell & { operator: Operator })[],
  penalty: number,
): InterfaceTerm[] {
  const { mesh } = whole;
  const labels = new Int32Array(whole.kappa.length);
  const numbers = labels.slice();
  for (const [id, cell] of cells.entries()) {
    for (const [k, fine] of cell.cells.entries()) [labels[fine], numbers[fine]] = [id, k];
  }
  const pairs = new Map<number, Facet[]>();
  for (const found of facetsBetween(mesh, cellsAcross(mesh))) {
    const { cell, side, other = cell, otherSide = side } = found;
    if (labels[cell] === labels[other]) continue;
    const facet = labels[cell] < labels[other] ? found : { cell: other, side: otherSide, other: cell, otherSide: side };
    const key = Math.min(labels[cell], labels[other]) * cells.length + Math.max(labels[cell], labels[other]);
    pairs.get(key)?.push(facet) ?? pairs.set(key, [facet]);
  }
  return Array.from(pairs, ([key, facets]) => {
    const ids = [Math.floor(key / cells.length), key % cells.length];
    const own = facets.map(({ cell, other }) =>
      [cell, other as number].map((fine, k) => facetUnknowns(cells[ids[k]].operator, { cell: numbers[fine], side: 0 })),
    );
    const rows = [0, 1].map((k) => [...new Set(own.flatMap((sides) => sides[k]))]);
    const places = rows.map((list, k) => new Map(list.map((row, i) => [row, i + k * rows[0].length])));
    const { pattern, values } = stored(penaltyMatrix(whole, penalty, facets));
    const unknowns = Int32Array.from(
      own.flatMap((sides) => sides.flatMap((list, k) => list.map((row) => places[k].get(row) as number))),
    );
    return {
      cells: ids,
      rows,
      matrix: { pattern: { size: rows[0].length + rows[1].length, starts: pattern.starts, unknowns }, values },
    };
  });
}
