// The fluid as triangles, in connected pieces of coarse cells with interfaces between them.
import { connectedPieces, type Pattern } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { gather } from "../../linalg/matrix";
import { facetNodes, type Mesh, uniformPattern } from "../../mesh/mesh";
import { cellsAtNodes, neighboursOf } from "../../mesh/neighbours";
import type { Partition } from "../../mesh/partition";
import type { Point } from "../../scene/figures";
import { type Element, next, triangleOf } from "./element";
import { flagged, type Patch, unknownsOf } from "./patch";

/** A patch with its place in the whole fluid. */
export interface Part {
  patch: Patch;
  /** Names it by content, wherever it is. Its corners are relative to `origin`. */
  key: string;
  origin: Point;
  /** Ascending. */
  triangles: Int32Array;
  /** Its velocity nodes in the whole fluid. */
  nodes: Int32Array;
}

/** Obstacles may cut a coarse cell into several. Each then counts as a cell of its own. */
export interface Piece extends Part {
  cell: number;
  interfaces: number[];
}

/** Where two pieces meet, or one piece meets a boundary that is not an obstacle. */
export interface Interface {
  pieces: number[];
  /** −1 between two pieces. */
  boundary: number;
  /** For each of the pieces, its own numbers of the sides here, in matching order. */
  sides: number[][];
}

/** What a boundary is: an obstacle, a given velocity, or open with a given pressure. */
export type Hold = "wall" | "held" | "open";

export interface Fluid {
  /** Its triangles go coarse cell by coarse cell. A quadrilateral is two. */
  whole: Patch;
  spacing?: number[];
  /** The first triangle of each coarse cell, and the end of the last. */
  cellStarts: number[];
  /** Each triangle's fine cell, and the places of its corners in a scalar field. */
  fineCells: Int32Array;
  fieldPlaces: Int32Array;
  /** The side that faces each side, or −1 − its boundary. */
  facing: Int32Array;
  holds: Hold[];
  /** 1 at the nodes whose velocity is given. */
  held: Uint8Array;
  pieceOf: Int32Array;
  pieces: Piece[];
  interfaces: Interface[];
  /** The separate bodies of fluid: each triangle's, and whether each has an open boundary. */
  bodyOf: Int32Array;
  open: boolean[];
}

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

/** A boundary that runs between cells parts them, like a thin plate. */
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

/** Labels things that the listed pairs join. */
const joinedBy = (count: number, pairs: number[]) => connectedPieces(uniformPattern(count, Int32Array.from(pairs), 2));

/** Corners share a node only if fluid joins them, so that nothing leaks where two obstacles touch at a point. */
function numbered(element: Element, facing: Int32Array): Pick<Patch, "nodes" | "pressures"> {
  const pairs: number[] = [];
  for (const [side, other] of facing.entries()) if (other >= 0) pairs.push(side, following(other));
  const { count, piece } = joinedBy(facing.length, pairs);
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
  const corners = new Float64Array(6 * triangles.length).map((_, k) => {
    const x = whole.corners[6 * triangles[Math.floor(k / 6)] + (k % 6)] - origin[k % 2];
    // Rounding to the grid makes equal parts equal bit for bit, so that they share their solves.
    return spacing ? Math.floor(x / spacing[k % 2] + 0.5) * spacing[k % 2] : x;
  });
  const [[nodes, sources], [pressures]] = [renumbered(whole.nodes, triangles), renumbered(whole.pressures, triangles)];
  const inside = new Set(triangles);
  const outline = new Int32Array(3 * triangles.length)
    .map((_, side) => side)
    .filter((side) => !inside.has(triangleOf(facing[3 * triangles[triangleOf(side)] + (side % 3)])));
  const own = (values: Float64Array) => gather(values, triangles, new Float64Array(triangles.length));
  const { element, mu } = whole;
  const [viscosity, drag] = [own(whole.viscosity), whole.drag && own(whole.drag)];
  const wall = gather(whole.wall, sources, new Uint8Array(sources.length));
  return {
    patch: { element, corners, nodes, pressures, mu, viscosity, drag, outline, wall },
    key: hashOf(`${element} ${mu}`, corners, nodes.unknowns, viscosity, drag ?? "", wall),
    origin,
    triangles,
    nodes: sources,
  };
}

/** A part's side by its number in the whole fluid. */
export const wholeSide = ({ triangles }: Part, side: number): number => 3 * triangles[triangleOf(side)] + (side % 3);

