// A differential operator as plain data, and the bilinear forms that turn it into matrices.

import { assembleMatrix } from "../fem/assembly";
import type { Form } from "../fem/forms";
import { atCentre, laplace, mass, tensorTermsOf } from "../fem/forms";
import { withLineMass } from "../fem/lines";
import type { ElementMatrix } from "../linalg/elements";
import { combine, elementSquares } from "../linalg/elements";
import type { Matrix } from "../linalg/matrix";
import { gather } from "../linalg/matrix";
import type { Plan } from "../linalg/plan";
import { analyse } from "../linalg/plan";
import type { Mesh } from "../mesh/mesh";
import { orderingCentres } from "../mesh/mesh";
import type { Lines } from "./medium/fractures";
import type { NullSpace } from "./null-space";

/** The coefficients that a medium gives. Each list has one number per fine cell. */
export interface Material {
  /** κ. Where it is a tensor, this is the mean of its eigenvalues. */
  kappa: Float64Array;
  /** κₓₓ, κᵧᵧ and κₓᵧ, where κ is anisotropic. */
  tensor?: Float64Array[];
  /** The capacity c, where it is not 1. */
  capacity?: Float64Array;
  /** Fractures, which lie on the sides of fine cells. */
  lines?: Lines;
}

/** The settings of the interior penalty method, which physics/dg/penalty.ts turns into matrices. */
export interface PenaltyTerms {
  /** γ */
  penalty: number;
  /** For each boundary, whether the penalty imposes all of u there, its normal part, or nothing. */
  imposes: (false | "all" | "normal")[];
  /** Adds {λ + 2μ} on the normal jump and {μ} on the tangential one (Wang, Fu and Chung, equation 7). */
  directional?: boolean;
}

/**
 * An operator on the whole mesh or on a part of it. It is plain data, so that it can be sent to a worker. An equation
 * adds its own coefficients under names of its choice, and only that equation's file reads them.
 */
export interface Operator extends Material {
  /** The name of its forms. */
  forms: string;
  mesh: Mesh;
  /** The Robin coefficient α, sampled on the boundary facets. */
  robin: Float64Array;
  /** 1 at Dirichlet unknowns. */
  fixed: Uint8Array;
  /** The σ of a term ∫σuv that a discretisation adds, as in penalised holes. It is no part of the energy. */
  reaction?: Float64Array;
  /** 1/τ, where the operator is that of a time step. */
  rate?: number;
  /** Given where the elements are discontinuous. */
  penaltyTerms?: PenaltyTerms;
}

/** The flux through a facet with a given normal, on one fine cell. */
export interface NormalFlux {
  /** The stiffness across the facet, by which a penalty is scaled. */
  modulus: number;
  /** The flux of a shape function with this gradient, placed in one component. It has an entry per component. */
  of(gradient: number[], component: number): number[];
}

/**
 * What an equation says about its operators. Methods ask these, and never look at an operator's own coefficients.
 * `DIFFUSION` in diffusion-forms.ts is the starting point for all others.
 */
export interface Forms<Own extends Operator = Operator> {
  name: string;
  /** What a node holds: one value, a value per axis, a real and an imaginary part, or a value in each of two continua. */
  unknown: "scalar" | "vector" | "complex" | "pair";
  /** The full matrix's symmetry. Only a definite one has an energy to minimise and a Cholesky factor. */
  symmetry: "definite" | "nonsymmetric" | "complex";
  /** The functions that the principal part maps to zero. */
  nullSpace: NullSpace;
  /** Whether a term without derivatives determines the solution, even where no boundary condition does. */
  determined: boolean;
  /** The terms of a(u, v) with two derivatives. */
  principal(operator: Own): ElementMatrix;
  /** The energy inner product, with natural conditions on every boundary. */
  energyMatrix(operator: Own): ElementMatrix;
  /** The energy of one function. It keeps more digits at a high contrast than a product with the matrix does. */
  energy(operator: Own, u: Float64Array): number;
  /** The symmetric part of a(u, v), with the terms of boundary conditions, time steps and penalties. */
  stiffness(operator: Own): ElementMatrix;
  /** All of a(u, v). Rows are test functions. */
  full(operator: Own): ElementMatrix;
  /** Scalar diffusion in each of the operator's media. */
  continua(operator: Own): Operator[];
  /** The operator with the same change made to each of its media. */
  withMedia(operator: Own, change: (material: Material) => Partial<Material>): Own;
  /** A matrix that couples no two continua, from its block on each. */
  blockwise(operator: Own, blockOf: (operator: Operator) => ElementMatrix): ElementMatrix;
  /** The largest and the smallest stiffness of the material, as multiples of κ. */
  moduli(operator: Own): { largest: number; shear: number };
  normalFlux(operator: Own, cell: number, normal: number[]): NormalFlux;
}

