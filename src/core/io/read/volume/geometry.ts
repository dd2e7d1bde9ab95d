// Where a volume's cells lie, from the ways in which files say it.
import { sum } from "../../../linalg/matrix";
import { damaged } from "../bytes";
import { emptyLike, strideOf, withObstacle } from "../components";
import { type DataArray, isCount, isLength, type Numbers } from "../data";
import { namesKappa } from "../kappa-names";

/** Directions and lengths are often written in single precision. */
const ROUNDING = 1e-5;

/** Scanners and segmentations write small whole numbers, which are shades or labels. */
export const contentOf = (values: Numbers, name = ""): Pick<DataArray, "content"> =>
  values.BYTES_PER_ELEMENT < 4 && !namesKappa(name) ? { content: "image" } : {};

export function checkShape(shape: number[]): number[] {
  if (!shape.length || !shape.every(isCount)) throw damaged("its header gives no sensible size");
  return shape;
}

/** The array with one index running the other way. */
export function reversed(array: DataArray, index: number): DataArray {
  const [run, count] = [strideOf(array, index), array.shape[index]];
  const turn = <T extends Numbers>(values: T): T => {
    const turned = emptyLike(values, values.length);
    for (let block = 0; block < values.length; block += count * run)
      for (let i = 0; i < count; i++)
        for (let k = 0; k < run; k++) turned[block + (count - 1 - i) * run + k] = values[block + i * run + k];
    return turned;
  };
  const values = turn(array.values);
  return {
    ...array,
    values,
    diagonal: array.diagonal?.map((entry) => (entry === array.values ? values : turn(entry))),
    obstacles: array.obstacles?.map((each) => (each.cells ? { ...each, cells: turn(each.cells) } : each)),
  };
}

const dot = (a: number[], b: number[]) => a.reduce((sum, value, d) => sum + value * (b[d] ?? 0), 0);

/** `steps` lead from a cell to the next along each index, and `centre` is the first cell's, where the file gives it. */
export function onLattice(
  array: DataArray,
  steps: number[][],
  centre: number[] | undefined,
  notes: Set<string>,
): DataArray {
  const spacing = steps.map((step) => Math.hypot(...step));
  const sensible = steps.length === array.shape.length && spacing.every(isLength);
  if (!sensible || centre?.some((at) => !Number.isFinite(at)))
    throw damaged("the size or the place of its cells makes no sense");
  const placed = { ...array, spacing };
  if (steps.every((step, k) => Math.abs(step[k]) >= (1 - ROUNDING ** 2) * spacing[k])) {
    const ends = (k: number) => [-0.5, array.shape[k] - 0.5].map((i) => (centre?.[k] ?? 0) + i * steps[k][k]);
    const origin = centre && steps.map((_, k) => Math.min(...ends(k)));
    const falling = steps.map((step, k) => step[k] < 0);
    return upright({ ...placed, origin }, falling, notes);
  }
  return turnedGrid(placed, steps, notes);
}

/** A grid whose `steps` do not follow the axes. Turning it changes no result, but a shear would. */
export function turnedGrid(array: DataArray, steps: number[][], notes: Set<string>): DataArray {
  const cosine = (a: number[], b: number[]) => dot(a, b) / (Math.hypot(...a) * Math.hypot(...b));
  if (steps.every((step, k) => steps.slice(0, k).every((other) => Math.abs(cosine(step, other)) <= 100 * ROUNDING))) {
    notes.add("The grid is turned in space. Its own axes became x, y and z.");
    return array;
  }
  const reason =
    "The grid is sheared: its axes are not at right angles. Resample it, or give the size of a cell to take the cells as rectangles.";
  return withObstacle(array, { reason, unless: "cellSize" });
}

/** Mirrors x and y where the file lists them `falling`. Layers keep their numbers, so z is only marked. */
function upright(array: DataArray, falling: boolean[], notes: Set<string>): DataArray {
  let result = falling[2] ? { ...array, axes: "eclipse" as const } : array;
  for (const index of [0, 1].filter((k) => falling[k])) {
    notes.add(`The file lists ${"xy"[index]} from high to low, so that index was reversed.`);
    result = reversed(result, index);
  }
  return result;
}

/** The lines between cells that have these centres. */
export function linesAround(centres: number[]): number[] {
  if (centres.length < 2) return centres;
  const inner = centres.slice(1).map((at, k) => (at + centres[k]) / 2);
  return [2 * centres[0] - inner[0], ...inner, 2 * centres[centres.length - 1] - inner[inner.length - 1]];
}

/** `lines` are the places between the cells along each index, and `names` what the file calls them. */
export function betweenLines(array: DataArray, lines: number[][], names: string[], notes: Set<string>): DataArray {
  const falling = lines.map((at) => at[1] < at[0]);
  const widths = lines.map((at, index) => {
    const listed = Float64Array.from(at.slice(1), (next, k) => (falling[index] ? at[k] - next : next - at[k]));
    if (!at.every(Number.isFinite) || listed.some((width) => !(width > 0)))
      throw damaged(`its ${names[index]} neither rise nor fall throughout`);
    return falling[index] && index < 2 ? listed.reverse() : listed;
  });
  const means = widths.map((each) => sum(each) / each.length);
  // A flat grid has no thickness, and any will do.
  const spacing = means.map((mean) => mean || (means.find(Boolean) ?? 1));
  const graded = widths.flatMap((each, index) => {
    const farthest = Math.max(Math.abs(lines[index][0]), Math.abs(lines[index][each.length]));
    const slack = ROUNDING * spacing[index] + Math.min(2e-7 * farthest, 1e-2 * spacing[index]);
    return each.some((width) => Math.abs(width - spacing[index]) > slack)
      ? [{ index, name: names[index], widths: each }]
      : [];
  });
  const origin = lines.map((at) => Math.min(at[0], at[at.length - 1]));
  return upright({ ...array, spacing, origin, ...(graded.length > 0 && { graded }) }, falling, notes);
}
