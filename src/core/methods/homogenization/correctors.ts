// The first-order correctors: from one period to the whole mesh, and added to the homogenized solution.

import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { asColumn, type Matrix, zeros } from "../../linalg/matrix";
import { type Located, locatorOf } from "../../mesh/locator";
import { cellCount, hasInnerBoundary, type Mesh, pointOf } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { hatsAt } from "../../mesh/polygon-hats";
import { boxCellOf } from "../../mesh/reference";
import type { Model, ModelCell } from "../../physics/model";
import { boxAround, endsOf, type Point } from "../../scene/figures";

/** The εχₖ on the mesh of one period, whose lowest corner is the domain's. */
export interface Correctors {
  mesh: Mesh;
  period: Point;
  values: Matrix;
}

/** The shape functions of a triangle or an upright box at a point, or at the cell's edge if it lies outside. */
function shapesAt(mesh: Mesh, nodes: Int32Array, at: Point): number[] {
  const corners = Array.from(nodes, (node) => pointOf(mesh, node));
  if (nodes.length === 3) return hatsAt(corners, at[0], at[1]);
  const [low, high] = endsOf(boxAround(corners, 0));
  return boxCellOf(mesh.dimension).shapes(
    at.map((x, d) => Math.max(0, Math.min(1, (x - low[d]) / (high[d] - low[d])))),
  );
}

/** The correctors, repeated over the mesh, with a row for each entry of a field. They are 0 deep in the period's holes. */
export function correctorsOnMesh(
  { mesh: fine, grid, cells, partition }: Model,
  { mesh, period, values }: Correctors,
): Matrix {
  const locate = locatorOf(mesh);
  const { dimension } = mesh;
  const { starts, unknowns } = mesh.cells;
  const result = zeros(partition.fieldSize, dimension);
  // A node on a side of the period is on the opposite one too, and a hole may hide either.
  const imagesOf = (node: number) =>
    pointOf(fine, node).reduce<Point[]>(
      (images, at, d) => {
        const turns = (at - grid.origin[d]) / period[d];
        const shares = Math.abs(turns - Math.round(turns)) < 1e-9 ? [0, 1] : [turns - Math.floor(turns)];
        return images.flatMap((image) => shares.map((share) => [...image, share * period[d]]));
      },
      [[]],
    );
  for (const { nodes, offset } of cells) {
    for (let i = 0; i < nodes.length; i++) {
      let best: (Located & { image: Point }) | undefined;
      for (const image of imagesOf(nodes[i])) {
        const found = locate(image);
        if (found && (!best || found.outside < best.outside)) best = { ...found, image };
      }
      if (!best) continue;
      const own = unknowns.subarray(starts[best.cell], starts[best.cell + 1]);
      for (const [k, weight] of shapesAt(mesh, own, best.image).entries())
        for (let d = 0; d < dimension; d++)
          result.data[dimension * (offset + i) + d] += weight * values.data[dimension * own[k] + d];
    }
  }
  return result;
}

/** At each node, the mean of the gradients in the fine cells around it. */
function nodalGradients(mesh: Mesh, u: Float64Array): Float64Array {
  const { dimension, cells } = mesh;
  const [gradients, counts, values] = [new Float64Array(dimension * u.length), new Float64Array(u.length), asColumn(u)];
  for (let c = 0; c < cellCount(mesh); c++) {
    const slopes = gradientsAt(basisOnCell(mesh, c, "centre")[0], mesh, c, values);
    for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) {
      counts[cells.unknowns[k]]++;
      for (let d = 0; d < dimension; d++) gradients[dimension * cells.unknowns[k] + d] += slopes[d];
    }
  }
  return gradients.map((total, k) => total / counts[Math.floor(k / dimension)]);
}

/** A jagged cell's hats are harmonic, so they bend round its holes as the correctors would. */
export const bendsAlready = ({ lattice }: Model, cell: ModelCell): boolean =>
  !lattice.followed && hasInnerBoundary(cell.shape.mesh);

/** u₀ + εχ·∇u₀. It jumps across coarse edges as ∇u₀ does, and misses Dirichlet data by O(ε). */
export function corrected(model: Model, smooth: Float64Array, { columns, data }: Matrix): Float64Array {
  const field = smooth.slice();
  for (const cell of model.cells) {
    if (bendsAlready(model, cell)) continue;
    const gradients = nodalGradients(cell.shape.mesh, partOf(smooth, cell));
    for (let k = 0; k < gradients.length; k++)
      field[cell.offset + Math.floor(k / columns)] += data[columns * cell.offset + k] * gradients[k];
  }
  return field;
}
