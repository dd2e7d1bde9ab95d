// Picard iteration for κ(x, u) (Efendiev, Galvis and Hou 2013, equation 35): each step solves with κ at the last u.
import { minus } from "../../linalg/matrix";
import { type Level, raised } from "../../physics/boundary/level";
import { cellMeans, normsOf } from "../../physics/fields";
import { type Model, resampled } from "../../physics/model";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted, short } from "../../scene/wording";
import type { Context } from "../context";

const MOST_ITERATIONS = 50;

export const modelAt = (model: Model, u: Float64Array): Model =>
  resampled(model, model.geometry.parameters, cellMeans(model, u));

/** `solve` gives u less the `level`, and updates are measured against that, so that the level cannot end the iteration early. */
export async function picard<Solved extends { field: Float64Array; dofs?: number }>(
  model: Model,
  level: Level,
  tolerance: number,
  solve: (model: Model) => Promise<Solved>,
  context: Pick<Context, "show">,
): Promise<Solved & { stalled: Warning[] }> {
  let solved = await solve(model);
  let last: Float64Array = new Float64Array(solved.field.length);
  context.show({ kind: "picard", index: 0, field: last });
  for (let index = 1; ; index++) {
    const { field, dofs } = solved;
    const residual = normsOf(model, minus(field, last)).l2 / (normsOf(model, field).l2 || 1);
    context.show({ kind: "picard", index, field, dofs, residual });
    if (residual <= tolerance) return { ...solved, stalled: [] };
    if (index === MOST_ITERATIONS) {
      const message = `Picard iteration did not converge: after ${MOST_ITERATIONS} steps u still changes by ${short(residual, 2)} of itself, and this is the last iterate. Make κ depend less strongly on u, or raise the tolerance.`;
      return { ...solved, stalled: [{ code: "not-converged", message }] };
    }
    last = field;
    solved = await solve(nextModel(model, raised(model, level, field), index));
  }
}

function nextModel(model: Model, u: Float64Array, steps: number): Model {
  try {
    return modelAt(model, u);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      `Picard iteration did not converge: after ${counted(steps, "step")}, ${error.reason}`,
      error.path,
    );
  }
}
