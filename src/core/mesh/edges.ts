// The coarse edges of a flat partition, each with the fine edges along it.
import { distance, type Point, partAlong, pointIn } from "../scene/figures";
import { boxOfGrid, type Grid } from "./grid";
import type { Mesh } from "./mesh";
import { neighboursOf } from "./neighbours";
import type { CoarseCell, Partition } from "./partition";
import { sideAlong } from "./unstructured";

/** The directions of a grid's edge from node (i, j): horizontal, vertical, or the diagonal of that rectangle. */
export const DIRECTIONS = ["h", "v", "d"];

/** A fine edge on a coarse one: its nodes, and the fine cells beside it. */
export interface EdgeFacet {
  nodes: [number, number];
  cells: number[];
  length: number;
}

export interface CoarseEdge {
  /** On a grid, a node's (i, j) and an index into `DIRECTIONS`. Otherwise a cell's (i, j) and the edge's number in that cell. */
  name: number[];
  /** The coarse cells that have a fine cell along this edge. */
  cells: number[];
  /** Whether it lies along a side of the domain. */
  outer: boolean;
  ends: [Point, Point];
  /** The vertices at its ends, ascending, if the fine mesh follows the coarse one. */
  vertices?: [number, number];
  facets: EdgeFacet[];
}

export interface Edges {
  edges: CoarseEdge[];
  /** The edges of each coarse cell, ascending. */
  onCell: number[][];
}

interface Meshed {
  grid: Grid;
  mesh: Mesh;
  partition: Partition;
  lattice: { followed: boolean };
}

/** The two vertices whose edge holds both nodes, if there are such. */
function verticesUnder({ shape: { hats }, vertices }: CoarseCell, a: number, b: number): [number, number] | undefined {
  const lit = vertices.filter((_, k) => hats.data[a * hats.columns + k] || hats.data[b * hats.columns + k]);
  return lit.length === 2 ? [Math.min(...lit), Math.max(...lit)] : undefined;
}

function gridName({ coarse: { vertexPlaces } }: Partition, vertices: number[]): CoarseEdge["name"] {
  const [[i, j], [k, l]] = vertices.map((vertex) => vertexPlaces[vertex]);
  return [Math.min(i, k), j, j === l ? 0 : i === k ? 1 : 2];
}

function farthestApart(points: Point[]): [Point, Point] {
  const from = (start: Point) =>
    points.reduce((best, next) => (distance(next, start) > distance(best, start) ? next : best));
  return [from(points[0]), from(from(points[0]))];
}

function findEdges({ grid, mesh, partition, lattice: { followed } }: Meshed): Edges {
  const { coarseCells, coarse } = partition;
  const across = followed ? undefined : neighboursOf(mesh.cells);
  const labels = new Int32Array(followed ? 0 : mesh.cells.starts.length);
  for (const [id, { cells }] of followed ? [] : coarseCells.entries()) for (const cell of cells) labels[cell] = id;
  const pointOf = (node: number) => pointIn(mesh.points, node);
  const found = new Map<string, { edge: CoarseEdge; id: number; facets: Map<number, EdgeFacet> }>();

  const onCell = coarseCells.map((coarseCell, id) => {
    const own = new Set<number>();
    const { starts, unknowns } = coarseCell.shape.mesh.cells;
    const { rim } = coarseCell.shape;
    for (let c = 0; c < coarseCell.cells.length; c++) {
      for (let k = starts[c]; k < starts[c + 1]; k++) {
        const next = unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]];
        if (!rim[unknowns[k]] || !rim[next]) continue;
        const nodes = [coarseCell.nodes[unknowns[k]], coarseCell.nodes[next]].sort((a, b) => a - b) as [number, number];
        const side = sideAlong(mesh.points, ...nodes, boxOfGrid(grid));
        const vertices = followed ? verticesUnder(coarseCell, unknowns[k], next) : undefined;
        const other = across ? (labels[across[mesh.cells.starts[coarseCell.cells[c]] + k - starts[c]]] ?? id) : id;
        if (followed ? !vertices : other === id && side < 0) continue;
        const key = String(vertices ?? (other === id ? [id, -1 - side] : [Math.min(id, other), Math.max(id, other)]));
        const entry = found.get(key) ?? {
          id: found.size,
          facets: new Map<number, EdgeFacet>(),
          edge: {
            name: vertices ? gridName(partition, vertices) : [...coarseCell.place, own.size],
            cells: [],
            outer: side >= 0,
            ends: (vertices?.map((end) => coarse.vertexPoints[end]) ?? nodes.map(pointOf)) as [Point, Point],
            vertices,
            facets: [],
          } as CoarseEdge,
        };
        found.set(key, entry);
        if (!own.has(entry.id)) entry.edge.cells.push(id);
        own.add(entry.id);
        const twin = entry.facets.get(nodes[0] * mesh.cells.size + nodes[1]);
        const facet = twin ?? { nodes, cells: [], length: distance(pointOf(nodes[0]), pointOf(nodes[1])) };
        facet.cells.push(coarseCell.cells[c]);
        entry.facets.set(nodes[0] * mesh.cells.size + nodes[1], facet);
      }
    }
    return [...own].sort((a, b) => a - b);
  });
  const edges = Array.from(found.values(), ({ edge, facets }) => {
    const all = [...facets.values()];
    return {
      ...edge,
      facets: all,
      ends: edge.vertices ? edge.ends : farthestApart(all.flatMap(({ nodes }) => nodes.map(pointOf))),
    };
  });
  return { edges, onCell };
}

const known = new WeakMap<Partition, Edges>();

/** The coarse edges, except those that lie wholly in holes. */
export function edgesOf(region: Meshed): Edges {
  const edges = known.get(region.partition) ?? findEdges(region);
  known.set(region.partition, edges);
  return edges;
}

/** The part of an edge across which its cells touch, or all of an outer one. */
export const contactOf = ({ facets, outer }: CoarseEdge): EdgeFacet[] =>
  outer ? facets : facets.filter(({ cells }) => cells.length > 1);

/** A coarse cell's own number for each node of its outline. */
export function rimNumbers({ nodes, shape: { rim } }: CoarseCell): Map<number, number> {
  const numbers = new Map<number, number>();
  for (let i = rim.indexOf(1); i >= 0; i = rim.indexOf(1, i + 1)) numbers.set(nodes[i], i);
  return numbers;
}

/** How far along an edge a node lies, from 0 at its first end to 1 at its second. */
export const shareAlong = ({ ends }: CoarseEdge, { points }: Mesh, node: number): number =>
  partAlong(...ends, pointIn(points, node));

/** The fine nodes on an edge, in no order. */
export const edgeNodes = ({ facets }: CoarseEdge): number[] => [...new Set(facets.flatMap(({ nodes }) => nodes))];
