// A flow as values on each triangle apart, so that every jump is kept. Any element fits in this form.

import type { Model } from "../../physics/model";
import { measure, next, pressureNodes, sideShape, triangleOf, velocityNodes } from "./element";
import type { Fluid } from "./fluid";
import type { StokesModel } from "./model";
import { type Patch, triangleCount, velocitySize } from "./patch";

/** A triangle has the velocity at six nodes, then the pressure at its corners, then the coarse pressure alone. */
export const [PRESSURE, COARSE_PRESSURE, STRIDE] = [12, 15, 18];

export const emptyValues = ({ whole }: Fluid): Float64Array => new Float64Array(STRIDE * triangleCount(whole));

/** Adds a patch's solution at its triangles. One without pressures leaves those as they are. */
export function addValues(
  values: Float64Array,
  { patch, triangles }: { patch: Patch; triangles?: Int32Array },
  solution: Float64Array,
  coarse = solution,
): Float64Array {
  const { element, nodes, pressures } = patch;
  const [count, own, first] = [velocityNodes(element), pressureNodes(element), velocitySize(patch)];
  for (let t = 0; t < triangleCount(patch); t++) {
    const at = STRIDE * (triangles ? triangles[t] : t);
    const velocity = (i: number, d: number) => solution[2 * nodes.unknowns[count * t + i] + d];
    for (let i = 0; i < 6; i++)
      for (let d = 0; d < 2; d++)
        values[at + 2 * i + d] += i < count ? velocity(i, d) : (velocity(i - 3, d) + velocity(next(i), d)) / 2;
    for (let k = 0; k < 3 && solution.length > first; k++) {
      const node = first + pressures.unknowns[own * t + (k % own)];
      values[at + PRESSURE + k] += solution[node];
      values[at + COARSE_PRESSURE + k] += coarse[node];
    }
  }
  return values;
}

/** The velocity along a side: at its start, its end and its middle. */
export function velocitiesOn(values: Float64Array, side: number): number[][] {
  const at = STRIDE * triangleOf(side);
  return [side % 3, next(side), 3 + (side % 3)].map((i) => [values[at + 2 * i], values[at + 2 * i + 1]]);
}

/** ∫u·n over a side of the whole fluid. */
export function outflowOf({ whole }: Fluid, values: Float64Array, side: number): number {
  const { length, normal } = sideShape(whole.corners, side);
  const [a, b, middle] = velocitiesOn(values, side).map(([u, v]) => u * normal[0] + v * normal[1]);
  return (length * (a + 4 * middle + b)) / 6;
}

export const meanAt = (values: Float64Array, at: number): number => (values[at] + values[at + 1] + values[at + 2]) / 3;

/** The area of a triangle that counts in means and norms. Penalised obstacles have none. */
export const fluidArea = ({ corners, drag }: Patch, t: number): number => (drag?.[t] ? 0 : measure(corners, t));

/** The mean pressure of each of `count` groups of triangles. */
export function meanPressures(
  { whole }: Fluid,
  values: Float64Array,
  groupOf: Int32Array,
  count: number,
): Float64Array {
  const [totals, areas] = [new Float64Array(count), new Float64Array(count)];
  for (const [t, group] of groupOf.entries()) {
    const area = fluidArea(whole, t);
    totals[group] += area * meanAt(values, STRIDE * t + PRESSURE);
    areas[group] += area;
  }
  return totals.map((total, group) => total / (areas[group] || 1));
}

/** Nothing fixes the pressure's level in a closed body of fluid, so it is given zero mean. */
export function levelled(fluid: Fluid, values: Float64Array): Float64Array {
  const { bodyOf, open } = fluid;
  const means = meanPressures(fluid, values, bodyOf, open.length);
  for (const [t, body] of bodyOf.entries())
    for (let k = PRESSURE; k < STRIDE && !open[body]; k++) values[STRIDE * t + k] -= means[body];
  return values;
}

/** The flow with a constant added to its pressure, wherever an opening fixes that. */
export function withPressure(fluid: Fluid, values: Float64Array, added: number): Float64Array {
  if (!added) return values;
  const total = values.slice();
  for (const [t, body] of fluid.bodyOf.entries())
    for (let k = PRESSURE; k < STRIDE && fluid.open[body]; k++) total[STRIDE * t + k] += added;
  return total;
}

/** A flow as the rest of the program reads it: fields at the mesh's nodes, and values per fine cell. */
export interface FlowFields {
  /** At each coarse cell's own nodes. Where pressures are constant on triangles, it is their mean there. */
  pressure: Float64Array;
  /** Per fine cell. */
  divergence: Float64Array;
  /** Given where pressures are constant on triangles. */
  flatPressure?: Float64Array;
  coarsePressure: Float64Array;
}

/** `components` values from `first` on at each corner, averaged where triangles of one coarse cell differ. */
function atNodes(
  { partition }: Model,
  { fieldPlaces }: Fluid,
  values: Float64Array,
  first: number,
  components: number,
) {
  const [field, counts] = [new Float64Array(components * partition.fieldSize), new Float64Array(partition.fieldSize)];
  for (const place of fieldPlaces) counts[place]++;
  for (const [corner, place] of fieldPlaces.entries()) {
    const at = STRIDE * triangleOf(corner) + first + components * (corner % 3);
    for (let d = 0; d < components; d++) field[components * place + d] += values[at + d] / counts[place];
  }
  return field;
}

/** The state of a flow, whose `field` is its velocity at the mesh's nodes. */
export const flowState = (model: Model, fluid: Fluid, flow: Float64Array) => ({
  field: atNodes(model, fluid, flow, 0, 2),
  flow,
});

export const nodalPressure = (model: Model, fluid: Fluid, values: Float64Array): Float64Array =>
  atNodes(model, fluid, values, PRESSURE, 1);

export function flowFields(model: Model, values: Float64Array): FlowFields {
  const { fluid } = model as StokesModel;
  const { whole, fineCells } = fluid;
  const perCell = (meanOf: (t: number) => number) => {
    const [totals, areas] = [new Float64Array(model.kept.length), new Float64Array(model.kept.length)];
    for (const [t, cell] of fineCells.entries()) {
      const area = measure(whole.corners, t);
      totals[cell] += area * meanOf(t);
      areas[cell] += area;
    }
    return totals.map((total, cell) => total / areas[cell]);
  };
  const outflow = (t: number) => [0, 1, 2].reduce((total, k) => total + outflowOf(fluid, values, 3 * t + k), 0);
  const flat = (first: number) => perCell((t) => meanAt(values, STRIDE * t + first));
  return {
    pressure: nodalPressure(model, fluid, values),
    divergence: perCell((t) => outflow(t) / measure(whole.corners, t)),
    flatPressure: whole.element === "p2-p0" ? flat(PRESSURE) : undefined,
    coarsePressure: flat(COARSE_PRESSURE),
  };
}
