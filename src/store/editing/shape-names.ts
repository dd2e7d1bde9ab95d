// What a shape is called: in its list, on its card, and in every message about it.
import type { Shape } from "../../core/scene/shapes";
import type { Scene } from "../../core/study/scene/load";

export type ShapeList = "features" | "perforations";

export interface ShapeId {
  list: ShapeList;
  index: number;
}

export function kindOfShape(shape: Shape): string {
  if (shape.type === "lattice")
    return `lattice of ${shape.shape.type === "brush" ? "strokes" : `${shape.shape.type}s`}`;
  if (shape.type === "group") return `group “${shape.name}”`;
  if (shape.type === "pixels") return `${shape.shape.join(" × ")} pixels`;
  return shape.type === "random" ? `random ${shape.kind}` : shape.type;
}

/** "Feature 3 (channel)". A shape that was refused is not in the scene, and has only its number. */
export function shapeName({ medium, perforations }: Scene, { list, index }: ShapeId): string {
  const shape: Shape | undefined = list === "features" ? medium.features[index]?.shape : perforations[index];
  return `${list === "features" ? "Feature" : "Hole shape"} ${index + 1}${shape ? ` (${kindOfShape(shape)})` : ""}`;
}
