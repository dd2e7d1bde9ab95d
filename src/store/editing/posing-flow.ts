// The mesh and the obstacles that a scene has only while its equation has no medium. Stokes flow is such an equation:
// it costs nine unknowns for each fine square, and shows little without obstacles.
import { equationFor } from "../../core/equations/equation";
import { gridOf, pointAt } from "../../core/mesh/grid";
import { boxOf, type Figure, type Point } from "../../core/scene/figures";
import { tidy } from "../../core/scene/reshape";
import { same } from "../../core/scene/same";
import type { Shape } from "../../core/scene/shapes";
import type { Scene } from "../../core/study/scene/load";
import { withCells, withMesh, withRefinement } from "../../core/study/scene/settings";
import { hasMedium } from "../declared";
import { type Left, meshingOf } from "./previous-settings";
import { extentOf, figuresOrNone } from "./shapes";

/**
 * Centres in shares of the domain's sides, and radii in shares of the shorter one. No disc grazes a coarse edge, where it
 * would leave a sliver.
 */
const DISCS = [
  [0.2, 0.3, 0.07],
  [0.25, 0.75, 0.1],
  [0.4, 0.5, 0.06],
  [0.6, 0.2, 0.07],
  [0.6, 0.8, 0.06],
  [0.75, 0.45, 0.1],
];

function obstaclesFor(scene: Scene): Shape[] {
  const extent = extentOf(scene);
  return DISCS.map(([s, t, radius]) => ({
    type: "circle",
    center: pointAt(gridOf(scene), [s, t]).map((x) => tidy(x, extent)) as Point,
    radius: tidy(radius * extent, extent),
  }));
}

/** Small coarse cells have few obstacles on each edge, so a few moments describe the flow through it. */
const [COARSE_CELLS, REFINEMENT] = [100, 6];
/** The fine cells that a scene's narrowest hole keeps across it. */
const ACROSS_HOLES = 3;

function widthOf(figure: Figure): number {
  if (figure.kind === "ellipse") return 2 * Math.min(...figure.radii);
  if (figure.kind === "strokes") return Math.min(...figure.strokes.map(({ width }) => width));
  const [left, bottom, right, top] = boxOf(figure);
  return Math.min(right - left, top - bottom);
}

function lighterMesh(scene: Scene): Scene["mesh"] {
  const { mesh, perforations } = scene;
  const { fine, coarse, size } = gridOf(scene);
  const few = COARSE_CELLS * REFINEMENT ** 2;
  // An image's pixels are the fine cells.
  if (fine[0] * fine[1] <= few || perforations.some(({ type }) => type === "pixels")) return mesh;
  const narrowest = perforations
    .flatMap((shape) => figuresOrNone(shape, scene))
    .reduce((least, figure) => Math.min(least, widthOf(figure)), Infinity);
  const needed = size[0] * size[1] * (ACROSS_HOLES / narrowest) ** 2;
  if (needed > few) {
    const refine = Math.ceil(Math.sqrt(needed / (coarse[0] * coarse[1])));
    return refine * coarse[0] < fine[0] ? withRefinement(scene, refine).mesh : mesh;
  }
  const side = Math.sqrt((size[0] * size[1]) / COARSE_CELLS);
  const counts = size.map((length) => Math.min(COARSE_CELLS, Math.max(2, Math.round(length / side)))) as Point;
  return withRefinement(withMesh(scene, { coarse: counts }), REFINEMENT).mesh;
}

/** A disc cannot have just any counts, so it takes the nearest that it can. */
function meshForFlow(scene: Scene): Scene["mesh"] {
  const mesh = lighterMesh(scene);
  return mesh.cells === "disc" ? withCells({ ...scene, mesh }, "disc").mesh : mesh;
}

/** An imported mesh is a geometry of its own, and needs neither another mesh nor obstacles. */
function intoFlow(scene: Scene, { flow, obstacles }: Left): Scene {
  const { mesh, perforations } = scene;
  if (mesh.cells === "imported") return scene;
  const lent = obstacles ?? (perforations.length ? [] : obstaclesFor(scene));
  return {
    ...scene,
    mesh: flow && same(flow.usual, meshingOf(scene)) ? { ...flow.own, data: mesh.data } : meshForFlow(scene),
    perforations: [...lent, ...perforations],
  };
}

/** The added obstacles are removed, even if they were moved. Holes that were drawn belong to every problem. */
function outOfFlow(scene: Scene, { flow, lent }: Left): Scene {
  const exchanged = flow && !same(flow.usual, flow.own);
  return {
    ...scene,
    mesh: exchanged ? { ...flow.usual, data: scene.mesh.data } : scene.mesh,
    perforations: scene.perforations.slice(lent),
  };
}

/** The mesh and the holes that a scene brings to another problem. */
export function acrossFlow(scene: Scene, type: string, left: Left): Scene {
  if (hasMedium(scene) === equationFor({ type }).hasMedium) return scene;
  return (hasMedium(scene) ? intoFlow : outOfFlow)(scene, left);
}
