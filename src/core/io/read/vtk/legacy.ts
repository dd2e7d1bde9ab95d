// VTK's legacy .vtk files: keywords and counts as text, with the numbers after them as text or big-endian binary.

import { strToU8 } from "fflate";
import { cutShort, damaged, type NumberType, numbersOf, sizeOf, span, unpackBits, withoutMark } from "../bytes";
import { Budget, checkArrays, type DataFile, type Field, type Numbers } from "../data";
import { quoted, Scanner } from "../scanner";
import { type CellList, type Fields, POLY_LISTS, stepsOf, unreadKind } from "./dataset";
import { gridFile, type Places } from "./grid";
import { meshFile, structuredCells } from "./mesh";

// biome-ignore format: a row for each size
const TYPES = new Map<string, NumberType>([
  ["char", "i1"], ["signed_char", "i1"], ["unsigned_char", "u1"],
  ["short", "i2"], ["unsigned_short", "u2"],
  ["int", "i4"], ["unsigned_int", "u4"], ["vtkidtype", "i4"], ["float", "f4"],
  ["long", "i8"], ["unsigned_long", "u8"], ["double", "f8"],
  ...[8, 16, 32, 64].flatMap((bits) => [[`vtktypeint${bits}`, `i${bits / 8}`], [`vtktypeuint${bits}`, `u${bits / 8}`]] as [string, NumberType][]),
]);
/** The attributes whose keyword gives their number of components. */
const COMPONENTS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

class LegacySource extends Scanner {
  private readonly budget = new Budget();

  count(): number {
    const count = this.integer();
    return count >= 0 ? count : this.refuse(`a count is ${count}.`);
  }

  /** Spaces and other special bytes are written as in a web address. */
  name(): string {
    const escaped = this.word().replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    return new TextDecoder().decode(strToU8(escaped, true));
  }

  /** Moves past the next word if it is this keyword. */
  takes(keyword: string): boolean {
    const { at } = this;
    if (this.more() && this.word().toUpperCase() === keyword) return true;
    this.at = at;
    return false;
  }

  numbers(count: number, typeName = this.word()): Numbers {
    const bits = typeName.toLowerCase() === "bit";
    const type = bits ? "u1" : TYPES.get(typeName.toLowerCase());
    if (!type) this.refuse(`values of the type ${quoted(typeName)} cannot be read.`);
    this.budget.hold([count]);
    if (!this.binary) return this.values(count, type);
    this.nextLine();
    const stored = span(this.bytes, this.at, bits ? Math.ceil(count / 8) : count * sizeOf(type));
    this.at += stored.length;
    return bits ? unpackBits(stored, 1, count, 1) : numbersOf(stored, type, false);
  }

  /** Names of components and cached ranges may follow an array, up to a blank line. */
  skipMetadata(components: number): void {
    if (!this.takes("METADATA")) return;
    if (this.takes("COMPONENT_NAMES")) for (let k = 0; k <= components; k++) this.nextLine();
    else this.nextLine();
    while (this.moreOnLine()) this.nextLine();
  }

  /** In a binary file each string follows its length, whose top two bits say how many bytes that takes. */
  skipStrings(count: number): void {
    this.nextLine();
    for (let k = 0; k < count; k++) {
      if (this.at >= this.bytes.length) this.cutShort();
      if (!this.binary) this.nextLine();
      else {
        const lead = span(this.bytes, this.at, 8 >> (span(this.bytes, this.at, 1)[0] >> 6));
        this.at += lead.length + lead.reduce((length, byte, j) => 256 * length + (j ? byte : byte & 63), 0);
      }
    }
  }
}

/** Before version 5 each cell's points follow their number. Since then there are two arrays. */
function cellList(source: LegacySource): Omit<CellList, "types"> {
  const [count, size] = [source.count(), source.count()];
  if (source.takes("OFFSETS")) {
    const offsets = source.numbers(count);
    source.skipMetadata(1);
    if (!source.takes("CONNECTIVITY")) source.refuse("no CONNECTIVITY follows the OFFSETS.");
    return { ends: offsets.subarray(1), connectivity: source.numbers(size) };
  }
  if (count > size) source.refuse(`${count} cells cannot be listed in ${size} numbers.`);
  const listed = source.numbers(size, "int");
  const ends = new Int32Array(count);
  let filled = 0;
  for (let c = 0; c < count; c++) {
    const [at, length] = [filled + c + 1, listed[filled + c]];
    if (!(length >= 0 && at + length <= size)) source.refuse(`cell ${c} runs past the end of the list.`);
    for (let k = 0; k < length; k++) listed[filled++] = listed[at + k];
    ends[c] = filled;
  }
  return { ends, connectivity: listed.subarray(0, filled) };
}

