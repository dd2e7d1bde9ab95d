import { assembleMatrix } from "../fem/assembly";
import { withFacetMass } from "../fem/facets";
import { advectionTerms, atCentre, elastic, type Form, laplace, mass, tensorTerms } from "../fem/forms";
import { combine, concatenated, type ElementMatrix, elementSquares } from "../linalg/elements";
import { asColumn, type Matrix, sum } from "../linalg/matrix";
import { analyse, type Plan } from "../linalg/plan";
import { type Mesh, orderingCentres } from "../mesh/mesh";
import { heldFacets, innerFacets, penaltyMatrix, type Weak } from "./penalty";

/** The operator on the whole mesh or on one coarse cell, as plain data. */
export interface Operator {
  mesh: Mesh;
  /** Per cell. For a tensor it is the mean of the eigenvalues. */
  kappa: Float64Array;
  /** κₓₓ, κᵧᵧ and κₓᵧ per cell, where κ is anisotropic. */
  tensor?: Float64Array[];
  /** Lamé's λ and μ as multiples of κ. They make the problem elastic, with two unknowns at each node. */
  lame?: number[];
  /** σ per cell, where holes are penalised or time is stepped. */
  reaction?: Float64Array;
  /** bₓ and bᵧ per cell, where there is advection. */
  velocity?: Float64Array[];
  /** The τ of a term τ∫(b·∇u)(b·∇v) that stabilises a coarse problem. */
  streamline?: number;
  /** Facet samples of the Robin coefficient α. */
  robin: Float64Array;
  /** 1 at Dirichlet unknowns. */
  fixed: Uint8Array;
  /** Given where a penalty holds boundaries, and joins fine cells that have nodes of their own. */
  weak?: Weak;
}

export const componentsOf = ({ lame }: Pick<Operator, "lame">): number => (lame ? 2 : 1);

/** λ + 2μ over κ: the stiffness by which penalties and spectral weights are scaled. */
export const modulusOf = ({ lame }: Pick<Operator, "lame">): number => (lame ? lame[0] + 2 * lame[1] : 1);

const sumOf = (mesh: Mesh, forms: Form[], coefficients: Float64Array[]): ElementMatrix =>
  forms.map((form, k) => assembleMatrix(mesh, form, coefficients[k])).reduce((a, b) => combine(a, 1, b));

function gradientMatrix({ mesh, kappa, tensor, lame }: Operator, taken = (form: Form) => form): ElementMatrix {
  if (lame) return assembleMatrix(mesh, taken(elastic(lame[0], lame[1])), kappa);
  return tensor ? sumOf(mesh, tensorTerms.map(taken), tensor) : assembleMatrix(mesh, taken(laplace), kappa);
}

/** ∫κ∇u·∇v or ∫σ(u):∇v, with natural conditions everywhere. */
export const naturalStiffness = (operator: Operator): ElementMatrix => gradientMatrix(operator);

/** The symmetric part of a(u, v): ∫κ∇u·∇v + ∫σuv, ∫αuv over Robin boundaries, and any penalty terms. */
export function stiffness(operator: Operator): ElementMatrix {
  const { mesh, reaction, robin } = operator;
  const natural = naturalStiffness(operator);
  const matrix = withFacetMass(
    reaction ? combine(natural, 1, assembleMatrix(mesh, mass, reaction)) : natural,
    mesh,
    robin,
  );
  const { weak } = operator;
  return weak
    ? concatenated(matrix, penaltyMatrix(operator, weak.penalty, [...innerFacets(mesh), ...heldFacets(mesh, weak)]))
    : matrix;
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

/** The plan that factors a matrix of this operator, whatever its elements are. */
export function planFor(operator: Operator, { pattern }: ElementMatrix, roles?: Uint8Array): Plan {
  const nodes = operator.lame ? { ...pattern, unknowns: pattern.unknowns.map((unknown) => unknown >> 1) } : pattern;
  return analyse(pattern, orderingCentres({ ...operator.mesh, cells: nodes }), roles);
}
