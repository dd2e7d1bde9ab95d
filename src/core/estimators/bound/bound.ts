// What the guaranteed error bound reports, and where it holds. The work is in estimate.ts, which loads on demand.

import type { CoarseMap } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import { timeOf } from "../../physics/posed";
import { isNonlinear } from "../../scene/geometry";
import { cellsOf, factorCost, nodesPerCell, type Sizes } from "../../solvers/cost";

/** The ways to balance the fluxes between coarse cells. Each gives a bound. */
export type Equilibration = "prolongation" | "affine" | "universal" | "weighted";

/** Upper bounds on the energy norm of the solution minus the fine one, found without that. */
export interface Bound {
  /** On `errors.energy`, which is a share of the fine solution's norm. Left out where that norm may be 0. */
  energy?: number;
  /** Δ, on the error itself. */
  absolute: number;
  /** The solution's own energy norm. Chamoin and Legoll (2018) report Δ as a share of it. */
  norm: number;
  /** The equilibration with the smallest Δ, and the Δ of each that applies. */
  equilibration: Equilibration;
  each: Partial<Record<Equilibration, number>>;
  /** The part of Δ that comes from jumps and from unmet Dirichlet data. */
  nonconforming: number;
}

/** A bound, with each coarse cell's part of Δ. Their squares add up to Δ². */
export interface Bounded {
  bound: Bound;
  parts: Float64Array;
}

export const boundMap = ({ bound, parts }: Bounded): CoarseMap => ({
  id: "bound",
  label: "Local error bound",
  site: "cell",
  logarithmic: false,
  values: parts.map((part) => part / (bound.norm || 1)),
});

export const isSteadyLinearDiffusion = (geometry: Pick<Model["geometry"], "problem" | "medium">): boolean =>
  geometry.problem.type === "diffusion" && !timeOf(geometry.problem) && !isNonlinear(geometry);

/** The fine solution must also be continuous. */
export const isBoundable = ({ geometry, whole }: Model): boolean =>
  isSteadyLinearDiffusion(geometry) && !whole.penaltyTerms;

/** A dozen fields, the fluxes on the coarse edges, and one cell's factor. Fitted to peak memory up to 2048² cells. */
export const boundBytes = (sizes: Sizes): number =>
  cellsOf(sizes) * (130 * nodesPerCell(sizes) + 1e4) + factorCost(sizes.refine + 1, sizes.refine + 1).bytes;
