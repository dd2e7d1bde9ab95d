import { hashOf } from "../linalg/hash";
import { gather, type Matrix, zeros } from "../linalg/matrix";
import type { Point } from "../scene/figures";
import { cellCount, type Mesh, uniformPattern } from "./mesh";
import { REFERENCE_CELLS } from "./reference";

export interface CoarseMesh {
  mesh: Mesh;
  cellSize: Point;
  /** The (i, j) by which people name each cell and vertex. */
  cellPlaces: Point[];
  vertexPlaces: Point[];
  /** The boundaries that each vertex lies on or in, ascending. */
  vertexBoundaries: number[][];
}

/** What a coarse cell is apart from where it is. Cells of one shape share this object. */
export interface BlockShape {
  key: string;
  /** Its remaining fine cells, with their own nodes, placed relative to the block's origin. */
  mesh: Mesh;
  /** The coarse shape functions at the nodes, a column per vertex. */
  hats: Matrix;
  /** 1 at nodes on the coarse cell's outline. */
  rim: Uint8Array;
}

/** A coarse cell with its own copy of its fine nodes. */
export interface Block {
  shape: BlockShape;
  origin: Point;
  place: Point;
  vertices: number[];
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
  coarse: CoarseMesh;
  blocks: Block[];
  blocksAtVertex: number[][];
  fieldSize: number;
}

export const partOf = (field: Float64Array, { offset, nodes }: Block): Float64Array =>
  field.subarray(offset, offset + nodes.length);

/** Splits a mesh by a coarse-cell label per fine cell. */
export function partitionMesh(mesh: Mesh, labels: Int32Array, coarse: CoarseMesh): Partition {
  const count = cellCount(coarse.mesh);
  const members = groupByLabel(labels, count);
  const facets = Array.from({ length: count }, (): number[] => []);
  for (let f = 0; f < mesh.facets.length; f += 3) facets[labels[mesh.facets[f]]].push(f);
  const sharers = new Uint8Array(mesh.cells.size);
  const scratch = new Int32Array(mesh.cells.size).fill(-1);
  const shapes = new Map<string, BlockShape>();
  const firsts = new Map<string, { shape: BlockShape; nodes: Int32Array }>();
  const blocksAtVertex = coarse.vertexPlaces.map((): number[] => []);
  let fieldSize = 0;

  const blocks = members.map((cells, id): Block => {
    const { starts, unknowns } = coarse.mesh.cells;
    const vertices = Array.from(unknowns.subarray(starts[id], starts[id + 1]));
    const origin: Point = [coarse.mesh.points[2 * vertices[0]], coarse.mesh.points[2 * vertices[0] + 1]];
    const signature = fullSignature(mesh, coarse, cells, facets[id]);
    let first = signature ? firsts.get(signature) : undefined;
    if (!first) {
      const { own, nodes } = extract(mesh, cells, facets[id], origin, scratch);
      const key = hashOf(own.points, own.cells.unknowns, own.facets, String(coarse.cellSize));
      first = { shape: shapes.get(key) ?? { key, mesh: own, ...coarseFunctions(own, coarse) }, nodes };
      shapes.set(key, first.shape);
      if (signature) firsts.set(signature, first);
    }
    const { shape } = first;
    const nodes = shifted(
      first.nodes,
      mesh.cells.unknowns[mesh.cells.starts[cells[0]]] - first.nodes[shape.mesh.cells.unknowns[0]],
    );
    for (let i = 0; i < nodes.length; i++) sharers[nodes[i]]++;
    for (const vertex of vertices) blocksAtVertex[vertex].push(id);
    const offset = fieldSize;
    fieldSize += nodes.length;
    return {
      shape,
      origin,
      place: coarse.cellPlaces[id],
      vertices,
      nodes,
      cells,
      sharers: new Uint8Array(nodes.length),
      offset,
    };
  });
  for (const block of blocks) for (let i = 0; i < block.nodes.length; i++) block.sharers[i] = sharers[block.nodes[i]];
  return { coarse, blocks, blocksAtVertex, fieldSize };
}

/** On a regular grid, blocks without holes that have the same boundary facets are shifted copies of each other. */
function fullSignature(
  { spacing, facets }: Mesh,
  { cellSize }: CoarseMesh,
  cells: Int32Array,
  ownFacets: number[],
): string | undefined {
  if (!spacing || cells.length !== Math.round((cellSize[0] / spacing[0]) * (cellSize[1] / spacing[1])))
    return undefined;
  return `full ${ownFacets.map((f) => `${cells.indexOf(facets[f])} ${facets[f + 1]} ${facets[f + 2]}`)}`;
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
function extract(mesh: Mesh, cells: Int32Array, ownFacets: number[], origin: Point, local: Int32Array) {
  const { kind, spacing } = mesh;
  const corners = REFERENCE_CELLS[kind].corners.length;
  const unknowns = new Int32Array(corners * cells.length);
  const met: number[] = [];
  for (let k = 0; k < unknowns.length; k++) {
    const node = mesh.cells.unknowns[cells[Math.floor(k / corners)] * corners + (k % corners)];
    if (local[node] < 0) local[node] = met.push(node);
    unknowns[k] = node;
  }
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
  const own: Mesh = { kind, points, cells: uniformPattern(found.length, unknowns, corners), facets, spacing };
  return { own, nodes: new Int32Array(found) };
}

function coarseFunctions({ points }: Mesh, { mesh, cellSize }: CoarseMesh): { hats: Matrix; rim: Uint8Array } {
  const reference = REFERENCE_CELLS[mesh.kind];
  const hats = zeros(points.length / 2, reference.corners.length);
  const rim = new Uint8Array(hats.rows);
  const snapped = (t: number) => (Math.abs(t - 1) < 1e-12 ? 1 : t);
  for (let i = 0; i < hats.rows; i++) {
    const values = reference.shapes([snapped(points[2 * i] / cellSize[0]), snapped(points[2 * i + 1] / cellSize[1])]);
    hats.data.set(values, i * hats.columns);
    rim[i] = values.includes(0) ? 1 : 0;
  }
  return { hats, rim };
}
