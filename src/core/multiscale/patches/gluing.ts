import { equal } from "../../linalg/matrix";
import { perObject } from "../../runtime/recent";

/** Some nodes of one cell, such as all of them or those of its skeleton. */
export interface CellNodes {
  /** Numbers that are equal wherever two cells mean the same node. */
  nodes: ArrayLike<number>;
  /** How many cells have each node. */
  sharers: Uint8Array;
}

/** The way in which the cells of a patch meet. It stays the same when the patch is moved or the mesh is renumbered. */
export interface Gluing {
  /** For each two cells that touch, the position in the patch of the later one and then of the earlier one. */
  readonly pairs: Int32Array;
  /** For each pair, the common nodes: a node's index in the later cell and then in the earlier one. */
  readonly common: Int32Array[];
  /** How many cells have each node of each cell, in the patch or outside it. It may be empty if `outer` is not read. */
  readonly sharers: Uint8Array[];
}

/** The same gluing for a local problem that does not read `outer`. */
export const withoutOutline = perObject((gluing: Gluing): Gluing => ({ ...gluing, sharers: [] }));

/** The nodes that each cell has in common with each of its neighbours. */
export class Contacts {
  private readonly neighbours: Map<number, Int32Array>[];

  constructor(private readonly cells: CellNodes[]) {
    const found = cells.map(() => new Map<number, number[]>());
    const note = (id: number, other: number, here: number, there: number) => {
      if (!found[id].get(other)?.push(here, there)) found[id].set(other, [here, there]);
    };
    // Each copy of a node takes three numbers: its cell, its index there, and where the copy before it starts.
    const copies: number[] = [];
    const latest = new Map<number, number>();
    cells.forEach(({ nodes, sharers }, id) => {
      for (let i = 0; i < nodes.length; i++) {
        if (sharers[i] < 2) continue;
        const last = latest.get(nodes[i]) ?? -1;
        for (let k = last; k >= 0; k = copies[k + 2]) {
          note(id, copies[k], i, copies[k + 1]);
          note(copies[k], id, copies[k + 1], i);
        }
        latest.set(nodes[i], copies.push(id, i, last) - 3);
      }
    });
    // Equal lists become one object, which is digested once and copied to a worker once.
    const lists = new Map<number, Int32Array>();
    const shared = (list: number[]) => {
      let key = 0;
      for (let k = 0; k < list.length; k++) key = (31 * key + list[k]) | 0;
      const [known, own] = [lists.get(key), new Int32Array(list)];
      if (known && equal(known, own)) return known;
      lists.set(key, own);
      return own;
    };
    this.neighbours = found.map((own) => new Map(Array.from(own, ([id, list]) => [id, shared(list)])));
  }

  gluingOf(ids: number[]): Gluing {
    const positions = new Map<number, number>();
    const pairs: number[] = [];
    const common: Int32Array[] = [];
    ids.forEach((id, k) => {
      this.neighbours[id].forEach((list, other) => {
        const earlier = positions.get(other);
        if (earlier === undefined) return;
        pairs.push(k, earlier);
        common.push(list);
      });
      positions.set(id, k);
    });
    return { pairs: new Int32Array(pairs), common, sharers: ids.map((id) => this.cells[id].sharers) };
  }
}

/** The numbering of a patch's nodes, in the order in which its cells meet them. */
export interface Numbering {
  size: number;
  /** For each cell, the numbers of its nodes in the patch. */
  maps: Int32Array[];
  /** 1 at the nodes that a cell outside the patch also has. */
  outer: Uint8Array;
}

/** Numbers the nodes of a patch whose cells have `counts` nodes each. */
export function glue({ pairs, common, sharers }: Gluing, counts: number[]): Numbering {
  const maps = counts.map((count) => new Int32Array(count).fill(-1));
  let [size, pair] = [0, 0];
  maps.forEach((map, k) => {
    for (; pairs[2 * pair] === k; pair++) {
      const [list, earlier] = [common[pair], maps[pairs[2 * pair + 1]]];
      for (let n = 0; n < list.length; n += 2) map[list[n]] = earlier[list[n + 1]];
    }
    for (let i = 0; i < map.length; i++) if (map[i] < 0) map[i] = size++;
  });
  const [inside, outer] = [new Uint8Array(size), new Uint8Array(size)];
  sharers.forEach((total, k) => {
    for (let i = 0; i < total.length; i++) outer[maps[k][i]] = Number(++inside[maps[k][i]] < total[i]);
  });
  return { size, maps, outer };
}
