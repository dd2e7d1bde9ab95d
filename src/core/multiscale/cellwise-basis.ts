// A basis that is given cell by cell, as finite elements are: a few functions on each, tied together by shared unknowns.
import { type Matrix, zeros } from "../linalg/matrix";
import type { Site } from "./method";
import type { FunctionSet } from "./space";

export interface Unknown {
  site: Site;
  id: number;
  /** Otherwise Dirichlet data or the source give its value. */
  free: boolean;
}

export interface CellBasis {
  /** The unknown of each column below. */
  unknowns: number[];
  trial: Matrix;
  /** The polynomials that the functions stand in for. Irregular cells have none for their edges. */
  plain?: Matrix;
  /** The Petrov-Galerkin test functions, where `plain` will not do. */
  test?: Matrix;
  /** 1 at the nodes where the functions of free unknowns must vanish. */
  held: Uint8Array;
  /** The bubble that belongs to this kind of basis, if it is not the one that vanishes on the outline. */
  bubble?: Matrix;
  /** Of the matrix that was inverted to make the functions nodal. */
  condition?: number;
}

export interface CellwiseBasis {
  unknowns: Unknown[];
  cells: CellBasis[];
}

/** Each unknown's function, on the cells that have it. */
export function functionSetsOf({ unknowns, cells }: CellwiseBasis, pick: (cell: CellBasis) => Matrix): FunctionSet[] {
  const homes = unknowns.map((): number[] => []);
  for (const [id, cell] of cells.entries())
    for (const unknown of cell.held.length ? cell.unknowns : []) homes[unknown].push(id);
  return homes.map((ids, unknown) => {
    const values = zeros(
      ids.reduce((rows, id) => rows + cells[id].held.length, 0),
      1,
    );
    const { free } = unknowns[unknown];
    let row = 0;
    for (const cell of ids.map((id) => cells[id])) {
      const { columns, data } = pick(cell);
      const own = cell.unknowns.indexOf(unknown);
      for (let i = 0; i < cell.held.length; i++)
        values.data[row++] = free && cell.held[i] ? 0 : data[i * columns + own];
    }
    return { cells: ids, values };
  });
}
