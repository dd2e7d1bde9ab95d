// Integrals over the boundary facets of a mesh. Data are held as samples: for each facet in turn, the values at its
// Gauss points times the quadrature weights.
import type { ElementMatrix } from "../linalg/elements";
import { maxNorm } from "../linalg/matrix";
import { facetNodes, facetPoint, type Mesh, referenceCellOf } from "../mesh/mesh";
import { facetCellOf } from "../mesh/reference";

/** Data on a boundary, which may depend on the outward unit normal. On a flat mesh, z is 0. */
type FacetFormula = (x: number, y: number, z: number, normal: number[]) => number;

export const samplesPerFacet = (mesh: Mesh): number => facetCellOf(mesh).quadrature.length;

/** The facet that holds the k-th sample, as the start of its entry in `mesh.facets`. */
export const facetOfSample = (mesh: Mesh, k: number): number => 3 * Math.floor(k / samplesPerFacet(mesh));

/** Samples each boundary's formula, for a mesh placed at `origin`. A boundary without one gives zeros. */
export function sampleFacets(mesh: Mesh, origin: number[], formulas: (FacetFormula | undefined)[]): Float64Array {
  const { facets } = mesh;
  const { quadrature } = facetCellOf(mesh);
  const samples = new Float64Array((facets.length / 3) * quadrature.length);
  for (let f = 0; f < facets.length; f += 3) {
    const formula = formulas[facets[f + 2]];
    if (!formula) continue;
    const nodes = facetNodes(mesh, f);
    for (let q = 0; q < quadrature.length; q++) {
      const { point, measure, normal } = facetPoint(mesh, nodes, quadrature[q].at, origin);
      const value = formula(point[0], point[1], point[2] ?? 0, normal);
      samples[(f / 3) * quadrature.length + q] = value * measure * quadrature[q].weight;
    }
  }
  return samples;
}

/** Visits each sample that is not zero, with its facet and the values there of the facet's shape functions. */
function forEachSample(
  mesh: Mesh,
  samples: Float64Array,
  visit: (sample: number, f: number, shapes: number[]) => void,
) {
  const { quadrature, shapes } = facetCellOf(mesh);
  const values = quadrature.map(({ at }) => shapes(at));
  for (let k = 0; k < samples.length; k++)
    if (samples[k]) visit(samples[k], facetOfSample(mesh, k), values[k % values.length]);
}

/** Adds ∫gv over the facets to `load`, from samples of g. */
export function addFacetLoad(load: Float64Array, mesh: Mesh, samples: Float64Array): void {
  forEachSample(mesh, samples, (sample, f, shapes) => {
    const nodes = facetNodes(mesh, f);
    for (let i = 0; i < nodes.length; i++) load[nodes[i]] += shapes[i] * sample;
  });
}

/** The matrix plus ∫αuv over the facets, from samples of α. Each facet's term is added to its own cell's element. */
export function withFacetMass(matrix: ElementMatrix, mesh: Mesh, samples: Float64Array): ElementMatrix {
  if (!maxNorm(samples)) return matrix;
  const extras = new Map<number, Float64Array>();
  forEachSample(mesh, samples, (sample, f, shapes) => {
    const cell = mesh.facets[f];
    const { corners, facets } = referenceCellOf(mesh, cell);
    const own = facets[mesh.facets[f + 1]];
    const extra = extras.get(cell) ?? new Float64Array(corners.length ** 2);
    extras.set(cell, extra);
    for (let i = 0; i < own.length; i++)
      for (let j = 0; j < own.length; j++) extra[own[i] * corners.length + own[j]] += sample * (shapes[i] * shapes[j]);
  });
  return {
    pattern: matrix.pattern,
    write(cell, out, offset) {
      matrix.write(cell, out, offset);
      const extra = extras.get(cell);
      if (extra) for (let k = 0; k < extra.length; k++) out[offset + k] += extra[k];
    },
  };
}
