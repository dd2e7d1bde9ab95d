import { assembleMatrix } from "../fem/assembly";
import { componentsIn, paired } from "../fem/components";
import { squareOfDifferences } from "../fem/differences";
import { withFacetMass } from "../fem/facets";
import { advectionTerms, atCentre, elastic, type Form, laplace, mass, tensorTerms } from "../fem/forms";
import { withLineMass, withLineStiffness } from "../fem/lines";
import { combine, concatenated, type ElementMatrix, elementSquares } from "../linalg/elements";
import { asColumn, type Matrix, minus, sum } from "../linalg/matrix";
import { analyse, type Plan } from "../linalg/plan";
import { type Mesh, orderingCentres } from "../mesh/mesh";
import { heldFacets, innerFacets, type PenaltyTerms, penaltyMatrix } from "./dg/penalty";
import type { Lines } from "./medium/fractures";

/** A medium, with a number per fine cell in each list. */
export interface Material {
  /** For a tensor it is the mean of the eigenvalues. */
  kappa: Float64Array;
  /** κₓₓ, κᵧᵧ and κₓᵧ, where κ is anisotropic. */
  tensor?: Float64Array[];
  /** c, where it is not 1. */
  capacity?: Float64Array;
  lines?: Lines;
}

/** The operator on the whole mesh or on one coarse cell, as plain data. */
export interface Operator extends Material {
  mesh: Mesh;
  /** A second continuum, with σ per cell. Each node then has a pressure in both. */
  second?: Material & { exchange: Float64Array };
  /** k. Each node then has a real and an imaginary part, and `robin` holds the k√κ of absorbing boundaries. */
  wavenumber?: number;
  /** 1/τ, where the operator is that of a time step. */
  rate?: number;
  /** Lamé's λ and μ as multiples of κ. They make the problem elastic, with two unknowns at each node. */
  lame?: number[];
  /** σ per cell, such as where holes are penalised. */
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
  penaltyTerms?: PenaltyTerms;
}

export const componentsOf = ({ lame, second, wavenumber }: Operator): number =>
  lame || second || wavenumber !== undefined ? 2 : 1;

/** Each continuum as a scalar operator of its own. Of an elastic body or a wave, it is diffusion in the same medium. */
export function continuaOf({ second, lame: _, wavenumber: __, ...first }: Operator): Operator[] {
  const { mesh, robin, fixed, rate } = first;
  return second ? [first, { ...second, mesh, robin, fixed, rate }] : [first];
}

/** λ + 2μ over κ: the stiffness by which penalties and spectral weights are scaled. */
export const modulusOf = ({ lame }: Pick<Operator, "lame">): number => (lame ? lame[0] + 2 * lame[1] : 1);

const sumOf = (mesh: Mesh, forms: Form[], coefficients: Float64Array[]): ElementMatrix =>
  forms.map((form, k) => assembleMatrix(mesh, form, coefficients[k])).reduce((a, b) => combine(a, 1, b));

function gradientMatrix({ mesh, kappa, tensor, lame }: Operator, taken = (form: Form) => form): ElementMatrix {
  if (lame) return assembleMatrix(mesh, taken(elastic(lame[0], lame[1])), kappa);
  return tensor ? sumOf(mesh, tensorTerms.map(taken), tensor) : assembleMatrix(mesh, taken(laplace), kappa);
}

/** A matrix of each of two continua, with ∫σ(p₁ − p₂)(q₁ − q₂). */
function exchanging(
  operator: Operator,
  exchange: Float64Array,
  matrixOf: (continuum: Operator) => ElementMatrix,
): ElementMatrix {
  const between = assembleMatrix(operator.mesh, mass, exchange);
  const [first, second] = continuaOf(operator).map((continuum) => combine(matrixOf(continuum), 1, between));
  return paired([first, between, second], [1, -1, 1]);
}

