// Finds another program's solution vectors in the arrays of a file.
import { type Matrix, sliceColumns, zeros } from "../../linalg/matrix";
import { isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { Refusal } from "../../scene/refusal";
import { type NodeOrder, nodeOrders, orderAt, usableCounts } from "../../study/imported/node-orders";
import type { Scene } from "../../study/scene/load";
import { type DataArray, product } from "../read/data";
import { arrayNamed, shapeText } from "./block";

/** The array as columns of `rows` values. Either its first indices count the nodes, or its last. */
function asColumns({ fastest, values }: DataArray, rows: number, nodesFirst: boolean): Matrix {
  const matrix = zeros(rows, values.length / rows);
  if (nodesFirst !== (fastest === "first")) matrix.data.set(values);
  else
    for (let k = 0; k < values.length; k++) matrix.data[(k % rows) * matrix.columns + Math.floor(k / rows)] = values[k];
  return matrix;
}

const holdsPoints = ({ name, shape }: DataArray) =>
  shape.length === 2 && shape.includes(2) && /^(nodes?|points?|coord\w*|xy|p)$/i.test(name);

/** Lists called x and y, as one array of points. */
function pairedLists(arrays: DataArray[]): DataArray[] {
  const [x, y] = ["x", "y"].map((axis) => arrays.find(({ name }) => name.toLowerCase() === axis));
  if (!x || x.values.length !== y?.values.length) return [];
  const values = new Float64Array(2 * x.values.length).map((_, k) => (k % 2 ? y : x).values[k >> 1]);
  return [{ ...x, shape: [x.values.length, 2], fastest: "last", values }];
}

/** The other columns of a table that begins with the nodes' x and y, and perhaps a z of zeros. */
function besideCoordinates(array: DataArray, model: Model) {
  const { shape } = array;
  if (shape.length !== 2 || Math.min(...shape) < 3 || Math.max(...shape) < model.freeCount) return undefined;
  const table = asColumns(array, Math.max(...shape), shape[0] >= shape[1]);
  const order = orderAt(model, sliceColumns(table, 0, 2).data);
  const first = table.columns > 3 && isZero(sliceColumns(table, 2, 3).data) ? 3 : 2;
  // A mesh with few free nodes is matched by almost any table, so most rows must also be nodes of their own.
  if (!order || 2 * new Set(order.nodes).size <= table.rows) return undefined;
  return { vectors: sliceColumns(table, first, table.columns), orders: [order] };
}

/** Finds the vectors in an array by their length, and the orders of nodes that fit them. Another array may hold their coordinates. */
export function vectorsIn(
  arrays: DataArray[],
  name: string | undefined,
  scene: Scene,
  model: Model,
): { name: string; vectors: Matrix; orders: NodeOrder[] } {
  if (model.components > 1)
    throw new Refusal("Only vectors with one value per node can be checked, and this scene has two.");
  if (model.mesh.across)
    throw new Refusal(
      "Only vectors with one value per node can be checked, and this method's fine elements are discontinuous. Choose a method with continuous ones.",
    );
  const paired = pairedLists(arrays);
  const points = [...arrays.filter(holdsPoints), ...paired];
  const isPlace = (array: DataArray) => points.includes(array) || (paired.length > 0 && /^[xy]$/i.test(array.name));
  const candidates = name === undefined ? arrays.filter((array) => !isPlace(array)) : [];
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
  const located = besideCoordinates(array, model);
  if (located) return located;
  for (let split = shape.length; split > 0; split--) {
    for (const nodesFirst of split === shape.length ? [true] : [true, false]) {
      const head = product(shape.slice(0, split));
      const rows = nodesFirst ? head : values.length / head;
      const listed = points.find((other) => other.values.length === 2 * rows);
      const orders = nodeOrders(scene, model, rows, listed && asColumns(listed, rows, listed.shape[0] === rows).data);
      if (orders.length) return { vectors: asColumns(array, rows, nodesFirst), orders };
    }
  }
  const counts = usableCounts(scene, model).map(({ count, label }) => `${count.toLocaleString("en")} (${label})`);
  throw new Refusal(
    `An array of shape ${shapeText(shape)} has no value per node of this scene's mesh. A vector needs this many: ${counts.join(", ")}.`,
  );
}
