import { addScaled, sum } from "../linalg/matrix";
import { loadKernels } from "../linalg/workspace";
import { loadMesher } from "../mesh/ground";
import { type Bound, type Bounded, isBoundable } from "../methods/bound/bound";
import type { State, Step } from "../methods/context";
import { type Assessment, type Diagnosis, INACCURATE, type Outcome } from "../methods/method";
import { modelAt } from "../methods/stepping/picard";
import { dgNorm } from "../problems/dg-norm";
import { type Errors, errorsOf } from "../problems/errors";
import { type Exact, exactErrors } from "../problems/exact";
import { type Norms, normsOf } from "../problems/fields";
import { jumpsOf } from "../problems/jumps";
import { buildLoads, type Loads, weakLoads } from "../problems/loads";
import { buildModel, type Model, modelKey } from "../problems/model";
import { type ProblemScene, timeOf } from "../problems/posed";
import { buildRegion, fieldSizeOf, regionKeyOf, regionLike } from "../problems/region";
import { isNonlinear } from "../scene/geometry";
import type { Warning } from "../scene/refusal";
import { type Controls, type Engine, fitBudget, Run } from "./engine";
import { Film, framesThatFit, type History } from "./film";
import { checkSize } from "./forecast";
import { discontinuityOf, meshFor, methodEntry } from "./registry";
import type { Scene } from "./scene";
import { coarseSolution, fineSolution, type Part, type Parts } from "./solving";
import { stillnessOf } from "./stillness";

/** What `solve --json` prints. What was not computed is left out. */
export interface Summary {
  dofs: { fine: number; coarse?: number };
  reference?: Norms & { temperature?: Norms };
  errors?: Errors;
  /** Against the scene's exact solution, if it has one. */
  exact?: Exact;
  /** Across coarse edges, as shares of the solution's largest size, for methods that allow any. */
  jumps?: { rms: number; largest: number };
  seconds: { fine?: number; offline?: number; online?: number; total: number };
  basis?: Outcome["basis"];
  history?: History;
  /** Guaranteed, and found without the fine solution. */
  bound?: Bound;
  diagnosis?: Diagnosis;
  warnings: Warning[];
}

export interface Reference extends State {
  seconds: number;
  stalled?: Warning[];
  /** Its own time steps or iterates. */
  film: Film;
}

/** `like` is the model whose fine cells the temperature must share. */
async function partOf(scene: ProblemScene, run: Run, like?: Model): Promise<Part> {
  const regionKey = `${like?.regionKey ?? ""}${regionKeyOf(scene)}`;
  const key = modelKey(scene, regionKey);
  const region = await run.remember(`region ${regionKey}`, () =>
    like ? regionLike(scene, like, regionKey) : buildRegion(scene, regionKey),
  );
  const model = await run.remember(`model ${key}`, () => buildModel(scene, region, key));
  return { model, loads: run.online(() => weakLoads(model, buildLoads(scene, region))) };
}

export function difference(a: State, b: State): State {
  const minus = (x: Float64Array, y: Float64Array) => addScaled(x.slice(), -1, y);
  return {
    field: minus(a.field, b.field),
    temperature: a.temperature && b.temperature && minus(a.temperature, b.temperature),
  };
}

/** The stages of one solve, each a function of the scene. A caller runs those it wants, in this order. */
export class Study {
  readonly model: Model;
  readonly loads: Loads;
  /** The method's time steps or iterates. */
  readonly film: Film;
  outcome?: Outcome;
  reference?: Reference;
  assessment?: Assessment;
  bounded?: Bounded;
  private offlineSeconds = 0;
  private onlineSeconds = 0;

  private constructor(
    readonly scene: Scene,
    readonly parts: Parts,
    readonly run: Run,
    private readonly start: number,
  ) {
    [{ model: this.model, loads: this.loads }] = parts;
    this.film = this.emptyFilm();
  }

