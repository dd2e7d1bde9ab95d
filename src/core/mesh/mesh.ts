import type { Pattern } from "../linalg/elements";
import { type CellKind, REFERENCE_CELLS } from "./reference";

export interface Mesh {
  kind: CellKind;
  /** x, y per node. */
  points: Float64Array;
  /** The nodes of each cell. A node may belong to none. */
  cells: Pattern;
  /** Cell, side and boundary index of each facet on the domain's boundary. */
  facets: Int32Array;
  /** The sides of a cell, if all cells are that same rectangle. One element matrix then serves all. */
  spacing?: [number, number];
}

export const cellCount = (mesh: Mesh): number => mesh.cells.starts.length - 1;

export function uniformPattern(size: number, unknowns: Int32Array, perCell: number): Pattern {
  const starts = new Int32Array(unknowns.length / perCell + 1);
  for (let c = 0; c < starts.length; c++) starts[c] = c * perCell;
  return { size, starts, unknowns };
}

/** The two nodes of the facet whose entry starts at `facets[f]`. */
export function facetNodes({ kind, cells, facets }: Mesh, f: number): [number, number] {
  const first = cells.starts[facets[f]];
  const side = facets[f + 1];
  return [cells.unknowns[first + side], cells.unknowns[first + ((side + 1) % REFERENCE_CELLS[kind].corners.length)]];
}

/** Cell centres, divided by `unit`. */
export function cellCentres(mesh: Mesh, unit = [1, 1]): Float64Array {
  const { starts, unknowns } = mesh.cells;
  const centres = new Float64Array(2 * cellCount(mesh));
  for (let c = 0; 2 * c < centres.length; c++) {
    let x = 0;
    let y = 0;
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      x += mesh.points[2 * unknowns[k]];
      y += mesh.points[2 * unknowns[k] + 1];
    }
    centres[2 * c] = x / (starts[c + 1] - starts[c]) / unit[0];
    centres[2 * c + 1] = y / (starts[c + 1] - starts[c]) / unit[1];
  }
  return centres;
}

/** Cell centres for nested dissection, in units that make cells square. */
export const orderingCentres = (mesh: Mesh): Float64Array => cellCentres(mesh, mesh.spacing);
