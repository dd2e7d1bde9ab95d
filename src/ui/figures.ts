// The numbers by which a solve is judged. The status bar shows them for the scene, and Compare for each method.
import { isTransport } from "../core/equations/entries";
import type { ExactNorms } from "../core/physics/exact";
import { valueAt } from "../core/scene/paths";
import { isJudgedOverTime } from "../core/study/catalogue/registry";
import type { Scene } from "../core/study/scene/load";
import type { Summary } from "../core/study/summary";
import { isAbsolute } from "../core/study/summary-wording";
import { percent, typeset } from "../view/numbers";

type Text = (summary: Summary) => string | undefined;

export interface Figure {
  id: string;
  label: string;
  title?: string | Text;
  /** Nothing, where the solve has no such number. */
  text: Text;
  /** The same number of the fine solution. */
  fine?: Text;
  /** A lesson that asks for a prediction hides it. */
  telling?: boolean;
}

const number = (value?: number) => (value === undefined ? undefined : typeset(value));

export const errorText = (summary: Pick<Summary, "warnings">, error: string, value: number): string =>
  isAbsolute(summary, error) ? typeset(value) : percent(value, 3);

/** `id` is its path in `errors`. */
const error = (id: string, label: string, title?: string): Figure => ({
  id,
  label,
  title,
  telling: true,
  text(summary) {
    const value = valueAt(summary.errors, id.split("."));
    return typeof value === "number" ? errorText(summary, id, value) : undefined;
  },
});

const AT_END = "At the end time";
const OVER_TIME = "Over space and time. It needs every step's frame to fit in memory";
const ENERGY = error("energy", "Energy error");
const L2 = error("l2", "L² error");

const ERRORS = {
  usual: [ENERGY, L2],
  averaged: [error("energy", "Energy error", "An effective medium has no fine gradients, so judge it in L²"), L2],
  penalised: [ENERGY, L2, error("h1", "H¹ error", "Of the gradient, cell by cell")],
  overTime: [
    error("overTime.energy", "Energy error, all times", OVER_TIME),
    error("overTime.l2", "L² error, all times", OVER_TIME),
    error("energy", "Energy, at the end"),
  ],
  advection: [
    ENERGY,
    L2,
    error("h1Full", "H¹ error"),
    error("h1Inner", "H¹ without outflow", "The H¹ error without the coarse cells along the outflow"),
  ],
  thermoelasticity: [
    error("energy", "Energy error of u", "Of the displacement, at the end time"),
    error("l2", "L² error of u", "Of the displacement, at the end time"),
    error("temperature.energy", "Energy error of T", "Of the temperature, at the end time"),
    error("temperature.l2", "L² error of T", "Of the temperature, at the end time"),
  ],
  stokes: [
    error("energy", "Energy error", "Of the velocity's gradient, cell by cell"),
    error("l2", "L² error", "Of the velocity"),
    error("pressure", "Pressure error", "In L², of the pressure with its fine oscillations"),
  ],
  carried: [
    error("l2", "L² error", AT_END),
    error("overTime.l2", "L², all times", "Over space and time"),
    error("curve", "Outlet error", "The mean over time of the gap between the two curves at the outlet"),
  ],
  mixed: [
    error("l2", "L² error", AT_END),
    error("means", "Error of the means", "In L², of the means over the coarse cells"),
    error("flux", "Flux error", "In L², at the end time"),
  ],
};

/** The errors against the fine solution that suit a scene. */
export function errorFigures(scene: Scene): Figure[] {
  const { problem, method } = scene;
  if (isTransport(problem)) return method.type === "mixed-transport" ? ERRORS.mixed : ERRORS.carried;
  if (problem.type === "stokes" || problem.type === "thermoelasticity") return ERRORS[problem.type];
  if (problem.type === "advection-diffusion") return ERRORS.advection;
  if (isJudgedOverTime(scene)) return ERRORS.overTime;
  if ("holes" in problem && problem.holes === "penalised") return ERRORS.penalised;
  const averaged = method.type === "upscaling" || (method.type === "homogenization" && !method.correctors);
  return averaged ? ERRORS.averaged : ERRORS.usual;
}

const exact = (norm: keyof ExactNorms, name: string): Figure => ({
  id: `exact-${norm}`,
  label: `${name} against exact u`,
  title: ({ exact }) =>
    `Absolute. The exact solution's norm is ${number(exact?.norms[norm])}${exact?.fineErrors ? `, and the fine solution's error ${number(exact.fineErrors[norm])}` : ""}`,
  text: ({ exact }) => number(exact?.errors[norm]),
  telling: true,
});

/** How good the solution and the solver are, for the scenes and methods that can say. */
export const QUALITIES: Figure[] = [
  exact("h1", "H¹"),
  exact("l2", "L²"),
  {
    id: "jumps",
    label: "Jumps",
    title: "The root mean square along the coarse edges, as a share of the solution's largest size",
    text: ({ jumps }) => jumps && percent(jumps.rms, 3),
  },
  {
    id: "condition",
    label: "Condition number",
    title: "Of the preconditioned matrix, estimated from the iteration's coefficients",
    text: ({ history }) => number(history?.condition),
  },
  {
    id: "largest",
    label: "max |φ|",
    title: "The height of the tallest basis function. Far above 1, the basis is nearly singular",
    text: ({ basis }) => number(basis?.largest),
  },
];

/** A closed box lets nothing through, which goes without saying. A sealed rock's zero is a result. */
const through = (numbers: Summary["flow"], id: "rate" | "permeability") =>
  numbers?.rate || numbers?.permeability !== undefined ? number(numbers[id]) : undefined;

const flow = (id: "rate" | "permeability", label: string, title: string): Figure => ({
  id,
  label,
  title,
  text: ({ flow, reference }) => through(flow ?? reference?.flow, id),
  fine: ({ flow, reference }) => flow && through(reference?.flow, id),
});

/** What the medium lets through, which is what a flow is solved for. */
export const QUANTITIES: Figure[] = [
  flow("rate", "Flow rate", "The volume that enters in unit time"),
  flow("permeability", "Permeability", "Darcy's: μ times the mean velocity, over the drop in pressure per length"),
  {
    id: "breakthrough",
    label: "Breakthrough",
    title: "When the value at the outlet first passes 0.05",
    text: ({ outlet }) => number(outlet?.breakthrough),
    fine: ({ fineOutlet }) => number(fineOutlet?.breakthrough),
  },
];
