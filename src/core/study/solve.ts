// A study takes a scene through the stages of a solve. The app, the command line and the library all call these.

import { equationFor } from "../equations/equation";
import { isBoundable } from "../estimators/bound/bound";
import type { ErrorEstimate } from "../estimators/error/estimate";
import { sum } from "../linalg/matrix";
import { loadKernels } from "../linalg/workspace";
import { loadMesher } from "../mesh/background";
import type { Bounded, Outcome, Solver } from "../multiscale/method";
import { accuracyOf } from "../multiscale/options";
import type { Loads } from "../physics/loads";
import type { Model } from "../physics/model";
import { fieldSizeOf } from "../physics/region";
import { budgetFor, type Controls, createRunner, type Engine } from "../runtime/engine";
import type { Runner } from "../runtime/runner";
import { Stopwatch, type Times, totalOf } from "../runtime/stopwatch";
import { same } from "../scene/same";
import type { Context, State } from "../solvers/context";
import { showing } from "../solvers/context";
import { memoryLimit } from "../solvers/cost";
import type { Flow } from "../solvers/transport/sides";
import { type Pursued, pursue } from "./accuracy";
import { isFineOnly } from "./catalogue/choices";
import { discontinuityOf, meshFor, methodEntry, referenceOf, slabStepsOf } from "./catalogue/registry";
import type { Findings, FineScene, Reference } from "./discretisations/discretisation";
import { type Discretisation, difference, errorOf } from "./discretisations/discretisation";
import * as nodal from "./discretisations/nodal";
import type { Reading } from "./fine-grid/evidence";
import type { States } from "./history";
import { framesThatFit, StepHistory } from "./history";
import { isBracketable } from "./outputs/conduction";
import { checkSize, checkSizeWithBound } from "./scene/forecast";
import type { Scene } from "./scene/load";
import type { Part } from "./solving";
import { coarseSolution, type Parts } from "./solving";
import type { Outputs, Summary } from "./summary";
import { withNumbers, withOutputs } from "./summary";
import { candidatesFor, firstThatMends, unlessRefused } from "./verdict/fixes";
import { calm, type Judgement, judge, withVerdictWarnings } from "./verdict/judge";

const DISCRETISATIONS = {
  nodal: async () => nodal,
  stokes: () => import("./discretisations/stokes"),
  transport: () => import("./discretisations/transport"),
};

function fineSceneOf(scene: Scene): FineScene {
  const { method: _, ...rest } = scene;
  return {
    ...rest,
    ...discontinuityOf(scene),
    mesh: meshFor(scene),
    fine: referenceOf(scene),
    slabSteps: slabStepsOf(scene),
  };
}

type Watch = (stepHistory: StepHistory) => void;

const emptyHistory = ({ parts, stepSize }: Discretisation) =>
  new StepHistory(framesThatFit(stepSize * sum(parts.map(({ model }) => fieldSizeOf(model)))));

/** Runs a solver and records its steps, with the level of the data added back. `watch` hears of each. */
async function recorded<T>(
  discretisation: Discretisation,
  runner: Runner,
  work: (context: Context) => Promise<T>,
  watch?: Watch,
) {
  const stepHistory = emptyHistory(discretisation);
  let running = true;
  const context = showing(runner, (step) => {
    // An explanation may solve again in the same context, and its steps are not the solution's.
    if (!running) return;
    stepHistory.add(discretisation.withLevel(step));
    watch?.(stepHistory);
  });
  const result = await work(context);
  running = false;
  return { result, stepHistory };
}

/** A runner that also says who watches the steps. Like a context, it plays no part in a stage's key. */
function watching(runner: Runner, watch?: Watch) {
  return Object.assign(showing(runner), { watch });
}

async function fineReference(discretisation: Discretisation, runner: ReturnType<typeof watching>): Promise<Reference> {
  const { result, stepHistory } = await recorded(discretisation, runner, discretisation.solveFine, runner.watch);
  return { ...discretisation.withLevel(result), stepHistory };
}

/** What every stage of one study shares. */
interface Setting {
  scene: Scene;
  discretisation: Discretisation;
  engine: Engine;
  controls: Controls;
  runner: Runner;
  stopwatch: Stopwatch;
}

