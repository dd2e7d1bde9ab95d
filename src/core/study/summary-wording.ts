// What the page and the command line say alike about a summary.

import type { Accuracy } from "../multiscale/tuning";
import type { Quantity } from "../physics/quantities";
import { counted, percent } from "../scene/wording";
import type { HistorySummary } from "./history";
import type { Summary } from "./summary";

/** Whether an error, named by its path in `errors`, is absolute because the reference gives nothing to relate it to. */
export const isAbsolute = ({ warnings }: Pick<Summary, "warnings">, error: string): boolean =>
  warnings.some(({ absolute }) => absolute?.includes(error));

/** Whether a quantity is shown in per cent. Files keep the fraction. */
export function isShare({ path, format }: Quantity, summary?: Pick<Summary, "warnings">): boolean {
  if (!summary || !format || format === "share") return format !== undefined;
  return !isAbsolute(summary, format === "bound" ? "energy" : path.replace("errors.", ""));
}

const STEP_NAMES: Record<HistorySummary["kind"], string> = {
  time: "time step",
  enrichment: "enrichment step",
  picard: "Picard iteration",
  correction: "local correction",
  schwarz: "preconditioned iteration",
  adaptive: "adaptive step",
};

export const stepsCounted = ({ kind, count }: HistorySummary): string => counted(count, STEP_NAMES[kind]);

/** What a method chose for an accuracy, and with what result. */
export function chosenText({ chosen: { modes, layers, sourceCorrector, enrichment }, estimated }: Accuracy): string {
  const parts = [
    `${modes.least < modes.most ? `${modes.least} to ` : ""}${counted(modes.most, "mode")}`,
    layers !== undefined && counted(layers, "layer"),
    sourceCorrector && "the source corrector",
    enrichment &&
      `${counted(enrichment.functions, "online function")} in ${counted(enrichment.iterations, "iteration")}`,
    estimated !== undefined && `for an estimated error of ${percent(estimated)}`,
  ];
  return parts.filter(Boolean).join(", ");
}
