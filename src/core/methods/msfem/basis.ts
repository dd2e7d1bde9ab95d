// What every member of the family builds: a few functions on each coarse cell, tied to their neighbours' by shared unknowns.
import { addProduct, type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import type { CellwiseBasis } from "../../multiscale/cellwise-basis";
import type { Inspection, Stage } from "../../multiscale/inspection";
import type { Outcome } from "../../multiscale/method";
import { boxAround } from "../../multiscale/oversampling/box";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import type { Recipe } from "./options";

export interface Basis extends CellwiseBasis {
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

export const boxOf = (model: Model, id: number, recipe: Recipe, holes: Uint8Array[], onHoles?: Float64Array[]) =>
  boxAround(model, id, { ...recipe, advected: isAdvected(model, recipe) }, holes, onHoles);
