// Options that several generalised multiscale methods share.

import * as z from "zod";
import { type Control, choiceOption, countOption, described, scaleOption, switchOption } from "../scene/options";
import { seed } from "../scene/values";

export type Applies = NonNullable<Control["applies"]>;

export const advanced = (applies?: Applies) => ({ advanced: true, applies });

/** Whether the coarse space is a broken one: its functions jump between coarse cells, and a penalty joins them. */
export const isBroken = (options: Record<string, unknown>): boolean => options.coupling === "dg";
export const conforming: Applies = (options) => !isBroken(options);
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
    ...advanced(conforming),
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
