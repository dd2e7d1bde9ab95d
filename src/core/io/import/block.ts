// From an array as it is stored to a rectangle or a box of cells as it will lie on the domain.

import { Refusal } from "../../scene/refusal";
import { counted, suggestion } from "../../scene/wording";
import { gathered, strideOf } from "../read/components";
import { type DataArray, isCount, product, rankOf } from "../read/data";
import { kappaEntry } from "../read/kappa-names";

/** The cells of a slice or of a volume, from the lowest corner, with x running fastest. */
export interface Block {
  shape: number[];
  values: Float64Array;
  /** Where κ is a diagonal tensor: for each axis, what the file calls its entry, and its values unless they are those along x. */
  diagonal?: { name: string; values?: Float64Array }[];
  /** Where the file gives them: a cell's sides, and the lowest corner. */
  spacing?: number[];
  origin?: number[];
  unit?: string;
}

export interface Cut {
  /** The index that a slice holds fixed, and its value; both from 0. */
  axis?: number;
  slice?: number;
  /** Keeps all the slices, stacked along z. */
  volume?: boolean;
  /** Swaps x and y. */
  transpose?: boolean;
  /** The letters of the axes that are mirrored. */
  flip?: string;
  /** The lowest corner and then the highest, in cells, after the above. */
  crop?: number[];
  /** Keeps every n-th cell each way. */
  step?: number;
}

export const AXES = "xyz";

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

/** A slice is cut across an index of length 1 if there is one. Otherwise slices follow each other along z, or along the first index. */
export function usualAxis(array: DataArray, volume = false): number {
  const flat = volume ? -1 : array.shape.lastIndexOf(1);
  return flat >= 0 ? flat : isCartesian(array) ? 2 : 0;
}

/** The two indices that lie in a slice, the third if all slices are kept, and the place of the first cell. */
function slicesOf(array: DataArray, { volume, axis = usualAxis(array, volume), slice = 0 }: Cut) {
  const { shape } = array;
  if (shape.length < 2)
    throw new Refusal(
      `The file lists ${counted(shape[0] ?? 1, "value")} and does not give their shape. ${likelyShapesText(array.values.length)}`,
    );
  if (shape.length === 2) {
    if (slice > 0 || volume)
      throw new Refusal(
        `The data are flat (${shapeText(shape)}), so there is no ${volume ? "volume" : `slice ${slice}`}.`,
      );
    return { within: [0, 1], across: [], start: 0 };
  }
  if (shape.length > 3)
    throw new Refusal(`The array has the shape ${shapeText(shape)}. Save it with two or three indices.`);
  const within = [0, 1, 2].filter((k) => k !== axis);
  if (volume) return { within, across: [axis], start: 0 };
  if (slice >= shape[axis])
    throw new Refusal(`There is no slice ${slice}: along index ${axis} they run from 0 to ${shape[axis] - 1}.`);
  return { within, across: [], start: slice * strideOf(array, axis) };
}

/** The shape of a slice, with its indices in the file's order. */
export const sliceShape = (array: DataArray, cut: Cut): number[] =>
  slicesOf(array, cut).within.map((k) => array.shape[k]);

/** The crop that keeps all of so many cells. */
export const wholeCrop = (counts: number[]): number[] => [...counts.map(() => 0), ...counts];

/** The cells of an array that a cut keeps. Each list has an entry for each axis. */
export interface Window {
  /** The array's index that runs along the axis. */
  indices: number[];
  /** Whether it runs backwards. */
  flipped: boolean[];
  /** The first cell that the crop keeps. */
  corner: number[];
  /** A cell's place in the array is the sum of one entry of each line. */
  lines: Int32Array[];
}

/**
 * The window of a cut. Data without x and y axes are laid out like a picture, with the first index of a slice down and
 * the second across. Each layer of a volume lies as that slice alone would.
 */
export function windowOf(array: DataArray, cut: Cut): Window {
  const { within, across, start } = slicesOf(array, cut);
  const indices = [...(isCartesian(array) === Boolean(cut.transpose) ? within.toReversed() : within), ...across];
  const flipped = indices.map((index, d) => {
    const downwards = isCartesian(array) ? array.axes === "eclipse" && index === 2 && d > 0 : d === 1;
    return downwards !== Boolean(cut.flip?.includes(AXES[d]));
  });
  const counts = indices.map((k) => array.shape[k]);
  const whole = wholeCrop(counts);
  const { crop = whole } = cut;
  const [low, high] = [crop.slice(0, counts.length), crop.slice(counts.length)];
  if (!counts.every((count, d) => low[d] >= 0 && low[d] < high[d] && high[d] <= count) || !crop.every(Number.isInteger))
    throw new Refusal(`The crop must run from a lower left to an upper right corner, within ${whole}.`);
  const lines = indices.map((index, d) => {
    const [first, stride] = [d === 1 ? start : 0, strideOf(array, index)];
    return new Int32Array(high[d] - low[d]).map(
      (_, i) => first + stride * (flipped[d] ? counts[d] - 1 - low[d] - i : low[d] + i),
    );
  });
  return { indices, flipped, corner: low, lines };
}

/** Says how a volume's indices lie on the axes, and which of its cells a crop keeps, since files disagree about both. */
export function layoutNote(array: DataArray, cut: Cut): string {
  const { indices, flipped, corner, lines } = windowOf(array, cut);
  const runs = indices.map((index, d) => `${index} ${flipped[d] ? "against" : "along"} ${AXES[d]}`);
  const ranges = array.shape.map((count, index) => {
    const d = indices.indexOf(index);
    const first = flipped[d] ? count - corner[d] - lines[d].length : corner[d];
    return `${first}:${first + lines[d].length}`;
  });
  const kept = cut.crop ? ` The crop keeps [${ranges.join(", ")}].` : "";
  return `In the volume ${shapeText(array.shape)}, index ${runs[0].replace(" ", " runs ")}, ${runs[1]} and ${runs[2]}.${kept}`;
}

export const everyNth = (list: Int32Array, step = 1): Int32Array => list.filter((_, k) => k % step === 0);

/** The stored values of a part of an array, whatever else the file says about them. */
export function blockOf(array: DataArray, cut: Cut): Block {
  const lines = windowOf(array, cut).lines.map((line) => everyNth(line, cut.step));
  return { shape: lines.map(({ length }) => length), values: gathered(array.values, lines) };
}
