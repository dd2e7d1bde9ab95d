import { type ElementMatrix, elementSquares } from "../linalg/elements";
import { sum } from "../linalg/matrix";
import { cellCount, type Mesh } from "../mesh/mesh";
import { PERFORATIONS } from "../scene/boundary-names";
import type { Formula } from "../scene/expression";
import type { Point } from "../scene/figures";
import { sample } from "../scene/terms";
import { type BasisPoint, basisOnCell, forEachHalf, forEveryCell } from "./basis";
import { byNode, unknownPattern } from "./components";
import type { Form } from "./forms";

function integrate(form: Form, basis: BasisPoint[], factor: number, out: Float64Array, offset: number) {
  const { integrand, components = 1 } = form;
  const n = basis[0].functions.length;
  let next = offset;
  for (let i = 0; i < n; i++) {
    for (let b = 0; b < components; b++) {
      for (let j = 0; j < n; j++) {
        for (let a = 0; a < components; a++) {
          let total = 0;
          for (let q = 0; q < basis.length; q++)
            total += basis[q].weight * integrand(basis[q].functions[j], basis[q].functions[i], a, b);
          out[next++] = factor * total;
        }
      }
    }
  }
  return out;
}

/** The matrix of a form, with a coefficient that is constant on each cell (1 if left out). */
export function assembleMatrix(mesh: Mesh, form: Form, coefficient?: Float64Array): ElementMatrix {
  const { name, rule = "quadrature", components = 1 } = form;
  const weights = coefficient ?? new Float64Array(cellCount(mesh)).fill(1);
  const unweighted = (basis: BasisPoint[]) =>
    integrate(form, basis, 1, new Float64Array((basis[0].functions.length * components) ** 2), 0);
  const matrix = forEveryCell(mesh, name, rule, unweighted);
  const halves = forEachHalf(mesh, name, rule, unweighted);
  return {
    pattern: unknownPattern(mesh.cells, components),
    stencils: matrix && [{ matrix, weights }],
    write(cell, out, offset) {
      const shared = matrix ?? halves?.(cell);
      if (shared) for (let k = 0; k < shared.length; k++) out[offset + k] = weights[cell] * shared[k];
      else integrate(form, basisOnCell(mesh, cell, rule), weights[cell], out, offset);
    },
  };
}

/** Adds ∫fv to `load`, for a mesh placed at `origin`. */
export function assembleLoad(load: Float64Array, mesh: Mesh, origin: Point, f: Formula): void {
  const { xs, ys, weights, placed } = quadratureOf(mesh);
  const values = sample(f, shifted(xs, origin[0], placed[0]), shifted(ys, origin[1], placed[1]));
  spread(values, weights, mesh.cells.starts, mesh.cells.unknowns, load);
}

/** Cells of one shape share their mesh, and so this. */
const quadratures = new WeakMap<Mesh, Record<"xs" | "ys" | "weights", Float64Array> & { placed: Float64Array[] }>();

/** Every quadrature point, as many in a cell as it has nodes, and there each shape function times the point's weight. */
function quadratureOf(mesh: Mesh) {
  const known = quadratures.get(mesh);
  if (known) return known;
  const { starts, unknowns } = mesh.cells;
  const [xs, ys, weights] = [1, 1, 4].map((each) => new Float64Array(each * unknowns.length));
  const shared = forEveryCell(mesh, "load", "quadrature", (basis) => structuredClone(basis));
  for (let cell = 0, k = 0, w = 0; k < unknowns.length; cell++) {
    const node = unknowns[starts[cell]];
    const basis = shared ?? basisOnCell(mesh, cell, "quadrature");
    for (let q = 0; q < basis.length; q++, k++) {
      const { offset, weight, functions } = basis[q];
      xs[k] = mesh.points[2 * node] + offset[0];
      ys[k] = mesh.points[2 * node + 1] + offset[1];
      for (let i = 0; i < functions.length; i++) weights[w++] = weight * functions[i].value;
    }
  }
  const found = { xs, ys, weights, placed: [xs.slice(), ys.slice()] };
  // A scene with holes everywhere, or an irregular mesh, has as many shapes as cells, and those would only take up room.
  if (mesh.spacing && unknowns.length && !mesh.facets.some((value, k) => k % 3 === 2 && value === PERFORATIONS))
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
  starts: Int32Array,
  unknowns: Int32Array,
  load: Float64Array,
): void {
  for (let cell = 1, w = 0; cell < starts.length; cell++) {
    const first = starts[cell - 1];
    const end = starts[cell];
    for (let k = first; k < end; k++) for (let i = first; i < end; i++) load[unknowns[i]] += values[k] * weights[w++];
  }
}

/** The form's value on (u, u). */
export const integrateSquare = (mesh: Mesh, form: Form, u: Float64Array, components = 1): number =>
  sum(elementSquares(assembleMatrix(mesh, form), byNode(u, components), false));
