// The thesis measures its errors at the coarse nodes alone. Lists of such values run row by row.
import { addScaled, dot } from "../../../core/linalg/matrix";
import type { Study } from "../../../core/study/solve";
import { maximumNorm } from "../measures";

/** A continuous field of a square grid, at the nodes of n × n coarse cells. */
function sampled({ model }: Study, field: Float64Array, n: number): Float64Array {
  const [side, step] = [model.grid.fine[0] + 1, model.grid.fine[0] / n];
  const values = new Float64Array((n + 1) ** 2);
  for (const { nodes, offset } of model.cells) {
    for (let k = 0; k < nodes.length; k++) {
      const [i, j] = [nodes[k] % side, Math.floor(nodes[k] / side)];
      if (i % step === 0 && j % step === 0) values[(j * (n + 1) + i) / step] = field[offset + k];
    }
  }
  return values;
}

/** The coarse unknowns, or a continuous solution at the nodes of any n × n cells. */
export function nodalValues(study: Study, n = study.model.grid.coarse[0]): Float64Array {
  const { outcome, reference } = study;
  const field = outcome?.broken
    ? outcome.extras?.().find(({ id }) => id === "coarse-part")?.values
    : (outcome ?? reference)?.field;
  if (!field) throw new Error("The scene has no values at its coarse nodes.");
  return sampled(study, field, n);
}

export const difference = (a: Float64Array, b: Float64Array) => addScaled(a.slice(), -1, b);

/** The extrapolation (4u₂ₙ − uₙ)/3. */
export const richardson = (coarser: Float64Array, finer: Float64Array) =>
  addScaled(finer.slice(), 1 / 3, difference(finer, coarser));

const length = (values: Float64Array) => Math.sqrt(dot(values, values));

/** The thesis defines no norm. `rms` matches its tables in chapters 4 and 5, and `l2` those in chapter 7. */
export const NORMS = {
  rms: (errors: Float64Array) => length(errors) / Math.sqrt(errors.length),
  l2: (errors: Float64Array) => length(errors) / (Math.sqrt(errors.length) - 1),
  largest: maximumNorm,
};

export const percentOff = (values: Float64Array, from: Float64Array) =>
  (100 * length(difference(values, from))) / length(from);
