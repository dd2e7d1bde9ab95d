// The frames of a result that has steps, and what the results look like at one of them.

import type { Raster } from "../../core/display/raster";
import type { ConstructionStep } from "../../core/multiscale/inspection";
import { slabStepsOf } from "../../core/study/catalogue/registry";
import type { HistorySummary } from "../../core/study/history";
import type { Frame, StepsReport } from "../../workers/frames";
import type { Measured } from "../../workers/study-jobs";
import { hasMedium } from "../declared";
import { rangeOf } from "../helpers";
import { mergedSummary, type Origin, type Results, type Streamed } from "../solving/results";
import type { Field, Shown } from "./pictures";
import { fieldsIn } from "./pictures";

export const ADAPTIVE_PANELS = ["step:size", "step:layer", "step:local-step", "step:bound"];

/** The maps of one adaptive step. Those of the mesh keep one range, so that a colour means the same in every frame. */
function adaptiveFields(origin: Origin, frames: Frame[], { adaptation }: Frame): Field[] {
  return (adaptation?.maps ?? []).map(({ id, label, logarithmic, raster }, k) => {
    const ofMesh = ["size", "layer", "local-step"].includes(id);
    const all = ofMesh ? frames.flatMap((frame) => frame.adaptation?.maps[k].raster ?? []) : [raster];
    const { min, max } = rangeOf(all);
    const ranged = { ...raster, min: ofMesh ? min : 0, max: max || 1 };
    return fieldsIn("Adaptation", origin)(`step:${id}`, label, "map", ranged, { logarithmic, telling: !ofMesh });
  });
}

export interface History extends Origin, HistorySummary {
  /** The frames that fitted in memory. */
  frames: Frame[];
  /** False while frames stream in, and when the solve stopped early. */
  complete: boolean;
  /** Some steps have no frame. */
  thinned: boolean;
}

type Measurement = Origin & Measured;

/** The frames that have come so far, with those of one more report. */
export function withReport(known: Streamed | undefined, origin: Origin, report: StepsReport): Streamed {
  const { kind, frames, stride } = report;
  const steps = frames.map(({ index, time, dofs, residual, outlet }) => ({ index, time, dofs, residual, outlet }));
  // A worker's replacement starts again from the first step.
  const before = <T extends { index: number }>(all: T[] = []) =>
    all.filter(({ index }) => index < (frames[0]?.index ?? Infinity));
  return {
    ...origin,
    kind,
    slabSteps: slabStepsOf(origin.scene),
    count: steps.at(-1)?.index ?? known?.count ?? 0,
    steps: [...before(known?.steps), ...steps],
    frames: [...before(known?.frames), ...frames].filter(({ index }) => index % stride === 0),
    stride,
  };
}

/** The last of some steps that is not after `position`, or with no position the last of all. */
export const stepAt = <T extends { index: number }>(steps: T[], position = Infinity): T =>
  steps.findLast(({ index }) => index <= position) ?? steps[0];

/** The raster with its own values, and the range of all these, so that colours mean the same in every frame. */
function withRangeOf(all: Raster[], raster: Raster): Raster {
  const parts = Object.entries<Raster | string | undefined>(raster.parts ?? {}).map(([name, part]) => {
    if (typeof part === "string") return [name, part];
    const peers = all.flatMap(
      ({ parts }) => parts?.[name as Exclude<keyof NonNullable<Raster["parts"]>, "kind">] ?? [],
    );
    return [name, part && withRangeOf(peers, part)];
  });
  return { ...raster, ...rangeOf([raster, ...all]), parts: raster.parts && Object.fromEntries(parts) };
}

export function historyOf({ streamed, solved, measured }: Results): History | undefined {
  if (streamed?.frames.length) return { ...streamed, complete: false, thinned: streamed.stride > 1 };
  if (!solved) return undefined;
  const own = measured?.scene === solved.scene ? measured : undefined;
  const { history: merged } = mergedSummary(solved.summary, own?.summary);
  const { scene, medium, frames } = solved;
  return (
    merged &&
    frames && { ...merged, scene, medium, frames, complete: true, thinned: frames.length < merged.steps.length }
  );
}

