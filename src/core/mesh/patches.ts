// Oversampling by layers of coarse cells.
import type { Partition } from "./partition";

/** The rings of coarse cells around a core. Ring 0 is the core, and each further ring shares a vertex with the one before. */
export function ringsAround({ coarseCells, cellsAtVertex }: Partition, core: number[], layers = Infinity): number[][] {
  const reached = new Set(core);
  const rings = [core];
  while (rings.length <= layers && reached.size < coarseCells.length) {
    const ring: number[] = [];
    for (const id of rings[rings.length - 1]) {
      for (const vertex of coarseCells[id].vertices) {
        for (const other of cellsAtVertex[vertex]) {
          if (reached.has(other)) continue;
          reached.add(other);
          ring.push(other);
        }
      }
    }
    if (!ring.length) break;
    rings.push(ring);
  }
  return rings;
}

const coverings = new WeakMap<object, number>();

/** The layers at which every patch is all that it can reach: the diameter of the cells' graph (Takes and Kosters 2011). */
export function coveringLayers(partition: Partition): number {
  const known = partition.coarse.coveringLayers ?? coverings.get(partition);
  if (known !== undefined) return known;
  // Bounds on each cell's greatest distance. Searches start alternately from a likely edge and a likely centre.
  const [upper, lower] = [Infinity, 0].map((bound) => partition.coarseCells.map(() => bound));
  let diameter = 0;
  for (let open = [...upper.keys()], turn = 0; open.length; turn++) {
    const better = (a: number, b: number) => (turn % 2 ? lower[b] < lower[a] : upper[b] > upper[a]);
    const rings = ringsAround(partition, [open.reduce((a, b) => (better(a, b) ? b : a))]);
    const reach = rings.length - 1;
    diameter = Math.max(diameter, reach);
    for (const [k, ring] of rings.entries()) {
      for (const id of ring)
        [upper[id], lower[id]] = [Math.min(upper[id], reach + k), Math.max(lower[id], k, reach - k)];
    }
    open = open.filter((id) => upper[id] > diameter);
  }
  coverings.set(partition, diameter);
  return diameter;
}

/** The coarse cells within `layers` rings of a core, in ascending order, without those that holes have emptied. */
export function patchAround(partition: Partition, core: number[], layers: number): number[] {
  return ringsAround(partition, core, layers)
    .flat()
    .filter((id) => partition.coarseCells[id].nodes.length > 0)
    .sort((a, b) => a - b);
}
