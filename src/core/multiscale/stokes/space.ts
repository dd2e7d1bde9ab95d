// The coarse saddle system of every method for flow: the fine one, projected piece by piece.

import { loadOn, type PosedFlow } from "../../equations/stokes/driving";
import type { Fluid } from "../../equations/stokes/fluid";
import { type Patch, patchSize, pressureAreas, saddleMatrix, velocitySize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, levelled } from "../../equations/stokes/values";
import { type ElementMatrix, entrywise, patternOf } from "../../linalg/elements";
import { factoriseIndefinitePausing, solveIndefinite } from "../../linalg/indefinite";
import {
  addProduct,
  addScaled,
  addTransposedProduct,
  asColumn,
  type Matrix,
  sideBySide,
  sum,
  zeros,
} from "../../linalg/matrix";
import { analyse, HELD } from "../../linalg/plan";
import { projected } from "../../linalg/ritz";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";
import type { Context, State } from "../../solvers/context";

/** The functions on one piece, each a velocity and a pressure, with the saddle matrix among them. */
export interface LocalSpace {
  functions: Matrix;
  matrix: Matrix;
  /** The last this many are pressures alone, and the first of those is the constant. */
  pressures: number;
}

/** A net outflow below this share of what a function's speed could carry is rounding, which must not act as a constraint. */
const NO_OUTFLOW = 1e-11;

function clearRounding(patch: Patch, { columns, data }: Matrix, matrix: Matrix): void {
  const [speeds, side] = [new Float64Array(columns), Math.sqrt(sum(pressureAreas(patch)))];
  for (let k = 0; k < velocitySize(patch) * columns; k++)
    speeds[k % columns] = Math.max(speeds[k % columns], Math.abs(data[k]));
  for (const [j, speed] of speeds.entries())
    if (Math.abs(matrix.data[columns * matrix.rows + j]) < NO_OUTFLOW * speed * side)
      matrix.data[columns * matrix.rows + j] = matrix.data[j * matrix.rows + columns] = 0;
}

/** `pressures` has a row per pressure node. Left out, it is the constant. */
export function localSpace(patch: Patch, velocities: Matrix, pressures?: Matrix): LocalSpace {
  const own = zeros(patchSize(patch), pressures?.columns ?? 1);
  if (pressures) own.data.set(pressures.data, velocitySize(patch) * own.columns);
  else own.data.fill(1, velocitySize(patch));
  const functions = velocities.columns ? sideBySide([velocities, own]) : own;
  const matrix = projected(saddleMatrix(patch), functions);
  clearRounding(patch, velocities, matrix);
  return { functions, matrix, pressures: own.columns };
}

/** A dense term of the coarse matrix, near a piece. */
export interface Term {
  piece: number;
  unknowns: number[];
  matrix: Matrix;
}

export interface FlowSpace {
  size: number;
  /** Per piece, with the coarse unknown of each function. */
  locals: (LocalSpace & { unknowns: number[] })[];
  /** Constraints and penalties. */
  terms: Term[];
  /** The unknowns whose values are given. */
  held: number[];
  /** Functions may depend on each other. */
  dependent?: boolean;
}

/** Hands out the numbers of coarse unknowns. */
export class Numbering {
  size = 0;

  take(count: number): number[] {
    return Array.from({ length: count }, () => this.size++);
  }
}

/** The rows Cu = 0, as a term on u and a multiplier for each row. */
export function constraint(piece: number, unknowns: number[], rows: Matrix, multipliers: number[]): Term {
  const size = unknowns.length + rows.rows;
  const matrix = zeros(size, size);
  for (const [k, entry] of rows.data.entries()) {
    const [i, j] = [unknowns.length + Math.floor(k / rows.columns), k % rows.columns];
    matrix.data[i * size + j] = matrix.data[j * size + i] = entry;
  }
  return { piece, unknowns: [...unknowns, ...multipliers], matrix };
}

