// The structs of the MATLAB Reservoir Simulation Toolbox. A grid G has the shape, and `rock` a row for each active cell.
import { tensorArray } from "../components";
import { type Budget, type DataArray, isCount, type Numbers, type Obstacle, product } from "../data";
import { betweenLines } from "../volume/geometry";

/** Where xx, yy and zz stand among the columns of `rock.perm`, by the grid's dimension and the number of columns. */
const DIAGONALS: Record<string, number[]> = { "2,2": [0, 1], "2,3": [0, 2], "3,3": [0, 1, 2], "3,6": [0, 3, 5] };

function columnsOf({ shape: [rows, count = 1], values }: DataArray): Numbers[] {
  return Array.from({ length: count }, (_, k) => values.subarray(k * rows, (k + 1) * rows));
}

/** The different values among some coordinates, ascending. */
function distinct(coordinates: Numbers): number[] {
  const sorted = Float64Array.from(new Set(coordinates)).sort();
  const slack = 1e-9 * (sorted[sorted.length - 1] - sorted[0]);
  return Array.from(sorted.filter((at, k) => !k || at - sorted[k - 1] > slack));
}

/** Sizes come from the nodes if those lie on the planes of a box. Along any other index the cells must not be cut across. */
function withSizes(array: DataArray, nodes: DataArray | undefined, notes: Set<string>): DataArray {
  if (nodes?.shape[1] !== array.shape.length) return array;
  const found = columnsOf(nodes).map(distinct);
  const obstacles = [...(array.obstacles ?? [])];
  const lines = array.shape.map((count, index) => {
    const at = found[index];
    if (at.length === count + 1) return at;
    const reason = `The cells of ${nodes.name} are not boxes along ${"xyz"[index]}. Give the size of a cell to take them as one shape.`;
    obstacles.push({ reason, along: index, unless: "cellSize" });
    return Array.from({ length: count + 1 }, (_, k) => at[0] + (k * (at[at.length - 1] - at[0] || count)) / count);
  });
  const names = [..."xyz"].map((axis) => `${axis} in ${nodes.name}`);
  return { ...betweenLines(array, lines, names, notes), ...(obstacles.length > 0 && { obstacles }) };
}

/** What scales the flow between cells without being part of `perm`. */
function multipliersOf(arrays: DataArray[], rock: string): Obstacle[] {
  return arrays
    .filter(({ name }) => name === `${rock}.ntg` || name.startsWith(`${rock}.multipliers.`))
    .filter(({ values }) => values.some((value) => value !== 1))
    .map(({ name }) => ({
      reason: `${name} scales the flow between cells, and is not applied. To take the permeability alone, choose the array ${rock}.perm.`,
      unless: "array",
    }));
}

/** Marks a table of a tensor's entries that has no grid. It would otherwise be taken for a picture a few cells wide. */
function refusingLooseTensor(array: DataArray): DataArray {
  const { name, shape, axes } = array;
  if (!/(^|\.)rock\.perm$/.test(name) || axes !== "unknown" || shape.length !== 2 || ![2, 3, 6].includes(shape[1]))
    return array;
  const reason = `${name} has the ${shape[1]} columns of a tensor, but no grid with cartDims gives its shape. Save G with it.`;
  return { ...array, obstacles: [{ reason }] };
}

export const withMrstGrid = (arrays: DataArray[], budget: Budget, notes: Set<string>): DataArray[] =>
  onGrid(arrays, budget, notes).map(refusingLooseTensor);

/** Gives the fields of `rock` the shape and sizes of the file's grid. Other arrays stay as they are. */
function onGrid(arrays: DataArray[], budget: Budget, notes: Set<string>): DataArray[] {
  const sizes = arrays.find(({ name }) => name.endsWith(".cartDims"));
  const shape = Array.from(sizes?.values.subarray(0, 4) ?? []);
  if (!sizes || ![2, 3].includes(shape.length) || !shape.every(isCount)) return arrays;
  const grid = sizes.name.replace(/\.cartDims$/, "");
  const part = (path: string) => arrays.find(({ name }) => name === `${grid}.${path}`);
  const active = part("cells.indexMap")?.values;
  const cells = product(shape);
  if (active?.some((cell) => !(cell >= 1 && cell <= cells))) return arrays;
  const spread = (column: Numbers): Numbers => {
    if (!active) return column;
    budget.hold(shape);
    const values = new Float64Array(cells).fill(Number.NaN);
    for (let k = 0; k < active.length; k++) values[active[k] - 1] = column[k];
    return values;
  };

  return arrays.map((array) => {
    const { name } = array;
    const [rows, columns = 1, ...more] = array.shape;
    const isPerm = /(^|\.)perm$/.test(name);
    const places = columns === 1 ? [0] : isPerm && DIAGONALS[`${shape.length},${columns}`];
    if (!places || more.length || rows !== (active?.length ?? cells) || name.startsWith(`${grid}.`)) return array;
    notes.add(`Arrays with a row for each cell have the shape of ${sizes.name}.`);
    const entries = columnsOf(array).map(spread);
    const obstacles = isPerm ? multipliersOf(arrays, name.replace(/\.perm$/, "")) : [];
    // Depth grows with the third index, as in Eclipse.
    const own = { name, shape, fastest: "first", axes: "eclipse", ...(obstacles.length > 0 && { obstacles }) } as const;
    const shaped = columns === 1 ? { ...own, values: entries[0] } : tensorArray(own, entries, places);
    return withSizes(shaped, part("nodes.coords"), notes);
  });
}
