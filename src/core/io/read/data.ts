// What the readers of people's own files return, and the limits on it. Nothing here is interpreted yet.

import { Refusal } from "../../scene/refusal";

export type Numbers =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

export const isFloat = (values: Numbers): boolean => values instanceof Float32Array || values instanceof Float64Array;

export interface DataArray {
  /** The keyword, variable or column that holds it; "" where the format has no names. */
  name: string;
  /** As NumPy or MATLAB would print it. A bare list has one entry, an image is (pages,) rows, columns. */
  shape: number[];
  /** Which index runs fastest in `values`. */
  fastest: "first" | "last";
  /** NaN where the file has no data. */
  values: Numbers;
  /**
   * What the format says about the indices:
   * "xyz": x, then y upwards, then z. "eclipse": the same, with z downwards.
   * "rows": (pages,) rows from the top, columns, as in a picture or a printed table. "unknown": nothing.
   */
  axes: "xyz" | "eclipse" | "rows" | "unknown";
  /** The values are a picture's shades or palette entries, or truth values: labels more than quantities. */
  content?: "image" | "boolean";
  /** The size of a cell and the grid's lower corner, by index, where the file gives them. A size that it leaves out is NaN. */
  spacing?: number[];
  origin?: number[];
  /** The name of the unit of those lengths, such as "µm". */
  unit?: string;
  /** The indices along which the cells differ in size. For those, `spacing` has the mean. */
  graded?: Grading[];
  /**
   * The entries of κ along x, y and z, in the order of `values`, where they are not simply those values.
   * Where the indices are not x, y and z, x runs across the picture and y up it.
   */
  diagonal?: Numbers[];
  obstacles?: Obstacle[];
  /** The table is so narrow and long that its rows may only be the lines of a wrapped list. */
  wrapped?: boolean;
}

export interface Grading {
  index: number;
  /** What the file calls these sizes, such as "DX". */
  name: string;
  /** One for each place along the index, or else one for each cell, in the order of `values`. */
  widths: Float64Array;
  /** Where no equal cells fit them exactly, they may be rounded, at best by no more than this share. */
  leeway?: number;
}

/**
 * Something that a file says about κ or its geometry, and that a scene cannot hold.
 * The array can still be described, but importing a part of it that this touches is refused.
 */
export interface Obstacle {
  /** Whole sentences that name the thing and say what to do. */
  reason: string;
  /** It touches only the slices that extend along this index, or along all of these. */
  along?: number | number[];
  /** It touches only the cells that are marked here, in the order of `values`. */
  cells?: Uint8Array;
  /**
   * The marks are of faces, towards the next or the previous cell along the first of `along`. A face counts between two
   * cells that are kept.
   */
  face?: 1 | -1;
  /** It is a file that was not found, which the app asks for. */
  missing?: boolean;
  /** A choice by which a person settles the matter: naming the array, or giving the size of a cell. */
  unless?: "array" | "cellSize";
}

/** Some cells or some lines of a mesh. One cell or line may be in several groups. */
export interface MeshGroup {
  tag: number;
  /** Left out where the file gives only the number. */
  name?: string;
  members: Int32Array;
}

/** Values on the cells or the nodes of a mesh. The components of each stand together. */
export interface Field {
  name: string;
  components: number;
  values: Numbers;
}

/** A flat mesh of triangles and quadrilaterals, with only the corner nodes that they use. */
export interface MeshData {
  /** x, y per node, in the file's order. */
  points: Float64Array;
  /** For each node, its place from 0 among all the nodes that the file lists, unused and mid-side ones too. */
  fileNodes: Int32Array;
  fileNodeCount: number;
  /** Cell c has the nodes `corners[starts[c]]` up to `corners[starts[c + 1]]`, anticlockwise. */
  starts: Int32Array;
  corners: Int32Array;
  /** Two nodes for each line element that is a side of some cell. */
  lines: Int32Array;
  cellGroups: MeshGroup[];
  lineGroups: MeshGroup[];
  cellFields: Field[];
  /** How many cells the file had clockwise. */
  clockwise: number;
}

/** `format` is for people, such as "Gmsh 4.1, binary". `notes` say what was converted or passed over. */
export type DataFile = { format: string; notes: string[] } & (
  | { kind: "grid"; arrays: DataArray[] }
  /** A mesh's arrays are the values on its nodes, with their "points", if it has any. */
  | { kind: "mesh"; mesh: MeshData; arrays: DataArray[] }
);

/** Limits on a data file: its bytes, what it may unpack to, the values in its arrays, and a mesh's nodes or cells. */
export const LARGEST_FILE = 256e6;
export const LARGEST_UNPACKED = 512e6;
export const MOST_VALUES = 64e6;
export const MOST_MESH_ITEMS = 2e6;
/** The variables, keywords, named columns or archive members of one file. */
export const MOST_ARRAYS = 1000;

export function checkFileSize(bytes: number, file: string): void {
  if (bytes > LARGEST_FILE) throw new Refusal(`${file} is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
}

export function checkValues(count: number, what = "This file"): void {
  if (!(count <= MOST_VALUES))
    throw new Refusal(`${what} goes past the limit of ${MOST_VALUES / 1e6} million values in a file.`);
}

export function checkUnpacked(bytes: number): void {
  if (!(bytes <= LARGEST_UNPACKED))
    throw new Refusal(`This file unpacks to more than the limit of ${LARGEST_UNPACKED / 1e6} MB.`);
}

export function checkArrays(count: number): void {
  if (count > MOST_ARRAYS) throw new Refusal(`This file has more than the limit of ${MOST_ARRAYS} arrays.`);
}

/** Running totals over the parts of one file. Each is charged before it is allocated. */
export class Budget {
  private values = 0;
  private bytes = 0;

  hold(shape: number[]): void {
    this.values += product(shape);
    checkValues(this.values, `An array of ${shape.join(" × ")}`);
  }

  unpack(bytes: number): void {
    this.bytes += bytes;
    checkUnpacked(this.bytes);
  }
}

export const namesOf = (arrays: { name: string }[]): string => arrays.map(({ name }) => name).join(", ");

/** The number of indices along which there is more than one cell. */
export const rankOf = (shape: number[]): number => shape.filter((count) => count > 1).length;

export const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

/** Whether a size can be a number of cells. */
export const isCount = (size: number): boolean => Number.isInteger(size) && size > 0;
/** Whether a size can be the side of a cell. */
export const isLength = (size: number): boolean => size > 0 && size < Infinity;

/** An array that lists x fastest, or the rows of a table from the top. */
export function gridArray(axes: "xyz" | "rows", shape: number[], values: Numbers, name = ""): DataArray {
  return { name, shape, fastest: axes === "xyz" ? "first" : "last", values, axes };
}

/** The contents of a file of arrays. A file of named variables is refused if none of them is an array. */
export function fileOfArrays(
  format: string,
  arrays: DataArray[],
  notes: Iterable<string>,
  kind = `${format} file`,
): DataFile {
  if (arrays.length) return { kind: "grid", format, notes: [...notes], arrays };
  throw new Refusal([`This ${kind} holds no array of real numbers.`, ...[...notes].slice(0, 3)].join(" "));
}
