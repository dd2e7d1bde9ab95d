// Oversampling (Hou and Wu 1997; Efendiev 1999, chapter 7): solve on a box around the cell, and keep only the
// cell's part, which is clear of the boundary layers that polynomial data cause.

import { multiply } from "../../linalg/dense";
import {
  addProduct,
  addScaled,
  column,
  extremes,
  type Matrix,
  pickRows,
  rowRange,
  sum,
  zeros,
} from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { combination, hasReaction, vertexFunctions, vertexUnknowns } from "../../multiscale/cellwise-basis";
import { holeData, holeFlags } from "../../multiscale/patches/extension";
import { harmonicLift, linearHats, multiscaleHats, nodalMixing } from "../../multiscale/vertex-functions";
import { warningAt } from "../../multiscale/warnings";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type Basis, isAdvected, solveOnBoxes } from "./basis";
import type { Recipe } from "./options";

/** Holes that leave a hat nowhere higher than this have left a sliver of the cell. */
const FAINT = 0.1;

/** The matrix norm ‖·‖₁. */
const largestColumnSum = (matrix: Matrix) =>
  Math.max(...Array.from({ length: matrix.columns }, (_, j) => sum(column(matrix, j).map(Math.abs))));

/** The combinations that are 1 at one corner and 0 at the others (Efendiev 1999, section 7.3.2), if there are such. */
export function nodalCombinations({ shape: { peaks } }: ModelCell, values: Matrix) {
  const nodes = peaks.flatMap((own) => own.slice(0, 1));
  if (nodes.length < peaks.length) return undefined;
  const corners = pickRows(values, nodes);
  const mixing = nodalMixing(corners);
  return mixing && { mixing, condition: largestColumnSum(corners) * largestColumnSum(mixing) };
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

/**
 * The data on the holes are extended as each cell's functions are, so that together they reproduce a constant. The data
 * on the domain's sides enter through the functions of the vertices, and are met only roughly between those.
 */
async function holesLift(model: Model, choices: Choice[], { dirichlet }: Loads, recipe: Recipe, context: Context) {
  const data = holeData(model, dirichlet);
  const lift = new Float64Array(dirichlet.length);
  if (data.every(isZero)) return lift;
  for (const [id, { values }] of choices.entries()) if (!values) lift.set(data[id], model.cells[id].offset);
  await harmonicLift(model, lift, context, isAdvected(model, recipe));
  const solved = await solveOnBoxes(context, model, recipe, (id) => Boolean(choices[id].values), data);
  for (const [id, { values, condition }] of choices.entries()) {
    const own = partOf(lift, model.cells[id]);
    own.set(solved[id]?.data ?? []);
    // Nodal unknowns are the values at the corners, so the lift must vanish there.
    const atCorners = () => Float64Array.from(model.cells[id].shape.peaks, ([node]) => -own[node]);
    if (values && condition) addProduct(own, values, atCorners());
  }
  return lift;
}

const SHUT_OFF = "holes cover a corner or shut the cell off from its oversampling box, so linear edge data are used";
const NOT_NODAL =
  "the oversampled functions cannot be told apart at the corners, as when one lies in a hole, so the homogenized normalization is used";

export async function oversampled(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const holes = holeFlags(model);
  const solved = await solveOnBoxes(context, model, recipe);
  const choices = solved.map((own, id) => (own ? choose(model.cells[id], own, holes[id], recipe) : {}));
  const data = linearHats(model).map((hats, id) => (choices[id].values ? zeros(0, 0) : hats));
  const linear = await multiscaleHats(model, context, data, isAdvected(model, recipe));
  const cells = choices.map(({ values, condition }, id) => ({
    ...vertexFunctions(model.cells[id], values ?? linear[id]),
    fixed: holes[id],
    condition,
  }));
  const where = (test: (id: number) => unknown) => [...cells.keys()].filter(test);
  const [shutOff, notNodal] = [where((id) => data[id].rows), where((id) => choices[id].fellBack)];
  return {
    unknowns: vertexUnknowns(model),
    cells,
    broken: true,
    warnings: [...warningAt(model, shutOff, SHUT_OFF), ...warningAt(model, notNodal, NOT_NODAL)],
    async lift(loads, context) {
      const field = await holesLift(model, choices, loads, recipe, context);
      return { field: addScaled(field, 1, combination(model, cells, loads.atVertices)) };
    },
  };
}