/** The arrays that a keyword under CELL_DATA or POINT_DATA brings, for `count` cells or points. */
function fieldsAfter(keyword: string, count: number, source: LegacySource, notes: Set<string>): Field[] {
  const field = (name: string, components: number, type?: string, tuples = count): Field[] => {
    if (!components) source.refuse(`"${name}" has no components.`);
    if (type && /string$/i.test(type)) {
      source.skipStrings(components * tuples);
      notes.add(`Passed over "${name}", which is text.`);
      return [];
    }
    const values = source.numbers(components * tuples, type);
    source.skipMetadata(components);
    return [{ name, components, values }];
  };
  const colour = source.binary ? "unsigned_char" : "float";
  if (COMPONENTS.has(keyword)) return field(source.name(), COMPONENTS.get(keyword) as number, source.word());
  switch (keyword) {
    case "SCALARS": {
      const [name, type, components] = [source.name(), source.word(), source.moreOnLine() ? source.count() : 1];
      if (source.takes("LOOKUP_TABLE")) source.word();
      return field(name, components, type);
    }
    case "COLOR_SCALARS":
      // As text, VTK writes an array of bytes divided by 255.
      return field(source.name(), source.count(), colour).map((own) =>
        source.binary ? own : { ...own, values: Uint8Array.from(own.values, (value) => Math.round(255 * value)) },
      );
    case "TEXTURE_COORDINATES":
      return field(source.name(), source.count());
    case "LOOKUP_TABLE":
      field(source.name(), 4, colour, source.count());
      return [];
    case "FIELD": {
      source.word();
      const length = source.count();
      checkArrays(length);
      return Array.from({ length }).flatMap(() => {
        if (source.takes("NULL_ARRAY")) return [];
        const [name, components, tuples] = [source.name(), source.count(), source.count()];
        return field(name, components, source.word(), tuples);
      });
    }
    default:
      return source.refuse(
        `expected a keyword, but found ${quoted(keyword)}. The section may hold more than it declares.`,
      );
  }
}

export function readLegacyVtk(file: Uint8Array): DataFile {
  const source = new LegacySource(withoutMark(file));
  // The version's line is followed by a title, which may be blank or missing.
  source.more();
  for (let lines = 0; ; lines++) {
    source.skipLine();
    source.binary = source.takes("BINARY");
    if ((source.binary || source.takes("ASCII")) && source.takes("DATASET")) break;
    if (!source.more()) throw cutShort();
    if (lines > 2) throw damaged("its header does not say ASCII or BINARY, and then DATASET");
  }
  const kind = source.word().toUpperCase();
  const format = `VTK legacy, ${source.binary ? "binary" : "text"}`;
  const notes = new Set<string>();
  const fields: Fields = { cellFields: [], pointFields: [] };
  const triples = new Map<string, number[]>();
  const arrays = new Map<string, Numbers>();
  const lists = new Map<string, Omit<CellList, "types">>();
  // Arrays before CELL_DATA and POINT_DATA belong to the whole data set, as a time does.
  let attached: { count: number; fields: Field[] } = { count: 0, fields: [] };

  const reals = (length: number) => Array.from({ length }, () => source.real());
  while (source.more()) {
    const keyword = source.word().toUpperCase().replace("ASPECT_RATIO", "SPACING");
    if (/^[A-Z]\w{0,30}$/.test(keyword)) source.part = keyword;
    if (["DIMENSIONS", "ORIGIN", "SPACING", "DIRECTION"].includes(keyword))
      triples.set(keyword, reals(keyword === "DIRECTION" ? 9 : 3));
    else if (keyword === "POINTS") arrays.set(keyword, source.numbers(3 * source.count()));
    else if (/^[XYZ]_COORDINATES$/.test(keyword)) arrays.set(keyword, source.numbers(source.count()));
    else if (keyword === "CELL_TYPES") arrays.set(keyword, source.numbers(source.count(), "int"));
    else if (keyword === "CELLS" || POLY_LISTS.some(({ legacy }) => legacy === keyword))
      lists.set(keyword, cellList(source));
    else if (keyword === "CELL_DATA") attached = { count: source.count(), fields: fields.cellFields };
    else if (keyword === "POINT_DATA") attached = { count: source.count(), fields: fields.pointFields };
    else checkArrays(attached.fields.push(...fieldsAfter(keyword, attached.count, source, notes)));
    source.skipMetadata(keyword === "POINTS" ? 3 : 1);
  }

  function needed<T>(parts: Map<string, T>, keyword: string): T {
    const part = parts.get(keyword);
    if (!part) throw damaged(`it has no ${keyword}, and may have been cut short`);
    return part;
  }
  const extent = () => needed(triples, "DIMENSIONS").flatMap((count) => [0, count - 1]);
  const grid = (places: Places) => gridFile(format, extent(), [{ ...fields, extent: extent() }], places, notes);
  const mesh = (cells: CellList[]) =>
    meshFile(format, [{ ...fields, points: needed(arrays, "POINTS"), lists: cells }], notes);
  switch (kind) {
    case "STRUCTURED_POINTS": {
      const steps = stepsOf(triples.get("SPACING"), triples.get("DIRECTION"));
      return grid({ origin: triples.get("ORIGIN") ?? [0, 0, 0], steps });
    }
    case "RECTILINEAR_GRID":
      return grid({ coordinates: [..."XYZ"].map((axis) => Array.from(needed(arrays, `${axis}_COORDINATES`))) });
    case "STRUCTURED_GRID":
      return mesh([structuredCells(extent(), needed(arrays, "POINTS"))]);
    case "UNSTRUCTURED_GRID":
      return mesh([{ ...needed(lists, "CELLS"), types: needed(arrays, "CELL_TYPES") }]);
    case "POLYDATA":
      return mesh(
        POLY_LISTS.flatMap(({ legacy, type }) => (lists.has(legacy) ? { ...needed(lists, legacy), types: type } : [])),
      );
    default:
      throw unreadKind(kind);
  }
}
