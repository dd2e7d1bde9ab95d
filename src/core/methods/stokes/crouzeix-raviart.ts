// Crouzeix-Raviart MsFEM for Stokes flow, for any list of weights.

import { givenIn, type PosedFlow } from "../../equations/stokes/driving";
import { type Fluid, sidesOf } from "../../equations/stokes/fluid";
import { hashOf } from "../../linalg/hash";
import { addProduct } from "../../linalg/matrix";
import { type CoarseFlow, coarseSystem, constraint, Numbering } from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type MomentSpace, momentsTask } from "./moments";
import type { CrOptions } from "./options";
import { type Degrees, edgeRows, edgeWeights, usableWeights } from "./weights";

/** Bubbles are cell weights: the flows that a uniform force drives are those with a mean velocity and no other moment. */
export function degreesOf({ weights, bubbles, order }: CrOptions): Degrees {
  if (weights === "high") return { normal: order, tangential: order, cell: order - 1, pressure: order };
  return {
    normal: Number(weights !== "cr2"),
    tangential: Number(weights === "cr4"),
    cell: weights === "cr2" && bubbles ? 0 : -1,
    pressure: 0,
  };
}

const firstFrame = ({ sides }: Fluid["interfaces"][number]) => ({ sides: sides[0], second: false });

/** The numbers of the weights that each interface uses. Both of its pieces must agree, so the first decides. */
export function weightsInUse(fluid: Fluid, degrees: Degrees): (id: number) => number[] {
  const [weights, known] = [edgeWeights(degrees), new Map<string, number[]>()];
  return (id) => {
    const joint = fluid.interfaces[id];
    const { key, patch } = fluid.pieces[joint.pieces[0]];
    const name = `${key} ${joint.sides[0]}`;
    const used = known.get(name) ?? usableWeights(patch, firstFrame(joint), weights);
    known.set(name, used);
    return used;
  };
}

export function momentSpaces(
  fluid: Fluid,
  ids: number[],
  degrees: Degrees,
  used: (id: number) => number[],
  context: Context,
): Promise<MomentSpace[]> {
  const requests = ids.map((id) => {
    const { patch, key, interfaces } = fluid.pieces[id];
    const edges = interfaces.map((k) => ({
      sides: sidesOf(fluid.interfaces[k], id),
      second: fluid.interfaces[k].pieces[0] !== id,
      weights: used(k),
    }));
    return { key: hashOf(key, JSON.stringify([degrees, edges])), input: () => ({ patch, degrees, edges }) };
  });
  return context.mapKeyed(momentsTask, requests);
}

async function offline(model: Model, fluid: Fluid, degrees: Degrees, context: Context) {
  const { pieces, interfaces, holds } = fluid;
  const [used, numbering] = [weightsInUse(fluid, degrees), new Numbering()];
  const spaces = await momentSpaces(fluid, [...pieces.keys()], degrees, used, context);
  const onEdges = interfaces.map((_, id) => numbering.take(used(id).length));
  const locals = spaces.map((space, id) => {
    const shared = pieces[id].interfaces.flatMap((k) => onEdges[k]);
    return { ...space, unknowns: [...shared, ...numbering.take(space.functions.columns - shared.length)] };
  });
  const terms = locals.flatMap(({ conditions, unknowns }, id) =>
    conditions.rows
      ? [constraint(id, unknowns.slice(0, conditions.columns), conditions, numbering.take(conditions.rows))]
      : [],
  );
  const given = [...interfaces.keys()].filter((id) => holds[interfaces[id].boundary] === "held");
  const weights = edgeWeights(degrees);
  const boundary = given.map((id) => ({
    piece: pieces[interfaces[id].pieces[0]],
    unknowns: onEdges[id],
    frame: firstFrame(interfaces[id]),
    weights: used(id).map((k) => weights[k]),
  }));
  const space = { size: numbering.size, locals, terms, held: given.flatMap((id) => onEdges[id]) };
  return { size: space.size, boundary, solve: await coarseSystem(model, fluid, space, context) };
}

export async function solveByMoments(
  model: Model,
  flow: PosedFlow,
  options: CrOptions,
  context: Context,
): Promise<CoarseFlow> {
  const { size, boundary, solve } = await offline(model, flow.fluid, degreesOf(options), context);
  const values = new Float64Array(size);
  context.online(() => {
    for (const { piece, unknowns, frame, weights } of boundary) {
      const moments = new Float64Array(unknowns.length);
      addProduct(moments, edgeRows(piece.patch, frame, weights), givenIn(flow, piece));
      for (const [k, unknown] of unknowns.entries()) values[unknown] = moments[k];
    }
  });
  return solve(flow, values);
}
