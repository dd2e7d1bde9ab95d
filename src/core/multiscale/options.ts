// Options that several generalised multiscale methods share.

import * as z from "zod";
import { type Control, choiceOption, countOption, described, scaleOption, switchOption } from "../scene/options";
import { perAxis, seed } from "../scene/values";

export type Applies = NonNullable<Control["applies"]>;

export const advanced = (applies?: Applies) => ({ advanced: true, applies });

/** Whether the coarse space is a broken one: its functions jump between coarse cells, and a penalty joins them. */
export const isBroken = (options: Record<string, unknown>): boolean => options.coupling === "dg";
export const isConforming: Applies = (options) => !isBroken(options);
export const isRandomized: Applies = ({ snapshots }) => snapshots === "randomized";
const isAdaptive: Applies = ({ enrich }) => enrich === "residual" || enrich === "eigenvalue";

type Words = Pick<Control, "help" | "group">;

export const seedOption = (words: Words) =>
  described(seed.default(1), { kind: "integer", label: "Seed", range: [0, 20], ...words, ...advanced(isRandomized) });

export const fractionOption = (words: Words) =>
  described(z.number().gt(0).max(1).default(0.7), {
    kind: "linear",
    label: "Marked share θ",
    range: [0.05, 1],
    step: 0.05,
    ...words,
    ...advanced(isAdaptive),
  });

export const snapshotOptions = {
  margin: countOption(4, {
    label: "Oversampling",
    group: "Snapshots and modes",
    help: "The layers of fine cells by which the snapshots' domain is grown.",
    range: [1, 24],
    most: 1000,
    ...advanced(({ snapshots }) => snapshots === "oversampled" || snapshots === "randomized"),
  }),
  seed: seedOption({ group: "Snapshots and modes", help: "Of the random boundary data." }),
};

export const couplingOptions = {
  coupling: choiceOption({
    label: "Coupling",
    group: "Coupling",
    help: "A partition of unity joins modes around nodes; a penalty joins modes on cells.",
    choices: { conforming: "Partition of unity", dg: "Discontinuous Galerkin" },
    ...advanced(),
  }),
};

const group = "Enrichment and solvers";

export const enrichmentOptions = {
  enrich: choiceOption({
    label: "Online enrichment",
    group,
    help: "Adds local solutions for the residual, everywhere or where an indicator is largest.",
    choices: {
      none: "None",
      uniform: "Uniform",
      residual: "Adaptive, by residual",
      eigenvalue: "Adaptive, by residual over λ",
    },
    ...advanced(isConforming),
  }),
  iterations: countOption(3, {
    label: "Iterations",
    group,
    help: "Each solves local problems for the residual, and then the coarse problem again.",
    range: [0, 12],
    most: 100,
    applies: ({ enrich, solver }) => enrich !== "none" || solver === "local-correction",
  }),
  fraction: fractionOption({
    group,
    help: "The nodes with the largest indicators are marked, until they hold this share of the sum.",
  }),
  tolerance: scaleOption(1e-10, [1e-15, 0.5], {
    label: "Tolerance",
    group,
    help: "The iteration stops once its relative residual is this small.",
    range: [1e-12, 0.1],
    ...advanced(({ enrich, solver }) => enrich !== "none" || solver !== "direct"),
  }),
};

export type EnrichmentOptions = z.output<z.ZodObject<typeof enrichmentOptions>>;

/** The options by which space-time snapshots start further out and earlier. Each number has a default and limits of its own. */
export function reachOptions(help: string, hasModes: Applies, margin: Reach, earlierSteps: Reach) {
  const isWide = advanced((options, equation) => hasModes(options, equation) && Boolean(options.oversampling));
  const count = ({ initial, ...limits }: Reach, label: string, help: string) =>
    countOption(initial, { label, help, ...limits, ...isWide });
  return {
    oversampling: switchOption({ initial: true, label: "Oversampling", help, ...advanced(hasModes) }),
    margin: count(margin, "Further layers", "The layers of fine cells by which the snapshots' domain is grown."),
    earlierSteps: count(earlierSteps, "Earlier steps", "The steps before the slab at which the snapshots start."),
  };
}

type Reach = { initial: number; range: [number, number]; most: number };

/** How far space-time snapshots reach beyond their site and its slab. */
export const reachOf = ({
  oversampling,
  margin,
  earlierSteps,
}: z.output<z.ZodObject<ReturnType<typeof reachOptions>>>) =>
  oversampling ? { margin, earlierSteps } : { margin: 0, earlierSteps: 0 };

/** The option of the methods that solve on patches of coarse cells. */
export const sourceCorrector = choiceOption({
  label: "Source corrector",
  help: "Solves for each cell's source on its patch, which adds no unknown. Auto does so when an accuracy is asked for.",
  choices: { auto: "Auto", on: "On", off: "Off" },
  advanced: true,
});

export const correctsSource = (options: { sourceCorrector: z.output<typeof sourceCorrector> }): boolean =>
  options.sourceCorrector === "on";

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
    overrides: described(z.array(z.strictObject({ at: perAxis(z.int().min(0)), modes: z.int().min(1) })).default([]), {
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
