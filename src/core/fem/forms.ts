import type { Rule, ShapeValue } from "./basis";

/** The integrand of a bilinear form, without its coefficient. */
export interface Form {
  name: string;
  integrand(u: ShapeValue, v: ShapeValue): number;
  rule?: Rule;
}

const ofGradients = (name: string, integrand: (u: number[], v: number[]) => number): Form => ({
  name,
  integrand: (u, v) => integrand(u.gradient, v.gradient),
  rule: "gradients",
});

/** ∇u·∇v */
export const laplace: Form = {
  name: "laplace",
  integrand: (u, v) => u.gradient[0] * v.gradient[0] + u.gradient[1] * v.gradient[1],
  rule: "gradients",
};

/** The terms of ∇v·K∇u that Kₓₓ, Kᵧᵧ and Kₓᵧ multiply. */
export const tensorTerms = [
  ofGradients("xx", (u, v) => u[0] * v[0]),
  ofGradients("yy", (u, v) => u[1] * v[1]),
  ofGradients("xy", (u, v) => u[0] * v[1] + u[1] * v[0]),
];

/** The integrand's value at the cell's centre, in place of its integral. */
export const atCentre = (form: Form): Form => ({ ...form, name: `${form.name} at the centre`, rule: "centre" });

/** uv */
export const mass: Form = { name: "mass", integrand: (u, v) => u.value * v.value };

/** The terms of v b·∇u that bₓ and bᵧ multiply. */
export const advectionTerms = [0, 1].map(
  (d): Form => ({ name: `advection ${d}`, integrand: (u, v) => u.gradient[d] * v.value }),
);
