// The doubts about a matrix in a text file: whether its blank edges are holes, and whether it is only a wrapped list.

import { counted } from "../../../scene/wording";
import { checkValues, type DataArray } from "../data";
import type { Delimiter } from "./cells";

/** How many wholly blank columns or rows lie on each side. They may be holes, a margin or a closing delimiter. */
type Edges = Record<"left" | "right" | "top" | "bottom", number>;

/**
 * They are holes where blank cells reach that side of the matrix, as around a masked region. In a matrix with no blank
 * cell they are a margin. Otherwise a blank column could be either, and the import is refused.
 */
export function withBlankEdges(matrix: DataArray, edges: Edges, notes: string[]): DataArray {
  const { values, shape } = matrix;
  const [rows, width] = shape;
  const hasBlank = (first: number, step: number, length: number) =>
    Array.from({ length }, (_, k) => values[first + k * step]).some(Number.isNaN);
  const reached = {
    left: hasBlank(0, width, rows),
    right: hasBlank(width - 1, width, rows),
    top: hasBlank(0, 1, width),
    bottom: hasBlank(values.length - width, 1, width),
  };
  const kept = { ...edges };
  const obstacles = [];
  for (const side of ["left", "right", "top", "bottom"] as const) {
    if (!edges[side]) continue;
    const isColumn = side === "left" || side === "right";
    const blank = `${counted(edges[side], isColumn ? "blank column" : "blank row")} at the ${side}`;
    if (reached[side]) {
      notes.push(`Kept ${blank} as cells without a value.`);
      continue;
    }
    kept[side] = 0;
    if (isColumn && values.some(Number.isNaN))
      obstacles.push({
        reason: `The table has ${blank}, which could be a margin or holes. Delete the empty cells there, or fill them with NaN.`,
      });
    else notes.push(`Took ${blank} as a margin. For holes, write NaN there.`);
  }
  if (obstacles.length) return { ...matrix, obstacles };
  const [height, length] = [kept.top + rows + kept.bottom, kept.left + width + kept.right];
  if (height * length === values.length) return matrix;
  checkValues(height * length);
  const all = new Float64Array(height * length).fill(Number.NaN);
  for (let row = 0; row < rows; row++)
    all.set(values.subarray(row * width, (row + 1) * width), (kept.top + row) * length + kept.left);
  return { ...matrix, shape: [height, length], values: all };
}

/**
 * In a table a line's first value is like the one above it, and in a wrapped list like the one that ends the line before.
 * This is a sign test of the two, in standard deviations: positive for a table, and near zero for noise.
 */
function signOfTable(values: Float64Array, width: number): number {
  let [above, before] = [0, 0];
  for (let k = width; k < values.length; k += width) {
    // Exact repeats tell nothing, since a list with a short period has them too.
    if (values[k] === values[k - width] || values[k] === values[k - 1]) continue;
    const lead = Math.abs(values[k] - values[k - 1]) - Math.abs(values[k] - values[k - width]);
    if (lead > 0) above++;
    else if (lead < 0) before++;
  }
  return (above - before) / Math.sqrt(above + before || 1);
}

/** Whether the rows may only be a list that Fortran or a simulator has wrapped, so that a person must give the shape. */
export function looksWrapped(values: Float64Array, width: number, delimiter: Delimiter): boolean {
  const rows = values.length / width;
  const slenderness = rows / width;
  if (width > 20 || rows < 20 || slenderness < 5) return false;
  if (slenderness >= 50) return true;
  const sign = signOfTable(values, width);
  if (Math.abs(sign) > 3) return sign < 0;
  // Where the values do not tell, the layout must: lists are mostly parted by spaces, and most often six to a line.
  const spaced = width > 2 && width <= 10 && /\s/.test(delimiter);
  return slenderness > (spaced ? 12.5 : 25) || (spaced && width === 6);
}
