// ITK's MetaImage (.mhd, .mha): lines of "Key = value", of which ElementDataFile is the last.
import { Refusal } from "../../../scene/refusal";
import { cutShort, type NumberType, withoutMark } from "../bytes";
import { arraysOfComponents, componentsOf } from "../components";
import { checkArrays, type DataFile, fileOfArrays } from "../data";
import { quoted } from "../scanner";
import type { Source } from "../source";
import { checkShape, contentOf, onLattice } from "./geometry";
import { headerLines, namedFiles, numbersIn, storedValues } from "./stored";

// biome-ignore format: a row for each size
const TYPES = new Map<string, NumberType>([
  ["CHAR", "i1"], ["UCHAR", "u1"],
  ["SHORT", "i2"], ["USHORT", "u2"],
  ["INT", "i4"], ["UINT", "u4"], ["LONG", "i4"], ["ULONG", "u4"], ["FLOAT", "f4"],
  ["LONG_LONG", "i8"], ["ULONG_LONG", "u8"], ["DOUBLE", "f8"],
]);

function headerOf(bytes: Uint8Array) {
  const entries = new Map<string, string>();
  for (const { line, next } of headerLines(bytes)) {
    const [, key, value] = /^(\w+)\s*[=:]\s*(.*)$/s.exec(line) ?? [];
    if (key) entries.set(key, value);
    if (key === "ElementDataFile") return { entries, place: value, rest: bytes.subarray(next) };
  }
  throw cutShort();
}

export async function readMetaImage({ bytes, companion }: Source): Promise<DataFile> {
  const { entries, place, rest } = headerOf(withoutMark(bytes));
  const text = (...keys: string[]) => keys.map((key) => entries.get(key)).find(Boolean) ?? "";
  const list = (...keys: string[]) => (text(...keys) ? numbersIn(text(...keys)) : undefined);
  const holds = (...keys: string[]) => /^[t1]/i.test(text(...keys));
  const type = TYPES.get(text("ElementType").replace(/^MET_|_ARRAY$/g, ""));
  if (!type) throw new Refusal(`This MetaImage's ElementType, ${quoted(text("ElementType"))}, cannot be read.`);
  const shape = checkShape(list("DimSize") ?? []);
  const [channels] = checkShape(list("ElementNumberOfChannels") ?? [1]);
  checkArrays(channels);

  const files = /^local$/i.test(place) ? [rest] : await Promise.all(namedFiles(place, rest).map(companion));
  const stored = storedValues(files, {
    shape: [channels, ...shape],
    type,
    little: !holds("BinaryDataByteOrderMSB", "ElementByteOrderMSB"),
    encoding: text("BinaryData") && !holds("BinaryData") ? "text" : holds("CompressedData") ? "deflate" : "raw",
    skip: Number(text("HeaderSize")),
  });
  const notes = new Set<string>();
  const [slope] = list("ElementToIntensityFunctionSlope") ?? [1];
  const [offset] = list("ElementToIntensityFunctionOffset") ?? [0];
  const values = slope === 1 && offset === 0 ? stored : new Float64Array(stored).map((value) => slope * value + offset);
  if (values !== stored) notes.add(`Values are ${slope} times the stored ones, plus ${offset}, as the header says.`);

  const spacing = list("ElementSpacing", "ElementSize");
  const directions = list("TransformMatrix", "Rotation", "Orientation");
  const steps = shape.map((_, k) =>
    shape.map((_, d) => (spacing ? spacing[k] : 1) * (directions ? directions[k * shape.length + d] : Number(k === d))),
  );
  const cells = { name: "", shape, fastest: "first", axes: "xyz", ...contentOf(stored) } as const;
  const arrays = arraysOfComponents(cells, componentsOf(values, channels)).map((array) =>
    spacing || directions ? onLattice(array, steps, list("Offset", "Origin", "Position"), notes) : array,
  );
  return fileOfArrays("MetaImage", arrays, notes);
}
