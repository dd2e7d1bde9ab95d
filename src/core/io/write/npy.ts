import { strToU8 } from "fflate";
import { bytesOf } from "../read/bytes";
import { joined } from "../read/components";
import { product } from "../read/data";
import { checkLengths } from "./data";

/** The magic string and the version, 1.0. */
const MAGIC = strToU8("\x93NUMPY\x01\x00", true);
const ALIGNMENT = 64;

/** NumPy's array file. The last index runs fastest in `values`. */
export function writeNpy(values: Float64Array | Int32Array, shape: number[]): Uint8Array<ArrayBuffer> {
  checkLengths({ values }, product(shape));
  const type = values instanceof Float64Array ? "<f8" : "<i4";
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const before = MAGIC.length + 2;
  const length = ALIGNMENT * Math.ceil((before + fields.length + 1) / ALIGNMENT) - before;
  const header = new TextEncoder().encode(`${fields.padEnd(length - 1)}\n`);
  return joined([MAGIC, bytesOf(Uint16Array.of(length)), header, bytesOf(values)]) as Uint8Array<ArrayBuffer>;
}
