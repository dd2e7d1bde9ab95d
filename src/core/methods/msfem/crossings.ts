// Where the outlines of the features cross the coarse edges, read from a fine mesh that follows both.

import { type CoarseEdge, edgesOf, shareAlong } from "../../mesh/edges";
import { sideOf } from "../../mesh/mesh";
import { cellsAtNodes } from "../../mesh/neighbours";
import { labelsIn } from "../../mesh/partition";
import type { Model } from "../../physics/model";
import { distance, type Point } from "../../scene/figures";

interface Crossing {
  edge: number;
  at: Point;
  /** The share of the way along the edge, from its first end. */
  share: number;
  /** The fine cells just before and after it. */
  cells: [number, number];
  /** The unit normal of the interface, of either sign. There is none where outlines meet, or on a staircase of pixels. */
  normal?: Point;
}

/** What the outline of one coarse cell meets. */
export interface Cut {
  crossings: Crossing[];
  /** The cell's vertices that an interface passes through. */
  through: number[];
  /** Holes take a part of the outline. */
  open: boolean;
}

export const unit = ([x, y]: Point): Point => [x / Math.hypot(x, y), y / Math.hypot(x, y)];

/** Whether an interface lies between two fine cells. Features of one value are one material. */
function interfaceTest({ geometry, owners, whole: { kappa } }: Model): (a: number, b: number) => boolean {
  const values = [undefined, ...geometry.medium.features.map(({ value }) => value)];
  return (a, b) => values[owners[a]] !== values[owners[b]] && kappa[a] !== kappa[b];
}

/** The normal of the circle through a node and its neighbours on the interface. It is exact on circles and straight lines. */
function normalFinder(model: Model, differ: (a: number, b: number) => boolean): (node: number) => Point | undefined {
  const { mesh, owners, geometry } = model;
  const { starts, unknowns } = cellsAtNodes(mesh.cells);
  return (node) => {
    const around = Array.from(unknowns.subarray(starts[node], starts[node + 1]));
    if (around.some((cell) => geometry.medium.features[owners[cell] - 1]?.shape.type === "pixels")) return undefined;
    const sides = around.flatMap((cell) => [0, 1, 2].map((side) => ({ cell, ...sideOf(mesh, cell, side) })));
    const ways = sides
      .filter(
        ({ cell, a, b }) => a === node && sides.some((twin) => twin.a === b && twin.b === a && differ(cell, twin.cell)),
      )
      .map(({ b, length }) => [0, 1].map((d) => (mesh.points[2 * b + d] - mesh.points[2 * node + d]) / length ** 2));
    if (ways.length < 1 || ways.length > 2) return undefined;
    const [ahead, behind = [0, 0]] = ways;
    return unit([ahead[1] - behind[1], behind[0] - ahead[0]]);
  };
}

/** The cut of each coarse cell. */
export function cutsOf(model: Model): Cut[] {
  const { mesh, cells } = model;
  const { edges, onCell } = edgesOf(model);
  const differ = interfaceTest(model);
  const normalAt = normalFinder(model, differ);
  const labels = labelsIn(model.partition);

  /** A coarse cell's fine cells along an edge, in order, each with the node at which it ends. */
  const stretchesOn = (edge: CoarseEdge, id: number) =>
    edge.facets
      .flatMap(({ nodes, cells, length }) => {
        const shares = nodes.map((node) => shareAlong(edge, mesh, node));
        const [cell, last] = [cells.find((fine) => labels[fine] === id), Number(shares[1] > shares[0])];
        return cell === undefined ? [] : [{ cell, node: nodes[last], share: shares[last], length }];
      })
      .sort((a, b) => a.share - b.share);

  return cells.map(({ vertices, cells: own }, id) => {
    const cut: Cut = { crossings: [], through: [], open: onCell[id].length < vertices.length };
    if (!own.some((cell) => differ(cell, own[0]))) return cut;
    const corners = new Map<number, number>();
    for (const e of onCell[id]) {
      const stretches = stretchesOn(edges[e], id);
      const covered = stretches.reduce((total, { length }) => total + length, 0);
      cut.open ||= covered < (1 - 1e-8) * distance(...edges[e].ends);
      for (const [k, { cell, node, share }] of stretches.slice(0, -1).entries()) {
        const next = stretches[k + 1].cell;
        const at: Point = [mesh.points[2 * node], mesh.points[2 * node + 1]];
        if (differ(cell, next)) cut.crossings.push({ edge: e, at, share, cells: [cell, next], normal: normalAt(node) });
      }
      for (const [end, vertex] of edges[e].vertices?.entries() ?? []) {
        const { cell } = stretches[end * (stretches.length - 1)];
        if (differ(cell, corners.get(vertex) ?? cell)) cut.through.push(vertex);
        corners.set(vertex, cell);
      }
    }
    return cut;
  });
}
