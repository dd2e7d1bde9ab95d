import { multiplyTransposed } from "../linalg/dense";
import { apply } from "../linalg/elements";
import { addProduct, addTransposedProduct, asColumn, type Matrix, rowRange, sideBySide, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import type { Model, ModelCell } from "../physics/model";
import { type Operator, stiffness } from "../physics/operator";
import { fieldSizeOf } from "../physics/region";
import type { Task } from "../runtime/runner";

/** Coordinates for functions on one coarse cell: its nodal values, or something more compact. */
export interface LocalBasis {
  size: number;
  /** Nodal values from coordinates. */
  expand(coordinates: Matrix): Matrix;
  /** The transpose of `expand`. */
  reduce(loads: Matrix): Matrix;
  /** Writes a(·,·) on this cell, between all pairs of the functions' columns. */
  writeEnergy(functions: Matrix[], out: Float64Array, offset: number): void;
}

/** Functions that live on the same cells: a column each, with the cells' coordinates one below another. */
export interface FunctionSet {
  cells: number[];
  values: Matrix;
}

export const energyTask: Task<{ operator: Operator; functions: Matrix }, Matrix> = {
  name: "cell-energy",
  label: "Coarse matrix",
  run: ({ operator, functions }) => multiplyTransposed(functions, apply(stiffness(operator), functions)),
};

export function nodalBasis({ operator, nodes }: ModelCell): LocalBasis {
  return {
    size: nodes.length,
    expand: (coordinates) => coordinates,
    reduce: (loads) => loads,
    writeEnergy: (functions, out, offset) =>
      functions.length && out.set(energyTask.run({ operator, functions: sideBySide(functions) }).data, offset),
  };
}

/** Splits a family's rows by cell, sharing its storage. */
export function partsOf({ cells, values }: FunctionSet, frames: LocalBasis[]): Matrix[] {
  let start = 0;
  return cells.map((id) => {
    start += frames[id].size;
    return rowRange(values, start - frames[id].size, start);
  });
}

/** The nodal values of a family, in the same layout. */
export function expanded(family: FunctionSet, frames: LocalBasis[]): Matrix {
  const parts = partsOf(family, frames).map((part, k) => frames[family.cells[k]].expand(part));
  const values = zeros(
    parts.reduce((rows, part) => rows + part.rows, 0),
    family.values.columns,
  );
  let start = 0;
  for (const { data } of parts) {
    values.data.set(data, start);
    start += data.length;
  }
  return values;
}

/** The span of some families. Its unknowns are their columns, family after family. */
export class CoarseSpace {
  readonly size: number;
  /** The first unknown of each family. */
  readonly firsts: number[] = [];
  /** For each cell, the families that live on it. */
  readonly living: { first: number; values: Matrix }[][];

  constructor(
    readonly model: Model,
    readonly frames: LocalBasis[],
    readonly families: FunctionSet[],
  ) {
    this.living = frames.map(() => []);
    let first = 0;
    for (const family of families) {
      this.firsts.push(first);
      if (!family.values.columns) continue;
      for (const [k, values] of partsOf(family, frames).entries()) this.living[family.cells[k]].push({ first, values });
      first += family.values.columns;
    }
    this.size = first;
  }

  unknownsOn(cell: number): number[] {
    const unknowns: number[] = [];
    for (const { first, values } of this.living[cell])
      for (let k = 0; k < values.columns; k++) unknowns.push(first + k);
    return unknowns;
  }

  /** The coordinates of all functions that live on a cell, in the order of `unknownsOn`. */
  functionsOn(cell: number): Matrix {
    return sideBySide([zeros(this.frames[cell].size, 0), ...this.living[cell].map(({ values }) => values)]);
  }

  /** The same functions by their nodal values. */
  valuesOn(cell: number): Matrix {
    return this.frames[cell].expand(this.functionsOn(cell));
  }

  writeEnergy(cell: number, out: Float64Array, offset: number): void {
    this.frames[cell].writeEnergy(
      this.living[cell].map(({ values }) => values),
      out,
      offset,
    );
  }

  /** Ψᵀb */
  project(load: Float64Array): Float64Array {
    const projected = new Float64Array(this.size);
    this.model.cells.forEach((cell, id) => {
      const reduced = this.frames[id].reduce(asColumn(partOf(load, cell))).data;
      for (const { first, values } of this.living[id]) addTransposedProduct(projected, values, reduced, first);
    });
    return projected;
  }

  /** Ψx. Coordinates are summed first, so each cell is expanded once. */
  reconstruct(x: Float64Array): Float64Array {
    const field = new Float64Array(fieldSizeOf(this.model));
    this.model.cells.forEach((cell, id) => {
      const coordinates = new Float64Array(this.frames[id].size);
      for (const { first, values } of this.living[id]) addProduct(coordinates, values, x, first);
      field.set(this.frames[id].expand(asColumn(coordinates)).data, cell.offset);
    });
    return field;
  }
}
