// What the guaranteed error bound reports. It is computed in estimators/bound.

/** The ways to balance the fluxes between coarse cells. Each gives a bound. */
export type Equilibration = "prolongation" | "affine" | "universal" | "weighted";

/** Upper bounds on the energy norm of the solution minus the fine one, found without that. */
export interface Bound {
  /** The bound on `errors.energy`, a share of the fine solution's norm. It is left out where that norm may be 0. */
  energy?: number;
  /** The bound Δ on the error itself. */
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
