// The fine mesh: points, cells and boundary facets, in two or three dimensions.

import type { Pattern } from "../linalg/elements";
import { productOf } from "../scene/axes";
import { isDomainSide, perforationsOf } from "../scene/boundary-names";
import { CELL_TYPES, cellTypeOf, facetCellOf, type ReferenceCell } from "./reference";

export interface Cells {
  dimension: number;
  /** The coordinates of each node in turn. */
  points: Float64Array;
  /** The nodes of each cell, in the order of its reference cell's corners. A node may belong to no cell. */
  cells: Pattern;
  /** The step along each axis, if the cells are the boxes of a regular grid or the halves of its rectangles. */
  spacing?: number[];
}

export interface Mesh extends Cells {
  /** Three numbers for each boundary facet, by ascending cell: the cell, its side, and the boundary's index. */
  facets: Int32Array;
  /** The result of `neighboursOf`. Discontinuous elements store it, because their cells share no nodes. */
  across?: Int32Array;
}

/** What is left of cells without their coordinates. */
export type Topology = Pick<Cells, "dimension" | "cells">;

export const cellCount = ({ cells }: Pick<Cells, "cells">): number => cells.starts.length - 1;

export const referenceCellOf = ({ dimension, cells: { starts } }: Topology, cell: number): ReferenceCell =>
  CELL_TYPES[cellTypeOf(dimension, starts[cell + 1] - starts[cell])];

/** Whether all cells are the same box, so that one element matrix serves them all. */
export const isUniform = <T extends Cells>(mesh: T): mesh is T & Required<Cells> =>
  mesh.spacing !== undefined && mesh.cells.starts[1] === 2 ** mesh.dimension;

export function pointOf({ dimension, points }: Cells, node: number): number[] {
  const point = [];
  for (let d = 0; d < dimension; d++) point.push(points[dimension * node + d]);
  return point;
}

/** The cells listed in `kept`, with the nodes numbered as before. */
export function someCells({ size, starts, unknowns }: Pattern, kept: Int32Array): Pattern {
  const firsts = new Int32Array(kept.length + 1);
  for (let c = 0; c < kept.length; c++) firsts[c + 1] = firsts[c] + starts[kept[c] + 1] - starts[kept[c]];
  const nodes = new Int32Array(firsts[kept.length]);
  for (let c = 0; c < kept.length; c++)
    for (let k = firsts[c], from = starts[kept[c]]; k < firsts[c + 1]; k++) nodes[k] = unknowns[from++];
  return { size, starts: firsts, unknowns: nodes };
}

export function uniformPattern(size: number, unknowns: Int32Array, perCell: number): Pattern {
  const starts = new Int32Array(unknowns.length / perCell + 1);
  for (let c = 0; c < starts.length; c++) starts[c] = c * perCell;
  return { size, starts, unknowns };
}

/** The mean of each cell's nodes. */
export function cellCentres({ dimension, points, cells: { starts, unknowns } }: Cells): Float64Array {
  const centres = new Float64Array(dimension * (starts.length - 1));
  for (let c = 0; c + 1 < starts.length; c++) {
    for (let d = 0; d < dimension; d++) {
      let total = 0;
      for (let k = starts[c]; k < starts[c + 1]; k++) total += points[dimension * unknowns[k] + d];
      centres[dimension * c + d] = total / (starts[c + 1] - starts[c]);
    }
  }
  return centres;
}

/**
 * A point per cell for nested dissection, in units of the grid's steps. It is the middle of the cell's bounding box,
 * so that no cut runs between the halves of a rectangle and doubles its separator.
 */
export function orderingCentres({ dimension, points, spacing, cells: { starts, unknowns } }: Cells): Float64Array {
  const centres = new Float64Array(dimension * (starts.length - 1));
  for (let c = 0; c + 1 < starts.length; c++) {
    for (let d = 0; d < dimension; d++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = starts[c]; k < starts[c + 1]; k++) {
        const x = points[dimension * unknowns[k] + d];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      centres[dimension * c + d] = (low + high) / 2 / (spacing?.[d] ?? 1);
    }
  }
  return centres;
}

export const sideNodes = (mesh: Topology, cell: number, side: number): number[] =>
  referenceCellOf(mesh, cell).facets[side].map((corner) => mesh.cells.unknowns[mesh.cells.starts[cell] + corner]);