function measuredAt(measured: Measurement, position?: number): Measurement {
  const { frames, summary } = measured;
  if (!frames?.length) return measured;
  const frame = stepAt(frames, position);
  // An iteration's error falls by decades, and would soon be blank in the colours of its first frame.
  if (summary.history?.kind !== "time") return { ...measured, error: frame.error };
  const [reference, error] = (["reference", "error"] as const).map((name) => {
    const all = frames.flatMap((each) => each[name] ?? []);
    return frame[name] && withRangeOf(all, frame[name]);
  });
  return { ...measured, reference: reference ?? measured.reference, error };
}

/** A step whose functions of time show the frame at a position. */
export function constructionAt(step: ConstructionStep<Raster>, position?: number): ConstructionStep<Raster> {
  if (!step.functions.some(({ timeLevels }) => timeLevels)) return step;
  const functions = step.functions.map(({ timeLevels, ...shown }) => {
    const all = timeLevels?.map(({ field }) => field) ?? [];
    const own = step.repeats && position ? ((position - 1) % (all.length - 1)) + 1 : position;
    return timeLevels ? { ...shown, field: withRangeOf(all, stepAt(timeLevels, own).field) } : shown;
  });
  return { ...step, functions };
}

function inspectedAt(inspected: Shown["inspected"], position?: number): Shown["inspected"] {
  if (!inspected?.inspection) return inspected;
  const construction = inspected.inspection.construction.map((step) => constructionAt(step, position));
  return { ...inspected, inspection: { ...inspected.inspection, construction } };
}

/** The results at a position in a history. Each keeps its own scene, so one that is out of date still says so. */
export function resultsAt(results: Shown, history: History | undefined, position?: number): Shown {
  const measured = results.measured && measuredAt(results.measured, position);
  if (!history) return { ...results, measured };
  const solutions = history.frames.map(({ solution }) => solution);
  const solution = withRangeOf(solutions, stepAt(history.frames, position).solution);
  const solved = (history.complete && results.solved) || {
    scene: history.scene,
    medium: history.medium,
    extras: [],
    marks: [],
  };
  // A newer medium than the history's is shown as it stands at t = 0.
  const now = results.drawn?.scene === history.scene ? stepAt(history.frames, position).kappa : undefined;
  const media = history.frames.flatMap(({ kappa }) => kappa ?? []);
  return {
    ...results,
    solved: { ...solved, solution },
    measured,
    kappa: now && withRangeOf(media, now),
    inspected: inspectedAt(results.inspected, position),
  };
}

/** Whether a history's steps are those of an enrichment, or each of its slabs was enriched. */
export const isEnriched = ({ kind, frames }: History): boolean =>
  kind === "enrichment" || frames.some(({ indicator }) => indicator);

export const ENRICHMENT_PANELS = ["step:indicator", "step:marked", "step:added", "error"];

const zeroLike = (raster: Raster): Raster => ({
  ...raster,
  values: new Float32Array(raster.values.length),
  min: 0,
  max: 0,
  parts: undefined,
});

function enrichmentFields(history: History, { indicator, added, solution, kappa, markedNodes = [] }: Frame): Field[] {
  const field = fieldsIn("Enrichment", history);
  const none = markedNodes.length ? "" : " (none)";
  const absence = indicator ? undefined : "Nothing is enriched at the start.";
  const marked = hasMedium(history.scene) ? "Marked, on κ" : "Marked";
  const change = history.kind === "time" ? "Change by enrichment" : `New functions${none}`;
  return [
    field("step:indicator", "Error indicator", "map", indicator, { logarithmic: true, absence }),
    field("step:marked", marked + none, "medium", kappa ?? history.medium, { logarithmic: true }),
    field("step:added", change, "signed", added ?? zeroLike(solution)),
  ];
}

/** Adds the fields of an enrichment step, and labels those that do not follow the timeline. */
export function withStepFields(fields: Field[], history: History | undefined, position?: number): Field[] {
  if (!history) return fields;
  const frame = stepAt(history.frames, position);
  const isFinal = ({ id }: Field) => id.startsWith("extra:") || /^map:(local-error|bound|effectivity)/.test(id);
  return [
    ...fields.map((field) =>
      isFinal(field) && frame !== history.frames.at(-1) ? { ...field, label: `${field.label}, at the end` } : field,
    ),
    ...(isEnriched(history) ? enrichmentFields(history, frame) : []),
    ...adaptiveFields(history, history.frames, frame),
  ];
}
