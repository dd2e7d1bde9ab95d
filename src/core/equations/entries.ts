import * as z from "zod";
import { boundarySchema, supportsSchema, wallsSchema } from "../scene/boundary";
import {
  choiceOption,
  countOption,
  described,
  formulaOption,
  formulasOption,
  scaleOption,
  switchOption,
} from "../scene/options";
import { formula, point, timedFormula } from "../scene/values";
import type { stokes } from "./stokes/entry";
import type { TransportOptions } from "./transport/entries";

/** What the rest of the program knows about an equation. */
export interface ProblemEntry {
  label: string;
  /** In TeX. */
  equation: string;
  /** In its place, where the options or a medium that depends on u change it. */
  equationOf?(options: Record<string, unknown>, nonlinear: boolean): string | undefined;
  options: z.ZodObject;
}

const source = formulaOption(1, { label: "Source f", help: "A number, or an expression in x and y." });
const boundary = described(boundarySchema, {
  kind: "boundary",
  label: "Boundary",
  help: "Fix the value, the flux, or a mix of both.",
});
const holes = choiceOption({
  label: "Holes",
  help: "Penalised holes stay in the mesh, with κ/h and a reaction κ/h³ that hold u near 0.",
  choices: { exact: "Cut out exactly", penalised: "Penalised" },
  advanced: true,
});
const exact = described(formula.optional(), {
  kind: "formula",
  label: "Exact solution",
  help: "If you know it, errors are measured against it too. A feature may have its own.",
  optional: true,
  advanced: true,
});

export const MOST_STEPS = 10_000;

const timeOptions = (applies?: (options: Record<string, unknown>) => boolean) => ({
  endTime: scaleOption(0.05, [1e-30, 1e30], {
    label: "End time",
    help: "Time runs from 0 to this.",
    range: [1e-3, 1],
    applies,
  }),
  steps: countOption(40, {
    label: "Time steps",
    help: "Equal steps: of backward Euler, unless the method works on time slabs.",
    range: [1, 200],
    most: MOST_STEPS,
    applies,
  }),
  initial: formulaOption(0, { label: "Initial value", help: "At time 0, in x and y.", advanced: true, applies }),
});

export const diffusion = {
  label: "Diffusion",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u) = f`,
  equationOf: ({ transient }, nonlinear) =>
    transient
      ? String.raw`\partial_t u-\nabla\cdot(\kappa\nabla u) = f`
      : nonlinear
        ? String.raw`-\nabla\cdot(\kappa(x,u)\nabla u) = f`
        : undefined,
  options: z.strictObject({
    type: z.literal("diffusion"),
    source: formulaOption(
      1,
      { label: "Source f", help: "A number, or an expression in x and y, and in t if time runs." },
      timedFormula,
    ),
    boundary,
    holes,
    transient: switchOption({
      label: "Time-dependent",
      help: "Adds ∂u/∂t, and plays the steps on a timeline.",
    }),
    ...timeOptions(({ transient }) => Boolean(transient)),
    tolerance: scaleOption(1e-6, [1e-14, 0.5], {
      label: "Picard tolerance",
      help: "Where the medium depends on u, the iteration stops at an update this small.",
      range: [1e-10, 0.1],
      advanced: true,
      applies: ({ transient }) => !transient,
    }),
    exact,
  }),
} satisfies ProblemEntry;

export const advectionDiffusion = {
  label: "Advection-diffusion",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u) + b\cdot\nabla u = f`,
  options: z.strictObject({
    type: z.literal("advection-diffusion"),
    source,
    velocity: formulasOption([30, 20], { label: "Velocity b", help: "Along x and y. It should have no divergence." }),
    boundary,
    holes,
    exact,
  }),
};

const poissonError = "a Poisson ratio must lie above −1 and below 0.5, where the material stops being compressible.";

const material = {
  young: scaleOption(1, [1e-20, 1e20], {
    label: "Young's modulus",
    help: "E is this times the medium.",
    range: [0.1, 1e3],
    advanced: true,
  }),
  poisson: described(z.number().gt(-1, { error: poissonError }).lt(0.5, { error: poissonError }).default(0.3), {
    kind: "linear",
    label: "Poisson ratio",
    help: "How much the material narrows when it is stretched. The strain is plane.",
    range: [0, 0.49],
    step: 0.01,
  }),
};
const forceOption = (down: number) => formulasOption([0, down], { label: "Body force f", help: "Along x and y." });
const supports = described(supportsSchema, {
  kind: "supports",
  label: "Supports",
  help: "Fix the displacement or its normal part, or apply a traction.",
});
const STRESS = String.raw`\sigma=2\mu\,\varepsilon(u)+\lambda(\nabla\cdot u)I`;

