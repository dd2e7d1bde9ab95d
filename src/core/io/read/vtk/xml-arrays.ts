// The numbers in VTK's XML files: as text, as base64, or appended after the XML, and perhaps compressed in blocks.

import { strToU8 } from "fflate";
import { Refusal } from "../../../scene/refusal";
import { decodeText } from "../../text";
import { cutShort, damaged, integersOf, isNumberType, type NumberType, numbersOf, sizeOf, span } from "../bytes";
import type { Budget, Numbers } from "../data";
import { unpackStream } from "../inflate";
import { quoted, Scanner } from "../scanner";
import { elementsAt, parseXml, type XmlElement } from "../xml";

const [OPEN, CLOSE, PAD, UNDERSCORE] = strToU8("<>=_");
/** A run of numbers this long is kept from the XML parser, which would take many times longer over it than we do. */
const LONG_TEXT = 256;
const LONGEST_MARKUP = 8e6;

/** The markup, in which each long run of text is replaced by "@" and its number among `runs`. */
function split(bytes: Uint8Array) {
  const [markup, runs]: [string[], Uint8Array[]] = [[], []];
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const close = bytes.indexOf(CLOSE, at) + 1;
    if (!close) break;
    length += close - at;
    if (length > LONGEST_MARKUP)
      throw new Refusal(`This VTK file has more than the limit of ${LONGEST_MARKUP / 1e6} MB of markup.`);
    const tag = decodeText(bytes.subarray(at, close));
    if (tag.trimStart().startsWith("<AppendedData")) {
      const appended = bytes.subarray(bytes.indexOf(UNDERSCORE, close) + 1 || bytes.length);
      return { markup: `${markup.join("")}${tag}</AppendedData></VTKFile>`, runs, appended };
    }
    markup.push(tag);
    if (tag.trimStart().startsWith("</VTKFile")) return { markup: markup.join(""), runs, appended: new Uint8Array(0) };
    const open = bytes.indexOf(OPEN, close);
    at = open - close >= LONG_TEXT && /<(DataArray|\/InformationKey)\b[^<]*$/.test(tag) ? open : close;
    if (at > close) markup.push(` @${runs.push(bytes.subarray(close, open)) - 1} `);
  }
  throw cutShort();
}

/** VTK encodes an array's header and its values apart, so there may be padding in the middle. */
function fromBase64(text: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(0.75 * text.length));
  let filled = 0;
  for (let at = 0; at < text.length; ) {
    let end = text.indexOf(PAD, at) + 1 || text.length;
    if (text[end] === PAD) end++;
    let part: string;
    try {
      part = atob(decodeText(text.subarray(at, end)));
    } catch {
      throw damaged("its base64 data cannot be decoded");
    }
    for (let k = 0; k < part.length; k++) bytes[filled++] = part.charCodeAt(k);
    at = end;
  }
  return bytes.subarray(0, filled);
}

export function typeOf({ attributes: { type = "" } }: XmlElement): NumberType | undefined {
  const [, kind, bits] = /^(U?Int|Float)(\d+)$/.exec(type) ?? [];
  const code = `${kind?.[0].toLowerCase()}${Number(bits) / 8}`;
  return isNumberType(code) ? code : undefined;
}

const arraysUnder = (parent: XmlElement): XmlElement[] =>
  parent.children.flatMap((child) => (child.attributes.offset === undefined ? arraysUnder(child) : [child]));

export class XmlFile {
  readonly root: XmlElement;
  private readonly runs: Uint8Array[];
  private readonly appended: Uint8Array;
  /** Where the appended arrays start. */
  private readonly offsets: number[];

  constructor(
    bytes: Uint8Array,
    private readonly budget: Budget,
  ) {
    const { markup, runs, appended } = split(bytes);
    [this.runs, this.appended] = [runs, appended];
    [this.root] = elementsAt(parseXml(markup), "VTKFile");
    if (!this.root) throw damaged("its XML has no VTKFile");
    this.offsets = arraysUnder(this.root).map(({ attributes }) => Number(attributes.offset));
  }

  /** The first `count` numbers of a DataArray, which must have that many. */
  numbers(array: XmlElement | undefined, count: number): Numbers {
    if (!array || !(Number.isInteger(count) && count >= 0)) throw damaged("an array or its size is missing");
    const { Name = "", format } = array.attributes;
    const type = typeOf(array);
    if (!type) throw new Refusal(`The values of ${quoted(Name)} are of a type that cannot be read.`);
    this.budget.hold([count]);
    if (format === "ascii") {
      const scanner = new Scanner(this.textOf(array));
      scanner.part = `the array ${quoted(Name)}`;
      const values = scanner.values(count, type);
      if (scanner.more()) scanner.refuse("there are more values than the file declares.");
      return values;
    }
    const stored =
      format === "appended" ? this.appendedAt(Number(array.attributes.offset)) : fromBase64(this.textOf(array));
    return numbersOf(count ? this.unpacked(stored, count * sizeOf(type)) : new Uint8Array(0), type, this.little);
  }

  private get little(): boolean {
    return this.root.attributes.byte_order !== "BigEndian";
  }

  private textOf({ text }: XmlElement): Uint8Array {
    return this.runs[Number(/@(\d+)/.exec(text)?.[1])] ?? new TextEncoder().encode(text);
  }

  private appendedAt(offset: number): Uint8Array {
    const rest = span(this.appended, offset, this.appended.length - offset);
    if (elementsAt(this.root, "AppendedData")[0]?.attributes.encoding !== "base64") return rest;
    const next = this.offsets.reduce((least, other) => (other > offset ? Math.min(least, other) : least), Infinity);
    return fromBase64(rest.subarray(0, next < Infinity ? next - offset : rest.indexOf(OPEN)));
  }

  /** Plain bytes follow their length. Compressed ones follow the number of blocks, two sizes, and each block's length. */
  private unpacked(stored: Uint8Array, size: number): Uint8Array {
    const { compressor, header_type } = this.root.attributes;
    const width = header_type === "UInt64" ? 8 : 4;
    const header = (k: number) => integersOf(stored, this.little)(k * width, width);
    const misfit = () => damaged("an array's length does not fit its grid");
    if (!compressor) {
      if (header(0) !== size) throw misfit();
      return span(stored, width, size);
    }
    if (compressor !== "vtkZLibDataCompressor") {
      const name = quoted(compressor.replace(/^vtk|DataCompressor$/g, ""));
      throw new Refusal(`This VTK file's compression, ${name}, cannot be read. Save it with ZLib or none.`);
    }
    const [blocks, whole, last] = [header(0), header(1), header(2) || header(1)];
    if ((blocks - 1) * whole + last !== size || !blocks) throw misfit();
    this.budget.unpack(size);
    const bytes = new Uint8Array(size);
    for (let block = 0, at = (3 + blocks) * width; block < blocks; at += header(3 + block++))
      bytes.set(unpackStream(span(stored, at, header(3 + block)), block + 1 < blocks ? whole : last), block * whole);
    return bytes;
  }
}
