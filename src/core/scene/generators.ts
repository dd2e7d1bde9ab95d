// Lattices and random scatterings of shapes.

import { seededRandom } from "../linalg/random";
import { placesIn, productOf } from "./axes";
import { evaluate, type Parameters } from "./expression";
import {
  type Box,
  boxOf,
  boxOfPieces,
  type Figure,
  figureOf,
  moveFigure,
  type Point,
  piecesOf,
  rectangleFigure,
} from "./figures";
import { type Path, Refusal } from "./refusal";
import { type DrawnShape, type DrawnSolid, MOST_COPIES, type Shape } from "./shapes";
import { AXIS_NAMES, across, lifted, moveSolid, type Solid, solidOf, solidPieces } from "./solids";
import { counted } from "./wording";

/** The domain and the parameters with which a shape is evaluated. */
export interface Setting {
  origin: Point;
  size: Point;
  parameters: Parameters;
}

/** The limit on the outline points of all the copies in one lattice. */
const MOST_LATTICE_POINTS = 200_000;

type Lattice = Shape & { type: "lattice" };
type Scattering = Shape & { type: "random" };

/**
 * The figures that a shape of a flat scene stands for: itself, or what it generates. Pixels and groups have none, and
 * nor has a shape in three dimensions. `path` names it in refusals.
 */
export function figuresOf(shape: Shape, setting: Setting, path: Path = []): Figure[] {
  const { origin, parameters } = setting;
  if (origin.length > 2 || shape.type === "pixels" || shape.type === "group") return [];
  if (shape.type === "random") return scatter(shape, setting).map((figure) => moveFigure(figure, origin[0], origin[1]));
  if (shape.type !== "lattice") return [figureOf(shape as DrawnShape, parameters)];
  const [dx, dy] = offsetOf(shape, setting);
  const motif = moveFigure(figureOf(shape.shape as DrawnShape, parameters), dx, dy);
  const points = motif.kind === "polygon" ? motif.points.length : piecesOf(motif, 0).length;
  return latticeShifts(shape, boxOf(motif), points, setting, path).map(([x, y]) => moveFigure(motif, x, y));
}

/** The same for a shape in three dimensions. */
export function solidsOf(shape: Shape, setting: Setting, path: Path = []): Solid[] {
  const { origin, size, parameters } = setting;
  if (origin.length < 3 || shape.type === "pixels") return [];
  if (shape.type === "random") return scatterSolids(shape, setting).map((solid) => moveSolid(solid, origin));
  if (shape.type === "prism") {
    const axis = AXIS_NAMES.indexOf(shape.axis);
    const ends = shape.range?.map((end) => evaluate(end, parameters)) ?? [origin[axis], origin[axis] + size[axis]];
    const range = ends.toSorted((a, b) => a - b);
    const section = { origin: across(origin, axis), size: across(size, axis), parameters };
    return figuresOf(shape.shape, section, path).map((figure) => ({ kind: "prism", figure, axis, range }));
  }
  if (shape.type !== "lattice") return [solidOf(shape as DrawnSolid, parameters)];
  const motif = moveSolid(solidOf(shape.shape as DrawnSolid, parameters), offsetOf(shape, setting));
  const pieces = solidPieces(motif, 0);
  return latticeShifts(shape, boxOfPieces(pieces), pieces.length, setting, path).map((shift) =>
    moveSolid(motif, shift),
  );
}

const offsetOf = ({ period, offset }: Lattice, { parameters }: Setting): Point =>
  period.map((_, d) => evaluate(offset?.[d] ?? 0, parameters));

