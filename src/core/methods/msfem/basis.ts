// What every variant of MsFEM builds. The variants differ in what their local problems are given on the coarse edges.

import { withoutAdvection } from "../../equations/advection-diffusion";
import { type Matrix, sideBySide, zeros } from "../../linalg/matrix";
import type { CellwiseBasis } from "../../multiscale/cellwise-basis";
import type { ConstructionStep, Section } from "../../multiscale/inspection";
import type { Outcome } from "../../multiscale/method";
import { boxAround, boxesOf, oversamplingTask } from "../../multiscale/oversampling/box";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import type { Recipe } from "./options";

export interface Basis extends CellwiseBasis {
  /** The functions may jump across coarse edges. */
  broken?: boolean;
  warnings?: Warning[];
  /** The rest is for display: lines over the medium, first construction steps, data along an edge, and derived fields. */
  marks?: Outcome["marks"];
  construction?(): ConstructionStep[];
  edgeData?(edge: number): Section[];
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
  operator === "full" && formsOf(whole).symmetry === "nonsymmetric";

/** A cell's hats, and then zeros for the vertices beyond it whose functions reach into it. */
export const paddedHats = ({ shape: { hats } }: ModelCell, columns: number): Matrix =>
  columns > hats.columns ? sideBySide([hats, zeros(hats.rows, columns - hats.columns)]) : hats;

/** What a task needs of one coarse cell. */
export const localProblemOf = ({ operator, shape }: ModelCell, advected: boolean) => ({
  operator: advected ? operator : withoutAdvection(operator),
  rim: shape.rim,
  advected,
});
export type LocalProblem = ReturnType<typeof localProblemOf>;

/** The oversampling box of each of some coarse cells. */
export function boxesAround(model: Model, ids: number[], recipe: Recipe, onHoles?: Float64Array[]) {
  const boxes = boxesOf(model, isAdvected(model, recipe), recipe.outside === "periodic");
  const margins = model.grid.size.map(() => recipe.margin);
  const core = { span: 1, margins, reach: margins.map(Math.ceil), step: recipe.localStep };
  return ids.map((id) => boxAround(boxes, { ...core, ids: [id], square: model.cells[id].square }, onHoles));
}

/** The solutions on those boxes, each cut down to its own cell. */
export async function solveOnBoxes(context: Context, ...args: Parameters<typeof boxesAround>): Promise<Matrix[]> {
  const inputs = boxesAround(...args).map(({ input }) => input);
  return (await context.map(oversamplingTask, inputs)).map(([own]) => own);
}
