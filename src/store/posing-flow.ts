// Stokes flow costs nine unknowns a fine square and is dull without obstacles, so a scene is lent a mesh and holes for it.
import { gridOf, pointAt } from "../core/mesh/grid";
import { boxOf, type Figure, type Point } from "../core/scene/figures";
import { tidy } from "../core/scene/reshape";
import type { Shape } from "../core/scene/shapes";
import { type Choice, choiceNamed, methodOf } from "../core/study/choices";
import type { Scene } from "../core/study/scene";
import { withMesh, withRefinement } from "../core/study/settings";
import { isStokes } from "./flows";
import { extentOf, figuresOrNone } from "./shapes";
import { hasWaves } from "./waves";

/** Centres in shares of the domain's sides, and radii in shares of the shorter one. */
const DISCS = [
  [0.2, 0.3, 0.08],
  [0.26, 0.72, 0.1],
  [0.44, 0.47, 0.06],
  [0.56, 0.17, 0.07],
  [0.6, 0.78, 0.06],
  [0.75, 0.48, 0.1],
];

function obstaclesFor(scene: Scene): Shape[] {
  const extent = extentOf(scene);
  return DISCS.map(([s, t, radius]) => ({
    type: "circle",
    center: pointAt(gridOf(scene), [s, t]).map((x) => tidy(x, extent)) as Point,
    radius: tidy(radius * extent, extent),
  }));
}

const [COARSE_CELLS, REFINEMENT] = [36, 10];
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

type Ground = Pick<Scene, "mesh" | "perforations">;

/** The mesh and the holes with which a scene starts Stokes flow. An imported mesh is a geometry of its own. */
function groundForFlow(scene: Scene): Ground {
  const { mesh, perforations } = scene;
  if (mesh.cells === "imported") return { mesh, perforations };
  return { mesh: lighterMesh(scene), perforations: perforations.length ? perforations : obstaclesFor(scene) };
}

type Start = Ground & Pick<Scene, "method">;

/** The scene as it was before Stokes flow, the ground that it got there, and that with which it last left. */
let visit: { before?: Start; given?: Ground; left?: Ground } = {};

export function forgetVisit(): void {
  visit = {};
}

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/** Each part of a scene's ground that is still as in `was`, replaced by that of `instead`. */
function exchanged(scene: Scene, was?: Ground, instead?: Ground): Partial<Ground> {
  const keys = (["mesh", "perforations"] as const).filter((key) => was && instead && same(scene[key], was[key]));
  return Object.fromEntries(keys.map((key) => [key, instead?.[key]]));
}

const methodNamed = (name: string) => methodOf(choiceNamed(name) as Choice);
/** The scalar method that is nearest to those for Stokes flow. */
const AMONG_HOLES = "msfem-cr-bubble";

/**
 * What a scene brings to another problem, where that takes it into Stokes flow or out of it.
 * What was lent is given back on the way out, unless it has been changed since.
 */
export function acrossFlow(scene: Scene, type: string): Scene {
  if (isStokes(scene) === (type === "stokes")) return scene;
  const { before, given, left } = visit;
  if (type === "stokes")
    return { ...scene, ...groundForFlow(scene), ...exchanged(scene, left, given), method: methodNamed("stokes-cr3") };
  const back = { ...scene, ...exchanged(scene, given, before) };
  const method = before && withMesh({ ...back, ...before }, back.mesh).method;
  return { ...back, method: method ?? methodNamed(AMONG_HOLES) };
}

/** Notes a change of problem that has been made. */
export function noteVisit(from: Scene, to: Scene): void {
  if (isStokes(from) === isStokes(to)) return;
  // Settings for waves suit no other problem, and Helmholtz keeps its own.
  const method = hasWaves(from) ? methodNamed(AMONG_HOLES) : from.method;
  visit = isStokes(to)
    ? { before: { mesh: from.mesh, perforations: from.perforations, method }, given: to }
    : { given: from, left: to };
}
