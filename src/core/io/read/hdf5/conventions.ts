// HDF5 itself knows only arrays. Attributes say more, by the conventions of NetCDF (CF) and of imaging programs.
import { Dataset } from "h5wasm";
import type { DataArray } from "../data";
import { type Budget, isLength } from "../limits";
import { blankNoData } from "../no-data";
import { betweenLines, linesAround } from "../volume/geometry";
import { attribute, nameOf, valuesOf } from "./datasets";

/** Attributes with a voxel's size along each index, and its unit. The first is Fiji's and ilastik's. */
const VOXEL_SIZES = [["element_size_um", "µm"], ["spacing"], ["voxel_size"]];

/** CF conventions, sections 2.5.1 and 8.1. */
function unpacked(dataset: Dataset, array: DataArray, notes: Set<string>): DataArray {
  const single = array.values instanceof Float32Array;
  const marks = ["_FillValue", "missing_value"]
    .flatMap((name) => attribute(dataset, name))
    .map((mark) => (single ? Math.fround(Number(mark)) : mark));

  if (marks.length) blankNoData(array, (value) => marks.includes(value), notes);
  const [[scale = 1], [offset = 0]] = ["scale_factor", "add_offset"].map((name) =>
    attribute(dataset, name).map(Number),
  );
  if (scale === 1 && offset === 0) return array;
  notes.add(`The values of "${array.name}" are ${scale} times the stored ones, plus ${offset}.`);
  return {
    ...array,
    values: new Float64Array(array.values).map((value) => scale * value + offset),
    content: undefined,
  };
}

/** Dimension scales are the coordinates of the cells' centres. x comes last, unless the first scale is named so. */
function onScales(dataset: Dataset, array: DataArray, budget: Budget, notes: Set<string>): DataArray | undefined {
  if (array.shape.length < 2 || array.shape.length > 3) return undefined;
  const scales = array.shape.flatMap((count, index) => {
    const [path] = dataset.get_attached_scales(index);
    const scale = path && dataset.root.get(path);
    // NetCDF makes an empty scale for a dimension that has no coordinates.
    if (!(scale instanceof Dataset) || /not a netCDF variable/.test(scale.get_scale_name() ?? "")) return [];
    const centres = valuesOf(scale, budget);
    return typeof centres !== "string" && centres.length === count
      ? [{ scale, lines: linesAround(Array.from(centres)) }]
      : [];
  });
  if (scales.length < array.shape.length) return undefined;
  const xFirst = /(^|\/)(x|lon\w*|east\w*)$/i.test(scales[0].scale.path);
  if (!xFirst) scales.reverse();
  const cartesian: DataArray = xFirst
    ? { ...array, axes: "xyz" }
    : { ...array, axes: "xyz", shape: array.shape.toReversed(), fastest: "first" };
  const [unit] = attribute(scales[0].scale, "units");
  const names = scales.map(({ scale }) => `coordinates "${nameOf(scale)}"`);
  const lines = scales.map((each) => each.lines);
  const placed = betweenLines(cartesian, lines, names, notes);
  return typeof unit === "string" && unit.length <= 12 ? { ...placed, unit } : placed;
}

export function withConventions(dataset: Dataset, stored: DataArray, budget: Budget, notes: Set<string>): DataArray {
  const array = unpacked(dataset, stored, notes);
  for (const [name, unit] of VOXEL_SIZES) {
    const sizes = attribute(dataset, name).map(Number);
    const spacing = array.shape.map((_, k) =>
      sizes.length === 1 ? sizes[0] : sizes[k + sizes.length - array.shape.length],
    );
    if (!spacing.every(isLength)) continue;
    notes.add(`The sizes of the cells are from the attribute "${name}", in the order of the indices.`);
    return { ...array, spacing, unit };
  }
  return onScales(dataset, array, budget, notes) ?? array;
}
