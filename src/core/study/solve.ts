import { addScaled, sum } from "../linalg/matrix";
import { loadKernels } from "../linalg/workspace";
import { loadMesher } from "../mesh/ground";
import { type Bound, type Bounded, isBoundable } from "../methods/bound/bound";
import type { State, Step } from "../methods/context";
import { type Assessment, type Diagnosis, INACCURATE, type Outcome } from "../methods/method";
import { modelAtLevel } from "../methods/stepping/media";
import { modelAt } from "../methods/stepping/picard";
import { type Flow, flowOf } from "../methods/transport/flow";
import type { Carried } from "../methods/transport/schemes";
import { mediumMoves } from "../problems/changing";
import { dgNorm } from "../problems/dg-norm";
import { isCarried } from "../problems/entries";
import { type Errors, errorsOf } from "../problems/errors";
import { type Exact, exactErrors } from "../problems/exact";
import { cellEnergies, type Norms, normsOf } from "../problems/fields";
import { jumpsOf } from "../problems/jumps";
import { buildLoads, type Loads, weakLoads } from "../problems/loads";
import { buildModel, type Model, modelKey } from "../problems/model";
import type { Production } from "../problems/outlet";
import { type ProblemScene, timeOf } from "../problems/posed";
import { buildRegion, fieldSizeOf, regionKeyOf, regionLike } from "../problems/region";
import type { FlowNumbers } from "../problems/stokes/measures";
import { isNonlinear } from "../scene/geometry";
import type { Warning } from "../scene/refusal";
import { type CarriedNorms, carriedSummary } from "./carried";
import { type Controls, type Engine, fitBudget, Run } from "./engine";
import { Film, framesThatFit, type History } from "./film";
import type { FlowStudy } from "./flow";
import { checkSize } from "./forecast";
import { measuredOverTime } from "./over-time";
import { discontinuityOf, isJudgedOverTime, meshFor, methodEntry, referenceOf, slabStepsOf } from "./registry";
import type { Scene } from "./scene";
import { coarseSolution, fineSolution, type Part, type Parts } from "./solving";
import { stillnessOf } from "./stillness";

