// A hash table of the sides of cells.
/** The directed sides of cells, numbered as they are added. A Map of millions of pairs is many times slower. */
export class Sides {
  readonly from: Int32Array;
  readonly to: Int32Array;
  count = 0;
  /** Open addressing, at most half full. */
  private readonly slots: Int32Array;

  constructor(most: number) {
    this.from = new Int32Array(most);
    this.to = new Int32Array(most);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2))).fill(-1);
  }

  /** The number of the side from node a to node b, or -1. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)];
  }

  add(a: number, b: number): void {
    this.slots[this.slotOf(a, b)] = this.count;
    this.from[this.count] = a;
    this.to[this.count++] = b;
  }

  /** Cells run anticlockwise, so a neighbour would have the same side the other way round. */
  onBoundary(side: number): boolean {
    return this.find(this.to[side], this.from[side]) < 0;
  }

  private slotOf(a: number, b: number): number {
    const { slots, from, to } = this;
    let hash = Math.imul(a, 0x9e3779b1) + b;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    const mask = slots.length - 1;
    hash ^= hash >>> 16;
    // The first tries lie beside the node's other sides, which the cache is likely to hold. Later ones scatter.
    let slot = (12 * a + (hash & 15)) & mask;
    for (let tries = 1; slots[slot] >= 0 && (from[slots[slot]] !== a || to[slots[slot]] !== b); tries++)
      slot = (slot + (tries < 4 ? 1 : (hash >> 4) | 1)) & mask;
    return slot;
  }
}
