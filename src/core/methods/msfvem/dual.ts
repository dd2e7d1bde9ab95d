// The coarse control volumes (Chu 2010, figure 3.1), as unions of the volumes around fine nodes.

import { INLET, OUTLET, openingsOf } from "../../equations/transport/data";
import { facetNodes } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import { Refusal, type Warning } from "../../scene/refusal";
import { placeText } from "../../scene/wording";
import { sideEnds } from "../../solvers/transport/sides";
import { adjacencyOf, type Volumes } from "../../solvers/transport/volumes";

export interface Dual {
  /** For each fine node, the coarse vertex whose volume it is in, or −1 where no flow passes. */
  owners: Int32Array;
  /** For each coarse vertex, the fine node at which its value is taken, or −1 if holes leave it no volume. */
  anchors: Int32Array;
  /** For each coarse vertex, the inlet or outlet that its volume touches, if any. */
  openings: Uint8Array;
  warnings: Warning[];
}

const TIE = 1e-9;

/** Each node goes to the vertex whose hat is highest there, or to the first of several. On rectangles that is the nearest. */
function nearestVertices({ cells, mesh, partition }: Model, { boundary }: Volumes, flows: (node: number) => boolean) {
  const [nearest, heights] = [new Int32Array(mesh.cells.size).fill(-1), new Float64Array(mesh.cells.size)];
  for (const { nodes, vertices, shape } of cells) {
    for (const [i, node] of nodes.entries()) {
      if (!flows(node)) continue;
      for (const [j, vertex] of vertices.entries()) {
        const height = shape.hats.data[i * vertices.length + j];
        if (height > heights[node] + TIE || (height > heights[node] - TIE && vertex < nearest[node]))
          [nearest[node], heights[node]] = [vertex, height];
      }
    }
  }
  const anchors = new Int32Array(partition.cellsAtVertex.length).fill(-1);
  // Any combination of the basis balances inside a cell, so a volume that reaches no coarse edge would have no equation.
  const onEdges = cells.flatMap(({ nodes, sharers }) => [...nodes.filter((_, i) => sharers[i] > 1)]);
  for (const node of [...boundary, ...onEdges]) {
    const vertex = nearest[node];
    if (vertex >= 0 && (anchors[vertex] < 0 || heights[node] > heights[anchors[vertex]] + TIE)) anchors[vertex] = node;
  }
  return { nearest, anchors };
}

/** A volume must be in one piece, or no fine flow inside could balance it. What a hole cuts off joins a neighbour. */
function connected(nearest: Int32Array, anchors: Int32Array, volumes: Volumes): Int32Array {
  const { starts, unknowns: neighbours } = adjacencyOf(volumes).around;
  const owners = new Int32Array(nearest.length).fill(-1);
  const reached = [...anchors].filter((node) => node >= 0);
  for (const node of reached) owners[node] = nearest[node];
  for (const ownOnly of [true, false]) {
    for (const node of reached) {
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const other = neighbours[k];
        if (owners[other] >= 0 || (ownOnly && nearest[other] !== owners[node])) continue;
        owners[other] = owners[node];
        reached.push(other);
      }
    }
  }
  return owners;
}

/** The vertices whose volume is a dead end, with all its outline inside one cell. Every oversampled function balances there. */
function deadEnds({ cells }: Model, { boundary }: Volumes, owners: Int32Array): number[] {
  const homes = new Map<number, number>();
  const open = new Set(boundary.map((node) => owners[node]));
  for (const [id, { nodes, operator }] of cells.entries()) {
    const ends = sideEnds(operator.mesh);
    for (let k = 0; k < ends.length; k++) {
      const owner = owners[nodes[operator.mesh.cells.unknowns[k]]];
      if (owner === owners[nodes[ends[k]]]) continue;
      if ((homes.get(owner) ?? id) !== id) open.add(owner);
      homes.set(owner, id);
    }
  }
  return [...homes.keys()].filter((vertex) => !open.has(vertex));
}

/** A warning if the inlet or the outlet ends inside a coarse edge, since Dirichlet data can cover whole edges only. */
function looseEnds({ mesh }: Model, facets: Uint8Array, { owners, anchors }: Pick<Dual, "owners" | "anchors">) {
  const ends = new Set<number>();
  for (const [f, role] of facets.entries())
    for (const node of role ? facetNodes(mesh, 3 * f) : []) if (!ends.delete(node)) ends.add(node);
  const loose = [...ends].find((node) => owners[node] >= 0 && anchors[owners[node]] !== node);
  if (loose === undefined) return [];
  const place = placeText(mesh.points[2 * loose], mesh.points[2 * loose + 1]);
  const message = `The inlet or the outlet ends at ${place}, inside a coarse edge. The coarse pressure is held as far as the nearest coarse node, which costs accuracy. Let it end on one.`;
  return [{ code: "opening-off-grid", message }];
}

export function dualOf(model: Model, volumes: Volumes, flows: (node: number) => boolean): Dual {
  const { nearest, anchors } = nearestVertices(model, volumes, flows);
  let owners = connected(nearest, anchors, volumes);
  const idle = deadEnds(model, volumes, owners);
  for (const vertex of idle) anchors[vertex] = -1;
  if (idle.length) owners = connected(nearest, anchors, volumes);
  const { nodes, facets } = openingsOf(model);
  const openings = new Uint8Array(anchors.length);
  for (const [node, role] of nodes.entries()) if (owners[node] >= 0) openings[owners[node]] |= role;
  const both = openings.indexOf(INLET | OUTLET);
  if (both >= 0)
    throw new Refusal(
      `the volume of coarse node (${model.partition.coarse.vertexPlaces[both].join(", ")}) touches both the inlet and the outlet. Use more coarse cells, or move them apart.`,
      ["mesh", "coarse"],
    );
  return { owners, anchors, openings, warnings: looseEnds(model, facets, { owners, anchors }) };
}
