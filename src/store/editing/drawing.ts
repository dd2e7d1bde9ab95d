// What a press on a sheet does with each tool. Every move rebuilds its change from the scene at the press.

import { equationFor } from "../../core/equations/equation";
import { fineSpacing, gridOf, pointAt, sharesAt } from "../../core/mesh/grid";
import { evaluate } from "../../core/scene/expression";
import { distance, figureContains, type Point } from "../../core/scene/figures";
import { withValue } from "../../core/scene/paths";
import { handlesOf, moveShape, rectangleBetween, simplified, tidy } from "../../core/scene/reshape";
import type { DrawnShape, Shape } from "../../core/scene/shapes";
import { inspectable } from "../../core/study/catalogue/choices";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, pointSourceOf } from "../declared";
import { clamp } from "../helpers";
import type { Continuum } from "../pictures/parts";
import { selectClicked } from "../pictures/target";
import { notify, notifyIfRefused, useSession } from "../session";
import { useView } from "../view";
import { currentScene, edit } from "./scene";
import type { ShapeId, ShapeList } from "./shape-names";
import {
  addShape,
  allShapes,
  extentOf,
  figuresOrNone,
  isIn,
  selectLast,
  shapeAt,
  shapePath,
  shapesIn,
  shapeUnder,
  traitsIn,
  withShape,
} from "./shapes";
import type { Sheet } from "./sheet";
import { gridOn, WHOLE_SHEET } from "./sheet";

export interface Drag {
  /** Left out when the press has nothing to drag, and may pan instead. */
  move?(to: Point): void;
  end(moved: boolean): void;
}

interface Press {
  scene: Scene;
  sheet: Sheet;
  /** In the sheet's own two coordinates, as all points here are. */
  at: Point;
  /** How near counts as touching, in the domain's units. */
  reach: number;
  /** The continuum that the picture shows, if there are two. */
  continuum?: Continuum;
}

const apply = (changed: Scene) => notifyIfRefused(edit(() => changed));
const offset = (from: Point, to: Point): Point => [to[0] - from[0], to[1] - from[1]];
const sharesOf = (scene: Scene, point: Point) =>
  sharesAt(gridOf(scene), point).map((share) => tidy(clamp(share), 1)) as Point;

const paintIn = (scene: Scene): ShapeList => (hasMedium(scene) ? useSession.getState().paint : "perforations");

/** A stroke thinner than about a fine cell could miss every centre, and so do nothing. */
function strokeWidth(scene: Scene): number {
  const cell = Math.max(...fineSpacing(gridOf(scene)));
  return tidy(Math.max(useSession.getState().strokeWidth * extentOf(scene), 1.05 * cell), extentOf(scene));
}

const gridUnder = ({ scene, sheet }: Press) => gridOn(sheet, gridOf(scene));

function snapSteps(press: Press): number[] {
  const { size, fine, coarse } = gridUnder(press);
  return (useSession.getState().snap === "fine" ? fine : coarse).map((count, d) => size[d] / count);
}

/** Steps count from the domain's origin, or for a displacement from zero. */
function snapped(press: Press, point: Point, from = gridUnder(press).origin): Point {
  const [{ scene }, { snap }] = [press, useSession.getState()];
  return snapSteps(press).map((step, d) => {
    const x = point[d];
    return snap === "off"
      ? tidy(x, extentOf(scene))
      : tidy(from[d] + Math.round((x - from[d]) / step) * step, extentOf(scene) / 100);
  }) as Point;
}

/** The snapped end of a drag. A drag too short to leave its start moves one step, along both axes or its longer one. */
function snappedEnd(press: Press, to: Point, eachWay: boolean): Point {
  const { at } = press;
  const [start, end, by] = [snapped(press, at), snapped(press, to), offset(at, to)];
  if (useSession.getState().snap === "off" || (!eachWay && distance(start, end) > 0)) return end;
  const longer = Number(Math.abs(by[1]) > Math.abs(by[0]));
  const stepped = snapSteps(press).map((step, d) =>
    end[d] === start[d] && (eachWay || d === longer) ? start[d] + (by[d] < 0 ? -step : step) : end[d],
  );
  return snapped(press, stepped as Point);
}

export const selectPlace = (at: Point) => selectClicked(sharesOf(currentScene(), at));

/** Puts the point source under the pointer. */
function source(press: Press): Drag {
  const { scene, at } = press;
  if (!equationFor(scene.problem).pointSource) return select(press);
  const move = (to: Point) => {
    const inside = pointAt(gridOf(scene), sharesOf(scene, snapped(press, to)));
    const point = inside.map((x) => tidy(x, extentOf(scene) / 100));
    apply(withValue(scene, ["problem", "point"], point));
  };
  return { move, end: (moved) => void (moved || move(at)) };
}

