import { transfer } from "comlink";
import { addScaled, sum } from "../core/linalg/matrix";
import { heapBytes } from "../core/linalg/workspace";
import { type Bound, boundMap } from "../core/methods/bound/bound";
import type { State } from "../core/methods/context";
import type { Inspection, Tensor } from "../core/methods/inspection";
import type { CoarseMap, Diagnosis } from "../core/methods/method";
import { isCarried } from "../core/problems/entries";
import { exactErrorField } from "../core/problems/exact";
import { onOtherCells } from "../core/problems/fields";
import { timeOf } from "../core/problems/posed";
import { isNonlinear } from "../core/scene/geometry";
import { buffersOf } from "../core/study/cache";
import { carriedDifference, localErrors } from "../core/study/carried";
import { inspectable } from "../core/study/choices";
import { type Controls, createEngine, type Engine, type Progress } from "../core/study/engine";
import type { Film } from "../core/study/film";
import { inspectSite, type Target } from "../core/study/inspect";
import { fieldRaster, localRaster, type Medium, mapRaster, mediumRaster, type Raster } from "../core/study/raster";
import type { Scene } from "../core/study/scene";
import { difference, Study, type Summary } from "../core/study/solve";
import { type SweepResult, sweepPoint } from "../core/study/sweep";
import { type Answer, answerFor } from "./answer";
import type { DATA_JOBS } from "./data-jobs";
import { withFlow } from "./flow-pictures";
import {
  type FilmReport,
  type Frame,
  frameOf,
  type MeasuredFrame,
  measuredFrames,
  reporterOf,
  type States,
  stateRaster,
} from "./frames";
import type { Findings, TableRequest } from "./paper-jobs";
import type { Pool } from "./pool";

export interface Solved {
  medium: Medium;
  solution?: Raster;
  /** The solution in full precision. */
  field?: Float64Array;
  states?: States;
  frames?: Frame[];
  extras: { id: string; label: string; unsigned?: boolean; raster: Raster }[];
  tensors?: (Tensor | undefined)[];
  /** The method has a diagnosis to give. */
  assessable: boolean;
  guides?: Float32Array;
  summary: Summary;
}

export interface Measured {
  reference: Raster;
  error?: Raster;
  localError?: Raster;
  frames?: MeasuredFrame[];
  summary: Summary;
}

export interface Assessed {
  diagnosis?: Diagnosis;
  bound?: Bound;
  maps: (Omit<CoarseMap, "values"> & { raster: Raster })[];
}

export interface Solution {
  scene: Scene;
  field: Float64Array;
}

function exactExtras({ scene, model, outcome }: Study) {
  const values = outcome && exactErrorField(scene, model, outcome.field);
  return values ? [{ id: "exact-error", label: "Error against exact u", values, unsigned: true }] : [];
}

async function solve(scene: Scene, engine: Engine, controls: Reporting): Promise<Solved> {
  const study = await Study.begin(scene, engine, controls, false);
  const medium = () => withFlow(mediumRaster(study.model, inspectable(scene).includes("edge")), study);
  controls.ifSlow(medium);
  const news = reporterOf(study.model);
  const watch = (film: Film) => controls.filmed(() => news(film));
  await study.solveMultiscale(watch);
  const { model, outcome } = study;
  // The reference's worker reports only when it has finished, so steps of the fine solution alone are also taken here.
  const stepped = !outcome && (timeOf(scene.problem) || isNonlinear(scene));
  const steps = (stepped ? (await study.solveReference(watch)).film : study.film).kept;
  return {
    summary: study.summary(),
    medium: medium(),
    solution: outcome && stateRaster(model, outcome),
    frames: steps.length ? steps.map((step) => frameOf(model, step)) : undefined,
    states: outcome && {
      last: {
        field: outcome.field,
        temperature: outcome.temperature,
        flat: outcome.flat,
        flux: outcome.flux,
        flow: outcome.flow,
      },
      steps: steps.map((step) => ({ ...step, enrichment: undefined, adaptation: undefined })),
      numbers: study.film.numbers,
    },
    field: outcome?.field,
    guides: outcome?.guides?.(),
    extras: (outcome?.extras?.() ?? []).concat(exactExtras(study)).map(({ values, flat, ...extra }) => ({
      ...extra,
      raster: stateRaster(model, { field: values, flat }),
    })),
    tensors: outcome?.tensors,
    assessable: outcome?.assess !== undefined,
  };
}

