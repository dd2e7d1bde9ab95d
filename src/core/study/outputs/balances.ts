// Which equations a solution balances: the method's own, at the end of its last time step or iteration.

import { addScaled, minus } from "../../linalg/matrix";
import type { Outcome } from "../../multiscale/method";
import { raised } from "../../physics/boundary/level";
import type { Balance } from "../../physics/fluxes/balance";
import type { Loads } from "../../physics/loads";
import { dataChange, mediumMoves } from "../../physics/medium/changing";
import type { Model } from "../../physics/model";
import { storage } from "../../physics/operator";
import { timeOf } from "../../physics/posed";
import { isNonlinear } from "../../scene/geometry";
import { loadsAt, modelAtLevel } from "../../solvers/stepping/media";
import { modelAt } from "../../solvers/stepping/picard";
import { productOf } from "../../solvers/stepping/time";
import type { Discretisation } from "../discretisations/discretisation";
import type { StepHistory } from "../history";

/** The method's outcome or the reference, with the level of the data. */
export type Solved = Pick<Outcome, "field" | "expansion" | "effective"> & { stalled?: unknown[] };

/** The medium in which a solution is measured: that of the last step, or of its own last iterate. */
export function measuringModel(model: Model, solved?: Solved): Model {
  const scene = model.geometry;
  if (mediumMoves(scene)) return modelAtLevel(model, timeOf(scene.problem)?.steps ?? 0);
  return solved && isNonlinear(scene) && !solved.stalled?.length ? modelAt(model, solved.field) : model;
}

export function steadyBalance(discretisation: Discretisation, solved: Solved): Balance {
  const [{ loads }] = discretisation.parts;
  const { expansion, effective } = solved;
  if (effective) return { ...effective(), loads };
  const own = mediumMoves(discretisation.scene) ? undefined : expansion?.system.trial.model;
  const model = own ?? measuringModel(discretisation.parts[0].model, solved);
  return { model, loads: expansion?.loads ?? loads, field: raised(model, loads.level, solved.field, -1) };
}

const blended = (early: Float64Array, late: Float64Array, share: number) =>
  addScaled(late.slice(), share - 1, minus(late, early));

const blendedLoads = (early: Loads, late: Loads, share: number): Loads => ({
  ...late,
  source: blended(early.source, late.source, share),
  flux: blended(early.flux, late.flux, share),
  given: (...place) => share * late.given(...place) + (1 - share) * early.given(...place),
});

/**
 * Backward Euler balances at the end of each step. A slab's last equation is tested with a function that rises from 0
 * to 1 over the last step, so it balances where that function has its centroid.
 */
const [EULER, SLAB] = [1, 2 / 3];

export function balanceOf(discretisation: Discretisation, solved: Solved, { kept, previous }: StepHistory): Balance {
  const { scene } = discretisation;
  const { slabSteps } = scene;
  const [steady, time] = [steadyBalance(discretisation, solved), timeOf(scene.problem)];
  if (!time || !previous) return steady;
  const { model, loads, field } = steady;
  const [tau, share] = [time.endTime / time.steps, slabSteps ? SLAB : EULER];
  const before = raised(model, loads.level, kept.at(-1)?.opening ?? previous.field, -1);
  const loadsOf = (t: number) => loadsAt(model, discretisation.parts[0].loads, t);
  const late = dataChange(scene) ? loadsOf(time.endTime) : loads;
  return {
    model,
    loads: dataChange(scene) && slabSteps ? blendedLoads(loadsOf(time.endTime - tau), late, share) : late,
    field: blended(before, field, share),
    storing: productOf(model, storage)(minus(field, before)).map((amount) => amount / tau),
  };
}
