// Values with no header, which lie as a person says.
import { counted } from "../../../scene/wording";
import { numbersOf, sizeOf } from "../bytes";
import { Budget, type DataFile, fileOfArrays, gridArray, product } from "../data";
import { MissingLayout, type Source } from "../source";
import { contentOf } from "./geometry";

/** The types that fit so many bytes to a value. Only a person can tell which it is. */
const TYPES_BY_SIZE: Record<number, string> = {
  2: "uint16 or int16",
  4: "float32, uint32 or int32",
  8: "float64 or int64",
};

/** Raw bytes can look like text or like a format's mark, so a type or a fitting size settles it first. */
export const isRaw = ({ bytes, name, layout: { shape, type, offset = 0 } }: Source): boolean =>
  type !== undefined || (/\.(raw|bin)$/i.test(name) && shape !== undefined && product(shape) === bytes.length - offset);

export function readRaw({ bytes, layout }: Source): DataFile {
  const { shape, bigEndian, offset = 0 } = layout;
  const stored = bytes.subarray(offset);
  const has = `has ${counted(stored.length, "byte")}${offset ? ` after the first ${offset}` : ""}`;
  if (!shape)
    throw new MissingLayout(
      `This is a binary file of no known format. It ${has}. If they are raw values, give their shape and their type.`,
    );
  const size = stored.length / product(shape);
  const type = layout.type ?? (size === 1 ? "u1" : undefined);
  if (!type && TYPES_BY_SIZE[size])
    throw new MissingLayout(
      `This shape leaves ${size} bytes for each raw value. Give their type: ${TYPES_BY_SIZE[size]}.`,
    );
  if (!type || sizeOf(type) !== size) {
    const need = type ? `, which need ${counted(product(shape) * sizeOf(type), "byte")}` : "";
    throw new MissingLayout(
      `The shape ${shape.join("x")} has ${counted(product(shape), "value")}${need}, but the file ${has}. Check the shape, the type and the offset.`,
    );
  }
  new Budget().hold(shape);
  const values = numbersOf(stored, type, !bigEndian);
  const order = size > 1 ? `, ${bigEndian ? "big" : "little"}-endian` : "";
  const format = `Raw ${{ u: "uint", i: "int", f: "float" }[type[0]]}${8 * size}${order}`;
  return fileOfArrays(format, [{ ...gridArray("xyz", shape, values), ...contentOf(values) }], []);
}
