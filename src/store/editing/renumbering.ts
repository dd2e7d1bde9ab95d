import { same } from "../../core/scene/same";

/**
 * Where a shape is after its list has changed, or undefined if it is gone. Shapes have no names of their own, but
 * one step of the history either changes shapes in place or adds or removes some, and then the others stay equal.
 */
export function indexAfter(before: unknown[], after: unknown[], index: number): number | undefined {
  if (before.length === after.length) return index;
  const shift = after.length - before.length;
  const kept = Math.min(before.length, after.length);
  let head = 0;
  while (head < kept && same(before[head], after[head])) head++;
  if (index < head) return index;
  return index + shift >= head && same(before[index], after[index + shift]) ? index + shift : undefined;
}