/** The shifts that bring a motif into the domain. It lies in `box`, and has so many `points`. */
function latticeShifts(shape: Lattice, box: Box, points: number, { origin, size, parameters }: Setting, path: Path) {
  const period = shape.period.map((value) => evaluate(value, parameters));
  const first = period.map((step, d) => Math.ceil(-(box[d + size.length] - origin[d]) / step));
  const counts = period.map((step, d) => Math.floor((size[d] - (box[d] - origin[d])) / step) - first[d] + 1);
  if (counts.some((count) => count < 1))
    throw new Refusal("the lattice is empty: no copy meets the domain. Change its period or offset.", path);
  const allowed = Math.min(MOST_COPIES, Math.floor(MOST_LATTICE_POINTS / points));
  if (!(productOf(counts) <= allowed)) {
    throw new Refusal(
      `the lattice would have ${counted(productOf(counts), "copy", "copies")}; the limit for this shape is ${allowed.toLocaleString("en")}.`,
      path,
    );
  }
  return placesIn(counts).map((place) => place.map((i, d) => (first[d] + i) * period[d]));
}

type Draw = (low: number, high: number) => number;

function drawsOf(shape: Scattering, { parameters }: Setting): { between: Draw; extent(): number } {
  const random = seededRandom(shape.seed);
  const between: Draw = (low, high) => low + (high - low) * random();
  const [smallest, largest] = shape.size.map((value) => evaluate(value, parameters));
  return { between, extent: () => between(smallest, largest) };
}

/** Stored scenes name only a seed, so the order of the draws below is part of the format. */
function scatter(shape: Scattering, setting: Setting): Figure[] {
  const [{ size }, { between, extent }] = [setting, drawsOf(shape, setting)];
  return Array.from({ length: shape.count }, (): Figure => {
    const width = extent();
    if (shape.kind === "channels")
      return { kind: "strokes", strokes: [{ points: meander(size, between), width, erase: false }] };
    const [x, y] = [between(0, size[0]), between(0, size[1])];
    if (shape.kind === "discs") return { kind: "ellipse", center: [x, y], radii: [width, width], angle: 0 };
    const height = extent();
    return rectangleFigure([x - width / 2, y - height / 2, x + width / 2, y + height / 2]);
  });
}

/** The order of these draws is part of the format too. */
function scatterSolids(shape: Scattering, setting: Setting): Solid[] {
  const [{ size }, { between, extent }] = [setting, drawsOf(shape, setting)];
  return Array.from({ length: shape.count }, (): Solid => {
    if (shape.kind === "channels") return { kind: "tube", width: extent(), points: meanderInSpace(size, between) };
    const centre = size.map((side) => between(0, side));
    if (shape.kind === "spheres") return { kind: "tube", points: [centre], width: 2 * extent() };
    const sides = size.map(extent);
    const [min, max] = [-0.5, 0.5].map((half) => centre.map((at, d) => at + half * sides[d]));
    return { kind: "box", min, max };
  });
}

/** A share of a side that keeps clear of the side's ends. */
const clear = (t: number) => Math.min(0.96, Math.max(0.04, t));

/** A flat meander across an axis that is chosen at random. It climbs or sinks along that axis as it goes. */
function meanderInSpace(size: Point, between: Draw): Point[] {
  const axis = Math.floor(between(0, 3));
  const [start, climb] = [between(0.1, 0.9), between(-0.12, 0.12)];
  return meander(across(size, axis), between).map((point, k) =>
    lifted(point, axis, clear(start + k * climb) * size[axis]),
  );
}

/** Three bent legs that stay clear of the sides, where a channel would short the boundary data. */
function meander(size: Point, between: Draw): Point[] {
  let [x, y] = [between(0.1, 0.9), between(0.1, 0.9)];
  let heading = Math.atan2(0.5 - y, 0.5 - x) + between(-1.2, 1.2);
  const points: Point[] = [[x * size[0], y * size[1]]];
  for (let leg = 0; leg < 3; leg++) {
    const length = between(0.1, 0.3);
    [x, y] = [clear(x + length * Math.cos(heading)), clear(y + length * Math.sin(heading))];
    points.push([x * size[0], y * size[1]]);
    heading += between(-0.6, 0.6);
  }
  return points;
}
