// The model and the loads of Stokes flow. The nodal ones that they extend give the mesh on which pictures are drawn.
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import type { Driving } from "./driving";
import type { Fluid } from "./fluid";

export interface StokesModel extends Model {
  fluid: Fluid;
  /** The fields that are drawn of a flow. The entry reaches them here, which keeps their code out of the first download. */
  fieldsOf(
    flow: Float64Array,
  ): Record<"pressure" | "divergence" | "coarsePressure", Float64Array> & { flatPressure?: Float64Array };
}

export interface StokesLoads extends Loads {
  driving: Driving;
}

export const isStokes = (model: Model): model is StokesModel => "fluid" in model;

/** What drives the flow, from loads that are known to be those of Stokes flow. */
export const drivingOf = (loads: Loads): Driving => (loads as StokesLoads).driving;
