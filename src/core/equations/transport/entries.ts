// The problems in which a flow carries something: a tracer, or water that drives out oil.

import * as z from "zod";
import type { Problem, Time } from "../../physics/posed";
import { L2_ERROR, type Quantity, relativeError } from "../../physics/quantities";
import { BOUNDARIES } from "../../scene/boundary-names";
import { choiceOption, countOption, formulaOption, formulasOption, scaleOption } from "../../scene/options";
import { coordinate, timedFormula } from "../../scene/values";
import type { OutletCurve } from "../description";
import { defineEquation, equationFor } from "../equation";
import { boundaryOf, listed, MOST_STEPS, timeIn } from "../options";

type Given = Record<string, unknown>;

/** The kinds of velocity, which solvers/transport/flow.ts computes. */
const FLOWS = { darcy: "Darcy, in the medium", expression: "An expression", stokes: "Stokes, around the holes" };

const isDarcy = ({ flow = "darcy" }: Given) => flow === "darcy";
const folded = { advanced: true, group: "Inlet and outlet", applies: isDarcy };
const [left, right, bottom, top] = ["Left", "Right", "Bottom", "Top"];
const partOption = (label: string) =>
  formulasOption([0, 1], { label, help: "From and to, as shares of its side.", ...folded }, coordinate);

const openings = {
  drive: choiceOption({
    label: "Drive",
    help: "What is given at the inlet and the outlet. All else is a wall.",
    choices: { pressure: "A pressure drop", flux: "A uniform flux" },
    ...folded,
  }),
  inlet: choiceOption({
    label: "Inlet",
    help: "The side where the flow enters.",
    choices: { left, right, bottom, top },
    ...folded,
  }),
  inletPart: partOption("Part of the inlet side"),
  outlet: choiceOption({
    label: "Outlet",
    help: "The side where the flow leaves.",
    choices: { right, left, bottom, top },
    ...folded,
  }),
  outletPart: partOption("Part of the outlet side"),
};

const endTime = scaleOption(1, [1e-30, 1e30], {
  label: "End time",
  help: "In a Darcy flow, time counts the pore volumes injected (PVI).",
  range: [0.01, 10],
});
const stepsOption = (initial: number, help: string) =>
  countOption(initial, { label: "Time steps", help, range: [1, 200], most: MOST_STEPS, advanced: true });

/** The model of a transport problem is that of a pressure between walls. Its flow then opens the inlet and the outlet. */
const transported = {
  kind: "transport" as const,
  panels: ["medium", "velocity", "solution", "reference"].map((field) => ({ field })),
  pose: (options: Time) => ({
    boundaries: BOUNDARIES.map((name) => boundaryOf({ name, path: ["problem"] })),
    sources: listed(0, ["problem"]),
    open: true,
    time: timeIn(options),
  }),
};

const atOutlet = (name: string, details?: Partial<Quantity>): Quantity[] => [
  { path: `outlet.${name}`, fine: `fineOutlet.${name}`, ...details },
  { path: `fineOutlet.${name}` },
];

