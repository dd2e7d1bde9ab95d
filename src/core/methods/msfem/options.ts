import * as z from "zod";
import { advanced } from "../../multiscale/options";
import { amountOption, choiceOption, countOption, described, switchOption } from "../../scene/options";
import type { Traits } from "../../scene/traits";

type Given = Record<string, unknown>;

const withFlow = (_: Given, { advective }: Traits) => advective;
const withEdges = (edges: string) => (options: Given) => options.edges === edges;

export const takesLocalStep = ({ edges, order, composed }: Given): boolean =>
  edges === "oversampled" || (edges === "linear" && order === 1 && !composed);

/** The options that coarse FEM shares with MsFEM. */
const shared = {
  bubbles: switchOption({ label: "Bubbles", help: "One more function per cell, which answers a source inside it." }),
  bubbleWeight: choiceOption({
    label: "Bubble weight",
    help: "Solved for like any unknown (B), or set to the cell's mean source (β).",
    choices: { solved: "Solved for (B)", mean: "Mean source (β)" },
    ...advanced(({ bubbles }) => bubbles === true),
  }),
  stabilization: choiceOption({
    label: "Stabilization",
    help: "SUPG adds diffusion along the streamlines.",
    choices: { none: "None", supg: "SUPG" },
    ...advanced(withFlow),
  }),
  supgDiffusion: described(
    z
      .union([z.number().min(1e-50).max(1e50), z.literal("auto")], { error: 'must be a positive number, or "auto".' })
      .default("auto"),
    {
      kind: "logarithmic",
      label: "SUPG's κ",
      help: "The κ in its Péclet number. Auto is the middle of each coarse cell's range.",
      range: [1e-4, 1e2],
      words: { auto: "Auto" },
      ...advanced((options, equation) => withFlow(options, equation) && options.stabilization === "supg"),
    },
  ),
};

export const femOptions = z.strictObject({ type: z.literal("fem"), ...shared });

export const msfemOptions = z.strictObject({
  type: z.literal("msfem"),
  edges: choiceOption({
    label: "On edges",
    help: "What the local problems are given on the coarse edges.",
    choices: {
      linear: "Linear data",
      oscillatory: "Oscillatory data",
      oversampled: "Nothing: oversampled",
      "crouzeix-raviart": "Means: Crouzeix-Raviart",
      interface: "Interface data",
      immersed: "Interface data from chords: immersed",
      harmonic: "Nothing: harmonic coordinates",
    },
    advanced: true,
  }),
  order: countOption(1, {
    label: "Order",
    help: "The degree of the polynomials on the edges.",
    range: [1, 8],
    most: 8,
    applies: withEdges("linear"),
  }),
  composed: switchOption({
    label: "Compose with w",
    help: "Allaire and Brizzi's basis: every polynomial of this order, in two harmonic coordinates per cell.",
    ...advanced(withEdges("linear")),
  }),
  localStep: countOption(1, {
    label: "Local mesh",
    help: "Fine cells along a side of the local problems' cells. κ is still integrated on the fine grid.",
    range: [1, 16],
    most: 100_000,
    ...advanced(takesLocalStep),
  }),
  margin: amountOption(1, [0, 16], {
    label: "Margin",
    help: "How far the local problems reach beyond their cell, in coarse cells.",
    range: [0, 3],
    applies: withEdges("oversampled"),
  }),
  normalization: choiceOption({
    label: "Normalization",
    help: "Nodal functions are 1 and 0 at the corners; homogenized ones only on average.",
    choices: { nodal: "Nodal", homogenized: "Homogenized" },
    ...advanced(withEdges("oversampled")),
  }),
  outside: choiceOption({
    label: "Past the sides",
    help: "Cut the margin off at the domain's sides, or continue the medium periodically.",
    choices: { clip: "Clip", periodic: "Periodic" },
    ...advanced(withEdges("oversampled")),
  }),
  averaged: switchOption({
    label: "Average the cells' matrices",
    help: "For a statistically uniform medium, with the homogenized normalization and a margin of 2.",
    ...advanced(withEdges("oversampled")),
  }),
  guarded: switchOption({
    initial: true,
    label: "Guard the edge data",
    help: "Drops a cell's data if they weight a node by more than 3. The thesis has no such guard.",
    ...advanced(withEdges("interface")),
  }),
  dirichletEdges: choiceOption({
    label: "Dirichlet sides",
    help: "The usual choice is every node for diffusion, and means with advection.",
    choices: { usual: "As usual", strong: "At every node", mean: "In the mean" },
    ...advanced(withEdges("crouzeix-raviart")),
  }),
  operator: choiceOption({
    label: "Local operator",
    help: "Whether the local problems include the advection.",
    choices: { diffusion: "Diffusion alone", full: "Full" },
    ...advanced(withFlow),
  }),
  test: choiceOption({
    label: "Test functions",
    help: "Galerkin tests with the multiscale functions, Petrov-Galerkin with their polynomial counterparts.",
    choices: { galerkin: "Galerkin", "petrov-galerkin": "Petrov-Galerkin" },
    advanced: true,
  }),
  ...shared,
});

export type FemOptions = z.output<typeof femOptions>;
export type MsfemOptions = z.output<typeof msfemOptions>;

/** The options of either method. Coarse FEM is the variant without edge data, whose only local problems are the bubbles. */
export type Recipe = Omit<MsfemOptions, "type" | "edges"> & { edges: MsfemOptions["edges"] | "none" };

export function recipeOf({ type, ...options }: FemOptions | MsfemOptions): Recipe {
  return {
    ...msfemOptions.parse({ type: "msfem" }),
    ...(type === "fem" && { edges: "none", operator: "full" }),
    ...options,
  };
}

/** The options of the variant that comes nearest to the fine solution as its order grows, whatever the medium and the flow. */
export const highOrder = (order: number): Partial<MsfemOptions> => ({
  edges: "linear",
  order,
  composed: false,
  operator: "full",
  test: "galerkin",
  bubbles: true,
  bubbleWeight: "solved",
  stabilization: "none",
});
