import { damaged, integersOf, latin1, type NumberType, numbersOf, sizeOf, span, startsWith } from "../bytes";
import { Budget, checkArrays, type DataArray, type DataFile, fileOfArrays, type Numbers, product } from "../data";
import { inflateStart, unpackStream, zlibBody } from "../inflate";
import { withMrstGrid } from "./mrst";
import { densify, expandStarts } from "./sparse";

const HEADER = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const STORED: Record<number, NumberType> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};

const [CELL, STRUCT, TEXT, SPARSE, LAST_NUMERIC, OPAQUE] = [1, 2, 4, 5, 15, 17];
const [LOGICAL, COMPLEX] = [0x200, 0x800];
const DEEPEST_STRUCT = 8;

interface Element {
  type: number;
  body: Uint8Array;
}

interface Reading {
  little: boolean;
  budget: Budget;
  arrays: DataArray[];
  notes: string[];
}

const orderMark = (bytes: Uint8Array) => latin1(bytes.subarray(HEADER - 2, HEADER));

export const isMat = (bytes: Uint8Array): boolean =>
  /^MATLAB \d\.\d MAT-file/.test(latin1(bytes.subarray(0, 20))) ||
  ["\0\x01IM", "\x01\0MI"].some((mark) => startsWith(bytes.subarray(HEADER - 4), mark));

function elementsOf(bytes: Uint8Array, little: boolean) {
  const read = integersOf(bytes, little);
  let at = 0;
  const next = (): Element => {
    const tag = read(at, 4);
    // Up to four bytes are packed into the tag itself.
    const small = tag >>> 16;
    const type = tag & 0xffff;
    const body = small ? span(bytes, at + 4, Math.min(small, 4)) : span(bytes, at + 8, read(at + 4, 4));
    at += small ? 8 : 8 + (type === COMPRESSED ? body.length : Math.ceil(body.length / 8) * 8);
    return { type, body };
  };
  const numbers = (count?: number): Numbers => {
    const { type, body } = next();
    if (!STORED[type]) throw damaged("a variable's values are of an unknown type");
    if (count !== undefined && body.length !== count * sizeOf(STORED[type]))
      throw damaged("a variable's values do not fit its size");
    return numbersOf(body, STORED[type], little);
  };
  return { next, numbers, done: () => at >= bytes.length };
}

const nameOf = (bytes: Uint8Array) => latin1(bytes.subarray(0, 256)).split("\0")[0];

/** Adds a variable, or the field at `path`, to the arrays or the notes. */
function readVariable(bytes: Uint8Array, path: string[], reading: Reading): unknown {
  const { little, budget, arrays, notes } = reading;
  checkArrays(arrays.length + notes.length + 1);
  if (!bytes.length) return notes.push(`Passed over "${path.join(".")}", which is empty.`);
  const { next, numbers } = elementsOf(bytes, little);
  const [flags] = numbers(2);
  const kind = flags & 255;
  const shape = kind === OPAQUE ? [] : Array.from(numbers().subarray(0, 64));
  const ownName = nameOf(next().body);
  const name = path.join(".") || ownName;
  // MATLAB keeps the insides of its objects in a variable with no name.
  if (!name) return;
  const passOver = (what: string) => notes.push(`Passed over "${name}", which is ${what}.`);
  if (kind === CELL) return passOver("a cell array");
  if (kind === TEXT) return passOver("text");
  if (kind !== STRUCT && (kind < SPARSE || kind > LAST_NUMERIC)) return passOver("an object");
  if (!shape.length || !shape.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged(`the size of "${name}" makes no sense`);
  if (shape.includes(0)) return passOver("empty");
  if (flags & COMPLEX) return passOver("complex");

  if (kind === STRUCT) {
    if (product(shape) > 1) return passOver("an array of structs");
    if (path.length > DEEPEST_STRUCT) return passOver("nested too deeply");
    const [width] = numbers(1);
    const names = next().body;
    if (!(width >= 1)) return passOver("empty");
    checkArrays(names.length / width);
    for (let at = 0; at < names.length; at += width) {
      const field = nameOf(names.subarray(at, at + width));
      readVariable(next().body, [...(path.length ? path : [name]), field], reading);
    }
    return;
  }

  const content = flags & LOGICAL ? { content: "boolean" as const } : {};
  if (kind === SPARSE) {
    const rows = numbers();
    const columns = expandStarts(numbers(), shape[1], rows.length);
    // MATLAB labels a logical matrix's bytes as doubles, so they are not read: every entry is true.
    const entries = flags & LOGICAL ? new Uint8Array(columns.length).fill(1) : numbers();
    arrays.push({ ...densify(name, shape, [rows, columns, entries], budget), ...content });
    return notes.push(`The sparse matrix "${name}" was made dense.`);
  }
  budget.hold(shape);
  return arrays.push({ name, shape, fastest: "first", values: numbers(product(shape)), axes: "unknown", ...content });
}

function unpack(packed: Uint8Array, { little, budget }: Reading): Element {
  const size = 8 + integersOf(inflateStart(zlibBody(packed), 8), little)(4, 4);
  budget.unpack(size);
  return elementsOf(unpackStream(packed, size, size + 7), little).next();
}

export function readMat(bytes: Uint8Array): DataFile {
  const little = orderMark(bytes) === "IM";
  if (startsWith(bytes, "MATLAB 7.3")) throw damaged("no HDF5 data follow its MATLAB 7.3 header");
  if (!little && orderMark(bytes) !== "MI") throw damaged("its MATLAB header gives no byte order");
  const reading: Reading = { little, budget: new Budget(), arrays: [], notes: [] };
  const { next, done } = elementsOf(bytes.subarray(HEADER), little);
  for (let count = 1; !done(); count++) {
    checkArrays(count);
    const element = next();
    const { type, body } = element.type === COMPRESSED ? unpack(element.body, reading) : element;
    if (type !== MATRIX) throw damaged("it holds something that is no MATLAB variable");
    readVariable(body, [], reading);
  }
  const notes = new Set(reading.notes);
  return fileOfArrays("MATLAB", withMrstGrid(reading.arrays, reading.budget, notes), notes);
}
