// Shape functions on the cells of a mesh, at the points of a quadrature rule.
import { type Cells, isUniform, uniformPattern } from "../mesh/mesh";
import { boxCellOf, CELL_TYPES, cellTypeOf, facetCellOf, type Quadrature, type ReferenceCell } from "../mesh/reference";

/** A shape function at one point. */
export interface ShapeValue {
  value: number;
  gradient: number[];
}

export interface BasisPoint {
  /** The point, relative to the cell's first node. */
  offset: number[];
  /** The quadrature weight times the Jacobian determinant. */
  weight: number;
  functions: ShapeValue[];
}

/**
 * A choice among the reference cell's rules: "gradients" is exact for products of gradients, and "accurate" for
 * quartics. "centre" is one point of weight 1, which gives a value and not an integral.
 */
export type Rule = "quadrature" | "gradients" | "centre" | "accurate";

/** A rule with the reference gradients at its points, padded to three axes, and room for one cell's basis. */
const tableOf = ({ shapes, gradients, centre }: ReferenceCell, rule: Quadrature) => ({
  weights: rule.map(({ weight }) => weight),
  slopes: rule.map(({ at }) => Float64Array.from(gradients(at).flatMap(([s, t, r = 0]) => [s, t, r]))),
  basis: rule.map(
    ({ at }): BasisPoint => ({
      offset: [...centre],
      weight: 1,
      functions: shapes(at).map((value) => ({ value, gradient: [...centre] })),
    }),
  ),
});

/** The Gauss points of one facet, in the coordinates of its cell, each with the weight of the whole cell. */
function facetRule(reference: ReferenceCell, facet: number[]): Quadrature {
  const { shapes, quadrature } = facetCellOf(reference);
  const weight = reference.gradientRule.reduce((total, point) => total + point.weight, 0);
  const placed = (shares: number[]) =>
    reference.centre.map((_, d) => facet.reduce((x, corner, k) => x + shares[k] * reference.corners[corner][d], 0));
  return quadrature.map(({ at }) => ({ at: placed(shapes(at)), weight }));
}

const TABLES = CELL_TYPES.map((reference) => ({
  sides: reference.facets.map((facet) => tableOf(reference, facetRule(reference, facet))),
  quadrature: tableOf(reference, reference.quadrature),
  gradients: tableOf(reference, reference.gradientRule),
  centre: tableOf(reference, [{ at: reference.centre, weight: 1 }]),
  accurate: tableOf(reference, reference.quarticRule),
}));

/** The Jacobian ∂x/∂ξ and its cofactors, row by row. A flat cell has (0, 0, 1) as its third row. */
const [J, C] = [new Float64Array(9), new Float64Array(9)];

/** Fills C from J, and returns det J. Then ∇φ = C∇̂φ / det J. */
function cofactors(): number {
  C[0] = J[4] * J[8] - J[5] * J[7];
  C[1] = J[5] * J[6] - J[3] * J[8];
  C[2] = J[3] * J[7] - J[4] * J[6];
  C[3] = J[2] * J[7] - J[1] * J[8];
  C[4] = J[0] * J[8] - J[2] * J[6];
  C[5] = J[1] * J[6] - J[0] * J[7];
  C[6] = J[1] * J[5] - J[2] * J[4];
  C[7] = J[2] * J[3] - J[0] * J[5];
  C[8] = J[0] * J[4] - J[1] * J[3];
  return J[0] * C[0] + J[1] * C[1] + J[2] * C[2];
}

/**
 * The shape functions of one cell, which the next call overwrites. A side's number in place of the rule gives them at
 * the Gauss points of that facet, each with the weight that the whole cell would have.
 */
export function basisOnCell({ dimension, points, cells }: Cells, cell: number, rule: Rule | number): BasisPoint[] {
  const { starts, unknowns } = cells;
  const first = starts[cell];
  const count = starts[cell + 1] - first;
  const tables = TABLES[cellTypeOf(dimension, count)];
  const { weights, slopes, basis } = typeof rule === "number" ? tables.sides[rule] : tables[rule];
  J[6] = 0;
  J[7] = 0;
  J[8] = 1;
  for (let q = 0; q < basis.length; q++) {
    const { functions, offset } = basis[q];
    const slope = slopes[q];
    for (let d = 0; d < dimension; d++) {
      const origin = points[dimension * unknowns[first] + d];
      let x = 0;
      let xs = 0;
      let xt = 0;
      let xr = 0;
      for (let k = 1; k < count; k++) {
        const dx = points[dimension * unknowns[first + k] + d] - origin;
        x += functions[k].value * dx;
        xs += slope[3 * k] * dx;
        xt += slope[3 * k + 1] * dx;
        xr += slope[3 * k + 2] * dx;
      }
      offset[d] = x;
      J[3 * d] = xs;
      J[3 * d + 1] = xt;
      J[3 * d + 2] = xr;
    }
    const determinant = cofactors();
    basis[q].weight = rule === "centre" ? 1 : weights[q] * Math.abs(determinant);
    for (let d = 0; d < dimension; d++) {
      const cs = C[3 * d];
      const ct = C[3 * d + 1];
      const cr = C[3 * d + 2];
      for (let k = 0; k < count; k++)
        functions[k].gradient[d] = (cs * slope[3 * k] + ct * slope[3 * k + 1] + cr * slope[3 * k + 2]) / determinant;
    }
  }
  return basis;
}

/**
 * What `derive` makes of each cell's shape functions, on a regular grid of boxes or of their halves. It is called once
 * for each shape of cell, on a copy at the origin, so that equal cells get equal results bit for bit.
 */
export function perShapeOfCell<T>(mesh: Cells, rule: Rule, derive: (basis: BasisPoint[]) => T) {
  const { dimension, spacing, points, cells } = mesh;
  if (!spacing) return undefined;
  const onCorners = (steps: number[][]) => {
    const copy = new Float64Array(dimension * steps.length);
    for (let k = 0; k < copy.length; k++)
      copy[k] = steps[Math.floor(k / dimension)][k % dimension] * spacing[k % dimension];
    const pattern = uniformPattern(steps.length, Int32Array.from(steps.keys()), steps.length);
    return derive(basisOnCell({ dimension, points: copy, cells: pattern }, 0, rule));
  };
  if (isUniform(mesh)) {
    const only = onCorners(boxCellOf(dimension).corners);
    return () => only;
  }
  const found: T[] = [];
  /** The steps from a triangle's first node to its k-th along an axis: −1, 0 or 1. */
  const step = (cell: number, k: number, d: number) =>
    Math.round((points[2 * cells.unknowns[3 * cell + k] + d] - points[2 * cells.unknowns[3 * cell] + d]) / spacing[d]);
  return (cell: number) => {
    const shape = 40 + step(cell, 1, 0) + 3 * step(cell, 1, 1) + 9 * step(cell, 2, 0) + 27 * step(cell, 2, 1);
    found[shape] ??= onCorners([0, 1, 2].map((k) => [step(cell, k, 0), step(cell, k, 1)]));
    return found[shape];
  };
}