/** This share of the diagonal settles dependent functions. It leaves the constraints exact (Wang's bases are often dependent). */
const SHIFT = 1e-11;

function addTerm(into: Float64Array, factor: number, { unknowns, matrix }: Term, values: Float64Array): void {
  const product = new Float64Array(unknowns.length);
  addProduct(
    product,
    matrix,
    Float64Array.from(unknowns, (unknown) => values[unknown]),
  );
  for (const [k, unknown] of unknowns.entries()) into[unknown] += factor * product[k];
}

/** One constant pressure is held in each closed body of fluid. */
function heldUnknowns({ pieces, bodyOf, open }: Fluid, { locals, held }: FlowSpace): number[] {
  const pins = new Map<number, number>();
  for (const id of locals.keys()) {
    const body = bodyOf[pieces[id].triangles[0]];
    const known = pins.get(body);
    if (!open[body] && (known === undefined || pieces[id].triangles.length > pieces[known].triangles.length))
      pins.set(body, id);
  }
  return [...held, ...Array.from(pins.values(), (id) => locals[id].unknowns.at(-locals[id].pressures) as number)];
}

export interface CoarseFlow extends State {
  flow: Float64Array;
  dofs: number;
  /** On each piece's unknowns. */
  solutions: Float64Array[];
}

/** `values` has the held unknowns, and `load` what the terms add to the right-hand side. */
export type CoarseSolve = (flow: PosedFlow, values: Float64Array, load?: Float64Array) => CoarseFlow;

export async function coarseSystem(
  model: Model,
  fluid: Fluid,
  space: FlowSpace,
  context: Context,
): Promise<CoarseSolve> {
  const { size, locals } = space;
  context.announce("Coarse system");
  const terms = [...locals.map(({ unknowns, matrix }, piece) => ({ piece, unknowns, matrix })), ...space.terms];
  const exact: ElementMatrix = {
    pattern: patternOf(
      size,
      terms.map(({ unknowns }) => unknowns),
    ),
    write: (e, out, offset) => out.set(terms[e].matrix.data, offset),
  };
  const matrix = space.dependent ? entrywise(exact, (i, j) => (i === j ? 1 + SHIFT : 1)) : exact;
  const roles = new Uint8Array(size);
  for (const unknown of heldUnknowns(fluid, space)) roles[unknown] = HELD;
  const centres = Float64Array.from(terms.flatMap(({ piece }): Point => model.cells[fluid.pieces[piece].cell].square));
  const factor = await factoriseIndefinitePausing(analyse(matrix.pattern, centres, roles), matrix, context.pause);

  return (flow, given, extra) =>
    context.online(() => {
      const load = extra?.slice() ?? new Float64Array(size);
      for (const [id, { functions, unknowns }] of locals.entries()) {
        const [{ patch, triangles }, own] = [fluid.pieces[id], new Float64Array(unknowns.length)];
        addTransposedProduct(own, functions, loadOn(flow, patch, triangles));
        for (const [k, unknown] of unknowns.entries()) load[unknown] += own[k];
      }
      const found = given.slice();
      // The second pass is iterative refinement.
      for (let pass = 0; pass < 2; pass++) {
        const residual = load.slice();
        for (const term of terms) addTerm(residual, -1, term, found);
        addScaled(found, 1, solveIndefinite(factor, asColumn(residual)).data);
      }
      const values = emptyValues(fluid);
      const solutions = locals.map(({ functions, unknowns, pressures }, id) => {
        const own = Float64Array.from(unknowns, (unknown) => found[unknown]);
        const [solution, coarse] = [new Float64Array(functions.rows), new Float64Array(functions.rows)];
        addProduct(solution, functions, own);
        addProduct(coarse, functions, own.fill(0, 0, -pressures));
        addValues(values, fluid.pieces[id], solution, coarse);
        return solution;
      });
      return { ...flowState(model, fluid, levelled(fluid, values)), dofs: size - space.held.length, solutions };
    });
}