/** Where the select tool last clicked. */
let lastClick: Point | undefined;

/**
 * A click selects the cell under it, and only a second click there selects the shape too. Channels cross most of the
 * cells that are worth inspecting, and the keys that move the selection would otherwise move them.
 */
function click({ scene, sheet, at, reach }: Press, id?: ShapeId): void {
  const again = lastClick !== undefined && distance(lastClick, at) <= reach / 2;
  const wanted = again || !inspectable(scene).length;
  lastClick = at;
  useSession.setState({ shape: wanted ? id : undefined });
  selectPlace(sheet.lift(at));
}

/** Drags a shape. `reshaped` gives what a displacement of the pointer makes of it. */
function reshaping({ scene, at }: Press, id: ShapeId, reshaped: (by: Point) => Shape) {
  return (to: Point) => {
    useSession.setState({ shape: id });
    apply(withValue(scene, shapePath(id), reshaped(offset(at, to))));
  };
}

function moving(press: Press, id: ShapeId) {
  const { scene, sheet } = press;
  const shift = (by: Point) => sheet.shift(snapped(press, by, [0, 0]));
  return reshaping(press, id, (by) => moveShape(shapeAt(scene, id) as Shape, shift(by), extentOf(scene) / 100));
}

function select(press: Press): Drag {
  const { scene, sheet, at, reach, continuum } = press;
  const point = pointSourceOf(scene);
  if (point && distance(point, at) <= reach)
    return { ...source(press), end: (moved) => void (moved || selectPlace(at)) };
  const selected = useSession.getState().shape;
  const own = selected && isIn(scene, selected, continuum) ? shapeAt(scene, selected) : undefined;
  const shadow = own && sheet.shadow(own);
  const [handle] = (shadow ? handlesOf(shadow.flat, scene.parameters, extentOf(scene)) : [])
    .filter((near) => distance(near.at, at) <= reach)
    .sort((a, b) => distance(a.at, at) - distance(b.at, at));
  const id = handle ? selected : shapeUnder(scene, sheet.lift(at), reach / 2, continuum);
  const end = (moved: boolean) => void (moved || click(press, id));
  if (!id) return { end };
  if (!handle || !shadow) return { move: moving(press, id), end };
  const dragged = (by: Point) => handle.drag(snapped(press, [handle.at[0] + by[0], handle.at[1] + by[1]]));
  return { move: reshaping(press, id, (by) => shadow.restored(dragged(by))), end };
}

/** Draws one shape from a press to a release, then hands over to the select tool. */
function create(
  { scene, sheet, at, continuum }: Press,
  list: ShapeList,
  shapeTo: (to: Point) => DrawnShape,
  clickSize: Point,
): Drag {
  const move = (to: Point) => {
    if (!apply(withShape(scene, list, sheet.drawn(shapeTo(to)), traitsIn(continuum)))) selectLast(list);
  };
  return {
    move,
    end(moved) {
      if (!moved) move([at[0] + clickSize[0] * extentOf(scene), at[1] + clickSize[1] * extentOf(scene)]);
      useSession.setState({ tool: "select" });
    },
  };
}

/** Collects the pointer's path, and gives its corners. */
function tracer(press: Press, tolerance: number): (to: Point) => Point[] {
  const path = [press.at];
  return (to) => {
    path.push(to);
    return simplified(path, tolerance).map((point) => snapped(press, point));
  };
}

function channel(press: Press): Drag {
  const trace = tracer(press, press.reach / 2);
  return create(
    press,
    paintIn(press.scene),
    (to) => ({ type: "channel", points: trace(to), width: strokeWidth(press.scene) }),
    [0.25, 0],
  );
}

export function closePolygon(): void {
  const { corners, cornersIn, cornersOn = WHOLE_SHEET, tool } = useSession.getState();
  if (corners.length < 3) return;
  useSession.setState({ corners: [], tool: "select" });
  addShape(
    tool === "hole" ? "perforations" : "features",
    cornersOn.drawn({ type: "polygon", points: corners }),
    traitsIn(cornersIn),
  );
}