interface Found extends Findings, Outputs {
  /** The outcome as the method found it, without the level of the data. */
  unlevelled?: Outcome;
  method?: Scene["method"];
  pursued?: Pursued;
  judgement?: Judgement;
  /** The times up to the solution. */
  times?: { taken: Times; cold: Times };
}

/** A scene with what has been found about it. A study never changes: each stage returns a value, or a new study. */
export class Study implements Findings {
  readonly scene: Scene;
  /** The options that gave the solution: the scene's own, with all that was chosen for an accuracy. */
  readonly method: Scene["method"];
  readonly discretisation: Discretisation;
  readonly parts: Parts;
  readonly model: Model;
  /** The loads of u itself. Solvers get those of the `parts`, which lack the level of the data. */
  readonly loads: Loads;
  /** In transport, the scene's steady velocity. */
  readonly flow?: Flow;
  readonly run: Context;
  readonly solution?: State;
  readonly stepHistory: StepHistory;
  readonly outcome?: Outcome;
  readonly reference?: Reference;
  readonly judgement?: Judgement;
  readonly bounded?: Bounded;

  private constructor(
    private readonly setting: Setting,
    private readonly found: Found,
  ) {
    ({ scene: this.scene, discretisation: this.discretisation } = setting);
    ({ parts: this.parts, flow: this.flow } = this.discretisation);
    [{ model: this.model, ownLoads: this.loads }] = this.parts;
    this.method = this.scene.method;
    this.run = showing(setting.runner);
    this.stepHistory = found.stepHistory;
    Object.assign(this, found);
  }

  private with(found: Partial<Found>): Study {
    return new Study(this.setting, { ...this.found, ...found });
  }

  /** Builds the model and the loads. `withReference` says whether the fine solve must fit in memory too. */
  static async begin(
    scene: Scene,
    engine: Engine,
    controls: Controls,
    withReference: boolean,
    running?: Stopwatch,
  ): Promise<Study> {
    engine.cache.budget = budgetFor(checkSize(scene, withReference), memoryLimit());
    // Loading code is no part of a solve, and must not count in its times.
    await methodEntry(scene.method.type).load?.();
    await loadMesher(scene);
    const { discretise } = await DISCRETISATIONS[equationFor(scene.problem).kind]();
    loadKernels();
    const fineScene = fineSceneOf(scene);
    const stopwatch = running ?? new Stopwatch();
    const runner = createRunner(engine, controls, stopwatch);
    runner.announce("Mesh and medium");
    const discretisation = await runner.cached(discretise, fineScene, showing(runner));
    return new Study(
      { scene, discretisation, engine, controls, runner, stopwatch },
      { stepHistory: emptyHistory(discretisation) },
    );
  }

  /** The study of another scene, whose time counts as this one's. */
  private beginTrial(scene: Scene, withReference: boolean): Promise<Study> {
    const { engine, controls, stopwatch } = this.setting;
    return Study.begin(scene, engine, controls, withReference, stopwatch);
  }

  private async solvedWith(solver: Solver<Scene["method"]>, method: Scene["method"], watch?: Watch): Promise<Study> {
    const { scene, discretisation, runner } = this.setting;
    const work = (context: Context) => coarseSolution({ ...scene, method }, this.parts, solver, context);
    const { result: unlevelled, stepHistory } = await recorded(discretisation, runner, work, watch);
    const outcome = discretisation.withLevel(unlevelled);
    return this.with({
      unlevelled,
      outcome,
      solution: outcome,
      stepHistory,
      method: { ...method, ...outcome.tuning?.found },
    });
  }

  /** The offline and the online stage, as often as an accuracy needs them. The method "fine" has neither. */
  async withSolution(watch?: Watch): Promise<Study> {
    const { scene, stopwatch } = this.setting;
    const solver = await methodEntry(scene.method.type).load?.();
    if (!solver) return this;
    const attempt = (method: Scene["method"]) => this.solvedWith(solver, method, watch);
    const asked = accuracyOf(scene.method);
    const { best, ...found } = asked ? await pursue(scene, asked, attempt) : { best: await attempt(scene.method) };
    return best.with({ ...found, times: stopwatch.read() });
  }

