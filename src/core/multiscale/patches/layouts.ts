// How the patches of condensed cells lie: their cells, their gluing and their dissection. None of it depends on the medium.

import type { Dissection } from "../../linalg/plan";
import type { Partition } from "../../mesh/partition";
import { patchAround } from "../../mesh/patches";
import { digest, identify } from "../../runtime/digest";
import { perObject, Recent } from "../../runtime/recent";
import { type CellNodes, Contacts, type Gluing } from "./gluing";

/** The shape of a patch of condensed cells. It stays the same when the patch is moved. */
export interface PatchShape {
  gluing: Gluing;
  /** Each cell's place on the coarse grid, relative to the first cell's. */
  places: Float64Array;
}

export interface PatchLayout {
  ids: number[];
  shape: PatchShape;
  tree: Dissection;
}

/**
 * The nested dissection of a grid with `counts` boxes along its axes, cut down to the cells in these `squares`. All
 * patches are thus cut along the same lines, and those that overlap have most of their fronts in common.
 */
function dissectionOf(squares: number[][], counts: number[]): Dissection {
  const [order, nodes]: number[][] = [[], []];
  const visit = (cells: number[], low: number[], high: number[]): void => {
    const start = order.length;
    if (cells.length > 1) {
      let axis = 0;
      for (let d = 1; d < low.length; d++) if (high[d] - low[d] > high[axis] - low[axis]) axis = d;
      const cut = (low[axis] + high[axis]) >> 1;
      // Several cells may lie in one box.
      const isBelow = (cell: number, k: number) => (cut > low[axis] ? squares[cell][axis] < cut : 2 * k < cells.length);
      const [below, above] = [cells.filter(isBelow), cells.filter((cell, k) => !isBelow(cell, k))];
      if (below.length) visit(below, low, high.with(axis, Math.max(cut, low[axis] + 1)));
      if (above.length) visit(above, low.with(axis, cut), high);
      if (!below.length || !above.length) return;
    } else order.push(cells[0]);
    nodes.push(start, order.length, Number(cells.length === 1));
  };
  visit([...squares.keys()], Array(counts.length).fill(0), counts);
  return { order: new Int32Array(order), nodes: new Int32Array(nodes) };
}

function layoutsFor(partition: Partition, cells: CellNodes[]) {
  const { coarseCells } = partition;
  const contacts = new Contacts(cells);
  const counts = coarseCells[0].square.map((_, d) =>
    coarseCells.reduce((n, { square }) => Math.max(n, square[d] + 1), 1),
  );
  const [byCells, byCentre] = [new Map<string, PatchLayout>(), new Map<string, PatchLayout>()];
  const layoutOf = (ids: number[]): PatchLayout => {
    const squares = ids.map((id) => coarseCells[id].square);
    const places = new Float64Array(squares.flatMap((square) => square.map((i, axis) => i - squares[0][axis])));
    const [shape, tree] = [{ gluing: contacts.gluingOf(ids), places }, dissectionOf(squares, counts)];
    for (const part of [shape, tree]) identify(part, digest(part));
    return { ids, shape, tree };
  };
  return (cell: number, layers: number): PatchLayout => {
    let layout = byCentre.get(`${cell} ${layers}`);
    if (layout) return layout;
    const ids = patchAround(partition, [cell], layers);
    layout = byCells.get(ids.join()) ?? layoutOf(ids);
    byCells.set(ids.join(), layout);
    byCentre.set(`${cell} ${layers}`, layout);
    return layout;
  };
}

export type Layouts = ReturnType<typeof layoutsFor>;

/** A partition has the layouts of two kinds of skeleton at a time, as a temperature and a displacement need. */
const recentOf = perObject((_: Partition) => new Recent<Layouts>(200));

/** The layout of the patch of some layers around any cell. Cells with the same patch get the same object. */
export const layoutsOf = (partition: Partition, cells: CellNodes[]): Layouts =>
  recentOf(partition).get(digest(cells), 0, () => layoutsFor(partition, cells));
