// The bilinear forms from which the equations are built.
import { perObject, Recent } from "../runtime/recent";
import type { Rule, ShapeValue } from "./basis";

/** The integrand of a bilinear form, without its coefficient. */
export interface Form {
  /** For vector unknowns, the trial function u points along the axis a, and the test function v along b. */
  integrand(u: ShapeValue, v: ShapeValue, a: number, b: number): number;
  components?: number;
  rule?: Rule;
}

const dot = (u: number[], v: number[]) => u[0] * v[0] + u[1] * v[1] + (u.length > 2 ? u[2] * v[2] : 0);

export const axesOf = (dimension: number): number[] => Array.from({ length: dimension }, (_, d) => d);

/** The pairs of different axes: xy, and in three dimensions xz and yz. A rigid body has one rotation for each. */
export const planesOf = (dimension: number): number[][] =>
  axesOf(dimension).flatMap((j) => axesOf(j).map((i) => [i, j]));

/** The entries (i, j) of a symmetric tensor, in the order of storage: the diagonal, and then the planes. */
export const tensorEntries = (dimension: number): number[][] => [
  ...axesOf(dimension).map((d) => [d, d]),
  ...planesOf(dimension),
];

/** Equal numbers give the same form object, under which the assembly remembers its element matrices. */
function reused<Numbers extends number[], Result>(make: (...numbers: Numbers) => Result) {
  const recent = new Recent<Result>(1e4);
  return (...numbers: Numbers): Result => recent.get(String(numbers), 0, () => make(...numbers));
}

/** ∇u·∇v */
export const laplace: Form = { integrand: (u, v) => dot(u.gradient, v.gradient), rule: "gradients" };

/** The terms of ∇v·K∇u that each of K's `tensorEntries` multiplies. */
export const tensorTermsOf = reused((dimension: number): Form[] =>
  tensorEntries(dimension).map(([i, j]) => ({
    integrand: ({ gradient: u }, { gradient: v }) => (i === j ? u[i] * v[i] : u[i] * v[j] + u[j] * v[i]),
    rule: "gradients",
  })),
);

/** The integrand's value at the cell's centre, in place of its integral. */
export const atCentre = perObject((form: Form): Form => ({ ...form, rule: "centre" }));

/** uv */
export const mass: Form = { integrand: (u, v) => u.value * v.value };

/** The terms of v b·∇u that each component of b multiplies. */
export const advectionTermsOf = reused((dimension: number): Form[] =>
  axesOf(dimension).map((d) => ({ integrand: (u, v) => u.gradient[d] * v.value })),
);

/** σ(u):∇v = λ div u div v + 2μ ε(u):ε(v) */
export const elastic = reused(
  (lambda: number, mu: number, dimension: number): Form => ({
    integrand: ({ gradient: u }, { gradient: v }, a, b) =>
      lambda * u[a] * v[b] + mu * (u[b] * v[a] + (a === b ? dot(u, v) : 0)),
    components: dimension,
    rule: "gradients",
  }),
);

/** A multiple of u·v. */
export const scaledMass = reused(
  (factor: number, components: number): Form => ({
    integrand: (u, v, a, b) => (a === b ? factor * (u.value * v.value) : 0),
    components,
  }),
);
