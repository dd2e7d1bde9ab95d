// Lowest-order Raviart-Thomas fluxes with constant concentrations (Wang 2018, section 5.1), as plain data.

import { measure, next } from "../../../equations/stokes/element";
import type { Fluid } from "../../../equations/stokes/fluid";
import type { Pattern } from "../../../linalg/elements";
import { type Matrix, pickRows, zeros } from "../../../linalg/matrix";
import { uniformPattern } from "../../../mesh/mesh";

/** The flux is −D∇c (equation 5.2), or −D∇c + vc (equation 5.3). */
export type Form = "diffusive" | "total";

/** A form's adjoint is the other form, against the flow. */
export type System = Form | `${Form} adjoint`;

export const adjointOf = (form: Form): System => `${form} adjoint`;

/** A function has this many rows for each triangle: what leaves through its three sides, and then c. */
export const [ROWS, VALUE] = [4, 3];

export interface Elements {
  diffusivity: number;
  /** x, y of each triangle's corners, and the number of the edge at each of its sides. */
  corners: Float64Array;
  edges: Pattern;
  areas: Float64Array;
  /** ∫D⁻¹φₖ·φₗ, nine for each triangle. φₖ carries a unit flux out through side k. */
  mass: Float64Array;
  /** −∫D⁻¹v·φₖ, three for each. */
  drift: Float64Array;
}

/** Coordinate d of φₖ at the middle of side m, times twice the area. */
const armOf = (corners: Float64Array, t: number, k: number, m: number, d: number) =>
  (corners[6 * t + 2 * m + d] + corners[6 * t + 2 * next(m) + d]) / 2 - corners[6 * t + 2 * next(k + 1) + d];

/** The integrals take the middles of the sides, where `middles` has the velocity. */
export function elementsOf(
  { whole: { corners }, facing }: Fluid,
  diffusivity: number,
  middles: Float64Array,
): Elements {
  const areas = new Float64Array(facing.length / 3).map((_, t) => measure(corners, t));
  const [mass, drift] = [new Float64Array(9 * areas.length), new Float64Array(facing.length)];
  const numbers = new Int32Array(facing.length);
  let count = 0;
  for (let side = 0; side < facing.length; side++) {
    const [t, k, other] = [Math.floor(side / 3), side % 3, facing[side]];
    numbers[side] = other >= 0 && other < side ? numbers[other] : count++;
    for (let n = 0; n < 6; n++) {
      const arm = armOf(corners, t, k, n >> 1, n & 1);
      drift[side] -= (arm * middles[6 * t + n]) / (6 * diffusivity);
      for (let l = 0; l < 3; l++)
        mass[3 * side + l] += (arm * armOf(corners, t, l, n >> 1, n & 1)) / (12 * areas[t] * diffusivity);
    }
  }
  return { diffusivity, corners, edges: uniformPattern(count, numbers, 3), areas, mass, drift };
}

/** The values of some triangles, of which each has `each`. */
export const valuesOn = (values: Float64Array, each: number, triangles: Int32Array): Float64Array =>
  pickRows({ rows: values.length / each, columns: each, data: values }, triangles).data;

export function elementsOn(whole: Elements, triangles: Int32Array): Elements {
  const known = new Map<number, number>();
  const numbers = new Int32Array(3 * triangles.length).map((_, side) => {
    const edge = whole.edges.unknowns[3 * triangles[Math.floor(side / 3)] + (side % 3)];
    if (!known.has(edge)) known.set(edge, known.size);
    return known.get(edge) as number;
  });
  return {
    diffusivity: whole.diffusivity,
    corners: valuesOn(whole.corners, 6, triangles),
    edges: uniformPattern(known.size, numbers, 3),
    areas: valuesOn(whole.areas, 1, triangles),
    mass: valuesOn(whole.mass, 9, triangles),
    drift: valuesOn(whole.drift, 3, triangles),
  };
}

/** With these, a triangle's matrix is [M, −a; bᵀ, area/τ] (equations 5.5 and 5.7). */
export function couplingsOf({ drift }: Elements, system: System): [a: Float64Array, b: Float64Array] {
  const total = system.startsWith("total");
  const [a, b] = [drift.map((s) => (total ? 1 - s : 1)), drift.map((s) => (total ? 1 : 1 + s))];
  return system.endsWith("adjoint") ? [b, a] : [a, b];
}

/** MQ in the rows of the fluxes, for a function in each column. */
export function fluxMass({ mass }: Elements, { rows, columns, data }: Matrix): Matrix {
  const result = zeros(rows, columns);
  for (let side = 0; 3 * side < mass.length; side++) {
    const first = ROWS * Math.floor(side / 3) * columns;
    for (let j = 0, to = first + (side % 3) * columns; j < columns; j++)
      for (let l = 0; l < 3; l++) result.data[to + j] += mass[3 * side + l] * data[first + l * columns + j];
  }
  return result;
}

/** Each triangle's own matrix times its part of each column. `rate` is 1/τ. */
export function applyMixed(elements: Elements, form: Form, rate: number, functions: Matrix): Matrix {
  const [{ columns, data }, [a, b], result] = [functions, couplingsOf(elements, form), fluxMass(elements, functions)];
  for (let t = 0; t < elements.areas.length; t++) {
    for (let j = 0; j < columns; j++) {
      const value = (ROWS * t + VALUE) * columns + j;
      result.data[value] = rate * elements.areas[t] * data[value];
      for (let k = 0; k < 3; k++) {
        const flux = (ROWS * t + k) * columns + j;
        result.data[flux] -= a[3 * t + k] * data[value];
        result.data[value] += b[3 * t + k] * data[flux];
      }
    }
  }
  return result;
}

/** Clears the concentrations of some functions. */
export function fluxesAlone(functions: Matrix): Matrix {
  const { rows, columns, data } = functions;
  for (let row = VALUE; row < rows; row += ROWS) data.fill(0, row * columns, (row + 1) * columns);
  return functions;
}

export const concentrationsIn = (values: Float64Array): Float64Array =>
  new Float64Array(values.length / ROWS).map((_, t) => values[ROWS * t + VALUE]);

/** Functions without flux, from a row for each triangle. */
export function fromValues({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(ROWS * rows, columns);
  for (let k = 0; k < data.length; k++)
    result.data[(ROWS * Math.floor(k / columns) + VALUE) * columns + (k % columns)] = data[k];
  return result;
}

/** The root mean square of the flux on each triangle. */
export function fluxSizes(elements: Elements, values: Float64Array): Float64Array {
  const { data } = fluxMass(elements, { rows: values.length, columns: 1, data: values });
  return elements.areas.map((area, t) => {
    let energy = 0;
    for (let k = ROWS * t; k < ROWS * t + 3; k++) energy += values[k] * data[k];
    return Math.sqrt((elements.diffusivity * energy) / area);
  });
}