const FORMS = new Map<string, Forms>();

/** Registers forms by name, since an operator can take only their name to a worker. */
export function defineForms<Own extends Operator>(forms: Forms<Own>): Forms<Own> {
  FORMS.set(forms.name, forms);
  return forms;
}

export const formsOf = (operator: Pick<Operator, "forms">): Forms => FORMS.get(operator.forms) as Forms;

/** The number of unknowns at each node. */
export const componentsFor = ({ unknown }: Pick<Forms, "unknown">, dimension: number): number =>
  ({ scalar: 1, vector: dimension, complex: 2, pair: 2 })[unknown];
export const componentsOf = (operator: Operator): number => componentsFor(formsOf(operator), operator.mesh.dimension);

export const naturalStiffness = (operator: Operator): ElementMatrix => formsOf(operator).energyMatrix(operator);
export const stiffness = (operator: Operator): ElementMatrix => formsOf(operator).stiffness(operator);
export const fullOperator = (operator: Operator): ElementMatrix => formsOf(operator).full(operator);
export const energy = (operator: Operator, u: Float64Array): number => formsOf(operator).energy(operator, u);
export const continuaOf = (operator: Operator): Operator[] => formsOf(operator).continua(operator);

/** The stiffness by which penalties and spectral weights are scaled, over κ. In elasticity it is λ + 2μ. */
export const modulusOf = (operator: Operator): number => formsOf(operator).moduli(operator).largest;

/** ∫c uv, which the time derivative multiplies. */
export const storage = (operator: Operator): ElementMatrix =>
  formsOf(operator).blockwise(operator, ({ mesh, capacity, lines }) =>
    withLineMass(assembleMatrix(mesh, mass, capacity), mesh, lines?.capacity),
  );

/** The sum of some forms, each times its own coefficient. */
export const sumOfForms = (mesh: Mesh, forms: Form[], coefficients: Float64Array[]): ElementMatrix =>
  forms.map((form, k) => assembleMatrix(mesh, form, coefficients[k])).reduce((a, b) => combine(a, 1, b));

/** ∫κ∇u·∇v over the cells. `integrated` may give each form another quadrature rule. */
export const conduction = ({ mesh, kappa, tensor }: Operator, integrated = (form: Form) => form): ElementMatrix =>
  tensor
    ? sumOfForms(mesh, tensorTermsOf(mesh.dimension).map(integrated), tensor)
    : assembleMatrix(mesh, integrated(laplace), kappa);

/** Σ κ∇u·∇u over the columns u, at each cell's centre. */
export const energyDensities = (operator: Operator, u: Matrix): Float64Array =>
  elementSquares(conduction(operator, atCentre), u, true);

/** Everything in an operator but its mesh and boundaries, on some fine cells. Lists are cut down, and constants stay. */
export function coefficientsOn({ mesh: _, robin: __, fixed: ___, ...coefficients }: Operator, cells: Int32Array) {
  const restricted = (value: unknown): unknown => {
    if (value instanceof Float64Array) return gather(value, cells);
    if (Array.isArray(value)) return value.map(restricted);
    if (typeof value !== "object" || value === null) return value;
    const part: Record<string, unknown> = {};
    for (const [name, own] of Object.entries(value)) part[name] = restricted(own);
    return part;
  };
  return restricted(coefficients) as typeof coefficients;
}

/** The plan that factors a matrix of this operator. `placed` tells where its elements lie, if their own unknowns do not. */
export function planFor(operator: Operator, { pattern }: ElementMatrix, roles?: Uint8Array, placed = pattern): Plan {
  const components = componentsOf(operator);
  const nodes =
    components > 1
      ? { ...placed, unknowns: placed.unknowns.map((unknown) => Math.floor(unknown / components)) }
      : placed;
  return analyse(pattern, orderingCentres({ ...operator.mesh, cells: nodes }), roles);
}