const quantities = (oilCut?: string, rate?: string): Quantity[] => [
  { ...L2_ERROR, help: "At the end time" },
  relativeError("l1", "relative L¹ error"),
  relativeError("overTime.l2", "relative L² error over all times", "L², all times", "Over space and time"),
  relativeError(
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

export const transport = defineEquation({
  ...transported,
  label: "Transport of a tracer",
  tex: ({ diffusivity, source, flow }) => {
    const right = [diffusivity ? String.raw`D\Delta u` : [], source === 0 ? [] : "f"].flat().join("+") || "0";
    const carried = String.raw`\partial_t u+v\cdot\nabla u=${right}`;
    if (flow === "stokes")
      return String.raw`\begin{gathered}${carried}\\\Delta v=\nabla p,\quad\nabla\cdot v=0\end{gathered}`;
    return flow === "darcy"
      ? String.raw`\begin{gathered}${carried}\\v=-\kappa\nabla p,\quad\nabla\cdot v=0\end{gathered}`
      : carried;
  },
  options: z.strictObject({
    type: z.literal("transport"),
    flow: choiceOption({ label: "Flow", help: "Where the velocity v comes from.", choices: FLOWS }),
    velocity: formulasOption([1, 0], {
      label: "Velocity",
      help: "Along x and y. A Stokes flow has it on the sides. Otherwise the nearest flow without divergence that avoids the holes is used.",
      applies: (options) => !isDarcy(options),
    }),
    endTime,
    steps: stepsOption(50, "Each gives a frame. Explicit schemes cut it into stable steps."),
    inflow: formulaOption(
      1,
      { label: "Inflow value", help: "Of u where the flow enters, in x, y and t." },
      timedFormula,
    ),
    initial: formulaOption(0, { label: "Initial value", help: "At time 0, in x and y.", advanced: true }),
    source: formulaOption(
      0,
      { label: "Source f", help: "A number, or an expression in x, y and t.", advanced: true },
      timedFormula,
    ),
    diffusivity: scaleOption(0, [0, 1e30], {
      label: "Diffusivity D",
      help: "Spreads the tracer. Nothing diffuses through a boundary.",
      range: [1e-5, 0.1],
      advanced: true,
    }),
    ...openings,
  }),
  defaultMethods: ["msfvem-os", "msfvem", "macrodispersion"],
  quantities: quantities(),
  outlet: ({ flow }) => ({
    curves: [{ title: "Breakthrough", label: "u at the outlet", key: "fraction", covers: [0] }],
    poreVolumes: flow === "darcy",
  }),
  facts: ({ flow, drive, diffusivity }) => ({
    pressureDriven: flow === "darcy" && drive === "pressure",
    diffusive: diffusivity !== 0,
    viscous: flow === "stokes",
  }),
});

const OIL_CUT: OutletCurve = { title: "Oil cut", label: "oil cut", key: "oilCut", covers: [0, 1] };
const TOTAL_RATE: OutletCurve = { title: "Total rate", label: "total rate", key: "rate", covers: [0] };

const WATER = String.raw`\partial_t S+\nabla\cdot(f(S)\,v)=0`;
const flooding = (mobility: string) =>
  String.raw`\begin{gathered}${WATER}\\v=-${mobility}\kappa\nabla p,\quad\nabla\cdot v=0\\\lambda=S^2+\tfrac{(1-S)^2}{M},\quad f=S^2/\lambda\end{gathered}`;

export const twoPhase = defineEquation({
  ...transported,
  label: "Two-phase flow",
  tex: ({ mobility }) => flooding(mobility === "frozen" ? "" : String.raw`\lambda(S)`),
  options: z.strictObject({
    type: z.literal("two-phase"),
    viscosityRatio: scaleOption(5, [1e-3, 1e4], {
      label: "Viscosity ratio",
      help: "M, oil's over water's. The thicker the oil, the sooner water fingers through.",
      range: [0.2, 100],
    }),
    mobility: choiceOption({
      label: "Mobility",
      help: "Whether the pressure is solved again as water comes in.",
      choices: { updated: "Updated at each time step", frozen: "Frozen" },
    }),
    endTime,
    steps: stepsOption(40, "Each gives a frame and a new pressure, and is cut into stable explicit steps."),
    initial: formulaOption(0, { label: "Initial saturation", help: "Of water, from 0 to 1.", advanced: true }),
    ...openings,
  }),
  defaultMethods: ["msfvem-flow-os", "msfvem", "macrodispersion"],
  // Reservoirs hold some water from the start. The mobility then changes less, so a basis for one phase stays good.
  typical: { initial: 0.2 },
  mediumLabel: "Permeability κ",
  solutionName: "saturation",
  quantities: quantities("oil cut at the end", "total rate at the end"),
  facts: ({ drive, mobility }) => ({ pressureDriven: drive === "pressure", flowChanges: mobility === "updated" }),
  outlet: ({ mobility }) => ({ curves: mobility === "updated" ? [OIL_CUT, TOTAL_RATE] : [OIL_CUT], poreVolumes: true }),
  frontSpeed: 2.5,
});

export type TransportOptions = z.output<(typeof transport | typeof twoPhase)["options"]>;

export const isTransport = (problem: Problem): problem is TransportOptions => equationFor(problem).kind === "transport";
