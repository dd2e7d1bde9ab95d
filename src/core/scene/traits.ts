// The traits of an equation. Methods and their options ask about these, and never about the equation's name.

/** How a problem is discretised. A method solves problems of one kind. */
export type Kind = "nodal" | "stokes" | "transport";

export interface Traits {
  kind: Kind;
  /** What each node carries: a number, a displacement, a complex number, two pressures, or a velocity. */
  unknown: "scalar" | "vector" | "complex" | "pair" | "flow";
  /** The operator is −∇·(κ∇u) and nothing more. */
  pureDiffusion: boolean;
  /** The operator is real and not symmetric, as with a term b·∇u. */
  advective: boolean;
  /** An interior penalty can join discontinuous elements of it. */
  interiorPenalty: boolean;
  /** A temperature is solved for beside the unknown. */
  thermal: boolean;
}
