import type { Rule, ShapeValue } from "./basis";

/** The integrand of a bilinear form, without its coefficient. */
export interface Form {
  name: string;
  /** Between vectors, u points along the axis a and v along b. */
  integrand(u: ShapeValue, v: ShapeValue, a: number, b: number): number;
  components?: number;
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

/** σ(u):∇v = λ div u div v + 2μ ε(u):ε(v) */
export const elastic = (lambda: number, mu: number): Form => ({
  name: `elastic ${lambda} ${mu}`,
  integrand: ({ gradient: u }, { gradient: v }, a, b) =>
    lambda * u[a] * v[b] + mu * (u[b] * v[a] + (a === b ? u[0] * v[0] + u[1] * v[1] : 0)),
  components: 2,
  rule: "gradients",
});

/** A multiple of u·v. */
export const scaledMass = (factor: number, components: number): Form => ({
  name: `mass ${factor} ${components}`,
  integrand: (u, v, a, b) => (a === b ? factor * (u.value * v.value) : 0),
  components,
});
