import type { ElementMatrix } from "../../linalg/elements";
import { summedAtNodes } from "../../problems/fields";
import type { Model } from "../../problems/model";
import { nodesInUse } from "../../study/node-orders";
import type { PlainMesh } from "../write/data";
import type { Triplets } from "../write/matrix-market";

/** The one numbering of all exports: the nodes that cells have, in the mesh's order. */
export class ExportedNodes {
  /** The mesh's node for each exported one, and the reverse. */
  readonly nodes: Int32Array;
  readonly numbers: Int32Array;
  readonly mesh: PlainMesh;

  constructor(private readonly model: Model) {
    const { points, cells } = model.mesh;
    const used = nodesInUse(model);
    this.nodes = Int32Array.from(used.keys()).filter((node) => used[node]);
    this.numbers = new Int32Array(used.length).fill(-1);
    for (const [k, node] of this.nodes.entries()) this.numbers[node] = k;
    this.mesh = {
      points: new Float64Array(2 * this.nodes.length).map((_, k) => points[2 * this.nodes[k >> 1] + (k % 2)]),
      starts: cells.starts,
      corners: cells.unknowns.map((node) => this.numbers[node]),
    };
  }

  pick(values: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.nodes, (node) => values[node]);
  }

  /** A load is the sum of the coarse cells' parts. */
  summed(load: Float64Array): Float64Array {
    return this.pick(summedAtNodes(this.model, load));
  }

  /** A function is the mean of their copies. */
  averaged(field: Float64Array): Float64Array {
    const copies = this.summed(new Float64Array(field.length).fill(1));
    return this.summed(field).map((total, k) => total / copies[k]);
  }
}

/** Each element's entries, still to be summed. `numbers` renames the unknowns. */
export function tripletsOf({ pattern, write }: ElementMatrix, size = pattern.size, numbers?: Int32Array): Triplets {
  const { starts, unknowns } = pattern;
  const count = starts.reduce((total, end, e) => (e ? total + (end - starts[e - 1]) ** 2 : 0), 0);
  const [rowIndex, columnIndex, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  for (let e = 0, next = 0; e + 1 < starts.length; e++) {
    write(e, values, next);
    for (let i = starts[e]; i < starts[e + 1]; i++) {
      for (let j = starts[e]; j < starts[e + 1]; j++, next++) {
        rowIndex[next] = numbers ? numbers[unknowns[i]] : unknowns[i];
        columnIndex[next] = numbers ? numbers[unknowns[j]] : unknowns[j];
      }
    }
  }
  return { rows: size, columns: size, rowIndex, columnIndex, values };
}
