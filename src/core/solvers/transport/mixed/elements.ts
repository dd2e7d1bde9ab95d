// Lowest-order Raviart-Thomas fluxes with constant concentrations (Wang 2018, section 5.1), as plain data.

import type { Part } from "../../../equations/stokes/fluid";
import type { FlowPatch } from "../../../equations/stokes/patch";
import { next, triangleAreas, triangleOf, valuesOn } from "../../../fem/triangle";
import type { Pattern } from "../../../linalg/elements";
import { asColumn, type Matrix, zeros } from "../../../linalg/matrix";
import { uniformPattern } from "../../../mesh/mesh";

/** The flux is −D∇c (equation 5.2), or −D∇c + vc (equation 5.3). */
export type FluxForm = "diffusive" | "total";

/** A form's adjoint is the other form, against the flow. */
export type System = FluxForm | `${FluxForm} adjoint`;

export const adjointOf = (form: FluxForm): System => `${form} adjoint`;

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

/** The elements on a patch with quadratic velocities. The integrals use the middles of the sides, where `middles` has v. */
export function elementsOf({ corners, nodes }: FlowPatch, diffusivity: number, middles: Float64Array): Elements {
  const areas = triangleAreas(corners);
  const [mass, drift] = [new Float64Array(9 * areas.length), new Float64Array(3 * areas.length)];
  const [numbers, edgeAt] = [new Int32Array(drift.length), new Int32Array(nodes.size).fill(-1)];
  let count = 0;
  for (let side = 0; side < drift.length; side++) {
    const [t, k] = [triangleOf(side), side % 3];
    const middle = nodes.unknowns[6 * t + 3 + k];
    if (edgeAt[middle] < 0) edgeAt[middle] = count++;
    numbers[side] = edgeAt[middle];
    for (let n = 0; n < 6; n++) {
      const arm = armOf(corners, t, k, n >> 1, n & 1);
      drift[side] -= (arm * middles[6 * t + n]) / (6 * diffusivity);
      for (let l = 0; l < 3; l++)
        mass[3 * side + l] += (arm * armOf(corners, t, l, n >> 1, n & 1)) / (12 * areas[t] * diffusivity);
    }
  }
  return { diffusivity, corners, edges: uniformPattern(count, numbers, 3), areas, mass, drift };
}

/** The elements on a part, for a velocity that is given on the whole fluid. */
export const elementsOn = ({ patch, triangles }: Part, diffusivity: number, middles: Float64Array): Elements =>
  elementsOf(patch, diffusivity, valuesOn(middles, 6, triangles));

/** The couplings between flux and concentration. A triangle's matrix is [M, −a; bᵀ, area/τ] (equations 5.5 and 5.7). */
export function couplingsOf({ drift }: Elements, system: System): [a: Float64Array, b: Float64Array] {
  const total = system.startsWith("total");
  const [a, b] = [drift.map((s) => (total ? 1 - s : 1)), drift.map((s) => (total ? 1 : 1 + s))];
  return system.endsWith("adjoint") ? [b, a] : [a, b];
}

/** The mass matrix times the fluxes of some functions, a column each. */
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
export function applyMixed(elements: Elements, form: FluxForm, rate: number, functions: Matrix): Matrix {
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
  const { data } = fluxMass(elements, asColumn(values));
  return elements.areas.map((area, t) => {
    let energy = 0;
    for (let k = ROWS * t; k < ROWS * t + 3; k++) energy += values[k] * data[k];
    return Math.sqrt((elements.diffusivity * energy) / area);
  });
}
