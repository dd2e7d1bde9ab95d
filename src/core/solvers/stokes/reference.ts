import { loadOn, type PosedFlow } from "../../equations/stokes/driving";
import { patchSize } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, levelled } from "../../equations/stokes/values";
import { solveLargeSaddle } from "../../linalg/indefinite";
import { asColumn } from "../../linalg/matrix";
import type { Model } from "../../physics/model";
import type { Context, State } from "../context";
import { heldSystem } from "./saddle";

/** The fine flow, and the time to order, factor and solve. */
export async function solveFineFlow(
  model: Model,
  flow: PosedFlow,
  { pause }: Context,
): Promise<State & { seconds: number }> {
  const { fluid } = flow;
  const { whole, held } = fluid;
  const [given, load] = [new Float64Array(patchSize(whole)), loadOn(flow, whole)];
  given.set(flow.given);
  const start = performance.now();
  const { matrix, plan, right, finish } = heldSystem(whole, held, asColumn(given), asColumn(load));
  await pause();
  const { data } = finish(await solveLargeSaddle(plan, matrix, right, pause));
  const seconds = (performance.now() - start) / 1000;
  return {
    ...flowState(model, fluid, levelled(fluid, addValues(emptyValues(fluid), { patch: whole }, data))),
    seconds,
  };
}