/** The energy: ∫κ∇u·∇v or ∫σ(u):∇v, with any fractures and exchange, and with natural conditions everywhere. */
export function naturalStiffness(operator: Operator): ElementMatrix {
  const { mesh, second, wavenumber, lines } = operator;
  if (second) return exchanging(operator, second.exchange, naturalStiffness);
  const matrix = withLineStiffness(gradientMatrix(operator), mesh, lines?.conductance);
  return wavenumber === undefined ? matrix : paired([matrix, undefined, matrix]);
}

/** ∫c uv, which the time derivative multiplies. */
export function storage(operator: Operator): ElementMatrix {
  const [first, second] = continuaOf(operator).map(({ mesh, capacity, lines }) =>
    withLineMass(assembleMatrix(mesh, mass, capacity), mesh, lines?.capacity),
  );
  return second ? paired([first, undefined, second]) : first;
}

/** Of the Helmholtz form R − iD: the scalar operator of R = ∫κ∇u·∇v − k²∫uv. A `margin` above 1 raises k² by that factor. */
export function realPart(operator: Operator, margin = 1): Operator {
  const { kappa, robin, wavenumber = 0 } = operator;
  return {
    ...continuaOf(operator)[0],
    reaction: kappa.map(() => -margin * wavenumber ** 2),
    robin: robin.map(() => 0),
  };
}

/** And D = ∫k√κ uv over the absorbing boundary. */
export const damping = ({ mesh, kappa, robin }: Operator): ElementMatrix =>
  withFacetMass(
    assembleMatrix(
      mesh,
      mass,
      kappa.map(() => 0),
    ),
    mesh,
    robin,
  );

/**
 * The symmetric part of a(u, v): the energy, ∫σuv, ∫αuv over Robin boundaries, and any penalty terms. For waves it is the
 * real part of vᵀ(R − iD)u without a conjugate, which is symmetric and indefinite. Its loads have their imaginary parts negated.
 */
export function stiffness(operator: Operator): ElementMatrix {
  const { mesh, reaction, robin, second, wavenumber, rate, penaltyTerms } = operator;
  if (second) return exchanging(operator, second.exchange, stiffness);
  if (wavenumber !== undefined) {
    const real = stiffness(realPart(operator));
    return paired([real, robin.some(Boolean) ? damping(operator) : undefined, real], [1, 1, -1]);
  }
  let matrix = naturalStiffness(operator);
  if (reaction) matrix = combine(matrix, 1, assembleMatrix(mesh, mass, reaction));
  if (rate) matrix = combine(matrix, rate, storage(operator));
  matrix = withFacetMass(matrix, mesh, robin);
  return penaltyTerms
    ? concatenated(
        matrix,
        penaltyMatrix(operator, penaltyTerms.penalty, [...innerFacets(mesh), ...heldFacets(mesh, penaltyTerms)]),
      )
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

/** ∫κ|∇u|², or its like. Each term is taken from differences of u, which keeps its digits at any contrast. */
export function energy(operator: Operator, u: Float64Array): number {
  const { mesh, lame, second } = operator;
  if (lame) return squareOfDifferences(naturalStiffness(operator), u, { components: 2, points: mesh.points });
  const [continua, parts] = [continuaOf(operator), componentsIn(u, componentsOf(operator))];
  const squares = parts.map((part, c) =>
    elementSquares(naturalStiffness(continua[c] ?? continua[0]), asColumn(part), true),
  );
  if (second)
    squares.push(
      elementSquares(assembleMatrix(mesh, mass, second.exchange), asColumn(minus(parts[0], parts[1])), false),
    );
  return sum(squares.map(sum));
}

/** Σ κ∇u·∇u over the columns u, at each cell's centre. */
export const energyDensities = (operator: Operator, u: Matrix): Float64Array =>
  elementSquares(gradientMatrix(operator, atCentre), u, true);

/** The plan that factors a matrix of this operator, whatever its elements are. `placed` tells where those lie. */
export function planFor(operator: Operator, { pattern }: ElementMatrix, roles?: Uint8Array, placed = pattern): Plan {
  const nodes =
    componentsOf(operator) > 1 ? { ...placed, unknowns: placed.unknowns.map((unknown) => unknown >> 1) } : placed;
  return analyse(pattern, orderingCentres({ ...operator.mesh, cells: nodes }), roles);
}
