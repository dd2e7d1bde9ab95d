// The interface that nodal.ts, stokes.ts and transport.ts implement, one for each kind of problem.

import type { ProblemOptions } from "../../equations/registry";
import type { ErrorEstimate } from "../../estimators/error/estimate";
import { minus } from "../../linalg/matrix";
import type { FineOptions } from "../../methods/fine/entry";
import type { Bounded, Outcome } from "../../multiscale/method";
import { firstGuess, levelOf } from "../../physics/boundary/find-level";
import { NO_LEVEL } from "../../physics/boundary/level";
import type { Norms } from "../../physics/fields";
import { buildLoads, sourcesOn, withPenaltyLoads } from "../../physics/loads";
import { buildModel, type Model } from "../../physics/model";
import { homogeneous, type ProblemScene, posedOf } from "../../physics/posed";
import type { Region } from "../../physics/region";
import { buildRegion, regionInputs, regionLike } from "../../physics/region";
import { parametersIn } from "../../scene/expression";
import { isNonlinear } from "../../scene/geometry";
import type { Warning } from "../../scene/refusal";
import type { Context, State, Step } from "../../solvers/context";
import type { FineSolution } from "../../solvers/transport/schemes";
import type { Flow } from "../../solvers/transport/sides";
import type { HistorySummary, StepHistory } from "../history";
import type { Part, Parts } from "../solving";
import type { Summary } from "../summary";
import type { ConstantSolution } from "./constant-solution";

export interface Reference extends FineSolution {
  seconds: number;
  stalled?: Warning[];
  /** Its own time steps or iterates. */
  stepHistory: StepHistory;
}

/** What the stages of a study have found so far. All solutions are those of u itself, with the level of its data. */
export interface Findings {
  /** The last state of the multiscale solution, whether this study solved for it or was given it. */
  readonly solution?: State;
  /** The time steps or iterates that led there. */
  readonly stepHistory: StepHistory;
  /** All that the method returned, if this study ran it. */
  readonly outcome?: Outcome;
  readonly reference?: Reference;
  readonly bounded?: Bounded;
}

export type Solved = Findings & { solution: State };

/** A scene with all that its method asks of the fine problem, and without the method. All methods that ask the same share one. */
export interface FineScene extends ProblemScene<ProblemOptions> {
  /** The options of the method "fine" that gives the reference. */
  fine: FineOptions;
  /** The steps in each time slab, where there are slabs. */
  slabSteps: number | undefined;
}

export interface Discretisation {
  scene: FineScene;
  parts: Parts;
  /** The room that a step takes in a history, in fields. */
  stepSize: number;
  /** In transport, the scene's steady velocity. */
  flow?: Flow;
  solveFine(context: Context): Promise<Omit<Reference, "stepHistory">>;
  /** Given where the data leave the solution constant, so that no error relative to its energy means anything. */
  constantSolution?: ConstantSolution;
  /** A state that a solver found, with the level of the data added back. */
  withLevel<T extends State>(state: T): T;
  summary(findings: Findings): Omit<Summary, "seconds">;
  /** The relative error of a solution, given as its difference `off` from the reference, and where it lies. */
  measureError(off: State, reference: Reference): Pick<ErrorEstimate, "error" | "squares">;
  /** The same error, found without the reference. There is none in transport, or where it does not settle. */
  estimateError(findings: Solved, context: Context): Promise<ErrorEstimate | undefined>;
  /** One run's last field minus another's, where that is more than subtracting at nodes. */
  between?(other: Discretisation, fields: Float64Array[]): State;
}

/** A cached stage, so what it returns must not hold on to the context. */
export type Discretise = (scene: FineScene, context: Context) => Promise<Discretisation>;

/** The model before any Picard step. `guess` is the u at which a medium that depends on u is sampled first. */
const firstModel = (scene: ProblemScene, region: Region, guess: number): Model =>
  buildModel(scene, region, guess ? new Float64Array(region.kept.length).fill(guess) : undefined);

/** The model and the loads of a scene. `like` is the region whose fine cells the temperature must share. */
export async function partFor(scene: ProblemScene, context: Context, like?: Region): Promise<Part> {
  const operatorScene = homogeneous(scene);
  const region = await (like
    ? context.cached(regionLike, operatorScene, like)
    : context.cached(buildRegion, regionInputs(scene)));
  const model = await context.cached(
    firstModel,
    operatorScene,
    region,
    isNonlinear(scene) ? firstGuess(scene, region) : 0,
  );
  return context.online(async () => {
    const { sources } = posedOf(scene);
    const source = await context.cached(sourcesOn, region, sources, parametersIn(sources, scene.parameters));
    const plain = buildLoads(scene, region, NO_LEVEL, source);
    const [ownLoads, level] = [withPenaltyLoads(model, plain), levelOf(scene, model, plain)];
    return {
      model,
      ownLoads,
      loads: level.size ? withPenaltyLoads(model, buildLoads(scene, region, level, source)) : ownLoads,
    };
  });
}

export function difference(a: State, b: State): State {
  return {
    field: minus(a.field, b.field),
    flat: a.flat,
    temperature: a.temperature && b.temperature && minus(a.temperature, b.temperature),
    flow: a.flow && b.flow && minus(a.flow, b.flow),
  };
}

/** The error of a study's solution: measured if the reference is there, and otherwise estimated. */
export async function errorOf(
  own: Discretisation,
  findings: Findings,
  context: Context,
): Promise<ErrorEstimate | undefined> {
  const { solution, reference } = findings;
  if (!solution) return undefined;
  if (!reference) return own.estimateError({ ...findings, solution }, context);
  const off = difference(solution, reference);
  return { ...own.measureError(off, reference), field: off.field, measured: true };
}

/** What a step of the method is measured against: the same time level, or else the fine solution. */
export const referenceFor = ({ kind, index }: Step, reference?: Reference): State | undefined =>
  kind === "time" ? reference?.stepHistory.kept.find((step) => step.index === index) : reference;

/** A study's steps, with the relative errors of those that were kept. `normsOf` measures a reference or an error at a step. */
export function historyOf(
  { solution, reference, stepHistory }: Findings,
  slabSteps: number | undefined,
  normsOf: (state: State, step: Step, isError: boolean) => Norms,
): HistorySummary | undefined {
  const history = (solution ? stepHistory : reference?.stepHistory)?.summary();
  const errorsAt = new Map<number, Norms>();
  let last: { fine: State; norms: Norms } | undefined;
  for (const step of stepHistory.kept) {
    const fine = referenceFor(step, reference);
    if (!fine) continue;
    if (last?.fine !== fine) last = { fine, norms: normsOf(fine, step, false) };
    const { l2, energy } = normsOf(difference(step, fine), step, true);
    errorsAt.set(step.index, { l2: l2 / (last.norms.l2 || 1), energy: energy / (last.norms.energy || 1) });
  }
  const steps = history?.steps.map((step) => ({ ...step, errors: errorsAt.get(step.index) })) ?? [];
  return history && { ...history, slabSteps, steps };
}
