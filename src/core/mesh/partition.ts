import { hashOf } from "../linalg/hash";
import { gather, type Matrix } from "../linalg/matrix";
import type { Point } from "../scene/figures";
import { isUniform, type Mesh, someCells } from "./mesh";

export interface CoarseElement {
  /** The rectangle of the coarse grid that it is, or is part of, or lies near; and that rectangle's lower left. */
  square: Point;
  origin: Point;
  vertices: number[];
  /** Given where the fine mesh follows the cell. Equal keys mean equal outlines, wherever they are. */
  outline?: { key: string; area: number };
}

export interface CoarseMesh {
  cells: CoarseElement[];
  /** Of a typical cell: the sides of its rectangle, its area, and the mean of Σ|∇hat|². */
  cellSize: Point;
  cellArea: number;
  hatSlopes: number;
  /** The (i, j) by which people name each cell and vertex. */
  cellPlaces: Point[];
  vertexPlaces: Point[];
  vertexPoints: Point[];
  /** The layers at which every patch is the whole domain, where a formula gives them. */
  coveringLayers?: number;
  /** `own` is a cell's fine mesh relative to its origin, and `nodes` are that mesh's nodes in the whole one. */
  hatsOn(cell: number, own: Mesh, nodes: Int32Array): Pick<CellShape, "hats" | "rim">;
}

/** What a coarse cell is apart from where it is. Cells of one shape share this object. */
export interface CellShape {
  key: string;
  /** Its remaining fine cells, with their own nodes, placed relative to the block's origin. */
  mesh: Mesh;
  /** The coarse shape functions at the nodes, a column per vertex. */
  hats: Matrix;
  /** 1 at nodes on the coarse cell's outline. */
  rim: Uint8Array;
  /** For each vertex, the nodes of the outline at which its hat is 1. A hole may leave none. */
  peaks: number[][];
}

/** A coarse cell with its own copy of its fine nodes. */
export interface CoarseCell extends Omit<CoarseElement, "outline"> {
  shape: CellShape;
  place: Point;
  /** The numbers of its nodes and cells in the whole mesh. */
  nodes: Int32Array;
  cells: Int32Array;
  /** How many blocks hold each of its nodes. */
  sharers: Uint8Array;
  /** Where its nodes start in a field. */
  offset: number;
}

/**
 * A field holds a value per node of each block, block after block. Shared nodes appear once per
 * block, so a field can jump across coarse edges, and a load is just each block's own part.
 */
export interface Partition {
  coarse: Omit<CoarseMesh, "hatsOn">;
  coarseCells: CoarseCell[];
  cellsAtVertex: number[][];
  fieldSize: number;
}

export const partOf = (field: Float64Array, { offset, nodes }: CoarseCell): Float64Array =>
  field.subarray(offset, offset + nodes.length);

/** Splits a mesh by a coarse-cell label per fine cell. */
export function partitionMesh(mesh: Mesh, labels: Int32Array, { hatsOn, ...coarse }: CoarseMesh): Partition {
  const count = coarse.cells.length;
  const members = groupByLabel(labels, count);
  const facets = Array.from({ length: count }, (): number[] => []);
  for (let f = 0; f < mesh.facets.length; f += 3) facets[labels[mesh.facets[f]]].push(f);
  const sharers = new Uint8Array(mesh.cells.size);
  const scratch = new Int32Array(mesh.cells.size).fill(-1);
  const shapes = new Map<string, CellShape>();
  const firsts = new Map<string, { shape: CellShape; nodes: Int32Array }>();
  const cellsAtVertex = coarse.vertexPlaces.map((): number[] => []);
  let fieldSize = 0;

  const coarseCells = members.map((cells, id): CoarseCell => {
    const { square, origin, vertices, outline } = coarse.cells[id];
    const signature = fullSignature(mesh, outline, cells, facets[id]);
    let first = signature ? firsts.get(signature) : undefined;
    if (!first) {
      const { own, nodes } = extract(mesh, cells, facets[id], origin, scratch);
      // Without an outline to tell the hats, they must be found before the shape can be named.
      const found = outline ? undefined : hatsOn(id, own, nodes);
      const hatsKey = found ? hashOf(found.hats.data, found.rim) : `${outline?.key}`;
      const key = hashOf(own.points, own.cells.starts, own.cells.unknowns, own.facets, hatsKey);
      first = { shape: shapes.get(key) ?? shapeOf(key, own, found ?? hatsOn(id, own, nodes)), nodes };
      shapes.set(key, first.shape);
      if (signature) firsts.set(signature, first);
    }
    const { shape } = first;
    const nodes = shifted(
      first.nodes,
      mesh.cells.unknowns[mesh.cells.starts[cells[0]]] - first.nodes[shape.mesh.cells.unknowns[0]],
    );
    for (let i = 0; i < nodes.length; i++) sharers[nodes[i]]++;
    for (const vertex of vertices) cellsAtVertex[vertex].push(id);
    const offset = fieldSize;
    fieldSize += nodes.length;
    return {
      shape,
      square,
      origin,
      place: coarse.cellPlaces[id],
      vertices,
      nodes,
      cells,
      sharers: new Uint8Array(nodes.length),
      offset,
    };
  });
  for (const block of coarseCells)
    for (let i = 0; i < block.nodes.length; i++) block.sharers[i] = sharers[block.nodes[i]];
  return { coarse, coarseCells, cellsAtVertex, fieldSize };
}

