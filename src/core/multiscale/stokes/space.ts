// Coarse spaces of velocities and pressures, and the Galerkin solution in them.

import { type Driving, loadOn } from "../../equations/stokes/driving";
import type { Fluid } from "../../equations/stokes/fluid";
import { type FlowPatch, patchSize, pressureAreas, saddleMatrix, velocitySize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, levelled } from "../../equations/stokes/values";
import { type Matrix, product, sideBySide, sliceColumns, stacked, sum, transpose, zeros } from "../../linalg/matrix";
import { projected } from "../../linalg/ritz";
import type { Context, State } from "../../solvers/context";
import { type SaddleSystem, saddleSolver, type Term } from "../saddle-system";

/** The functions on one piece, each a velocity and a pressure, with the saddle matrix among them. */
export interface LocalSpace {
  functions: Matrix;
  matrix: Matrix;
  /** How many functions at the end are pressures alone. The first of those is the constant. */
  pressures: number;
}

/** A net outflow below this share of what a function's speed could carry is rounding, which must not act as a constraint. */
const NO_OUTFLOW = 1e-11;

function clearRounding(patch: FlowPatch, { columns, data }: Matrix, matrix: Matrix): void {
  const [speeds, side] = [new Float64Array(columns), Math.sqrt(sum(pressureAreas(patch)))];
  for (let k = 0, end = velocitySize(patch) * columns; k < end; k += columns)
    for (let j = 0; j < columns; j++) speeds[j] = Math.max(speeds[j], Math.abs(data[k + j]));
  for (const [j, speed] of speeds.entries())
    if (Math.abs(matrix.data[columns * matrix.rows + j]) < NO_OUTFLOW * speed * side)
      matrix.data[columns * matrix.rows + j] = matrix.data[j * matrix.rows + columns] = 0;
}

/** The space of some velocities and coarse pressures. The latter have a row per pressure node, and default to the constant. */
export function localSpace(patch: FlowPatch, velocities: Matrix, pressures?: Matrix): LocalSpace {
  const own = zeros(patchSize(patch), pressures?.columns ?? 1);
  if (pressures) own.data.set(pressures.data, velocitySize(patch) * own.columns);
  else own.data.fill(1, velocitySize(patch));
  const functions = velocities.columns ? sideBySide([velocities, own]) : own;
  const matrix = projected(saddleMatrix(patch), functions);
  clearRounding(patch, velocities, matrix);
  return { functions, matrix, pressures: own.columns };
}

export interface FlowSpace extends Pick<SaddleSystem, "size" | "terms" | "shift"> {
  /** The functions on each piece, with the coarse unknown of each. */
  locals: (LocalSpace & { unknowns: number[] })[];
  /** The Dirichlet unknowns, with their values. */
  given: Map<number, number>;
}

/** The constraint Cu = 0, as a term on u and a multiplier for each row. */
export function constraint(piece: number, unknowns: number[], rows: Matrix, multipliers: number[]): Term {
  const upper = sideBySide([zeros(rows.columns, rows.columns), transpose(rows)]);
  const matrix = stacked([upper, sideBySide([rows, zeros(rows.rows, rows.rows)])]);
  return { piece, unknowns: [...unknowns, ...multipliers], matrix };
}

/** The constant pressure of the largest piece in each closed body of fluid. Setting it to 0 removes the null space. */
function pinnedPressures({ pieces, bodyOf, open }: Fluid, { locals }: FlowSpace): number[] {
  const pins = new Map<number, number>();
  for (const [id, { triangles }] of pieces.entries()) {
    const body = bodyOf[triangles[0]];
    const known = pins.get(body);
    if (!open[body] && (known === undefined || triangles.length > pieces[known].triangles.length)) pins.set(body, id);
  }
  return Array.from(pins.values(), (id) => locals[id].unknowns.at(-locals[id].pressures) as number);
}

export interface CoarseFlow extends State {
  flow: Float64Array;
  dofs: number;
  /** The solution on each piece's unknowns. */
  solutions: Float64Array[];
}

export async function solveFlowIn(space: FlowSpace, driving: Driving, context: Context): Promise<CoarseFlow> {
  const { fluid } = driving;
  context.announce("Coarse system");
  const given = new Map(space.given);
  for (const unknown of pinnedPressures(fluid, space)) given.set(unknown, 0);
  const locals = space.locals.map((local) => ({ ...local, test: local.functions }));
  const solve = await saddleSolver(fluid, { ...space, locals, given, symmetric: true }, context.pause);
  return context.online(() => {
    const values = emptyValues(fluid);
    const loads = fluid.pieces.map(({ patch, triangles }) => loadOn(driving, patch, triangles));
    const solutions = solve(loads).map((coefficients, id) => {
      const { functions, pressures } = locals[id];
      const solution = product(functions, coefficients);
      const alone = sliceColumns(functions, functions.columns - pressures, functions.columns);
      addValues(values, fluid.pieces[id], solution, product(alone, coefficients.subarray(-pressures)));
      return solution;
    });
    return { ...flowState(fluid, levelled(fluid, values)), dofs: space.size - space.given.size, solutions };
  });
}
