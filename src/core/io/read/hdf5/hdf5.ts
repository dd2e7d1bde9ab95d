// HDF5 files, which include NetCDF-4 and MATLAB's version 7.3.

import { strToU8 } from "fflate";
import { Dataset, ExternalLink, File, Group, ready } from "h5wasm";
import { Refusal } from "../../../scene/refusal";
import { withMrstGrid } from "../arrays/mrst";
import { densify, expandStarts } from "../arrays/sparse";
import { cutShort, damaged, integersOf, search } from "../bytes";
import { Budget, checkArrays, type DataArray, type DataFile, fileOfArrays } from "../data";
import { namesKappa } from "../kappa-names";
import { attribute, nameOf, plainArray, type Reading, valuesOf } from "./datasets";

/** In the library's own file system, which is in memory. Links to other files find nothing there. */
const PATH = "/data.h5";
/** Links can make a group its own member. */
const DEEPEST_GROUP = 12;
const MATLAB_NUMBERS = /^(double|single|logical|u?int\d+)$/;

/** Like `plainArray`. MATLAB and Octave store columns first, so HDF5 lists the sizes the other way round. */
function columnArray(dataset: Dataset, name: string, { budget }: Reading): DataArray | string {
  const [kind = "double"] = attribute(dataset, "MATLAB_class");
  if (!MATLAB_NUMBERS.test(String(kind)))
    return kind === "char" ? "text" : kind === "cell" ? "a cell array" : "an object";
  const values = attribute(dataset, "MATLAB_empty")[0] ? "empty" : valuesOf(dataset, budget);
  if (typeof values === "string") return values;
  const shape = dataset.shape?.length ? dataset.shape.toReversed() : [1];
  return { name, shape, fastest: "first", values, axes: "unknown", ...(kind === "logical" && { content: "boolean" }) };
}

function sparseArray(group: Group, name: string, { budget, notes }: Reading): DataArray | string {
  const [entries, rows, starts] = ["data", "ir", "jc"].map((part) => {
    const dataset = group.keys().includes(part) && group.get(part);
    return dataset instanceof Dataset ? valuesOf(dataset, budget) : new Float64Array(0);
  });
  if (typeof entries === "string" || typeof rows === "string" || typeof starts === "string")
    return "not of real numbers";
  const shape = [Number(attribute(group, "MATLAB_sparse")[0]), starts.length - 1];
  notes.add(`The sparse matrix "${name}" was made dense.`);
  return densify(name, shape, [rows, expandStarts(starts, shape[1], rows.length), entries], budget);
}

function arraysOf(file: File, reading: Reading): DataArray[] {
  const { matlab, notes } = reading;
  const arrays: DataArray[] = [];
  let met = 0;
  const take = (name: string, found: DataArray | string) => {
    if (typeof found !== "string") arrays.push(found);
    else notes.add(`Passed over "${name}", which is ${found}.`);
  };
  function visit(group: Group, depth: number): void {
    // Octave makes a group of each variable, with its "type" and its "value".
    const octave = attribute(group, "OCTAVE_NEW_FORMAT").length > 0;
    // MATLAB keeps the insides of its cell arrays and objects in #refs# and #subsystem#.
    for (const key of group.keys().filter((each) => (octave ? each === "value" : !(matlab && each.startsWith("#"))))) {
      checkArrays(++met);
      const entity = group.get(key);
      const path = `${nameOf(group)}/${key}`.replace(/^\//, "");
      const name = matlab ? path.replaceAll("/", ".") : octave ? path.replaceAll("/value", "") : path;
      if (entity instanceof Dataset) take(name, (matlab || octave ? columnArray : plainArray)(entity, name, reading));
      else if (entity instanceof ExternalLink && namesKappa(name))
        throw new Refusal(`"${name}" is a link to another file, "${entity.filename.slice(0, 200)}". Open that one.`);
      else if (!(entity instanceof Group)) take(name, "a link or a type");
      else if (attribute(entity, "MATLAB_sparse").length) take(name, sparseArray(entity, name, reading));
      else if (depth < DEEPEST_GROUP) visit(entity, depth + 1);
      else take(name, "nested too deeply");
    }
  }
  if (file.keys().includes("VTKHDF"))
    throw new Refusal("This is a VTKHDF file, which cannot be read. Save it as .vti or .vtu.");
  visit(file, 0);
  return matlab ? withMrstGrid(arrays, reading.budget, notes) : arrays;
}

/**
 * The library never returns from a global heap with an object of no length, so the heaps are walked first.
 * See "Global Heap" in the HDF5 file format specification.
 */
function checkHeaps(bytes: Uint8Array): void {
  const mark = strToU8("GCOL\x01\0\0\0", true);
  const read = integersOf(bytes, true);
  for (let start = search(bytes, mark, 0); start >= 0; start = search(bytes, mark, start)) {
    const end = start + read(start + 8, 8);
    for (start += 16; start + 16 <= end; ) {
      // Object 0 is the free space, whose size includes its header.
      const length = read(start, 2) ? 16 + 8 * Math.ceil(read(start + 8, 8) / 8) : read(start + 8, 8);
      if (!length || start + length > end) throw damaged("one of its HDF5 heaps is broken");
      start += length;
    }
  }
}

export async function readHdf5(bytes: Uint8Array, matlab: boolean): Promise<DataFile> {
  checkHeaps(bytes);
  const library = await ready;
  // Otherwise the library prints its errors and goes on with whatever its memory holds.
  library.activate_throwing_error_handler();
  library.FS.writeFile(PATH, bytes);
  const reading = { matlab, budget: new Budget(), notes: new Set<string>() };
  let file: File | undefined;

  try {
    file = new File(PATH, "r");
    return fileOfArrays(matlab ? "MATLAB 7.3" : "HDF5", arraysOf(file, reading), reading.notes);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw /truncated file/.test(String(error)) ? cutShort() : damaged("the HDF5 library cannot read it");
  } finally {
    file?.close();
    library.FS.unlink(PATH);
  }
}
