// The construction of a `Fluid` from a fine mesh and its coarse cells.

import { next, triangleOf, valuesOn } from "../../fem/triangle";
import { connectedPieces, type Pattern } from "../../linalg/elements";
import { facetNodes, type Mesh, uniformPattern } from "../../mesh/mesh";
import { cellsAtNodes, neighboursOf } from "../../mesh/neighbours";
import type { Partition } from "../../mesh/partition";
import { type BoundaryKind, type Fluid, type Interface, kindAt, type Piece, partOn, wholeSide } from "./fluid";
import { type Element, type FlowPatch, flagged } from "./patch";

/** The triangles of all fine cells, coarse cell by coarse cell. */
function trianglesOf(mesh: Mesh, partition: Partition) {
  const [nodes, fineCells, fieldPlaces, cellStarts] = [[], [], [], [0]] as number[][];
  for (const { cells, shape, offset, nodes: own } of partition.coarseCells) {
    const { starts, unknowns } = shape.mesh.cells;
    for (const [c, cell] of cells.entries()) {
      for (let k = starts[c] + 1; k + 1 < starts[c + 1]; k++) {
        fineCells.push(cell);
        for (const corner of [unknowns[starts[c]], unknowns[k], unknowns[k + 1]]) {
          nodes.push(own[corner]);
          fieldPlaces.push(offset + corner);
        }
      }
    }
    cellStarts.push(fineCells.length);
  }
  return {
    cells: uniformPattern(mesh.cells.size, Int32Array.from(nodes), 3),
    fineCells: Int32Array.from(fineCells),
    fieldPlaces: Int32Array.from(fieldPlaces),
    cellStarts,
  };
}

const following = (side: number) => side - (side % 3) + next(side);

/** The side that faces each side. A boundary that runs between two cells parts them, like a thin plate. */
function facingSides(mesh: Mesh, cells: Pattern): Int32Array {
  const keyOf = ([a, b]: number[]) => Math.min(a, b) * cells.size + Math.max(a, b);
  const tags = new Map<number, number>();
  for (let f = 0; f < mesh.facets.length; f += 3) tags.set(keyOf(facetNodes(mesh, f)), mesh.facets[f + 2]);
  const { unknowns } = cells;
  return neighboursOf(cells).map((other, side) => {
    const end = unknowns[following(side)];
    const tag = tags.get(keyOf([unknowns[side], end]));
    return tag === undefined ? unknowns.indexOf(end, 3 * other) : -1 - tag;
  });
}

/** The connected components of a graph that is given by the ends of its edges. */
const connectedBy = (count: number, pairs: number[]) =>
  connectedPieces(uniformPattern(count, Int32Array.from(pairs), 2));

/** The nodes of the elements. Corners share one only if fluid joins them, so nothing leaks where two obstacles touch. */
function numbered(element: Element, facing: Int32Array): Pick<FlowPatch, "nodes" | "pressures"> {
  const pairs: number[] = [];
  for (const [side, other] of facing.entries()) if (other >= 0) pairs.push(side, following(other));
  const { count, piece } = connectedBy(facing.length, pairs);
  const corners = uniformPattern(count, piece, 3);
  if (element === "p1-p1") return { nodes: corners, pressures: corners };
  const unknowns = new Int32Array(2 * facing.length);
  const middle = (side: number) => 2 * side - (side % 3) + 3;
  let size = count;
  for (const [side, other] of facing.entries()) {
    unknowns[middle(side) - 3] = piece[side];
    unknowns[middle(side)] = other >= 0 && other < side ? unknowns[middle(other)] : size++;
  }
  const own = new Int32Array(facing.length / 3).map((_, t) => t);
  return {
    nodes: uniformPattern(size, unknowns, 6),
    pressures: element === "p2-p0" ? uniformPattern(own.length, own, 1) : corners,
  };
}

