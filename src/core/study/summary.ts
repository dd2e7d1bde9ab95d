// The numbers that a solve reports. The library exports their type as SolveResult.

import type { FlowNumbers } from "../equations/stokes/measures";
import type { Production } from "../equations/transport/outlet";
import type { Bracket } from "../estimators/bracket/bracket";
import type { BasisNumbers, Bound, Outcome } from "../multiscale/method";
import type { Accuracy } from "../multiscale/tuning";
import type { Diagnosis } from "../multiscale/verdict";
import type { Errors } from "../physics/errors";
import type { Exact } from "../physics/exact";
import type { Norms } from "../physics/fields";
import type { Conduction } from "../physics/fluxes/drop";
import type { Fluxes } from "../physics/fluxes/outflows";
import { valueAt } from "../scene/paths";
import type { Warning } from "../scene/refusal";
import type { FineGridFinding } from "./fine-grid/evidence";
import type { HistorySummary } from "./history";

/** The norms that every equation has. Transport has no energy, and has an L¹ norm instead. */
interface Measures {
  l2: number;
  energy?: number;
  l1?: number;
  /** The norms over space and time, from the time levels that were kept. The others are taken at the end. */
  overTime?: Pick<Measures, "l2" | "energy">;
}

interface TransportErrors {
  /** The mean over time of |F − F_fine| at the outlet. */
  curve?: number;
  /** The L² errors of a mixed method's flux, and of its means over the coarse cells. */
  flux?: number;
  means?: number;
}

/** What `solve --json` prints. What was not computed is left out. */
export interface Summary extends Conduction {
  dofs: { fine: number; coarse?: number };
  /** The norms of the fine solution. In thermoelasticity the outer ones are the displacement's. */
  reference?: Measures & Conduction & { fluxes?: Fluxes; temperature?: Norms; pressure?: number; flow?: FlowNumbers };
  /** The errors against the fine solution, as fractions of its norms. */
  errors?: Measures & Partial<Omit<Errors, keyof Measures>> & TransportErrors;
  /** What leaves through each boundary, in diffusion, advection and two continua. */
  fluxes?: Fluxes;
  /** With a conductivity and holes: the share of the domain that is no hole, with any pores that are cut off. */
  porosity?: number;
  /** What leaves the domain in transport, for the solution and for its reference. */
  outlet?: Production;
  fineOutlet?: Production;
  /** What the multiscale solution of a Stokes flow lets through. */
  flow?: FlowNumbers;
  /** The errors against the scene's exact solution, if it has one. */
  exact?: Exact;
  /** The jumps across coarse edges, as shares of the solution's largest size. */
  jumps?: { rms: number; largest: number };
  /** The times that this solve took. `cold` has what it costs with an empty cache on one thread, as `fine` always does. */
  seconds: Seconds & { fine?: number; cold?: Seconds };
  basis?: BasisNumbers;
  /** What the method chose for the accuracy that it was asked for, and how near it came. */
  accuracy?: Accuracy;
  history?: HistorySummary;
  /** The guaranteed error bound, which is found without the fine solution, and the bounds on the fine cells' exact conductivity. */
  bound?: Partial<Bound> & { conductivity?: [lower: number, upper: number] };
  /** Given where the fine grid itself is too coarse. The diagnosis is only about the method against the fine solution. */
  fineGrid?: FineGridFinding;
  diagnosis?: Diagnosis;
  warnings: Warning[];
}

export interface Seconds {
  offline?: number;
  online?: number;
  total: number;
}

/** A summary whose times are those from cold, so that they can be set against another solve's. */
export const fromCold = <T extends Summary>(summary: T): T => ({
  ...summary,
  seconds: { ...summary.seconds, ...summary.seconds.cold },
});

/** A summary with a method's own numbers added to the groups that they name. */
export function withNumbers(summary: Summary, numbers: Outcome["numbers"] = {}): Summary {
  const groups = Object.entries(numbers).map(([name, own]) => [
    name,
    { ...(valueAt(summary, [name]) as object), ...own },
  ]);
  return { ...summary, ...Object.fromEntries(groups) };
}

/** What is found on request, beside the solution and its reference. */
export interface Outputs {
  fluxes?: { solution?: Fluxes; reference?: Fluxes };
  bracket?: Pick<Bracket, "conductivity">;
  fineGrid?: FineGridFinding;
}

/** The code of the warning that repeats a finding about the fine grid. */
export const FINE_GRID = "fine-grid";

export function withOutputs(summary: Summary, { fluxes, bracket, fineGrid }: Outputs): Summary {
  const { reference, bound, warnings } = summary;
  const warning = fineGrid && {
    code: FINE_GRID,
    message: `${fineGrid.title} ${fineGrid.message}`,
    cells: fineGrid.cells,
  };
  return {
    ...summary,
    ...(fluxes && {
      fluxes: fluxes.solution ?? fluxes.reference,
      reference: reference && { ...reference, fluxes: fluxes.reference },
    }),
    ...(bracket && { bound: { ...bound, conductivity: bracket.conductivity } }),
    ...(warning && { fineGrid, warnings: [...warnings, warning] }),
  };
}
