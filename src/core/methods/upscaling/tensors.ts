// The tensor of each block, from the chosen local problems or else from ones that cannot fail, and that of the whole coarse
// model. The mean of the cells' tensors would overstate a medium whose channels do not join up, by any factor.

import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { extremes, gather, sum } from "../../linalg/matrix";
import { fluctuationsOf, integralsOf, meanGradients, pressuresOf } from "../../multiscale/effective/cell-problem";
import {
  diagonalSum,
  eigenvalueRange,
  inverse,
  isotropic,
  mediumOfTensors,
  scaledTensor,
  tensorProduct,
  tensorSum,
} from "../../multiscale/effective/tensor";
import type { Tensor } from "../../multiscale/inspection";
import { regularMesh } from "../../multiscale/oversampling/window";
import type { Model } from "../../physics/model";
import { placesIn, productOf, stridesOf } from "../../scene/axes";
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

/** A tensor for each box of the coarse grid: the mean of those of the jagged cells that lie near it. */
function meansOnGrid({ cells, grid, mesh }: Model, tensors: Tensor[], areas: number[]): Tensor[] {
  const strides = stridesOf(grid.coarse);
  const near = placesIn(grid.coarse).map((): number[] => []);
  for (const [id, { square }] of cells.entries()) near[sum(square.map((i, d) => i * strides[d]))].push(id);
  return near.map((ids) => {
    const area = sum(ids.map((id) => areas[id])) || 1;
    return tensorSum([isotropic(mesh.dimension, 0), ...ids.map((id) => scaledTensor(tensors[id], areas[id] / area))]);
  });
}

/** Every element conducts at least this share of the least that any does, so that the pressure exists in holes too. */
const TRACE = 1e-9;

/**
 * The K with ⟨K̃∇p⟩ = K⟨∇p⟩, for a pressure drop along each axis in turn with the other sides sealed (Efendiev 1999,
 * equations 8.2 and 8.9, on the coarse grid). A cell without a tensor conducts nothing.
 */
export function conductivityOf(model: Model, given: (Tensor | undefined)[], areas: number[]): Tensor {
  const { grid, lattice } = model;
  const { dimension } = model.mesh;
  const zero = isotropic(dimension, 0);
  const filled = given.map((tensor) => tensor ?? zero);
  const tensors = lattice.followed ? filled : meansOnGrid(model, filled, areas);
  const sizes = Float64Array.from(tensors, diagonalSum).filter((size) => size > 0);
  if (!sizes.length) return zero;
  const floor = isotropic(dimension, TRACE * extremes(sizes)[0]);
  const mesh = regularMesh(grid.size, grid.coarse, lattice.followed ? lattice.diagonal : undefined);
  const floored = tensors.map((tensor) => tensorSum([tensor, floor]));
  const sample = { mesh, ...mediumOfTensors(dimension, floored) };
  const pressures = pressuresOf(sample, fluctuationsOf(sample, "noflow"));
  const fluxes = tensors.map((tensor, c) =>
    tensorProduct(tensor, gradientsAt(basisOnCell(mesh, c, "centre")[0], mesh, c, pressures)),
  );
  // All elements have the same area.
  const meanFlux = scaledTensor(tensorSum(fluxes), 1 / tensors.length);
  return tensorProduct(meanFlux, inverse(meanGradients(sample, pressures)));
}
