import type { Mesh } from "../mesh/mesh";
import { REFERENCE_CELLS } from "../mesh/reference";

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

export type Rule = "quadrature" | "centre";

function basisOnCell({ kind, points, cells }: Mesh, cell: number, rule: Rule): BasisPoint[] {
  const reference = REFERENCE_CELLS[kind];
  const nodes = cells.unknowns.subarray(cells.starts[cell], cells.starts[cell + 1]);
  const combine = (d: number, factors: number[]) =>
    factors.reduce((total, factor, k) => total + factor * (points[2 * nodes[k] + d] - points[2 * nodes[0] + d]), 0);
  const samples = rule === "centre" ? [{ at: reference.centre, weight: 1 }] : reference.quadrature;
  return samples.map(({ at, weight }) => {
    const [values, gradients] = [reference.shapes(at), reference.gradients(at)];
    const [[xs, xt], [ys, yt]] = [0, 1].map((d) =>
      [0, 1].map((e) =>
        combine(
          d,
          gradients.map((gradient) => gradient[e]),
        ),
      ),
    );
    const jacobian = xs * yt - xt * ys;
    return {
      offset: [combine(0, values), combine(1, values)],
      weight: rule === "centre" ? 1 : weight * Math.abs(jacobian),
      functions: gradients.map(([ds, dt], k) => ({
        value: values[k],
        gradient: [(yt * ds - ys * dt) / jacobian, (xs * dt - xt * ds) / jacobian],
      })),
    };
  });
}

const regular = new Map<string, unknown>();

/**
 * Computes something from each cell's shape functions. On a regular grid it is computed once per
 * spacing and remembered under `name`, which must identify `derive` and the rule.
 */
export function perCell<T>(
  mesh: Mesh,
  name: string,
  derive: (basis: BasisPoint[]) => T,
  rule: Rule = "quadrature",
): (cell: number) => T {
  const onCell = (cell: number) => derive(basisOnCell(mesh, cell, rule));
  if (!mesh.spacing || !mesh.cells.unknowns.length) return onCell;
  const key = `${name} ${mesh.spacing}`;
  if (!regular.has(key)) {
    if (regular.size > 200) regular.clear();
    // A cell at the origin, so that the result does not depend on which mesh asked first.
    const [hx, hy] = mesh.spacing;
    const points = Float64Array.from(REFERENCE_CELLS[mesh.kind].corners.flatMap(([s, t]) => [s * hx, t * hy]));
    const cells = { size: 4, starts: Int32Array.of(0, 4), unknowns: Int32Array.of(0, 1, 2, 3) };
    regular.set(key, derive(basisOnCell({ ...mesh, points, cells }, 0, rule)));
  }
  const shared = regular.get(key) as T;
  return () => shared;
}
