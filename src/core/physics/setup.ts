import type { MeshOptions } from "../scene/mesh-options";
import type { Traits } from "../scene/traits";

export interface Setup {
  /** The problem's type, and its traits. */
  problem: string;
  equation: Traits;
  dimension: number;
  /** The problem is stepped in time. */
  transient: boolean;
  /** κ changes from step to step. */
  moving: boolean;
  /** κ depends on u. */
  nonlinear: boolean;
  parameters: string[];
  /** Some features are lines on fine edges. */
  fractured: boolean;
  /** Some holes are imposed by a penalty. */
  penalised: boolean;
  mesh: MeshOptions;
  /** The fine mesh follows the coarse edges. */
  followed: boolean;
  /** Transport is by a Darcy flow that a pressure drop drives. */
  pressureDriven?: boolean;
  /** Transport is by a Stokes flow. */
  viscous?: boolean;
  /** What is transported diffuses too. */
  diffusive?: boolean;
  /** The flow is solved again at each time step. */
  flowChanges?: boolean;
}
