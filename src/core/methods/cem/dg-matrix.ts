// The coarse matrix Ψᵀ A_DG Ψ (Wang, Fu and Chung, equation 30) from condensed cells, so that no function is expanded.
// It is the sum of the cells' shares. A share also feels the guests: functions that end at its edge, and so are zero on
// the cell but not on the traces that it borrows.

import { multiply, multiplyTransposed } from "../../linalg/dense";
import { addToRows, type Matrix, pickRows, rowRange, sideBySide, zeros } from "../../linalg/matrix";
import { type CoarseMatrix, lazyCoarseMatrix } from "../../multiscale/coarse-matrix";
import type { PlacedCell } from "../../multiscale/patches/patch-solver";
import type { CoarseSpace } from "../../multiscale/space";
import type { ReducedCell } from "./condensed";

export interface DgCell extends ReducedCell {
  /** How many unknowns of the skeleton are the cell's own. The rest are borrowed from its neighbours. */
  owned: number;
}

export type DgCells = PlacedCell<DgCell>[];

/** What a cell borrows from one neighbour: the rows among all that it borrows, and in the neighbour's coordinates. */
type Loans = Map<number, { rows: number[]; sources: number[] }>;

function loansOf({ model }: CoarseSpace, cells: DgCells): Loans[] {
  const [owners, places] = [0, 1].map(() => new Int32Array(model.fixedBy.length));
  cells.forEach(({ nodes, input }, id) => {
    for (let k = 0; k < input.owned; k++) [owners[nodes[k]], places[nodes[k]]] = [id, k];
  });
  return cells.map(({ nodes, input }) => {
    const loans: Loans = new Map();
    for (const [row, node] of Array.from(nodes).slice(input.owned).entries()) {
      const loan = loans.get(owners[node]) ?? { rows: [], sources: [] };
      loans.set(owners[node], loan);
      loan.rows.push(row);
      loan.sources.push(places[node]);
    }
    return loans;
  });
}

/** A cell's guests: their coarse unknowns, and their values on what it borrows. */
function guestsOf({ living }: CoarseSpace, id: number, loans: Loans) {
  const hosts = new Set(living[id].map(({ first }) => first));
  const [unknowns, columns] = [[] as number[], new Map<number, number>()];
  const visits = [...loans].flatMap(([lender, loan]) =>
    living[lender].filter(({ first }) => !hosts.has(first)).map((set) => ({ ...set, ...loan })),
  );
  for (const { first, values } of visits) {
    if (columns.has(first)) continue;
    columns.set(first, unknowns.length);
    for (let k = 0; k < values.columns; k++) unknowns.push(first + k);
  }
  const traces = (count: number): Matrix => {
    const all = zeros(count, unknowns.length);
    for (const { first, values, rows, sources } of visits)
      addToRows(all, rows, pickRows(values, sources), columns.get(first));
    return all;
  };
  return { unknowns, traces };
}

export function dgMatrix(space: CoarseSpace, cells: DgCells): CoarseMatrix {
  const hosts = space.living.map((_, id) => space.unknownsOn(id));
  const loans = loansOf(space, cells);
  // Two guests have no share in common, so a cell without functions of its own has none at all.
  const guests = hosts.map((own, id) => guestsOf(space, id, own.length ? loans[id] : new Map()));
  const stencils = hosts.map((own, id) => space.stencilOn(id, [...own, ...guests[id].unknowns]));
  return lazyCoarseMatrix(space.size, stencils, (id, out, offset) => {
    const [n, m] = [hosts[id].length, guests[id].unknowns.length];
    if (!m) return space.writeEnergy(id, out, offset);
    const { condensed, input } = cells[id];
    // (Aψ)_B = Σψ_B + (R − Q_B)μ, and Q_B is zero on borrowed unknowns.
    const borrowed = [condensed.sigma, condensed.r].map((matrix) => rowRange(matrix, input.owned, matrix.rows));
    const forces = multiply(sideBySide(borrowed), space.functionsOn(id));
    const mixed = multiplyTransposed(forces, guests[id].traces(forces.rows)).data;
    space.writeEnergy(id, out, offset);
    // The hosts' block moves apart, last row first, to make room for the guests' columns.
    out.fill(0, offset + n * (n + m), offset + (n + m) ** 2);
    for (let i = n - 1; i >= 0; i--) {
      out.copyWithin(offset + i * (n + m), offset + i * n, offset + (i + 1) * n);
      out.set(mixed.subarray(i * m, (i + 1) * m), offset + i * (n + m) + n);
      for (let j = 0; j < m; j++) out[offset + (n + j) * (n + m) + i] = mixed[i * m + j];
    }
  });
}
