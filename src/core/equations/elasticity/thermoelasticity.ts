// An elastic body coupled to heat (Alekseev, Vasilyeva, Kalachikova and Chung 2021, appendix B). Each of the two has
// its own model and its own basis, and solvers/stepping/thermoelastic.ts steps them together.

import * as z from "zod";
import { ENERGY_ERROR, ERRORS, L2_ERROR, relativeError } from "../../physics/quantities";
import { boundarySchema } from "../../scene/boundary";
import { described, formulaOption, scaleOption } from "../../scene/options";
import { defineEquation } from "../equation";
import { scalarData, timeIn, timeOptions } from "../options";
import { elasticBody, forceOption, material, supports } from "./elasticity";

const options = z.strictObject({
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
});

export type Thermoelastic = z.output<typeof options>;

const tex = () =>
  String.raw`\begin{gathered}-\nabla\cdot\sigma(u)+\beta\nabla T=f\\\partial_t(T+\beta\nabla\cdot u)-\nabla\cdot(\kappa\nabla T)=q\end{gathered}`;
const data = ["source", "force", "boundary", "heatBoundary", "initial"];

/** The temperature's problem. No scene names it. */
const heat = defineEquation({
  label: "Heat",
  tex,
  options: options.extend({ type: z.literal("thermoelastic-heat") }),
  data,
  pose: (own) => ({
    ...scalarData({ source: own.source, boundary: own.heatBoundary }, "heatBoundary"),
    time: timeIn(own),
  }),
});

const [DISPLACEMENT, TEMPERATURE] = ["displacement", "temperature"].map((field) => `Of the ${field}, at the end time`);

export const thermoelasticity = defineEquation({
  ...elasticBody,
  label: "Thermoelasticity",
  tex,
  options,
  data,
  pose: (own) => ({ ...elasticBody.pose(own), time: timeIn(own) }),
  heatProblem: (own) => ({ ...own, type: heat.options.shape.type.value }),
  thermal: true,
  // The thermal load changes at each step, and acts inside every cell. CEM would have to correct it on patches each time.
  defaultMethods: ["gmsfem-thermoelastic", "cem"],
  typical: { steps: 20 },
  mediumLabel: "Stiffness, conductivity κ",
  quantities: [
    ...ERRORS,
    { ...ENERGY_ERROR, label: "Energy error of u", help: DISPLACEMENT },
    { ...L2_ERROR, label: "L² error of u", help: DISPLACEMENT },
    relativeError("temperature.energy", "relative energy error of the temperature", "Energy error of T", TEMPERATURE),
    relativeError("temperature.l2", "relative L² error of the temperature", "L² error of T", TEMPERATURE),
  ],
});
