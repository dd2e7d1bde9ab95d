// How a shape is identified, and what it is called in lists and messages.

import { same } from "../../core/scene/same";
import type { Shape } from "../../core/scene/shapes";
import type { Scene } from "../../core/study/scene/load";

export type ShapeList = "features" | "perforations";

export interface ShapeId {
  list: ShapeList;
  index: number;
}

const PLURALS: Record<string, string> = { brush: "strokes", box: "boxes" };

export function kindOfShape(shape: Shape): string {
  if (shape.type === "lattice") return `lattice of ${PLURALS[shape.shape.type] ?? `${shape.shape.type}s`}`;
  if (shape.type === "group") return `group “${shape.name}”`;
  if (shape.type === "pixels") return `${shape.shape.join(" × ")} pixels`;
  return shape.type === "random" ? `random ${shape.kind}` : shape.type;
}

/** "Feature 3 (channel)". A shape that was refused is not in the scene, and has only its number. */
export function shapeName({ medium, perforations }: Scene, { list, index }: ShapeId): string {
  const shape: Shape | undefined = list === "features" ? medium.features[index]?.shape : perforations[index];
  return `${list === "features" ? "Feature" : "Hole shape"} ${index + 1}${shape ? ` (${kindOfShape(shape)})` : ""}`;
}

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
