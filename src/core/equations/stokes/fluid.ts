// The fluid as triangles, in connected pieces of coarse cells with interfaces between them.

import { triangleOf, valuesOn } from "../../fem/triangle";
import type { Pattern } from "../../linalg/elements";
import { gather } from "../../linalg/matrix";
import { type CoarseEdge, edgesOf } from "../../mesh/edges";
import { uniformPattern } from "../../mesh/mesh";
import { cellsAtNodes } from "../../mesh/neighbours";
import type { Partition } from "../../mesh/partition";
import type { Model } from "../../physics/model";
import type { Point } from "../../scene/figures";
import { type FlowPatch, unknownsOf } from "./patch";

/** A patch with its place in the whole fluid. */
export interface Part {
  patch: FlowPatch;
  /** The point to which the patch's corners are relative, so that equal parts have equal patches. */
  origin: Point;
  /** Its triangles in the whole fluid. */
  triangles: Int32Array;
  /** Its velocity nodes in the whole fluid. */
  nodes: Int32Array;
}

/** A connected part of a coarse cell. Obstacles may cut a cell into several, and each then counts as a cell of its own. */
export interface Piece extends Part {
  cell: number;
  interfaces: number[];
}

/** The sides along which two pieces meet, or one piece meets a boundary that is not an obstacle. */
export interface Interface {
  pieces: number[];
  /** The number of the boundary, or −1 between two pieces. */
  boundary: number;
  /** For each of the pieces, its own numbers of the sides here, in matching order. */
  sides: number[][];
}

/** A boundary is an obstacle, or has a given velocity, or is open at a given pressure. */
export type BoundaryKind = "wall" | "dirichlet" | "open";

export interface Fluid {
  partition: Partition;
  /** All the triangles, coarse cell by coarse cell. A quadrilateral is cut into two. */
  whole: FlowPatch;
  spacing?: number[];
  /** The first triangle of each coarse cell, and the end of the last. */
  cellStarts: number[];
  /** Each triangle's fine cell, and the places of its corners in a scalar field. */
  fineCells: Int32Array;
  fieldPlaces: Int32Array;
  /** The side that faces each side, or −1 − its boundary. */
  facing: Int32Array;
  kinds: BoundaryKind[];
  /** Flags for the nodes whose velocity is given. */
  fixed: Uint8Array;
  pieceOf: Int32Array;
  pieces: Piece[];
  interfaces: Interface[];
  /** The connected body of fluid that each triangle belongs to, and whether each body has an open boundary. */
  bodyOf: Int32Array;
  open: boolean[];
}

/** The kind of boundary on which a side of the whole fluid lies. */
export const kindAt = ({ kinds, facing }: Pick<Fluid, "kinds" | "facing">, side: number): BoundaryKind =>
  kinds[-1 - facing[side]];

/** Some elements of a uniform pattern, numbered afresh in order of appearance. */
function renumbered({ starts: [, each], unknowns }: Pattern, picked: Int32Array): [Pattern, Int32Array] {
  const [numbers, own] = [new Map<number, number>(), new Int32Array(each * picked.length)];
  for (let k = 0; k < own.length; k++) {
    const node = unknowns[each * picked[Math.floor(k / each)] + (k % each)];
    own[k] = numbers.get(node) ?? numbers.size;
    numbers.set(node, own[k]);
  }
  return [uniformPattern(numbers.size, own, each), Int32Array.from(numbers.keys())];
}

export function partOn(
  { whole, facing, spacing }: Pick<Fluid, "whole" | "facing" | "spacing">,
  triangles: Int32Array,
): Part {
  const origin: Point = [whole.corners[6 * triangles[0]], whole.corners[6 * triangles[0] + 1]];
  const corners = valuesOn(whole.corners, 6, triangles).map((value, k) => {
    const x = value - origin[k % 2];
    // Rounding to the grid makes equal parts equal bit for bit, so that they share their solves.
    return spacing ? Math.floor(x / spacing[k % 2] + 0.5) * spacing[k % 2] : x;
  });
  const [[nodes, sources], [pressures]] = [renumbered(whole.nodes, triangles), renumbered(whole.pressures, triangles)];
  const inside = new Set(triangles);
  const outline = new Int32Array(3 * triangles.length)
    .map((_, side) => side)
    .filter((side) => !inside.has(triangleOf(facing[3 * triangles[triangleOf(side)] + (side % 3)])));
  const { element, mu } = whole;
  const [viscosity, drag] = [valuesOn(whole.viscosity, 1, triangles), whole.drag && valuesOn(whole.drag, 1, triangles)];
  const wall = gather(whole.wall, sources);
  return {
    patch: { element, corners, nodes, pressures, mu, viscosity, drag, outline, wall },
    origin,
    triangles,
    nodes: sources,
  };
}

