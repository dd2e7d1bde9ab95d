// The Delaunay test of an edge, with ties broken by position.
import { incircle } from "robust-predicates";

interface Coordinates {
  x: Float64Array;
  y: Float64Array;
}

const lower = ({ x, y }: Coordinates, a: number, b: number) => ((y[a] - y[b] || x[a] - x[b]) < 0 ? a : b);

/**
 * Whether ab is the Delaunay diagonal between the triangles abc and bad. Unless asked to be `exact`, it keeps
 * any that is so to rounding: points traced on a circle are all near ties, and exact arithmetic is slow.
 */
export function keepsDiagonal(at: Coordinates, a: number, b: number, c: number, d: number, exact: boolean): boolean {
  const { x, y } = at;
  const ax = x[a] - x[d];
  const ay = y[a] - y[d];
  const bx = x[b] - x[d];
  const by = y[b] - y[d];
  const cx = x[c] - x[d];
  const cy = y[c] - y[d];
  const aLift = ax * ax + ay * ay;
  const bLift = bx * bx + by * by;
  const cLift = cx * cx + cy * cy;
  const estimate = aLift * (bx * cy - cx * by) + bLift * (cx * ay - ax * cy) + cLift * (ax * by - bx * ay);
  // The square of a bound on the rounding error: about 14ε |a||b||c| (|a| + |b| + |c|), measured from d.
  const doubt = 1e-29 * aLift * bLift * cLift * 3 * (aLift + bLift + cLift);
  if (estimate * estimate > doubt) return estimate < 0;
  if (!exact) return true;
  // The lattice is full of rectangles, which are sure to be ties.
  const rectangle =
    (x[a] === x[c] && y[b] === y[c] && x[b] === x[d] && y[a] === y[d]) ||
    (y[a] === y[c] && x[b] === x[c] && y[b] === y[d] && x[a] === x[d]);
  const inside = rectangle ? 0 : incircle(x[a], y[a], x[b], y[b], x[c], y[c], x[d], y[d]);
  if (inside !== 0) return inside < 0;
  // Of four points on a circle, the lowest keeps the diagonal, as if it were drawn slightly inwards.
  const own = lower(at, a, b);
  return lower(at, own, lower(at, c, d)) === own;
}
