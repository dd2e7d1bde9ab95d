// What the page and the command line say alike about a summary.

import type { Quantity } from "../physics/quantities";
import { counted } from "../scene/wording";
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
