import {
  BOUND,
  ENERGY_ERROR,
  ERRORS,
  EXACT_ERRORS,
  EXPECTED_ERROR,
  error,
  H1_ERROR,
  ITERATIONS,
  L2_ERROR,
  OVER_TIME,
  type Quantity,
  when,
} from "../../physics/quantities";

export const USUAL = [...ERRORS, EXPECTED_ERROR];

const PENALISED = when(({ holes }, { moving }) => holes === "penalised" && !moving, {
  ...H1_ERROR,
  id: "h1",
  label: "H¹ error",
  help: "Of the gradient, cell by cell",
});

/** A closed box lets nothing through, which goes without saying. A sealed rock's zero is a result. */
const trivial: Quantity["trivial"] = ({ rate, permeability }) => !rate && permeability === undefined;

const through = (name: string, axis: string, label: string, help: string): Quantity[] => [
  { path: `flow.${name}`, axis, label, help, fine: `reference.flow.${name}`, trivial },
  { path: `reference.flow.${name}`, axis: `${axis} of the fine solution` },
];

const atOutlet = (name: string, details?: Partial<Quantity>): Quantity[] => [
  { path: `outlet.${name}`, fine: `fineOutlet.${name}`, ...details },
  { path: `fineOutlet.${name}` },
];

const transported = (oilCut?: string, rate?: string): Quantity[] => [
  { ...L2_ERROR, help: "At the end time" },
  error("l1", "relative L¹ error"),
  error("overTime.l2", "relative L² error over all times", "L², all times", "Over space and time"),
  error(
    "curve",
    "mean error at the outlet",
    "Outlet error",
    "The mean over time of the gap between the two curves at the outlet",
  ),
  ...atOutlet("breakthrough", {
    axis: "time of breakthrough",
    label: "Breakthrough",
    help: "When the value at the outlet first passes 0.05",
  }),
  ...atOutlet("fraction"),
  ...atOutlet("oilCut", { axis: oilCut }),
  ...atOutlet("rate", { axis: rate }),
  ...atOutlet("mean", { axis: "mean value at the end" }),
];

const [DISPLACEMENT, TEMPERATURE] = ["displacement", "temperature"].map((field) => `Of the ${field}, at the end time`);

export const EQUATION_QUANTITIES: Record<string, Quantity[] | undefined> = {
  diffusion: [
    ...USUAL,
    ...PENALISED,
    ...when((_, { moving }) => moving, ...OVER_TIME),
    ...EXACT_ERRORS,
    ...when(({ transient }) => !transient, { ...BOUND, column: false }),
    ...when((_, { nonlinear }) => nonlinear, ...ITERATIONS),
  ],
  "advection-diffusion": [
    ...USUAL,
    H1_ERROR,
    error("h1Full", "relative H¹ error, with advection", "H¹ error"),
    error(
      "h1Inner",
      "relative H¹ error off the outflow layer",
      "H¹ without outflow",
      "The H¹ error without the coarse cells along the outflow",
    ),
    ...EXACT_ERRORS,
  ],
  thermoelasticity: [
    ...USUAL,
    { ...ENERGY_ERROR, label: "Energy error of u", help: DISPLACEMENT },
    { ...L2_ERROR, label: "L² error of u", help: DISPLACEMENT },
    error("temperature.energy", "relative energy error of the temperature", "Energy error of T", TEMPERATURE),
    error("temperature.l2", "relative L² error of the temperature", "L² error of T", TEMPERATURE),
  ],
  stokes: [
    ...ERRORS,
    { ...ENERGY_ERROR, help: "Of the velocity's gradient, cell by cell" },
    { ...L2_ERROR, help: "Of the velocity" },
    ...when(({ holes }) => holes === "penalised", H1_ERROR),
    error(
      "pressure",
      "relative error of the pressure",
      "Pressure error",
      "In L², of the pressure with its fine oscillations",
    ),
    error("coarsePressure", "relative error of the coarse pressure"),
    error("meanPressure"),
    ...through("rate", "flow rate", "Flow rate", "The volume that enters in unit time"),
    ...through(
      "permeability",
      "permeability",
      "Permeability",
      "Darcy's: μ times the mean velocity, over the drop in pressure per length",
    ),
  ],
  transport: transported(),
  "two-phase": transported("oil cut at the end", "total rate at the end"),
};
