// What the coarse model conducts as a whole. The mean of its cells' tensors would put them all side by side, and
// overstates a medium whose channels do not join up by any factor.

import { basisOnCell } from "../../fem/basis";
import { patternOf } from "../../linalg/elements";
import { extremes, sum } from "../../linalg/matrix";
import { boxOfGrid, gridPoints } from "../../mesh/grid";
import { cellAreasOf } from "../../mesh/mesh";
import { meshOfCells } from "../../mesh/unstructured";
import { meanGradients, pressuresOf } from "../../multiscale/effective/cell-problem";
import { inverse, mediumOfTensors, product, scaledTensor, tensorSum } from "../../multiscale/effective/tensor";
import type { Tensor } from "../../multiscale/inspection";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";

interface CoarseMedium {
  /** The corners of each element, as numbers of the coarse grid's nodes. */
  corners: number[][];
  tensors: Tensor[];
}

/** The coarse cells themselves, or where they are jagged the rectangles that they lie near. */
function coarseMedium({ cells, lattice, grid, partition }: Model, tensors: Tensor[], areas: number[]): CoarseMedium {
  const [across, up] = grid.coarse;
  const node = ([i, j]: Point) => j * (across + 1) + i;
  if (lattice.followed)
    return {
      corners: cells.map(({ vertices }) => vertices.map((v) => node(partition.coarse.vertexPlaces[v]))),
      tensors,
    };
  const members = Array.from({ length: across * up }, (): number[] => []);
  for (const [id, { square }] of cells.entries()) members[square[1] * across + square[0]].push(id);
  return {
    corners: members.map((_, k) => {
      const first = node([k % across, Math.floor(k / across)]);
      return [first, first + 1, first + across + 2, first + across + 1];
    }),
    tensors: members.map((ids) => {
      const area = sum(ids.map((id) => areas[id])) || 1;
      return tensorSum(ids.map((id) => scaledTensor(tensors[id], areas[id] / area)));
    }),
  };
}

/** Every element conducts at least this share of the least that any does, so that the pressure exists in holes too. */
const TRACE = 1e-9;

/**
 * The K with ⟨K̃∇p⟩ = K⟨∇p⟩, for a pressure drop along each axis in turn with the other sides sealed (Efendiev 1999,
 * equations 8.2 and 8.9, on the coarse grid). A cell without a tensor conducts nothing.
 */
export function conductivityOf(model: Model, given: (Tensor | undefined)[], areas: number[]): Tensor {
  const { corners, tensors } = coarseMedium(
    model,
    given.map((tensor) => tensor ?? [0, 0, 0, 0]),
    areas,
  );
  const grid = { ...model.grid, origin: [0, 0] as Point, fine: model.grid.coarse };
  const points = gridPoints(grid);
  const all = { dimension: 2, points, cells: patternOf(points.length / 2, corners) };
  const mesh = meshOfCells(all, Int32Array.from(corners.keys()), boxOfGrid(grid), []);
  const sizes = Float64Array.from(tensors, ([xx, , , yy]) => xx + yy).filter((size) => size > 0);
  if (!sizes.length) return [0, 0, 0, 0];
  const floor = TRACE * extremes(sizes)[0];
  const sample = { mesh, ...mediumOfTensors(tensors.map((tensor) => tensorSum([tensor, [floor, 0, 0, floor]]))) };
  const pressures = pressuresOf(sample, "noflow");
  const elementAreas = cellAreasOf(mesh);
  const fluxes = tensors.map((tensor, c) => {
    const [{ functions }] = basisOnCell(mesh, c, "centre");
    const slope = (d: number, j: number) =>
      sum(
        corners[c].map(
          (node, k) =>
            functions[k].gradient[d] * (pressures.data[2 * node + j] - pressures.data[2 * corners[c][0] + j]),
        ),
      );
    return scaledTensor(product(tensor, [slope(0, 0), slope(0, 1), slope(1, 0), slope(1, 1)]), elementAreas[c]);
  });
  return scaledTensor(
    product(tensorSum(fluxes), inverse(meanGradients(sample, pressures))),
    1 / (grid.size[0] * grid.size[1]),
  );
}
