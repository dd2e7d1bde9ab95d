import * as z from "zod";
import {
  type Applies,
  accuracy,
  accuracyOf,
  advanced,
  couplingOptions,
  ENRICH,
  type EnrichmentOptions,
  enrichmentOptions,
  goalFor,
  ITERATION_COUNT,
  isBroken,
  isConforming,
  snapshotOptions,
  spectralOptions,
  WEIGHTS,
} from "../../multiscale/options";
import { amountOption, choiceOption, countOption, described, grouped, switchOption } from "../../scene/options";
import { penaltyOption } from "../../solvers/options";

/** Snapshots from data on single facets are a construction of their own, in discontinuous fine elements. */
export const byFacets = ({ snapshots }: Record<string, unknown>): boolean => snapshots === "facets";
const spectral: Applies = (options) => !isBroken(options) && options.snapshots !== "constant";
const trained: Applies = ({ offline }) => offline !== "current";

const { modes, ...tuning } = spectralOptions(
  "auto",
  "node or cell",
  32,
  (options) => isBroken(options) || options.snapshots !== "constant",
);
const { multiscale, ...otherWeights } = WEIGHTS;

const { fraction, tolerance } = enrichmentOptions;

/** What "auto" means for the iterations. For an accuracy it is only the most to take at first. */
const [USUAL_ITERATIONS, ITERATIONS_FOR_ACCURACY] = [3, 16];

const enrich = choiceOption({
  ...ENRICH,
  help: `${ENRICH.help} Auto goes by the residual when an accuracy is asked for.`,
  choices: { auto: "Auto", ...ENRICH.choices },
  usual: "none",
  tuned: true,
});

const iterations = countOption("auto", {
  ...ITERATION_COUNT,
  help: `${ITERATION_COUNT.help} Auto takes ${USUAL_ITERATIONS}, or as many as an accuracy needs.`,
  words: { auto: "Auto" },
  usual: USUAL_ITERATIONS,
  tuned: true,
});

const MOST_TRAINING = 50;

const localSpace = {
  modes,
  spareModes: countOption("suited", {
    label: "Modes above the gap",
    help: "The automatic choice keeps every mode below the threshold, and this many more. Auto adds three. Suited adds as many as the problem and the coupling need. Neither splits a tie.",
    words: { suited: "Suited", auto: "Auto" },
    range: [0, 16],
    most: 200,
    applies: (options) => options.modes === "auto" && !byFacets(options),
  }),
  snapshots: choiceOption({
    label: "Snapshots",
    help: "The space in which the modes are sought.",
    choices: {
      fine: "All fine functions",
      harmonic: "Harmonic",
      flux: "From boundary fluxes",
      oversampled: "Harmonic, oversampled",
      randomized: "Randomized, oversampled",
      eigen: "Local eigenfunctions",
      source: "From distant sources",
      constant: "Constants alone",
      facets: "From data on each facet (DG)",
    },
    ...advanced(),
  }),
  ...snapshotOptions,
  snapshotModes: countOption(10, {
    label: "Eigenfunctions",
    help: "Taken as snapshots, for each training value.",
    range: [1, 20],
    most: 200,
    ...advanced(({ snapshots }) => snapshots === "eigen"),
  }),
  traces: choiceOption({
    label: "Facet data",
    help: "Constant data leave an error of about 10% in the gradient, which linear data remove.",
    choices: { constant: "Constant", linear: "Linear" },
    ...advanced(byFacets),
  }),
  perforationBasis: switchOption({
    label: "Perforation modes",
    help: "A second family of modes, which carries the data on the holes.",
    applies: byFacets,
  }),
  perforationModes: countOption("same", {
    label: "Perforation modes per cell",
    help: "In each cell that touches a hole.",
    range: [0, 32],
    words: { same: "Same" },
    ...advanced((options) => byFacets(options) && Boolean(options.perforationBasis)),
  }),
  skipFirst: switchOption({
    label: "Skip the first perforation mode",
    help: "As the text of Alekseev et al. does. It is the one that matters most.",
    ...advanced((options) => byFacets(options) && Boolean(options.perforationBasis)),
  }),
  heatModes: countOption("same", {
    label: "Temperature modes",
    help: "In place of the modes above, in every family.",
    range: [1, 32],
    words: { same: "Same" },
    ...advanced((_, { thermal }) => thermal),
  }),
  weight: choiceOption({
    label: "Spectral weight",
    help: "The weight κ̃ of the eigenproblem's mass, or an energy in its place.",
    choices: {
      multiscale,
      ...otherWeights,
      products: "Energy of the products χψ",
      extension: "Energy against the wider domain's",
    },
    ...advanced(spectral),
  }),
  eigenBoundary: choiceOption({
    label: "Local boundary",
    help: "Whether snapshots and modes obey the problem's conditions on holes and sides.",
    choices: { natural: "Natural everywhere", inherited: "Inherited from the problem" },
    ...advanced(spectral),
  }),
};

