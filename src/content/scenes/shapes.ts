// The shapes, meshes and boundary conditions from which the scenes are put together.
import type { SceneInput } from "../../core/study/scene/load";

export type Pair = [number, number];
export type Problem = NonNullable<SceneInput["problem"]>;
/** A number, or an expression in the scene's parameters. */
type Value = number | string;
/** The left, right, bottom and top of a rectangle, counted in cells of a grid. */
export type Box = [number, number, number, number];

const pair = <T>(x: T, y: T): [T, T] => [x, y];

export const disc = (x: Value, y: Value, radius: Value) => ({ type: "circle" as const, center: pair(x, y), radius });
export const rectangle = (min: Pair, max: Pair) => ({ type: "rectangle" as const, min, max });
export const channel = (width: number, ...points: Pair[]) => ({ type: "channel" as const, points, width });
export const lattice = <S>(shape: S, step: Value) => ({ type: "lattice" as const, shape, period: pair(step, step) });

/** Rectangles of whole cells, on a grid with n cells to the unit length. */
export const rectanglesOn = (n: number, boxes: Box[]) =>
  boxes.map(([left, right, bottom, top]) => rectangle([left / n, bottom / n], [right / n, top / n]));

/** The squares of an n × n grid whose centres lie in a disc, as the right side going up and the left side going down. */
export function staircaseSides(n: number, x: number, y: number, radius: number): Pair[][] {
  const [right, left]: Pair[][] = [[], []];
  for (let j = 0; j < n; j++) {
    const inside = [...Array(n).keys()].filter((i) => Math.hypot((i + 0.5) / n - x, (j + 0.5) / n - y) < radius);
    for (const level of inside.length ? [j, j + 1] : []) {
      right.push([(inside[0] + inside.length) / n, level / n]);
      left.unshift([inside[0] / n, level / n]);
    }
  }
  return [right, left];
}

/** The features of a medium in which κ has one value on all these shapes. */
export const filled = <S>(shapes: S[], value: Value) => shapes.map((shape) => ({ shape, value }));

/** A square mesh, given by its coarse cells along a side and the fine cells along each of those. */
export const squares = (coarse: number, refine: number) => ({ coarse: pair(coarse, coarse), refine });
/** A square mesh, given by its coarse and its fine cells along a side. */
export const grids = (coarse: number, fine: number) => squares(coarse, fine / coarse);
/** The options that cut both the coarse and the fine squares into triangles. */
export const TRIANGLES = { cells: "triangles", partition: "triangles" } as const;

export const onSides = <T>(condition: T) => ({ left: condition, right: condition, bottom: condition, top: condition });
export const NO_FLUX = { neumann: 0 };

/** A unit drop in pressure from left to right, with no source and no flux through the other boundaries. */
export const LEFT_TO_RIGHT = {
  type: "diffusion",
  source: 0,
  boundary: { ...onSides(NO_FLUX), left: { dirichlet: 1 }, right: { dirichlet: 0 }, perforations: NO_FLUX },
} satisfies Problem;