function piecesIn(fluid: Pick<Fluid, "whole" | "facing" | "spacing" | "holds" | "cellStarts">) {
  const { facing, holds, cellStarts } = fluid;
  const cellOf = new Int32Array(facing.length / 3);
  for (let cell = 1; cell < cellStarts.length; cell++) cellOf.fill(cell - 1, cellStarts[cell - 1], cellStarts[cell]);
  const [inner, crossing]: number[][] = [[], []];
  for (const [side, other] of facing.entries()) {
    const [a, b] = [triangleOf(side), triangleOf(other)];
    if (other > side) (cellOf[a] === cellOf[b] ? inner : crossing).push(a, b);
  }
  const { count, piece: pieceOf } = joinedBy(cellOf.length, inner);
  const members = cellsAtNodes(uniformPattern(count, pieceOf, 1));
  const places = new Int32Array(cellOf.length);
  const pieces = Array.from({ length: count }, (_, id): Piece => {
    const triangles = members.unknowns.slice(members.starts[id], members.starts[id + 1]);
    for (const [k, t] of triangles.entries()) places[t] = k;
    return { ...partOn(fluid, triangles), cell: cellOf[triangles[0]], interfaces: [] };
  });
  const interfaces: Interface[] = [];
  for (const [id, piece] of pieces.entries()) {
    const own = new Map<number, Interface>();
    for (const side of piece.patch.outline) {
      const other = facing[wholeSide(piece, side)];
      const beyond = other < 0 ? other : pieceOf[triangleOf(other)];
      if (other < 0 ? holds[-1 - other] === "wall" : beyond < id) continue;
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
  const bodies = joinedBy(cellOf.length, inner.concat(crossing));
  const open = Array.from({ length: bodies.count }, () => false);
  for (const [side, other] of facing.entries())
    if (holds[-1 - other] === "open") open[bodies.piece[triangleOf(side)]] = true;
  return { pieceOf, pieces, interfaces, bodyOf: bodies.piece, open };
}

/** `penalised` has the viscosity and the drag of each fine cell, where obstacles stay in the mesh. */
export function fluidOf(
  mesh: Mesh,
  partition: Partition,
  element: Element,
  mu: number,
  holds: Hold[],
  penalised?: { viscosity: Float64Array; drag: Float64Array },
): Fluid {
  const { points, spacing } = mesh;
  const { cells, ...places } = trianglesOf(mesh, partition);
  const facing = facingSides(mesh, cells);
  const numbers = { element, ...numbered(element, facing) };
  const outline = facing.map((_, side) => side).filter((side) => facing[side] < 0);
  const on = (...kinds: Hold[]) =>
    flagged(
      numbers,
      outline.filter((side) => kinds.includes(holds[-1 - facing[side]])),
    );
  const own = (values: Float64Array) => gather(values, places.fineCells, new Float64Array(places.fineCells.length));
  const whole: Patch = {
    ...numbers,
    corners: new Float64Array(2 * facing.length).map((_, k) => points[2 * cells.unknowns[k >> 1] + (k & 1)]),
    mu,
    viscosity: penalised ? own(penalised.viscosity) : new Float64Array(places.fineCells.length).fill(mu),
    drag: penalised && own(penalised.drag),
    outline,
    wall: on("wall"),
  };
  const fluid = { whole, spacing, facing, holds, held: on("wall", "held"), ...places };
  return { ...fluid, ...piecesIn(fluid) };
}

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

/** For each of some parts that lie within another, the rows of its unknowns there. */
export function rowsIn(outer: Part, inner: Part[]): Int32Array[] {
  const [places, all] = [new Map(Array.from(outer.triangles, (t, k) => [t, k])), unknownsOf(outer.patch, true)];
  const each = all.starts[1];
  return inner.map(({ patch, triangles }) => {
    const { size, unknowns } = unknownsOf(patch, true);
    const rows = new Int32Array(size);
    for (const [k, t] of triangles.entries())
      for (let i = 0, from = each * (places.get(t) as number); i < each; i++)
        rows[unknowns[each * k + i]] = all.unknowns[from + i];
    return rows;
  });
}

/** 1 at a part's nodes whose velocity is given. */
export const heldIn = ({ held }: Fluid, { nodes }: Part): Uint8Array =>
  gather(held, nodes, new Uint8Array(nodes.length));
