// Statistics of imported values, which guide the choice of their meaning.
import { stridesOf } from "../../scene/axes";
import { domainSide, sideNames } from "../../scene/boundary-names";
import type { Block } from "./block";

/** Data with more distinct values than this are a field, and not phases. */
export const MOST_PHASES = 8;

export interface Statistics {
  /** Of the finite values. The last three need them all positive. */
  min: number;
  max: number;
  mean: number;
  geometricMean?: number;
  harmonicMean?: number;
  contrast?: number;
  notFinite: number;
  /** Ascending, if there are few enough. */
  phases?: { value: number; count: number }[];
}

export function statisticsOf(values: ArrayLike<number>): Statistics {
  let [min, max, total, count] = [Infinity, -Infinity, 0, 0];
  const [distinct, counts]: number[][] = [[], []];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
    total += value;
    count++;
    if (distinct.length > MOST_PHASES) continue;
    const phase = distinct.indexOf(value);
    if (phase >= 0) counts[phase]++;
    else counts[distinct.push(value) - 1] = 1;
  }
  const phases =
    distinct.length > MOST_PHASES
      ? undefined
      : distinct.map((value, k) => ({ value, count: counts[k] })).sort((a, b) => a.value - b.value);
  const plain = { min, max, mean: total / count, notFinite: values.length - count, phases };
  if (!(min > 0 && count)) return plain;
  let [logarithms, inverses] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) continue;
    logarithms += Math.log(values[k]);
    inverses += 1 / values[k];
  }
  return { ...plain, geometricMean: Math.exp(logarithms / count), harmonicMean: count / inverses, contrast: max / min };
}

/** The threshold that best separates two classes (Otsu 1979), from 256 bins. */
export function separatingThreshold(values: Float64Array, { min, max, mean, notFinite }: Statistics): number {
  const width = (max - min) / 256;
  const [counts, sums] = [new Float64Array(256), new Float64Array(256)];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    const bin = Math.min(255, Math.floor((value - min) / width));
    counts[bin]++;
    sums[bin] += value - mean;
  }
  const total = values.length - notFinite;
  let [below, moment, best, first, last] = [0, 0, -1, 0, 0];
  for (let bin = 0; bin < 255; bin++) {
    below += counts[bin];
    moment += sums[bin];
    const spread = moment ** 2 / (below * (total - below));
    if (spread > best) [best, first] = [spread, bin];
    if (spread === best) last = bin;
  }
  // Across empty bins every threshold is as good, and the middle one is the safest.
  return width > 0 ? min + width * (1 + (first + last) / 2) : min;
}

/** How the cells that pass a test hang together through their sides, and for each axis whether one region reaches both ends. */
export function connectionsOf({ shape, values }: Block, passes: (value: number) => boolean) {
  const open = new Uint8Array(values.length).map((_, k) => Number(passes(values[k])));
  const found = { regions: 0, spans: shape.map(() => false) };
  const strides = stridesOf(shape);
  const stack: number[] = [];
  const reach = (cell: number) => {
    if (open[cell]) stack.push(cell);
    open[cell] = 0;
  };
  for (let start = open.indexOf(1); start >= 0; start = open.indexOf(1, start)) {
    let sides = 0;
    reach(start);
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      for (let d = 0; d < shape.length; d++) {
        const i = Math.floor(cell / strides[d]) % shape[d];
        if (i > 0) reach(cell - strides[d]);
        else sides |= 1 << domainSide(d, 0);
        if (i < shape[d] - 1) reach(cell + strides[d]);
        else sides |= 1 << domainSide(d, 1);
      }
    }
    found.regions++;
    for (const d of shape.keys()) found.spans[d] ||= ((sides >> domainSide(d, 0)) & 3) === 3;
  }
  return found;
}

/** The ways that a region spans, such as "left to right". */
export const waysSpanned = (spans: boolean[]): string[] =>
  spans.flatMap((spanned, d) =>
    spanned
      ? sideNames(d + 1)
          .slice(-2)
          .join(" to ")
      : [],
  );
