// Which cells of a mesh touch each other.
import { connectedPieces, type Pattern } from "../linalg/elements";
import { type Mesh, type Topology, uniformPattern } from "./mesh";
import { CELL_TYPES, cellTypeOf } from "./reference";

/** The transposed pattern: the cells at each node, ascending. */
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

/** For each type of cell, the side whose corners are the bits of the index. */
const SIDES_BY_CORNERS = CELL_TYPES.map(({ corners, facets }) => {
  const sides = new Int8Array(1 << corners.length).fill(-1);
  for (const [side, own] of facets.entries()) sides[own.reduce((bits, corner) => bits | (1 << corner), 0)] = side;
  return sides;
});

/** The cell across each side of each cell, or −1. Side s of cell c has the index `starts[c] + s`. */
export function neighboursOf(cells: Pattern, dimension = 2): Int32Array {
  const { size, starts, unknowns } = cells;
  const at = cellsAtNodes(cells);
  const across = new Int32Array(unknowns.length).fill(-1);
  // For each node, the index of the last side that was found to contain it.
  const marks = new Int32Array(size).fill(-1);
  for (let c = 0; c + 1 < starts.length; c++) {
    const { facets } = CELL_TYPES[cellTypeOf(dimension, starts[c + 1] - starts[c])];
    for (let side = 0, k = starts[c]; side < facets.length; side++, k++) {
      if (across[k] >= 0) continue;
      const corners = facets[side];
      for (let i = 0; i < corners.length; i++) marks[unknowns[starts[c] + corners[i]]] = k;
      for (let n = at.starts[unknowns[starts[c] + corners[0]] + 1] - 1; across[k] < 0 && at.unknowns[n] > c; n--) {
        const other = at.unknowns[n];
        const first = starts[other];
        let shared = 0;
        for (let m = first; m < starts[other + 1]; m++) if (marks[unknowns[m]] === k) shared |= 1 << (m - first);
        if (!(shared & (shared - 1))) continue;
        const otherSide = SIDES_BY_CORNERS[cellTypeOf(dimension, starts[other + 1] - first)][shared];
        if (otherSide < 0) continue;
        across[k] = other;
        across[first + otherSide] = c;
      }
    }
  }
  return across;
}

/** The same, and also right for discontinuous elements. */
export const cellsAcross = (mesh: Topology & Pick<Mesh, "across">): Int32Array =>
  mesh.across ?? neighboursOf(mesh.cells, mesh.dimension);

/** Labels each cell with its piece, within which cells are joined by whole facets. A shared node is only a hinge. */
export function solidPieces(mesh: Topology & Pick<Mesh, "across">): { count: number; piece: Int32Array } {
  const { starts } = mesh.cells;
  const across = cellsAcross(mesh);
  const pairs: number[] = [];
  for (let c = 0; c + 1 < starts.length; c++)
    for (let k = starts[c]; k < starts[c + 1]; k++) if (across[k] > c) pairs.push(c, across[k]);
  return connectedPieces(uniformPattern(starts.length - 1, Int32Array.from(pairs), 2));
}
