// A cut plane as a sheet. A circle that is drawn on it stands for a sphere, a rectangle for a box, and a line for a channel.
import type { Sites } from "../../core/display/sites";
import type { Plane } from "../../core/display/volume";
import type { Grid } from "../../core/mesh/grid";
import type { Value } from "../../core/scene/expression";
import { boxOf, cornersOf, endsOf, figureOf, type Point } from "../../core/scene/figures";
import { tidy } from "../../core/scene/reshape";
import type { DrawnShape, Shape } from "../../core/scene/shapes";
import { AXIS_NAMES, across, lifted } from "../../core/scene/solids";
import { cellBoxes } from "../pictures/cell-boxes";
import type { Sheet } from "./sheet";

/** A shape that has no round counterpart is as thick as it is narrow on the plane. */
function solidFrom(shape: DrawnShape, axis: number, depth: number, extent: number): Shape {
  if (shape.type === "circle") return { ...shape, type: "sphere", center: lifted(shape.center, axis, depth) };
  if (shape.type === "channel") return { ...shape, points: shape.points.map((point) => lifted(point, axis, depth)) };
  const [low, high] = endsOf(boxOf(figureOf(shape, {})));
  const thickness =
    shape.type === "brush" ? Number(shape.strokes[0].width) : Math.min(high[0] - low[0], high[1] - low[1]);
  const range = [-0.5, 0.5].map((half) => tidy(depth + half * thickness, extent));
  if (shape.type !== "rectangle") return { type: "prism", shape, axis: AXIS_NAMES[axis], range };
  return { type: "box", min: lifted(shape.min, axis, range[0]), max: lifted(shape.max, axis, range[1]) };
}

function shadowOf(shape: Shape, axis: number): ReturnType<Sheet["shadow"]> {
  const keeping = (old: Value[], point: Value[]) => lifted(point, axis, old[axis]);
  const pair = <Flat extends Shape>(flat: Flat, restored: (changed: Flat) => Shape) => ({
    flat,
    restored: restored as (changed: Shape) => Shape,
  });
  switch (shape.type) {
    case "sphere":
      return pair({ ...shape, type: "circle", center: across(shape.center, axis) }, ({ radius }) => ({
        ...shape,
        radius,
      }));
    case "box":
      return pair(
        { type: "rectangle", min: across(shape.min, axis), max: across(shape.max, axis) },
        ({ min, max }) => ({
          ...shape,
          min: keeping(shape.min, min),
          max: keeping(shape.max, max),
        }),
      );
    case "channel":
      return pair({ ...shape, points: shape.points.map((point) => across(point, axis)) }, ({ points, width }) => ({
        ...shape,
        width,
        points: points.map((point, k) => keeping(shape.points[k], point)),
      }));
    case "prism":
      return shape.axis === AXIS_NAMES[axis]
        ? pair(shape.shape, (changed) => ({ ...shape, shape: changed }))
        : undefined;
    default:
      return undefined;
  }
}

function sitesAcross(all: Sites, { axis, share }: Plane): Sites {
  const at = Math.min(share, 1 - 1e-9);
  const boxes = cellBoxes(all);
  const isCut = (id: number) => boxes[id][axis] <= at && at < boxes[id][axis + 3];
  const open = new Map<string, number>();
  const [ends, sides]: number[][] = [[], []];
  for (const id of [...boxes.keys()].filter(isCut)) {
    const corners = cornersOf(endsOf(boxes[id]).flatMap((end) => across(end, axis)));
    for (const [k, from] of corners.entries()) {
      const to = corners[(k + 1) % 4];
      const twin = open.get(String([to, from]));
      if (twin !== undefined) sides[twin] = id;
      else {
        ends.push(...from, ...to);
        open.set(String([from, to]), sides.push(id, -1) - 1);
      }
    }
  }
  const flattened = ({ names, places }: Sites["cell"]) => ({
    names,
    places: places.map((place) => across(place, axis)),
  });
  return {
    ...all,
    cell: flattened(all.cell),
    node: flattened(all.node),
    cellsAtNode: all.cellsAtNode.map((cells) => cells.filter(isCut)),
    ends: Float64Array.from(ends),
    sides: Int32Array.from(sides),
  };
}

export function planeSheet({ origin, size, fine }: Grid, plane: Plane): Sheet {
  const { axis, share } = plane;
  const extent = Math.min(...size);
  const depth = origin[axis] + share * size[axis];
  const cut = new WeakMap<Sites, Sites>();
  return {
    onto: (entries) => across(entries, axis),
    lift: (point: Point) => lifted(point, axis, depth),
    shift: (by: Point) => lifted(by, axis, 0),
    holds: (place) => Math.abs(place[axis] - share) <= 0.5 / fine[axis],
    drawn: (shape) => solidFrom(shape, axis, tidy(depth, extent), extent),
    shadow: (shape) => shadowOf(shape, axis),
    sites(all) {
      if (all.cell.names[0].length === 2) return all;
      if (!cut.has(all)) cut.set(all, sitesAcross(all, plane));
      return cut.get(all) as Sites;
    },
  };
}
