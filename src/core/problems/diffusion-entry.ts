import * as z from "zod";
import { boundarySchema } from "../scene/boundary";
import { described, formulaOption } from "../scene/options";

export const diffusion = {
  label: "Diffusion",
  equation: String.raw`-\nabla\cdot(\kappa\nabla u) = f`,
  options: z.strictObject({
    type: z.literal("diffusion"),
    source: formulaOption(1, { label: "Source f", help: "A number, or an expression in x and y." }),
    boundary: described(boundarySchema, {
      kind: "boundary",
      label: "Boundary",
      help: "Fix the value, the flux, or a mix of both.",
    }),
  }),
};

export type DiffusionOptions = z.output<typeof diffusion.options>;
