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

export const MOST_ITERATIONS = 100;

/** Whether the options name an enrichment. */
export const namesEnrichment = ({ enrich }: Record<string, unknown>): boolean => enrich !== "none" && enrich !== "auto";

export const ENRICH = {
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
};

export const ITERATION_COUNT = {
  label: "Iterations",
  group,
  help: "Each solves local problems for the residual, and then the coarse problem again.",
  range: [0, 12] as [number, number],
  most: MOST_ITERATIONS,
  applies: (options: Record<string, unknown>) => namesEnrichment(options) || options.solver === "local-correction",
};

export const enrichmentOptions = {
  enrich: choiceOption(ENRICH),
  iterations: countOption(3, ITERATION_COUNT),
  fraction: fractionOption({
    group,
    help: "The nodes with the largest indicators are marked, until they hold this share of the sum.",
  }),
  tolerance: scaleOption(1e-10, [1e-15, 0.5], {
    label: "Tolerance",
    group,
    help: "The iteration stops once its relative residual is this small.",
    range: [1e-12, 0.1],
    ...advanced((options) => namesEnrichment(options) || options.solver !== "direct"),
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

const FRACTION = 'must be a fraction from 1e-8 to 0.9, such as 0.01 for 1%, or "off".';

export const accuracy = described(
  z.union([z.number().min(1e-8, FRACTION).max(0.9, FRACTION), z.enum(["off"])], FRACTION).default("off"),
  {
    kind: "accuracy",
    label: "Accuracy",
    range: [1e-4, 0.1],
    words: { off: "Options as set" },
    help: "The relative energy error to stay below. The options that are left automatic are chosen to reach it.",
  },
);

/** The accuracy that a method's options ask for, if any. */
export const accuracyOf = (options: object): number | undefined =>
  "accuracy" in options && typeof options.accuracy === "number" ? options.accuracy : undefined;

/** The estimated error to aim at. An estimate may be too low, so it must be well below the accuracy. */
export const goalFor = (asked: number): number => asked / 2;

/** The option of the methods that solve on patches of coarse cells. */
export const sourceCorrector = choiceOption({
  label: "Source corrector",
  help: "Solves for each cell's source on its patch, which adds no unknown. Auto does so when an accuracy is asked for.",
  choices: { auto: "Auto", on: "On", off: "Off" },
  advanced: true,
  tuned: true,
});

export const correctsSource = (options: { sourceCorrector: z.output<typeof sourceCorrector> }): boolean =>
  options.sourceCorrector === "auto" ? accuracyOf(options) !== undefined : options.sourceCorrector === "on";

export const WEIGHTS = {
  hats: "κ Σ|∇hat|²",
  scaled: "24 κ / cell area",
  multiscale: "κ Σ|∇χ|², multiscale χ",
  kappa: "κ",
};

/** What a forecast assumes for `modes: "auto"`, before any spectrum is known. */
const TYPICAL_MODES = 4;

/** The control of the number of modes at a site. */
export const modesControl = (site: string, mostOnSlider: number) => ({
  label: `Modes per ${site}`,
  help: "Keep at least one for each channel that crosses it.",
  range: [1, mostOnSlider] as [number, number],
  words: { auto: "Auto" },
  tuned: true,
});

/** The options of every method that keeps the lowest modes of local eigenproblems. */
export function spectralOptions(
  initialModes: number | "auto",
  site: string,
  mostOnSlider = 12,
  applies?: Control["applies"],
) {
  return {
    modes: countOption(initialModes, { ...modesControl(site, mostOnSlider), applies }),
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
      tuned: true,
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
export function expectedModes({ modes, overrides }: ModeCounts<number | string>, unknowns: number) {
  const usual = Math.min(unknowns, typeof modes === "number" ? modes : TYPICAL_MODES);
  return { usual, most: Math.min(unknowns, mostModes({ modes: usual, overrides })) };
}
