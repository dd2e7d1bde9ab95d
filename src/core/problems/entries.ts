import * as z from "zod";
import { boundarySchema } from "../scene/boundary";
import { choiceOption, described, formulaOption, formulasOption } from "../scene/options";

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

export const diffusion = {
  label: "Diffusion",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u) = f`,
  options: z.strictObject({ type: z.literal("diffusion"), source, boundary, holes }),
};

export const advectionDiffusion = {
  label: "Advection-diffusion",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u) + b\cdot\nabla u = f`,
  options: z.strictObject({
    type: z.literal("advection-diffusion"),
    source,
    velocity: formulasOption([30, 20], { label: "Velocity b", help: "Along x and y. It should have no divergence." }),
    boundary,
    holes,
  }),
};

export type ProblemOptions = z.output<typeof diffusion.options | typeof advectionDiffusion.options>;
