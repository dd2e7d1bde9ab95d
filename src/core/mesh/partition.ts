// The partition of a fine mesh into coarse cells.

import { extremes, gather, type Matrix } from "../linalg/matrix";
import { digest } from "../runtime/digest";
import { productOf } from "../scene/axes";
import type { Point } from "../scene/figures";
import { isUniform, type Mesh, someCells, uniformPattern } from "./mesh";
import { cellsAtNodes } from "./neighbours";

/** A cell of the coarse mesh, before it has been given its fine cells. */
export interface CoarseElement {
  /** The indices of the coarse grid's box that the cell is, is half of, or lies near. */
  square: Point;
  /** The lowest corner of that box. */
  origin: Point;
  vertices: number[];
  /** The outline, if the fine mesh follows it. Outlines with equal keys are translates of each other. */
  outline?: { key: string; area: number };
}

export interface CoarseMesh {
  cells: CoarseElement[];
  /** The sides of a typical cell's box. */
  cellSize: Point;
  /** The area of a typical cell, or in three dimensions its volume. */
  cellArea: number;
  /** The mean of Σ|∇hat|² over a typical cell. */
  hatSlopes: number;
  /** The indices (i, j, …) by which people name each cell and vertex. */
  cellPlaces: Point[];
  vertexPlaces: Point[];
  vertexPoints: Point[];
  /** The number of layers at which every patch is the whole domain, where a formula gives it. */
  coveringLayers?: number;
  /** `own` is a cell's fine mesh relative to its origin, and `nodes` are the numbers of its nodes in the whole mesh. */
  hatsOn(cell: number, own: Mesh, nodes: Int32Array): Pick<CellShape, "hats" | "rim">;
}

/** The part of a coarse cell that does not depend on its position. Cells of one shape share this object. */
export interface CellShape {
  /** The fine cells that holes have left, with nodes of their own, relative to the coarse cell's origin. */
  mesh: Mesh;
  /** The coarse shape functions at the nodes, with a column per vertex. */
  hats: Matrix;
  /** A mask that is 1 at the nodes on the coarse cell's outline. */
  rim: Uint8Array;
  /** For each vertex, the nodes of the outline at which its hat is 1. A hole may leave none. */
  peaks: number[][];
}

/** A coarse cell with its own copy of its fine nodes. */
export interface CoarseCell extends Omit<CoarseElement, "outline"> {
  shape: CellShape;
  place: Point;
  /** The numbers of its nodes and fine cells in the whole mesh. */
  nodes: Int32Array;
  cells: Int32Array;
  /** For each of its nodes, the number of coarse cells that contain it. */
  sharers: Uint8Array;
  /** The index at which its values start in a field. */
  offset: number;
}

/**
 * A field holds a value for each node of each coarse cell, cell after cell. A shared node appears once per coarse
 * cell, so a field can jump across coarse edges, and a load is simply each cell's own contribution.
 */
export interface Partition {
  coarse: Omit<CoarseMesh, "hatsOn">;
  coarseCells: CoarseCell[];
  cellsAtVertex: number[][];
  fieldSize: number;
}

export const partOf = (field: Float64Array, { offset, nodes }: CoarseCell): Float64Array =>
  field.subarray(offset, offset + nodes.length);

