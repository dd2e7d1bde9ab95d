import { type ElementMatrix, elementSquares } from "../linalg/elements";
import { asColumn, type Matrix, sum } from "../linalg/matrix";
import { cellCount, type Mesh } from "../mesh/mesh";
import { REFERENCE_CELLS } from "../mesh/reference";
import { PERFORATIONS } from "../scene/boundary-names";
import type { Formula } from "../scene/expression";
import type { Point } from "../scene/figures";
import { sample } from "../scene/terms";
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
  const { xs, ys, weights, placed } = quadratureOf(mesh);
  const values = sample(f, shifted(xs, origin[0], placed[0]), shifted(ys, origin[1], placed[1]));
  spread(values, weights, mesh.cells.unknowns, REFERENCE_CELLS[mesh.kind].corners.length, load);
}

/** Cells of one shape share their mesh, and so this. */
const quadratures = new WeakMap<Mesh, Record<"xs" | "ys" | "weights", Float64Array> & { placed: Float64Array[] }>();

/** Every quadrature point, cell after cell, and there each shape function times the point's weight. */
function quadratureOf(mesh: Mesh) {
  const known = quadratures.get(mesh);
  if (known) return known;
  const { corners, quadrature } = REFERENCE_CELLS[mesh.kind];
  const count = cellCount(mesh) * quadrature.length;
  const [xs, ys, weights] = [count, count, count * corners.length].map((length) => new Float64Array(length));
  const ruleOf = perCell(mesh, "load", (basis) => ({
    offsets: Float64Array.from(basis.flatMap(({ offset }) => offset)),
    shapes: Float64Array.from(basis.flatMap(({ weight, functions }) => functions.map(({ value }) => weight * value))),
  }));
  for (let cell = 0, k = 0; k < count; cell++) {
    const { offsets, shapes } = ruleOf(cell);
    const node = mesh.cells.unknowns[cell * corners.length];
    weights.set(shapes, cell * shapes.length);
    for (let q = 0; q < offsets.length; q += 2, k++) {
      xs[k] = mesh.points[2 * node] + offsets[q];
      ys[k] = mesh.points[2 * node + 1] + offsets[q + 1];
    }
  }
  const found = { xs, ys, weights, placed: [xs.slice(), ys.slice()] };
  // A scene with holes everywhere has as many shapes as cells, and those would only take up room.
  if (mesh.cells.unknowns.length && !mesh.facets.some((value, k) => k % 3 === 2 && value === PERFORATIONS))
    quadratures.set(mesh, found);
  return found;
}

function shifted(values: Float64Array, by: number, moved: Float64Array): Float64Array {
  for (let k = 0; k < values.length; k++) moved[k] = values[k] + by;
  return moved;
}

function spread(
  values: Float64Array,
  weights: Float64Array,
  unknowns: Int32Array,
  corners: number,
  load: Float64Array,
): void {
  const points = (values.length * corners) / unknowns.length;
  for (let first = 0, k = 0; first < unknowns.length; first += corners) {
    for (const end = k + points; k < end; k++)
      for (let i = 0; i < corners; i++) load[unknowns[first + i]] += values[k] * weights[k * corners + i];
  }
}

/** On each cell, the form's value on (u, u), summed over the columns u. */
export const cellSquares = (mesh: Mesh, form: Form, u: Matrix, coefficient?: Float64Array): Float64Array =>
  elementSquares(assembleMatrix(mesh, form, coefficient), u, form.differential ?? false);

/** The form's value on (u, u). */
export const integrateSquare = (mesh: Mesh, form: Form, u: Float64Array, coefficient?: Float64Array): number =>
  sum(cellSquares(mesh, form, asColumn(u), coefficient));
