// What the readers of people's own files return. Nothing here is interpreted yet.
export type Numbers =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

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
