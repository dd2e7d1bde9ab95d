// The values that a mesh's file has on its cells and nodes.
import { componentsOf } from "../components";
import type { DataArray, Field, MeshData } from "../data";
import { kappaEntry } from "../kappa-names";
import type { Draft } from "./draft";

/**
 * The fields for the finished cells. `rows` gives each one's row in the draft's fields.
 * κ on nodes is averaged over each cell's corners, which is exact for linear triangles.
 */
export function cellFieldsOf(
  { cellFields, nodeFields }: Draft,
  rows: Int32Array,
  { starts, corners, fileNodes }: Pick<MeshData, "starts" | "corners" | "fileNodes">,
): Field[] {
  const sampled = ({ name, components }: Field, valueAt: (cell: number, part: number) => number): Field => {
    const values = new Float64Array(rows.length * components).map((_, k) =>
      valueAt(Math.floor(k / components), k % components),
    );
    return { name, components, values };
  };
  const onNodes = nodeFields.filter(
    ({ name }) => kappaEntry(name) !== undefined && !cellFields.some((own) => own.name === name),
  );
  return [
    ...cellFields.map((field) => sampled(field, (cell, part) => field.values[rows[cell] * field.components + part])),
    ...onNodes.map((field) =>
      sampled(field, (cell, part) => {
        let sum = 0;
        for (let k = starts[cell]; k < starts[cell + 1]; k++)
          sum += field.values[fileNodes[corners[k]] * field.components + part];
        return sum / (starts[cell + 1] - starts[cell]);
      }),
    ),
  ];
}

/** The fields on nodes as lists, with the nodes' places, so that they can be checked as another program's solution. */
export function nodeArraysOf(
  { nodeFields }: Draft,
  { points, fileNodes }: Pick<MeshData, "points" | "fileNodes">,
): DataArray[] {
  const list = { fastest: "last", axes: "unknown" } as const;
  const arrays = nodeFields.flatMap(({ name, components, values }) =>
    componentsOf(values, components).map((part, k) => ({
      ...list,
      shape: [fileNodes.length],
      name: components > 1 ? `${name} ${k}` : name,
      values: new Float64Array(fileNodes.length).map((_, node) => part[fileNodes[node]]),
    })),
  );
  return arrays.length ? [...arrays, { ...list, name: "points", shape: [fileNodes.length, 2], values: points }] : [];
}
