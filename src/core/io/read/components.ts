// Arrays with several numbers in each cell.
import { sum } from "../../linalg/matrix";
import { type DataArray, type Numbers, type Obstacle, product } from "./data";
import { namesKappa } from "./kappa-names";

export const emptyLike = <T extends Numbers>(values: T, length: number): T =>
  new (values.constructor as new (length: number) => T)(length);

/** Arrays of one type, end to end. */
export function joined<T extends Numbers>(parts: T[]): T {
  if (parts.length === 1) return parts[0];
  const all = emptyLike(parts[0], sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

/** One of `count` components that take turns in `values`. */
export function component<T extends Numbers>(values: T, count: number, which: number): T {
  if (count === 1) return values;
  const part = emptyLike(values, values.length / count);
  for (let k = 0; k < part.length; k++) part[k] = values[k * count + which];
  return part;
}

export const componentsOf = <T extends Numbers>(values: T, count: number): T[] =>
  Array.from({ length: count }, (_, which) => component(values, count, which));

/** Some of the rows of `width` numbers that stand end to end in `values`. */
export function rowsAt(values: Numbers, rows: ArrayLike<number>, width: number): Float64Array {
  const picked = new Float64Array(rows.length * width);
  for (let k = 0; k < rows.length; k++)
    for (let part = 0; part < width; part++) picked[k * width + part] = values[rows[k] * width + part];
  return picked;
}

/** Every sum of one entry of each line, with the first line running fastest. */
export const sumsOf = (lines: Int32Array[]): Int32Array =>
  lines.reduce(
    (sums, line) =>
      new Int32Array(sums.length * line.length).map(
        (_, k) => sums[k % sums.length] + line[Math.floor(k / sums.length)],
      ),
    Int32Array.of(0),
  );

/** A rectangle or a box of values, row by row. Each one's place is the sum of one entry of each line. */
export function gathered(values: Numbers, [xs, ...others]: Int32Array[]): Float64Array {
  const rows = sumsOf(others);
  const cells = new Float64Array(xs.length * rows.length);
  for (let j = 0, k = 0; j < rows.length; j++) for (let i = 0; i < xs.length; i++) cells[k++] = values[rows[j] + xs[i]];
  return cells;
}

type Cells = Omit<DataArray, "values">;

/** κ from the entries of a tensor, whose diagonal stands at `places`. A grid can hold no other entries. */
export function tensorArray(cells: Cells, entries: Numbers[], places: number[]): DataArray {
  const [diagonal, others] = [places.map((k) => entries[k]), entries.filter((_, k) => !places.includes(k))];
  const array = { ...cells, values: diagonal[0], diagonal: cells.shape.map((_, k) => diagonal[k] ?? diagonal[0]) };
  const skewed = new Uint8Array(array.values.length).map((_, k) => Number(others.some((entry) => entry[k])));
  if (!skewed.includes(1)) return array;
  const reason = `${cells.name} is a tensor with entries off its diagonal, and a grid can hold only the diagonal. Save that alone.`;
  return withObstacle(array, { reason, cells: skewed });
}

/** Where xx, yy, zz and xy stand among a tensor's components, by their number. Six are in VTK's order. */
export const TENSOR_PLACES: Record<number, { diagonal: number[]; xy?: number }> = {
  2: { diagonal: [0, 1] },
  3: { diagonal: [0, 1, 2] },
  4: { diagonal: [0, 3], xy: 1 },
  6: { diagonal: [0, 1, 2], xy: 3 },
  9: { diagonal: [0, 4, 8], xy: 1 },
};

/** The components of κ make one array with a tensor, and any others an array each. */
export function arraysOfComponents(cells: Cells, parts: Numbers[]): DataArray[] {
  if (parts.length === 1) return [{ ...cells, values: parts[0] }];
  const places = namesKappa(cells.name) && TENSOR_PLACES[parts.length]?.diagonal;
  if (!places) return parts.map((values, k) => ({ ...cells, name: `${cells.name || "channel"} ${k}`, values }));
  return [tensorArray(cells, parts, places)];
}

/** How far apart in `values` two neighbours along an index are. */
export const strideOf = ({ shape, fastest }: DataArray, index: number): number =>
  product(fastest === "first" ? shape.slice(0, index) : shape.slice(index + 1));

export const withObstacle = (array: DataArray, obstacle: Obstacle): DataArray => ({
  ...array,
  obstacles: [...(array.obstacles ?? []), obstacle],
});
