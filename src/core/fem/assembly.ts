import { type ElementMatrix, elementSquares } from "../linalg/elements";
import { asColumn, type Matrix, sum } from "../linalg/matrix";
import { cellCount, type Mesh } from "../mesh/mesh";
import type { Formula } from "../scene/expression";
import type { Point } from "../scene/figures";
import { perCell } from "./basis";
import type { Form } from "./forms";

function elementMatrices(mesh: Mesh, form: Form): (cell: number) => Float64Array {
  return perCell(
    mesh,
    form.name,
    (basis) => {
      const n = basis[0].functions.length;
      const matrix = new Float64Array(n * n);
      for (const { weight, functions } of basis) {
        for (let i = 0; i < n; i++)
          for (let j = 0; j < n; j++) matrix[i * n + j] += weight * form.integrand(functions[j], functions[i]);
      }
      return matrix;
    },
    form.rule,
  );
}

/** The matrix of a form, with a coefficient that is constant on each cell (1 if left out). */
export function assembleMatrix(mesh: Mesh, form: Form, coefficient?: Float64Array): ElementMatrix {
  const matrixOf = elementMatrices(mesh, form);
  return {
    pattern: mesh.cells,
    stencils:
      mesh.spacing && cellCount(mesh)
        ? [{ matrix: matrixOf(0), weights: coefficient ?? new Float64Array(cellCount(mesh)).fill(1) }]
        : undefined,
    write(cell, out, offset) {
      const matrix = matrixOf(cell);
      const factor = coefficient ? coefficient[cell] : 1;
      for (let k = 0; k < matrix.length; k++) out[offset + k] = factor * matrix[k];
    },
  };
}

/** Adds ∫fv to `load`, for a mesh placed at `origin`. */
export function assembleLoad(load: Float64Array, mesh: Mesh, origin: Point, f: Formula): void {
  const { points } = mesh;
  const { starts, unknowns } = mesh.cells;
  // Per quadrature point: its offset, then each shape function times its weight.
  const ruleOf = perCell(mesh, "load", (basis) =>
    Float64Array.from(
      basis.flatMap(({ offset, weight, functions }) => [...offset, ...functions.map(({ value }) => weight * value)]),
    ),
  );
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    const rule = ruleOf(cell);
    const first = starts[cell];
    const n = starts[cell + 1] - first;
    const x = origin[0] + points[2 * unknowns[first]];
    const y = origin[1] + points[2 * unknowns[first] + 1];
    for (let q = 0; q < rule.length; q += n + 2) {
      const value = f(x + rule[q], y + rule[q + 1]);
      for (let k = 0; k < n; k++) load[unknowns[first + k]] += value * rule[q + 2 + k];
    }
  }
}

/** On each cell, the form's value on (u, u), summed over the columns u. */
export const cellSquares = (mesh: Mesh, form: Form, u: Matrix, coefficient?: Float64Array): Float64Array =>
  elementSquares(assembleMatrix(mesh, form, coefficient), u, form.differential ?? false);

/** The form's value on (u, u). */
export const integrateSquare = (mesh: Mesh, form: Form, u: Float64Array, coefficient?: Float64Array): number =>
  sum(cellSquares(mesh, form, asColumn(u), coefficient));
