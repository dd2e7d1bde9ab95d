// Thermoelasticity in time (Alekseev, Vasilyeva, Kalachikova and Chung 2021, appendix B). Within each step, the body and
// the temperature are solved for in turn until they agree. Meanwhile a heat capacity β²/2(λ + μ) on both sides of the
// heat equation stands in for the body's response, as in the fixed-stress split (Mikelić and Wheeler 2013).

import { lameOf } from "../../equations/elasticity/elasticity";
import type { Thermoelastic } from "../../equations/elasticity/thermoelasticity";
import { assembleMatrix } from "../../fem/assembly";
import { componentsIn, interleaved } from "../../fem/components";
import { advectionTermsOf } from "../../fem/forms";
import { addScaled, dot, minus } from "../../linalg/matrix";
import type { Operator } from "../../physics/operator";
import type { Time } from "../../physics/posed";
import type { Warning } from "../../scene/refusal";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { Context, State } from "../context";
import { stepThrough } from "./loop";
import type { Discrete } from "./time";
import { eulerSteps, initialField, productOf, solverOf } from "./time";

/** Unless less is asked for, the sweeps of a step end at this relative change of the temperature, or at this count. */
const [SETTLED, MOST_SWEEPS] = [1e-8, 100];

export async function marchCoupled(
  body: Discrete,
  heat: Discrete,
  time: Time,
  context: Context,
  settled = SETTLED,
): Promise<State & { stalled: Warning[] }> {
  const [rate, { expansion: beta }] = [time.steps / time.endTime, body.loads.scene.problem as Thermoelastic];
  const [[lambda, mu], { dimension }] = [lameOf(body.model.whole), body.model.mesh];
  const standIn = ({ kappa }: Operator) => kappa.map((value) => beta ** 2 / (2 * (lambda + mu) * value));
  const { stockOf, extraOf, solverAt } = await eulerSteps(heat, rate, standIn);
  const solveBody = solverOf(body, body.model, await body.inverseOf(body.model));
  /** For each axis, the matrix of ∫v ∂u/∂x times a field. */
  const slopes = advectionTermsOf(dimension).map((form) =>
    productOf(heat.model, ({ mesh }) => assembleMatrix(mesh, form)),
  );

  let temperature = initialField(heat.model, heat.loads);
  let field: Float64Array = new Float64Array(body.lift.length);
  let unsettled = 0;
  await stepThrough(time, context, { field, temperature }, async (index) => {
    const [solveHeat, stock, before] = [await solverAt(index), stockOf(temperature), field];
    for (let sweep = 1, change = Infinity; !(change <= settled); sweep++) {
      // The last step's displacement is as good a first guess as a new solve would give.
      if (sweep > 1)
        field = await solveBody(interleaved(slopes.map((slope) => slope(temperature))).map((value) => -beta * value));
      const load = addScaled(stock.slice(), rate, extraOf?.(temperature) as Float64Array);
      for (const [axis, moved] of componentsIn(minus(field, before), dimension).entries())
        addScaled(load, -beta * rate, slopes[axis](moved));
      const next = await solveHeat(load);
      const [update, last] = [minus(next, temperature), change];
      change = sweep === 1 ? Infinity : Math.sqrt(dot(update, update) / (dot(next, next) || 1));
      temperature = next;
      // Rounding sets a floor, at which the updates stop shrinking.
      if (change < 1e-6 && change > last) break;
      if (sweep < MOST_SWEEPS) continue;
      unsettled = Math.max(unsettled, change);
      break;
    }
    if (!(unsettled < 1e-3))
      throw new Refusal(
        `the temperature and the displacement did not converge to each other in time step ${index}: the coupling is too strong for this stiffness. Lower β.`,
        ["problem", "expansion"],
      );
    return { field, temperature };
  });
  const message = `The temperature and the displacement did not converge to each other in every step: they still changed by ${short(unsettled, 2)} of themselves.`;
  return { field, temperature, stalled: unsettled > 1e-6 ? [{ code: "not-converged", message }] : [] };
}
