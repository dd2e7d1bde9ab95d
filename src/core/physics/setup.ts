import type { MeshOptions } from "../scene/mesh-options";

/** What of a scene decides whether a method can solve it. */
export interface Setup {
  problem: string;
  /** It is stepped in time. */
  transient: boolean;
  /** κ changes from step to step. */
  moving: boolean;
  /** κ depends on u. */
  nonlinear: boolean;
  parameters: string[];
  /** Some features are lines on fine edges. */
  fractured: boolean;
  /** It carries something in a Darcy flow that a pressure drop drives. */
  pressureDriven: boolean;
  /** What it carries diffuses too. */
  diffusive: boolean;
  /** It carries something in a Stokes flow. */
  viscous: boolean;
  penalised: boolean;
  mesh: MeshOptions;
  /** The fine mesh follows the coarse edges. */
  followed: boolean;
}
