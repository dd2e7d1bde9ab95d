// What MetaImage and NRRD share: a header of text, and values that follow it or lie in other files.
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import { decodeText } from "../../text";
import { damaged, type NumberType, numbersOf, sizeOf } from "../bytes";
import { joined } from "../components";
import { Budget, type Numbers, product } from "../data";
import { unpackStream } from "../inflate";
import { Scanner } from "../scanner";

const LONGEST_HEADER = 1e6;
const MOST_NUMBERED_FILES = 1e5;

/** Each line of a header without its end, and where the next starts. */
export function* headerLines(bytes: Uint8Array): Generator<{ line: string; next: number }> {
  for (const scanner = new Scanner(bytes); scanner.at < bytes.length; ) {
    const start = scanner.at;
    scanner.skipLine();
    if (scanner.at > LONGEST_HEADER) throw damaged("its header does not end");
    const line = decodeText(bytes.subarray(start, scanner.at)).trim();
    scanner.nextLine();
    yield { line, next: scanner.at };
  }
}

export const numbersIn = (text: string): number[] =>
  text
    .split(/[\s,()]+/)
    .filter(Boolean)
    .map(Number);

/** The files that a header's entry names: one, a list that follows as `rest`, or a pattern such as "z%03d.raw 1 40 1". */
export function namedFiles(entry: string, rest: Uint8Array): string[] {
  if (/^LIST(\s|$)/i.test(entry)) return Array.from(headerLines(rest), ({ line }) => line).filter(Boolean);
  const numbered = /^([^%]*)%(0?)(\d{0,2})[di](\S*)\s+(-?\d+)\s+(-?\d+)(?:\s+(-?\d+))?/.exec(entry);
  if (!numbered) return [entry];
  const [, before, zero, width, after, first, last, step = "1"] = numbered;
  const length = Math.floor((Number(last) - Number(first)) / Number(step)) + 1;
  if (!(length >= 1 && length <= MOST_NUMBERED_FILES)) throw damaged("its range of numbered files makes no sense");
  const numberAt = (k: number) => String(Number(first) + k * Number(step)).padStart(Number(width), zero || " ");
  return Array.from({ length }, (_, k) => before + numberAt(k) + after);
}

export interface Storage {
  /** With any components as one more index. */
  shape: number[];
  type: NumberType;
  little: boolean;
  encoding: "raw" | "text" | "deflate";
  /** Bytes to pass over in each file once it is unpacked, or −1 where the values end the file. */
  skip: number;
}

/** The values in one file, or in equal shares in several. */
export function storedValues(files: Uint8Array[], { shape, type, little, encoding, skip }: Storage): Numbers {
  const budget = new Budget();
  budget.hold(shape);
  const count = product(shape) / files.length;
  if (!Number.isInteger(count)) throw damaged(`its values cannot be shared among ${counted(files.length, "file")}`);
  if (!Number.isInteger(skip) || skip < -1) throw damaged("the number of bytes to skip makes no sense");
  const [size, start] = [count * sizeOf(type), Math.max(0, skip)];
  const parts = files.map((file) => {
    if (encoding === "text") return new Scanner(file.subarray(start)).values(count, type);
    budget.unpack(start + size);
    const bytes = encoding === "raw" ? file : unpackStream(file, start + size);
    // An editor may add a line's end, but any more means that the header is wrong about the size or the type.
    const spare = bytes.length - start - size;
    if (spare < 0 || (skip >= 0 && spare > 2))
      throw new Refusal(
        `The header declares ${counted(size, "byte")} of values, but there are ${Math.max(0, bytes.length - start).toLocaleString("en")}. ` +
          (spare < 0 ? "The file may have been cut short." : "Check its size, its type and the bytes to skip."),
      );
    return numbersOf(bytes.subarray(skip < 0 ? spare : start).subarray(0, size), type, little);
  });
  return joined(parts);
}
