// A flow stored triangle by triangle. This layout keeps every jump, and serves all three pairs of elements.

import { meansOver, next, normalFlux, triangleAreas, triangleOf } from "../../fem/triangle";
import type { Fluid } from "./fluid";
import { type FlowPatch, pressureNodes, triangleCount, velocityNodes, velocitySize } from "./patch";

/** A triangle's values are the velocity at six nodes, then the pressure at its corners, then the coarse pressure there. */
export const [PRESSURE, COARSE_PRESSURE, STRIDE] = [12, 15, 18];

export const emptyValues = ({ whole }: Fluid): Float64Array => new Float64Array(STRIDE * triangleCount(whole));

/** Adds a patch's solution at its triangles. A solution that has only velocities leaves the pressures alone. */
export function addValues(
  values: Float64Array,
  { patch, triangles }: { patch: FlowPatch; triangles?: Int32Array },
  solution: Float64Array,
  coarse = solution,
): Float64Array {
  const { element, nodes, pressures } = patch;
  const [count, own, first] = [velocityNodes(element), pressureNodes(element), velocitySize(patch)];
  for (let t = 0; t < triangleCount(patch); t++) {
    const at = STRIDE * (triangles ? triangles[t] : t);
    for (let i = 0; i < 6; i++) {
      // Linear elements have the mean of a side's ends at its middle.
      const a = 2 * nodes.unknowns[count * t + (i < count ? i : i - 3)];
      const b = i < count ? a : 2 * nodes.unknowns[count * t + next(i)];
      values[at + 2 * i] += (solution[a] + solution[b]) / 2;
      values[at + 2 * i + 1] += (solution[a + 1] + solution[b + 1]) / 2;
    }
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
export const outflowOf = ({ whole }: Fluid, values: Float64Array, side: number): number =>
  normalFlux(whole.corners, side, velocitiesOn(values, side));

export const meanAt = (values: Float64Array, at: number): number => (values[at] + values[at + 1] + values[at + 2]) / 3;

/** The mean on each triangle of the pressure whose values start at `first`. */
const trianglePressures = (values: Float64Array, first = PRESSURE): Float64Array =>
  new Float64Array(values.length / STRIDE).map((_, t) => meanAt(values, STRIDE * t + first));

/** The area of each triangle that counts in means and norms. Penalised obstacles have none. */
export const fluidAreas = ({ corners, drag }: FlowPatch): Float64Array =>
  triangleAreas(corners).map((area, t) => (drag?.[t] ? 0 : area));

/** The mean pressure of each of `count` groups of triangles. */
export const meanPressures = ({ whole }: Fluid, values: Float64Array, groupOf: Int32Array, count: number) =>
  meansOver(fluidAreas(whole), groupOf, count, trianglePressures(values));

/** Gives the pressure zero mean in each closed body of fluid, where nothing else fixes its level. */
export function levelled(fluid: Fluid, values: Float64Array): Float64Array {
  const { bodyOf, open } = fluid;
  if (open.every(Boolean)) return values;
  const means = meanPressures(fluid, values, bodyOf, open.length);
  for (let t = 0; t < bodyOf.length; t++)
    for (let k = PRESSURE; k < STRIDE && !open[bodyOf[t]]; k++) values[STRIDE * t + k] -= means[bodyOf[t]];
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

/** A nodal field from the corner values that start at `first`. It is averaged where the triangles of a coarse cell differ. */
function atNodes({ partition, fieldPlaces }: Fluid, values: Float64Array, first: number, components: number) {
  const [field, counts] = [new Float64Array(components * partition.fieldSize), new Float64Array(partition.fieldSize)];
  for (let corner = 0; corner < fieldPlaces.length; corner++) counts[fieldPlaces[corner]]++;
  for (let corner = 0; corner < fieldPlaces.length; corner++) {
    const place = fieldPlaces[corner];
    const at = STRIDE * triangleOf(corner) + first + components * (corner % 3);
    for (let d = 0; d < components; d++) field[components * place + d] += values[at + d] / counts[place];
  }
  return field;
}

/** The state of a flow, whose `field` is its velocity at the mesh's nodes. */
export const flowState = (fluid: Fluid, flow: Float64Array) => ({
  field: atNodes(fluid, flow, 0, 2),
  flow,
});

export const nodalPressure = (fluid: Fluid, values: Float64Array): Float64Array => atNodes(fluid, values, PRESSURE, 1);

/** The fields of a flow: the pressure at the nodes, and the others per fine cell. Only constant pressures give `flatPressure`. */
export function flowFields(fluid: Fluid, fineCellCount: number, values: Float64Array) {
  const { whole, fineCells } = fluid;
  const areas = triangleAreas(whole.corners);
  const perCell = (means: Float64Array) => meansOver(areas, fineCells, fineCellCount, means);
  const outflow = (t: number) => [0, 1, 2].reduce((total, k) => total + outflowOf(fluid, values, 3 * t + k), 0);
  const flat = (first: number) => perCell(trianglePressures(values, first));
  return {
    pressure: nodalPressure(fluid, values),
    divergence: perCell(areas.map((area, t) => outflow(t) / area)),
    flatPressure: whole.element === "p2-p0" ? flat(PRESSURE) : undefined,
    coarsePressure: flat(COARSE_PRESSURE),
  };
}