function outlined(press: Press, list: ShapeList): Drag {
  const { scene, at, reach } = press;
  const { outline, corners } = useSession.getState();
  const start = snapped(press, at);
  const length = (value: number) => tidy(Math.max(Math.abs(value), extentOf(scene) / 200), extentOf(scene));
  switch (outline) {
    case "circle":
      return create(
        press,
        list,
        (to) => ({ type: "circle", center: start, radius: length(distance(start, snappedEnd(press, to, false))) }),
        [0.035, 0],
      );
    case "ellipse":
      return create(
        press,
        list,
        (to) => ({
          type: "ellipse",
          center: start,
          radii: offset(start, snappedEnd(press, to, true)).map(length) as Point,
          angle: 0,
        }),
        [0.06, 0.03],
      );
    case "rectangle":
      return create(press, list, (to) => rectangleBetween(start, snappedEnd(press, to, true)), [0.1, -0.1]);
    case "polygon": {
      const closes =
        corners.length > 0 && [corners[0], corners[corners.length - 1]].some((corner) => distance(corner, at) <= reach);
      const corner = {
        corners: [...corners, start],
        ...(!corners.length && { cornersIn: press.continuum, cornersOn: press.sheet }),
      };
      return { end: (moved) => void (moved || (closes ? closePolygon() : useSession.setState(corner))) };
    }
  }
}

type Stroke = (Shape & { type: "brush" })["strokes"][number];

/** The strokes that draw the same thing as a shape, where there are any. */
function strokesOf(shape: Shape, scene: Scene): Stroke[] | undefined {
  if (shape.type === "channel") return [{ points: shape.points, width: shape.width, erase: false }];
  if (shape.type === "circle")
    return [{ points: [shape.center], width: 2 * evaluate(shape.radius, scene.parameters), erase: false }];
  return shape.type === "brush" ? shape.strokes : undefined;
}

function stroking(press: Press, paint: (stroke: Stroke, path: Point[]) => void): Drag {
  const trace = tracer(press, press.reach / 8);
  const move = (to: Point) => {
    const points = trace(to);
    paint({ points, width: strokeWidth(press.scene), erase: false }, points);
  };
  return { move, end: (moved) => void (moved || move(press.at)) };
}

function brush(press: Press): Drag {
  const { scene, continuum } = press;
  const list = paintIn(scene);
  const index = shapesIn(scene, list).length - 1;
  const top = shapeAt(scene, { list, index });
  return stroking(press, (stroke) => {
    if (top?.type === "brush" && isIn(scene, { list, index }, continuum))
      apply(withValue(scene, shapePath({ list, index }), { ...top, strokes: [...top.strokes, stroke] }));
    else apply(withShape(scene, list, press.sheet.drawn({ type: "brush", strokes: [stroke] }), traitsIn(continuum)));
  });
}

function eraser(press: Press): Drag {
  const { scene } = press;
  const shapes = allShapes(scene, press.continuum).map((entry) => ({
    ...entry,
    figures: figuresOrNone(entry.shape, scene),
    touched: false,
  }));
  const radius = strokeWidth(scene) / 2;
  let last = press.at;
  return stroking(press, (stroke, path) => {
    const to = path[path.length - 1];
    const steps = Math.ceil(distance(last, to) / radius) || 1;
    const samples = Array.from(
      { length: steps + 1 },
      (_, k) => last.map((x, d) => x + ((to[d] - x) * k) / steps) as Point,
    );
    last = to;
    let erased = scene;
    for (const entry of shapes) {
      entry.touched ||= entry.figures.some((figure) => samples.some(([x, y]) => figureContains(figure, x, y, radius)));
      if (!entry.touched) continue;
      const strokes = strokesOf(entry.shape, scene);
      if (strokes)
        erased = withValue(erased, shapePath(entry.id), {
          type: "brush",
          strokes: [...strokes, { ...stroke, erase: true }],
        });
      else
        notify(
          "The eraser works on brush strokes, channels and circles. Select other shapes to change or delete them.",
        );
    }
    apply(erased);
  });
}

function cut(press: Press): Drag {
  const { scene, sheet, at } = press;
  const placeOf = (point: Point) => sharesOf(scene, sheet.lift(point));
  const line = (from: Point, to: Point) => useView.setState({ cut: [placeOf(from), placeOf(to)] });
  return {
    move: (to) => line(snapped(press, at), snapped(press, to)),
    end(moved) {
      const [left, right] = [0, 1].map((share): Point => [pointAt(gridUnder(press), [share, 0])[0], at[1]]);
      if (!moved) line(left, right);
      useSession.setState({ tool: "select" });
    },
  };
}

const TOOLS = {
  select,
  channel,
  brush,
  eraser,
  source,
  cut,
  inclusion: (press: Press) => outlined(press, "features"),
  hole: (press: Press) => outlined(press, "perforations"),
};

export const beginDrag = (at: Point, reach: number, continuum?: Continuum, sheet = WHOLE_SHEET): Drag =>
  TOOLS[useSession.getState().tool]({ scene: currentScene(), sheet, at, reach, continuum });

/** A drag that moves a shape along a sheet, wherever it was taken hold of. */
export const beginMove = (id: ShapeId, at: Point, sheet: Sheet): Drag => ({
  move: moving({ scene: currentScene(), sheet, at, reach: 0 }, id),
  end() {},
});
