// What VTK's legacy and XML files both describe: see "VTK File Formats" in the VTK documentation.
import { Refusal } from "../../../scene/refusal";
import { damaged } from "../bytes";
import { type Field, type Numbers, product } from "../data";
import { quoted } from "../scanner";

export interface Fields {
  cellFields: Field[];
  pointFields: Field[];
}

/** A block of a structured grid. Its `extent` is the first and last number of a point along x, y and z. */
export interface GridPiece extends Fields {
  extent: number[];
}

/** Cell c has the points `connectivity[ends[c − 1]]` up to `connectivity[ends[c]]`. */
export interface CellList {
  connectivity: Numbers;
  ends: Numbers;
  /** VTK's number for each cell's type, or one for them all. */
  types: Numbers | number;
}

export interface MeshPiece extends Fields {
  /** x, y, z per point. */
  points: Numbers;
  lists: CellList[];
}

/** The lists of polygonal data in the order of their cells' numbers, with the type of those cells. */
export const POLY_LISTS = [
  { xml: "Verts", legacy: "VERTICES", type: 2 },
  { xml: "Lines", legacy: "LINES", type: 4 },
  { xml: "Polys", legacy: "POLYGONS", type: 7 },
  { xml: "Strips", legacy: "TRIANGLE_STRIPS", type: 6 },
];

/** The array that marks cells which another piece owns (bit 1) or which are hidden (bit 32). */
export const GHOSTS = "vtkGhostType";
export const [DUPLICATE, HIDDEN] = [1, 32];

export function pointCounts(extent: number[]): number[] {
  const counts = [0, 1, 2].map((d) => extent[2 * d + 1] - extent[2 * d] + 1);
  if (!extent.every(Number.isInteger) || !counts.every((count) => count > 0))
    throw damaged("its extent makes no sense");
  return counts;
}

/** A grid that is flat in some direction still has one layer of cells. */
export const cellCounts = (extent: number[]): number[] => pointCounts(extent).map((count) => Math.max(1, count - 1));

export function checkFields(fields: Field[], counts: number[]): void {
  const wrong = fields.find(({ components, values }) => values.length !== components * product(counts));
  if (wrong) throw damaged(`the length of "${wrong.name}" does not fit the grid`);
}

/** The columns of an image's `direction`, a matrix listed by rows, are the directions of its indices. */
export const stepsOf = (spacing = [1, 1, 1], direction = [1, 0, 0, 0, 1, 0, 0, 0, 1]): number[][] =>
  [0, 1, 2].map((k) => [0, 1, 2].map((d) => spacing[k] * direction[3 * d + k]));

export const unreadKind = (kind: string): Refusal =>
  new Refusal(
    `This VTK file holds a ${quoted(kind)}, which cannot be read. Open one of its parts, or save it as .vti or .vtu.`,
  );
