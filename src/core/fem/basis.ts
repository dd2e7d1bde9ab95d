// Shape functions on the cells of a mesh, at the points of a quadrature rule.
import { type Cells, isUniform } from "../mesh/mesh";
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

/** The nodes of the current cell, relative to its first and padded to three axes. */
const nodes = new Float64Array(3 * 8);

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
  const flat = dimension === 2;
  for (let k = 1, origin = dimension * unknowns[first]; k < count; k++) {
    const own = dimension * unknowns[first + k];
    nodes[3 * k] = points[own] - points[origin];
    nodes[3 * k + 1] = points[own + 1] - points[origin + 1];
    if (!flat) nodes[3 * k + 2] = points[own + 2] - points[origin + 2];
  }
  for (let q = 0; q < basis.length; q++) {
    const { functions, offset } = basis[q];
    const slope = slopes[q];
    // The Jacobian ∂(x, y, z)/∂(s, t, r). A flat cell counts as a prism of height 1.
    // biome-ignore format: the entries stand as they do in the matrix.
    let x = 0, xs = 0, xt = 0, xr = 0,
        y = 0, ys = 0, yt = 0, yr = 0,
        z = 0, zs = 0, zt = 0, zr = flat ? 1 : 0;
    for (let k = 1; k < count; k++) {
      const dx = nodes[3 * k];
      const dy = nodes[3 * k + 1];
      x += functions[k].value * dx;
      y += functions[k].value * dy;
      xs += slope[3 * k] * dx;
      ys += slope[3 * k] * dy;
      xt += slope[3 * k + 1] * dx;
      yt += slope[3 * k + 1] * dy;
      if (flat) continue;
      const dz = nodes[3 * k + 2];
      z += functions[k].value * dz;
      zs += slope[3 * k] * dz;
      zt += slope[3 * k + 1] * dz;
      xr += slope[3 * k + 2] * dx;
      yr += slope[3 * k + 2] * dy;
      zr += slope[3 * k + 2] * dz;
    }
    const determinant = xs * (yt * zr - yr * zt) + xt * (yr * zs - ys * zr) + xr * (ys * zt - yt * zs);
    basis[q].weight = rule === "centre" ? 1 : weights[q] * Math.abs(determinant);
    offset[0] = x;
    offset[1] = y;
    if (!flat) offset[2] = z;
    // The gradient is J⁻ᵀ times the reference gradient, by Cramer's rule.
    for (let k = 0; k < count; k++) {
      const { gradient } = functions[k];
      const s = slope[3 * k];
      const t = slope[3 * k + 1];
      const r = slope[3 * k + 2];
      gradient[0] = ((yt * zr - yr * zt) * s + (yr * zs - ys * zr) * t + (ys * zt - yt * zs) * r) / determinant;
      gradient[1] = ((xr * zt - xt * zr) * s + (xs * zr - xr * zs) * t + (xt * zs - xs * zt) * r) / determinant;
      if (flat) continue;
      gradient[2] = ((xt * yr - xr * yt) * s + (xr * ys - xs * yr) * t + (xs * yt - xt * ys) * r) / determinant;
    }
  }
  return basis;
}

/**
 * What `derive` makes of each cell's shape functions, on a regular grid of boxes or of their halves. It is called once
 * for each shape of cell, on a copy at the origin, so that equal cells get equal results bit for bit. `found` keeps
 * the results, and may be passed again for a mesh with the same spacing.
 */
export function perShapeOfCell<T>(mesh: Cells, rule: Rule, derive: (basis: BasisPoint[]) => T, found: T[] = []) {
  const { dimension, spacing, points, cells } = mesh;
  if (!spacing) return undefined;
  const onCorners = (steps: number[][]) => {
    const copy = new Float64Array(dimension * steps.length);
    for (let k = 0; k < copy.length; k++)
      copy[k] = steps[Math.floor(k / dimension)][k % dimension] * spacing[k % dimension];
    const pattern = {
      size: steps.length,
      starts: Int32Array.of(0, steps.length),
      unknowns: Int32Array.from(steps.keys()),
    };
    return derive(basisOnCell({ dimension, points: copy, cells: pattern }, 0, rule));
  };
  if (isUniform(mesh)) {
    found[0] ??= onCorners(boxCellOf(dimension).corners);
    return () => found[0];
  }
  /** The steps from a triangle's first node to its k-th along an axis: −1, 0 or 1. */
  const step = (cell: number, k: number, d: number) =>
    Math.round((points[2 * cells.unknowns[3 * cell + k] + d] - points[2 * cells.unknowns[3 * cell] + d]) / spacing[d]);
  return (cell: number) => {
    const shape = 40 + step(cell, 1, 0) + 3 * step(cell, 1, 1) + 9 * step(cell, 2, 0) + 27 * step(cell, 2, 1);
    found[shape] ??= onCorners([0, 1, 2].map((k) => [step(cell, k, 0), step(cell, k, 1)]));
    return found[shape];
  };
}
