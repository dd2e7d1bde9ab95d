import { equationFor } from "../equations/equation";
import { isStokes } from "../equations/stokes/model";
import { isBoundable } from "../estimators/bound/bound";
import { sum } from "../linalg/matrix";
import { loadKernels } from "../linalg/workspace";
import { loadMesher } from "../mesh/background";
import type { Bounded } from "../multiscale/error-bound";
import type { Assessment, Outcome } from "../multiscale/method";
import type { Loads } from "../physics/loads";
import type { Model } from "../physics/model";
import { timeOf } from "../physics/posed";
import { fieldSizeOf } from "../physics/region";
import { type Controls, type Engine, fitBudget, Run } from "../runtime/engine";
import type { Warning } from "../scene/refusal";
import type { State, Step } from "../solvers/context";
import type { Carried } from "../solvers/transport/schemes";
import type { Flow } from "../solvers/transport/sides";
import { discontinuityOf, meshFor, methodEntry, referenceOf, slabStepsOf } from "./catalogue/registry";
import { constantSolutionOf } from "./discretisations/constant-solution";
import { type Discretisation, difference } from "./discretisations/discretisation";
import * as nodal from "./discretisations/nodal";
import { framesThatFit, History } from "./history";
import { checkSize, checkSizeWithBound } from "./scene/forecast";
import type { Scene } from "./scene/load";
import { coarseSolution, type Parts, type Solve } from "./solving";
import type { Summary } from "./summary";
import { withNumbers } from "./summary";

export interface Reference extends Carried {
  seconds: number;
  stalled?: Warning[];
  /** Its own time steps or iterates. */
  film: History;
}

const DISCRETISATIONS = {
  nodal: async () => nodal,
  stokes: () => import("./discretisations/stokes"),
  transport: () => import("./discretisations/transport"),
};

/** The stages of one solve, each a function of the scene. A caller runs those it wants, in this order. */
export class Study {
  readonly model: Model;
  /** Those of u itself, as the outcome, the reference and the films are. Solvers get the `parts`' loads. */
  readonly loads: Loads;
  /** The method's time steps or iterates. */
  readonly film: History;
  outcome?: Outcome;
  reference?: Reference;
  assessment?: Assessment;
  readonly parts: Parts;
  /** In transport, the scene's steady velocity. */
  readonly flow?: Flow;
  bounded?: Bounded;
  /** The outcome as the method found it, without the level of the data. */
  private found?: Outcome;
  private offlineSeconds = 0;
  private onlineSeconds = 0;

  private constructor(
    readonly scene: Scene,
    readonly discretisation: Discretisation,
    readonly run: Run,
    private readonly start: number,
  ) {
    ({ parts: this.parts, flow: this.flow } = discretisation);
    [{ model: this.model, ownLoads: this.loads }] = this.parts;
    this.film = this.emptyFilm();
  }

  /** Builds the model and the loads. `withReference` says whether the fine solve must fit in memory too. */
  static async begin(scene: Scene, engine: Engine, controls: Controls, withReference: boolean): Promise<Study> {
    fitBudget(engine, checkSize(scene, withReference));
    // Loading code is no part of a solve, and must not count in its times.
    await methodEntry(scene.method.type).load?.();
    await loadMesher(scene);
    const { discretise } = await DISCRETISATIONS[equationFor(scene.problem).kind]();
    loadKernels();
    const start = performance.now();
    const run = new Run(engine, controls);
    run.announce("Mesh and medium");
    const posed = { ...scene, ...discontinuityOf(scene), mesh: meshFor(scene) };
    return new Study(scene, await discretise(scene, posed, run), run, start);
  }

  private get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  private emptyFilm(): History {
    const values = sum(this.parts.map(({ model }) => fieldSizeOf(model)));
    return new History(framesThatFit(this.discretisation.stepSize * values));
  }

