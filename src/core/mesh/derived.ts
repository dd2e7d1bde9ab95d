// Coarse vertices, edges and hats from the labels alone, for flat coarse cells that the fine mesh does not follow.
// The hats are linear along coarse edges and harmonic inside cells, so they sum to one and each lives on the
// cells around its vertex. On polygons they are harmonic coordinates (Joshi et al. 2007).
import { type Matrix, zeros } from "../linalg/matrix";
import { distance, type Point, partAlong, pointIn } from "../scene/figures";
import { boxOfGrid } from "./grid";
import { type Lattice, latticeCells } from "./lattice";
import { cellCount, facetNodes, type Mesh } from "./mesh";
import { cellsAtNodes } from "./neighbours";
import type { CoarseMesh } from "./partition";
import { sideAlong } from "./unstructured";

/** A node where two or more parties meet. The parties are coarse cells, and the domain's sides as −1 to −4. */
interface Meeting {
  node: number;
  at: Point;
  parties: number[];
  /** The longest fine edge nearby. */
  step: number;
  /** The hats that are not zero here. */
  hats: [vertex: number, value: number][];
}

/** The distances, in fine edges and in coarse cells, within both of which junctions merge. Jagged edges make several of one corner. */
const [MERGE_STEPS, MERGE_CELLS] = [2.5, 0.3];

function meetingsOf(mesh: Mesh, labels: Int32Array, lattice: Lattice): Map<number, Meeting> {
  const { points, cells } = mesh;
  const sides = new Uint8Array(cells.size);
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const nodes = facetNodes(mesh, f);
    const side = sideAlong(points, nodes[0], nodes[1], boxOfGrid(lattice.grid));
    if (side >= 0) for (const node of nodes) sides[node] |= 1 << side;
  }

  const { starts, unknowns } = cellsAtNodes(cells);
  const meetings = new Map<number, Meeting>();
  for (let node = 0; node < cells.size; node++) {
    let inside = !sides[node];
    for (let k = starts[node] + 1; inside && k < starts[node + 1]; k++)
      inside = labels[unknowns[k]] === labels[unknowns[k - 1]];
    if (inside) continue;
    const around = Array.from(unknowns.subarray(starts[node], starts[node + 1]));
    const parties = [
      ...new Set(around.map((cell) => labels[cell])),
      ...[-1, -2, -3, -4].filter((_, side) => sides[node] & (1 << side)),
    ];
    const at = pointIn(points, node);
    const near = around.flatMap((cell) =>
      Array.from(cells.unknowns.subarray(cells.starts[cell], cells.starts[cell + 1])),
    );
    const step = near.reduce((most, other) => Math.max(most, distance(at, pointIn(points, other))), 0);
    meetings.set(node, { node, at, parties: parties.sort((a, b) => a - b), step, hats: [] });
  }
  return meetings;
}

/** The coarse edges. Each has all the nodes that two parties share, even across holes, and ends at the two farthest apart. */
function edgesOf(meetings: Meeting[]): { inner: Meeting[]; ends: Meeting[] }[] {
  const shared = new Map<string, Meeting[]>();
  for (const meeting of meetings) {
    for (const [k, a] of meeting.parties.entries()) {
      for (const b of meeting.parties.slice(k + 1)) {
        const known = shared.get(`${a} ${b}`);
        if (known) known.push(meeting);
        else shared.set(`${a} ${b}`, [meeting]);
      }
    }
  }
  return [...shared.values()].flatMap((all) => {
    const inner = all.filter(({ parties }) => parties.length === 2);
    if (!inner.length) return [];
    const farthest = ({ at }: Meeting) =>
      all.reduce((best, next) => (distance(next.at, at) > distance(best.at, at) ? next : best));
    const first = farthest(all[0]);
    const ends = [first, farthest(first)].map((end) => {
      // A jagged edge may reach a little past the junction that ends it.
      const [junction] = all
        .filter(({ parties, at }) => parties.length > 2 && distance(at, end.at) <= 1.5 * end.step)
        .sort((a, b) => distance(a.at, end.at) - distance(b.at, end.at));
      return junction ?? end;
    });
    return [{ inner, ends }];
  });
}

