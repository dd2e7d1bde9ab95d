// Solves on oversampled patches of condensed cells. Only their skeletons are left, so each coarse cell acts as one large
// element. CEM and LOD differ only in their cells and their patch task.

import { groupsBy } from "../../linalg/lists";
import { addScaled, asColumn, gather, type Matrix } from "../../linalg/matrix";
import type { Dissection } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import { isZero } from "../../physics/fields";
import type { Model, ModelCell } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import { digest } from "../../runtime/digest";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type FunctionSet, type LocalBasis, nodalBasis } from "../space";
import { CondensedBasis, type CondensedCell, type InteriorBasis } from "./condensed-cell";
import type { CellNodes } from "./gluing";
import { type Layouts, layoutsOf, type PatchLayout } from "./layouts";
import type { CellLoad, SkeletonPatch } from "./skeleton";

/** A condensed cell in its place. Its `nodes` are the numbers of its skeleton's unknowns in the whole mesh. */
export interface PlacedCell<Cell> extends CellNodes {
  condensed: CondensedCell;
  localBasis: InteriorBasis;
  /** The part that the patch task reads. It does not depend on the cell's place. */
  input: Cell;
}

export const placed = <Cell>(
  { nodes, sharers }: ModelCell,
  condensed: CondensedCell,
  input: Cell,
): PlacedCell<Cell> => ({
  nodes: gather(nodes, condensed.skeleton),
  sharers: gather(sharers, condensed.skeleton),
  condensed,
  localBasis: new CondensedBasis(condensed),
  input,
});

/** The data that a lift carries: a field with the Dirichlet values, its residual, and that as a load on each cell that has any. */
export interface Lifting {
  start: Float64Array;
  residual: Float64Array;
  loads: CellLoad[];
}

type Unloaded<Cell> = Omit<SkeletonPatch<Cell>, "loads">;

export class PatchSolver<Cell, Solution extends { values: Matrix }> {
  readonly localBases: LocalBasis[];
  readonly #layouts: Layouts;
  readonly #byLayers = new Map<number, Map<PatchLayout, Unloaded<Cell>>>();

  /**
   * `cells` has no entry for a cell that holes have emptied. `complete` adds to a patch whatever else the task must know
   * about the cells with these ids.
   */
  constructor(
    readonly model: Model,
    readonly cells: PlacedCell<Cell>[],
    private readonly task: Task<SkeletonPatch<Cell>, Solution[]>,
    private readonly complete = (patch: Unloaded<Cell>, _ids: number[]) => patch,
  ) {
    this.localBases = model.cells.map((cell, id) => cells[id]?.localBasis ?? nodalBasis(cell));
    const skeletons = model.cells
      .map((cell, id) => cells[id] ?? cell)
      .map(({ nodes, sharers }) => ({ nodes, sharers }));
    this.#layouts = layoutsOf(model.partition, skeletons);
  }

  /** All patches of these layers, in the order of their cells. Equal ones take the first one's tree, and so share a run. */
  private patchesOf(layers: number): Map<PatchLayout, Unloaded<Cell>> {
    const patches = this.#byLayers.get(layers) ?? new Map();
    if (patches.size) return patches;
    const trees = new Map<string, Dissection>();
    this.cells.forEach((_, cell) => {
      const layout = this.#layouts(cell, layers);
      if (patches.has(layout)) return;
      const { ids, shape } = layout;
      const cells = ids.map((id) => this.cells[id].input);
      const content = digest(cells) + digest(shape);
      const tree = trees.get(content) ?? layout.tree;
      trees.set(content, tree);
      patches.set(layout, this.complete({ cells, shape, tree }, ids));
    });
    this.#byLayers.set(layers, patches);
    return patches;
  }

  /**
   * Each load's solution on the patch around its cell. The loads `ahead` will be asked for soon. Each is solved straight
   * after the others on its patch, while the thread still has the factor, and is left in the cache.
   */
  async solve(loads: CellLoad[], layers: number, context: Context, ahead: CellLoad[] = [], label = this.task.label) {
    const solutions: (Solution & FunctionSet)[] = [];
    if (!loads.length) return solutions;
    const patches = this.patchesOf(layers);
    const runsOf = (list: CellLoad[]) =>
      groupsBy(list.keys(), (k) => this.#layouts(list[k].cell, layers)).map((own) => {
        const layout = this.#layouts(list[own[0]].cell, layers);
        const local = own.map((k) => ({ ...list[k], cell: layout.ids.indexOf(list[k].cell) }));
        const input = { ...(patches.get(layout) as Unloaded<Cell>), loads: local };
        return { layout, input, wanted: list === loads ? own : [] };
      });
    const runs = groupsBy([...runsOf(loads), ...runsOf(ahead)], ({ layout }) => layout).flat();
    const inputs = runs.map(({ input }) => input);
    for (const [g, found] of (await context.map({ ...this.task, label }, inputs)).entries()) {
      for (const [n, k] of runs[g].wanted.entries()) solutions[k] = { ...found[n], cells: runs[g].layout.ids };
    }
    return solutions;
  }

  /** What `start` leaves of `load`. */
  lifting(start: Float64Array, load: Float64Array): Lifting {
    const residual = residualOf(this.model, load, start);
    const loads = this.model.cells.flatMap((own, cell) => {
      const part = partOf(residual, own);
      return isZero(part) ? [] : [{ cell, values: this.localBases[cell].reduce(asColumn(part)) }];
    });
    return { start, residual, loads };
  }

  /**
   * The lift of the data: `start`, plus a patch solve for each cell where it leaves a residual. If that is the whole
   * load's, what remains of the solution lies in the span of the global basis, so only the cut-off makes an error.
   */
  async lift({ start, residual, loads }: Lifting, layers: number, context: Context) {
    const { model, localBases } = this;
    const parts = await this.solve(loads, layers, context, [], "Correctors of the data");
    const field = start.slice();
    const add = (id: number, { data }: Matrix) => addScaled(partOf(field, model.cells[id]), 1, data);
    const sums: Float64Array[] = [];
    for (const { cells, values } of parts) {
      let next = 0;
      for (const id of cells) {
        sums[id] ??= new Float64Array(localBases[id].size);
        for (let i = 0, own = sums[id]; i < own.length; i++) own[i] += values.data[next++];
      }
    }
    sums.forEach((sum, id) => {
      add(id, localBases[id].expand(asColumn(sum)));
    });
    for (const { cell } of loads)
      add(cell, this.cells[cell].localBasis.interiorSolution(asColumn(partOf(residual, model.cells[cell]))));
    return { field, parts: new Map(loads.map(({ cell }, k) => [cell, parts[k]])) };
  }
}

export const layerCount = (layers: number | "all"): number => (layers === "all" ? Infinity : layers);
