// The last step for the arrays of every format: it marks missing data and joins the entries of a tensor.
import type { DataArray } from "./data";
import { kappaEntry } from "./kappa-names";
import { blankUsualMarks } from "./no-data";

/** Beyond three indices, those of length 1 are only a program's batch or channel. */
function squeeze(array: DataArray, notes: string[]): void {
  const kept = array.shape.filter((count) => count > 1);
  if (array.shape.length <= 3 || kept.length === array.shape.length) return;
  notes.push(`Dropped the indices of length 1 from ${array.name || "the array"}, ${array.shape.join(" × ")}.`);
  array.shape = kept.length ? kept : [1];
}

const differ = (a: DataArray, b: DataArray) => a.values.some((value, k) => !Object.is(value, b.values[k]));

/** Arrays such as kx, ky and kz are the diagonal of one tensor, which the first of them then stands for. */
function joinEntries(first: DataArray, arrays: DataArray[]): void {
  const stem = ({ name }: DataArray) => name.replace(/[xyz]{1,2}(?=$|\s*[([])/i, "");
  const [y, z, xy] = ["y", "z", "xy"].map((entry) =>
    arrays.find(
      (other) =>
        kappaEntry(other.name) === entry && stem(other) === stem(first) && String(other.shape) === String(first.shape),
    ),
  );
  const obstacles = [...(first.obstacles ?? [])];
  if (xy?.values.some(Boolean))
    obstacles.push({
      reason: `${xy.name} makes κ a full tensor, and a grid can hold only a diagonal one. Name an array to import it alone.`,
      unless: "array",
    });
  const other = [y, z].find((each) => each && differ(each, first));
  const placed = first.axes === "xyz" || first.axes === "eclipse" || first.shape.length < 3;
  if (other && placed) first.diagonal = [first, y ?? first, z ?? first].map(({ values }) => values);
  else if (other) {
    const reason = `${first.name} and ${other.name} differ, and the file does not say which index runs along which axis. Name an array to import it alone.`;
    obstacles.push({ reason, unless: "array" });
  }
  if (obstacles.length) first.obstacles = obstacles;
}

export function settleArrays(arrays: DataArray[], notes: string[]): void {
  for (const array of arrays) {
    squeeze(array, notes);
    if (array.content) continue;
    const { name, values, diagonal } = array;
    blankUsualMarks(array, notes);
    if (!diagonal) continue;
    array.diagonal = diagonal.map((entry) => {
      if (entry === values) return array.values;
      const named = { name, values: entry };
      blankUsualMarks(named, []);
      return named.values;
    });
  }
  for (const array of arrays) if (!array.diagonal && kappaEntry(array.name) === "x") joinEntries(array, arrays);
}
