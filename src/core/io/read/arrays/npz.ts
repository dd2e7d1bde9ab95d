// NumPy's .npz archives, and the sparse matrices that SciPy saves in them.
import { Refusal } from "../../../scene/refusal";
import { damaged, latin1 } from "../bytes";
import type { DataArray, DataFile } from "../data";
import { Budget } from "../limits";
import { npyArray, npyHeader } from "./npy";
import { densify, expandStarts } from "./sparse";
import { type Member, zipMembers } from "./zip";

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
  return { kind: "grid", format: "SciPy sparse matrix", notes: ["The sparse matrix was made dense."], arrays };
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
  if (!arrays.length) throw new Refusal(`This archive holds no array of real numbers. ${notes.slice(0, 3).join(" ")}`);
  return { kind: "grid", format: "NumPy archive", notes, arrays };
}
