// Oversampling (Hou and Wu 1997; Efendiev 1999, chapter 7): solve on a box around the cell, and keep only the
// cell's part, which is clear of the boundary layers that polynomial data cause.
import { multiply } from "../../linalg/dense";
import { solveDense } from "../../linalg/lu";
import {
  addProduct,
  addScaled,
  column,
  extremes,
  identity,
  type Matrix,
  pickRows,
  rowRange,
  sum,
  zeros,
} from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import {
  type CellBasis,
  combination,
  hasReaction,
  vertexFunctions,
  vertexUnknowns,
} from "../../multiscale/cellwise-basis";
import { holeData, holeFlags } from "../../multiscale/patches/extension";
import { linearHats, multiscaleHats } from "../../multiscale/patches/hats";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { warningAt } from "../../multiscale/warnings";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type EdgeTreatment, isAdvected, solveOnBoxes } from "./basis";
import type { Recipe } from "./options";

/** With pivots smaller than this, after equilibration, the corner values cannot tell the functions apart. */
const SINGULAR = 1e-10;

/** Holes that leave a hat nowhere higher than this have left a sliver of the cell. */
const FAINT = 0.1;

/** The matrix norm ‖·‖₁. */
const largestColumnSum = (matrix: Matrix) =>
  Math.max(...Array.from({ length: matrix.columns }, (_, j) => sum(column(matrix, j).map(Math.abs))));

/** The combinations that are 1 at one corner and 0 at the others (Efendiev 1999, section 7.3.2), if there are such. */
export function nodalCombinations(
  { shape: { peaks } }: ModelCell,
  values: Matrix,
): { mixing: Matrix; condition: number } | undefined {
  if (peaks.some((nodes) => !nodes.length)) return undefined;
  const corners = pickRows(
    values,
    peaks.map(([node]) => node),
  );
  const { x, dropped, smallestPivot } = solveDense(corners, identity(corners.rows));
  return dropped || smallestPivot < SINGULAR
    ? undefined
    : { mixing: x, condition: largestColumnSum(corners) * largestColumnSum(x) };
}

/** A cell's functions, as made from those of its box. Where there are no `values`, linear edge data must do. */
interface Choice {
  values?: Matrix;
  condition?: number;
  /** The nodal normalization was asked for, and does not exist. */
  fellBack?: boolean;
}

function choose(cell: ModelCell, solved: Matrix, holes: Uint8Array, { normalization }: Recipe): Choice {
  // Holes that hold u at zero screen a cell from its box, and then only data on its own outline will do.
  const screened = holes.includes(1) || hasReaction(cell.operator);
  const unreached = (_: number, i: number) => isZero(rowRange(solved, i, i + 1).data);
  if (!screened && holes.some(unreached)) return {};
  // On a sliver a far corner's function is nearly constant. It has a load but no energy, and nothing ties it to its neighbours.
  const { hats } = cell.shape;
  if (cell.vertices.some((_, k) => extremes(column(hats, k))[1] < FAINT)) return {};
  if (normalization === "homogenized") return { values: solved };
  const nodal = nodalCombinations(cell, solved);
  if (nodal) return { values: multiply(solved, nodal.mixing), condition: nodal.condition };
  return screened ? {} : { values: solved, fellBack: true };
}

/** The choice for each cell that is not all hole. */
async function choicesOf(model: Model, recipe: Recipe, context: Context) {
  const solid = [...model.cells.keys()].filter((id) => model.cells[id].nodes.length > 0);
  const [holes, solved] = [holeFlags(model), await solveOnBoxes(context, model, solid, recipe)];
  return solid.map((id, k) => ({ id, ...choose(model.cells[id], solved[k], holes[id], recipe) }));
}

/** The holes' data, extended as each cell's functions are, so that together they reproduce a constant. */
async function holesLift(model: Model, { dirichlet }: Loads, recipe: Recipe, context: Context): Promise<Float64Array> {
  const data = holeData(model, dirichlet);
  const lift = new Float64Array(dirichlet.length);
  if (data.every(isZero)) return lift;
  const choices = await choicesOf(model, recipe, context);
  for (const { id, values } of choices) if (!values) lift.set(data[id], model.cells[id].offset);
  await harmonicLift(model, lift, context, isAdvected(model, recipe));
  const boxed = choices.filter(({ values }) => values);
  const solved = await solveOnBoxes(
    context,
    model,
    boxed.map(({ id }) => id),
    recipe,
    data,
  );
  for (const [k, { id, values, condition }] of boxed.entries()) {
    const own = addScaled(partOf(lift, model.cells[id]), 1, solved[k].data);
    // Nodal unknowns are the values at the corners, so the lift must vanish there.
    const atCorners = () => Float64Array.from(model.cells[id].shape.peaks, ([node]) => -own[node]);
    if (values && condition) addProduct(own, values, atCorners());
  }
  return lift;
}

export const oversampled: EdgeTreatment = {
  async build(model, recipe, context) {
    const holes = holeFlags(model);
    const choices = await choicesOf(model, recipe, context);
    const linear = new Set(choices.filter(({ values }) => !values).map(({ id }) => id));
    const data = linearHats(model).map((hats, id) => (linear.has(id) ? hats : zeros(0, 0)));
    const fallbacks = await multiscaleHats(model, context, data, isAdvected(model, recipe));
    const cells = model.cells.map((cell, id): CellBasis => ({ ...vertexFunctions(cell), fixed: holes[id] }));
    for (const { id, values = fallbacks[id], condition } of choices)
      Object.assign(cells[id], { trial: values, condition });
    const warnings = [
      ...warningAt(
        model,
        [...linear],
        "holes cover a corner or shut the cell off from its oversampling box, so linear edge data are used",
      ),
      ...warningAt(
        model,
        choices.filter(({ fellBack }) => fellBack).map(({ id }) => id),
        "the oversampled functions cannot be told apart at the corners, as when one lies in a hole, so the homogenized normalization is used",
      ),
    ];
    return { unknowns: vertexUnknowns(model), cells, broken: true, warnings };
  },

  /** The data on the domain's sides enter through the functions of the vertices, and are met only roughly between those. */
  async lift(model, basis, loads, recipe, context) {
    const field = await holesLift(model, loads, recipe, context);
    return { field: addScaled(field, 1, combination(model, basis, loads.atVertices)) };
  },
};
