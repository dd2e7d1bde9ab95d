// The fine discretisations of transport. Each paper measures its method against its own, which the method's entry names.

import type { Layout } from "../../equations/transport/outlet";
import type { Model } from "../../physics/model";
import { timeOf } from "../../physics/posed";
import type { Setup } from "../../physics/setup";
import { type Control, choiceOption } from "../../scene/options";
import type { Warning } from "../../scene/refusal";
import type { Context, State } from "../context";
import { type Cost, referenceCost, type Sizes, total } from "../cost";
import { fineMixedCost, fineSlabsCost, upwindCost } from "./cost";
import type { FluxForm } from "./mixed/elements";
import type { Limiter } from "./upwind";

export interface FineSolution extends State {
  warnings?: Warning[];
  /** Errors of a method's last state that only this scheme knows how to measure, by the names that they are printed with. */
  furtherErrors?(state: State): Record<string, number>;
}

/** The options of the fine method that a scheme reads. */
export interface SchemeOptions {
  scheme: SchemeName;
  limiter: Limiter;
  slabSteps: number;
}

/** Shows every time level, and returns the last. */
type SchemeSolver = (model: Model, options: SchemeOptions, context: Context) => Promise<FineSolution>;

interface Scheme {
  label: string;
  /** The layout of its solution, and of any solution that is measured against it. */
  layout: Layout;
  /** The number of unknowns. The default is one for each fine cell or node. */
  unknowns?(model: Model, options: SchemeOptions): number;
  /** For a scheme on time slabs, whether functions are continuous within a coarse cell or may jump anywhere. */
  slabs?: "continuous" | "discontinuous";
  objection?(setup: Setup): string | undefined;
  cost(sizes: Sizes, options: SchemeOptions): Cost;
  load(): Promise<SchemeSolver>;
}

export const limiterOption = (applies?: Control["applies"]) =>
  choiceOption({
    label: "Upwinding",
    help: "Second order keeps fronts sharp, and takes four times the work.",
    choices: { minmod: "Second order (minmod)", none: "First order" },
    applies,
  });

const onVolumes = (label: string, layout: Layout): Scheme => ({
  label,
  layout,
  cost(sizes, { limiter }) {
    const { bytes, work } = referenceCost(sizes);
    return total({ bytes, work: (sizes.transport?.pressures ?? 1) * work }, upwindCost(sizes, limiter));
  },
  load: async () => (await import("./fine-volumes")).solveOnVolumes,
});

export const needsPureTracer = ({ problem, diffusive }: Setup): string | undefined =>
  problem !== "transport"
    ? "its time slabs need a linear problem, and two phases are not"
    : diffusive
      ? "its time slabs are built for transport without diffusion"
      : undefined;

/** The elements that give each fine cell its own nodes. Upwinding couples them, so the penalty is never used. */
export const SLAB_ELEMENTS = { penalty: 10 };

const onSlabs = (label: string, slabs: Scheme["slabs"]): Scheme => ({
  label,
  layout: "elements",
  slabs,
  unknowns(model, { slabSteps }) {
    const steps = Math.min(slabSteps, timeOf(model.geometry.problem)?.steps ?? 1);
    return model.partition.fieldSize * (slabs === "continuous" ? steps + 1 : 2 * steps);
  },
  objection: needsPureTracer,
  cost: (sizes) => fineSlabsCost(sizes, slabs === "discontinuous"),
  load: async () => (await import("./slabs/march")).solveOnSlabs,
});

export const needsDiffusion = ({ problem, diffusive }: Setup): string | undefined =>
  problem !== "transport"
    ? "its fluxes are built for a tracer, and not for two phases"
    : diffusive
      ? undefined
      : "its flux needs a diffusivity above 0";

const mixed = (form: FluxForm): Scheme => ({
  label: `Mixed elements, ${form} flux`,
  layout: "cells",
  // One for each triangle and each inner edge. A quadrilateral is two triangles.
  unknowns: ({ mesh: { cells, facets } }) =>
    2.5 * (cells.unknowns.length - 2 * (cells.starts.length - 1)) - facets.length / 6,
  objection: needsDiffusion,
  cost: fineMixedCost,
  load: async () => (await import("./mixed/marching")).mixedScheme(form),
});

export type SchemeName = "cells" | "vertices" | "slabs" | "broken-slabs" | "mixed-diffusive" | "mixed-total";

/** The first is the default. */
export const SCHEMES: Record<SchemeName, Scheme> = {
  cells: onVolumes("Finite volumes on cells", "cells"),
  vertices: onVolumes("Finite volumes around nodes", "volumes"),
  slabs: onSlabs("Space-time slabs", "continuous"),
  "broken-slabs": onSlabs("Discontinuous space-time slabs", "discontinuous"),
  "mixed-diffusive": mixed("diffusive"),
  "mixed-total": mixed("total"),
};
