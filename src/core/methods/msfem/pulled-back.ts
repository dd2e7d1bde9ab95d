// Pictures of harmonic coordinates F, which are given as two numbers at each fine node.

import { basisOnCell } from "../../fem/basis";
import { byNode } from "../../fem/components";
import { gradientsAt } from "../../fem/nodal";
import { asColumn } from "../../linalg/matrix";
import { Buckets } from "../../mesh/fitted/buckets";
import { boxOfGrid, sharesAt } from "../../mesh/grid";
import { type Cells, cellCount, sideOf } from "../../mesh/mesh";
import { neighboursOf } from "../../mesh/neighbours";
import { copiedToCells, valuesAtNodes } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { cross, distance, type Point, pointIn } from "../../scene/figures";

/** The tolerance that keeps a coarse edge which runs along fine ones from slipping between them. */
const SLACK = 1e-7;

/** The barycentric coordinates of both ends of the part of a segment that lies in a triangle. */
function clipped([a, b, c]: Point[], segment: Point[]): number[][] | undefined {
  const area = cross(a, b, c);
  const [from, to] = segment.map((p) => [cross(p, b, c) / area, cross(a, p, c) / area, cross(a, b, p) / area]);
  let [start, end] = [0, 1];
  for (let k = 0; k < 3; k++) {
    const at = (from[k] + SLACK) / (from[k] - to[k]);
    if (from[k] < -SLACK && to[k] < -SLACK) return undefined;
    if (from[k] < -SLACK) start = Math.max(start, at);
    if (to[k] < -SLACK) end = Math.min(end, at);
  }
  const ends = [start, end].map((t) => from.map((weight, k) => weight + t * (to[k] - weight)));
  return start < end && ends[0].some((weight, k) => Math.abs(weight - ends[1][k]) > 1e-4) ? ends : undefined;
}

/**
 * The inner coarse edges pulled back by F, as a segment in each fine triangle whose image they cross.
 * `deepIn` gives the coarse cell in whose interior each node's image lies, or −1.
 */
export function pulledBackEdges(
  { mesh, grid }: Model,
  coarse: Cells,
  coordinates: Float64Array,
  deepIn: Int32Array,
): Float32Array {
  const side = Math.min(...grid.size.map((length, d) => length / grid.coarse[d])) / 2;
  const edges = new Buckets<Point[]>(boxOfGrid(grid), side);
  const across = neighboursOf(coarse.cells);
  for (let cell = 0, k = 0; cell < cellCount(coarse); cell++) {
    for (let side = 0; k < coarse.cells.starts[cell + 1]; side++) {
      if (across[k++] < cell) continue;
      const { a, b } = sideOf(coarse, cell, side);
      const edge = [pointIn(coarse.points, a), pointIn(coarse.points, b)];
      edges.add(edge, edge[0], edge[1], SLACK * side);
    }
  }
  const pieces: number[] = [];
  const { starts, unknowns } = mesh.cells;
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    for (let k = starts[cell] + 2; k < starts[cell + 1]; k++) {
      const nodes = [unknowns[starts[cell]], unknowns[k - 1], unknowns[k]];
      if (deepIn[nodes[0]] >= 0 && nodes.every((node) => deepIn[node] === deepIn[nodes[0]])) continue;
      const image = nodes.map((node) => pointIn(coordinates, node));
      const near = new Set<Point[]>();
      edges.near(image[0], image[1], distance(image[1], image[2]), (edge) => near.add(edge));
      for (const edge of near) {
        const sides = image.map((corner) => cross(edge[0], edge[1], corner));
        const [least, most] = [Math.min(...sides), Math.max(...sides)];
        if (least > SLACK * most || most < SLACK * least) continue;
        for (const weights of clipped(image, edge) ?? []) {
          const at = [0, 1].map((d) =>
            nodes.reduce((total, node, n) => total + weights[n] * mesh.points[2 * node + d], 0),
          );
          pieces.push(...sharesAt(grid, at as Point));
        }
      }
    }
  }
  return Float32Array.from(pieces);
}

/** |∇u| and |(∇F)⁻¹∇u|, each as a mean over the fine cells round a node: by their own areas, and by those of their images. */
export function steepnessFields(model: Model, coordinates: Float64Array, field: Float64Array) {
  const { mesh } = model;
  const { starts, unknowns } = mesh.cells;
  const u = valuesAtNodes(model, field);
  const [plain, areas, mapped, images] = [0, 1, 2, 3].map(() => new Float64Array(u.length));
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const nodes = unknowns.subarray(starts[cell], starts[cell + 1]);
    for (const point of basisOnCell(mesh, cell, "gradients")) {
      const { weight } = point;
      const [ux, uy] = gradientsAt(point, mesh, cell, asColumn(u));
      const [fx, gx, fy, gy] = gradientsAt(point, mesh, cell, byNode(coordinates, 2));
      for (const node of nodes) {
        plain[node] += weight * Math.sqrt(ux * ux + uy * uy);
        areas[node] += weight;
        mapped[node] += weight * Math.sqrt((ux * gy - uy * gx) ** 2 + (uy * fx - ux * fy) ** 2);
        images[node] += weight * Math.abs(fx * gy - fy * gx);
      }
    }
  }
  const mean = (totals: Float64Array, weights: Float64Array) =>
    copiedToCells(
      model,
      totals.map((total, node) => (weights[node] ? total / weights[node] : 0)),
    );
  return [
    { id: "gradient", label: "Gradient |∇u|", values: mean(plain, areas), unsigned: true },
    { id: "harmonic-gradient", label: "Gradient in F, |(∇F)⁻¹∇u|", values: mean(mapped, images), unsigned: true },
  ];
}
