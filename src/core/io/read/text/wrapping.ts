// Tells a narrow table from a list that Fortran or a simulator has wrapped at a few values to the line.
import type { Delimiter } from "./cells";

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

/** Whether the rows may only be the lines of a list, so that a person must give the shape. */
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
