// The vertex-centred scheme's transmissibilities (Chu 2010, section 3.2): those of linear elements on a triangle, and on
// a quadrilateral the mean of its two splittings. A rectangle then links only the ends of its sides, by κ Δy/2Δx.

import type { ElementMatrix } from "../../linalg/elements";
import { cellCount, type Mesh } from "../../mesh/mesh";
import type { Operator } from "../../physics/operator";

export interface Links {
  mesh: Mesh;
  /** The transmissibility of the link from each corner of each cell to the next corner, and to the opposite one. */
  sides: Float64Array;
  diagonals: Float64Array;
}

/** The links of an operator. For a bare mesh, κ is 1. */
export function linksOf({ mesh, kappa, tensor }: Pick<Operator, "mesh"> & Partial<Operator>): Links {
  const { points } = mesh;
  const { starts, unknowns } = mesh.cells;
  const [sides, diagonals] = [0, 1].map(() => new Float64Array(unknowns.length));
  const run = (i: number, j: number, axis: number) => points[2 * unknowns[j] + axis] - points[2 * unknowns[i] + axis];
  for (let c = 0; c < cellCount(mesh); c++) {
    const [first, n] = [starts[c], starts[c + 1] - starts[c]];
    const [xx, yy, xy] = tensor?.map((entries) => entries[c]) ?? [kappa?.[c] ?? 1, kappa?.[c] ?? 1, 0];
    // A hat's gradient is the opposite side, rotated by a right angle.
    const link = (ux: number, uy: number, vx: number, vy: number) =>
      xx * uy * vy + yy * ux * vx - xy * (ux * vy + uy * vx);
    for (let k = 0; k < (n === 3 ? 1 : 4); k++) {
      const [a, b, d] = [first + k, first + ((k + 1) % n), first + ((k + 2) % n)];
      const [px, py, qx, qy] = [run(a, b, 0), run(a, b, 1), run(b, d, 0), run(b, d, 1)];
      const scale = (n === 3 ? 2 : 4) * (px * qy - py * qx);
      if (!(scale > 0)) continue;
      sides[a] += link(qx, qy, px + qx, py + qy) / scale;
      sides[b] += link(px, py, px + qx, py + qy) / scale;
      const closing = -link(px, py, qx, qy) / scale;
      if (n === 3) sides[d] += closing;
      else diagonals[a] = diagonals[d] += closing;
    }
  }
  return { mesh, sides, diagonals };
}

/** The matrix that takes p to the net outflow of each node's volume. `mobility` multiplies each cell's κ. */
export function linkMatrix({ mesh, sides, diagonals }: Links, mobility?: Float64Array): ElementMatrix {
  const { starts } = mesh.cells;
  return {
    pattern: mesh.cells,
    write(c, out, offset) {
      const n = starts[c + 1] - starts[c];
      const weight = mobility ? mobility[c] : 1;
      out.fill(0, offset, offset + n * n);
      for (let i = 0; i < n; i++) {
        for (let step = 1; step <= (n === 4 && i < 2 ? 2 : 1); step++) {
          const j = (i + step) % n;
          const link = weight * (step === 1 ? sides : diagonals)[starts[c] + i];
          out[offset + i * n + i] += link;
          out[offset + j * n + j] += link;
          out[offset + i * n + j] -= link;
          out[offset + j * n + i] -= link;
        }
      }
    },
  };
}

/**
 * The flux from each corner of each cell to the next. Corner k has the pressure `p[places[k]]`, so p may jump between
 * cells. Half of a diagonal's flux goes round the cell either way. With `only`, all other cells are left at 0.
 */
export function halfFluxes(
  { mesh, sides, diagonals }: Links,
  p: Float64Array,
  places: Int32Array,
  mobility?: Float64Array,
  only?: Int32Array,
) {
  const { starts } = mesh.cells;
  const halves = new Float64Array(places.length);
  for (let k = 0, count = only ? only.length : starts.length - 1; k < count; k++) {
    const c = only ? only[k] : k;
    const first = starts[c];
    const end = starts[c + 1];
    for (let a = first; a < end; a++) {
      const b = a + 1 < end ? a + 1 : first;
      const opposite = b + 1 < end ? b + 1 : first;
      const last = opposite + 1 < end ? opposite + 1 : first;
      const here = p[places[a]];
      const next = p[places[b]];
      const round = diagonals[a] * (here - p[places[opposite]]) + diagonals[b] * (p[places[last]] - next);
      halves[a] = (mobility ? mobility[c] : 1) * (sides[a] * (here - next) + round / 2);
    }
  }
  return halves;
}
