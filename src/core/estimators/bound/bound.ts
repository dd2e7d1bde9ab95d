// Where the guaranteed error bound holds, what it costs, and its map. The work is in estimate.ts, which loads on demand.

import { equationFor } from "../../equations/equation";
import type { Bounded } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import { timeOf } from "../../physics/posed";
import { isNonlinear } from "../../scene/geometry";
import type { CoarseMap } from "../../solvers/coarse-map";
import { cellsOf, cubeOf, factorCost, nodesPerCell, type Sizes } from "../../solvers/cost";

export const boundMap = ({ bound, parts }: Bounded): CoarseMap => ({
  id: "bound",
  label: "Local error bound",
  site: "cell",
  logarithmic: false,
  values: parts.map((part) => part / (bound.norm || 1)),
});

export const isSteadyLinearDiffusion = (geometry: Pick<Model["geometry"], "problem" | "medium">): boolean =>
  equationFor(geometry.problem).pureDiffusion && !timeOf(geometry.problem) && !isNonlinear(geometry);

/** The bound holds for steady linear diffusion with a continuous fine solution. It balances fluxes on coarse edges, so the scene must be flat. */
export const isBoundable = ({ geometry, whole }: Model): boolean =>
  isSteadyLinearDiffusion(geometry) && !whole.penaltyTerms && whole.mesh.dimension === 2;

/** The memory of a dozen fields, the fluxes on the coarse edges, and one cell's factor. Fitted to peak memory up to 2048² cells. */
export const boundBytes = (sizes: Sizes): number =>
  cellsOf(sizes) * (130 * nodesPerCell(sizes) + 1e4) + factorCost(cubeOf(sizes, sizes.refine + 1)).bytes;
