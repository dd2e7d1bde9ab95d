// The frames of a result that has steps, and what the results look like at one of them.
import type { History } from "../core/study/film";
import type { Raster } from "../core/study/raster";
import type { FilmReport, Frame } from "../workers/frames";
import type { Measured } from "../workers/service";
import { adaptiveFields } from "./bound-fields";
import type { Field, Shown } from "./pictures";
import { mergedSummary, type Origin, type Results, type Streamed } from "./results";

export interface Film extends Origin {
  history: History;
  /** Those that fitted in memory. */
  frames: Frame[];
  /** False while frames stream in, and when the solve stopped early. */
  complete: boolean;
  /** Some steps have no frame. */
  thinned: boolean;
}

type Measurement = Origin & Measured;

/** The frames that have come so far, with those of one more report. */
export function withReport(known: Streamed | undefined, origin: Origin, report: FilmReport): Streamed {
  const { kind, frames, stride } = report;
  const steps = frames.map(({ index, time, dofs, residual }) => ({ index, time, dofs, residual }));
  // A worker's replacement starts again from the first step.
  const before = <T extends { index: number }>(all: T[] = []) =>
    all.filter(({ index }) => index < (frames[0]?.index ?? Infinity));
  return {
    ...origin,
    history: {
      kind,
      count: steps.at(-1)?.index ?? known?.history.count ?? 0,
      steps: [...before(known?.history.steps), ...steps],
    },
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
  return {
    ...raster,
    min: all.reduce((least, { min }) => Math.min(least, min), raster.min),
    max: all.reduce((most, { max }) => Math.max(most, max), raster.max),
    parts: raster.parts && Object.fromEntries(parts),
  };
}

export function filmOf({
  streamed,
  solved,
  measured,
}: Pick<Results, "streamed" | "solved" | "measured">): Film | undefined {
  if (streamed?.frames.length) return { ...streamed, complete: false, thinned: streamed.stride > 1 };
  if (!solved) return undefined;
  const own = measured?.scene === solved.scene ? measured : undefined;
  const { history } = mergedSummary(solved.summary, own?.summary);
  const { scene, medium, frames } = solved;
  if (!history || !frames) return undefined;
  return { scene, medium, history, frames, complete: true, thinned: frames.length < history.steps.length };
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

/** Each result keeps its own scene, so one that is out of date still says so. */
export function resultsAt(results: Shown, film: Film | undefined, position?: number): Shown {
  const measured = results.measured && measuredAt(results.measured, position);
  if (!film) return { ...results, measured };
  const solutions = film.frames.map(({ solution }) => solution);
  const solution = withRangeOf(solutions, stepAt(film.frames, position).solution);
  const solved = (film.complete && results.solved) || { scene: film.scene, medium: film.medium, extras: [] };
  return { ...results, solved: { ...solved, solution }, measured };
}

export const ENRICHMENT_PANELS = ["step:indicator", "step:marked", "step:added", "error"];

const zeroLike = (raster: Raster): Raster => ({
  ...raster,
  values: new Float32Array(raster.values.length),
  min: 0,
  max: 0,
  parts: undefined,
});

function enrichmentFields(film: Film, { indicator, added, solution, markedNodes = [] }: Frame): Field[] {
  const shared = { group: "Enrichment", origin: film };
  const none = markedNodes.length ? "" : " (none)";
  return [
    { ...shared, id: "step:indicator", label: "Error indicator", palette: "map", logarithmic: true, raster: indicator },
    {
      ...shared,
      id: "step:marked",
      label: `Marked, on κ${none}`,
      palette: "medium",
      logarithmic: true,
      raster: film.medium,
    },
    {
      ...shared,
      id: "step:added",
      label: `New functions${none}`,
      palette: "signed",
      raster: added ?? zeroLike(solution),
    },
  ];
}

/** Adds the fields of an enrichment step, and labels those that do not follow the timeline. */
export function withStepFields(fields: Field[], film: Film | undefined, position?: number): Field[] {
  if (!film) return fields;
  const frame = stepAt(film.frames, position);
  const isFinal = ({ id }: Field) => id.startsWith("extra:") || /^map:(local-error|bound|effectivity)/.test(id);
  return [
    ...fields.map((field) =>
      isFinal(field) && frame !== film.frames.at(-1) ? { ...field, label: `${field.label}, at the end` } : field,
    ),
    ...(film.history.kind === "enrichment" ? enrichmentFields(film, frame) : []),
    ...adaptiveFields(film, film.frames, frame),
  ];
}
