// The shapes that can be added without a pointer.
import { gridOf, pointAt } from "../../core/mesh/grid";
import type { Point } from "../../core/scene/figures";
import { dimensionOf } from "../../core/scene/geometry";
import { tidy } from "../../core/scene/reshape";
import type { Shape } from "../../core/scene/shapes";
import type { Scene } from "../../core/study/scene/load";
import { extentOf } from "./shapes";

type Scattering = Shape & { type: "random" };

/** Of an imported mesh's groups, only the first `most` are offered. */
export function startingShapes(scene: Scene, most: number): Shape[] {
  const extent = extentOf(scene);
  const length = (share: number) => tidy(share * extent, extent);
  const lengths = (share: number) => scene.domain.size.map(() => length(share));
  const at = (...place: Point) => pointAt(gridOf(scene), place).map((x) => tidy(x, extent));
  const random = (kind: Scattering["kind"], count: number, ...size: number[]): Shape => ({
    type: "random",
    kind,
    count,
    size: size.map(length),
    seed: 1,
  });
  if (dimensionOf(scene) === 3) {
    const sphere = { type: "sphere" as const, center: lengths(0.25), radius: length(0.12) };
    return [
      { ...sphere, center: at(0.6, 0.65, 0.5) },
      { type: "box", min: at(0.35, 0.6, 0.35), max: at(0.65, 0.75, 0.65) },
      { type: "channel", points: [at(0.15, 0.45, 0.5), at(0.85, 0.45, 0.5)], width: length(0.1) },
      { type: "lattice", shape: sphere, period: lengths(0.5), offset: at(0, 0, 0) },
      random("spheres", 15, 0.06, 0.1),
      random("boxes", 12, 0.1, 0.2),
      random("channels", 4, 0.08, 0.1),
    ];
  }
  const groups = (scene.mesh.cells === "imported" && scene.mesh.data?.cellGroups.slice(0, most)) || [];
  const disc = { type: "circle" as const, center: lengths(0.1), radius: length(0.04) };
  return [
    ...groups.map(({ name }): Shape => ({ type: "group", name })),
    { ...disc, center: at(0.55, 0.65) },
    { type: "rectangle", min: at(0.42, 0.62), max: at(0.58, 0.68) },
    { type: "ellipse", center: at(0.55, 0.65), radii: [length(0.1), length(0.03)], angle: 30 },
    { type: "polygon", points: [at(0.45, 0.62), at(0.6, 0.62), at(0.52, 0.74)] },
    { type: "channel", points: [at(0.15, 0.45), at(0.85, 0.45)], width: length(0.02) },
    { type: "lattice", shape: disc, period: lengths(0.2), offset: at(0, 0) },
    random("discs", 20, 0.012, 0.03),
    random("rectangles", 15, 0.02, 0.08),
    random("channels", 6, 0.015, 0.025),
  ];
}
