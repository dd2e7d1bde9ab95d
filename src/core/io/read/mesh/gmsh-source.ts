// The numbers and element types of Gmsh's files.
import { Scanner } from "../scanner";
import { type Shape, SOLID } from "./draft";

/** Gmsh's element types up to order 10, as type: nodes, for points, lines, triangles and quadrilaterals. */
// biome-ignore format: a row for the complete elements, and a row for those without inner nodes
const NODE_COUNTS: Record<number, number>[] = [
  { 15: 1 },
  { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11 },
  { 2: 3, 9: 6, 21: 10, 23: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66,
    20: 9, 22: 12, 24: 15, 52: 18, 53: 21, 54: 24, 55: 27, 56: 30 },
  { 3: 4, 10: 9, 36: 16, 37: 25, 38: 36, 47: 49, 48: 64, 49: 81, 50: 100, 51: 121,
    16: 8, 39: 12, 40: 16, 41: 20, 57: 24, 58: 28, 59: 32, 60: 36, 61: 40 },
];
const SHAPES = new Map<number, Shape>(
  NODE_COUNTS.flatMap((types, k) =>
    Object.entries(types).map(([type, nodes]) => [Number(type), { corners: k + 1, nodes }] as const),
  ),
);
/** Ranges of the types of tetrahedra, hexahedra, prisms and pyramids. */
// biome-ignore format: one short list
const SOLID_TYPES = [[4, 7], [11, 14], [17, 19], [29, 33], [71, 75], [79, 83], [90, 132], [137, 137]];

/** The numbers of a Gmsh file, which come in the same order as text and as binary. */
export class GmshSource extends Scanner {
  private readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  private littleEndian = true;
  private sizeBytes = 8;

  /** Reads the number 1 that shows a binary file's byte order. */
  startBinary(sizeBytes: number): void {
    this.binary = true;
    this.sizeBytes = sizeBytes;
    this.startData();
    const at = this.take(4);
    this.littleEndian = this.view.getInt32(at, true) === 1;
    if (this.view.getInt32(at, this.littleEndian) !== 1)
      this.refuse("the mark of the byte order is damaged. A binary file must not be saved from a text editor.");
  }

  /** Binary data starts straight after a line's end, and may itself look like white space. */
  startData(): void {
    if (this.binary) this.skipPast("\n");
  }

  readonly int = (): number => (this.binary ? this.view.getInt32(this.take(4), this.littleEndian) : this.integer());

  /** C's size_t. */
  readonly size = (): number => {
    if (!this.binary) return this.integer();
    const first = this.view.getUint32(this.take(4), this.littleEndian);
    if (this.sizeBytes === 4) return first;
    const second = this.view.getUint32(this.take(4), this.littleEndian);
    return this.littleEndian ? first + second * 2 ** 32 : first * 2 ** 32 + second;
  };

  double(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.real();
  }

  /** Bounding boxes and parameters are not needed, and need not be finite. */
  skipDoubles(count: number): void {
    if (this.binary) this.take(8 * count);
    else for (let k = 0; k < count; k++) this.word();
  }

  /** A count, and then so many integers. */
  tags(count = this.size()): number[] {
    const tags = [];
    for (let left = this.checked(count, "tags", 1); left > 0; left--) tags.push(this.int());
    return tags;
  }

  dimension(dimension = this.int()): number {
    if (dimension < 0 || dimension > 3) this.refuse(`an entity has the dimension ${dimension}.`);
    return dimension;
  }

  shape(type = this.int()): Shape {
    const shape = SHAPES.get(type);
    if (shape) return shape;
    if (SOLID_TYPES.some(([first, last]) => type >= first && type <= last)) this.refuse(SOLID);
    return this.refuse(`element type ${type} is not a point, a line, a triangle or a quadrilateral.`);
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) this.cutShort();
    this.at += length;
    return this.at - length;
  }
}
