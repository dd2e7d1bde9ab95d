// The time levels of a slab. Where functions may jump after each step, a step has two levels of its own, and the jump
// counts as a further step of no length.
import type { ElementMatrix } from "../../../linalg/elements";
import { type Matrix, zeros } from "../../../linalg/matrix";
import { AT_END, AT_START, overStep, type SlabForm, type SlabTerm, type TimeMatrix } from "../../stepping/slab";

export interface Timing {
  steps: number;
  tau: number;
  /** Whether functions may jump after each step. */
  broken: boolean;
}

/** The level at which a step starts. The next is the one at which it ends. */
export const startOf = ({ broken }: Timing, step: number): number => (broken ? 2 * step : step);

export const levelsOf = (timing: Timing): number => startOf(timing, timing.steps - 1) + 2;

/** Each level's time since the slab's start, in steps. */
export const levelTimes = (timing: Timing): number[] =>
  Array.from({ length: levelsOf(timing) }, (_, level) => (timing.broken ? Math.ceil(level / 2) : level));

export const formOf = (timing: Timing, ...terms: SlabTerm[][]): SlabForm => ({
  steps: levelsOf(timing) - 1,
  terms: terms.flat(),
});

export const onSteps = (timing: Timing, time: TimeMatrix, space: ElementMatrix): SlabTerm[] =>
  Array.from({ length: timing.steps }, (_, k) => ({ step: startOf(timing, k), time, space }));

/** A form in space, integrated over the slab. */
export const throughout = (timing: Timing, space: ElementMatrix): SlabTerm[] =>
  onSteps(timing, overStep(timing.tau), space);

/** A form on the levels before and after each jump within the slab. */
export const atJumps = ({ steps, broken }: Timing, time: TimeMatrix, space: ElementMatrix): SlabTerm[] =>
  Array.from({ length: broken ? steps - 1 : 0 }, (_, k) => ({ step: 2 * k + 1, time, space }));

export const atStart = (space: ElementMatrix): SlabTerm[] => [{ step: 0, time: AT_START, space }];

export const atEnd = (timing: Timing, space: ElementMatrix): SlabTerm[] => [
  { step: levelsOf(timing) - 2, time: AT_END, space },
];

/** The mass matrix in time, ∫uv over the slab. */
export function timeMass(timing: Timing): Matrix {
  const levels = levelsOf(timing);
  const weights = zeros(levels, levels);
  for (let step = 0; step < timing.steps; step++)
    for (const [k, weight] of overStep(timing.tau).entries())
      weights.data[startOf(timing, step) * (levels + 1) + (k >> 1) * levels + (k & 1)] += weight;
  return weights;
}

/** The unknowns of some nodes at some of their levels. */
export const unknownsAtLevels = (nodes: ArrayLike<number>, levels: number, picked: number[]): Int32Array =>
  new Int32Array(nodes.length * picked.length).map(
    (_, k) => nodes[Math.floor(k / picked.length)] * levels + picked[k % picked.length],
  );
