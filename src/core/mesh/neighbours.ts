import { connectedPieces, type Pattern } from "../linalg/elements";
import { type Mesh, uniformPattern } from "./mesh";

/** The pattern turned round: the cells at each node, ascending. */
export function cellsAtNodes({ size, starts, unknowns }: Pattern): Pattern {
  const firsts = new Int32Array(size + 1);
  for (let k = 0; k < unknowns.length; k++) firsts[unknowns[k] + 1]++;
  for (let i = 0; i < size; i++) firsts[i + 1] += firsts[i];
  const next = firsts.slice();
  const cells = new Int32Array(unknowns.length);
  for (let c = 0; c + 1 < starts.length; c++)
    for (let k = starts[c]; k < starts[c + 1]; k++) cells[next[unknowns[k]]++] = c;
  return { size: starts.length - 1, starts: firsts, unknowns: cells };
}

/** For each side of each cell, laid out like the cells' nodes, the cell across it or −1. Cells run anticlockwise. */
export function neighboursOf(cells: Pattern): Int32Array {
  const { starts, unknowns } = cells;
  const at = cellsAtNodes(cells);
  const across = new Int32Array(unknowns.length).fill(-1);
  for (let c = 0; c + 1 < starts.length; c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      const a = unknowns[k];
      const b = unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]];
      for (let n = at.starts[a + 1] - 1; across[k] < 0 && at.unknowns[n] > c; n--) {
        const other = at.unknowns[n];
        for (let m = starts[other]; m < starts[other + 1]; m++) {
          if (unknowns[m] !== b || unknowns[m + 1 < starts[other + 1] ? m + 1 : starts[other]] !== a) continue;
          across[k] = other;
          across[m] = c;
        }
      }
    }
  }
  return across;
}

export const cellsAcross = (mesh: Pick<Mesh, "cells" | "across">): Int32Array =>
  mesh.across ?? neighboursOf(mesh.cells);

/** Labels each cell with its piece, in which cells are joined by whole sides. A single node is only a hinge. */
export function solidPieces(mesh: Pick<Mesh, "cells" | "across">): { count: number; piece: Int32Array } {
  const { starts } = mesh.cells;
  const across = cellsAcross(mesh);
  const pairs: number[] = [];
  for (let c = 0; c + 1 < starts.length; c++)
    for (let k = starts[c]; k < starts[c + 1]; k++) if (across[k] > c) pairs.push(c, across[k]);
  return connectedPieces(uniformPattern(starts.length - 1, Int32Array.from(pairs), 2));
}
