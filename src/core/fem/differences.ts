// Products with a stiffness matrix that keep their digits at any contrast. In a channel u is nearly constant and κ is
// huge, so Ku is a small difference of huge terms. An element's matrix ignores constants, and in elasticity rigid
// motions, so those are taken out of u on each element before it is multiplied.
import { type ElementMatrix, largestElement } from "../linalg/elements";

/** What the elements ignore: a constant in each component, and if `points` are given a rotation of the two. */
export interface FreeMotions {
  components: number;
  /** x, y for each pair of unknowns. */
  points?: Float64Array;
}

type Visit = (unknowns: Int32Array, differences: Float64Array, product: Float64Array) => void;

/** Subtracts the rotation about the `base` node that fits the differences best, with each node weighted by its stiffness. */
function takeOutRotation(
  own: Int32Array,
  points: Float64Array,
  base: number,
  element: Float64Array,
  differences: Float64Array,
): void {
  const n = own.length;
  let moment = 0;
  let inertia = 0;
  for (let i = 0; i < n; i += 2) {
    const dx = points[own[i]] - points[own[base]];
    const dy = points[own[i + 1]] - points[own[base + 1]];
    const weight = Math.abs(element[i * (n + 1)]);
    moment += weight * (dx * differences[i + 1] - dy * differences[i]);
    inertia += weight * (dx * dx + dy * dy);
  }
  const turn = inertia && moment / inertia;
  for (let i = 0; i < n; i += 2) {
    differences[i] += turn * (points[own[i + 1]] - points[own[base + 1]]);
    differences[i + 1] -= turn * (points[own[i]] - points[own[base]]);
  }
}

function forEachProduct({ pattern, write }: ElementMatrix, u: Float64Array, free: FreeMotions, visit: Visit): void {
  const { components, points } = free;
  const largest = largestElement(pattern);
  const [element, differences, product] = [largest ** 2, largest, largest].map((size) => new Float64Array(size));
  for (let e = 0; e + 1 < pattern.starts.length; e++) {
    const own = pattern.unknowns.subarray(pattern.starts[e], pattern.starts[e + 1]);
    const n = own.length;
    write(e, element, 0);
    // The stiffest node is the one to measure from, since a penalty or a fracture may stiffen only some.
    let base = 0;
    for (let i = components; i < n; i += components) if (element[i * (n + 1)] > element[base * (n + 1)]) base = i;
    for (let i = 0; i < n; i++) differences[i] = u[own[i]] - u[own[base + (i % components)]];
    if (points) takeOutRotation(own, points, base, element, differences);
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let j = 0; j < n; j++) total += element[i * n + j] * differences[j];
      product[i] = total;
    }
    visit(own, differences, product);
  }
}

/** Ku */
export function applyToDifferences(matrix: ElementMatrix, u: Float64Array, free: FreeMotions): Float64Array {
  const total = new Float64Array(u.length);
  forEachProduct(matrix, u, free, (unknowns, _, product) => {
    for (let i = 0; i < unknowns.length; i++) total[unknowns[i]] += product[i];
  });
  return total;
}

/** uᵀKu */
export function squareOfDifferences(matrix: ElementMatrix, u: Float64Array, free: FreeMotions): number {
  let total = 0;
  forEachProduct(matrix, u, free, (unknowns, differences, product) => {
    for (let i = 0; i < unknowns.length; i++) total += differences[i] * product[i];
  });
  return Math.max(0, total);
}
