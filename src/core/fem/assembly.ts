// Assembly: the matrix of a bilinear form, and the load of a source, on any mesh.
import { type ElementMatrix, elementSquares, type Pattern } from "../linalg/elements";
import { sum } from "../linalg/matrix";
import { cellCount, hasHoles, isUniform, type Mesh } from "../mesh/mesh";
import { same } from "../scene/same";
import { type Formula, sample } from "../scene/terms";
import { type BasisPoint, basisOnCell, perShapeOfCell } from "./basis";
import { byNode, unknownPattern } from "./components";
import type { Form } from "./forms";

/** Writes one cell's element matrix times `factor`. Rows belong to test functions, and columns to trial functions. */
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

/** Each form's element matrices on the regular grid that it was last assembled on. */
const elementMatrices = new WeakMap<Form, { spacing?: number[]; found: Float64Array[] }>();

function matricesKnownOn({ spacing }: Mesh, form: Form): Float64Array[] {
  const known = elementMatrices.get(form);
  if (known && same(known.spacing, spacing)) return known.found;
  const found: Float64Array[] = [];
  elementMatrices.set(form, { spacing, found });
  return found;
}

/** The matrix of a form, with a coefficient that is constant on each cell (1 if left out). */
export function assembleMatrix(mesh: Mesh, form: Form, coefficient?: Float64Array): ElementMatrix {
  const { rule = "quadrature", components = 1 } = form;
  const weights = coefficient ?? new Float64Array(cellCount(mesh)).fill(1);
  const unweighted = (basis: BasisPoint[]) =>
    integrate(form, basis, 1, new Float64Array((basis[0].functions.length * components) ** 2), 0);
  const sharedBy = perShapeOfCell(mesh, rule, unweighted, matricesKnownOn(mesh, form));
  return {
    pattern: unknownPattern(mesh.cells, components),
    stencils: sharedBy && isUniform(mesh) ? [{ matrix: sharedBy(0), weights }] : undefined,
    write(cell, out, offset) {
      const shared = sharedBy?.(cell);
      if (shared) for (let k = 0; k < shared.length; k++) out[offset + k] = weights[cell] * shared[k];
      else integrate(form, basisOnCell(mesh, cell, rule), weights[cell], out, offset);
    },
  };
}

/** Adds ∫fv to `load`, for a mesh placed at `origin`. */
export function assembleLoad(load: Float64Array, mesh: Mesh, origin: number[], f: Formula): void {
  const { axes, placed, weights } = quadratureOf(mesh);
  const values = sample(f, ...axes.map((xs, d) => shifted(xs, origin[d] ?? 0, placed[d])));
  spread(values, weights, mesh.cells, load);
}

interface MeshQuadrature {
  /** The coordinates of all quadrature points, with an array for each axis. A cell has as many points as nodes. */
  axes: Float64Array[];
  /** Room for the same points after a shift. */
  placed: Float64Array[];
  /** At each point, each shape function of its cell times the point's weight. Equal boxes share the first one's. */
  weights: Float64Array;
}

/** Coarse cells of one shape share their mesh, and therefore its quadrature. */
const quadratures = new WeakMap<Mesh, MeshQuadrature>();

function quadratureOf(mesh: Mesh): MeshQuadrature {
  const known = quadratures.get(mesh);
  if (known) return known;
  const { dimension, points } = mesh;
  const { starts, unknowns } = mesh.cells;
  const axes = Array.from({ length: dimension }, () => new Float64Array(unknowns.length));
  // Nothing in the loop overwrites a shared basis, so it needs no copy.
  const shared = isUniform(mesh) ? perShapeOfCell(mesh, "quadrature", (basis) => basis)?.(0) : undefined;
  const weights = new Float64Array(2 ** dimension * (shared?.length ?? unknowns.length));
  for (let cell = 0, k = 0, w = 0; k < unknowns.length; cell++) {
    const node = unknowns[starts[cell]];
    const basis = shared ?? basisOnCell(mesh, cell, "quadrature");
    for (let q = 0; q < basis.length; q++, k++) {
      const { offset, weight, functions } = basis[q];
      for (let d = 0; d < dimension; d++) axes[d][k] = points[dimension * node + d] + offset[d];
      for (let i = 0; i < functions.length && w < weights.length; i++) weights[w++] = weight * functions[i].value;
    }
  }
  const found = { axes, weights, placed: axes.map((xs) => xs.slice()) };
  // Irregular and perforated meshes are seldom shared, so keeping theirs would only take up memory.
  if (mesh.spacing && unknowns.length && !hasHoles(mesh)) quadratures.set(mesh, found);
  return found;
}

function shifted(values: Float64Array, by: number, moved: Float64Array): Float64Array {
  for (let k = 0; k < values.length; k++) moved[k] = values[k] + by;
  return moved;
}

function spread(values: Float64Array, weights: Float64Array, { starts, unknowns }: Pattern, load: Float64Array): void {
  for (let cell = 1, w = 0; cell < starts.length; cell++) {
    const first = starts[cell - 1];
    const end = starts[cell];
    const n = end - first;
    if (w === weights.length) w = 0;
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let q = 0; q < n; q++) total += values[first + q] * weights[w + q * n + i];
      load[unknowns[first + i]] += total;
    }
    w += n * n;
  }
}

/** The form's value on (u, u). */
export const integrateSquare = (mesh: Mesh, form: Form, u: Float64Array, components = 1): number =>
  sum(elementSquares(assembleMatrix(mesh, form), byNode(u, components), false));
