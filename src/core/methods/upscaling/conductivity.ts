// What the coarse model conducts as a whole. The mean of its cells' tensors would put them all side by side, and
// overstates a medium whose channels do not join up by any factor.

import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { extremes, sum } from "../../linalg/matrix";
import { placesIn, stridesOf } from "../../mesh/grid";
import { fluctuationsOf, meanGradients, pressuresOf } from "../../multiscale/effective/cell-problem";
import {
  diagonalSum,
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
