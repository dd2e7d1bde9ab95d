// The numbers by which a solve is judged. Entries list theirs, and the status bar, Compare, sweeps and CSV files follow.
import { boundaryNames } from "../scene/boundary-names";
import type { Setup } from "./setup";

export interface Quantity {
  /** Its place in the summary, such as "errors.l2". This is also the name of its CSV column. */
  path: string;
  /** Whether a scene has it, given the options of the entry that lists it. Left out, every scene does. */
  applies?(options: Record<string, unknown>, setup: Setup): boolean;
  /** A share is shown in per cent, and so is an error unless it is absolute. A bound is an error that is rounded up. */
  format?: "error" | "bound" | "share";
  /** Its name on an axis. A sweep offers to plot only the quantities that have one. */
  axis?: string;
  /** False keeps it out of a sweep's CSV file. */
  column?: false;
  /** Its name in the status bar and in Compare, which show only the quantities that have one. */
  label?: string;
  /** Its tooltip there. A function can quote other numbers of the summary, by their paths. */
  help?: string | ((textAt: (path: string) => string | undefined) => string);
  /** The name by which the page's tests find it, if that is not the last part of its path. */
  id?: string;
  /** The path of the same number for the fine solution, which is shown beside it. */
  fine?: string;
  /** Whether the value is too obvious to show, given its group of numbers. */
  trivial?(group: Record<string, number | undefined>): boolean;
}

/** An error against the fine solution. */
export const relativeError = (name: string, axis?: string, label?: string, help?: string): Quantity => ({
  path: `errors.${name}`,
  format: "error",
  axis,
  ...(label && { id: name, label, help }),
});

/** The same quantities, for only some scenes. */
export const when = (applies: Quantity["applies"], ...quantities: Quantity[]): Quantity[] =>
  quantities.map((quantity) => ({ ...quantity, applies }));

export const ENERGY_ERROR = relativeError("energy", "relative energy error", "Energy error");
export const L2_ERROR = relativeError("l2", "relative L² error", "L² error");
export const H1_ERROR = relativeError("h1", "relative broken H¹ seminorm error");

export const BOUND: Quantity = { path: "bound.energy", format: "bound", axis: "guaranteed bound on the energy error" };

/** The quantities of every equation that has an energy. */
export const ERRORS: Quantity[] = [
  ENERGY_ERROR,
  L2_ERROR,
  { ...H1_ERROR, column: false },
  { path: "diagnosis.expectedError", format: "share", axis: "expected error" },
];

const ALL_STEPS = "Over space and time. It needs every step's frame to fit in memory";

/** Errors over space and time, which take the place of those at the end. */
export const OVER_TIME: Quantity[] = [
  relativeError("overTime.energy", "relative energy error over all times", "Energy error, all times", ALL_STEPS),
  relativeError("overTime.l2", "relative L² error over all times", "L² error, all times", ALL_STEPS),
  { ...ENERGY_ERROR, label: "Energy, at the end" },
  { ...L2_ERROR, label: undefined },
];

/** The errors of a method that finds an effective medium. */
export const AVERAGED: Quantity[] = [
  { ...ENERGY_ERROR, help: "An effective medium has no fine gradients, so judge it in L²" },
  L2_ERROR,
];

function exactError(norm: string, name: string, label?: string): Quantity {
  const help: Quantity["help"] = (textAt) => {
    const fine = textAt(`exact.fineErrors.${norm}`);
    return `Absolute. The exact solution's norm is ${textAt(`exact.norms.${norm}`)}${fine ? `, and the fine solution's error ${fine}` : ""}`;
  };
  return {
    path: `exact.errors.${norm}`,
    applies: ({ exact }) => exact !== undefined,
    axis: `absolute ${name} error against the exact solution`,
    ...(label && { id: `exact-${norm}`, label: `${label} against exact u`, help }),
  };
}

/** The errors against an exact solution, for an equation with the option `exact`. */
export const EXACT_ERRORS = [
  exactError("l2", "L²", "L²"),
  exactError("h1", "H¹ seminorm", "H¹"),
  exactError("energy", "energy"),
];

/** What leaves through each boundary. A sweep finds these only on request. */
export const FLUXES: Quantity[] = [
  ...boundaryNames(3).map(
    (name): Quantity => ({
      path: `fluxes.${name}`,
      applies: (_, { dimension }) => boundaryNames(dimension).includes(name),
      axis: `flux through ${name === "perforations" ? "the holes' rims" : `the ${name}`}`,
      column: false,
    }),
  ),
  { path: "fluxes.stored", applies: (_, { transient }) => transient, axis: "rate of storage", column: false },
];

/** Whether a problem may be a flow between two sides. The solve decides, since formulas may turn out to be constant. */
export const mayConduct: NonNullable<Quantity["applies"]> = ({ source, sources = [source] }, { transient }) =>
  !transient && (sources as unknown[]).every((value) => typeof value !== "number" || value === 0);

/** What such a flow measures. */
export const CONDUCTION: Quantity[] = when(
  mayConduct,
  {
    path: "conductivity",
    fine: "reference.conductivity",
    axis: "effective conductivity",
    label: "Conductivity",
    help: "The flow between the two held sides, per unit of cross-section and of mean gradient",
  },
  { path: "reference.conductivity", axis: "effective conductivity of the fine solution" },
  {
    path: "porosity",
    format: "share",
    axis: "porosity",
    label: "Porosity",
    help: "The share of the domain that is no hole",
  },
  {
    path: "tortuosity",
    fine: "reference.tortuosity",
    axis: "tortuosity",
    label: "Tortuosity",
    help: "The porosity times the mean κ, over the conductivity. It is 1 for straight pores along the flow",
  },
  { path: "reference.tortuosity" },
);

/** The bounds on the conductivity. Like the bound on the error, they are found only on request. */
export const BRACKET: Quantity[] = when(
  mayConduct,
  ...["lower", "upper"].map((end, k) => ({
    path: `bound.conductivity.${k}`,
    axis: `${end} bound on the conductivity`,
    column: false as const,
  })),
);

/** The quantities of a solution that may jump across coarse edges. */
export const JUMPS: Quantity[] = [
  {
    path: "jumps.rms",
    format: "share",
    axis: "mean jump across coarse edges",
    id: "jumps",
    label: "Jumps",
    help: "The root mean square along the coarse edges, as a share of the solution's largest size",
  },
  { path: "jumps.largest", format: "share" },
];

export const ITERATIONS: Quantity[] = [
  { path: "history.count", axis: "iterations" },
  {
    path: "history.condition",
    axis: "condition number",
    label: "Condition number",
    help: "Of the preconditioned matrix, estimated from the iteration's coefficients",
  },
];

/** The quantities of a basis that is computed on patches of some layers. */
export const LOCALISATION: Quantity[] = [
  { path: "basis.layers", axis: "layers used" },
  { path: "inspect.rate.amplitude", axis: "amplitude decay per layer", column: false },
  { path: "inspect.rate.energy", axis: "energy decay per layer", column: false },
];

/** The quantities of every solve. */
export const GENERAL: Quantity[] = [
  { path: "dofs.coarse", axis: "coarse unknowns" },
  { path: "basis.firstLeftOut", axis: "first left-out eigenvalue" },
  ...[..."₁₂₃₄₅₆"].map((digit, k) => ({
    path: `inspect.eigenvalues.${k}`,
    axis: `λ${digit} at the selection`,
    column: false as const,
  })),
  { path: "seconds.offline", axis: "offline seconds" },
];
