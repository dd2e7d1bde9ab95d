// The numbers and attributes of HDF5 datasets, through the HDF Group's own library compiled to WebAssembly.
// HDF5 itself knows only arrays. Attributes say more, by the conventions of NetCDF (CF) and of imaging programs.

import { Dataset, type Group, Module } from "h5wasm";
import { Refusal } from "../../../scene/refusal";
import { isNumberType, numbersOf } from "../bytes";
import { type Budget, checkUnpacked, type DataArray, isLength, type Numbers, product } from "../data";
import { blankNoData } from "../no-data";
import { quoted } from "../scanner";
import { betweenLines, linesAround } from "../volume/geometry";

/** HDF5's classes of types. */
const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];
/** Deflate, shuffle, Fletcher's checksum, Szip, N-bit and scale-offset come with the library. Others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
const LONGEST_ATTRIBUTE = 1000;

export const nameOf = ({ path }: Dataset | Group): string => path.replace(/^\/+/, "");

/** The numbers or the strings of an attribute, or none if there is no such attribute of a plain type. */
export function attribute(owner: Dataset | Group, name: string): (number | string)[] {
  if (!Module.get_attribute_names(owner.file_id, owner.path).includes(name)) return [];
  const { type, size, total_size } = Module.get_attribute_metadata(owner.file_id, owner.path, name);
  if (![INTEGER, FLOAT, STRING].includes(type) || (type === FLOAT && size < 4) || total_size > LONGEST_ATTRIBUTE)
    return [];
  return [owner.get_attribute(name, true) ?? []].flat() as (number | string)[];
}

/** A dataset's values, or else what it holds in place of real numbers. */
export function valuesOf(dataset: Dataset, budget: Budget): Numbers | string {
  const { type, signed, size, shape, chunks, total_size, virtual_sources } = dataset.metadata;
  const code = `${type === FLOAT ? "f" : signed ? "i" : "u"}${size}`;
  if (type === STRING) return "text";
  if (![INTEGER, FLOAT, ENUM].includes(type) || !isNumberType(code)) return "not of real numbers";
  if (!shape || shape.includes(0)) return "empty";
  const name = nameOf(dataset);
  if (virtual_sources?.some(({ file_name }) => file_name !== "."))
    throw new Refusal(`"${name}" is a virtual dataset, whose values are in other files. Open one of those.`);
  const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugin)
    throw new Refusal(
      `The compression of "${name}", ${quoted(plugin.name || String(plugin.id))}, cannot be read. Save it with gzip or none.`,
    );
  budget.hold(shape);
  // A chunk is unpacked whole, and may be larger than the dataset.
  checkUnpacked(size * product(chunks ?? []));
  // The library's own accessor refuses half precision and gives big integers, so its bytes are converted here.
  const pointer = Module._malloc(size * total_size);
  if (!pointer) throw new Refusal(`There is not enough memory for "${name}".`);
  try {
    Module.get_dataset_data(dataset.file_id, dataset.path, null, null, null, BigInt(pointer));
    return numbersOf(Module.HEAPU8.subarray(pointer, pointer + size * total_size), code, true);
  } finally {
    Module._free(pointer);
  }
}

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

export interface Reading {
  matlab: boolean;
  budget: Budget;
  notes: Set<string>;
}

/** A dataset's array as its attributes describe it, or else what it holds in place of one. */
export function plainArray(dataset: Dataset, name: string, { budget, notes }: Reading): DataArray | string {
  const values = valuesOf(dataset, budget);
  if (typeof values === "string") return values;
  const shape = dataset.shape?.length ? dataset.shape : [1];
  const members = Object.keys(dataset.metadata.enum_type?.members ?? {});
  const content = members.sort().join() === "FALSE,TRUE" ? { content: "boolean" as const } : {};
  const array = unpacked(dataset, { name, shape, fastest: "last", values, axes: "unknown", ...content }, notes);
  for (const [key, unit] of VOXEL_SIZES) {
    const sizes = attribute(dataset, key).map(Number);
    const spacing = shape.map((_, k) => sizes[sizes.length === 1 ? 0 : k + sizes.length - shape.length]);
    if (!spacing.every(isLength)) continue;
    notes.add(`The sizes of the cells are from the attribute "${key}", in the order of the indices.`);
    return { ...array, spacing, unit };
  }
  return onScales(dataset, array, budget, notes) ?? array;
}
