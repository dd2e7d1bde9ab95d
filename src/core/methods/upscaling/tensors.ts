// The tensor of each block, from the chosen local problems or else from ones that cannot fail.
import { extremes, gather } from "../../linalg/matrix";
import { productOf } from "../../mesh/grid";
import { integralsOf } from "../../multiscale/effective/tasks";
import { eigenvalueRange, scaledTensor, tensorSum } from "../../multiscale/effective/tensor";
import type { Tensor } from "../../multiscale/inspection";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import type { UpscalingOptions } from "./options";
import type { Part, Sampler } from "./samples";

/** Whatever the medium and the holes, these give a symmetric tensor with no negative eigenvalue. */
export const FALLBACK = { conditions: "dirichlet", margin: 0, outside: "clip" } as const;

/** An eigenvalue below this share of the least κ, or of the rounding in the greatest, is zero. */
const [OF_LEAST, OF_GREATEST] = [1e-9, 1e-13];

function isDefinite({ whole }: Model, { cells, box: [low, high] }: Part, integral?: Tensor): boolean {
  if (!integral) return false;
  const [least, greatest] = extremes(gather(whole.kappa, cells));
  const area = productOf(high.map((at, d) => at - low[d]));
  return eigenvalueRange(integral)[0] > area * Math.max(OF_LEAST * least, OF_GREATEST * greatest);
}

/** Each part's tensor times its area, and the parts that needed the fallback. */
export async function upscaleParts(sampler: Sampler, parts: Part[], options: UpscalingOptions, context: Context) {
  const solve = (some: Part[], how: typeof FALLBACK | UpscalingOptions) =>
    integralsOf(some, (part) => sampler.sampleOf(part, how).sample, how.conditions, context);
  const found = await solve(parts, options);
  const integrals = new Map(parts.map((part, k) => [part, found[k]]));
  const plain = options.conditions === FALLBACK.conditions && options.margin === 0;
  const failed = plain ? [] : parts.filter((part, k) => !isDefinite(sampler.model, part, found[k]));
  for (const [k, integral] of (await solve(failed, FALLBACK)).entries()) integrals.set(failed[k], integral);
  return {
    failed,
    /** The mean over a cell's parts by area, in which a part that is all hole counts as zero. */
    tensorOf: (own: Part[], area: number) =>
      scaledTensor(tensorSum(own.map((part) => integrals.get(part) as Tensor)), 1 / area),
  };
}
