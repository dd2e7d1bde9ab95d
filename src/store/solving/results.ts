import { create } from "zustand";
import { useShallow } from "zustand/shallow";
import type { Medium, Raster } from "../../core/display/raster";
import type { Inspection } from "../../core/multiscale/inspection";
import type { Progress } from "../../core/runtime/engine";
import type { RefusalData } from "../../core/scene/refusal";
import type { HistorySummary } from "../../core/study/history";
import type { Target } from "../../core/study/inspect";
import type { Scene } from "../../core/study/scene/load";
import type { Outputs, Summary } from "../../core/study/summary";
import type { Frame } from "../../workers/frames";
import type { JobOutput } from "../../workers/service";
import type { Measured, Solved } from "../../workers/study-jobs";
import type { Assessed } from "../../workers/verdict-jobs";

/** A result remembers its scene, which tells whether it is stale, and its medium, which has its holes. */
export interface Origin {
  scene: Scene;
  medium: Medium;
}

/** The frames of a solve that is still running, or that stopped early. */
export interface Streamed extends Origin, HistorySummary {
  frames: Frame[];
  stride: number;
}

export interface Results {
  /** The newest medium, which a slow solve shows before its solution. */
  drawn?: Origin;
  solved?: Origin & Solved;
  /** Always newer than `solved`. */
  streamed?: Streamed;
  measured?: Origin & Measured;
  /** `found` is the measured error that was judged, if there was one. */
  assessed?: Origin & Assessed & Pick<Measured, "found">;
  /** The bounds on the conductivity, and any finding about the fine grid. */
  examined?: Pick<Origin, "scene"> & Outputs;
  fluxes?: Pick<Origin, "scene"> & Outputs["fluxes"] & { complaint?: string };
  inspected?: Origin & { target: Target; inspection?: Inspection<Raster>; refusal?: string };
  /** Another program's vectors, measured against ours. */
  imported?: Origin & {
    target?: Target;
    solution?: JobOutput<"compareSolution">;
    basis?: JobOutput<"compareBasis">;
    refusal?: string;
  };
  /** What each running job is doing. */
  running: Record<string, Progress>;
  /** Why the scene as it stands has no result. */
  halt?:
    | { kind: "refused"; refusal: RefusalData }
    | { kind: "cancelled" }
    | { kind: "heavy"; seconds: number; bytes: number };
}

/** A solve forecast to take longer waits for a yes. */
export const ASK_ABOVE_SECONDS = 6;

export const useResults = create<Results>(() => ({ running: {} }));

/** Some of the results. A change of the others causes no render. */
export const useResultsOf = <Name extends keyof Results>(...names: Name[]) =>
  useResults(useShallow((all) => Object.fromEntries(names.map((name) => [name, all[name]])) as Pick<Results, Name>));

function mergedHistory(solved?: HistorySummary, measured?: HistorySummary): HistorySummary | undefined {
  if (!solved || !measured) return solved ?? measured;
  const fine = new Map(measured.steps.map((step) => [step.index, step]));
  const steps = solved.steps.map((step) => {
    const { errors, fineOutlet } = fine.get(step.index) ?? {};
    return { ...step, errors, fineOutlet };
  });
  return { ...solved, steps };
}

/** The multiscale numbers, with the reference's where they belong to the same scene. */
export function mergedSummary(solved: Summary, measured?: Summary): Summary {
  if (!measured) return solved;
  const warnings = [
    ...solved.warnings,
    ...measured.warnings.filter(({ code }) => /(zero-reference|unstable|two-point-diffusion)$/.test(code)),
  ];
  return {
    ...solved,
    reference: measured.reference,
    errors: measured.errors,
    fineOutlet: measured.fineOutlet,
    exact: measured.exact,
    history: mergedHistory(solved.history, measured.history),
    seconds: { ...solved.seconds, fine: measured.seconds.fine },
    warnings,
  };
}

export function summaryOf({ solved, measured, assessed }: Partial<Results>): Summary | undefined {
  if (!solved) return undefined;
  const summary = mergedSummary(solved.summary, measured?.scene === solved.scene ? measured.summary : undefined);
  const own = assessed?.scene === solved.scene ? assessed : undefined;
  return { ...summary, bound: own?.bound ?? summary.bound, diagnosis: own?.diagnosis };
}