export const elasticity = {
  label: "Elasticity",
  equation: String.raw`\begin{gathered}-\nabla\cdot\sigma(u)=f\\${STRESS}\end{gathered}`,
  options: z.strictObject({ type: z.literal("elasticity"), force: forceOption(-1), ...material, boundary: supports }),
};

export const thermoelasticity = {
  label: "Thermoelasticity",
  equation: String.raw`\begin{gathered}-\nabla\cdot\sigma(u)+\beta\nabla T=f\\\partial_t(T+\beta\nabla\cdot u)-\nabla\cdot(\kappa\nabla T)=q\end{gathered}`,
  options: z.strictObject({
    type: z.literal("thermoelasticity"),
    expansion: scaleOption(0.01, [0, 1e20], {
      label: "Coupling β",
      help: "The force that a temperature gradient exerts.",
      range: [1e-5, 1],
    }),
    source: formulaOption(1, { label: "Heat source q", help: "A number, or an expression in x and y." }),
    force: forceOption(0),
    ...material,
    boundary: supports,
    heatBoundary: described(boundarySchema.clone(), {
      kind: "boundary",
      label: "Heat boundary",
      help: "Fix the temperature, the heat flux, or a mix of both.",
    }),
    ...timeOptions(),
  }),
};

const isTransient = ({ transient }: Record<string, unknown>) => Boolean(transient);
const PRESSURES = String.raw`-\nabla\cdot(\kappa_i\nabla p_i)+\sigma(p_i-p_{3-i})=f_i`;

export const dualContinuum = {
  label: "Dual continuum",
  equation: PRESSURES,
  equationOf: ({ transient }) => (transient ? String.raw`c_i\partial_t p_i${PRESSURES}` : undefined),
  options: z.strictObject({
    type: z.literal("dual-continuum"),
    exchange: formulaOption(1, { label: "Exchange σ", help: "How fast the two pressures even out." }),
    sources: formulasOption([1, 1], { label: "Sources f₁, f₂", help: "Numbers, or expressions in x and y." }),
    secondBackground: formulaOption(1, {
      label: "Background κ₂",
      help: "Of the second continuum. The medium's is the first's.",
    }),
    boundary,
    transient: switchOption({
      label: "Time-dependent",
      help: "Adds c ∂p/∂t, and plays the steps on a timeline.",
    }),
    capacities: formulasOption([1, 1], {
      label: "Capacities c₁, c₂",
      help: "Of the backgrounds. A feature may have its own.",
      applies: isTransient,
    }),
    ...timeOptions(isTransient),
  }),
} satisfies ProblemEntry;

export const helmholtz = {
  label: "Helmholtz",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u)-k^2u=f`,
  options: z.strictObject({
    type: z.literal("helmholtz"),
    wavenumber: scaleOption(16, [0, 1e20], {
      label: "Wave number k",
      help: "The wavelength is 2π√κ/k. Where κ is a speed squared, k is the angular frequency.",
      range: [1, 100],
    }),
    source: formulaOption(1, { label: "Source f", help: "A number, or an expression in x and y." }),
    point: described(point.optional(), {
      kind: "point",
      label: "Point source",
      help: "A unit source at one place, beside f.",
    }),
    boundary: described(wallsSchema, { kind: "walls", label: "Boundary", help: "Let waves out, or reflect them." }),
  }),
};

type Entries =
  | typeof diffusion
  | typeof advectionDiffusion
  | typeof elasticity
  | typeof thermoelasticity
  | typeof dualContinuum
  | typeof helmholtz
  | typeof stokes;

export type ProblemOptions = z.output<Entries["options"]> | TransportOptions;

/** Whether a flow carries something in this problem. Such problems have methods of their own. */
export const isTransportType = (type: string): boolean => type === "transport" || type === "two-phase";

/** How a problem is discretised. A method solves problems of one kind. */
export type Kind = "nodal" | "stokes" | "transport";
export const kindOf = (type: string): Kind =>
  isTransportType(type) ? "transport" : type === "stokes" ? "stokes" : "nodal";

export const isTransport = (problem: ProblemOptions): problem is TransportOptions => isTransportType(problem.type);

/** The unknowns that each node has. */
export const unknownsPerNode = (type: string): number =>
  type === "diffusion" || type === "advection-diffusion" || isTransportType(type) ? 1 : 2;
