// The fine solutions of equations 2 and 7.
import { factoriseLuPausing, type LuFactor } from "../../../linalg/lu";
import { asColumn } from "../../../linalg/matrix";
import { flowKey } from "../flow";
import type { SchemeSolver } from "../schemes";
import { decoupled, type SlabFactor, solveSlab } from "./decoupled";
import { marchCarried, singularSlab, timingOf, wholeCarrier } from "./march";
import type { Timing } from "./timing";

export const solveOnSlabs: SchemeSolver = async (model, { scheme, slabSteps }, context) => {
  const carrier = await wholeCarrier(model, context);
  const factorise = async ({ steps, tau }: Timing): Promise<SlabFactor> => {
    const { plan, matrices, into, back } = decoupled(carrier, steps, tau);
    const factors: LuFactor[] = [];
    for (const matrix of matrices) factors.push(await factoriseLuPausing(plan, matrix, context.pause));
    if (factors.some(({ dropped }) => dropped)) throw singularSlab();
    return { into, back, factors };
  };
  const solverFor = async (own: Timing) => {
    const key = `carried slab ${flowKey(model)} ${own.steps} ${own.tau}`;
    const factor = await context.remember(key, () => factorise(own));
    return (load: Float64Array) => solveSlab(factor, asColumn(load)).data;
  };
  // Where functions may jump after each step, each step is a slab of its own.
  const timing = timingOf(model, scheme === "slabs" ? slabSteps : 1, false);
  return marchCarried(model, carrier, timing, solverFor, context);
};
