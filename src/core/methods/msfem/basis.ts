// What every member of the family builds: a few functions on each coarse cell, tied to their neighbours' by shared unknowns.
import { addProduct, type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import type { Inspection, Stage } from "../../multiscale/inspection";
import type { Outcome, Site } from "../../multiscale/method";
import type { FunctionSet } from "../../multiscale/space";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import type { Recipe } from "./options";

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

export interface Basis {
  unknowns: Unknown[];
  cells: CellBasis[];
  /** The functions may jump across coarse edges. */
  broken: boolean;
  warnings: Warning[];
  /** What only some treatments have to show: lines, first stages, the data along an edge, and fields made from the solution. */
  guides?: Outcome["guides"];
  stages?(): Stage[];
  edgeData?(edge: number): Inspection["edgeData"];
  extras?(field: Float64Array): ReturnType<NonNullable<Outcome["extras"]>>;
}

/** One way to treat the coarse edges. */
export interface EdgeTreatment {
  build(model: Model, recipe: Recipe, context: Context): Promise<Basis>;
  /** A function that carries the Dirichlet data, and the values that it gives to the unknowns that are not free. */
  lift(
    model: Model,
    basis: Basis,
    loads: Loads,
    recipe: Recipe,
    context: Context,
  ): Promise<{ field: Float64Array; given: Float64Array }>;
}

export const isAdvected = ({ whole }: Model, { operator }: Recipe): boolean =>
  operator === "full" && whole.velocity !== undefined;

/** Each unknown's function, on the cells that have it. */
export function familiesOf({ unknowns, cells }: Basis, pick: (cell: CellBasis) => Matrix): FunctionSet[] {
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

/** A cell's hats, and then zeros for the vertices beyond it whose functions reach into it. */
export const paddedHats = ({ shape: { hats } }: ModelCell, columns: number): Matrix =>
  columns > hats.columns ? sideBySide([hats, zeros(hats.rows, columns - hats.columns)]) : hats;

/** The functions times the values `given` to their unknowns, reset to the Dirichlet data on their nodes. */
export function liftOfTrial(model: Model, { cells }: Basis, given: Float64Array, { dirichlet }: Loads): Float64Array {
  const lift = new Float64Array(dirichlet.length);
  for (const [id, { trial, unknowns, held }] of cells.entries()) {
    const own = partOf(lift, model.cells[id]);
    addProduct(
      own,
      trial,
      Float64Array.from(unknowns, (unknown) => given[unknown]),
    );
    for (let i = 0; i < held.length; i++) if (held[i]) own[i] = dirichlet[model.cells[id].offset + i];
  }
  return lift;
}

export function warningAt({ cells }: Model, ids: number[], what: string, code = "singular-local-problem"): Warning[] {
  const places = ids.map((id) => cells[id].place);
  return ids.length
    ? [
        {
          code,
          message: `In ${counted(ids.length, "coarse cell")}, first (${places[0].join(", ")}), ${what}.`,
          cells: places,
        },
      ]
    : [];
}