  /** Runs something whose steps go on a film. `watch` hears of each. */
  private async filming<T>(film: History, work: () => Promise<T>, watch?: (film: History) => void): Promise<T> {
    const { show } = this.run;
    this.run.show = (step) => {
      film.add(this.discretisation.withLevel(step));
      watch?.(film);
    };
    return work().finally(() => {
      this.run.show = show;
    });
  }

  async solveMultiscale(watch?: (film: History) => void): Promise<void> {
    const { scene, parts, run } = this;
    const solver = await methodEntry(scene.method.type).load?.();
    const solve: Solve | undefined = solver && (({ model, loads }) => solver.solve(model, loads, scene.method, run));
    this.found = solve && (await this.filming(this.film, () => coarseSolution(scene, parts, solve, run), watch));
    this.outcome = this.found && this.discretisation.withLevel(this.found);
    this.offlineSeconds = this.elapsed - run.onlineSeconds;
    this.onlineSeconds = run.onlineSeconds;
  }

  async solveReference(watch?: (film: History) => void): Promise<Reference> {
    const { scene, model, discretisation, run } = this;
    run.announce("Fine reference");
    const key = `reference ${model.key} ${JSON.stringify([scene.problem, referenceOf(scene)])} ${slabStepsOf(scene)}`;
    this.reference = await run.remember(key, async () => {
      const film = this.emptyFilm();
      return { ...discretisation.withLevel(await this.filming(film, discretisation.solveFine, watch)), film };
    });
    return this.reference;
  }

  /** What a step of the method is measured against: the same time level, or else the fine solution. */
  referenceFor({ kind, index }: Step): State | undefined {
    return kind === "time" ? this.reference?.film.kept.find((step) => step.index === index) : this.reference;
  }

  /** Given where a steady problem's data leave its solution constant. */
  get constantSolution() {
    const [{ model, loads }] = this.parts;
    return timeOf(this.scene.problem) || isStokes(model) ? undefined : constantSolutionOf(this.scene, model, loads);
  }

  async assess(): Promise<void> {
    const found = await this.outcome?.assess?.();
    const still = found && this.constantSolution;
    this.assessment = still ? { ...found, diagnosis: still.diagnosis } : found;
  }

  /** The guaranteed bound on the energy error, where there is one. A solution that is constant has no energy to bound. */
  async findBound(): Promise<Bounded | undefined> {
    const [{ model, loads }, { found: outcome, run }] = [this.parts[0], this];
    if (!outcome || !isBoundable(model) || this.constantSolution) return undefined;
    this.bounded ??=
      outcome.bounded ??
      (await (await import("../estimators/bound/estimate")).estimateError(model, loads, outcome, run));
    return this.bounded;
  }

  /** The multiscale solution minus the reference, once there are both. */
  error(): Float64Array | undefined {
    return this.outcome && this.reference && difference(this.outcome, this.reference).field;
  }

  summary(): Summary {
    const { warnings, ...found } = this.discretisation.summary(this);
    const multiscale = this.outcome && { offline: this.offlineSeconds, online: this.onlineSeconds };
    const seconds = { fine: this.reference?.seconds, ...multiscale, total: this.elapsed };
    return withNumbers({ ...found, seconds, warnings }, this.outcome?.numbers);
  }
}

export interface SolveOptions extends Controls {
  /** Also solve on the fine grid, and measure the errors. True by default. */
  reference?: boolean;
  /** True by default. */
  diagnose?: boolean;
  /** Also find the guaranteed error bound. It costs far more than an online stage, so it must be asked for. */
  bound?: boolean;
}

export async function solveScene(scene: Scene, engine: Engine, options: SolveOptions = {}): Promise<Study> {
  const withReference = options.reference !== false || scene.method.type === "fine";
  if (options.bound) checkSizeWithBound(scene, withReference);
  const study = await Study.begin(scene, engine, options, withReference);
  await study.solveMultiscale();
  if (options.diagnose !== false) await study.assess();
  if (options.bound) await study.findBound();
  if (withReference) await study.solveReference();
  return study;
}