  /** Builds the model and the loads. `withReference` says whether the fine solve must fit in memory too. */
  static async begin(scene: Scene, engine: Engine, controls: Controls, withReference: boolean): Promise<Study> {
    fitBudget(engine, checkSize(scene, withReference));
    // Loading code is no part of a solve, and must not count in its times.
    await methodEntry(scene.method.type).load?.();
    await loadMesher(scene);
    loadKernels();
    const start = performance.now();
    const run = new Run(engine, controls);
    run.announce("Mesh and medium");
    const posed = { ...scene, ...discontinuityOf(scene), mesh: meshFor(scene) };
    const first = await partOf(posed, run);
    const coupled = scene.problem.type === "thermoelasticity";
    return new Study(
      scene,
      coupled ? [first, await partOf({ ...posed, heat: true }, run, first.model)] : [first],
      run,
      start,
    );
  }

  private get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  private emptyFilm(): Film {
    return new Film(framesThatFit(sum(this.parts.map(({ model }) => fieldSizeOf(model)))));
  }

  /** Runs something whose steps go on a film. `watch` hears of each. */
  private async filming<T>(film: Film, work: () => Promise<T>, watch?: (film: Film) => void): Promise<T> {
    const { show } = this.run;
    this.run.show = (step) => {
      film.add(step);
      watch?.(film);
    };
    return work().finally(() => {
      this.run.show = show;
    });
  }

  async solveMultiscale(watch?: (film: Film) => void): Promise<void> {
    const { scene, parts, run } = this;
    const solver = await methodEntry(scene.method.type).load?.();
    const solve = solver && (({ model, loads }: Part) => solver.solve(model, loads, scene.method, run));
    this.outcome = solve && (await this.filming(this.film, () => coarseSolution(scene, parts, solve, run), watch));
    this.offlineSeconds = this.elapsed - run.onlineSeconds;
    this.onlineSeconds = run.onlineSeconds;
  }

  async solveReference(watch?: (film: Film) => void): Promise<Reference> {
    const { scene, model, parts, run } = this;
    run.announce("Fine reference");
    this.reference = await run.remember(`reference ${model.key} ${JSON.stringify(scene.problem)}`, async () => {
      const film = this.emptyFilm();
      return { ...(await this.filming(film, () => fineSolution(scene, parts, run), watch)), film };
    });
    return this.reference;
  }

  /** What a step of the method is measured against: the same time level, or else the fine solution. */
  referenceFor({ kind, index }: Step): State | undefined {
    return kind === "time" ? this.reference?.film.kept.find((step) => step.index === index) : this.reference;
  }

  private get stillness() {
    return timeOf(this.scene.problem) ? undefined : stillnessOf(this.scene, this.model, this.loads);
  }

  async assess(): Promise<void> {
    const found = await this.outcome?.assess?.();
    const still = found && this.stillness;
    this.assessment = still ? { ...found, diagnosis: still.diagnosis } : found;
  }

  /** The guaranteed bound on the energy error, where there is one. A solution that is constant has no energy to bound. */
  async findBound(): Promise<Bounded | undefined> {
    const { model, loads, outcome, run } = this;
    if (!outcome || !isBoundable(model) || this.stillness) return undefined;
    this.bounded ??=
      outcome.bounded ?? (await (await import("../methods/bound/estimate")).estimateError(model, loads, outcome, run));
    return this.bounded;
  }

  /** The multiscale solution minus the reference, once there are both. */
  error(): Float64Array | undefined {
    return this.outcome && this.reference && difference(this.outcome, this.reference).field;
  }

  /** The reference's norms, and the errors of a state against it. */
  private measured(
    model: Model,
    state: State | undefined,
    reference: State,
    warnings: Warning[],
  ): Pick<Summary, "reference" | "errors"> {
    const error = state && difference(state, reference);
    const of = (own: Model, name: keyof State, notes: Warning[]) => {
      const [fine, off] = [reference[name], error?.[name]];
      const { loads } = this.parts[name === "field" ? 0 : 1] as Part;
      const norms = fine && normsOf(own, fine, () => dgNorm(own, fine, loads));
      return { norms, errors: norms && off && errorsOf(own, off, fine, norms, notes) };
    };
    const main = of(model, "field", warnings);
    const notes: Warning[] = [];
    const heat = this.parts[1] && of(this.parts[1].model, "temperature", notes);
    for (const { code, message } of notes)
      warnings.push({ code: `temperature-${code}`, message: `For the temperature: ${message}` });
    return {
      reference: main.norms && (heat ? { ...main.norms, temperature: heat.norms } : main.norms),
      errors: main.errors && (heat ? { ...main.errors, temperature: heat.errors } : main.errors),
    };
  }

