// The types that the files of CEM-GMsFEM share, and the strategy by which its continuous, DG and complex forms differ.

import { addScaled, dot, type Matrix } from "../../linalg/matrix";
import { type CoarseSystem, galerkinSystem, solveCoarse } from "../../multiscale/coarse-system";
import type { Job, Outcome } from "../../multiscale/method";
import { type PatchSolver, type PlacedCell, placed } from "../../multiscale/patches/patch-solver";
import type { SkeletonPatch } from "../../multiscale/patches/skeleton";
import type { CoarseSpace } from "../../multiscale/space";
import type { LocalModes, ModeRule } from "../../multiscale/spectral/modes";
import type { Cause } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import type { Task } from "../../runtime/runner";
import type { Warning } from "../../scene/refusal";
import type { CoarseMap } from "../../solvers/coarse-map";
import type { Context } from "../../solvers/context";
import { type CellInput, cemCellTask, cemPatchTask, type PatchSolution, type ReducedCell } from "./condensed";
import type { CemOptions } from "./options";
import { leastEnergy } from "./wording";

export type Patches = PatchSolver<ReducedCell, PatchSolution>;

/** The auxiliary space and the condensed cells: all of CEM that does not depend on the layers. */
export interface AuxiliarySpace {
  strategy: Strategy;
  rule: ModeRule;
  /** One entry for each cell that has any nodes. */
  modes: LocalModes[];
  patches: Patches;
  warnings: Warning[];
}

/** A problem that is ready to be solved with any number of layers. */
export interface CemProblem extends Job<CemOptions> {
  auxiliary: AuxiliarySpace;
}

/** The localisation estimate: what the patches cost a solution. None of it needs the fine solution. */
export interface Localisation {
  /** c²'s term for each cell of `modes`. */
  cutOffs: number[];
  /** c: an estimate of the localisation error, unless the basis is locked. */
  cutOff: number;
  /** β: near 1 when small patches pin channels to zero, which keeps c small while the error is large. */
  lock: number;
  /** B: a lower bound of the error without localisation. */
  bubble: number;
  /** U: the solution's energy norm. */
  norm: number;
}

/** The solution with one number of layers. */
export interface CemSolution extends Outcome {
  layers: number;
  /** Every patch is the whole domain. */
  whole: boolean;
  localisation(): Promise<Localisation>;
}

/** All in which the continuous, DG and complex forms differ. The last two start from `continuous`. */
export interface Strategy {
  /** The model on which the modes are sought. */
  modeModel(): Model;
  modeRule(rule: ModeRule, relaxed: boolean): ModeRule;
  /** Condenses the cells `ids`. The inputs have the operators of `modeModel`. */
  condense(ids: number[], inputs: CellInput[], context: Context): Promise<PlacedCell<ReducedCell>[]>;
  patchTask: Task<SkeletonPatch<ReducedCell>, PatchSolution[]>;
  /** Real columns, in the layout that the problem's functions have. */
  embedded(values: Matrix): Matrix;
  /** Functions whose real combinations are all combinations of the given ones. */
  realSpan(functions: Matrix): Matrix;
  /** Refuses the problem if a singular patch around this cell leaves it without a basis. */
  checkSingularPatch?(place: number[], layers: number): void;
  coarseSystem(space: CoarseSpace, patches: Patches, context: Context): Promise<CoarseSystem>;
  /** The part of the boundary load that patch solves carry. */
  correctedFlux(flux: Float64Array, options: CemOptions): Float64Array;
  /** What an outcome reports besides its field. */
  extras?(field: Float64Array): Partial<Outcome>;
  /** The stiffness at each skeleton node, which turns a force there into an energy. */
  edgeStiffness(patches: Patches): Float64Array;
  /** The largest β of Cy = βA_H y, where C is the matrix of the cut-off c². */
  lock(system: CoarseSystem, timesC: (y: Float64Array) => Float64Array, patches: Patches): number;
  /** Whether some basis functions may never decay, however many layers they get. */
  mayNotDecay?(problem: CemProblem): boolean;
  /** The causes of an error that only this form can have. `small` says that the patches look too small. */
  ownCauses?(problem: CemProblem, solution: CemSolution, small: boolean, error: number): Promise<Cause[]>;
  ownMaps?(auxiliary: AuxiliarySpace): CoarseMap[];
  /** The patch problem, as the inspector shows it. */
  basisWording(relaxed: boolean, patch: string): { equation: string; note: string };
}

const POWER_STEPS = 10;

/** CEM for a definite form on continuous functions. */
export const continuous = (model: Model): Strategy => ({
  modeModel: () => model,
  modeRule: (rule) => rule,
  async condense(ids, inputs, context) {
    const cells = await context.map(cemCellTask, inputs);
    return cells.map(({ condensed, reduced }, k) => placed(model.cells[ids[k]], condensed, reduced));
  },
  patchTask: cemPatchTask,
  embedded: (values) => values,
  realSpan: (functions) => functions,
  coarseSystem: (space, _, context) => galerkinSystem(space, context),
  correctedFlux: (flux) => flux,
  // The diagonal of T.
  edgeStiffness({ cells }) {
    const diagonal = new Float64Array(model.fixedBy.length);
    cells.forEach(({ nodes, input: { matrix } }) => {
      for (let i = 0; i < nodes.length; i++) diagonal[nodes[i]] += Math.abs(matrix.data[i * (nodes.length + 1)]);
    });
    return diagonal;
  },
  // Power steps from the constant function.
  lock(system, timesC, { cells }) {
    const constant = Float64Array.from(cells.flatMap(({ input }) => [...input.constant]));
    let [load, lock] = [timesC(constant), 0];
    for (let step = 0; step < POWER_STEPS; step++) {
      const y = solveCoarse(system, load);
      const energy = dot(y, load);
      if (!(energy > 0)) return 0;
      const next = timesC(y);
      lock = dot(y, next) / energy;
      load = addScaled(new Float64Array(y.length), 1 / Math.sqrt(energy), next);
    }
    return lock;
  },
  basisWording: (relaxed, patch) => leastEnergy(relaxed, `H^1_0(${patch})`, "a"),
});
