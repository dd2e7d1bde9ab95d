import type { Partition } from "./partition";

/** Rings of blocks around a core: ring 0 is the core, and each next one shares a vertex with the last. */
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

const coverings = new WeakMap<Partition, number>();

/** The layers at which every patch is all that it can reach: the diameter of the cells' graph (Takes and Kosters 2011). */
export function coveringLayers(partition: Partition): number {
  const known = partition.coarse.coveringLayers ?? coverings.get(partition);
  if (known !== undefined) return known;
  // Bounds on each cell's greatest distance. Searches start by turns from a likely rim and a likely centre.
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

/** The blocks within `layers` rings of a core that have any cells left, ascending. */
export function patchAround(partition: Partition, core: number[], layers: number): number[] {
  return ringsAround(partition, core, layers)
    .flat()
    .filter((id) => partition.coarseCells[id].nodes.length > 0)
    .sort((a, b) => a - b);
}

/** Names how a patch's blocks lie against each other, wherever the patch is. */
export function arrangementOf({ coarseCells }: Partition, patch: number[]): string {
  const [i, j] = coarseCells[patch[0]].place;
  return patch.map((id) => `${coarseCells[id].place[0] - i},${coarseCells[id].place[1] - j}`).join(" ");
}

/** Some nodes of one block of a patch. */
export interface Gluable {
  nodes: Int32Array;
  sharers: Uint8Array;
  /** Where a penalty joins blocks: 1 at nodes that belong to a neighbour. Then only those whose owner is absent are outer. */
  borrowed?: Uint8Array;
}

export interface Glued {
  size: number;
  /** For each block, its nodes' numbers in the patch. They follow from the arrangement alone. */
  maps: Int32Array[];
  /** 1 at nodes that a block outside the patch also holds. */
  outer: Uint8Array;
}

export function glue(parts: Gluable[]): Glued {
  const numbers = new Map<number, number>();
  const missing = new Uint8Array(parts.reduce((total, part) => total + part.nodes.length, 0));
  let size = 0;
  const maps = parts.map(({ nodes, sharers }) => {
    const map = new Int32Array(nodes.length);
    for (let i = 0; i < nodes.length; i++) {
      const known = sharers[i] > 1 ? numbers.get(nodes[i]) : undefined;
      map[i] = known ?? size++;
      if (known !== undefined) missing[known]--;
      else if (sharers[i] > 1) {
        numbers.set(nodes[i], map[i]);
        missing[map[i]] = sharers[i] - 1;
      }
    }
    return map;
  });
  const outer = new Uint8Array(size);
  for (let i = 0; i < size; i++) outer[i] = missing[i] ? 1 : 0;
  if (parts[0]?.borrowed) {
    outer.fill(1);
    for (const [k, { borrowed }] of parts.entries())
      for (const [i, number] of maps[k].entries()) if (!borrowed?.[i]) outer[number] = 0;
  }
  return { size, maps, outer };
}
