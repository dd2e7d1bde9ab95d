// Named columns become arrays, on a grid where some of them are its coordinates.
import { Refusal } from "../../../scene/refusal";
import { component } from "../components";
import { checkArrays, checkValues, type DataArray, gridArray, namesOf, product, rankOf } from "../data";

export interface Column {
  name: string;
  values: Float64Array;
}

/** How far from its place a coordinate may be, in cells, since files round them. */
const ROUNDING = 0.05;

const COORDINATES = [
  ["x", "y", "z"],
  ["i", "j", "k"],
];

/** "X (m)", "x_m", "xcoord" and "ix" lose their units and trimmings. */
export const bare = (name: string) =>
  name.toLowerCase().replace(/^([xyzijk])(\s*[([].*|[ _.-]?(coord\w*|index|cent(re|er))|[ _/.](m|[ckmuµ]m|ft))$/, "$1");

export const hasCoordinates = (names: string[]): boolean =>
  COORDINATES.some(([x, y]) => names.some((name) => bare(name) === x) && names.some((name) => bare(name) === y));

export function splitColumns(names: string[], table: Float64Array): Column[] {
  checkArrays(names.length);
  return names.map((name, k) => ({ name, values: component(table, names.length, k) }));
}

/** The evenly spaced levels that the values take, if they do. */
export function levelsOf(values: Float64Array) {
  const sorted = values.slice().sort();
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  if (!Number.isFinite(last - first)) return undefined;
  let [widest, count] = [0, 1];
  for (let k = 1; k < sorted.length; k++) widest = Math.max(widest, sorted[k] - sorted[k - 1]);
  for (let k = 1; k < sorted.length; k++) if (sorted[k] - sorted[k - 1] > widest / 2) count++;
  const step = count > 1 ? (last - first) / (count - 1) : 1;
  const place = (value: number) => (value - first) / step;
  const even = values.every((value) => Math.abs(place(value) - Math.round(place(value))) <= ROUNDING);
  return even ? { first, step, count, index: (row: number) => Math.round(place(values[row])) } : undefined;
}

/** Each row's cell, if the rows lie on a regular grid, once each, and fill at least a quarter of it. */
function gridOf(coordinates: Column[]) {
  const levels = coordinates.flatMap(({ values }) => levelsOf(values) ?? []);
  if (levels.length < coordinates.length) return undefined;
  if (levels[2]?.count === 1) levels.pop();
  const shape = levels.map(({ count }) => count);
  const rows = coordinates[0].values.length;
  if (product(shape) < rows || product(shape) > 4 * rows) return undefined;
  const cells = new Int32Array(rows);
  for (const { count, index } of levels.toReversed())
    for (let row = 0; row < rows; row++) cells[row] = cells[row] * count + index(row);
  const filled = new Uint8Array(product(shape));
  for (let row = 0; row < rows; row++) if (filled[cells[row]]++) return undefined;
  return { levels, shape, cells, gaps: filled.length - rows };
}

export const listOf = ({ name, values }: Column): DataArray => gridArray("xyz", [values.length], values, name);

/** The size of a cell and the lower corner, where these levels are the cells' centres. */
export const aroundLevels = (levels: { first: number; step: number }[]) => ({
  spacing: levels.map(({ step }) => step),
  origin: levels.map(({ first, step }) => first - step / 2),
});

/** A table with no header is x, y, perhaps z, and a value, if those columns fill a grid. */
export function unnamedColumns(table: Float64Array, width: number): Column[] | undefined {
  if (width !== 3 && width !== 4) return undefined;
  const columns = splitColumns([...COORDINATES[0].slice(0, width - 1), "value"], table);
  const { shape = [], gaps } = gridOf(columns.slice(0, -1)) ?? {};
  return !gaps && rankOf(shape) > 1 ? columns : undefined;
}

export function columnArrays(columns: Column[], notes: string[]): DataArray[] {
  const named = (letters: string[]) => letters.flatMap((axis) => columns.find(({ name }) => bare(name) === axis) ?? []);
  const systems = COORDINATES.filter(([x, y]) => named([x, y]).length === 2);
  let gapped: { arrays: DataArray[]; note: string } | undefined;
  for (const letters of systems) {
    // A column named z or k may be a third coordinate, or the value itself.
    for (const coordinates of [named(letters), named(letters.slice(0, 2))]) {
      const others = columns.filter((column) => !coordinates.includes(column));
      const indices = systems.flatMap((system) => named(system.slice(0, 2)));
      const rest = others.filter((column) => !indices.includes(column));
      const grid = rest.length ? gridOf(coordinates) : undefined;
      if (!grid) continue;
      const { levels, shape, cells, gaps } = grid;

      const lengths = letters[0] === "x" && shape.every((count) => count > 1);
      const note = `The columns ${namesOf(coordinates)} give ${lengths ? "the centres of " : ""}${shape.join(" × ")} cells`;
      checkValues(product(shape) * rest.length);
      const arrays = rest.map(({ name, values }) => {
        const ordered = new Float64Array(product(shape)).fill(Number.NaN);
        for (let row = 0; row < cells.length; row++) ordered[cells[row]] = values[row];
        const array = gridArray("xyz", [...shape], ordered, gaps ? `${name} (on the grid)` : name);
        return lengths ? { ...array, ...aroundLevels(levels) } : array;
      });
      if (!gaps) {
        notes.push(`${note}.`);
        return arrays;
      }
      gapped ??= { arrays, note: `${note}, of which ${gaps} have no row and so no value.` };
    }
  }
  const coordinates = systems.flatMap((letters) => named(letters.slice(0, 2)));
  if (coordinates.length === columns.length) throw new Refusal("This table has coordinates, but no column of values.");
  const irregular = `The columns ${namesOf(coordinates)} do not fill a regular grid, so`;
  // Rows that are left out may be holes in a medium, or the columns may be values at the nodes of a mesh. Both are offered.
  if (gapped) notes.push(gapped.note);
  else if (coordinates.length) notes.push(`${irregular} each column is a list in the file's order.`);
  const reason = `${irregular} the values are not those of equal cells. Resample them, or give a cell size to take them in the file's order.`;
  const placed = coordinates.length ? { obstacles: [{ reason, unless: "cellSize" as const }] } : {};
  const lists = [...columns.filter((column) => !coordinates.includes(column)), ...coordinates];
  return [...lists.map((column) => ({ ...listOf(column), ...placed })), ...(gapped?.arrays ?? [])];
}
