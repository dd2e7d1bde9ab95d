// Crouzeix-Raviart MsFEM for Stokes flow, for any list of weights.

import { type Driving, givenIn } from "../../equations/stokes/driving";
import { type Fluid, sidesOf } from "../../equations/stokes/fluid";
import { product } from "../../linalg/matrix";
import { Numbering } from "../../multiscale/saddle-system";
import { type CoarseFlow, constraint, solveFlowIn } from "../../multiscale/stokes/space";
import { digest } from "../../runtime/digest";
import type { Context } from "../../solvers/context";
import { momentsTask } from "./moments";
import type { CrOptions } from "./options";
import { type Degrees, edgeRows, edgeWeights, usableWeights } from "./weights";

/** The degrees of a variant's weights. Bubbles, the flows that a uniform force drives, come from constant cell weights. */
export function degreesOf({ weights, bubbles, order }: CrOptions): Degrees {
  if (weights === "high") return { normal: order, tangential: order, cell: order - 1, pressure: order };
  return {
    normal: Number(weights !== "cr2"),
    tangential: Number(weights === "cr4"),
    cell: weights === "cr2" && bubbles ? 0 : -1,
    pressure: 0,
  };
}

/** The numbers of the weights that each interface uses. Both of its pieces must agree, so the first decides. */
export function weightsInUse({ interfaces, pieces }: Fluid, degrees: Degrees): number[][] {
  const [weights, known] = [edgeWeights(degrees), new Map<string, number[]>()];
  return interfaces.map(({ pieces: [first], sides: [sides] }) => {
    const { patch } = pieces[first];
    const shape = digest([patch, sides]);
    const used = known.get(shape) ?? usableWeights(patch, { sides }, weights);
    known.set(shape, used);
    return used;
  });
}

export function momentSpaces(fluid: Fluid, ids: number[], degrees: Degrees, used: number[][], context: Context) {
  const inputs = ids.map((id) => {
    const { patch, interfaces } = fluid.pieces[id];
    const edges = interfaces.map((k) => ({
      sides: sidesOf(fluid.interfaces[k], id),
      second: fluid.interfaces[k].pieces[0] !== id,
      weights: used[k],
    }));
    return { patch, degrees, edges };
  });
  return context.map(momentsTask, inputs);
}

/** The coarse solution. Its unknowns on an interface are the moments there, which both pieces share. */
export async function solveByMoments(driving: Driving, options: CrOptions, context: Context): Promise<CoarseFlow> {
  const { fluid } = driving;
  const { pieces, interfaces, kinds } = fluid;
  const [degrees, numbering] = [degreesOf(options), new Numbering()];
  const used = await context.cached(weightsInUse, fluid, degrees);
  const spaces = await momentSpaces(fluid, [...pieces.keys()], degrees, used, context);
  const onEdges = used.map(({ length }) => numbering.take(length));
  const locals = spaces.map((space, id) => {
    const shared = pieces[id].interfaces.flatMap((k) => onEdges[k]);
    return { ...space, unknowns: [...shared, ...numbering.take(space.functions.columns - shared.length)] };
  });
  const terms = locals.flatMap(({ conditions, unknowns }, id) =>
    conditions.rows
      ? [constraint(id, unknowns.slice(0, conditions.columns), conditions, numbering.take(conditions.rows))]
      : [],
  );
  const [weights, given] = [edgeWeights(degrees), new Map<number, number>()];
  context.online(() => {
    for (const [id, face] of interfaces.entries()) {
      if (kinds[face.boundary] !== "dirichlet") continue;
      const [piece, own] = [pieces[face.pieces[0]], used[id].map((k) => weights[k])];
      const moments = product(edgeRows(piece.patch, { sides: face.sides[0] }, own), givenIn(driving, piece));
      for (const [k, unknown] of onEdges[id].entries()) given.set(unknown, moments[k]);
    }
  });
  return solveFlowIn({ size: numbering.size, locals, terms, given }, driving, context);
}