  /** The solution and its steps as plain data, which another thread can measure. */
  states(): States | undefined {
    if (!this.outcome) return undefined;
    const { field, temperature, flat, flux, flow } = this.outcome;
    const { kept, numbers } = this.stepHistory;
    const steps = kept.map((step) => ({ ...step, enrichment: undefined, adaptation: undefined }));
    return { last: { field, temperature, flat, flux, flow }, steps, numbers };
  }

  /** A solution that another thread has found, to be measured here. */
  withStates({ last, steps, numbers }: States): Study {
    const stepHistory = emptyHistory(this.discretisation);
    for (const step of steps) stepHistory.add(step);
    stepHistory.numbers = numbers;
    return this.with({ solution: last, stepHistory });
  }

  solveReference(watch?: Watch): Promise<Reference> {
    this.run.announce("Fine reference");
    return this.run.cached(fineReference, this.discretisation, watching(this.run, watch));
  }

  async withReference(watch?: Watch): Promise<Study> {
    return this.with({ reference: await this.solveReference(watch) });
  }

  /** The solution's error: measured if the reference is there, and otherwise estimated, if it can be. */
  async findError(): Promise<ErrorEstimate | undefined> {
    return (!this.reference && this.found.pursued?.estimate) || errorOf(this.discretisation, this, this.run);
  }

  /** Judges the solution by its error, which another thread may have measured. The method "fine" gets no verdict. */
  async withVerdict(known?: ErrorEstimate): Promise<Study> {
    const [{ parts, outcome }, { constantSolution }] = [this, this.discretisation];
    if (!outcome) return this;
    if (constantSolution) return this.with({ judgement: calm(constantSolution.remark, { error: 0, measured: false }) });
    const warned = [outcome, this.model, this.found.pursued].some((source) => source?.warnings.length);
    return this.with({ judgement: await judge(parts, outcome, known ?? (await this.findError()), warned) });
  }

  /** Another scene's study with its reference. A large one may have left the cache, so this study's is shared if it can be. */
  private async sharingReference(other: Study): Promise<Study> {
    const { reference } = this;
    const shared = reference && same(fineSceneOf(other.scene), fineSceneOf(this.scene));
    return shared ? other.with({ reference }) : other.withReference();
  }

  /** The error that another method leaves in this scene. It is measured if this study's is. */
  private async errorWith(scene: Scene): Promise<number | undefined> {
    const { reference } = this;
    const trial = await (await this.beginTrial(scene, reference !== undefined)).withSolution();
    return (await (reference ? await this.sharingReference(trial) : trial).findError())?.error;
  }

  /** Tries fixes until one mends the error, if the verdict calls for one. Each trial is a solve. */
  async withFix(): Promise<Study> {
    const { scene, judgement } = this;
    if (!judgement) return this;
    const fix = await firstThatMends(judgement.diagnosis, await candidatesFor(scene, judgement), (fixed) =>
      unlessRefused(() => this.errorWith(fixed)),
    );
    return this.with({ judgement: { ...judgement, diagnosis: { ...judgement.diagnosis, fix } } });
  }

  /** The guaranteed bound on the energy error, where there is one. A solution that is constant has no energy to bound. */
  async findBound(): Promise<Bounded | undefined> {
    const [{ model, loads }, { unlevelled }] = [this.parts[0], this.found];
    if (!unlevelled || !isBoundable(model) || this.discretisation.constantSolution) return undefined;
    const known = this.bounded ?? unlevelled.bounded;
    return known ?? (await import("../estimators/bound/estimate")).estimateError(model, loads, unlevelled, this.run);
  }

  /** The bound on the error, and those on the conductivity. */
  async withBound(): Promise<Study> {
    return this.with({ bounded: await this.findBound() }).withBracket();
  }

