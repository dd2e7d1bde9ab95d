// Coarse spaces, whose functions are stored coarse cell by coarse cell.

import { multiply } from "../linalg/dense";
import {
  addProduct,
  addTransposedProduct,
  asColumn,
  type Matrix,
  pickRows,
  sideBySide,
  stacked,
  unstacked,
  zeros,
} from "../linalg/matrix";
import { projected } from "../linalg/ritz";
import { partOf } from "../mesh/partition";
import { isZero } from "../physics/fields";
import type { Model, ModelCell } from "../physics/model";
import { type Operator, stiffness } from "../physics/operator";
import { fieldSizeOf } from "../physics/region";
import type { CoarseStencil } from "./coarse-matrix";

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

/** ΨᵀAΨ on one cell, for functions that are given by their nodal values. */
export const cellEnergy = (operator: Operator, ...functions: Matrix[]): Matrix =>
  projected(stiffness(operator), ...functions);

export function nodalBasis({ operator, nodes }: ModelCell): LocalBasis {
  return {
    size: nodes.length,
    expand: (coordinates) => coordinates,
    reduce: (loads) => loads,
    writeEnergy: (functions, out, offset) =>
      functions.length && out.set(cellEnergy(operator, ...functions).data, offset),
  };
}

/** The rows of a function set on each of its cells. They share its storage. */
export function partsOf({ cells, values }: FunctionSet, localBases: LocalBasis[]): Matrix[] {
  const counts = cells.map((id) => localBases[id].size);
  return unstacked(values, counts);
}

/** The nodal values of a function set, in the same layout. */
export const expanded = (set: FunctionSet, localBases: LocalBasis[]): Matrix =>
  stacked(partsOf(set, localBases).map((part, k) => localBases[set.cells[k]].expand(part)));

/** The span Ψ of some function sets. Its unknowns are their columns, one set after another. */
export class CoarseSpace {
  readonly size: number;
  /** The first unknown of each function set. */
  readonly firsts: number[] = [];
  /** It only names parts of the function sets, and is private so that the cache need not search its many records. */
  readonly #living: { first: number; values: Matrix }[][];

  constructor(
    readonly model: Model,
    readonly localBases: LocalBasis[],
    readonly functionSets: FunctionSet[],
  ) {
    this.#living = localBases.map(() => []);
    let first = 0;
    for (const set of functionSets) {
      this.firsts.push(first);
      if (!set.values.columns) continue;
      for (const [k, values] of partsOf(set, localBases).entries()) this.#living[set.cells[k]].push({ first, values });
      first += set.values.columns;
    }
    this.size = first;
  }

  /** For each cell, the function sets that live on it: the first unknown of each, and its coordinates there. */
  get living() {
    return this.#living;
  }

  unknownsOn(cell: number): number[] {
    const unknowns: number[] = [];
    for (const { first, values } of this.#living[cell])
      for (let k = 0; k < values.columns; k++) unknowns.push(first + k);
    return unknowns;
  }

  stencilOn(cell: number, unknowns = this.unknownsOn(cell)): CoarseStencil {
    return { unknowns, place: this.model.cells[cell].square };
  }

  /** The coordinates of all functions that live on a cell, in the order of `unknownsOn`. */
  functionsOn(cell: number): Matrix {
    return sideBySide([zeros(this.localBases[cell].size, 0), ...this.#living[cell].map(({ values }) => values)]);
  }

  /** The same functions by their nodal values. */
  valuesOn(cell: number): Matrix {
    return this.localBases[cell].expand(this.functionsOn(cell));
  }

  writeEnergy(cell: number, out: Float64Array, offset: number): void {
    const functions = this.#living[cell].map(({ values }) => values);
    this.localBases[cell].writeEnergy(functions, out, offset);
  }

  /** Ψᵀb. Like `reconstruct`, it reads the functions in the order in which they are stored. */
  project(load: Float64Array): Float64Array {
    const { localBases, firsts } = this;
    const reduced = this.model.cells.map((cell, id) => {
      const own = partOf(load, cell);
      return isZero(own) ? undefined : localBases[id].reduce(asColumn(own)).data;
    });
    const projected = new Float64Array(this.size);
    this.functionSets.forEach(({ cells, values }, k) => {
      for (let n = 0, row = 0; n < cells.length; row += localBases[cells[n++]].size) {
        const own = reduced[cells[n]];
        if (own) addTransposedProduct(projected, values, own, firsts[k], row);
      }
    });
    return projected;
  }

  /** Ψx. Coordinates are summed first, so each cell is expanded once. */
  reconstruct(x: Float64Array): Float64Array {
    const { localBases, firsts } = this;
    const sums = localBases.map(({ size }) => new Float64Array(size));
    this.functionSets.forEach(({ cells, values }, k) => {
      for (let n = 0, row = 0; n < cells.length; row += sums[cells[n++]].length)
        addProduct(sums[cells[n]], values, x, firsts[k], row);
    });
    const field = new Float64Array(fieldSizeOf(this.model));
    for (const [id, { offset }] of this.model.cells.entries())
      field.set(localBases[id].expand(asColumn(sums[id])).data, offset);
    return field;
  }

  /** The same for each column of X, by products of matrices. */
  reconstructAll(x: Matrix): Float64Array[] {
    const fields = Array.from({ length: x.columns }, () => new Float64Array(fieldSizeOf(this.model)));
    for (const [id, { offset }] of this.model.cells.entries()) {
      if (!this.#living[id].length) continue;
      const values = this.localBases[id].expand(multiply(this.functionsOn(id), pickRows(x, this.unknownsOn(id))));
      for (const [j, field] of fields.entries()) copyColumn(values, j, field, offset);
    }
    return fields;
  }
}

function copyColumn({ rows, columns, data }: Matrix, j: number, to: Float64Array, offset: number): void {
  for (let i = 0; i < rows; i++) to[offset + i] = data[i * columns + j];
}

export const nodalSpace = (model: Model, functionSets: FunctionSet[]): CoarseSpace =>
  new CoarseSpace(model, model.cells.map(nodalBasis), functionSets);
