// The fine solution on time slabs (Chung, Efendiev and Li, equations 2 and 7).

import { factoriseLuPausing, type LuFactor } from "../../../linalg/lu";
import { asColumn } from "../../../linalg/matrix";
import type { Context } from "../../context";
import type { SchemeSolver } from "../schemes";
import { decoupled, type SlabFactor, solveSlab } from "./decoupled";
import { marchSlabs, singularSlab, timingOf, wholeFlowMesh } from "./march";
import type { FlowMesh } from "./operator";
import type { Timing } from "./timing";

async function factoriseSlab(whole: FlowMesh, { steps, tau }: Timing, { pause }: Context): Promise<SlabFactor> {
  const { plan, matrices, into, back } = decoupled(whole, steps, tau);
  const factors: LuFactor[] = [];
  for (const matrix of matrices) factors.push(await factoriseLuPausing(plan, matrix, pause));
  if (factors.some(({ dropped }) => dropped)) throw singularSlab();
  return { into, back, factors };
}

export const solveOnSlabs: SchemeSolver = (model, { scheme, slabSteps }, context) =>
  // Where functions may jump after each step, each step is a slab of its own.
  marchSlabs(model, timingOf(model, scheme === "slabs" ? slabSteps : 1, false), context, async (timing) => {
    const factor = await context.cached(factoriseSlab, await wholeFlowMesh(model, context), timing, context);
    return (load) => solveSlab(factor, asColumn(load)).data;
  });
