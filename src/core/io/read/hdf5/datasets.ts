// The numbers and attributes of HDF5 datasets, through the HDF Group's own library compiled to WebAssembly.
import { type Dataset, type Group, Module } from "h5wasm";
import { Refusal } from "../../../scene/refusal";
import { isNumberType, numbersOf } from "../bytes";
import type { Numbers } from "../data";
import { type Budget, checkUnpacked, product } from "../limits";
import { quoted } from "../scanner";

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

export function holdsTruths({ metadata }: Dataset): boolean {
  return (
    Object.keys(metadata.enum_type?.members ?? {})
      .sort()
      .join() === "FALSE,TRUE"
  );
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
