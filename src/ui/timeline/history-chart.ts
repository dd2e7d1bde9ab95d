// Histories as charts: one in detail, or several side by side.

import type { OutletCurve } from "../../core/equations/description";
import { timeOf } from "../../core/physics/posed";
import type { Point } from "../../core/scene/figures";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { HistorySummary } from "../../core/study/history";
import type { Scene } from "../../core/study/scene/load";
import type { Summary } from "../../core/study/summary";
import { outletCurvesOf } from "../../store/declared";
import type { History } from "../../store/pictures/frames";
import type { Chart, ChartAxis, Rule, Series } from "../../view/chart";
import { LINES } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { WORDS } from "./wording";

type Step = HistorySummary["steps"][number];
type Kind = HistorySummary["kind"];
type Quantity = "energy" | "l2" | "residual";

/** More markers would run together. */
const MOST_MARKERS = 30;

/** Where a step lies along its chart. */
export const abscissaOf = (kind: Kind, { index, time, dofs }: Step): number =>
  (kind === "time" ? time : kind === "enrichment" ? dofs : index) ?? index;

const axisOf = (kind: Kind): ChartAxis =>
  kind === "time" ? { label: "time" } : { label: kind === "enrichment" ? "unknowns" : "iteration", whole: true };

const nameOf = (kind: Kind, quantity: Quantity): string =>
  ({ energy: "energy error", l2: "L² error", residual: WORDS[kind].residual })[quantity];

/** The residual of an adaptive run is its bound on the error. */
const isError = (kind: Kind, quantity: Quantity): boolean => quantity !== "residual" || kind === "adaptive";

/** A zero has no place on a log scale, and a step whose frame was dropped has no error. */
const pointsOf = ({ kind, steps }: HistorySummary, quantity: Quantity): Point[] =>
  steps.flatMap((step): Point[] => {
    const value = quantity === "residual" ? step.residual : step.errors?.[quantity];
    return value && Number.isFinite(value) ? [[abscissaOf(kind, step), value]] : [];
  });

const LOOKS: Pick<Series, "line" | "marker">[] = [
  { line: "solid", marker: "dot" },
  { line: "dashed", marker: "cross" },
  { line: "dotted", marker: "ring" },
  { line: "solid", marker: "plus" },
];

function curve(label: string, points: Point[], k: number): Series {
  const { line, marker } = LOOKS[k % LOOKS.length];
  return {
    label,
    points,
    colour: SERIES[k % SERIES.length],
    line: points.length > 1 ? line : undefined,
    marker: points.length <= MOST_MARKERS ? marker : undefined,
  };
}

/** The quantities that are plotted for each kind of history, the most telling first. */
const QUANTITIES: Record<Kind, Quantity[]> = {
  time: ["energy", "l2"],
  enrichment: ["energy", "residual"],
  picard: ["residual", "energy"],
  correction: ["energy", "residual"],
  schwarz: ["residual"],
  adaptive: ["residual", "energy"],
};

const quantitiesOf = (kind: Kind, concealed: boolean): Quantity[] =>
  QUANTITIES[kind].filter((quantity) => !concealed || quantity === "residual");

/** More lines would hide the curves. */
const MOST_RULES = 12;

/** A line where one slab ends and the next begins. */
function slabRules({ slabSteps, steps, count }: HistorySummary): Rule[] {
  const ends = steps.filter(({ index }) => slabSteps && index % slabSteps === 0 && index > 0 && index < count);
  const label = ends.length > 2 ? "" : "slab end";
  return ends.length > MOST_RULES
    ? []
    : ends.map(({ time = 0 }) => ({ axis: "x", at: time, label, colour: "#ced4da" }));
}

const conditioned = (label: string, { condition }: HistorySummary): string =>
  condition === undefined ? label : `${label}, condition number ≈ ${typeset(condition)}`;

/** The tolerance's line, with room for its label after the last step. */
const toleranceLine = ({ count }: HistorySummary, at: number): Pick<Chart, "x" | "y" | "rules"> => ({
  x: { label: "step", whole: true, covers: [0, 1.35 * count + 0.2] },
  y: { label: "relative error", logarithmic: true, share: true, covers: [at / 1.3] },
  rules: [{ axis: "y", at, label: "tolerance", colour: INK.quiet }],
});