/** What `solve --json` prints. What was not computed is left out. */
export interface Summary {
  dofs: { fine: number; coarse?: number };
  reference?: ((Norms & { temperature?: Norms; overTime?: Norms }) | CarriedNorms) & {
    pressure?: number;
    flow?: FlowNumbers;
  };
  errors?: Errors | CarriedNorms;
  /** In transport, of the solution and of its reference. */
  outlet?: Production;
  fineOutlet?: Production;
  /** Of the multiscale solution of a Stokes flow. */
  flow?: FlowNumbers;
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

export interface Reference extends Carried {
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
  const known = await run.remember(`model ${key}`, () => buildModel(scene, region, key));
  // Solvers in time read their steps and data from the model's scene, and the key does not name those.
  const model = isCarried(scene.problem) || timeOf(scene.problem) ? { ...known, geometry: scene } : known;
  return { model, loads: run.online(() => weakLoads(model, buildLoads(scene, region))) };
}

export function difference(a: State, b: State): State {
  const minus = (x: Float64Array, y: Float64Array) => addScaled(x.slice(), -1, y);
  return {
    field: minus(a.field, b.field),
    flat: a.flat,
    temperature: a.temperature && b.temperature && minus(a.temperature, b.temperature),
    flow: a.flow && b.flow && minus(a.flow, b.flow),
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
  /** In transport, the scene's steady velocity. */
  flow?: Flow;
  bounded?: Bounded;
  private offlineSeconds = 0;
  private onlineSeconds = 0;

  private constructor(
    readonly scene: Scene,
    readonly parts: Parts,
    readonly run: Run,
    private readonly start: number,
    private readonly stokes?: FlowStudy,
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
    const flowCode = scene.problem.type === "stokes" ? await import("./flow") : undefined;
    loadKernels();
    const start = performance.now();
    const run = new Run(engine, controls);
    run.announce("Mesh and medium");
    const posed = { ...scene, ...discontinuityOf(scene), mesh: meshFor(scene) };
    if (flowCode && scene.problem.type === "stokes") {
      const stokes = await flowCode.flowStudy(posed, scene.problem, (own) => partOf(own, run), run);
      return new Study(scene, [stokes.part], run, start, stokes);
    }
    const first = await partOf(posed, run);
    const coupled = scene.problem.type === "thermoelasticity";
    const parts: Parts = coupled ? [first, await partOf({ ...posed, heat: true }, run, first.model)] : [first];
    const study = new Study(scene, parts, run, start);
    if (isCarried(scene.problem)) study.flow = await flowOf(first.model, run);
    return study;
  }

  private get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  private emptyFilm(): Film {
    // A flow's values on triangles take about eight times the room of its field.
    // A step may bring a slab's opening field, a picture of its medium, or a value on each of more cells than nodes.
    const copies = slabStepsOf(this.scene) || mediumMoves(this.scene) || isCarried(this.scene.problem) ? 1.5 : 1;
    return new Film(framesThatFit((this.stokes ? 8 : copies) * sum(this.parts.map(({ model }) => fieldSizeOf(model)))));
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
    const key = `reference ${model.key} ${JSON.stringify([scene.problem, referenceOf(scene)])} ${slabStepsOf(scene)}`;
    this.reference = await run.remember(key, async () => {
      const film = this.emptyFilm();
      const solve = this.stokes?.solveFine ?? (() => fineSolution(scene, parts, run));
      return { ...(await this.filming(film, solve, watch)), film };
    });
    return this.reference;
  }

  /** What a step of the method is measured against: the same time level, or else the fine solution. */
  referenceFor({ kind, index }: Step): State | undefined {
    return kind === "time" ? this.reference?.film.kept.find((step) => step.index === index) : this.reference;
  }

  private get stillness() {
    return timeOf(this.scene.problem) || this.stokes ? undefined : stillnessOf(this.scene, this.model, this.loads);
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

  /** The square of a state's energy on each coarse cell. */
  cellEnergies(state: State): Float64Array {
    return this.stokes?.cellEnergies(state) ?? cellEnergies(this.model, state.field);
  }

  /** The reference's norms, and the errors of a state against it. */
  private measured(
    model: Model,
    state: State | undefined,
    reference: State,
    warnings: Warning[],
  ): Pick<Summary, "reference" | "errors"> {
    const error = state && difference(state, reference);
    if (this.stokes)
      return {
        reference: { ...this.stokes.norms(reference), flow: this.stokes.numbers(reference, warnings, false) },
        errors: error && this.stokes.errors(error, reference, warnings),
      };
    const of = (own: Model, name: "field" | "temperature", notes: Warning[]) => {
      const [fine, off] = [reference[name], error?.[name]];
      const { loads } = this.parts[name === "field" ? 0 : 1] as Part;
      const norms = fine && normsOf(own, fine, () => dgNorm(own, fine, loads));
      return { norms, errors: norms && off && errorsOf(own, off, fine, norms, notes) };
    };
    const main = of(model, "field", warnings);
    const notes: Warning[] = [];
    const heat = this.parts[1] && of(this.parts[1].model, "temperature", notes);
    for (const { code, message, absolute } of notes)
      warnings.push({
        code: `temperature-${code}`,
        message: `For the temperature: ${message}`,
        absolute: absolute?.map((error) => `temperature.${error}`),
      });
    return {
      reference: main.norms && (heat ? { ...main.norms, temperature: heat.norms } : main.norms),
      errors: main.errors && (heat ? { ...main.errors, temperature: heat.errors } : main.errors),
    };
  }

  /** Adds the norms over space and time, for slabs and for media that move. They need every step. */
  private addOverTime({ reference: norms, errors }: Pick<Summary, "reference" | "errors">): void {
    const { scene, model, reference, film } = this;
    if (!norms || reference?.film.stride !== 1 || !isJudgedOverTime(scene)) return;
    const found = measuredOverTime(model, reference.film.kept, film.kept);
    norms.overTime = found.norms;
    if (errors) errors.overTime = found.errors;
  }

  private history(measuring: Model): History | undefined {
    const { outcome, reference, film } = this;
    const history = (outcome ? film : reference?.film)?.history();
    const errorsAt = new Map<number, Norms>();
    let last: { fine: State; norms: Norms } | undefined;
    for (const step of film.kept) {
      const fine = this.referenceFor(step);
      if (!fine) continue;
      const model = mediumMoves(this.scene) ? modelAtLevel(this.model, step.index) : measuring;
      if (last?.fine !== fine)
        last = {
          fine,
          norms: this.stokes?.norms(fine) ?? normsOf(model, fine.field, (_, u) => dgNorm(model, u, this.loads)),
        };
      const off = difference(step, fine);
      const { l2, energy } = this.stokes?.norms(off) ?? normsOf(model, off.field, dgNorm);
      errorsAt.set(step.index, { l2: l2 / (last.norms.l2 || 1), energy: energy / (last.norms.energy || 1) });
    }
    const steps = history?.steps.map((step) => ({ ...step, errors: errorsAt.get(step.index) })) ?? [];
    return history && { ...history, slabSteps: slabStepsOf(this.scene), condition: outcome?.condition, steps };
  }

  /** Energy is measured with the κ of the fine solution, and of the last step. */
  get measuringModel(): Model {
    const { scene, model, reference } = this;
    if (mediumMoves(scene)) return modelAtLevel(model, timeOf(scene.problem)?.steps ?? 0);
    return reference && isNonlinear(scene) && !reference.stalled?.length ? modelAt(model, reference.field) : model;
  }

  private get seconds(): Summary["seconds"] {
    const multiscale = this.outcome && { offline: this.offlineSeconds, online: this.onlineSeconds };
    return { fine: this.reference?.seconds, ...multiscale, total: this.elapsed };
  }

  summary(): Summary {
    const { outcome, reference, measuringModel: model } = this;
    if (isCarried(this.scene.problem)) return { ...carriedSummary(this), seconds: this.seconds };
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
    if (measured) this.addOverTime(measured);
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
    // With slabs, both counts are those of one slab.
    const levels = 1 + Math.min(slabStepsOf(this.scene) ?? 0, timeOf(this.scene.problem)?.steps ?? 0);
    return {
      dofs: {
        fine: (levels * sum(this.parts.map((part) => part.model.freeCount))) / each,
        coarse: outcome && Math.round(outcome.dofs / each),
      },
      reference: measured?.reference,
      errors: measured?.errors,
      flow: outcome && this.stokes?.numbers(outcome, warnings, true),
      exact: exactErrors(this.scene, model, outcome?.field, reference?.field),
      jumps: outcome?.broken ? jumpsOf(model, outcome.field) : undefined,
      seconds: this.seconds,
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