/** On a regular grid, blocks without holes that have the same boundary facets are shifted copies of each other. */
function fullSignature(
  mesh: Mesh,
  outline: CoarseElement["outline"],
  cells: Int32Array,
  ownFacets: number[],
): string | undefined {
  const { spacing, facets } = mesh;
  if (
    !spacing ||
    !outline ||
    cells.length !== Math.round(((isUniform(mesh) ? 1 : 2) * outline.area) / spacing[0] / spacing[1])
  )
    return undefined;
  return `${outline.key} ${ownFacets.map((f) => `${cells.indexOf(facets[f])} ${facets[f + 1]} ${facets[f + 2]}`)}`;
}

function shapeOf(key: string, mesh: Mesh, { hats, rim }: Pick<CellShape, "hats" | "rim">): CellShape {
  const peaks = Array.from({ length: hats.columns }, (): number[] => []);
  for (let k = hats.data.indexOf(1); k >= 0; k = hats.data.indexOf(1, k + 1)) {
    const node = Math.floor(k / hats.columns);
    if (rim[node]) peaks[k % hats.columns].push(node);
  }
  return { key, mesh, hats, rim, peaks };
}

function shifted(nodes: Int32Array, by: number): Int32Array {
  const moved = new Int32Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) moved[i] = nodes[i] + by;
  return moved;
}

function groupByLabel(labels: Int32Array, count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (let c = 0; c < labels.length; c++) sizes[labels[c]]++;
  const groups = Array.from(sizes, (size) => new Int32Array(size));
  for (let c = labels.length - 1; c >= 0; c--) groups[labels[c]][--sizes[labels[c]]] = c;
  return groups;
}

/** Moves the leftmost and the rightmost nodes to the end. Each side's nodes are then consecutive, which patch solves exploit. */
function sidesLast(nodes: number[], points: Float64Array): number[] {
  const xs = nodes.map((node) => points[2 * node]);
  const [left, right] = [xs.reduce((a, b) => Math.min(a, b), Infinity), xs.reduce((a, b) => Math.max(a, b), -Infinity)];
  return [
    ...nodes.filter((_, i) => xs[i] !== left && xs[i] !== right),
    ...nodes.filter((_, i) => xs[i] === left),
    ...nodes.filter((_, i) => xs[i] === right),
  ];
}

/** Some cells as a mesh of their own. `local` holds −1 for every node, before and after. */
export function extract(mesh: Mesh, cells: Int32Array, ownFacets: number[], origin: Point, local: Int32Array) {
  const { spacing } = mesh;
  const { starts, unknowns } = someCells(mesh.cells, cells);
  const met: number[] = [];
  for (let k = 0; k < unknowns.length; k++) if (local[unknowns[k]] < 0) local[unknowns[k]] = met.push(unknowns[k]);
  const found = sidesLast(met, mesh.points);
  for (let i = 0; i < found.length; i++) local[found[i]] = i;
  gather(local, unknowns, unknowns);
  const points = new Float64Array(2 * found.length);
  for (let i = 0; i < found.length; i++) {
    local[found[i]] = -1;
    for (let d = 0; d < 2; d++) {
      const x = mesh.points[2 * found[i] + d] - origin[d];
      // Rounding to the grid makes equal blocks equal bit for bit, so that they share their solves.
      points[2 * i + d] = spacing ? Math.floor(x / spacing[d] + 0.5) * spacing[d] : x;
    }
  }
  const facets = new Int32Array(3 * ownFacets.length);
  for (let k = 0, c = 0; k < ownFacets.length; k++) {
    const f = ownFacets[k];
    while (cells[c] !== mesh.facets[f]) c++;
    facets.set([c, mesh.facets[f + 1], mesh.facets[f + 2]], 3 * k);
  }
  const own: Mesh = {
    dimension: mesh.dimension,
    points,
    cells: { size: found.length, starts, unknowns },
    facets,
    spacing,
  };
  return { own, nodes: new Int32Array(found) };
}