/** What the page can ask for. Each stands alone, so a worker's replacement can answer any of them. */
const JOBS = {
  solve,

  /** With an empty cache, so that its times can be set against another method's. */
  solveCold: (scene: Scene, { executor }: Engine, controls: Reporting) =>
    solve(scene, createEngine(executor), controls),

  async measure(
    { scene, states }: { scene: Scene; states?: States },
    engine: Engine,
    controls: Controls,
  ): Promise<Measured> {
    const study = await Study.begin(scene, engine, controls, true);
    study.outcome = states && { ...states.last, dofs: 0, warnings: [] };
    for (const step of states?.steps ?? []) study.film.add(step);
    study.film.numbers = states?.numbers ?? study.film.numbers;
    const { model } = study;
    const fine = await study.solveReference();
    const off = states && difference(states.last, fine);
    const frames = measuredFrames(study);
    const summary = study.summary();
    const absolute = summary.warnings.some(({ code }) => code === "zero-reference");
    const energyShares = (error: State) => {
      const whole = (!absolute && sum(study.cellEnergies(fine))) || 1;
      return study.cellEnergies(error).map((energy) => Math.sqrt(Math.max(0, energy) / whole));
    };
    const shares = off && (isCarried(scene.problem) ? localErrors(study, off, fine) : energyShares(off));
    return {
      summary,
      reference: stateRaster(model, fine),
      error: off && stateRaster(model, off),
      frames: frames.length ? frames : undefined,
      localError: shares ? mapRaster(model, { site: "cell", values: shares }) : undefined,
    };
  },

  async assess(scene: Scene, engine: Engine, controls: Controls): Promise<Assessed> {
    const study = await Study.begin(scene, engine, controls, false);
    await study.solveMultiscale();
    await study.assess();
    const { diagnosis, maps = [] } = study.assessment ?? {};
    const bounded = await study.findBound();
    return {
      diagnosis,
      bound: bounded?.bound,
      maps: [...maps, ...(bounded ? [boundMap(bounded)] : [])].map(({ values, ...map }) => ({
        ...map,
        raster: mapRaster(study.model, { ...map, values }),
      })),
    };
  },

  async inspect(
    { scene, target }: { scene: Scene; target: Target },
    engine: Engine,
    controls: Controls,
  ): Promise<Inspection<Raster>> {
    const study = await Study.begin(scene, engine, controls, false);
    const { stages, eigenproblem: _, ...numbers } = await inspectSite(study, target);
    const drawn = stages.map((stage) => ({
      ...stage,
      functions: stage.functions.map((shown) => ({
        ...shown,
        field: localRaster(study.model, shown.field),
        film: shown.film?.map(({ index, field }) => ({ index, field: localRaster(study.model, field) })),
      })),
    }));
    return { ...numbers, stages: drawn };
  },

  /** The first solution minus the second. They share a fine grid, but perhaps not a coarse one. */
  async difference([first, second]: [Solution, Solution], engine: Engine, controls: Controls): Promise<Raster> {
    const own = await Study.begin(first.scene, engine, controls, false);
    const other = await Study.begin(second.scene, engine, controls, false);
    const { model } = own;
    if (isCarried(first.scene.problem))
      return stateRaster(model, carriedDifference(own, other, [first.field, second.field]));
    return fieldRaster(model, addScaled(first.field, -1, onOtherCells(other.model, second.field, model)));
  },

  sweepPoint(
    { scene, place }: { scene: Scene; place?: [number, number] },
    engine: Engine,
    controls: Controls,
  ): Promise<SweepResult> {
    return sweepPoint(scene, engine, controls, place);
  },

  recomputeTable: async (request: TableRequest, engine: Engine, controls: Reporting): Promise<Findings> =>
    (await import("./paper-jobs")).recomputeTable(request, engine, controls),
};

type Jobs = typeof JOBS & typeof DATA_JOBS;

export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<Jobs[Name]>>;

/** What a job says while it runs. A slow solve shows its medium early, and a table its rows one by one. */
export interface Report {
  progress: Progress;
  medium?: Medium;
  findings?: Findings;
  film?: FilmReport;
}

export interface Reporting extends Controls {
  found(findings: Findings): void;
  ifSlow(medium: () => Medium): void;
  /** `news` is asked for only now and then, and never in a quick solve. */
  filmed(news: () => FilmReport): void;
}

const [REPORT_EVERY_MS, FILM_EVERY_MS] = [80, 250];

/** Owns a cache and runs the page's jobs. The coordinator and the fine reference each have one. */
export class Service {
  private engine = createEngine();
  private pool?: Pool;
  private listener?: (job: number, report: Report) => unknown;
  private readonly running = new Map<number, AbortController>();

  constructor(private readonly createPool: (threads: number) => Pool) {}

  configure(threads: number, listener: (job: number, report: Report) => unknown): void {
    this.pool = this.createPool(threads);
    this.engine = createEngine(this.pool);
    this.listener = listener;
  }

  async run(job: number, name: JobName, input: unknown): Promise<Answer<unknown>> {
    const controller = new AbortController();
    this.running.set(job, controller);
    void this.pool?.start();
    try {
      const jobs = (name in JOBS ? JOBS : (await import("./data-jobs")).DATA_JOBS) as Jobs;
      const value = await jobs[name](input as never, this.engine, this.reporting(job, controller.signal));
      // Every buffer in a job's output is made for it, so none is missed from the cache.
      return transfer({ status: "done", value }, [...buffersOf(value)]);
    } catch (error) {
      return answerFor(error);
    } finally {
      this.running.delete(job);
    }
  }

  cancel(job: number): void {
    this.running.get(job)?.abort();
  }

  async memory(): Promise<{ cache: number; heaps: number }> {
    return { cache: this.engine.cache.bytes, heaps: heapBytes() + ((await this.pool?.heapBytes()) ?? 0) };
  }

  private reporting(job: number, signal: AbortSignal): Reporting {
    let [last, lastFilm] = [performance.now(), performance.now()];
    let latest: Progress = { stage: "Solving", done: 0, total: 0 };
    let early: (() => Medium) | undefined;
    return {
      signal,
      found: (findings) => void this.listener?.(job, { progress: { stage: "Next row", done: 0, total: 0 }, findings }),
      ifSlow: (medium) => {
        early = medium;
      },
      filmed: (news) => {
        if (performance.now() - lastFilm < FILM_EVERY_MS) return;
        void this.listener?.(job, { progress: latest, medium: early?.(), film: news() });
        [lastFilm, early] = [performance.now(), undefined];
      },
      onProgress: (progress) => {
        latest = progress;
        // A stage of unknown length will not report again, so it is never skipped.
        const due = performance.now() - last > REPORT_EVERY_MS;
        if (!due && progress.total) return;
        void this.listener?.(job, { progress, medium: due ? early?.() : undefined });
        if (due) [last, early] = [performance.now(), undefined];
      },
    };
  }
}
