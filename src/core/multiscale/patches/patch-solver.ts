// Solves on oversampled patches of condensed cells. Only their skeletons are left, so each coarse cell acts as one large
// element. CEM and LOD differ only in their cells and their patch task.

import { type ElementMatrix, type Pattern, patternOf } from "../../linalg/elements";
import { groupsBy } from "../../linalg/lists";
import { addScaled, addToRows, asColumn, gather, type Matrix, rowRange, zeros } from "../../linalg/matrix";
import { analyse, type Plan } from "../../linalg/plan";
import { partOf } from "../../mesh/partition";
import { patchAround } from "../../mesh/patches";
import { isZero } from "../../physics/fields";
import type { Model, ModelCell } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import { digest } from "../../runtime/digest";
import { Recent } from "../../runtime/recent";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type FunctionSet, type LocalBasis, nodalBasis, partsOf } from "../space";
import { CondensedBasis, type CondensedCell, type InteriorBasis } from "./condensed-cell";
import { type CellNodes, Contacts, type Gluing, glue, type Numbering } from "./gluing";

/** What a patch task knows of a condensed cell: the dense matrix on its skeleton, and whatever its method adds. */
export interface SkeletonCell {
  matrix: Matrix;
}

/** Right-hand sides on one cell, in its local basis: the skeleton's loads above the constraints' values. */
export interface CellLoad {
  cell: number;
  values: Matrix;
}

/** The input of a patch task. Like a `Patch`, it does not say where it lies. Its loads name positions in `cells`. */
export interface SkeletonPatch<Cell = SkeletonCell> {
  cells: Cell[];
  gluing: Gluing;
  /** The coordinates of each cell on the coarse grid, relative to the first cell's, for nested dissection. */
  places: Float64Array;
  loads: CellLoad[];
}

export interface Skeleton extends Numbering {
  matrix: ElementMatrix;
  plan(roles: Uint8Array): Plan;
}

const numberings = new Recent<Numbering & { pattern: Pattern }>(5e5);
const plans = new Recent<Plan>(5e5);

export function skeletonOf({ cells, gluing, places }: SkeletonPatch): Skeleton {
  const counts = cells.map(({ matrix }) => matrix.rows);
  const shape = digest([gluing, places]);
  const { pattern, ...numbering } = numberings.get(shape, (cells.length * counts[0]) / 2, () => {
    const glued = glue(gluing, counts);
    return { ...glued, pattern: patternOf(glued.size, glued.maps) };
  });
  return {
    ...numbering,
    matrix: { pattern, write: (k, out, offset) => out.set(cells[k].matrix.data, offset) },
    plan: (roles) => plans.get(shape + digest(roles), pattern.size, () => analyse(pattern, places, roles)),
  };
}

/** The first column of each load when all stand side by side, and then their total. */
export function loadColumns(loads: CellLoad[]): number[] {
  const firsts = [0];
  for (const { values } of loads) firsts.push(firsts[firsts.length - 1] + values.columns);
  return firsts;
}

/** The skeleton parts of the loads, side by side in the patch's numbering. */
export function skeletonLoads({ size, maps }: Numbering, loads: CellLoad[]): Matrix {
  const firsts = loadColumns(loads);
  const all = zeros(size, firsts[loads.length]);
  for (const [k, { cell, values }] of loads.entries())
    addToRows(all, maps[cell], rowRange(values, 0, maps[cell].length), firsts[k]);
  return all;
}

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

export class PatchSolver<Cell, Solution extends { values: Matrix }> {
  readonly localBases: LocalBasis[];
  private readonly contacts: Contacts;

  /**
   * `cells` has no entry for a cell that holes have emptied. `complete` adds to a patch whatever else the task must know
   * about the cells with these ids.
   */
  constructor(
    readonly model: Model,
    readonly cells: PlacedCell<Cell>[],
    private readonly task: Task<SkeletonPatch<Cell>, Solution[]>,
    private readonly complete = (patch: SkeletonPatch<Cell>, _ids: number[]) => patch,
  ) {
    this.localBases = model.cells.map((cell, id) => cells[id]?.localBasis ?? nodalBasis(cell));
    this.contacts = new Contacts(model.cells.map((cell, id) => cells[id] ?? cell));
  }

  /** Each load's solution on the patch around its cell. Loads with the same patch share one factorisation. */
  async solve(loads: CellLoad[], layers: number, context: Context, label = this.task.label) {
    const around = loads.map(({ cell }) => patchAround(this.model.partition, [cell], layers));
    const patches = groupsBy(loads.keys(), (k) => around[k].join()).map((own) => ({ ids: around[own[0]], own }));
    const inputs = patches.map(({ ids, own }) => {
      const squares = ids.map((id) => this.model.cells[id].square);
      const patch = {
        cells: ids.map((id) => this.cells[id].input),
        gluing: this.contacts.gluingOf(ids),
        places: new Float64Array(squares.flatMap((square) => square.map((i, axis) => i - squares[0][axis]))),
        loads: own.map((k) => ({ ...loads[k], cell: ids.indexOf(loads[k].cell) })),
      };
      return this.complete(patch, ids);
    });
    const solutions: (Solution & FunctionSet)[] = [];
    for (const [g, found] of (await context.map({ ...this.task, label }, inputs)).entries()) {
      for (const [n, k] of patches[g].own.entries()) solutions[k] = { ...found[n], cells: patches[g].ids };
    }
    return solutions;
  }

  /**
   * The lift of the data: `start`, plus a patch solve for each cell where it leaves a residual against `load`. If that is
   * the whole load, what remains of the solution lies in the span of the global basis, so only the cut-off makes an error.
   */
  async lift(start: Float64Array, load: Float64Array, layers: number, context: Context) {
    const { model, localBases } = this;
    const residual = residualOf(model, load, start);
    const loadOn = (id: number) => asColumn(partOf(residual, model.cells[id]));
    const loaded = [...model.cells.keys()].filter((id) => !isZero(loadOn(id).data));
    const loads = loaded.map((cell) => ({ cell, values: localBases[cell].reduce(loadOn(cell)) }));
    const parts = await this.solve(loads, layers, context, "Correctors of the data");

    const field = start.slice();
    const add = (id: number, { data }: Matrix) => addScaled(partOf(field, model.cells[id]), 1, data);
    const sums = new Map<number, Float64Array>();
    for (const part of parts) {
      for (const [k, { data }] of partsOf(part, localBases).entries()) {
        const id = part.cells[k];
        sums.set(id, addScaled(sums.get(id) ?? new Float64Array(data.length), 1, data));
      }
    }
    for (const [id, sum] of sums) add(id, localBases[id].expand(asColumn(sum)));
    for (const id of loaded) add(id, this.cells[id].localBasis.interiorSolution(loadOn(id)));
    return { field, parts: new Map(loaded.map((id, k) => [id, parts[k]])) };
  }
}

export const layerCount = (layers: number | "all"): number => (layers === "all" ? Infinity : layers);
