import type { Rule, ShapeValue } from "./basis";

/** The integrand of a bilinear form, without its coefficient. */
export interface Form {
  name: string;
  integrand(u: ShapeValue, v: ShapeValue): number;
  /** The form ignores constants. */
  differential?: boolean;
  /** "centre" takes the integrand's value at the cell's centre, in place of its integral. */
  rule?: Rule;
}

/** ∇u·∇v */
export const laplace: Form = {
  name: "laplace",
  integrand: (u, v) => u.gradient.reduce((total, slope, d) => total + slope * v.gradient[d], 0),
  differential: true,
};

/** ∇u·∇v at the centre */
export const centreGradients: Form = { ...laplace, name: "centre gradients", rule: "centre" };

/** uv */
export const mass: Form = { name: "mass", integrand: (u, v) => u.value * v.value };
