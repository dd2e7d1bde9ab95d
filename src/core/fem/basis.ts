import { isUniform, type Mesh } from "../mesh/mesh";
import { GAUSS, QUAD, QUARTIC_RULES, type ReferenceCell, TRIANGLE } from "../mesh/reference";

/** A shape function at one point. */
export interface ShapeValue {
  value: number;
  gradient: number[];
}

export interface BasisPoint {
  /** Relative to the cell's first node. */
  offset: number[];
  /** The quadrature weight times the Jacobian. */
  weight: number;
  functions: ShapeValue[];
}

/** "gradients" is exact for products of gradients alone, and "accurate" for quartics. "centre" has weight 1, and so gives a value and no integral. */
export type Rule = "quadrature" | "gradients" | "centre" | "accurate";

function tableOf(reference: ReferenceCell, samples: ReferenceCell["quadrature"]) {
  return {
    weights: samples.map(({ weight }) => weight),
    slopes: samples.map(({ at }) => Float64Array.from(reference.gradients(at).flat())),
    basis: samples.map(
      ({ at }): BasisPoint => ({
        offset: [0.5, 0.5],
        weight: 1,
        functions: reference.shapes(at).map((value) => ({ value, gradient: [0.5, 0.5] })),
      }),
    ),
  };
}

const tablesOf = (rule: Rule) =>
  [TRIANGLE, QUAD].map((reference) => {
    if (rule === "accurate") return tableOf(reference, QUARTIC_RULES[reference.corners.length]);
    const single = rule === "centre" || (rule === "gradients" && reference === TRIANGLE);
    return tableOf(reference, single ? [{ at: reference.centre, weight: reference.area }] : reference.quadrature);
  });
const TABLES = {
  quadrature: tablesOf("quadrature"),
  gradients: tablesOf("gradients"),
  centre: tablesOf("centre"),
  accurate: tablesOf("accurate"),
};

const SIDE_TABLES = [TRIANGLE, QUAD].map((reference) =>
  reference.corners.map((from, side) => {
    const to = reference.corners[(side + 1) % reference.corners.length];
    return tableOf(
      reference,
      GAUSS.map((t) => ({ at: from.map((x, d) => x + t * (to[d] - x)), weight: reference.area })),
    );
  }),
);

/**
 * The shape functions of one cell. The next call overwrites them. A number as the rule gives them at the Gauss
 * points of that side, each with the weight that the whole cell would have.
 */
export function basisOnCell(
  { points, cells }: Pick<Mesh, "points" | "cells">,
  cell: number,
  rule: Rule | number,
): BasisPoint[] {
  const { starts, unknowns } = cells;
  const first = starts[cell];
  const count = starts[cell + 1] - first;
  const { weights, slopes, basis } = typeof rule === "number" ? SIDE_TABLES[count - 3][rule] : TABLES[rule][count - 3];
  for (let q = 0; q < basis.length; q++) {
    const { functions, offset } = basis[q];
    const slope = slopes[q];
    let x = 0;
    let y = 0;
    let xs = 0;
    let xt = 0;
    let ys = 0;
    let yt = 0;
    for (let k = 1; k < count; k++) {
      const dx = points[2 * unknowns[first + k]] - points[2 * unknowns[first]];
      const dy = points[2 * unknowns[first + k] + 1] - points[2 * unknowns[first] + 1];
      x += functions[k].value * dx;
      y += functions[k].value * dy;
      xs += slope[2 * k] * dx;
      xt += slope[2 * k + 1] * dx;
      ys += slope[2 * k] * dy;
      yt += slope[2 * k + 1] * dy;
    }
    const jacobian = xs * yt - xt * ys;
    offset[0] = x;
    offset[1] = y;
    basis[q].weight = rule === "centre" ? 1 : weights[q] * Math.abs(jacobian);
    for (let k = 0; k < count; k++) {
      functions[k].gradient[0] = (yt * slope[2 * k] - ys * slope[2 * k + 1]) / jacobian;
      functions[k].gradient[1] = (xs * slope[2 * k + 1] - xt * slope[2 * k]) / jacobian;
    }
  }
  return basis;
}

const remembered = new Map<string, unknown>();

/**
 * On a mesh of equal rectangles, what `derive` makes of the one cell's shape functions. It is remembered
 * under `name`, which must identify `derive` and the rule.
 */
export function forEveryCell<T>(
  mesh: Mesh,
  name: string,
  rule: Rule,
  derive: (basis: BasisPoint[]) => T,
): T | undefined {
  if (!isUniform(mesh)) return undefined;
  const key = `${name} ${mesh.spacing}`;
  if (!remembered.has(key)) {
    if (remembered.size > 200) remembered.clear();
    // A cell at the origin, so that the result does not depend on which mesh asked first.
    const [hx, hy] = mesh.spacing;
    const points = Float64Array.from(QUAD.corners.flatMap(([s, t]) => [s * hx, t * hy]));
    const cells = { size: 4, starts: Int32Array.of(0, 4), unknowns: Int32Array.of(0, 1, 2, 3) };
    remembered.set(key, derive(basisOnCell({ points, cells }, 0, rule)));
  }
  return remembered.get(key) as T;
}

/** The same on a mesh of halved rectangles, which has a few shapes of cell in place of one. */
export function forEachHalf<T>(
  mesh: Mesh,
  name: string,
  rule: Rule,
  derive: (basis: BasisPoint[]) => T,
): ((cell: number) => T) | undefined {
  const {
    spacing,
    points,
    cells: { unknowns },
  } = mesh;
  if (!spacing || isUniform(mesh)) return undefined;
  const key = `halves ${name} ${spacing}`;
  if (remembered.size > 200) remembered.clear();
  const found = (remembered.get(key) ?? []) as T[];
  remembered.set(key, found);
  /** How many steps the k-th node lies from the first along an axis: −1, 0 or 1. */
  const steps = (cell: number, k: number, d: number) =>
    Math.round((points[2 * unknowns[3 * cell + k] + d] - points[2 * unknowns[3 * cell] + d]) / spacing[d]);
  return (cell) => {
    const shape = 40 + steps(cell, 1, 0) + 3 * steps(cell, 1, 1) + 9 * steps(cell, 2, 0) + 27 * steps(cell, 2, 1);
    found[shape] ??= derive(
      basisOnCell(
        {
          points: Float64Array.from({ length: 6 }, (_, k) => steps(cell, k >> 1, k % 2) * spacing[k % 2]),
          cells: { size: 3, starts: Int32Array.of(0, 3), unknowns: Int32Array.of(0, 1, 2) },
        },
        0,
        rule,
      ),
    );
    return found[shape];
  };
}
