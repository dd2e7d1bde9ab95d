// What every variant of MsFEM builds. The variants differ in what their local problems are given on the coarse edges.

import { type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import type { CellwiseBasis } from "../../multiscale/cellwise-basis";
import type { ConstructionStep, Section } from "../../multiscale/inspection";
import type { Mark, NamedField } from "../../multiscale/method";
import { boxAround, boxesOf, oversamplingTask } from "../../multiscale/oversampling/box";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { mapSome } from "../../runtime/map-some";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import type { Recipe } from "./options";

export interface Basis extends CellwiseBasis {
  /** The functions may jump across coarse edges. */
  broken?: boolean;
  warnings?: Warning[];
  /** The lift, where it is not the usual extension of the data on the coarse edges. */
  lift?(loads: Loads, context: Context): Promise<Lift>;
  /** The rest is for display: lines over the medium, first construction steps, data along an edge, and derived fields. */
  marks?(): Mark[];
  construction?(): ConstructionStep[];
  edgeData?(edge: number): Section[];
  extras?(field: Float64Array): NamedField[];
}

/** A field that carries the Dirichlet data. `given` has the values of the unknowns that are not free, unless those are the data at the vertices. */
export interface Lift {
  field: Float64Array;
  given?: Float64Array;
}

/** Whether the local problems include the advection. */
export const isAdvected = ({ whole }: Model, { operator }: Recipe): boolean =>
  operator === "full" && formsOf(whole).symmetry === "nonsymmetric";

/** A cell's hats, and then zeros for the vertices beyond it whose functions reach into it. */
export const paddedHats = ({ shape: { hats } }: ModelCell, columns: number): Matrix =>
  columns > hats.columns ? sideBySide([hats, zeros(hats.rows, columns - hats.columns)]) : hats;

/** The oversampling box of each coarse cell that is not all hole, or of those that are `wanted`. */
export function boxesAround(model: Model, recipe: Recipe, wanted = (_id: number) => true, onHoles?: Float64Array[]) {
  const boxes = boxesOf(model, isAdvected(model, recipe), recipe.outside === "periodic");
  const margins = model.grid.size.map(() => recipe.margin);
  const core = { span: 1, margins, reach: margins.map(Math.ceil), step: recipe.localStep };
  return model.cells.map(({ nodes, square }, id) =>
    nodes.length && wanted(id) ? boxAround(boxes, { ...core, ids: [id], square }, onHoles) : undefined,
  );
}

/** The solutions on those boxes, each cut down to its own cell. */
export async function solveOnBoxes(context: Context, ...args: Parameters<typeof boxesAround>) {
  const inputs = boxesAround(...args).map((box) => box?.input);
  return (await mapSome(context, oversamplingTask, inputs)).map((parts) => parts?.[0]);
}
