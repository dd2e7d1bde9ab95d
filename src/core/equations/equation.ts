// What an equation's entry tells the rest of the program. docs/architecture.md shows how to add one.

import type * as z from "zod";
import { DIFFUSION } from "../physics/diffusion-forms";
import type { Errors } from "../physics/errors";
import { sampleMaterial } from "../physics/medium/continua";
import type { Model } from "../physics/model";
import type { Operator } from "../physics/operator";
import type { Given, Physics, Problem, ProblemScene } from "../physics/posed";
import { PHYSICS, physicsOf } from "../physics/posed";
import { ERRORS } from "../physics/quantities";
import type { Description } from "./description";

export interface Equation<Options extends Problem = Problem, Own extends Operator = Operator>
  extends Physics<Options, Own>,
    Description<Options, Own> {
  label: string;
  /** The equation in TeX, as these options pose it. `nonlinear` says that κ depends on u. */
  tex(options: Options, nonlinear: boolean): string;
  /** The dimensions of space that its forms are written for. */
  dimensions: number[];
  /** A scene that names no method takes the first of these that can solve it, and otherwise the fine grid. */
  defaultMethods: string[];
  /** The accuracy that such a method is asked for, if it takes one. */
  defaultAccuracy(options: Options): number | undefined;
  /** The options that the app poses it with at first, in place of the defaults. */
  typical: Partial<Omit<Options, "type">>;
  /** Refuses a scene whose medium the equation cannot take. */
  check(scene: ProblemScene<Options>): void;
  /** Refuses a fine solution that cannot be trusted. `dropped` counts the pivots that its factorisation lost. */
  checkFine(model: Model, load: Float64Array, solution: Float64Array, dropped: number): void;
  /** Relative errors in its own norms, beside those in L², H¹ and energy. */
  furtherErrors(model: Model, error: Float64Array, reference: Float64Array): Partial<Errors>;
  /** Given if the equation conserves a scalar, and so has fluxes. `velocity` carries the scalar, beside diffusion. */
  conserves(options: Options): { velocity: Given[] } | undefined;
  /** The problem of a temperature that is solved along with this one, on the same fine cells. */
  heatProblem(options: Options): Problem | undefined;
}

const DEFAULTS: Omit<Equation, "label" | "tex" | "pose" | "unknown" | "advective"> = {
  forms: DIFFUSION,
  data: [],
  sample: sampleMaterial,
  robinScale: () => 1,
  completeFluxes() {},
  kind: "nodal",
  pureDiffusion: false,
  interiorPenalty: false,
  thermal: false,
  quantities: ERRORS,
  hasMedium: true,
  symbol: "u",
  solutionName: "solution",
  dimensions: [2],
  defaultMethods: ["cem"],
  defaultAccuracy: () => undefined,
  typical: {},
  check() {},
  checkFine() {},
  furtherErrors: () => ({}),
  unstable:
    "The error is larger than the solution itself, so this method is unstable on this scene. Try its Galerkin form, stabilization, or a spectral method.",
  conserves: () => undefined,
  heatProblem: () => undefined,
};

type Schema = z.ZodObject<{ type: z.ZodLiteral<string> }> & z.ZodType<Problem>;

/** An equation from its options and from whatever sets it apart from scalar diffusion. */
export function defineEquation<Options extends Schema, Own extends Operator = Operator>(
  entry: { options: Options } & Pick<Equation<z.output<Options>, Own>, "label" | "tex" | "pose"> &
    Partial<Equation<z.output<Options>, Own>>,
): Equation & { options: Options } {
  const { unknown, symmetry } = entry.forms ?? DIFFUSION;
  const equation = { ...DEFAULTS, unknown, advective: symmetry === "nonsymmetric", ...entry } as Equation & {
    options: Options;
  };
  PHYSICS.set(entry.options.shape.type.value, equation);
  return equation;
}

export const equationFor = (problem: Problem): Equation => physicsOf(problem) as Equation;
