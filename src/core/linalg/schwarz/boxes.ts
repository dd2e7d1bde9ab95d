// Cuts a matrix's unknowns into boxes by where they lie. No mesh is needed, so any elements in any dimension will do.
import type { Pattern } from "../elements";
import { FIXED } from "../plan";

/** Where the unknowns lie: component c of node n is the unknown `components * n + c`. */
export interface Placement {
  dimension: number;
  components: number;
  /** The nodes' coordinates, in units of a typical element's side. A longer unit stretches the boxes along its axis. */
  points: Float64Array;
}

/** The box of each unknown, in a lattice of boxes of this width that is shifted along the diagonal. */
export function boxesOf({ dimension, components, points }: Placement, width: number, shift = 0): Int32Array {
  const boxes = new Int32Array((components * points.length) / dimension);
  for (let axis = dimension - 1; axis >= 0; axis--) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < points.length; k += dimension) {
      low = Math.min(low, points[k]);
      high = Math.max(high, points[k]);
    }
    // Half a unit keeps the nodes of a regular grid off the boxes' sides, where rounding would decide.
    const from = low - shift - 0.5;
    const count = Math.floor((high - from) / width) + 1;
    for (let i = 0; i < boxes.length; i++)
      boxes[i] = count * boxes[i] + Math.floor((points[dimension * Math.floor(i / components) + axis] - from) / width);
  }
  return boxes;
}

/** The lowest box that each element reaches into. */
export function firstBoxes({ starts, unknowns }: Pattern, boxes: Int32Array): Int32Array {
  const firsts = new Int32Array(starts.length - 1);
  for (let e = 0; e < firsts.length; e++) {
    firsts[e] = boxes[unknowns[starts[e]]];
    for (let k = starts[e] + 1; k < starts[e + 1]; k++) firsts[e] = Math.min(firsts[e], boxes[unknowns[k]]);
  }
  return firsts;
}

/** The roles with a wall of unknowns held between any two boxes, so that the problem falls into one for each box. */
export function walledIn(pattern: Pattern, roles: Uint8Array, boxes: Int32Array): Uint8Array {
  const [{ starts, unknowns }, firsts, walled] = [pattern, firstBoxes(pattern, boxes), roles.slice()];
  for (let e = 0; e < firsts.length; e++)
    for (let k = starts[e]; k < starts[e + 1]; k++) if (boxes[unknowns[k]] > firsts[e]) walled[unknowns[k]] = FIXED;
  return walled;
}

/** The mean of each element's points. */
export function centresOf({ starts, unknowns }: Pattern, { dimension, components, points }: Placement): Float64Array {
  const centres = new Float64Array(dimension * (starts.length - 1));
  for (let e = 0; e + 1 < starts.length; e++) {
    for (let k = starts[e]; k < starts[e + 1]; k += components)
      for (let axis = 0, at = dimension * Math.floor(unknowns[k] / components); axis < dimension; axis++)
        centres[dimension * e + axis] += (points[at + axis] * components) / (starts[e + 1] - starts[e]);
  }
  return centres;
}