/** The connected pieces of the coarse cells, the interfaces between them, and the separate bodies of fluid. */
function piecesIn(fluid: Pick<Fluid, "whole" | "facing" | "spacing" | "kinds" | "cellStarts">) {
  const { facing, kinds, cellStarts } = fluid;
  const cellOf = new Int32Array(facing.length / 3);
  for (let cell = 1; cell < cellStarts.length; cell++) cellOf.fill(cell - 1, cellStarts[cell - 1], cellStarts[cell]);
  const [inner, crossing]: number[][] = [[], []];
  for (const [side, other] of facing.entries()) {
    const [a, b] = [triangleOf(side), triangleOf(other)];
    if (other > side) (cellOf[a] === cellOf[b] ? inner : crossing).push(a, b);
  }
  const { count, piece: pieceOf } = connectedBy(cellOf.length, inner);
  const byPiece = cellsAtNodes(uniformPattern(count, pieceOf, 1));
  const places = new Int32Array(cellOf.length);
  const pieces = Array.from({ length: count }, (_, id): Piece => {
    const triangles = byPiece.unknowns.slice(byPiece.starts[id], byPiece.starts[id + 1]);
    for (const [k, t] of triangles.entries()) places[t] = k;
    return { ...partOn(fluid, triangles), cell: cellOf[triangles[0]], interfaces: [] };
  });
  const interfaces: Interface[] = [];
  for (const [id, piece] of pieces.entries()) {
    const own = new Map<number, Interface>();
    for (const side of piece.patch.outline) {
      const other = facing[wholeSide(piece, side)];
      const beyond = other < 0 ? other : pieceOf[triangleOf(other)];
      if (other < 0 ? kinds[-1 - other] === "wall" : beyond < id) continue;
      let found = own.get(beyond);
      if (!found) {
        const meeting = other < 0 ? [id] : [id, beyond];
        found = { pieces: meeting, boundary: other < 0 ? -1 - other : -1, sides: meeting.map(() => []) };
        for (const each of meeting) pieces[each].interfaces.push(interfaces.length);
        interfaces.push(found);
        own.set(beyond, found);
      }
      found.sides[0].push(side);
      found.sides[1]?.push(3 * places[triangleOf(other)] + (other % 3));
    }
  }
  const bodies = connectedBy(cellOf.length, inner.concat(crossing));
  const open = Array.from({ length: bodies.count }, () => false);
  for (const side of fluid.whole.outline)
    if (kindAt(fluid, side) === "open") open[bodies.piece[triangleOf(side)]] = true;
  return { pieceOf, pieces, interfaces, bodyOf: bodies.piece, open };
}

/** The fluid on a mesh. `penalised` has the viscosity and the drag of each fine cell, where obstacles stay in the mesh. */
export function fluidOf(
  mesh: Mesh,
  partition: Partition,
  element: Element,
  mu: number,
  kinds: BoundaryKind[],
  penalised?: { viscosity: Float64Array; drag: Float64Array },
): Fluid {
  const { points, spacing } = mesh;
  const { cells, fineCells, ...places } = trianglesOf(mesh, partition);
  const facing = facingSides(mesh, cells);
  const numbers = { element, ...numbered(element, facing) };
  const outline = facing.map((_, side) => side).filter((side) => facing[side] < 0);
  const on = (...wanted: BoundaryKind[]) => {
    const sides = outline.filter((side) => wanted.includes(kinds[-1 - facing[side]]));
    return flagged(numbers, sides);
  };
  const whole: FlowPatch = {
    ...numbers,
    corners: new Float64Array(2 * facing.length).map((_, k) => points[2 * cells.unknowns[k >> 1] + (k & 1)]),
    mu,
    viscosity: penalised ? valuesOn(penalised.viscosity, 1, fineCells) : new Float64Array(fineCells.length).fill(mu),
    drag: penalised && valuesOn(penalised.drag, 1, fineCells),
    outline,
    wall: on("wall"),
  };
  const fluid = { partition, whole, spacing, facing, kinds, fixed: on("wall", "dirichlet"), fineCells, ...places };
  return { ...fluid, ...piecesIn(fluid) };
}
