// Writes NumPy's .npy files.
import { bytesOf, joinBytes } from "./bytes";
import { checkLengths } from "./data";

/** The magic string and the version, 1.0. */
const MAGIC = Uint8Array.from("\x93NUMPY\x01\x00", (letter) => letter.charCodeAt(0));
const ALIGNMENT = 64;

/** NumPy's array file. The last index runs fastest in `values`. */
export function writeNpy(values: Float64Array | Int32Array, shape: number[]): Uint8Array<ArrayBuffer> {
  const count = shape.reduce((product, size) => product * size, 1);
  checkLengths({ values }, count);
  const type = values instanceof Float64Array ? "<f8" : "<i4";
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const before = MAGIC.length + 2;
  const length = ALIGNMENT * Math.ceil((before + fields.length + 1) / ALIGNMENT) - before;
  const header = new TextEncoder().encode(`${fields.padEnd(length - 1)}\n`);
  return joinBytes([MAGIC, bytesOf(Uint16Array.of(length)), header, bytesOf(values)]);
}
