// What every variant of MsFEM builds. The variants differ in what their local problems are given on the coarse edges.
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
  broken?: boolean;
  warnings?: Warning[];
  /** The rest is for display: lines over the medium, first construction steps, data along an edge, and derived fields. */
  guides?: Outcome["guides"];
  stages?(): Stage[];
  edgeData?(edge: number): Inspection["edgeData"];
  extras?(field: Float64Array): ReturnType<NonNullable<Outcome["extras"]>>;
}

/** One way to treat the coarse edges. */
export interface EdgeTreatment {
  build(model: Model, recipe: Recipe, context: Context): Promise<Basis>;
  /** A field that carries the Dirichlet data, and the values of the unknowns that are not free, if they are not the data at the vertices. */
  lift(
    model: Model,
    basis: Basis,
    loads: Loads,
    recipe: Recipe,
    context: Context,
  ): Promise<{ field: Float64Array; given?: Float64Array }>;
}

/** Whether the local problems include the advection. */
export const isAdvected = ({ whole }: Model, { operator }: Recipe): boolean =>
  operator === "full" && whole.velocity !== undefined;

/** A cell's hats, and then zeros for the vertices beyond it whose functions reach into it. */
export const paddedHats = ({ shape: { hats } }: ModelCell, columns: number): Matrix =>
  columns > hats.columns ? sideBySide([hats, zeros(hats.rows, columns - hats.columns)]) : hats;

export const boxOf = (model: Model, id: number, recipe: Recipe, holes: Uint8Array[], onHoles?: Float64Array[]) =>
  boxAround(model, id, { ...recipe, advected: isAdvected(model, recipe) }, holes, onHoles);
