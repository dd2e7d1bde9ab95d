// Numbers that a scene carries with it, so that imported data need no other file.

import { unzlibSync } from "fflate";
import * as z from "zod";
import { binOf } from "../linalg/matrix";
import { productOf } from "./axes";
import { valueAt } from "./paths";
import { type Path, Refusal } from "./refusal";
import type { Formula } from "./terms";
import { inSpace, perAxis, transform } from "./values";
import { counted } from "./wording";

export const STORED_TYPES = { uint8: Uint8Array, int32: Int32Array, float32: Float32Array, float64: Float64Array };

/** The longest list, which has room for four nodes in each cell of the largest mesh that can be solved. */
export const MOST_STORED = 16e6;

/** A plain list, or little-endian binary that is zlib-compressed and in base64. */
export const storedSchema = z.union(
  [
    z.array(z.number()).max(MOST_STORED),
    z.strictObject({
      type: z.enum(["uint8", "int32", "float32", "float64"]),
      length: z.int().min(0).max(MOST_STORED),
      zlib: z.string(),
    }),
  ],
  {
    error: ({ input }) => {
      const file = valueAt(input, ["file"]);
      return typeof file === "string"
        ? `these numbers are kept in the file ${file.slice(0, 255)}. Open the scene together with that file.`
        : `must be a list of numbers, or packed as {"type", "length", "zlib"}, with at most ${MOST_STORED / 1e6} million.`;
    },
  },
);

export type Stored = z.output<typeof storedSchema>;

export function bytesOfBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

export function unpackNumbers(stored: Stored, path: Path): ArrayLike<number> {
  if (Array.isArray(stored)) return stored;
  const Type = STORED_TYPES[stored.type];
  const size = stored.length * Type.BYTES_PER_ELEMENT;
  // The spare byte shows data that are too long, without unpacking them.
  const out = new Uint8Array(size + 1);
  try {
    if (unzlibSync(bytesOfBase64(stored.zlib), { out }).length === size) return new Type(out.buffer, 0, stored.length);
  } catch {
    // The message below says as much as the decoder's would.
  }
  throw new Refusal("the packed numbers are cut short or damaged. Import the file again.", path);
}

/** A value for each cell of a grid that covers the domain. It has `shape` cells along the axes, and x runs fastest. */
export const tableFields = { shape: perAxis(z.int().min(1)), values: storedSchema };

export interface Table {
  shape: number[];
  values: Stored;
}

export function checkTable(context: z.core.ParsePayload<Table & { valuesY?: Stored; valuesZ?: Stored }>): void {
  const { shape } = context.value;
  for (const field of ["values", "valuesY", "valuesZ"] as const) {
    const length = context.value[field]?.length;
    if (length === undefined || length === productOf(shape)) continue;
    const message = `has ${counted(length, "number")}, but the shape ${shape.join(" × ")} needs ${productOf(shape)}.`;
    context.issues.push({ code: "custom", message, path: [field], input: context.value });
  }
}

/** Data that multiply the medium's background, after a transform of each value v. */
export const gridSchema = z
  .strictObject({
    ...tableFields,
    /** The values along y and z, which make κ a diagonal tensor. `values` serve along every axis that has none. */
    valuesY: storedSchema.optional(),
    valuesZ: inSpace(storedSchema),
    transform: transform.default("v"),
  })
  .check(checkTable);

/** The value of the table's cell that holds a point. */
export function tableLookup(
  { shape: [nx, ny, nz], values }: Table,
  { origin, size }: { origin: number[]; size: number[] },
  path: Path,
): Formula {
  const numbers = unpackNumbers(values, [...path, "values"]);
  const index = (at: number, d: number, count: number) => binOf(((at - origin[d]) / size[d]) * count, count);
  return (x, y, z = 0) => numbers[((nz ? index(z, 2, nz) * ny : 0) + index(y, 1, ny)) * nx + index(x, 0, nx)];
}
