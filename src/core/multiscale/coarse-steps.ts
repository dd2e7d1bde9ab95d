// Backward Euler in the coordinates of a coarse space. With u = lift + Ψx and data that stand still, each step is
// Φᵀ(M/τ + A)Ψxₙ = b + ΦᵀMΨxₙ₋₁/τ, which touches nothing fine. The fields of many steps are then formed at once.

import { multiplyTransposed, symmetricProduct } from "../linalg/dense";
import { apply } from "../linalg/elements";
import { addScaled, asColumn, type Matrix, minus, sideBySide, zeros } from "../linalg/matrix";
import { productWithSum } from "../linalg/sparse-rows";
import { partOf } from "../mesh/partition";
import { isZero } from "../physics/fields";
import { totalLoad } from "../physics/loads";
import { dataChange, mediumMoves } from "../physics/medium/changing";
import { type Model, modelWith } from "../physics/model";
import { storage } from "../physics/operator";
import type { Time } from "../physics/posed";
import { hasHighContrast, residualOf } from "../physics/residual";
import type { Context, State } from "../solvers/context";
import { stepThrough } from "../solvers/stepping/loop";
import { initialField } from "../solvers/stepping/time";
import { type CoarseSystem, cellBlocks, galerkinSystem, solveCoarse, systemOn } from "./coarse-system";
import type { Outcome } from "./method";

/** The system of a step, and the product with ΦᵀMΨ. */
async function steppingSystem(steady: CoarseSystem, rate: number, context: Context) {
  const { trial, test } = steady;
  const masses = await cellBlocks(trial, context, (operator, id) => {
    const values = trial.valuesOn(id);
    const weighed = apply(storage(operator), values);
    return test === trial ? symmetricProduct(values, weighed) : multiplyTransposed(test.valuesOn(id), weighed);
  });
  const blocks = masses.map((matrix, id) => ({ rows: test.unknownsOn(id), columns: trial.unknownsOn(id), matrix }));
  const massOf = productWithSum(trial.size, blocks);
  if (steady.blocks)
    return {
      massOf,
      system: await systemOn(
        modelWith(trial.model, () => ({ rate })),
        steady,
        context,
      ),
    };
  // The mass matrices are not needed again, so each becomes the cell's M/τ + A.
  for (const [id, { rows, data }] of masses.entries()) {
    const energy = zeros(rows, rows).data;
    if (rows) trial.writeEnergy(id, energy, 0);
    data.set(addScaled(energy, rate, data));
    await context.pause();
  }
  return { massOf, system: await galerkinSystem(trial, context, masses) };
}

/** Mu/τ */
function stockOf({ cells }: Model, rate: number, u: Float64Array): Float64Array {
  const stock = new Float64Array(u.length);
  for (const cell of cells) {
    const own = partOf(u, cell);
    if (!isZero(own)) addScaled(partOf(stock, cell), rate, apply(storage(cell.operator), asColumn(own)).data);
  }
  return stock;
}

/** Below this pivot some functions nearly depend on others, and rounding in their coefficients could grow from step to step. */
const LEAST_PIVOT = 1e-10;
/** The fields that are formed together hold about this many numbers. */
const BATCH = 4e6;

/**
 * Steps from the initial value to the end. It gives nothing where a step needs the fine grid: for new data or a new
 * medium, for the balance of heat between insulated sides, or for the residuals that refine a solve.
 */
export async function marchInCoordinates(
  { system: steady, lift, loads }: NonNullable<Outcome["expansion"]>,
  time: Time,
  context: Context,
): Promise<State | undefined> {
  const { model } = steady.trial;
  if (dataChange(loads.scene) || mediumMoves(loads.scene) || model.pureNeumann || hasHighContrast(model))
    return undefined;
  const rate = time.steps / time.endTime;
  const { system, massOf } = await steppingSystem(steady, rate, context);
  if (system.factor.smallestPivot < LEAST_PIVOT) return undefined;

  const field = initialField(model, loads);
  // The initial value need not lie in the space, so its stock of heat is found on the fine grid.
  const projected = (load: () => Float64Array) => context.online(() => system.test.project(load()));
  const supply = projected(() => residualOf(model, totalLoad(loads), lift));
  let stock = projected(() => stockOf(model, rate, minus(field, lift)));
  const step = (): Matrix => {
    const x = solveCoarse(system, addScaled(stock, 1, supply));
    stock = massOf(x).map((value) => rate * value);
    return asColumn(x);
  };
  const batch = Math.min(64, Math.ceil(BATCH / lift.length));
  let ahead: Float64Array[] = [];
  return stepThrough(time, context, { field }, (index) => {
    if (!ahead.length) {
      const steps = Array.from({ length: Math.min(batch, time.steps + 1 - index) }, step);
      ahead = system.trial.reconstructAll(sideBySide(steps));
    }
    return { field: addScaled(ahead.shift() as Float64Array, 1, lift) };
  });
}
