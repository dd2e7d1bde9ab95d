// The fine solution of Stokes flow.
import { type Driving, loadOn } from "../../equations/stokes/driving";
import { patchSize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, levelled } from "../../equations/stokes/values";
import { solveLargeSaddle } from "../../linalg/indefinite";
import { asColumn } from "../../linalg/matrix";
import type { Context } from "../context";
import { dirichletSystem } from "./saddle";

/** The fine flow, and the time to order, factor and solve. */
export async function solveFineFlow(driving: Driving, { pause }: Context) {
  const { fluid } = driving;
  const { whole, fixed } = fluid;
  const [given, load] = [new Float64Array(patchSize(whole)), loadOn(driving, whole)];
  given.set(driving.given);
  const start = performance.now();
  const { matrix, plan, right, finish } = dirichletSystem(whole, fixed, asColumn(given), asColumn(load));
  await pause();
  const { data } = finish(await solveLargeSaddle(plan, matrix, right, pause));
  const seconds = (performance.now() - start) / 1000;
  return { ...flowState(fluid, levelled(fluid, addValues(emptyValues(fluid), { patch: whole }, data))), seconds };
}
