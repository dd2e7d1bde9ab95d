// Products with a stiffness matrix that keep their digits at any contrast. In a channel u is nearly constant and κ is
// huge, so Ku is a small difference of huge terms. An element's matrix ignores constants, and in elasticity rigid
// motions, so those are taken out of u on each element before it is multiplied.
import { type ElementMatrix, largestElement } from "../linalg/elements";
import { planesOf } from "./forms";

/** The null space of each element: a constant in each component and, if `points` are given, the rotations. */
export interface FreeMotions {
  components: number;
  /** The coordinates of the nodes, laid out like the unknowns of a displacement. */
  points?: Float64Array;
}

type Visit = (unknowns: Int32Array, differences: Float64Array, product: Float64Array) => void;

/**
 * Returns a function that subtracts from an element's differences the rotation about its `base` node that fits them
 * best. Each node is weighted by its stiffness.
 */
function rotationRemover(points: Float64Array, dimension: number, largest: number) {
  const planes = planesOf(dimension);
  const rotations = planes.map(() => new Float64Array(largest));
  const project = (from: Float64Array, rotation: Float64Array, element: Float64Array, n: number) => {
    let moment = 0;
    let inertia = 0;
    for (let i = 0; i < n; i += dimension) {
      const weight = Math.abs(element[i * (n + 1)]);
      for (let k = i; k < i + dimension; k++) {
        moment += weight * rotation[k] * from[k];
        inertia += weight * rotation[k] * rotation[k];
      }
    }
    const turn = inertia && moment / inertia;
    for (let k = 0; k < n; k++) from[k] -= turn * rotation[k];
  };
  return (own: Int32Array, base: number, element: Float64Array, differences: Float64Array) => {
    for (let p = 0; p < planes.length; p++) {
      const a = planes[p][0];
      const b = planes[p][1];
      const rotation = p ? rotations[p].fill(0) : rotations[0];
      for (let i = 0; i < own.length; i += dimension) {
        rotation[i + a] = points[own[base + b]] - points[own[i + b]];
        rotation[i + b] = points[own[i + a]] - points[own[base + a]];
      }
      // Gram–Schmidt makes the rotations orthogonal, so that they can be taken out one at a time.
      for (let q = 0; q < p; q++) project(rotation, rotations[q], element, own.length);
      project(differences, rotation, element, own.length);
    }
  };
}

function forEachProduct({ pattern, write }: ElementMatrix, u: Float64Array, free: FreeMotions, visit: Visit): void {
  const { components, points } = free;
  const largest = largestElement(pattern);
  const [element, differences, product] = [largest ** 2, largest, largest].map((size) => new Float64Array(size));
  const removeRotation = points && rotationRemover(points, components, largest);
  for (let e = 0; e + 1 < pattern.starts.length; e++) {
    const own = pattern.unknowns.subarray(pattern.starts[e], pattern.starts[e + 1]);
    const n = own.length;
    write(e, element, 0);
    // The stiffest node is the one to measure from, since a penalty or a fracture may stiffen only some.
    let base = 0;
    for (let i = components; i < n; i += components) if (element[i * (n + 1)] > element[base * (n + 1)]) base = i;
    for (let i = 0; i < n; i++) differences[i] = u[own[i]] - u[own[base + (i % components)]];
    removeRotation?.(own, base, element, differences);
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
