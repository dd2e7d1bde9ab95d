// The unknowns of a problem with several components, interleaved: component c at node n is `components * n + c`.
import { type ElementMatrix, largestElement, type Pattern } from "../linalg/elements";
import { asColumn, column, type Matrix, sideBySide } from "../linalg/matrix";

type Values = Float64Array | Int8Array | Uint8Array | Int32Array;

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
  const known = patterns.get(cells);
  if (known?.unknowns.length === components * cells.unknowns.length) return known;
  const pattern = {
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

/** The symmetric matrix [[A, C], [C, B]] of two components, from scalar ones on one pattern. `signs` multiply A, C and B. */
export function paired(
  parts: [ElementMatrix, ElementMatrix | undefined, ElementMatrix],
  signs = [1, 1, 1],
): ElementMatrix {
  const [{ pattern }] = parts;
  const term = new Float64Array(largestElement(pattern) ** 2);
  /** Writes part k into its block: (0, 0) for A, (0, 1) and (1, 0) for C, and (1, 1) for B. */
  const spread = (k: number, n: number, from: Float64Array, out: Float64Array, offset: number) => {
    const [row, column] = [k >> 1, (k + 1) >> 1];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const value = signs[k] * from[i * n + j];
        out[offset + (2 * i + row) * 2 * n + 2 * j + column] = value;
        out[offset + (2 * i + column) * 2 * n + 2 * j + row] = value;
      }
    }
    return out;
  };
  return {
    pattern: unknownPattern(pattern, 2),
    stencils: parts.every((part) => !part || part.stencils)
      ? parts.flatMap(
          (part, k) =>
            part?.stencils?.map(({ matrix, weights }) => ({
              matrix: spread(k, Math.sqrt(matrix.length), matrix, new Float64Array(4 * matrix.length), 0),
              weights,
            })) ?? [],
        )
      : undefined,
    write(e, out, offset) {
      for (let k = 0; k < 3; k++) {
        if (parts[k]) parts[k]?.write(e, term, 0);
        else term.fill(0);
        spread(k, pattern.starts[e + 1] - pattern.starts[e], term, out, offset);
      }
    },
  };
}