/** Splits a mesh into coarse cells. `labels` gives the coarse cell of each fine cell. */
export function partitionMesh(mesh: Mesh, labels: Int32Array, { hatsOn, ...coarse }: CoarseMesh): Partition {
  const count = coarse.cells.length;
  const byLabel = cellsAtNodes(uniformPattern(count, labels, 1));
  const facets = Array.from({ length: count }, (): number[] => []);
  for (let f = 0; f < mesh.facets.length; f += 3) facets[labels[mesh.facets[f]]].push(f);
  const sharers = new Uint8Array(mesh.cells.size);
  const scratch = new Int32Array(mesh.cells.size).fill(-1);
  const shapes = new Map<string, CellShape>();
  const firsts = new Map<string, { shape: CellShape; nodes: Int32Array }>();
  const cellsAtVertex = coarse.vertexPlaces.map((): number[] => []);
  let fieldSize = 0;

  const coarseCells = coarse.cells.map(({ square, origin, vertices, outline }, id): CoarseCell => {
    const cells = byLabel.unknowns.slice(byLabel.starts[id], byLabel.starts[id + 1]);
    const signature = fullSignature(mesh, outline, cells, facets[id]);
    let first = signature ? firsts.get(signature) : undefined;
    if (!first) {
      const { own, nodes } = extract(mesh, cells, facets[id], origin, scratch);
      // Without an outline to tell the hats, they must be found before shapes can be compared.
      const found = outline ? undefined : hatsOn(id, own, nodes);
      const key = digest([own, found ?? outline?.key]);
      first = { shape: shapes.get(key) ?? shapeOf(own, found ?? hatsOn(id, own, nodes)), nodes };
      shapes.set(key, first.shape);
      if (signature) firsts.set(signature, first);
    }
    const { shape } = first;
    const corner = mesh.cells.unknowns[mesh.cells.starts[cells[0]]];
    const nodes = shifted(first.nodes, corner - first.nodes[shape.mesh.cells.unknowns[0]]);
    countAt(sharers, nodes);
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
  for (const cell of coarseCells) gather(sharers, cell.nodes, cell.sharers);
  return { coarse, coarseCells, cellsAtVertex, fieldSize };
}

/**
 * A text that is equal for coarse cells that are shifted copies of each other, so that only the first is extracted.
 * On a regular grid these are the cells without holes that have the same outline and boundary facets.
 */
function fullSignature(
  mesh: Mesh,
  outline: CoarseElement["outline"],
  cells: Int32Array,
  ownFacets: number[],
): string | undefined {
  const { spacing, facets } = mesh;
  if (!spacing || !outline) return undefined;
  if (cells.length !== Math.round(((isUniform(mesh) ? 1 : 2) * outline.area) / productOf(spacing))) return undefined;
  return `${outline.key} ${ownFacets.map((f) => `${cells.indexOf(facets[f])} ${facets[f + 1]} ${facets[f + 2]}`)}`;
}

function shapeOf(mesh: Mesh, { hats, rim }: Pick<CellShape, "hats" | "rim">): CellShape {
  const peaks = Array.from({ length: hats.columns }, (): number[] => []);
  for (let k = hats.data.indexOf(1); k >= 0; k = hats.data.indexOf(1, k + 1)) {
    const node = Math.floor(k / hats.columns);
    if (rim[node]) peaks[k % hats.columns].push(node);
  }
  return { mesh, hats, rim, peaks };
}

function countAt(counts: Uint8Array, nodes: Int32Array): void {
  for (let i = 0; i < nodes.length; i++) counts[nodes[i]]++;
}

function shifted(nodes: Int32Array, by: number): Int32Array {
  const moved = new Int32Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) moved[i] = nodes[i] + by;
  return moved;
}

/** Moves the leftmost and the rightmost nodes to the end. Each side's nodes are then consecutive, which patch solves exploit. */
function sidesLast(nodes: number[], { dimension, points }: Mesh): Int32Array {
  const xs = new Float64Array(nodes.length);
  for (let i = 0; i < xs.length; i++) xs[i] = points[dimension * nodes[i]];
  const [left, right] = extremes(xs);
  const ordered = new Int32Array(nodes.length);
  for (let group = 0, next = 0; group < 3; group++)
    for (let i = 0; i < xs.length; i++)
      if (group === (xs[i] === left ? 1 : xs[i] === right ? 2 : 0)) ordered[next++] = nodes[i];
  return ordered;
}

/** Some cells as a mesh of their own. `local` is scratch space, which holds −1 for every node before and after. */
export function extract(mesh: Mesh, cells: Int32Array, ownFacets: number[], origin: number[], local: Int32Array) {
  const { dimension, spacing } = mesh;
  const { starts, unknowns } = someCells(mesh.cells, cells);
  const met: number[] = [];
  for (let k = 0; k < unknowns.length; k++) if (local[unknowns[k]] < 0) local[unknowns[k]] = met.push(unknowns[k]);
  const found = sidesLast(met, mesh);
  for (let i = 0; i < found.length; i++) local[found[i]] = i;
  gather(local, unknowns, unknowns);
  const points = new Float64Array(dimension * found.length);
  for (let i = 0; i < found.length; i++) {
    local[found[i]] = -1;
    for (let d = 0; d < dimension; d++) {
      const x = mesh.points[dimension * found[i] + d] - origin[d];
      // Rounding to the grid makes equal coarse cells equal bit for bit, so that they share their solves.
      points[dimension * i + d] = spacing ? Math.floor(x / spacing[d] + 0.5) * spacing[d] : x;
    }
  }
  const facets = new Int32Array(3 * ownFacets.length);
  for (let k = 0, c = 0; k < ownFacets.length; k++) {
    const f = ownFacets[k];
    while (cells[c] !== mesh.facets[f]) c++;
    facets[3 * k] = c;
    facets[3 * k + 1] = mesh.facets[f + 1];
    facets[3 * k + 2] = mesh.facets[f + 2];
  }
  const own: Mesh = {
    dimension,
    points,
    cells: { size: found.length, starts, unknowns },
    facets,
    spacing,
  };
  return { own, nodes: found };
}

/** The coarse cell of each fine cell. */
export function labelsIn({ coarseCells }: Partition): Int32Array {
  const labels = new Int32Array(coarseCells.reduce((count, { cells }) => count + cells.length, 0));
  for (const [id, { cells }] of coarseCells.entries()) for (const cell of cells) labels[cell] = id;
  return labels;
}
