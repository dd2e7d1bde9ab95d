// NumPy's .npy format, versions 1 to 3: a Python dictionary as text, then the values.
import { Refusal } from "../../../scene/refusal";
import { damaged, integersOf, isNumberType, latin1, numbersOf, sizeOf, span, startsWith } from "../bytes";
import type { DataArray, DataFile } from "../data";
import { Budget, product } from "../limits";

const LONGEST_HEADER = 65535;

const NOT_READ: Record<string, string> = {
  c: "complex numbers",
  O: "Python objects",
  U: "text",
  S: "text",
  M: "dates",
  m: "durations",
  f: "extended-precision numbers",
};

export function npyHeader(bytes: Uint8Array) {
  if (!startsWith(bytes, "\x93NUMPY")) throw damaged("an array has no NumPy header");
  const read = integersOf(bytes, true);
  const version = read(6, 1);
  if (version < 1 || version > 3) throw new Refusal(`NumPy's format ${version} cannot be read, only 1 to 3.`);
  const at = version === 1 ? 10 : 12;
  const length = read(8, at - 8);
  const text = latin1(span(bytes, at, length).subarray(0, LONGEST_HEADER));
  const type = /['"]descr['"]: *(?:['"]([<>|=]?)(\w+)|\[)/.exec(text);
  const order = /['"]fortran_order['"]: *(True|False)/.exec(text);
  const sizes = /['"]shape['"]: *\(([\d, L]{0,400})\)/.exec(text);
  if (!type || !order || !sizes) throw damaged("its NumPy header cannot be understood");
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  return { type: type[2] ?? "", little: type[1] !== ">", fortran: order[1] === "True", shape, start: at + length };
}

/** The array, or else what the file holds in place of real numbers. */
export function npyArray(bytes: Uint8Array, name: string, budget: Budget): DataArray | string {
  const { type, little, fortran, shape, start } = npyHeader(bytes);
  const stored = type === "b1" ? "u1" : type;
  if (!isNumberType(stored)) return NOT_READ[type[0]] ?? "records or values of an unknown type";
  if (shape.includes(0)) return "no values";
  budget.hold(shape);
  return {
    name,
    shape: shape.length ? shape : [1],
    fastest: fortran ? "first" : "last",
    values: numbersOf(span(bytes, start, product(shape) * sizeOf(stored)), stored, little),
    axes: "unknown",
    ...(type === "b1" && { content: "boolean" }),
  };
}

export function readNpy(bytes: Uint8Array): DataFile {
  const array = npyArray(bytes, "", new Budget());
  if (typeof array === "string") throw new Refusal(`This NumPy file holds ${array}. Save an array of real numbers.`);
  const more = startsWith(bytes.subarray(npyHeader(bytes).start + array.values.byteLength), "\x93NUMPY");
  const notes = more ? ["Only the first of the file's arrays was read. Save several with numpy.savez."] : [];
  return { kind: "grid", format: "NumPy array", notes, arrays: [array] };
}
