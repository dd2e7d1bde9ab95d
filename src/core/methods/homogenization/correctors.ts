// The first-order correctors: from one period to the whole mesh, and added to the homogenized solution.
import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { asColumn, type Matrix, zeros } from "../../linalg/matrix";
import { type Located, locatorOf } from "../../mesh/locator";
import { cellCount, hasInnerBoundary, type Mesh } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { hatsAt } from "../../mesh/polygon-hats";
import type { Model, ModelCell } from "../../physics/model";
import { type Point, pointIn } from "../../scene/figures";

/** εχ₁ and εχ₂ on the mesh of one period, whose lower left is the domain's. */
export interface Correctors {
  mesh: Mesh;
  period: Point;
  values: Matrix;
}

/** The shape functions of a triangle or an upright rectangle at a point, or at the cell's edge if it lies outside. */
function shapesAt(points: Float64Array, nodes: Int32Array, at: number[]): number[] {
  const corners = Array.from(nodes, (node) => pointIn(points, node));
  const [x, y] = nodes.length === 4 ? at.map((x, d) => Math.max(corners[0][d], Math.min(corners[2][d], x))) : at;
  return hatsAt(corners, x, y);
}

/** The correctors, repeated over a flat mesh, with a row for each entry of a field. They are 0 deep in the period's holes. */
export function correctorsOnMesh(
  { mesh: fine, grid, cells, partition }: Model,
  { mesh, period, values }: Correctors,
): Matrix {
  const locate = locatorOf(mesh);
  const { starts, unknowns } = mesh.cells;
  const result = zeros(partition.fieldSize, 2);
  // A node on a side of the period is on the opposite one too, and a hole may hide either.
  const images = (node: number, d: number) => {
    const turns = (fine.points[2 * node + d] - grid.origin[d]) / period[d];
    return Math.abs(turns - Math.round(turns)) < 1e-9 ? [0, period[d]] : [(turns - Math.floor(turns)) * period[d]];
  };
  for (const { nodes, offset } of cells) {
    for (let i = 0; i < nodes.length; i++) {
      let best: (Located & { x: number; y: number }) | undefined;
      for (const x of images(nodes[i], 0)) {
        for (const y of images(nodes[i], 1)) {
          const found = locate(x, y);
          if (found && (!best || found.outside < best.outside)) best = { ...found, x, y };
        }
      }
      if (!best) continue;
      const own = unknowns.subarray(starts[best.cell], starts[best.cell + 1]);
      for (const [k, weight] of shapesAt(mesh.points, own, [best.x, best.y]).entries())
        for (let d = 0; d < 2; d++) result.data[2 * (offset + i) + d] += weight * values.data[2 * own[k] + d];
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
