// A spatial index of points and segments.
import type { Box, Point } from "../../scene/figures";

/** A sparse grid of squares over a box, each listing the items that reach it. */
export class Buckets<Item> {
  private readonly lists = new Map<number, Item[]>();
  private readonly rows: number;

  constructor(
    private readonly box: Box,
    private readonly side: number,
  ) {
    this.rows = Math.ceil((box[3] - box[1]) / side) + 2;
  }

  /**
   * Lists the item in every square within `margin` of the segment, first showing `meet` what is there.
   * The items for which `meet` returns false are forgotten.
   */
  add(item: Item, a: Point, b: Point, margin: number, meet?: (other: Item) => boolean): void {
    this.squares(a, b, margin, (key) => {
      const list = this.lists.get(key);
      if (!list) return void this.lists.set(key, [item]);
      let kept = meet ? 0 : list.length;
      if (meet) for (const other of list) if (meet(other)) list[kept++] = other;
      list[kept++] = item;
      if (kept < list.length) list.length = kept;
    });
  }

  /** Visits at least the items within `margin` of the segment, some of them more than once. */
  near(a: Point, b: Point, margin: number, visit: (item: Item) => void): void {
    this.squares(a, b, margin, (key) => {
      const list = this.lists.get(key);
      if (list) for (const item of list) visit(item);
    });
  }

  private squares(p: Point, q: Point, margin: number, visit: (key: number) => void): void {
    const a = p[0] < q[0] ? p : q;
    const b = p[0] < q[0] ? q : p;
    const { box, side, rows } = this;
    // Half a square's shift keeps the box's sides, where many points lie, off the squares' edges.
    const x0 = (a[0] - box[0]) / side + 0.5;
    const y0 = (a[1] - box[1]) / side + 0.5;
    const dx = (b[0] - a[0]) / side;
    const dy = (b[1] - a[1]) / side;
    const reach = margin / side;
    for (let i = Math.floor(x0 - reach); i <= x0 + dx + reach; i++) {
      const enter = y0 + dy * (dx ? Math.max(0, (i - reach - x0) / dx) : 0);
      const leave = y0 + dy * (dx ? Math.min(1, (i + 1 + reach - x0) / dx) : 1);
      const top = Math.max(enter, leave) + reach;
      for (let j = Math.floor(Math.min(enter, leave) - reach); j <= top; j++) visit(i * rows + j);
    }
  }
}
