// From an array as it is stored to a rectangle of cells as it will lie on the domain.
import type { Box, Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { counted, suggestion } from "../../scene/wording";
import type { DataArray } from "../read/data";

/** Cells row by row from the lower left. */
export interface Plane {
  shape: Point;
  values: Float64Array;
  /** Where the file gives them: a cell's sides, and the lower left corner. */
  spacing?: Point;
  origin?: Point;
}

export interface Cut {
  /** The index that a slice holds fixed, and its value; both from 0. */
  axis?: number;
  slice?: number;
  transpose?: boolean;
  flipX?: boolean;
  flipY?: boolean;
  /** In cells from the lower left, after the above. */
  crop?: Box;
  /** Keeps every n-th cell each way. */
  step?: number;
}

export const shapeText = (shape: number[]): string => shape.join("x");
const product = (shape: number[]) => shape.reduce((a, b) => a * b, 1);

export function parseShape(text: string): number[] {
  const shape = text
    .trim()
    .split(/\s*[x×*,\s]\s*/i)
    .map(Number);
  if (shape.length < 2 || shape.length > 3 || !shape.every((count) => Number.isInteger(count) && count > 0))
    throw new Refusal(`A shape looks like 60x220 or 60x220x2, not "${text.slice(0, 40)}".`);
  return shape;
}

export function arrayNamed(arrays: DataArray[], name?: string): DataArray {
  const found =
    name === undefined
      ? arrays.reduce((a, b) => (b.values.length > a.values.length ? b : a))
      : arrays.find((array) => array.name === name);
  if (found) return found;
  throw new Refusal(
    `The file has no array "${name}". ${suggestion(
      name ?? "",
      arrays.map((array) => array.name),
    )}`,
  );
}

export const isBareList = ({ shape }: DataArray): boolean => shape.filter((count) => count > 1).length < 2;

/** The SPE10 benchmark's two models come first, since their files never state a shape. */
export function likelyShapes(count: number): number[][] {
  const layers = count / (60 * 220);
  const cube = Math.round(Math.cbrt(count));
  const pairs: number[][] = [];
  for (let side = Math.floor(Math.sqrt(count)); side > 1 && pairs.length < 4; side--)
    if (count % side === 0) pairs.push([count / side, side], ...(side * side < count ? [[side, count / side]] : []));
  const known = [
    ...(Number.isInteger(layers) ? [layers > 1 ? [60, 220, layers] : [60, 220]] : []),
    ...(count === 2000 ? [[100, 1, 20]] : []),
  ];
  const cubic = cube > 1 && cube ** 3 === count ? [[cube, cube, cube]] : [];
  return [...known, ...pairs.slice(0, 1), ...cubic, ...pairs.slice(1)].slice(0, 5);
}

export function likelyShapesText(count: number): string {
  const likely = likelyShapes(count);
  return likely.length
    ? `Likely ones are ${likely.map(shapeText).join(", ")}.`
    : "No rectangle has that many cells: a value may be missing or extra.";
}

/** The stored values in a shape that a person gives, with x running fastest. */
export function reshaped(array: DataArray, shape?: number[]): DataArray {
  if (!shape || (String(shape) === String(array.shape) && !isBareList(array))) return array;
  const { length } = array.values;
  if (product(shape) !== length) {
    throw new Refusal(
      `The shape ${shapeText(shape)} has ${counted(product(shape), "cell")}, but the file has ${counted(length, "value")}. ${likelyShapesText(length)}`,
    );
  }
  return {
    ...array,
    shape,
    fastest: "first",
    axes: array.axes === "eclipse" ? "eclipse" : "xyz",
    spacing: undefined,
    origin: undefined,
  };
}

const isCartesian = ({ axes }: DataArray) => axes === "xyz" || axes === "eclipse";

/** A volume is cut across an index of length 1 if it has one, else across z, or else across its first. */
export function usualAxis(array: DataArray): number {
  const flat = array.shape.lastIndexOf(1);
  return flat >= 0 ? flat : isCartesian(array) ? 2 : 0;
}

/** The two indices that remain, and where the slice starts. */
function sliceOf(array: DataArray, { axis = usualAxis(array), slice = 0 }: Cut) {
  const { shape, fastest } = array;
  if (shape.length < 2)
    throw new Refusal(
      `The file lists ${counted(shape[0] ?? 1, "value")} and does not give their shape. ${likelyShapesText(array.values.length)}`,
    );
  const strides = shape.map((_, k) => product(fastest === "first" ? shape.slice(0, k) : shape.slice(k + 1)));
  if (shape.length === 2) {
    if (slice > 0) throw new Refusal(`The data are flat (${shapeText(shape)}), so there is no slice ${slice}.`);
    return { indices: [0, 1], strides, start: 0 };
  }
  if (shape.length > 3)
    throw new Refusal(`The array has the shape ${shapeText(shape)}. Save it with two or three indices.`);
  if (slice >= shape[axis])
    throw new Refusal(`There is no slice ${slice}: along index ${axis} they run from 0 to ${shape[axis] - 1}.`);
  return { indices: [0, 1, 2].filter((k) => k !== axis), strides, start: slice * strides[axis] };
}

/** The shape of a slice, with its indices in the file's order. */
export const sliceShape = (array: DataArray, cut: Cut): number[] =>
  sliceOf(array, cut).indices.map((k) => array.shape[k]);

/** x, y data lie as they say. Anything else lies as a picture does: its first index runs down, and its second across. */
export function planeOf(array: DataArray, cut: Cut): Plane {
  const { indices, strides, start } = sliceOf(array, cut);
  const ordered = isCartesian(array) === Boolean(cut.transpose) ? indices.toReversed() : indices;
  const downwards = !isCartesian(array) || (array.axes === "eclipse" && ordered[1] === 2);
  const flipped = [Boolean(cut.flipX), downwards !== Boolean(cut.flipY)];
  const counts = ordered.map((k) => array.shape[k]);
  const { crop = [0, 0, counts[0], counts[1]], step = 1 } = cut;
  if (
    ![0, 1].every((d) => crop[d] >= 0 && crop[d] < crop[d + 2] && crop[d + 2] <= counts[d]) ||
    !crop.every(Number.isInteger)
  )
    throw new Refusal(`The crop must run from a lower left to an upper right corner, within 0,0,${counts}.`);
  const [xs, ys] = [0, 1].map((d) =>
    Int32Array.from({ length: Math.ceil((crop[d + 2] - crop[d]) / step) }, (_, i) => {
      const index = crop[d] + i * step;
      return strides[ordered[d]] * (flipped[d] ? counts[d] - 1 - index : index);
    }),
  );
  const values = new Float64Array(xs.length * ys.length);
  for (let j = 0, k = 0; j < ys.length; j++)
    for (let i = 0; i < xs.length; i++) values[k++] = array.values[start + ys[j] + xs[i]];
  const { spacing, origin } = array;
  return {
    shape: [xs.length, ys.length],
    values,
    spacing: spacing && (ordered.map((k) => step * spacing[k]) as Point),
    origin: spacing && origin && (ordered.map((k, d) => origin[k] + crop[d] * spacing[k]) as Point),
  };
}