const coupling = {
  ...couplingOptions,
  penalty: penaltyOption(isBroken),
  partitionOfUnity: choiceOption({
    label: "Partition of unity",
    help: "Multiplies the modes, so that they vanish at the neighbourhood's edge.",
    choices: { multiscale: "Multiscale χ", linear: "Coarse hats", "energy-minimizing": "Energy-minimising χ" },
    ...advanced(isConforming),
  }),
  test: choiceOption({
    label: "Test functions",
    help: "Petrov-Galerkin tests with the modes times the coarse hats.",
    choices: { galerkin: "Galerkin", "petrov-galerkin": "Petrov-Galerkin" },
    ...advanced(isConforming),
  }),
  nodes: choiceOption({
    label: "Nodes with modes",
    help: "Without the Dirichlet nodes, a channel in the outer cells is missed.",
    choices: { all: "All", free: "Not the Dirichlet ones" },
    ...advanced(isConforming),
  }),
  components: choiceOption({
    label: "Components",
    help: "Splitting gives each mode's x and y an unknown of its own.",
    choices: { split: "Split", coupled: "Coupled" },
    ...advanced((options, equation) => isConforming(options, equation) && equation.unknown === "vector"),
  }),
};

const training = {
  offline: choiceOption({
    label: "Offline space",
    help: "One that is trained on a parameter serves all its values, with a small eigenproblem for each.",
    choices: {
      current: "For this medium alone",
      average: "Trained, averaged",
      "reduced-basis": "Trained, reduced basis",
    },
    ...advanced((options) => !byFacets(options)),
  }),
  parameter: described(z.string().max(32).default(""), {
    kind: "parameter",
    label: "Parameter",
    help: "The one that it is trained on: a parameter of the scene, or u.",
    ...advanced(trained),
  }),
  training: described(z.array(z.number()).max(MOST_TRAINING).default([0, 0.2, 0.4, 0.6, 0.8, 1]), {
    kind: "numbers",
    label: "Training values",
    help: "Include some from inside the range. For u, none means ten that cover a first solution.",
    applies: trained,
  }),
  offlineModes: countOption(20, {
    label: "Offline modes",
    help: "Of the averaged medium, among all the snapshots.",
    range: [1, 60],
    most: 500,
    ...advanced(({ offline }) => offline === "average"),
  }),
  reducedValues: countOption("all", {
    label: "Values used",
    help: "Each node picks this many of the training values, greedily.",
    range: [1, 8],
    words: { all: "All" },
    ...advanced(({ offline }) => offline === "reduced-basis"),
  }),
};

const iteration = {
  enrich,
  solver: choiceOption({
    label: "Solver",
    help: "The coarse space can also speed up an iteration for the fine solution.",
    choices: {
      direct: "One coarse solve",
      "local-correction": "Local corrections",
      schwarz: "CG with two-level Schwarz",
    },
    ...advanced(isConforming),
  }),
  iterations,
  fraction,
  overlap: amountOption(1, [0, 10], {
    label: "Overlap",
    help: "Each subdomain is a coarse cell grown by this share of its side, and at least one fine cell.",
    range: [0, 2],
    ...advanced(({ solver }) => solver === "schwarz"),
  }),
  tolerance,
};

export const gmsfemOptions = z.strictObject({
  type: z.literal("gmsfem"),
  accuracy,
  ...grouped("Snapshots and modes", localSpace),
  ...grouped("Coupling", coupling),
  ...grouped("Training on a parameter", training),
  ...grouped("Enrichment and solvers", iteration),
  ...tuning,
});

export type GmsfemOptions = z.output<typeof gmsfemOptions>;

/** The options of the iteration, with "auto" and the accuracy spelled out. */
export function iterationOf(options: GmsfemOptions): EnrichmentOptions {
  const [{ enrich, iterations, fraction, tolerance }, asked] = [options, accuracyOf(options)];
  return {
    enrich: enrich !== "auto" ? enrich : asked ? "residual" : "none",
    iterations: iterations !== "auto" ? iterations : asked ? ITERATIONS_FOR_ACCURACY : USUAL_ITERATIONS,
    fraction,
    tolerance: Math.max(tolerance, goalFor(asked ?? 0)),
  };
}

/**
 * How many modes the automatic choice adds to those below the threshold, which alone leave errors of 30 to 80%. Three
 * do for a scalar. A stiff part must also bend, and modes that are joined by a penalty must also match along edges.
 */
export function spareOf(options: GmsfemOptions, components: number): number {
  const { spareModes } = options;
  if (spareModes !== "suited") return spareModes === "auto" ? 3 : spareModes;
  return isBroken(options) ? 20 * components : components > 1 ? 6 * components : 3;
}

export const enriches = (options: GmsfemOptions): boolean => iterationOf(options).enrich !== "none";

/** The options of an offline stage. The iteration's and any `unread` ones are reset, so that changing them repeats no such stage. */
export function offlineOptions(options: GmsfemOptions, unread: string[] = []): GmsfemOptions {
  const reset = ["accuracy", ...Object.keys(iteration), ...unread];
  const defaults = Object.entries(gmsfemOptions.parse({ type: "gmsfem" })).filter(([name]) => reset.includes(name));
  return { ...options, ...Object.fromEntries(defaults) };
}

/** The name that an offline space is trained on. */
export const trainedOn = (
  { parameter }: GmsfemOptions,
  { nonlinear, parameters }: { nonlinear?: boolean; parameters: string[] },
): string | undefined => parameter || (nonlinear ? "u" : parameters[0]);
