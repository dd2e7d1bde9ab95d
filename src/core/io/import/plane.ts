// From an array as it is stored to a rectangle of cells as it will lie on the domain.

import type { Box, Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { counted, suggestion } from "../../scene/wording";
import { gathered, strideOf } from "../read/components";
import { type DataArray, isCount, product, rankOf } from "../read/data";
import { kappaEntry } from "../read/kappa-names";

/** Cells row by row from the lower left. */
export interface Plane {
  shape: Point;
  values: Float64Array;
  /** Where κ is a diagonal tensor, `values` hold along x. These hold along y, and `names` says what the file calls the two. */
  alongY?: { values: Float64Array; names: string[] };
  /** Where the file gives them: a cell's sides, and the lower left corner. */
  spacing?: Point;
  origin?: Point;
  unit?: string;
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

export function parseShape(text: string): number[] {
  const shape = text
    .trim()
    .split(/\s*[x×*,\s]\s*/i)
    .map(Number);
  if (shape.length < 2 || shape.length > 3 || !shape.every(isCount))
    throw new Refusal(`A shape looks like 60x220 or 60x220x2, not "${text.slice(0, 40)}".`);
  return shape;
}

/** Whether an array's name says that it is not κ. */
export const namesOtherQuantity = (name: string): boolean =>
  /(^|[./])(poro\w*|phi|ntg|actnum|pressure|saturation|s(w|wat|oil|gas)|depth|tops|d[xyz])\s*($|[([])/i.test(name);

/**
 * The array whose name says that it is κ, or else the first of the largest. An array with few values is passed over,
 * even if it is called k.
 */
function usualArray(arrays: DataArray[]): DataArray {
  const largest = arrays.reduce((most, { values }) => Math.max(most, values.length), 0);
  const rank = ({ name, values }: DataArray) => {
    if (values.length < Math.max(Math.min(4, largest), largest / 100)) return -2;
    const entry = kappaEntry(name);
    if (entry === "" || entry === "x") return /^k\b/.test(name) ? 3 : 4;
    if (entry !== undefined || /perm|kappa|conductiv|^(log\d*|ln)[_ (]?k/i.test(name)) return 2;
    return namesOtherQuantity(name) ? -1 : 0;
  };
  return arrays.reduce((a, b) => ((rank(b) - rank(a) || b.values.length - a.values.length) > 0 ? b : a));
}

export function arrayNamed(arrays: DataArray[], name?: string): DataArray {
  const found = name === undefined ? usualArray(arrays) : arrays.find((array) => array.name === name);
  if (found) return found;
  const names = arrays.map((array) => array.name);
  throw new Refusal(`The file has no array "${name}". ${suggestion(name ?? "", names)}`);
}

/** Whether a shape must be given before the values can be laid out. */
export const isBareList = ({ shape, wrapped }: DataArray): boolean => wrapped || rankOf(shape) < 2;

/** The file of SPE10's second model lists κ along x for all its cells, then along y, then along z. */
const SPE10 = [60, 220, 85];
const holdsSpe10 = (count: number) => count === 3 * product(SPE10);

/** The SPE10 benchmark's two models come first, since their files never state a shape. */
export function likelyShapes(count: number): number[][] {
  const layers = holdsSpe10(count) ? SPE10[2] : count / (60 * 220);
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
  if (!shape) return array;
  const { values, wrapped, spacing, origin, graded, obstacles, ...rest } = array;
  const isList = rankOf(array.shape) < 2;
  const same = String(shape) === String(array.shape) || (isCartesian(array) && `${shape},1` === String(array.shape));
  if (same && !isList) return wrapped ? { ...array, wrapped: false } : array;
  const laid = {
    ...rest,
    values,
    shape,
    fastest: "first",
    axes: array.axes === "eclipse" ? "eclipse" : "xyz",
  } as const;
  const { length } = values;
  if (holdsSpe10(length) && String(shape) === String(SPE10)) {
    const diagonal = [0, 1, 2].map((k) => values.subarray((k * length) / 3, ((k + 1) * length) / 3));
    return { ...laid, values: diagonal[0], diagonal };
  }
  if (product(shape) !== length) {
    throw new Refusal(
      `The shape ${shapeText(shape)} has ${counted(product(shape), "cell")}, but the file has ${counted(length, "value")}. ${likelyShapesText(length)}`,
    );
  }
  // The sizes that come with a list are along x, y and z. Those of a grid belong to the shape that it had.
  if (array.shape.length === 1 && (spacing?.length ?? 0) >= shape.length)
    return { ...laid, spacing, graded, obstacles };
  return {
    ...laid,
    obstacles: obstacles?.map(({ along, face, ...anywhere }) => (isList ? { ...anywhere, along, face } : anywhere)),
  };
}

export const isCartesian = ({ axes }: DataArray) => axes === "xyz" || axes === "eclipse";

/** A volume is cut across an index of length 1 if it has one, else across z, or else across its first. */
export function usualAxis(array: DataArray): number {
  const flat = array.shape.lastIndexOf(1);
  return flat >= 0 ? flat : isCartesian(array) ? 2 : 0;
}

/** The two indices that remain, and where the slice starts. */
function sliceOf(array: DataArray, { axis = usualAxis(array), slice = 0 }: Cut) {
  const { shape } = array;
  if (shape.length < 2)
    throw new Refusal(
      `The file lists ${counted(shape[0] ?? 1, "value")} and does not give their shape. ${likelyShapesText(array.values.length)}`,
    );
  const strides = shape.map((_, k) => strideOf(array, k));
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

/** The cells of an array that a slice and a crop keep. */
export interface Window {
  /** The array's indices that run along x and y. */
  indices: number[];
  /** Whether each runs backwards. */
  flipped: boolean[];
  /** The first column and the first row that the crop keeps. */
  corner: Point;
  /** A cell's place in the array is the sum of one entry of each, for its column and for its row. */
  lines: Int32Array[];
}

/** The window of a cut. Data without x and y axes are laid out like a picture, with the first index down and the second across. */
export function windowOf(array: DataArray, cut: Cut): Window {
  const { indices, strides, start } = sliceOf(array, cut);
  const ordered = isCartesian(array) === Boolean(cut.transpose) ? indices.toReversed() : indices;
  const downwards = !isCartesian(array) || (array.axes === "eclipse" && ordered[1] === 2);
  const flipped = [Boolean(cut.flipX), downwards !== Boolean(cut.flipY)];
  const counts = ordered.map((k) => array.shape[k]);
  const { crop = [0, 0, counts[0], counts[1]] } = cut;
  if (
    ![0, 1].every((d) => crop[d] >= 0 && crop[d] < crop[d + 2] && crop[d + 2] <= counts[d]) ||
    !crop.every(Number.isInteger)
  )
    throw new Refusal(`The crop must run from a lower left to an upper right corner, within 0,0,${counts}.`);
  const lines = [0, 1].map((d) =>
    new Int32Array(crop[d + 2] - crop[d]).map(
      (_, i) => (d ? start : 0) + strides[ordered[d]] * (flipped[d] ? counts[d] - 1 - crop[d] - i : crop[d] + i),
    ),
  );
  return { indices: ordered, flipped, corner: [crop[0], crop[1]], lines };
}

export const everyNth = (list: Int32Array, step = 1): Int32Array => list.filter((_, k) => k % step === 0);

/** The stored values of a part of an array, whatever else the file says about them. */
export function planeOf(array: DataArray, cut: Cut): Plane {
  const lines = windowOf(array, cut).lines.map((line) => everyNth(line, cut.step));
  return { shape: [lines[0].length, lines[1].length], values: gathered(array.values, lines) };
}
