// NumPy's .npy format, versions 1 to 3, which is a Python dictionary as text and then the values. Also its .npz
// archives, and the sparse matrices that SciPy saves in them.

import { Refusal } from "../../../scene/refusal";
import { damaged, integersOf, isNumberType, latin1, numbersOf, sizeOf, span, startsWith } from "../bytes";
import { Budget, type DataArray, type DataFile, fileOfArrays, product } from "../data";
import { densify, expandStarts } from "./sparse";
import { type Member, zipMembers } from "./zip";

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

function npyHeader(bytes: Uint8Array) {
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
function npyArray(bytes: Uint8Array, name: string, budget: Budget): DataArray | string {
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
  return fileOfArrays("NumPy array", [array], notes);
}

function refuseOtherArchive(members: Member[]): never {
  const has = (pattern: RegExp) => members.some(({ name }) => pattern.test(name));
  if (has(/^xl\//)) throw new Refusal("This is a binary Excel workbook (xlsb). Save it as xlsx or CSV.");
  if (has(/^content\.xml$/)) throw new Refusal("This is an OpenDocument file. Save the sheet as CSV.");
  if (has(/data\.pkl$/)) throw new Refusal("This is a PyTorch file. Save the tensor with numpy.save.");
  throw new Refusal("This zip archive holds no NumPy arrays. Unpack it, and open one of its files.");
}

function readSparse(members: Map<string, Member>): DataFile {
  const unpack = (name: string) => {
    const member = members.get(name);
    if (!member) throw damaged(`its sparse matrix has no "${name}"`);
    return member.unpack();
  };
  const part = (name: string) => {
    const array = npyArray(unpack(name), name, new Budget());
    if (array === "no values") return new Float64Array(0);
    if (typeof array === "string") throw new Refusal(`This sparse matrix holds ${array}. Save real numbers.`);
    return array.values;
  };
  const label = unpack("format");
  const layout = latin1(label.subarray(npyHeader(label).start).subarray(0, 12)).replace(/\W/g, "");
  const shape = Array.from(part("shape").subarray(0, 3));
  if (!["csr", "csc", "coo"].includes(layout) || shape.length !== 2)
    throw new Refusal("Only sparse matrices in CSR, CSC or COO form can be read. Save matrix.tocsr().");
  const entries = part("data");
  const owners = (count: number) => expandStarts(part("indptr"), count, entries.length);
  const rows = layout === "csr" ? owners(shape[0]) : part(layout === "coo" ? "row" : "indices");
  const columns = layout === "csc" ? owners(shape[1]) : part(layout === "coo" ? "col" : "indices");
  if (rows.length !== columns.length) throw damaged("a sparse matrix's indices do not fit its size");
  const arrays = [densify("", shape, [rows, columns, entries], new Budget())];
  return fileOfArrays("SciPy sparse matrix", arrays, ["The sparse matrix was made dense."]);
}

export async function readNpz(bytes: Uint8Array): Promise<DataFile> {
  const all = zipMembers(bytes);
  if (all.some(({ name }) => name === "xl/workbook.xml")) return (await import("../text/xlsx")).readXlsx(all);
  const isArray = ({ name }: Member) => name.endsWith(".npy") && !name.startsWith("__MACOSX/");
  const members = new Map(all.filter(isArray).map((member) => [member.name.slice(0, -4), member]));
  if (!members.size) refuseOtherArchive(all);
  const budget = new Budget();
  for (const { size } of members.values()) budget.unpack(size);
  if (["format", "shape", "data"].every((name) => members.has(name))) return readSparse(members);

  const arrays: DataArray[] = [];
  const notes = all.filter((member) => !isArray(member)).map(({ name }) => `Passed over "${name}": it is no array.`);
  for (const [name, member] of members) {
    const array = npyArray(member.unpack(), name, budget);
    if (typeof array === "string") notes.push(`Passed over "${name}", which holds ${array}.`);
    else arrays.push(array);
  }
  return fileOfArrays("NumPy archive", arrays, notes, "archive");
}