/** Errors are `absolute` where the fine solution gives nothing to relate them to. */
export function historyChart(history: History, concealed: boolean, absolute = false): Chart {
  const {
    kind,
    frames,
    scene: { method },
  } = history;
  const tolerance = methodEntry(method.type).errorTolerance?.(method);
  const known = quantitiesOf(kind, concealed).filter((quantity) => pointsOf(history, quantity).length);
  const shown = kind === "enrichment" ? known.slice(0, 1) : known;
  const chart = { title: WORDS[kind].title, x: axisOf(kind), rules: slabRules(history) };
  if (!shown.length) {
    const sizes = frames.map(
      (frame): Point => [abscissaOf(kind, frame), Math.max(-frame.solution.min, frame.solution.max)],
    );
    return { ...chart, y: { label: "max |u|" }, series: [curve("largest size of the solution", sizes, 0)] };
  }
  const label = shown.includes("residual") ? (shown.length > 1 ? "relative size" : WORDS[kind].residual) : "error";
  return {
    ...chart,
    // The first step may have no point, and the timeline's mark must still find its place.
    x: { ...chart.x, covers: history.steps.map((step) => abscissaOf(kind, step)) },
    y: { label, logarithmic: true, share: !absolute && shown.every((quantity) => isError(kind, quantity)) },
    ...(tolerance !== undefined && toleranceLine(history, tolerance)),
    series: shown.map((quantity, k) =>
      curve(conditioned(nameOf(kind, quantity), history), pointsOf(history, quantity), k),
    ),
  };
}

export interface Labelled {
  label: string;
  summary?: Summary;
}

/** A chart for each kind of history among these. A method that does not enrich is one point beside those that do. */
export function comparedCharts(entries: Labelled[], concealed: boolean, absolute = false): Chart[] {
  const kinds = new Set(entries.flatMap(({ summary }) => summary?.history?.kind ?? []));
  return [...kinds].flatMap((kind): Chart[] => {
    const histories = entries.map(({ summary }): HistorySummary | undefined => {
      if (summary?.history) return summary.history.kind === kind ? summary.history : undefined;
      if (kind !== "enrichment" || summary?.dofs.coarse === undefined) return undefined;
      return { kind, count: 0, steps: [{ index: 0, dofs: summary.dofs.coarse, errors: summary.errors }] };
    });
    const quantity = quantitiesOf(kind, concealed).find((each) =>
      histories.some((history) => history && pointsOf(history, each).length),
    );
    if (!quantity) return [];
    const series = histories.flatMap((history, k) =>
      history ? curve(conditioned(entries[k].label, history), pointsOf(history, quantity), k) : [],
    );
    const share = isError(kind, quantity) && !absolute;
    const y = { label: nameOf(kind, quantity), logarithmic: true, share };
    return [{ title: WORDS[kind].title, x: axisOf(kind), y, series }];
  });
}

export interface Run {
  label: string;
  history?: HistorySummary;
}

type Picker = (step: Step) => number | undefined;

const overTime = (history: HistorySummary | undefined, pick: Picker) =>
  (history?.steps ?? []).flatMap((step): Point[] => {
    const value = pick(step);
    return value === undefined ? [] : [[step.time ?? 0, value]];
  });

/** What leaves the domain in transport, against time: for one run beside its reference, or for several. */
export function outletCharts(scene: Scene, runs: Run[], concealed: boolean): Chart[] {
  const [outlet, time] = [outletCurvesOf(scene), timeOf(scene.problem)];
  if (!outlet || !time) return [];
  const x = { label: outlet.poreVolumes ? "pore volumes injected" : "time", covers: [0, time.endTime] };
  const curves = (pick: Picker): Series[] =>
    runs.map(({ label, history }, k) => ({
      label,
      points: overTime(history, pick),
      colour: SERIES[k],
      line: LINES[k % 2],
    }));
  const chartOf = ({ title, label, key, covers }: OutletCurve): Chart => {
    // Methods may be measured against different schemes, and the first stands for all.
    const fines = runs.map(({ history }) => overTime(history, ({ fineOutlet }) => fineOutlet?.[key]));
    const points = (!concealed && fines.find(({ length }) => length)) || [];
    const fine: Series = { label: "fine", points, colour: INK.quiet, line: "solid" };
    return { title, x, y: { label, covers }, series: [fine, ...curves(({ outlet }) => outlet?.[key])] };
  };

  const errors: Chart = {
    title: "Error",
    x,
    y: { label: "L² error (%)", covers: [0] },
    series: curves(({ errors, index }) => (errors && index && !concealed ? 100 * errors.l2 : undefined)),
  };
  return [...outlet.curves.map(chartOf), errors].filter(({ series }) => series.some(({ points }) => points.length));
}