  private history(model: Model): History | undefined {
    const { outcome, reference, film } = this;
    const history = (outcome ? film : reference?.film)?.history();
    const errorsAt = new Map<number, Norms>();
    let last: { fine: State; norms: Norms } | undefined;
    for (const step of film.kept) {
      const fine = this.referenceFor(step);
      if (!fine) continue;
      if (last?.fine !== fine)
        last = { fine, norms: normsOf(model, fine.field, (_, u) => dgNorm(model, u, this.loads)) };
      const { l2, energy } = normsOf(model, difference(step, fine).field, dgNorm);
      errorsAt.set(step.index, { l2: l2 / (last.norms.l2 || 1), energy: energy / (last.norms.energy || 1) });
    }
    const steps = history?.steps.map((step) => ({ ...step, errors: errorsAt.get(step.index) })) ?? [];
    return history && { ...history, condition: outcome?.condition, steps };
  }

  /** Energy is measured with the κ of the fine solution. */
  get measuringModel(): Model {
    const { scene, model, reference } = this;
    return reference && isNonlinear(scene) && !reference.stalled?.length ? modelAt(model, reference.field) : model;
  }

  summary(): Summary {
    const { outcome, reference, measuringModel: model } = this;
    const fineStalled = (reference?.stalled ?? []).map(({ message }) => ({
      code: "fine-not-converged",
      message: `On the fine grid: ${message}`,
    }));
    const warnings: Warning[] = [
      ...(this.stillness?.warnings ?? []),
      ...model.warnings,
      ...(outcome?.warnings ?? []),
      ...fineStalled,
    ];
    const measured = reference && this.measured(model, outcome, reference, warnings);
    const diagnosis = this.assessment?.diagnosis;
    if (diagnosis && (diagnosis.verdict !== "healthy" || diagnosis.expectedError > INACCURATE)) {
      const { verdict, title, message, cells, nodes } = diagnosis;
      warnings.push({
        code: verdict === "healthy" ? "large-error" : verdict,
        message: `${title} ${message}`,
        cells,
        nodes,
      });
    }
    // A complex unknown counts once.
    const each = model.whole.wavenumber === undefined ? 1 : 2;
    const multiscale = outcome && { offline: this.offlineSeconds, online: this.onlineSeconds };
    const seconds = { fine: reference?.seconds, ...multiscale, total: this.elapsed };
    return {
      dofs: {
        fine: sum(this.parts.map((part) => part.model.freeCount)) / each,
        coarse: outcome && Math.round(outcome.dofs / each),
      },
      reference: measured?.reference,
      errors: measured?.errors,
      exact: exactErrors(this.scene, model, outcome?.field, reference?.field),
      jumps: outcome?.broken ? jumpsOf(model, outcome.field) : undefined,
      seconds,
      basis: outcome?.basis,
      history: this.history(model),
      bound: (this.bounded ?? outcome?.bounded)?.bound,
      diagnosis,
      warnings,
    };
  }
}

export interface SolveOptions extends Controls {
  /** Also solve on the fine grid, and measure the errors. True by default. */
  reference?: boolean;
  /** True by default. */
  diagnose?: boolean;
  /** Also find the guaranteed error bound. By default it goes with the diagnosis. */
  bound?: boolean;
}

export async function solveScene(scene: Scene, engine: Engine, options: SolveOptions = {}): Promise<Study> {
  const withReference = options.reference !== false || scene.method.type === "fine";
  const study = await Study.begin(scene, engine, options, withReference);
  await study.solveMultiscale();
  if (options.diagnose !== false) await study.assess();
  if (options.bound ?? options.diagnose !== false) await study.findBound();
  if (withReference) await study.solveReference();
  return study;
}
