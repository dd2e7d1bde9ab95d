import { type Matrix, zeros } from "../../linalg/matrix";
import type { Model } from "../../problems/model";
import { Refusal } from "../../scene/refusal";
import { type NodeOrder, nodeOrders, usableCounts } from "../../study/node-orders";
import type { Scene } from "../../study/scene";
import type { DataArray } from "../read/data";
import { arrayNamed, shapeText } from "./plane";

/** The array as columns, with its first `split` indices counting the nodes, or else the others. */
function asColumns({ shape, fastest, values }: DataArray, split: number, nodesFirst: boolean): Matrix {
  const head = shape.slice(0, split).reduce((a, b) => a * b, 1);
  const rows = nodesFirst ? head : values.length / head;
  const matrix = zeros(rows, values.length / rows);
  if (nodesFirst !== (fastest === "first")) matrix.data.set(values);
  else
    for (let k = 0; k < values.length; k++) matrix.data[(k % rows) * matrix.columns + Math.floor(k / rows)] = values[k];
  return matrix;
}

const holdsPoints = ({ name, shape }: DataArray) =>
  shape.length === 2 && shape.includes(2) && /^(nodes?|points?|coord\w*|xy|p)$/i.test(name);

/** Finds the vectors in an array by their length, and the orders of nodes that fit them. Another array may hold their coordinates. */
export function vectorsIn(
  arrays: DataArray[],
  name: string | undefined,
  scene: Scene,
  model: Model,
): { name: string; vectors: Matrix; orders: NodeOrder[] } {
  const points = arrays.filter(holdsPoints);
  const candidates = name === undefined ? arrays.filter((array) => !points.includes(array)) : [];
  let refusal: unknown;
  for (const array of candidates.length ? candidates : [arrayNamed(arrays, name)]) {
    try {
      return { ...vectorsOf(array, points, scene, model), name: array.name };
    } catch (error) {
      refusal ??= error;
    }
  }
  throw refusal;
}

function vectorsOf(array: DataArray, points: DataArray[], scene: Scene, model: Model) {
  const { shape, values } = array;
  const bad = values.findIndex((value) => Math.abs(value) === Infinity);
  if (bad >= 0) throw new Refusal(`Value ${bad} of the file is infinite.`);
  for (let split = shape.length; split > 0; split--) {
    for (const nodesFirst of split === shape.length ? [true] : [true, false]) {
      const head = shape.slice(0, split).reduce((a, b) => a * b, 1);
      const rows = nodesFirst ? head : values.length / head;
      const listed = points.find((other) => other.values.length === 2 * rows);
      const orders = nodeOrders(scene, model, rows, listed && asColumns(listed, 1, listed.shape[0] === rows).data);
      if (orders.length) return { vectors: asColumns(array, split, nodesFirst), orders };
    }
  }
  const counts = usableCounts(scene, model).map(({ count, label }) => `${count.toLocaleString("en")} (${label})`);
  throw new Refusal(
    `An array of shape ${shapeText(shape)} has no value per node of this scene's mesh. A vector needs this many: ${counts.join(", ")}.`,
  );
}
