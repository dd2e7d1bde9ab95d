// The orders in which another program may have listed this mesh's nodes.

import { boxOfGrid, fineSpacing, isRegular } from "../../mesh/grid";
import { pointOf } from "../../mesh/mesh";
import { sidesAt } from "../../mesh/unstructured";
import type { Model } from "../../physics/model";
import { placesIn } from "../../scene/axes";
import { unpackNumbers } from "../../scene/stored";
import type { Scene } from "../scene/load";

export interface NodeOrder {
  id: string;
  label: string;
  /** The mesh's node for each entry, or −1 for an entry that is none of them. */
  nodes: Int32Array;
}

/** 1 at the nodes that some cell has. */
export function nodesInUse({ mesh }: Model): Uint8Array {
  const used = new Uint8Array(mesh.cells.size);
  for (const node of mesh.cells.unknowns) used[node] = 1;
  return used;
}

/** The nodes that a program may have kept. Sets that are the same on this mesh appear once. */
function subsetsOf(scene: Scene, model: Model) {
  const { mesh, grid, fixedBy } = model;
  const used = nodesInUse(model);
  const inner = used.map((_, node) => Number(!sidesAt(pointOf(mesh, node), boxOfGrid(grid))));
  const all = [
    { id: "all", label: "all nodes", flags: used.map(() => 1) },
    { id: "used", label: "nodes outside holes", flags: used },
    {
      id: "free",
      label: "nodes without Dirichlet data",
      flags: used.map((flag, node) => Number(flag && fixedBy[node] < 0)),
    },
    ...(isRegular(scene.mesh) ? [{ id: "inner", label: "nodes off the sides", flags: inner }] : []),
  ];
  return all
    .filter(({ flags }, k) => !all.slice(0, k).some((other) => other.flags.every((flag, node) => flag === flags[node])))
    .map((subset) => ({ ...subset, count: subset.flags.reduce((total, flag) => total + flag, 0) }));
}

function sequencesOf(scene: Scene, { grid, mesh }: Model): NodeOrder[] {
  const listed = (node: (k: number) => number) => new Int32Array(mesh.cells.size).map((_, k) => node(k));
  if (!isRegular(scene.mesh)) return [{ id: "mesh", label: "in the mesh's order", nodes: listed((k) => k) }];
  const [across, up, deep] = grid.fine.map((count) => count + 1);
  if (deep) {
    const turned = (k: number) =>
      ((k % deep) * up + (Math.floor(k / deep) % up)) * across + Math.floor(k / (deep * up));
    return [
      { id: "rows", label: "with x running fastest", nodes: listed((k) => k) },
      { id: "columns", label: "with z running fastest", nodes: listed(turned) },
    ];
  }
  const [row, column] = [(k: number) => Math.floor(k / across), (k: number) => Math.floor(k / up)];
  return [
    { id: "rows", label: "row by row from the lower left", nodes: listed((k) => k) },
    {
      id: "columns",
      label: "column by column from the lower left",
      nodes: listed((k) => (k % up) * across + column(k)),
    },
    {
      id: "rows-down",
      label: "row by row from the upper left",
      nodes: listed((k) => (up - 1 - row(k)) * across + (k % across)),
    },
    {
      id: "columns-down",
      label: "column by column from the upper left",
      nodes: listed((k) => (up - 1 - (k % up)) * across + column(k)),
    },
  ];
}

const fileOf = ({ mesh }: Scene) => (mesh.cells === "imported" ? mesh.data?.file : undefined);

export function usableCounts(scene: Scene, model: Model): { count: number; label: string }[] {
  const file = fileOf(scene);
  return [...subsetsOf(scene, model), ...(file ? [{ count: file.count, label: "nodes of the mesh's file" }] : [])];
}

/** The order of these points, if every free node is among them. */
export function orderAt(model: Model, points: Float64Array): NodeOrder | undefined {
  const { mesh, grid, fixedBy } = model;
  const steps = fineSpacing(grid).map((step) => step / 1000);
  const cellOf = (from: Float64Array, k: number) =>
    steps.map((step, d) => Math.round((from[mesh.dimension * k + d] - grid.origin[d]) / step));
  // Rounding may have put a point into a neighbouring bin.
  const nudges = placesIn(steps.map(() => 3)).map((place) => place.map((k) => [0, -1, 1][k]));
  const missing = nodesInUse(model);
  const known = new Map<string, number>();
  for (let node = 0; node < missing.length; node++)
    if (missing[node]) known.set(String(cellOf(mesh.points, node)), node);
  const nodes = new Int32Array(points.length / mesh.dimension).map((_, k) => {
    const bin = cellOf(points, k);
    for (const nudge of nudges) {
      const node = known.get(String(bin.map((i, d) => i + nudge[d])));
      if (node !== undefined) return node;
    }
    return -1;
  });
  for (const node of nodes) if (node >= 0) missing[node] = 0;
  if (missing.some((flag, node) => flag && fixedBy[node] < 0)) return undefined;
  return { id: "coordinates", label: "Matched by the coordinates in the file", nodes };
}

/** The orders that have `count` entries. `points` are the coordinates of each, where the file has such. */
export function nodeOrders(scene: Scene, model: Model, count: number, points?: Float64Array): NodeOrder[] {
  const matched = points && orderAt(model, points);
  if (matched) return [matched];
  const orders = subsetsOf(scene, model)
    .filter((subset) => subset.count === count)
    .flatMap(({ id, label, flags }) =>
      sequencesOf(scene, model).map((sequence) => ({
        id: id === "all" ? sequence.id : `${sequence.id}-${id}`,
        label: `${label[0].toUpperCase()}${label.slice(1)}, ${sequence.label}`,
        nodes: sequence.nodes.filter((node) => flags[node]),
      })),
    );
  const file = fileOf(scene);
  if (file?.count !== count) return orders;
  const nodes = new Int32Array(count).fill(-1);
  for (const [node, place] of Array.from(unpackNumbers(file.nodes, ["mesh", "data", "file", "nodes"])).entries())
    nodes[place] = node;
  return [{ id: "file", label: "In the order of the mesh's file", nodes }, ...orders];
}
