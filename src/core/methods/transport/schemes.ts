// The fine discretisations of transport. Each paper measures its method against its own, which the method's entry names.
import type { Model } from "../../problems/model";
import type { Layout } from "../../problems/outlet";
import { choiceOption } from "../../scene/options";
import type { Warning } from "../../scene/refusal";
import type { Context, State } from "../context";
import { type Cost, cellsOf, referenceCost, type Sizes, total } from "../cost";
import type { FineOptions } from "../fine";
import type { Setup } from "../method";

export interface Carried extends State {
  warnings?: Warning[];
  /** Errors of a method's last state that only this scheme knows how to measure, by the names that they are printed with. */
  furtherErrors?(state: State): Record<string, number>;
}

/** Shows every time level, and returns the last. */
export type SchemeSolver = (model: Model, options: FineOptions, context: Context) => Promise<Carried>;

export interface Scheme {
  label: string;
  /** Of its solution, and of that of any method that is measured against it. */
  layout: Layout;
  /** Left out, it is one for each fine cell or node. */
  unknowns?(model: Model, options: FineOptions): number;
  objection?(setup: Setup): string | undefined;
  cost(sizes: Sizes, options: FineOptions): Cost;
  load(): Promise<SchemeSolver>;
}

export const limiterOption = (applies?: (options: Record<string, unknown>, problem: string) => boolean) =>
  choiceOption({
    label: "Upwinding",
    help: "Second order keeps fronts sharp, and takes four times the work.",
    choices: { minmod: "Second order (minmod)", none: "First order" },
    applies,
  });

/** The explicit steps of a run on the fine mesh. */
export function upwindCost(sizes: Sizes, limiter: string): Cost {
  const cells = cellsOf(sizes) * sizes.refine ** 2;
  return { bytes: 300 * cells, work: (sizes.carried?.explicitSteps ?? 0) * cells * (limiter === "none" ? 60 : 400) };
}

function volumesCost(sizes: Sizes, { limiter }: FineOptions): Cost {
  const { bytes, work } = referenceCost(sizes);
  return total({ bytes, work: (sizes.carried?.pressures ?? 1) * work }, upwindCost(sizes, limiter));
}

export type SchemeName = "cells" | "vertices";

/** The first is the default. */
export const SCHEMES: Record<SchemeName, Scheme> = {
  cells: {
    label: "Finite volumes on cells",
    layout: "cells",
    cost: volumesCost,
    load: async () => (await import("./fine-volumes")).solveOnCells,
  },
  vertices: {
    label: "Finite volumes around nodes",
    layout: "volumes",
    cost: volumesCost,
    load: async () => (await import("./fine-volumes")).solveOnVertices,
  },
};
