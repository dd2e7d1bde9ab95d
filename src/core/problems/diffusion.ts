import { assembleMatrix } from "../fem/assembly";
import { withFacetMass } from "../fem/facets";
import { advectionTerms, atCentre, type Form, laplace, mass, tensorTerms } from "../fem/forms";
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
  /** σ per cell, where holes are penalised. */
  reaction?: Float64Array;
  /** bₓ and bᵧ per cell, where there is advection. */
  velocity?: Float64Array[];
  /** The τ of a term τ∫(b·∇u)(b·∇v) that stabilises a coarse problem. */
  streamline?: number;
  /** Facet samples of the Robin coefficient α. */
  robin: Float64Array;
  /** 1 at Dirichlet nodes. */
  fixed: Uint8Array;
}

const sumOf = (mesh: Mesh, forms: Form[], coefficients: Float64Array[]): ElementMatrix =>
  forms.map((form, k) => assembleMatrix(mesh, form, coefficients[k])).reduce((a, b) => combine(a, 1, b));

function gradientMatrix({ mesh, kappa, tensor }: Operator, taken = (form: Form) => form): ElementMatrix {
  return tensor ? sumOf(mesh, tensorTerms.map(taken), tensor) : assembleMatrix(mesh, taken(laplace), kappa);
}

/** ∫κ∇u·∇v, with natural conditions everywhere. */
export const naturalStiffness = (operator: Operator): ElementMatrix => gradientMatrix(operator);

/** The symmetric part of a(u, v): ∫κ∇u·∇v + ∫σuv, and ∫αuv over Robin boundaries. */
export function stiffness(operator: Operator): ElementMatrix {
  const { mesh, reaction, robin } = operator;
  const natural = naturalStiffness(operator);
  return withFacetMass(reaction ? combine(natural, 1, assembleMatrix(mesh, mass, reaction)) : natural, mesh, robin);
}

/** All of a(u, v), with ∫v b·∇u. Rows are test functions. */
export function fullOperator(operator: Operator): ElementMatrix {
  const { mesh, velocity, streamline } = operator;
  if (!velocity) return stiffness(operator);
  const matrix = combine(stiffness(operator), 1, sumOf(mesh, advectionTerms, velocity));
  if (!streamline) return matrix;
  const [x, y] = velocity;
  return combine(
    matrix,
    streamline,
    sumOf(mesh, tensorTerms, [x.map((b) => b * b), y.map((b) => b * b), x.map((b, c) => b * y[c])]),
  );
}

/** ∫κ|∇u|² */
export const energy = (operator: Operator, u: Float64Array): number =>
  sum(elementSquares(naturalStiffness(operator), asColumn(u), true));

/** Σ κ∇u·∇u over the columns u, at each cell's centre. */
export const energyDensities = (operator: Operator, u: Matrix): Float64Array =>
  elementSquares(gradientMatrix(operator, atCentre), u, true);
