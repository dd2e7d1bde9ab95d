// The unknowns of a vector problem: component c at node n is the unknown 2n + c. A scalar has one component.
import type { Pattern } from "../linalg/elements";
import { asColumn, column, type Matrix, sideBySide } from "../linalg/matrix";

type Values = Float64Array | Uint8Array | Int32Array;

/** Each node's value once for every component. */
export function repeated<T extends Values>(values: T, components: number): T {
  if (components === 1) return values;
  const copies = new (values.constructor as new (length: number) => T)(components * values.length);
  for (let k = 0; k < copies.length; k++) copies[k] = values[Math.floor(k / components)];
  return copies;
}

export const unknownsAt = (nodes: Int32Array, components: number): Int32Array =>
  components === 1 ? nodes : repeated(nodes, components).map((node, k) => components * node + (k % components));

const patterns = new WeakMap<Pattern, Pattern>();

/** The unknowns of each cell, from its nodes. */
export function unknownPattern(cells: Pattern, components: number): Pattern {
  if (components === 1) return cells;
  const pattern = patterns.get(cells) ?? {
    size: components * cells.size,
    starts: cells.starts.map((start) => components * start),
    unknowns: unknownsAt(cells.unknowns, components),
  };
  patterns.set(cells, pattern);
  return pattern;
}

/** A row per node and a column per component, sharing the field's storage. */
export const byNode = (data: Float64Array, components: number): Matrix => ({
  rows: data.length / components,
  columns: components,
  data,
});

export const componentsIn = (field: Float64Array, components: number): Float64Array[] =>
  components === 1 ? [field] : Array.from({ length: components }, (_, c) => column(byNode(field, components), c));

export const interleaved = (parts: Float64Array[]): Float64Array =>
  parts.length === 1 ? parts[0] : sideBySide(parts.map(asColumn)).data;
