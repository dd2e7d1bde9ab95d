// What the writers take.

/** Triangles and quadrilaterals. Cell c has the nodes `corners[starts[c]]` up to `corners[starts[c + 1]]`. */
export interface PlainMesh {
  /** x, y per node. */
  points: Float64Array;
  starts: Int32Array;
  corners: Int32Array;
}

export type Named = Record<string, Float64Array | Int32Array>;

/** A wrong length would give a file that opens and misleads. */
export function checkLengths(arrays: Named, length: number): void {
  for (const [name, values] of Object.entries(arrays))
    if (values.length !== length) throw new Error(`"${name}" has ${values.length} values, not ${length}.`);
}