  /** Solves this scene, or the same on another mesh, on its fine grid alone. */
  private async read(scene: Scene, bracketed: boolean): Promise<Reading> {
    const { fineOnly, readingOf } = await import("./fine-grid/readings");
    // The model of a large rock does not fit in the cache, so a new study would build a second one.
    const wanted = fineOnly(scene);
    const isOwn = this.reference && isFineOnly(this.scene) && same(fineSceneOf(wanted), fineSceneOf(this.scene));
    const fine = isOwn ? this : await this.sharingReference(await this.beginTrial(wanted, true));
    return readingOf(fine.discretisation, fine.reference as Reference, bracketed, this.run);
  }

  /** The bounds on the conductivity, where there is one. They take two solves on the fine grid, one of which is the reference. */
  async withBracket(): Promise<Study> {
    return isBracketable(this.discretisation)
      ? this.with({ bracket: (await this.read(this.scene, true)).bracket })
      : this;
  }

  /** Examines whether the fine grid shows the scene. Only a suspicion leads to any solve. */
  async withFineGridFinding(): Promise<Study> {
    const { scene, model, reference } = this;
    if (equationFor(scene.problem).kind !== "nodal") return this;
    const { examineFineGrid } = await import("./fine-grid/finding");
    const known = { reference, bracket: this.found.bracket, isBracketable: isBracketable(this.discretisation) };
    return this.with({ fineGrid: await examineFineGrid({ scene, model, ...known, read: this.read.bind(this) }) });
  }

  /** What leaves through each boundary, for the solution and for the reference. It may take an online stage for each. */
  async withFluxes(): Promise<Study> {
    const solver = await methodEntry(this.scene.method.type).load?.();
    const solve =
      solver &&
      (({ model, loads }: Pick<Part, "model" | "loads">) => solver.solve(model, loads, this.method, this.run));
    const { fluxesIn } = await import("./outputs/fluxes");
    return this.with({ fluxes: await fluxesIn(this.discretisation, this, solve, this.run) });
  }

  /** What was found on request, as plain data. */
  outputs(): Outputs {
    const { fluxes, bracket, fineGrid } = this.found;
    return { fluxes, bracket, fineGrid };
  }

  /** The multiscale solution minus the reference, once there are both. */
  error(): Float64Array | undefined {
    return this.solution && this.reference && difference(this.solution, this.reference).field;
  }

  summary(): Summary {
    const { warnings, ...numbers } = this.discretisation.summary(this);
    const [{ times }, { taken, cold }] = [this.found, this.setting.stopwatch.read()];
    const seconds = {
      fine: this.reference?.seconds,
      ...times?.taken,
      total: totalOf(taken),
      cold: { ...times?.cold, total: totalOf(cold) },
    };
    const diagnosis = this.judgement?.diagnosis;
    const { accuracy, warnings: unmet = [] } = this.found.pursued ?? {};
    const summary = withNumbers(
      { ...numbers, accuracy, diagnosis, seconds, warnings: withVerdictWarnings([...unmet, ...warnings], diagnosis) },
      this.outcome?.numbers,
    );
    return withOutputs(summary, this.found);
  }
}

export interface SolveOptions extends Controls {
  /** Also solve on the fine grid, and measure the errors. True by default. */
  reference?: boolean;
  /** Also judge the solution. True by default. */
  diagnose?: boolean;
  /** Also try fixes, if the verdict calls for one. Each trial is a solve, so they must be asked for. */
  fix?: boolean;
  /** Also find the guaranteed error bound. It costs far more than an online stage, so it must be asked for. */
  bound?: boolean;
  /** Also find the fluxes, and examine the fine grid. Each may take further solves, so they must be asked for. */
  fluxes?: boolean;
  fineGrid?: boolean;
}

export async function solveScene(scene: Scene, engine: Engine, options: SolveOptions = {}): Promise<Study> {
  const withReference = options.reference !== false || isFineOnly(scene);
  if (options.bound) checkSizeWithBound(scene, withReference);
  let study = await (await Study.begin(scene, engine, options, withReference)).withSolution();
  if (withReference) study = await study.withReference();
  if (options.bound) study = await study.withBound();
  if (options.fluxes) study = await study.withFluxes();
  if (options.fineGrid) study = await study.withFineGridFinding();
  if (options.diagnose !== false) study = await study.withVerdict();
  return options.fix ? study.withFix() : study;
}