/** The number in the whole fluid of one of a part's sides. */
export const wholeSide = ({ triangles }: Part, side: number): number => 3 * triangles[triangleOf(side)] + (side % 3);

/** A piece's own numbers of the sides on one of its interfaces. */
export const sidesOf = ({ pieces, sides }: Interface, piece: number): number[] => sides[pieces.indexOf(piece)];

export const piecesOfCells = ({ cellStarts, pieceOf }: Fluid, cells: number[]): number[] =>
  cells.flatMap((cell) => [...new Set(pieceOf.subarray(cellStarts[cell], cellStarts[cell + 1]))]);

const tables = new WeakMap<Fluid, Pattern>();

/** Some pieces as one part, grown by layers of the triangles that share a corner with the last. */
export function partAround(fluid: Fluid, pieces: number[], layers = 0): Part {
  const { nodes } = fluid.whole;
  const around = tables.get(fluid) ?? cellsAtNodes(nodes);
  tables.set(fluid, around);
  const inside = new Set(pieces.flatMap((id) => [...fluid.pieces[id].triangles]));
  for (let layer = 0, last = [...inside]; layer < layers && last.length; layer++) {
    last = last
      .flatMap((t) => [...nodes.unknowns.subarray(nodes.starts[t], nodes.starts[t] + 3)])
      .flatMap((node) => [...around.unknowns.subarray(around.starts[node], around.starts[node + 1])])
      .filter((t) => !inside.has(t) && inside.add(t));
  }
  return partOn(fluid, Int32Array.from(inside).sort());
}

/** The places among the outer part's unknowns of those of each inner part. */
export function rowsIn(outer: Part, inner: Part[]): Int32Array[] {
  const [places, all] = [new Map(Array.from(outer.triangles, (t, k) => [t, k])), unknownsOf(outer.patch)];
  const each = all.starts[1];
  return inner.map(({ patch, triangles }) => {
    const { size, unknowns } = unknownsOf(patch);
    const rows = new Int32Array(size);
    for (const [k, t] of triangles.entries())
      for (let i = 0, from = each * (places.get(t) as number); i < each; i++)
        rows[unknowns[each * k + i]] = all.unknowns[from + i];
    return rows;
  });
}

/** Flags for a part's nodes whose velocity is given. */
export const fixedIn = ({ fixed }: Fluid, { nodes }: Part): Uint8Array => gather(fixed, nodes);

/** A coarse edge with its interfaces. Obstacles may cut it into several, or leave none. */
export type FlowEdge = CoarseEdge & { interfaces: number[] };

export function flowEdge(model: Model, fluid: Fluid, id: number): FlowEdge {
  const edge = edgesOf(model).edges[id];
  const facets = new Set(edge.facets.map(({ nodes }) => String(nodes)));
  const lies = ({ pieces: [first], sides: [[side]] }: Interface) => {
    const piece = fluid.pieces[first];
    const [{ nodes, offset }, corner] = [fluid.partition.coarseCells[piece.cell], wholeSide(piece, side)];
    const ends = [corner, 3 * triangleOf(corner) + ((corner + 1) % 3)].map((k) => nodes[fluid.fieldPlaces[k] - offset]);
    return facets.has(String(ends.sort((a, b) => a - b)));
  };
  const near = new Set(piecesOfCells(fluid, edge.cells).flatMap((piece) => fluid.pieces[piece].interfaces));
  return { ...edge, interfaces: [...near].filter((k) => lies(fluid.interfaces[k])) };
}