/** The nodes of the boundary facet whose entry starts at `facets[f]`. */
export const facetNodes = (mesh: Mesh, f: number): number[] => sideNodes(mesh, mesh.facets[f], mesh.facets[f + 1]);

/** The facet's shape functions and their gradients at each reference point that has been asked for. */
const facetTables = new WeakMap<number[], { shapes: number[]; slopes: number[][] }>();

/**
 * The point of a facet at the reference coordinates `at`, moved by `origin`. The measure is the Jacobian there, which
 * at the centre of a plane facet is its length or area. The normal has unit length and points out of the cell.
 */
export function facetPoint(mesh: Cells, nodes: number[], at = facetCellOf(mesh).centre, origin?: number[]) {
  const { dimension, points } = mesh;
  const reference = facetCellOf(mesh);
  const table = facetTables.get(at) ?? { shapes: reference.shapes(at), slopes: reference.gradients(at) };
  facetTables.set(at, table);
  const { shapes, slopes } = table;
  const point = pointOf(mesh, nodes[0]);
  // The facet's tangents. An edge in a plane has the z axis as its second.
  const s = [0, 0, 0];
  const t = [0, 0, dimension === 2 ? 1 : 0];
  for (let d = 0; d < dimension; d++) {
    const first = point[d];
    point[d] += origin?.[d] ?? 0;
    for (let k = 1; k < nodes.length; k++) {
      const dx = points[dimension * nodes[k] + d] - first;
      point[d] += shapes[k] * dx;
      s[d] += slopes[k][0] * dx;
      if (dimension > 2) t[d] += slopes[k][1] * dx;
    }
  }
  const x = s[1] * t[2] - s[2] * t[1];
  const y = s[2] * t[0] - s[0] * t[2];
  const z = s[0] * t[1] - s[1] * t[0];
  const measure = Math.hypot(x, y, z);
  const normal = [x / measure, y / measure];
  if (dimension > 2) normal.push(z / measure);
  return { point, measure, normal };
}

function hasBoundary({ facets }: Mesh, wanted: (boundary: number) => boolean): boolean {
  for (let f = 0; f < facets.length; f += 3) if (wanted(facets[f + 2])) return true;
  return false;
}

export const hasHoles = (mesh: Mesh): boolean => hasBoundary(mesh, (boundary) => boundary === perforationsOf(mesh));

/** Whether any facet belongs to a hole or to a group of lines. */
export const hasInnerBoundary = (mesh: Mesh): boolean => hasBoundary(mesh, (boundary) => !isDomainSide(mesh, boundary));

/** The ends, the length and the outward unit normal of a cell's side. The mesh must be flat. */
export function sideOf({ points, cells: { starts, unknowns } }: Cells, cell: number, side: number) {
  const a = unknowns[starts[cell] + side];
  const b = unknowns[starts[cell] + ((side + 1) % (starts[cell + 1] - starts[cell]))];
  const [dx, dy] = [points[2 * b] - points[2 * a], points[2 * b + 1] - points[2 * a + 1]];
  const length = Math.hypot(dx, dy);
  return { a, b, length, normal: [dy / length, -dx / length] };
}

/** The area of each cell. The mesh must be flat. */
export function cellAreasOf({ points, cells: { starts, unknowns } }: Cells): Float64Array {
  return new Float64Array(starts.length - 1).map((_, c) => {
    const first = 2 * unknowns[starts[c]];
    let twice = 0;
    for (let k = starts[c] + 2; k < starts[c + 1]; k++) {
      const [a, b] = [2 * unknowns[k - 1], 2 * unknowns[k]];
      twice +=
        (points[a] - points[first]) * (points[b + 1] - points[first + 1]) -
        (points[b] - points[first]) * (points[a + 1] - points[first + 1]);
    }
    return twice / 2;
  });
}

/** The area of each cell, or in three dimensions its volume. */
export const cellVolumesOf = (mesh: Cells): Float64Array =>
  isUniform(mesh) ? new Float64Array(cellCount(mesh)).fill(productOf(mesh.spacing)) : cellAreasOf(mesh);

/** The entries in `mesh.facets` of the facets that pass a test. */
export const facetsWhere = ({ facets }: Mesh, test: (f: number) => boolean): number[] =>
  Array.from({ length: facets.length / 3 }, (_, k) => 3 * k).filter(test);
