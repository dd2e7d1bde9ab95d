// Time steps for a method whose functions depend on the load, such as a source corrector. Each step of backward Euler is
// a steady problem for M/τ + A, with the last time level in its source, and the method solves it as one.

import type { Outcome } from "../multiscale/method";
import type { Loads } from "../physics/loads";
import { dataChange } from "../physics/medium/changing";
import type { Model } from "../physics/model";
import { loadsAt } from "../solvers/stepping/media";
import type { Discrete } from "../solvers/stepping/time";

type Posed = NonNullable<Outcome["lastStep"]>;

/** A problem to step through, and the method's outcome for the step that it solved last. */
export function stepwise({ model, loads }: Posed, solve: (step: Posed, found: object) => Promise<Outcome>) {
  // The method meets the Dirichlet data itself. So there is no lift, and a step's residual is its whole load.
  const nothing = new Float64Array(loads.source.length);
  let last: Outcome;
  const inverseOf = async (posed: Model) => async (source: Float64Array, now: Loads) => {
    const lastStep = { model: posed, loads: { ...now, source, flux: nothing } };
    // The expansion is that of one step, and says nothing of the problem itself.
    last = { ...(await solve(lastStep, last?.tuning?.found ?? {})), expansion: undefined, lastStep };
    return last.field.slice();
  };
  const dataAt = async (t: number) => ({ loads: loadsAt(model, loads, t), lift: nothing });
  const discrete: Discrete = {
    model,
    loads,
    lift: nothing,
    inverseOf,
    dataAt: dataChange(loads.scene) ? dataAt : undefined,
  };
  return { discrete, outcome: () => last };
}
