// Fine solves of Stokes flow, on a patch or on the whole fluid. The velocity is given at some nodes,
// and the rest of the outline has a free outflow.

import { type Driving, loadOn } from "../../equations/stokes/driving";
import {
  type FlowPatch,
  nodesOn,
  patchSize,
  pressureAreas,
  pressureNodes,
  saddleMatrix,
  velocitySize,
} from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, levelled } from "../../equations/stokes/values";
import { planOn, triangleOf } from "../../fem/triangle";
import { apply, connectedPieces } from "../../linalg/elements";
import { solveLargeSaddle, solveSaddle } from "../../linalg/indefinite";
import { addScaled, asColumn, type Matrix, scaled } from "../../linalg/matrix";
import { FIXED } from "../../linalg/plan";
import { uniformPattern } from "../../mesh/mesh";
import type { Task } from "../../runtime/runner";
import type { Context } from "../context";

/** The pressure nodes of each connected part whose whole outline has a given velocity. */
export function closedParts(patch: FlowPatch, fixed: Uint8Array): number[][] {
  const { element, nodes, pressures, outline } = patch;
  const each = pressureNodes(element);
  // Constant pressures are tied by the middles of sides, and linear ones by their own nodes.
  const middles = nodes.unknowns.filter((_, k) => k % 6 > 2);
  const ties = each > 1 ? pressures : uniformPattern(nodes.size, middles, 3);
  const { piece } = connectedPieces(ties);
  const partOf = (t: number) => piece[ties.unknowns[3 * t]];
  const open = new Set(
    outline.filter((side) => nodesOn(patch, side).some((node) => !fixed[node])).map((side) => partOf(triangleOf(side))),
  );
  const parts = new Map<number, Set<number>>();
  for (const [k, node] of pressures.unknowns.entries()) {
    const part = partOf(Math.floor(k / each));
    if (!open.has(part)) parts.set(part, (parts.get(part) ?? new Set<number>()).add(node));
  }
  return Array.from(parts.values(), (own) => [...own]);
}

/**
 * The system for `given` velocities and a `load`, with a column per problem. What enters a closed part is spread
 * as a constant divergence (Wang 2018, equation 3.7), and its pressure gets zero mean.
 */
function dirichletSystem(patch: FlowPatch, fixed: Uint8Array, given: Matrix, load?: Matrix) {
  const [matrix, first, closed] = [saddleMatrix(patch), velocitySize(patch), closedParts(patch, fixed)];
  const areas = pressureAreas(patch);
  const ones = areas.map(() => 1);
  const roles = new Uint8Array(patchSize(patch)).map((_, k) => (k < first && fixed[k >> 1] ? FIXED : 0));
  for (const [node] of closed) roles[first + node] = FIXED;
  /** Subtracts a multiple of `taken` from each closed part's pressure rows, so that their sum with `weight` is 0. */
  const remove = ({ columns, data }: Matrix, taken: Float64Array, weight: Float64Array) => {
    for (const nodes of closed) {
      const [totals, whole] = [new Float64Array(columns), nodes.reduce((total, node) => total + areas[node], 0)];
      const rowOf = (node: number) => data.subarray((first + node) * columns, (first + node + 1) * columns);
      for (const node of nodes) addScaled(totals, weight[node], rowOf(node));
      for (const node of nodes) addScaled(rowOf(node), -taken[node] / whole, totals);
    }
  };
  const right = scaled(apply(matrix, given), -1);
  if (load) addScaled(right.data, 1, load.data);
  remove(right, areas, ones);
  return {
    matrix,
    plan: planOn(patch.corners, matrix.pattern, roles),
    right,
    finish({ rows, columns, data }: Matrix): Matrix {
      const solution = { rows, columns, data: addScaled(data, 1, given.data) };
      remove(solution, ones, areas);
      return solution;
    },
  };
}

export function solveDirichlet(patch: FlowPatch, fixed: Uint8Array, given: Matrix, load?: Matrix): Matrix {
  if (!given.columns) return given;
  const { matrix, plan, right, finish } = dirichletSystem(patch, fixed, given, load);
  return finish(solveSaddle(plan, matrix, right));
}

/** The fine flow, and the time to order, factor and solve. */
export async function solveFineFlow(driving: Driving, { pause, clock }: Context) {
  const { fluid } = driving;
  const { whole, fixed } = fluid;
  const [given, load] = [new Float64Array(patchSize(whole)), loadOn(driving, whole)];
  given.set(driving.given);
  const start = clock();
  const { matrix, plan, right, finish } = dirichletSystem(whole, fixed, asColumn(given), asColumn(load));
  await pause();
  const { data } = finish(await solveLargeSaddle(plan, matrix, right, pause));
  const seconds = clock() - start;
  return { ...flowState(fluid, levelled(fluid, addValues(emptyValues(fluid), { patch: whole }, data))), seconds };
}

interface LocalFlow {
  patch: FlowPatch;
  fixed: Uint8Array;
  given?: Float64Array;
  load?: Float64Array;
}

/** The flow with −μΔu + ∇p = `load` and u = `given` at the fixed nodes. Either may be left out for 0. */
export const localFlowTask: Task<LocalFlow, Float64Array> = {
  name: "local-flow",
  label: "Local flows",
  run: ({ patch, fixed, given = new Float64Array(patchSize(patch)), load }) =>
    solveDirichlet(patch, fixed, asColumn(given), load && asColumn(load)).data,
};
