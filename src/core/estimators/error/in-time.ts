// The error at the end of a run in time. It obeys (M/τ + A)eₙ = rₙ + Meₙ₋₁/τ, with the residual rₙ of step n. That is
// what the fine scheme has left to solve for if it takes the solution's own level as its guess, and rough solves do for it.
import { addScaled, dot, ones, sum } from "../../linalg/matrix";
import type { Loads } from "../../physics/loads";
import { dataChange } from "../../physics/medium/changing";
import type { Model } from "../../physics/model";
import { storage } from "../../physics/operator";
import { type Time, timeOf } from "../../physics/posed";
import { fieldSizeOf } from "../../physics/region";
import { type Context, showing } from "../../solvers/context";
import { loadsAt, modelAtLevel } from "../../solvers/stepping/media";
import { marchCoupled } from "../../solvers/stepping/thermoelastic";
import { type Discrete, march, productOf } from "../../solvers/stepping/time";
import { settledEstimate } from "./attempts";
import { type Corrector, compared, conforming, freeValues, withCorrector } from "./corrector";
import type { ErrorEstimate } from "./estimate";

/** A problem in time with its solution, both without the level of the data. */
export interface Run {
  model: Model;
  loads: Loads;
  /** The solution at a time level, or `after` its jump there. All but the last are only guesses, and need not be exact. */
  fieldAt(index: number, after?: boolean): Float64Array;
}

const timeIn = ({ loads }: Run) => timeOf(loads.scene.problem) as Time;

/** The run's last level beside `corrected`, in the medium of the last step. */
export function comparedAtEnd(run: Run, corrected: Float64Array) {
  const [{ model, loads }, { endTime, steps }] = [run, timeIn(run)];
  const [last, field] = [dataChange(loads.scene) ? loadsAt(model, loads, endTime) : loads, run.fieldAt(steps)];
  return compared(modelAtLevel(model, steps), last, { field, start: conforming(model, last, field), corrected });
}

/** Between insulated sides a step solves only for u less its mean, so a guess must lack that too. */
function withoutMean(model: Model): (field: Float64Array) => Float64Array {
  if (!model.pureNeumann) return (field) => field;
  const constant = ones(fieldSizeOf(model));
  const capacities = productOf(model, storage)(constant);
  return (field) => addScaled(field.slice(), -dot(capacities, field) / sum(capacities), constant);
}

/** The fine problem, solved roughly from the run's own solution at the level that `indexOf` gives. */
function following(run: Run, corrector: Corrector, tolerance: number, indexOf: () => number): Discrete {
  const { model, loads, fieldAt } = run;
  const [guessFrom, varying] = [freeValues(model, fieldAt(timeIn(run).steps)), withoutMean(model)];
  const dataAt = async (t: number) => {
    const now = loadsAt(model, loads, t);
    return { loads: now, lift: now.dirichlet };
  };
  return {
    model,
    loads,
    lift: loads.dirichlet,
    dataAt: dataChange(loads.scene) ? dataAt : undefined,
    async inverseOf(posed) {
      const inverse = await corrector.inverseOf(posed);
      return (load) => inverse(load, guessFrom(varying(fieldAt(indexOf()))))(tolerance);
    },
  };
}

/** The sweeps between a body and its temperature end at this share of the tolerance. */
const SWEEPS = 1e-2;

/** For backward Euler. In thermoelasticity the first run is the body's, and the second the temperature's. */
export function estimateInTime([run, heat]: Run[], context: Context): Promise<ErrorEstimate | undefined> {
  let next = 0;
  const [time, counting] = [timeIn(run), showing(context, ({ index }) => (next = index + 1))];
  return withCorrector(context.pause, (first) =>
    withCorrector(context.pause, (second) =>
      settledEstimate(async (tolerance) => {
        const own = following(run, first, tolerance, () => next);
        const { field } = await (heat
          ? marchCoupled(
              own,
              following(heat, second, tolerance, () => next),
              time,
              counting,
              SWEEPS * tolerance,
            )
          : march(own, time, counting));
        return comparedAtEnd(run, field);
      }),
    ),
  );
}
