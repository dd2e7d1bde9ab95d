// Lattices and random scatterings of shapes.
import { seededRandom } from "../linalg/random";
import { evaluate, type Parameters } from "./expression";
import { boxOf, type Figure, figureOf, moveFigure, type Point, piecesOf, rectangleFigure } from "./figures";
import { type Path, Refusal } from "./refusal";
import { MOST_COPIES, type Shape } from "./shapes";
import { counted } from "./wording";

/** The domain and the parameters with which a shape is evaluated. */
export interface Setting {
  origin: Point;
  size: Point;
  parameters: Parameters;
}

/** The limit on the outline points of all the copies in one lattice. */
const MOST_LATTICE_POINTS = 200_000;

/** The figures that a shape stands for: itself, or what it generates. Pixels and groups have none. `path` names it in refusals. */
export function figuresOf(shape: Shape, setting: Setting, path: Path = []): Figure[] {
  if (shape.type === "lattice") return lattice(shape, setting, path);
  if (shape.type === "random") return scatter(shape, setting).map((figure) => moveFigure(figure, ...setting.origin));
  if (shape.type === "pixels" || shape.type === "group") return [];
  return [figureOf(shape, setting.parameters)];
}

function lattice(shape: Shape & { type: "lattice" }, { origin, size, parameters }: Setting, path: Path): Figure[] {
  const [period, offset] = [shape.period, shape.offset].map((pair) => pair.map((value) => evaluate(value, parameters)));
  const motif = moveFigure(figureOf(shape.shape, parameters), offset[0], offset[1]);
  const box = boxOf(motif).map((at, k) => at - origin[k % 2]);
  const first = [0, 1].map((d) => Math.ceil(-box[d + 2] / period[d]));
  const [across, up] = [0, 1].map((d) => Math.floor((size[d] - box[d]) / period[d]) - first[d] + 1);
  if (across < 1 || up < 1)
    throw new Refusal("the lattice is empty: no copy meets the domain. Change its period or offset.", path);
  const points = motif.kind === "polygon" ? motif.points.length : piecesOf(motif, 0).length;
  const allowed = Math.min(MOST_COPIES, Math.floor(MOST_LATTICE_POINTS / points));
  if (!(across * up <= allowed)) {
    throw new Refusal(
      `the lattice would have ${counted(across * up, "copy", "copies")}; the limit for this shape is ${allowed.toLocaleString("en")}.`,
      path,
    );
  }
  return Array.from({ length: across * up }, (_, k) =>
    moveFigure(motif, (first[0] + (k % across)) * period[0], (first[1] + Math.floor(k / across)) * period[1]),
  );
}

/** Stored scenes name only a seed, so the order of the draws below is part of the format. */
function scatter(shape: Shape & { type: "random" }, { size, parameters }: Setting): Figure[] {
  const random = seededRandom(shape.seed);
  const between = (low: number, high: number) => low + (high - low) * random();
  const [smallest, largest] = shape.size.map((value) => evaluate(value, parameters));
  return Array.from({ length: shape.count }, (): Figure => {
    const extent = between(smallest, largest);
    if (shape.kind === "channels")
      return { kind: "strokes", strokes: [{ points: meander(size, between), width: extent, erase: false }] };
    const [x, y] = [between(0, size[0]), between(0, size[1])];
    if (shape.kind === "discs") return { kind: "ellipse", center: [x, y], radii: [extent, extent], angle: 0 };
    const height = between(smallest, largest);
    return rectangleFigure([x - extent / 2, y - height / 2, x + extent / 2, y + height / 2]);
  });
}

/** Three bent legs that stay clear of the sides, where a channel would short the boundary data. */
function meander(size: Point, between: (low: number, high: number) => number): Point[] {
  const clear = (t: number) => Math.min(0.96, Math.max(0.04, t));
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
