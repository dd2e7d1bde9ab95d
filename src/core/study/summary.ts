import type { FlowNumbers } from "../equations/stokes/measures";
import type { Production } from "../equations/transport/outlet";
import type { Bound } from "../multiscale/error-bound";
import type { BasisNumbers, Diagnosis, Outcome } from "../multiscale/method";
import type { Errors } from "../physics/errors";
import type { Exact } from "../physics/exact";
import type { Norms } from "../physics/fields";
import { valueAt } from "../scene/paths";
import type { Warning } from "../scene/refusal";
import type { HistorySummary } from "./history";

/** Transport has no energy. */
export interface CarriedNorms extends Partial<Record<Exclude<keyof Errors, "l2" | "overTime">, undefined>> {
  l2: number;
  l1: number;
  /** Over space and time, from the frames that were kept. The others are at the end. */
  overTime?: { l2: number; energy?: undefined };
  /** Among errors: the mean over time of |F − F_fine|. */
  curve?: number;
  /** Among those of a mixed method: in L², of the flux and of the means over coarse cells. */
  flux?: number;
  means?: number;
}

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
  basis?: BasisNumbers;
  history?: HistorySummary;
  /** Guaranteed, and found without the fine solution. */
  bound?: Bound;
  diagnosis?: Diagnosis;
  warnings: Warning[];
}

/** A summary with a method's own numbers added to the groups that they name. */
export function withNumbers(summary: Summary, numbers: Outcome["numbers"] = {}): Summary {
  const groups = Object.entries(numbers).map(([name, own]) => [
    name,
    { ...(valueAt(summary, [name]) as object), ...own },
  ]);
  return { ...summary, ...Object.fromEntries(groups) };
}
