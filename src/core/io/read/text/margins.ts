// Wholly blank rows and columns around a matrix. They may be cells without data, or only a margin or a closing delimiter.
import { counted } from "../../../scene/wording";
import type { DataArray } from "../data";
import { checkValues } from "../limits";

/** How many blank columns or rows lie on each side. */
export type Edges = Record<"left" | "right" | "top" | "bottom", number>;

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
