// The coarse cells, nodes and edges as the page needs them, with their places and outlines. Places are given as
// shares of the domain's sides.

import { edgesOf } from "../mesh/edges";
import { sharesAt } from "../mesh/grid";
import { cellCentres } from "../mesh/mesh";
import { cellsAcross } from "../mesh/neighbours";
import { labelsIn } from "../mesh/partition";
import type { Name, Site } from "../multiscale/method";
import type { Region } from "../physics/region";
import { distance, distanceToSegment, type Point } from "../scene/figures";

export interface Sites extends Record<Site, { names: Name[]; places: Point[] }> {
  /** The two ends of each edge. On a `grid`, edges are named by their directions. */
  edgeEnds: [Point, Point][];
  grid: boolean;
  cellsAtNode: number[][];
  /** The coarse edges in straight pieces: the start and end of each, and the cells to its left and right, or −1. A solid has none. */
  ends: Float64Array;
  sides: Int32Array;
}

function straightEdges({ grid, partition: { coarse } }: Region) {
  const places = coarse.vertexPoints.map((point) => sharesAt(grid, point));
  const open = new Map<number, number>();
  const [ends, sides]: number[][] = [[], []];
  coarse.cells.forEach(({ vertices }, id) => {
    if (grid.size.length > 2) return;
    vertices.forEach((a, k) => {
      const b = vertices[(k + 1) % vertices.length];
      const twin = open.get(b * places.length + a);
      if (twin !== undefined) sides[twin] = id;
      else {
        ends.push(...places[a], ...places[b]);
        open.set(a * places.length + b, sides.push(id, -1) - 1);
      }
    });
  });
  const middles = coarse.cells.map(({ vertices }) => mean(vertices.map((vertex) => places[vertex])));
  return { ends, sides, middles };
}

const mean = (points: Point[]) =>
  (points[0] ?? []).map((_, d) => points.reduce((total, point) => total + point[d], 0) / points.length);

const nearest = (points: Point[], to: Point) =>
  points.reduce((best, point, k) => (distance(point, to) < distance(points[best], to) ? k : best), 0);

function jaggedEdges({ grid, mesh, partition }: Region) {
  const { coarseCells } = partition;
  const { starts, unknowns } = mesh.cells;
  const labels = labelsIn(partition);
  const across = cellsAcross(mesh);
  const placeOf = (points: Float64Array, k: number) => sharesAt(grid, [points[2 * k], points[2 * k + 1]]);
  const [ends, sides]: number[][] = [[], []];
  for (let c = 0; c < labels.length; c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      const other = across[k] < 0 ? -1 : labels[across[k]];
      if (other >= labels[c]) continue;
      ends.push(
        ...placeOf(mesh.points, unknowns[k]),
        ...placeOf(mesh.points, unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]]),
      );
      sides.push(labels[c], other);
    }
  }
  const centres = cellCentres(mesh);
  const middles = coarseCells.map(({ cells, square }) => {
    const own = Array.from(cells, (cell) => placeOf(centres, cell));
    return own[nearest(own, mean(own))] ?? square.map((i, d) => (i + 0.5) / grid.coarse[d]);
  });
  return { ends, sides, middles };
}

/** Edges take a while to find, so they are listed only for a method that inspects them. */
export function sitesOf(region: Region, withEdges = false): Sites {
  const edges = withEdges ? edgesOf(region).edges : [];
  const edgeEnds = edges.map(({ ends }) => ends.map((end) => sharesAt(region.grid, end)) as [Point, Point]);
  const { coarse, cellsAtVertex } = region.partition;
  const { ends, sides, middles } = region.lattice.followed ? straightEdges(region) : jaggedEdges(region);
  return {
    cell: { names: coarse.cellPlaces, places: middles },
    node: { names: coarse.vertexPlaces, places: coarse.vertexPoints.map((point) => sharesAt(region.grid, point)) },
    edge: { names: edges.map(({ name }) => name), places: edgeEnds.map(mean) },
    edgeEnds,
    grid: region.lattice.followed,
    cellsAtNode: cellsAtVertex,
    ends: Float64Array.from(ends),
    sides: Int32Array.from(sides),
  };
}

/** The number of the cell that holds a place, or of the nearest node or edge. A place on a line counts to the upper right. */
export function siteNear(sites: Sites, site: Site, place: Point): number {
  const nudged = sites.cell.names[0].map((_, d) => (place[d] ?? 0.5) + 1e-9);
  const [s, t] = nudged;
  const { ends, sides } = sites;
  if (site === "edge") {
    const distances = sites.edgeEnds.map((line) => distanceToSegment(s, t, ...line));
    return distances.reduce((best, away, k) => (away < distances[best] ? k : best), 0);
  }
  const inside = new Set<number>();
  for (let k = 0; site === "cell" && k < ends.length; k += 4) {
    const [s0, t0, s1, t1] = [ends[k], ends[k + 1], ends[k + 2], ends[k + 3]];
    if (t0 > t === t1 > t || s >= s0 + ((t - t0) * (s1 - s0)) / (t1 - t0)) continue;
    for (const cell of sides.subarray(k / 2, k / 2 + 2)) if (cell >= 0 && !inside.delete(cell)) inside.add(cell);
  }
  return inside.size ? [...inside][0] : nearest(sites[site].places, nudged);
}

/** The closed lines around some cells. */
export function outlineOf({ ends, sides }: Sites, cells: number[]): Point[][] {
  const chosen = new Set(cells);
  const leaving = new Map<string, Point[]>();
  const starts: Point[] = [];
  for (let k = 0; k < sides.length; k += 2) {
    if (chosen.has(sides[k]) === chosen.has(sides[k + 1])) continue;
    const [from, to] = (chosen.has(sides[k]) ? [0, 2] : [2, 0]).map(
      (n): Point => [ends[2 * k + n], ends[2 * k + n + 1]],
    );
    leaving.set(String(from), [...(leaving.get(String(from)) ?? []), to]);
    starts.push(from);
  }
  return starts.flatMap((start) => {
    const line: Point[] = [];
    for (let at: Point | undefined = start; at; at = leaving.get(String(at))?.pop()) line.push(at);
    return line.length > 1 ? [line] : [];
  });
}
