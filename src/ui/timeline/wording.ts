import { counted } from "../../core/scene/wording";
import type { HistorySummary } from "../../core/study/history";
import { outletCurvesOf } from "../../store/declared";
import type { History } from "../../store/pictures/frames";
import { useResults } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { capitalised } from "../../store/wording/complaints";
import { percent, percentAbove, typeset } from "../../view/numbers";
import type { Frame } from "../../workers/frames";

/** What each kind of history calls itself, one of its steps, and the number that decides when it stops. */
export const WORDS: Record<HistorySummary["kind"], { title: string; step: string; residual: string }> = {
  time: { title: "Time steps", step: "step", residual: "residual" },
  enrichment: { title: "Enrichment", step: "enrichment step", residual: "residual" },
  picard: { title: "Picard iteration", step: "Picard iteration", residual: "update" },
  correction: { title: "Local correction", step: "correction", residual: "residual" },
  schwarz: { title: "Preconditioned CG", step: "CG iteration", residual: "residual" },
  adaptive: { title: "Adaptation", step: "adaptive step", residual: "bound" },
};

/** "t = 0.25, step 5 of 20", or "CG iteration 3 of 14". */
export function momentOf(history: History, { index, time }: Frame): string {
  const { scene, complete } = history;
  const last = history.steps.at(-1)?.index ?? index;
  const step = `${WORDS[history.kind].step} ${index} of ${last}${complete ? "" : " so far"}`;
  const slab = history.slabSteps && index ? `, slab ${Math.ceil(index / history.slabSteps)}` : "";
  if (time !== undefined && outletCurvesOf(scene)?.poreVolumes) return `${typeset(time, 4)} PVI, ${step}${slab}`;
  return time === undefined ? capitalised(step) : `t = ${typeset(time, 4)}, ${step}${slab}`;
}

export type ErrorStyle = "relative" | "absolute" | "hidden";

/** The numbers of one step. */
export function figuresOf(
  history: History,
  { index, dofs, residual, outlet, markedNodes }: Frame,
  style: ErrorStyle,
): string {
  const errors = style === "hidden" ? undefined : history.steps.find((step) => step.index === index)?.errors;
  const [error, norm] = errors?.energy === undefined ? [errors?.l2, "L²"] : [errors.energy, "energy"];
  const [leaving, name] = outlet?.oilCut === undefined ? [outlet?.fraction, "outlet"] : [outlet.oilCut, "oil cut"];
  return [
    (["enrichment", "adaptive"].includes(history.kind) || markedNodes) &&
      dofs !== undefined &&
      counted(dofs, "unknown"),
    markedNodes?.length && `${markedNodes.length} marked`,
    residual !== undefined &&
      `${WORDS[history.kind].residual} ${history.kind === "adaptive" ? percentAbove(residual) : typeset(residual, 2)}`,
    leaving !== undefined && `${name} ${typeset(Number(leaving.toFixed(6)))}`,
    error !== undefined &&
      Number.isFinite(error) &&
      `${norm} error ${style === "absolute" ? typeset(error) : percent(error, 3)}`,
  ]
    .flatMap((figure) => (figure ? figure.replaceAll(" ", "\u00a0") : []))
    .join("\u00a0· ");
}

export const thinningOf = ({ frames, steps, thinned }: History): string | undefined =>
  thinned
    ? `To fit in memory, ${frames.length} of ${counted((steps.at(-1)?.index ?? 0) + 1, "frame")} are kept.`
    : undefined;

export function useErrorStyle(): ErrorStyle {
  const absolute = useResults(({ measured }) =>
    measured?.summary.warnings.some(({ code }) => code === "zero-reference"),
  );
  return useConcealed() ? "hidden" : absolute ? "absolute" : "relative";
}
