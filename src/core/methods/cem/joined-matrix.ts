// The coarse matrix Ψᵀ A_DG Ψ (Wang, Fu and Chung, equation 30) from condensed cells, so that no function is expanded.
// It is the sum of the cells' shares. A share also feels the guests: functions that end at its edge, and so are zero on
// the cell but not on the traces that it borrows.
import { multiply, multiplyTransposed } from "../../linalg/dense";
import { type ElementMatrix, patternOf } from "../../linalg/elements";
import { addToRows, type Matrix, pickRows, positionsOf, sideBySide, zeros } from "../../linalg/matrix";
import type { Prepared } from "../../multiscale/patches/patch-solver";
import type { SkeletonMember } from "../../multiscale/patches/skeleton";
import type { CoarseSpace } from "../../multiscale/space";

type Cells = Prepared<SkeletonMember>[];

/** What a cell borrows from one neighbour: where that stands among all it borrows, and in the neighbour's coordinates. */
interface Loan {
  lender: number;
  rows: number[];
  sources: number[];
}

const borrowedBy = ({ member }: Cells[number]) => positionsOf(member.borrowed as Uint8Array, 1);

function loansOf({ model }: CoarseSpace, cells: Cells): Loan[][] {
  const [owners, places] = [0, 1].map(() => new Int32Array(model.fixedBy.length));
  for (const { id, member } of Object.values(cells))
    for (const [k, node] of member.nodes.entries()) if (!member.borrowed?.[k]) [owners[node], places[node]] = [id, k];
  return model.cells.map((_, id) => {
    const loans = new Map<number, Loan>();
    for (const [row, k] of (cells[id] ? borrowedBy(cells[id]) : []).entries()) {
      const node = cells[id].member.nodes[k];
      const loan = loans.get(owners[node]) ?? { lender: owners[node], rows: [], sources: [] };
      loans.set(loan.lender, loan);
      loan.rows.push(row);
      loan.sources.push(places[node]);
    }
    return [...loans.values()];
  });
}

/** A cell's guests: their coarse unknowns, and their values on what it borrows. */
function guestsOf({ living }: CoarseSpace, id: number, loans: Loan[]) {
  const hosts = new Set(living[id].map(({ first }) => first));
  const [unknowns, columns] = [[] as number[], new Map<number, number>()];
  const visits = loans.flatMap((loan) =>
    living[loan.lender].filter(({ first }) => !hosts.has(first)).map((family) => ({ ...family, ...loan })),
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

export function joinedMatrix(space: CoarseSpace, cells: Cells): ElementMatrix {
  const hosts = space.living.map((_, id) => space.unknownsOn(id));
  // Two guests have no share in common, so a cell without functions of its own has none at all.
  const guests = loansOf(space, cells).map((loans, id) => guestsOf(space, id, hosts[id].length ? loans : []));
  return {
    pattern: patternOf(
      space.size,
      hosts.map((own, id) => [...own, ...guests[id].unknowns]),
    ),
    write(id, out, offset) {
      const [n, m] = [hosts[id].length, guests[id].unknowns.length];
      if (!m) return space.writeEnergy(id, out, offset);
      const { sigma, r } = cells[id].condensed;
      const borrowed = borrowedBy(cells[id]);
      // (Aψ)_B = Σψ_B + (R − Q_B)μ, and Q_B is zero on borrowed unknowns.
      const forces = multiply(sideBySide([pickRows(sigma, borrowed), pickRows(r, borrowed)]), space.functionsOn(id));
      const mixed = multiplyTransposed(forces, guests[id].traces(borrowed.length)).data;
      space.writeEnergy(id, out, offset);
      // The hosts' block moves apart, last row first, to make room for the guests' columns.
      out.fill(0, offset + n * (n + m), offset + (n + m) ** 2);
      for (let i = n - 1; i >= 0; i--) {
        out.copyWithin(offset + i * (n + m), offset + i * n, offset + (i + 1) * n);
        out.set(mixed.subarray(i * m, (i + 1) * m), offset + i * (n + m) + n);
        for (let j = 0; j < m; j++) out[offset + (n + j) * (n + m) + i] = mixed[i * m + j];
      }
    },
  };
}
