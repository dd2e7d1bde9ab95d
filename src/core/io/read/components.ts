// Arrays with several numbers in each cell.
import type { DataArray, Numbers } from "./data";
import { namesKappa } from "./kappa-names";

export const emptyLike = (values: Numbers, length: number): Numbers =>
  new (values.constructor as new (length: number) => Numbers)(length);

/** Arrays of one type, end to end. */
export function joined(parts: Numbers[]): Numbers {
  if (parts.length === 1) return parts[0];
  const all = emptyLike(
    parts[0],
    parts.reduce((length, part) => length + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

/** One of `count` components that take turns in `values`. */
export function component(values: Numbers, count: number, which: number): Numbers {
  if (count === 1) return values;
  const part = emptyLike(values, values.length / count);
  for (let k = 0; k < part.length; k++) part[k] = values[k * count + which];
  return part;
}

export const componentsOf = (values: Numbers, count: number): Numbers[] =>
  Array.from({ length: count }, (_, which) => component(values, count, which));

type Cells = Omit<DataArray, "values">;

/** κ from the entries of a tensor, of which `diagonal` are along the indices. A grid can hold no others. */
export function tensorArray(cells: Cells, diagonal: Numbers[], others: Numbers[]): DataArray {
  const array = { ...cells, values: diagonal[0], diagonal: cells.shape.map((_, k) => diagonal[k] ?? diagonal[0]) };
  const skewed = new Uint8Array(array.values.length).map((_, k) => Number(others.some((entry) => entry[k])));
  if (!skewed.includes(1)) return array;
  const reason = `${cells.name} is a tensor with entries off its diagonal, and a grid can hold only the diagonal. Save that alone.`;
  return { ...array, obstacles: [...(cells.obstacles ?? []), { reason, cells: skewed }] };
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
  const others = parts.filter((_, k) => !places.includes(k));
  return [
    tensorArray(
      cells,
      places.map((k) => parts[k]),
      others,
    ),
  ];
}
