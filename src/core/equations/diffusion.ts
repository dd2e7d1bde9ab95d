// Scalar diffusion: steady, in time, or with a κ that depends on u. Its forms are in physics/diffusion-forms.ts.

import * as z from "zod";
import {
  BOUND,
  BRACKET,
  CONDUCTION,
  ERRORS,
  EXACT_ERRORS,
  FLUXES,
  H1_ERROR,
  ITERATIONS,
  OVER_TIME,
  when,
} from "../physics/quantities";
import { formulaOption, scaleOption, switchOption } from "../scene/options";
import { timedFormula } from "../scene/values";
import { defineEquation } from "./equation";
import { boundary, exact, holes, isTransient, scalarData, timeIn, timeOptions } from "./options";

const PENALISED = when(({ holes }, { moving }) => holes === "penalised" && !moving, {
  ...H1_ERROR,
  id: "h1",
  label: "H¹ error",
  help: "Of the gradient, cell by cell",
});

export const diffusion = defineEquation({
  label: "Diffusion",
  tex: ({ transient }, nonlinear) =>
    String.raw`${transient ? String.raw`\partial_t u` : ""}-\nabla\cdot(\kappa${nonlinear ? "(x,u)" : ""}\nabla u) = f`,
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
    ...timeOptions(isTransient),
    tolerance: scaleOption(1e-6, [1e-14, 0.5], {
      label: "Picard tolerance",
      help: "Where the medium depends on u, the iteration stops at an update this small.",
      range: [1e-10, 0.1],
      advanced: true,
      applies: ({ transient }) => !transient,
    }),
    exact,
  }),
  data: ["source", "boundary", "initial", "tolerance", "exact"],
  pose: (options) => ({
    ...scalarData(options),
    penalised: options.holes === "penalised",
    time: options.transient ? timeIn(options) : undefined,
    allows: ["fractures", options.transient ? "changes" : "nonlinearity"],
  }),
  defaultMethods: ["cem", "msfem-cr-bubble", "msfem-lin-bubble"],
  defaultAccuracy: ({ transient }) => (transient ? undefined : 0.01),
  dimensions: [2, 3],
  conserves: () => ({ velocity: [] }),
  pureDiffusion: true,
  interiorPenalty: true,
  quantities: [
    ...ERRORS,
    ...PENALISED,
    ...when((_, { moving }) => moving, ...OVER_TIME),
    ...EXACT_ERRORS,
    ...when(({ transient }) => !transient, { ...BOUND, column: false }),
    ...when((_, { nonlinear }) => nonlinear, ...ITERATIONS),
    ...CONDUCTION,
    ...BRACKET,
    ...FLUXES,
  ],
});
