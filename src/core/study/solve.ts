import { hashOf } from "../linalg/hash";
import { addScaled } from "../linalg/matrix";
import { loadKernels } from "../linalg/workspace";
import { type Assessment, type Diagnosis, INACCURATE, type Outcome } from "../methods/method";
import { solveReference } from "../methods/reference";
import { type Errors, errorsOf } from "../problems/errors";
import { type Norms, normsOf } from "../problems/fields";
import { jumpsOf } from "../problems/jumps";
import { buildLoads, type Loads } from "../problems/loads";
import { buildModel, type Model } from "../problems/model";
import { buildRegion, regionInputs } from "../problems/region";
import type { Warning } from "../scene/refusal";
import { type Controls, type Engine, fitBudget, Run } from "./engine";
import { checkSize } from "./forecast";
import { methodEntry } from "./registry";
import type { Scene } from "./scene";
import { stillnessOf } from "./stillness";

/** What `solve --json` prints. What was not computed is left out. */
export interface Summary {
  dofs: { fine: number; coarse?: number };
  reference?: Norms;
  errors?: Errors;
  /** Across coarse edges, as shares of the solution's largest size, for methods that allow any. */
  jumps?: { rms: number; largest: number };
  seconds: { fine?: number; offline?: number; online?: number; total: number };
  basis?: Outcome["basis"];
  diagnosis?: Diagnosis;
  warnings: Warning[];
}

export interface Reference {
  field: Float64Array;
  seconds: number;
}

/** The stages of one solve, each a function of the scene. A caller runs those it wants, in this order. */
export class Study {
  outcome?: Outcome;
  reference?: Reference;
  assessment?: Assessment;
  private offlineSeconds = 0;
  private onlineSeconds = 0;

  private constructor(
    readonly scene: Scene,
    readonly model: Model,
    readonly loads: Loads,
    readonly run: Run,
    private readonly start: number,
  ) {}

  /** Builds the model and the loads. `withReference` says whether the fine solve must fit in memory too. */
  static async begin(scene: Scene, engine: Engine, controls: Controls, withReference: boolean): Promise<Study> {
    fitBudget(engine, checkSize(scene, withReference));
    // Loading code is no part of a solve, and must not count in its times.
    await methodEntry(scene.method.type).load?.();
    loadKernels();
    const start = performance.now();
    const run = new Run(engine, controls);
    run.announce("Mesh and medium");
    const regionKey = hashOf(JSON.stringify(regionInputs(scene)));
    const key = hashOf(
      regionKey,
      JSON.stringify([scene.medium, "velocity" in scene.problem && scene.problem.velocity]),
    );
    const region = await run.remember(`region ${regionKey}`, () => buildRegion(scene));
    const model = await run.remember(`model ${key}`, () => buildModel(scene, region, key));
    return new Study(
      scene,
      model,
      run.online(() => buildLoads(scene, region)),
      run,
      start,
    );
  }

  private get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  async solveMultiscale(): Promise<void> {
    const { method } = this.scene;
    const solver = await methodEntry(method.type).load?.();
    this.outcome = await solver?.solve(this.model, this.loads, method, this.run);
    this.offlineSeconds = this.elapsed - this.run.onlineSeconds;
    this.onlineSeconds = this.run.onlineSeconds;
  }

  async solveReference(): Promise<Reference> {
    const { model, loads, run } = this;
    run.announce("Fine reference");
    this.reference = await run.remember(`reference ${model.key} ${JSON.stringify(this.scene.problem)}`, () =>
      solveReference(model, loads, run),
    );
    return this.reference;
  }

  async assess(): Promise<void> {
    const found = await this.outcome?.assess?.();
    const still = found && stillnessOf(this.scene, this.model, this.loads);
    this.assessment = still ? { ...found, diagnosis: still.diagnosis } : found;
  }

  /** The multiscale solution minus the reference, once there are both. */
  error(): Float64Array | undefined {
    return this.outcome && this.reference && addScaled(this.outcome.field.slice(), -1, this.reference.field);
  }

  summary(): Summary {
    const { model, outcome, reference } = this;
    const still = stillnessOf(this.scene, model, this.loads);
    const warnings = [...(still?.warnings ?? []), ...model.warnings, ...(outcome?.warnings ?? [])];
    const norms = reference && normsOf(model, reference.field);
    const error = this.error();
    const errors = error && norms && reference && errorsOf(model, error, reference.field, norms, warnings);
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
    const multiscale = outcome && { offline: this.offlineSeconds, online: this.onlineSeconds };
    const seconds = { fine: reference?.seconds, ...multiscale, total: this.elapsed };
    return {
      dofs: { fine: model.freeCount, coarse: outcome?.dofs },
      reference: norms,
      errors,
      jumps: outcome?.broken ? jumpsOf(model, outcome.field) : undefined,
      seconds,
      basis: outcome?.basis,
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
}

export async function solveScene(scene: Scene, engine: Engine, options: SolveOptions = {}): Promise<Study> {
  const withReference = options.reference !== false || scene.method.type === "fine";
  const study = await Study.begin(scene, engine, options, withReference);
  await study.solveMultiscale();
  if (options.diagnose !== false) await study.assess();
  if (withReference) await study.solveReference();
  return study;
}
