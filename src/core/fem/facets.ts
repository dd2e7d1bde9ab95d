import type { ElementMatrix } from "../linalg/elements";
import { facetNodes, type Mesh, sideOf } from "../mesh/mesh";
import { GAUSS } from "../mesh/reference";
import type { Point } from "../scene/figures";

type FacetFormula = (x: number, y: number, z: number, normal: number[]) => number;

/** Samples each boundary's formula at the Gauss points of its facets, times the weights. Others give 0. */
export function sampleFacets(mesh: Mesh, origin: Point, formulas: (FacetFormula | undefined)[]): Float64Array {
  const { facets, points } = mesh;
  const samples = new Float64Array((facets.length / 3) * GAUSS.length);
  for (let f = 0; f < facets.length; f += 3) {
    const formula = formulas[facets[f + 2]];
    if (!formula) continue;
    const { a, b, length, normal } = sideOf(mesh, facets[f], facets[f + 1]);
    const [dx, dy] = [points[2 * b] - points[2 * a], points[2 * b + 1] - points[2 * a + 1]];
    GAUSS.forEach((t, q) => {
      const value = formula(origin[0] + points[2 * a] + t * dx, origin[1] + points[2 * a + 1] + t * dy, 0, normal);
      samples[(f / 3) * GAUSS.length + q] = (value * length) / GAUSS.length;
    });
  }
  return samples;
}

/** Adds ∫gv over the facets to `load`, from samples of g. */
export function addFacetLoad(load: Float64Array, mesh: Mesh, samples: Float64Array): void {
  samples.forEach((sample, k) => {
    if (!sample) return;
    const [a, b] = facetNodes(mesh, 3 * Math.floor(k / GAUSS.length));
    load[a] += (1 - GAUSS[k % GAUSS.length]) * sample;
    load[b] += GAUSS[k % GAUSS.length] * sample;
  });
}

/** The matrix plus ∫αuv over the facets, from samples of α. Each facet joins its own cell's element. */
export function withFacetMass(matrix: ElementMatrix, mesh: Mesh, samples: Float64Array): ElementMatrix {
  const extras = new Map<number, Float64Array>();
  samples.forEach((sample, k) => {
    if (!sample) return;
    const f = 3 * Math.floor(k / GAUSS.length);
    const n = mesh.cells.starts[mesh.facets[f] + 1] - mesh.cells.starts[mesh.facets[f]];
    const [cell, a, b, t] = [mesh.facets[f], mesh.facets[f + 1], (mesh.facets[f + 1] + 1) % n, GAUSS[k % GAUSS.length]];
    const extra = extras.get(cell) ?? new Float64Array(n * n);
    extras.set(cell, extra);
    extra[a * n + a] += sample * (1 - t) * (1 - t);
    extra[a * n + b] += sample * (1 - t) * t;
    extra[b * n + a] += sample * (1 - t) * t;
    extra[b * n + b] += sample * t * t;
  });
  if (!extras.size) return matrix;
  return {
    pattern: matrix.pattern,
    write(cell, out, offset) {
      matrix.write(cell, out, offset);
      const extra = extras.get(cell);
      if (extra) for (let k = 0; k < extra.length; k++) out[offset + k] += extra[k];
    },
  };
}
