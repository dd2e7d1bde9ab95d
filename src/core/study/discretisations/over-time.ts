// Norms over space and time (Chung, Efendiev, Leung and Ye 2016, section 4), from a history that has kept every step.
import { addScaled, minus } from "../../linalg/matrix";
import { batched } from "../../physics/batches";
import { type Norms, normsOf } from "../../physics/fields";
import { mediumMoves } from "../../physics/medium/changing";
import type { Model } from "../../physics/model";
import type { Step } from "../../solvers/context";
import { modelOnStep } from "../../solvers/stepping/media";

/** In slabs a function is linear over each step. One of backward Euler has its new value throughout. */
export function normsOverTime(model: Model, steps: Pick<Step, "field" | "opening" | "time">[]): Norms {
  const squares = { l2: 0, energy: 0 };
  const still = mediumMoves(model.geometry) ? undefined : batched(model);
  for (let k = 1; k < steps.length; k++) {
    const { field: before, time: from = 0 } = steps[k - 1];
    const { field, opening = before, time = 0 } = steps[k];
    // The two-point Gauss rule is exact here.
    const places = steps[1].opening ? [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)] : [1];
    for (const share of places) {
      const between = addScaled(addScaled(field.slice(), share - 1, field), 1 - share, opening);
      const { l2, energy } = normsOf(still ?? modelOnStep(model, k - 1), between);
      squares.l2 += ((time - from) / places.length) * l2 ** 2;
      squares.energy += ((time - from) / places.length) * energy ** 2;
    }
  }
  return { l2: Math.sqrt(squares.l2), energy: Math.sqrt(squares.energy) };
}

/** The reference's norms, and the relative errors of a run with the same steps if there is one. */
export function measuredOverTime(model: Model, fine: Step[], steps: Step[]): { norms: Norms; errors?: Norms } {
  const norms = normsOverTime(model, fine);
  if (steps.length !== fine.length) return { norms };
  const off = normsOverTime(
    model,
    fine.map(({ time, field, opening }, k) => ({
      time,
      field: minus(steps[k].field, field),
      opening: opening && minus(steps[k].opening ?? steps[k - 1].field, opening),
    })),
  );
  // The energy of a solution that is constant in space is rounding.
  const still = norms.energy <= 1e-9 * norms.l2 * Math.sqrt(model.whole.kappa[0] / model.partition.coarse.cellArea);
  return { norms, errors: { l2: off.l2 / (norms.l2 || 1), energy: off.energy / (still ? 1 : norms.energy) } };
}
