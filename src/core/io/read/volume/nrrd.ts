// Teem's NRRD (.nrrd, .nhdr): lines of "field: value" up to a blank one. The first axis runs fastest.
import { Refusal } from "../../../scene/refusal";
import { cutShort, damaged, type NumberType, sizeOf, withoutMark } from "../bytes";
import { arraysOfComponents, componentsOf } from "../components";
import { checkArrays, type DataArray, type DataFile, fileOfArrays } from "../data";
import { quoted } from "../scanner";
import type { Source } from "../source";
import { checkShape, contentOf, onLattice } from "./geometry";
import { headerLines, namedFiles, numbersIn, type Storage, storedValues } from "./stored";

const ENCODINGS: [RegExp, Storage["encoding"]][] = [
  [/^raw$/i, "raw"],
  [/^(ascii|te?xt)$/i, "text"],
  [/^gz(ip)?$/i, "deflate"],
];
const SIZES: [RegExp, string][] = [
  [/char$|int8/, "1"],
  [/short|int16/, "2"],
  [/long ?long|int64/, "8"],
  [/int$|int32/, "4"],
];

/** The format allows most of C's names, such as "unsigned short int", "ushort" and "uint16_t". */
function typeNamed(name: string): NumberType {
  if (name === "float" || name === "double") return name === "float" ? "f4" : "f8";
  const size = SIZES.find(([pattern]) => pattern.test(name))?.[1];
  if (!size) throw new Refusal(`This NRRD's type, ${quoted(name)}, cannot be read.`);
  return `${name[0] === "u" ? "u" : "i"}${size}` as NumberType;
}

function headerOf(bytes: Uint8Array) {
  const fields = new Map<string, string>();
  for (const { line, next } of headerLines(bytes)) {
    const [, key, value] = /^([a-z ]+):\s+(.*)$/is.exec(line) ?? [];
    if (key) fields.set(key.toLowerCase().replaceAll(" ", ""), value);
    if (!line || /^LIST/.test(fields.get("datafile") ?? "")) return { fields, rest: bytes.subarray(next) };
  }
  return { fields, rest: new Uint8Array(0) };
}

function afterLines(bytes: Uint8Array, count: number): Uint8Array {
  let at = 0;
  for (let k = 0; k < count; k++) {
    at = bytes.indexOf(10, at) + 1;
    if (!at) throw cutShort();
  }
  return bytes.subarray(at);
}

type Field = (name: string) => string;

/** The steps between cells and the first one's centre, from whichever fields give them, for the axes from `first` on. */
function latticeOf(field: Field, sizes: number[], first: number) {
  const vectors = (name: string) => (field(name).match(/\([^()]*\)/g) ?? []).map(numbersIn);
  if (field("spacedirections")) return { steps: vectors("spacedirections"), centre: vectors("spaceorigin")[0] };
  const [spacings, mins, maxs] = ["spacings", "axismins", "axismaxs"].map((name) =>
    numbersIn(field(name)).slice(first),
  );
  const atNodes = (field("centers") || field("centerings"))
    .split(/\s+/)
    .slice(first)
    .map((word) => Number(word === "node"));
  const counts = sizes.slice(first);
  const lengths = counts.map((count, k) => spacings[k] || (maxs[k] - mins[k]) / (count - (atNodes[k] ?? 0)));
  if (lengths.every(Number.isNaN)) return undefined;
  const centre = lengths.map((length, k) => mins[k] + (atNodes[k] ? 0 : length / 2));
  return {
    steps: lengths.map((length, k) => lengths.map((_, d) => (k === d ? length || 1 : 0))),
    centre: centre.some(Number.isNaN) ? undefined : centre,
  };
}

export async function readNrrd({ bytes, companion }: Source): Promise<DataFile> {
  const { fields, rest } = headerOf(withoutMark(bytes));
  const field = (name: string) => fields.get(name) ?? "";
  const sizes = checkShape(numbersIn(field("sizes")));
  const type = typeNamed(field("type").toLowerCase());
  const encoding = ENCODINGS.find(([pattern]) => pattern.test(field("encoding")))?.[1];
  if (!encoding)
    throw new Refusal(`This NRRD's encoding, ${quoted(field("encoding"))}, cannot be read. Save it as raw or gzip.`);
  if (sizeOf(type) > 1 && encoding !== "text" && !/^(little|big)$/i.test(field("endian")))
    throw damaged('its header does not say which "endian" the values are');
  const files = field("datafile") ? await Promise.all(namedFiles(field("datafile"), rest).map(companion)) : [rest];
  const values = storedValues(
    files.map((file) => afterLines(file, Number(field("lineskip")))),
    { shape: sizes, type, little: !/big/i.test(field("endian")), encoding, skip: Number(field("byteskip")) },
  );

  // An axis that is no direction in space lists colours, components or times. It comes first or last.
  const directions = field("spacedirections").match(/\([^()]*\)|none/g) ?? [];
  const kinds = field("kinds").split(/\s+/);
  const isList = (k: number) =>
    directions.length ? directions[k] === "none" : !/^(domain|space|none|\?*)$/i.test(kinds[k] ?? "");
  const [leading, trailing] = [0, sizes.length - 1].map((k) => sizes.length > 2 && isList(k));
  const shape = leading ? sizes.slice(1) : trailing ? sizes.slice(0, -1) : sizes;
  const count = leading ? sizes[0] : trailing ? sizes[shape.length] : 1;
  checkArrays(count);
  const length = values.length / count;
  const parts =
    trailing && !leading
      ? Array.from({ length: count }, (_, k) => values.slice(k * length, (k + 1) * length))
      : componentsOf(values, count);

  const lattice = latticeOf(field, trailing ? shape : sizes, Number(leading));
  const unit = /"([^"]+)"/.exec(field("spaceunits") || field("units"))?.[1];
  const notes = new Set<string>();
  const cells = { name: "", shape, fastest: "first", axes: "xyz", ...contentOf(values) } as const;
  const placed = (array: DataArray) =>
    lattice ? { ...onLattice(array, lattice.steps, lattice.centre, notes), unit } : array;
  return fileOfArrays("NRRD", arraysOfComponents(cells, parts).map(placed), notes);
}