/** Gives each corner a vertex, which is 1 there, and returns the vertices' points. */
function mergeCorners(corners: Meeting[], cellSize: Point): Point[] {
  const reach = MERGE_CELLS * Math.min(...cellSize);
  const sidesOf = ({ parties }: Meeting) => parties.filter((party) => party < 0);
  const buckets = new Map<string, Meeting[]>();
  const points: Point[] = [];
  // Those on the domain's sides come first, so that a vertex there stays there.
  for (const corner of corners.sort(
    (a, b) => sidesOf(b).length - sidesOf(a).length || b.parties.length - a.parties.length || a.node - b.node,
  )) {
    const [i, j] = corner.at.map((x) => Math.floor(x / reach));
    const near = [-1, 0, 1]
      .flatMap((dj) => [-1, 0, 1].flatMap((di) => buckets.get(`${i + di} ${j + dj}`) ?? []))
      .find((other) => distance(other.at, corner.at) <= Math.min(reach, MERGE_STEPS * corner.step));
    corner.hats = near?.hats ?? [[points.push(corner.at) - 1, 1]];
    if (!near) buckets.set(`${i} ${j}`, [...(buckets.get(`${i} ${j}`) ?? []), corner]);
  }
  return points;
}

/** Vertex (i, j) is the i-th from the left of those nearest to the j-th coarse line. Returns them in that order. */
function namedVertices(points: Point[], { origin }: Lattice["grid"], cellSize: Point) {
  const rowOf = (vertex: number) => Math.round((points[vertex][1] - origin[1]) / cellSize[1]);
  const order = [...points.keys()].sort((a, b) => rowOf(a) - rowOf(b) || points[a][0] - points[b][0] || a - b);
  const places: Point[] = [];
  const numbers = new Int32Array(points.length);
  for (const [k, vertex] of order.entries()) {
    places.push([k && places[k - 1][1] === rowOf(vertex) ? places[k - 1][0] + 1 : 0, rowOf(vertex)]);
    numbers[vertex] = k;
  }
  return { numbers, vertexPlaces: places, vertexPoints: order.map((vertex) => points[vertex]) };
}

/** `extend` keeps each column on the rim, and makes it harmonic elsewhere. */
export function derivedCoarseMesh(
  mesh: Mesh,
  labels: Int32Array,
  lattice: Lattice,
  extend: (own: Mesh, rim: Uint8Array, values: Matrix) => Matrix,
): CoarseMesh {
  const { cells, ...sizes } = latticeCells(lattice);
  const meetings = meetingsOf(mesh, labels, lattice);
  const edges = edgesOf([...meetings.values()]);
  const corners = new Set([
    ...[...meetings.values()].filter(({ parties }) => parties.length > 2),
    ...edges.flatMap(({ ends }) => ends),
  ]);
  // A cell that meets nothing still needs one hat.
  const met = new Set([...corners].flatMap(({ parties }) => parties));
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    if (met.has(labels[cell])) continue;
    met.add(labels[cell]);
    const node = mesh.cells.unknowns[mesh.cells.starts[cell]];
    const lone: Meeting = { node, at: pointIn(mesh.points, node), parties: [labels[cell]], step: 0, hats: [] };
    meetings.set(node, lone);
    corners.add(lone);
  }
  const merged = mergeCorners([...corners], sizes.cellSize);
  const { numbers, ...vertices } = namedVertices(merged, lattice.grid, sizes.cellSize);

  for (const { inner, ends } of edges) {
    const [from, to] = ends;
    const [a, b] = ends.map(({ hats }) => hats[0][0]);

    for (const meeting of inner.filter((each) => !corners.has(each))) {
      const t = a === b ? 0 : Math.max(0, Math.min(1, partAlong(from.at, to.at, meeting.at)));
      meeting.hats = [
        [a, 1 - t],
        [b, t],
      ];
    }
  }
  const lists = cells.map(() => new Set<number>());
  for (const { parties, hats } of meetings.values())
    for (const party of parties) for (const [vertex] of hats) lists[party]?.add(numbers[vertex]);
  for (const [id, cell] of cells.entries()) cell.vertices = [...lists[id]].sort((a, b) => a - b);

  return {
    ...sizes,
    ...vertices,
    cells,
    hatsOn(id, own, nodes) {
      const values = zeros(nodes.length, cells[id].vertices.length);
      const rim = new Uint8Array(nodes.length);
      nodes.forEach((node, i) => {
        const meeting = meetings.get(node);
        rim[i] = meeting ? 1 : 0;
        // A piece that touches no coarse edge keeps these starting values, so that the hats sum to one there too.
        if (!meeting) values.data[i * values.columns] = 1;
        for (const [vertex, value] of meeting?.hats ?? [])
          values.data[i * values.columns + cells[id].vertices.indexOf(numbers[vertex])] += value;
      });
      return { hats: nodes.length ? extend(own, rim, values) : values, rim };
    },
  };
}
