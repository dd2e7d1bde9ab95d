import * as z from "zod";
import { choiceOption, countOption } from "../../scene/options";

export const options = z.strictObject({
  type: z.literal("mixed-transport"),
  form: choiceOption({
    label: "Flux",
    help: "It is zero on all boundaries. So the total flux keeps every bit of tracer in, and the diffusive one lets the flow carry it out.",
    choices: { diffusive: "Diffusive, −D∇u", total: "Total, −D∇u + vu" },
  }),
  modes: countOption(4, { label: "Modes per edge", help: "Of the flux.", range: [1, 12], most: 500 }),
  interiorModes: countOption(0, {
    label: "Interior modes",
    help: "Per cell. Each adds a flux and a concentration, which is otherwise constant there.",
    range: [0, 16],
    most: 32,
  }),
  enrich: choiceOption({
    label: "Online enrichment",
    help: "Each time step is repeated with one more flux per edge, built from its residual.",
    choices: { none: "None", uniform: "Uniform" },
  }),
  builtFor: choiceOption({
    label: "Trial fluxes for",
    help: "Those that do not know the flow can serve any. Test fluxes always use the actual one.",
    choices: { actual: "The actual flow", candidates: "Four candidate flows", none: "Diffusion alone" },
    advanced: true,
  }),
  firstMode: choiceOption({
    label: "First mode",
    help: "The lowest eigenmode, as in the thesis, often carries almost no net flux.",
    choices: { uniform: "A uniform flux", spectral: "The lowest eigenmode" },
    advanced: true,
  }),
  velocity: choiceOption({
    label: "Velocity",
    help: "A Stokes flow may come from GMsFEM. The reference keeps the fine one.",
    choices: { fine: "The fine flow", multiscale: "By GMsFEM" },
    advanced: true,
  }),
  flowModes: countOption(2, {
    label: "Modes of the flow",
    help: "Per coarse node and edge.",
    range: [1, 8],
    most: 100,
    advanced: true,
    applies: ({ velocity }) => velocity === "multiscale",
  }),
});

export type MixedOptions = z.output<typeof options>;
