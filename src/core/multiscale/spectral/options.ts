// The options that choose how many modes to keep.
import * as z from "zod";
import { type Control, countOption, described, scaleOption } from "../../scene/options";
import { pairOf } from "../../scene/values";

export const WEIGHTS = {
  hats: "κ Σ|∇hat|²",
  scaled: "24 κ / cell area",
  multiscale: "κ Σ|∇χ|², multiscale χ",
  kappa: "κ",
};

/** What a forecast assumes for `modes: "auto"`, before any spectrum is known. */
const TYPICAL_MODES = 4;

/** The options of every method that keeps the lowest modes of local eigenproblems. */
export function spectralOptions(initialModes: number, site: string, mostOnSlider = 12, applies?: Control["applies"]) {
  return {
    modes: countOption(initialModes, {
      label: `Modes per ${site}`,
      help: "Keep at least one for each channel that crosses it.",
      range: [1, mostOnSlider],
      words: { auto: "Auto" },
      applies,
    }),
    threshold: scaleOption(0.1, [1e-9, 100], {
      label: "Threshold",
      help: "Eigenvalues below this share of a uniform cell's second one count as channel modes.",
      range: [1e-4, 10],
      advanced: true,
    }),
    weightScale: scaleOption(1, [1e-12, 1e12], {
      label: "Weight factor",
      help: "Multiplies the spectral weight, to match another code.",
      range: [1e-2, 1e4],
      advanced: true,
    }),
    overrides: described(z.array(z.strictObject({ at: pairOf(z.int().min(0)), modes: z.int().min(1) })).default([]), {
      kind: "overrides",
      label: "Overrides",
      help: `Modes chosen for a single ${site}.`,
    }),
  };
}

export type SpectralOptions = z.output<z.ZodObject<ReturnType<typeof spectralOptions>>> & {
  weight: keyof typeof WEIGHTS;
};

type ModeCounts<Modes> = Pick<SpectralOptions, "overrides"> & { modes: Modes };

/** The number of modes that is asked for at the site with this name. */
export const modesAt = <Modes>({ modes, overrides }: ModeCounts<Modes>, name: readonly number[]): Modes | number =>
  overrides.findLast(({ at }) => String(at) === String(name))?.modes ?? modes;

/** The largest number of modes that is asked for at any site. */
export const mostModes = ({ modes, overrides }: ModeCounts<number>): number =>
  overrides.reduce((most, override) => Math.max(most, override.modes), modes);

/** The usual and the largest number of modes at a site, for forecasts. */
export function expectedModes({ modes, overrides }: ModeCounts<number | "auto">, unknowns: number) {
  const usual = Math.min(unknowns, modes === "auto" ? TYPICAL_MODES : modes);
  return { usual, most: Math.min(unknowns, mostModes({ modes: usual, overrides })) };
}
