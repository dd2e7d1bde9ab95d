import { hashOf } from "../../linalg/hash";
import { addScaled, asColumn, gather, type Matrix, zeros } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { arrangementOf, patchAround } from "../../mesh/patches";
import { isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type FunctionSet, type LocalBasis, partsOf } from "../space";
import { type CondensedCell, CondensedFrame, EMPTY_FRAME, type InteriorFrame } from "./condensed-cell";
import type { PatchInput, SkeletonMember } from "./skeleton";

/** A right-hand side on one cell, to be solved on the patch around it. */
export interface CellLoad {
  cell: number;
  /** Names `values`, given the cell. */
  key: string;
  values(): Matrix;
}

export type PatchTask<Member, Solution> = Task<PatchInput<Member>, Solution[]>;

/** One condensed cell, and what its method's patch task needs to know of it. */
export interface Prepared<Member> {
  id: number;
  /** Names `member` by content, apart from where it is. */
  key: string;
  condensed: CondensedCell;
  member: Member;
  /** In place of the plain condensed one. */
  frame?: InteriorFrame;
}

/** Where a condensed cell sits among its neighbours. */
export function placed({ cells }: Model, id: number, { skeleton }: CondensedCell, matrix: Matrix): SkeletonMember {
  const { nodes, sharers, square } = cells[id];
  return {
    nodes: gather(nodes, skeleton, new Int32Array(skeleton.length)),
    sharers: gather(sharers, skeleton, new Uint8Array(skeleton.length)),
    square,
    matrix,
  };
}

/** Solves on patches of condensed cells. CEM and LOD differ only in their cells and their task. */
export class PatchSolver<Member extends SkeletonMember, Solution extends { values: Matrix }> {
  readonly frames: LocalBasis[];
  readonly prepared: Prepared<Member>[] = [];
  private readonly keys: string[] = [];
  private readonly shapeKeys: string[] = [];

  constructor(
    readonly model: Model,
    cells: Prepared<Member>[],
    private readonly task: PatchTask<Member, Solution>,
  ) {
    this.frames = model.cells.map(() => EMPTY_FRAME);
    for (const cell of cells) {
      const { sharers, damped, borrowed } = cell.member;
      this.prepared[cell.id] = cell;
      this.frames[cell.id] = cell.frame ?? new CondensedFrame(cell.condensed);
      this.shapeKeys[cell.id] = hashOf(
        model.cells[cell.id].shape.key,
        cell.condensed.skeleton,
        sharers,
        `${damped?.nodes} ${borrowed?.length}`,
      );
      this.keys[cell.id] = hashOf(cell.key, this.shapeKeys[cell.id]);
    }
  }

  frameOf(cell: number): InteriorFrame {
    return this.frames[cell] as InteriorFrame;
  }

  /** Each load's solution on its patch. Loads whose patches are the same cells share one factorisation. */
  async solve(
    loads: CellLoad[],
    layers: number,
    context: Context,
    task = this.task,
  ): Promise<(Solution & FunctionSet)[]> {
    const { partition } = this.model;
    const groups = new Map<string, { cells: number[]; own: number[] }>();
    loads.forEach(({ cell }, k) => {
      const cells = patchAround(partition, [cell], layers);
      const name = cells.join();
      const group = groups.get(name) ?? { cells, own: [] };
      groups.set(name, group);
      group.own.push(k);
    });
    const patches = [...groups.values()];
    const requests = patches.map(({ cells, own }) => {
      const arrangement = arrangementOf(partition, cells);
      const members = own.map((k) => cells.indexOf(loads[k].cell));
      return {
        key: hashOf(
          cells.map((id) => this.keys[id]).join(),
          arrangement,
          own.map((k, n) => `${members[n]} ${loads[k].key}`).join(),
        ),
        input: () => ({
          shapeKey: hashOf(cells.map((id) => this.shapeKeys[id]).join(), arrangement),
          members: cells.map((id) => this.prepared[id].member),
          loads: own.map((k, n) => ({ member: members[n], values: loads[k].values() })),
        }),
      };
    });
    const solutions: (Solution & FunctionSet)[] = [];
    for (const [g, found] of (await context.mapKeyed(task, requests)).entries()) {
      for (const [n, k] of patches[g].own.entries()) solutions[k] = { ...found[n], cells: patches[g].cells };
    }
    return solutions;
  }

  /** Corrects `start` by a patch solve for each cell where it leaves a residual against the boundary `flux`. */
  async lift(
    start: Float64Array,
    flux: Float64Array,
    layers: number,
    context: Context,
    task: PatchTask<Member, Solution>,
  ) {
    const { cells } = this.model;
    const residual = residualOf(this.model, flux, start);
    const loadOn = (id: number) => asColumn(partOf(residual, cells[id]));
    const loaded = [...cells.keys()].filter((id) => !isZero(loadOn(id).data));
    const loads = loaded.map((cell) => ({
      cell,
      key: hashOf(loadOn(cell).data),
      values: () => this.frames[cell].reduce(loadOn(cell)),
    }));
    const parts = await this.solve(loads, layers, context, task);

    const sums = new Map<number, Matrix>();
    for (const part of parts) {
      for (const [k, { data }] of partsOf(part, this.frames).entries()) {
        const sum = sums.get(part.cells[k]) ?? zeros(data.length, 1);
        sums.set(part.cells[k], sum);
        addScaled(sum.data, 1, data);
      }
    }
    const field = start.slice();
    for (const [id, sum] of sums) addScaled(partOf(field, cells[id]), 1, this.frames[id].expand(sum).data);
    for (const id of loaded) addScaled(partOf(field, cells[id]), 1, this.frameOf(id).interiorSolution(loadOn(id)).data);
    return { field, parts: new Map(loaded.map((id, k) => [id, parts[k]])) };
  }
}

export const layerCount = (layers: number | "all"): number => (layers === "all" ? Infinity : layers);
