// The level of a problem's data: a constant, or for an elastic body a rigid motion. Adding one to all the data only
// adds it to the true solution, but most multiscale spaces hold it only approximately. Their error would then grow
// with the level, so that 301 K to 300 K would fare far worse than 1 to 0. Every method therefore solves for u less
// the level, and the level is added back to what it finds.
import { pointOf } from "../../mesh/mesh";
import type { Region } from "../region";

export interface Level {
  /** One for each component. */
  constants: number[];
  /** Small rotations about `centre`: the angle in each plane of two axes. */
  turns: { plane: number[]; angle: number }[];
  centre: number[];
  /** The largest size that the level has anywhere, which is 0 if there is nothing to subtract. */
  size: number;
}

export const NO_LEVEL: Level = { constants: [0, 0, 0], turns: [], centre: [], size: 0 };

export function levelAt({ constants, turns, centre }: Level, component: number, point: number[]): number {
  let value = constants[component];
  for (const {
    plane: [a, b],
    angle,
  } of turns) {
    if (component === a) value -= angle * (point[b] - centre[b]);
    if (component === b) value += angle * (point[a] - centre[a]);
  }
  return value;
}

/** A difference below this share of what was subtracted is rounding. */
export const ROUNDING = 1e-14;

/** `value` less `part`, whose size is up to `scale`. Data that equal the level must leave exactly nothing to solve for. */
export const less = (value: number, part: number, scale: number): number =>
  Math.abs(value - part) <= ROUNDING * scale ? 0 : value - part;

/** The field plus the level, or with the sign −1 less it. */
export function raised({ mesh, partition, components }: Region, level: Level, field: Float64Array, sign = 1) {
  if (!level.size) return field;
  const total = field.slice();
  for (const { nodes, offset } of partition.coarseCells)
    for (let i = 0; i < nodes.length; i++)
      for (let c = 0; c < components; c++)
        total[components * (offset + i) + c] += sign * levelAt(level, c, pointOf(mesh, nodes[i]));
  return total;
}
