import { assembleMatrix } from "../fem/assembly";
import { withFacetMass } from "../fem/facets";
import { atCentre, type Form, laplace, tensorTerms } from "../fem/forms";
import { combine, type ElementMatrix, elementSquares } from "../linalg/elements";
import { asColumn, type Matrix, sum } from "../linalg/matrix";
import type { Mesh } from "../mesh/mesh";

/** The operator on the whole mesh or on one coarse cell, as plain data. */
export interface Operator {
  mesh: Mesh;
  /** Per cell. For a tensor it is the mean of the eigenvalues. */
  kappa: Float64Array;
  /** κₓₓ, κᵧᵧ and κₓᵧ per cell, where κ is anisotropic. */
  tensor?: Float64Array[];
  /** Facet samples of the Robin coefficient α. */
  robin: Float64Array;
  /** 1 at Dirichlet nodes. */
  fixed: Uint8Array;
}

function gradientMatrix({ mesh, kappa, tensor }: Operator, taken = (form: Form) => form): ElementMatrix {
  if (!tensor) return assembleMatrix(mesh, taken(laplace), kappa);
  return tensor
    .map((entries, k) => assembleMatrix(mesh, taken(tensorTerms[k]), entries))
    .reduce((a, b) => combine(a, 1, b));
}

/** ∫κ∇u·∇v, with natural conditions everywhere. */
export const naturalStiffness = (operator: Operator): ElementMatrix => gradientMatrix(operator);

/** a(u, v) = ∫κ∇u·∇v + ∫αuv over Robin boundaries. */
export const stiffness = (operator: Operator): ElementMatrix =>
  withFacetMass(naturalStiffness(operator), operator.mesh, operator.robin);

/** ∫κ|∇u|² */
export const energy = (operator: Operator, u: Float64Array): number =>
  sum(elementSquares(naturalStiffness(operator), asColumn(u), true));

/** Σ κ∇u·∇u over the columns u, at each cell's centre. */
export const energyDensities = (operator: Operator, u: Matrix): Float64Array =>
  elementSquares(gradientMatrix(operator, atCentre), u, true);
