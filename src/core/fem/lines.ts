// One-dimensional elements on the sides of flat fine cells, as for fractures.
import type { ElementMatrix } from "../linalg/elements";
import { type Mesh, sideOf } from "../mesh/mesh";

/** A coefficient for each of a cell's sides: four lists, with a number per cell in each. */
export type OnSides = Float64Array[];

function withLines(
  matrix: ElementMatrix,
  mesh: Mesh,
  coefficient: OnSides,
  entries: (length: number) => [own: number, other: number],
): ElementMatrix {
  const { starts } = mesh.cells;
  if (coefficient.every((values) => values.every((value) => !value))) return matrix;
  return {
    pattern: matrix.pattern,
    write(cell, out, offset) {
      matrix.write(cell, out, offset);
      const n = starts[cell + 1] - starts[cell];
      for (let a = 0; a < n; a++) {
        const weight = coefficient[a][cell];
        if (!weight) continue;
        const [own, other] = entries(sideOf(mesh, cell, a).length);
        const b = (a + 1) % n;
        for (const k of [a * n + a, b * n + b]) out[offset + k] += weight * own;
        for (const k of [a * n + b, b * n + a]) out[offset + k] += weight * other;
      }
    },
  };
}

/** The matrix plus ∫c u′v′ along the sides. */
export const withLineStiffness = (matrix: ElementMatrix, mesh: Mesh, c?: OnSides): ElementMatrix =>
  c ? withLines(matrix, mesh, c, (length) => [1 / length, -1 / length]) : matrix;

/** The matrix plus ∫c uv along the sides. */
export const withLineMass = (matrix: ElementMatrix, mesh: Mesh, c?: OnSides): ElementMatrix =>
  c ? withLines(matrix, mesh, c, (length) => [length / 3, length / 6]) : matrix;
