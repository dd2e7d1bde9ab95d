// The numbering of nodes in exports, and sparse matrices in that numbering.
import { byNode, unknownsAt } from "../../fem/components";
import { type ElementMatrix, type StoredMatrix, stored } from "../../linalg/elements";
import { pickRows } from "../../linalg/matrix";
import type { Model } from "../../physics/model";
import { nodesInUse } from "../../study/imported/node-orders";
import type { PlainMesh } from "../write/data";
import type { Triplets } from "../write/matrix-market";

/**
 * The one numbering of all exports: the nodes that cells have, in the mesh's order. For fields that jump,
 * `apart` gives each coarse cell its own copies instead, cell after cell. Matrices have a row per unknown:
 * a displacement's component c at node n is dn + c in d dimensions.
 */
export class ExportedNodes {
  /** The mesh's node for each exported one. */
  readonly nodes: Int32Array;
  /** The exported node for each of the mesh's. Where they are apart, it is one of the copies. */
  readonly numbers: Int32Array;
  /** The mesh's unknown for each exported one. */
  readonly unknowns: Int32Array;
  /** The exported unknown for each entry of a field, and how many entries each has. */
  readonly rows: Int32Array;
  readonly copies: Float64Array;
  readonly mesh: PlainMesh;

  constructor(model: Model, apart = false) {
    const { dimension, points, cells } = model.mesh;
    const entries = new Int32Array(model.partition.fieldSize);
    for (const { nodes, offset } of model.partition.coarseCells) entries.set(nodes, offset);
    const used = nodesInUse(model);
    this.nodes = apart ? entries : Int32Array.from(used.keys()).filter((node) => used[node]);
    const numbers = new Int32Array(used.length).fill(-1);
    for (const [k, node] of this.nodes.entries()) numbers[node] = k;
    const rows = entries.map((node, k) => (apart ? k : numbers[node]));
    const corners = new Int32Array(cells.unknowns.length);
    for (const cell of model.partition.coarseCells) {
      for (const [i, node] of cell.nodes.entries()) numbers[node] = rows[cell.offset + i];
      for (const c of cell.cells)
        for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) corners[k] = numbers[cells.unknowns[k]];
    }
    this.numbers = numbers;
    this.unknowns = unknownsAt(this.nodes, model.components);
    this.rows = unknownsAt(rows, model.components);
    this.copies = this.summed(new Float64Array(this.rows.length).fill(1));
    this.mesh = {
      dimension,
      points: pickRows(byNode(points, dimension), this.nodes).data,
      starts: cells.starts,
      corners,
    };
  }

  pick(values: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.unknowns, (unknown) => values[unknown]);
  }

  /** A load is the sum of the coarse cells' parts. */
  summed(load: Float64Array): Float64Array {
    const total = new Float64Array(this.unknowns.length);
    for (let k = 0; k < load.length; k++) total[this.rows[k]] += load[k];
    return total;
  }

  /** A function is the mean of their copies. */
  averaged(field: Float64Array): Float64Array {
    return this.summed(field).map((total, k) => total / this.copies[k]);
  }
}

/** Each element's entries, still to be summed. `numbers` renames the unknowns. */
export function tripletsOf(
  matrix: ElementMatrix | StoredMatrix,
  size = matrix.pattern.size,
  numbers?: Int32Array,
): Triplets {
  const { pattern, values } = "write" in matrix ? stored(matrix) : matrix;
  const { starts, unknowns } = pattern;
  const [rowIndex, columnIndex] = [new Int32Array(values.length), new Int32Array(values.length)];
  for (let e = 0, next = 0; e + 1 < starts.length; e++) {
    for (let i = starts[e]; i < starts[e + 1]; i++) {
      for (let j = starts[e]; j < starts[e + 1]; j++, next++) {
        rowIndex[next] = numbers ? numbers[unknowns[i]] : unknowns[i];
        columnIndex[next] = numbers ? numbers[unknowns[j]] : unknowns[j];
      }
    }
  }
  return { rows: size, columns: size, rowIndex, columnIndex, values };
}

export function summed(parts: Triplets[]): Triplets {
  const count = parts.reduce((total, { values }) => total + values.length, 0);
  const all = { rowIndex: new Int32Array(count), columnIndex: new Int32Array(count), values: new Float64Array(count) };
  let next = 0;
  for (const part of parts) {
    for (const name of ["rowIndex", "columnIndex", "values"] as const) all[name].set(part[name], next);
    next += part.values.length;
  }
  return { rows: parts[0].rows, columns: parts[0].columns, ...all };
}
