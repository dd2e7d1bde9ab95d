// What a press on a solid picture does: it drags a plane, draws on one, moves the selected shape, or else orbits.
import type { Plane } from "../../core/display/volume";
import { gridOf, pointAt } from "../../core/mesh/grid";
import { distance, type Point, partAlong } from "../../core/scene/figures";
import { beginDrag, beginMove, type Drag, selectPlace } from "../../store/editing/drawing";
import { planeSheet } from "../../store/editing/plane-sheet";
import { currentScene } from "../../store/editing/scene";
import type { ShapeId } from "../../store/editing/shape-names";
import { selectShape, shapeAt, shapeFinder } from "../../store/editing/shapes";
import { clamp } from "../../store/helpers";
import { movePlane } from "../../store/pictures/slices";
import { useSession } from "../../store/session";
import { isInside, placeOn, type Ray, reachOf, type Space, spanOf } from "../../view/space/space";
import { railsOf } from "./SpaceMarks";

export interface Showing {
  space: Space;
  planes: Point;
  /** Whether the planes are drawn, and whether the medium's shapes are, in such a way that they can be pointed at. */
  cut: boolean;
  shaped: boolean;
}

interface Hit extends Plane {
  reach: number;
  place: Point;
}

/** The nearest cut plane along a ray. */
export function planeHit(ray: Ray, planes: Point): Hit | undefined {
  return planes
    .map((share, axis) => ({ axis, share, reach: reachOf(ray, { axis, share }) }))
    .map((hit) => ({ ...hit, place: placeOn(ray, hit.reach) }))
    .filter(({ place }) => isInside(place))
    .sort((a, b) => a.reach - b.reach)[0];
}

/** The first shape along a ray, or with `only` that shape if the ray meets it. Its plane is the one that most faces the eye. */
function shapeHit(ray: Ray, space: Space, only?: ShapeId): (Hit & { id: ShapeId }) | undefined {
  const scene = currentScene();
  const [grid, [from, to]] = [gridOf(scene), spanOf(ray)];
  const find = shapeFinder(scene, 0, (id) => !only || (id.list === only.list && id.index === only.index));
  const steps = 2 * Math.max(...grid.fine);
  const facing = space.towards.map(Math.abs);
  const axis = facing.indexOf(Math.max(...facing));
  for (let n = 0.5; from < to && n < steps; n++) {
    const reach = from + (n / steps) * (to - from);
    const place = placeOn(ray, reach);
    const id = find(pointAt(grid, place));
    if (id) return { id, axis, share: place[axis], reach, place };
  }
  return undefined;
}

/** A drag on a sheet, as one of pixels. */
function onPlane(space: Space, plane: Hit, begin: (sheet: ReturnType<typeof planeSheet>, at: Point) => Drag): Drag {
  const grid = gridOf(currentScene());
  const sheet = planeSheet(grid, plane);
  const pointOf = (place: Point) => sheet.onto(pointAt(grid, place));
  const { move, end } = begin(sheet, pointOf(plane.place));
  const pointUnder = (ray: Ray) => pointOf(placeOn(ray, reachOf(ray, plane)));
  return { end, move: move && ((pixel) => move(pointUnder(space.rayAt(pixel)))) };
}

/** A handle is this much larger than the pointer's own reach, in pixels. */
const HANDLE = 5;

/** The drag's `move` takes pixels. It has none if the press may orbit. */
export function pressInSpace({ space, planes, cut, shaped }: Showing, pixel: Point, reach: number): Drag {
  const rails = railsOf(space);
  const aways = rails.map(([from], d) => distance(space.toPixels(from.with(d, planes[d])), pixel));
  const axis = aways.indexOf(Math.min(...aways));
  if (cut && aways[axis] <= reach + HANDLE) {
    const [from, to] = rails[axis].map((end) => space.toPixels(end));
    const shareAt = (at: Point) => planes[axis] + partAlong(from, to, at) - partAlong(from, to, pixel);
    return { move: (at) => movePlane(planes, { axis, share: clamp(shareAt(at)) }), end() {} };
  }
  const [ray, scene, { tool, shape }] = [space.rayAt(pixel), currentScene(), useSession.getState()];
  const onCut = planeHit(ray, planes);
  const near = (reach * Math.max(...scene.domain.size)) / Math.min(...space.pixels);
  if (tool !== "select" && onCut) return onPlane(space, onCut, (sheet, at) => beginDrag(at, near, undefined, sheet));
  const end = (moved: boolean) => {
    if (moved) return;
    const onShape = shaped ? shapeHit(ray, space) : undefined;
    selectShape(onShape?.id);
    const { place } = onShape ?? onCut ?? {};
    if (place) selectPlace(pointAt(gridOf(scene), place));
  };
  const held = shapeAt(scene, shape) && shapeHit(ray, space, shape);
  return { ...(held && onPlane(space, held, (sheet, at) => beginMove(held.id, at, sheet))), end };
}
