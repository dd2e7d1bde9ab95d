// Flows as stream functions, v = (∂ψ/∂y, −∂ψ/∂x) with ψ linear along each fine edge. What leaves a cell through a side
// is the rise of ψ along it, so every cell balances exactly: these are the Raviart-Thomas fields without divergence.

import { withPins } from "../../fem/nodal";
import type { Pause } from "../../linalg/cholesky";
import { apply, type ElementMatrix, identifying } from "../../linalg/elements";
import { asColumn, minus } from "../../linalg/matrix";
import { analyse } from "../../linalg/plan";
import { facetNodes, type Mesh, orderingCentres } from "../../mesh/mesh";
import { solveConduction } from "../refinement";
import { sideEnds } from "./sides";

/** Along a chain of facets with given fluxes, ψ is one unknown plus known offsets. A hole's rim thus has one unknown. */
function tied(mesh: Mesh, given: Float64Array): { unknownOf: Int32Array; offsets: Float64Array } {
  const steps = new Map<number, [node: number, rise: number][]>();
  const link = (a: number, b: number, rise: number) => steps.get(a)?.push([b, rise]) ?? steps.set(a, [[b, rise]]);
  for (const [f, flux] of given.entries()) {
    if (Number.isNaN(flux)) continue;
    const [a, b] = facetNodes(mesh, 3 * f);
    link(a, b, flux);
    link(b, a, -flux);
  }
  const unknownOf = new Int32Array(mesh.cells.size).map((_, node) => node);
  const offsets = new Float64Array(mesh.cells.size);
  for (const root of steps.keys()) {
    if (unknownOf[root] !== root) continue;
    const chain = new Set([root]);
    for (const node of chain) {
      for (const [next, rise] of steps.get(node) ?? []) {
        if (!chain.has(next)) [unknownOf[next], offsets[next]] = [root, offsets[node] + rise];
        chain.add(next);
      }
    }
  }
  return { unknownOf, offsets };
}

/**
 * Minimises ½ψᵀAψ − loadᵀψ, where `given` holds the outward flux through each facet, or NaN where that is free.
 * Given fluxes must add up to zero around any closed boundary.
 */
export function streamSolver(mesh: Mesh, given: Float64Array, pause: Pause) {
  const { unknownOf, offsets } = tied(mesh, given);
  const { pattern, merged } = identifying(mesh.cells, unknownOf, mesh.cells.size);
  const plan = analyse(pattern, orderingCentres(mesh), withPins(pattern, new Uint8Array(pattern.size)));
  return async (matrix: ElementMatrix, load: Float64Array): Promise<Float64Array> => {
    const rest = offsets.some(Boolean) ? minus(load, apply(matrix, asColumn(offsets)).data) : load;
    const summed = new Float64Array(rest.length);
    for (let node = 0; node < rest.length; node++) summed[unknownOf[node]] += rest[node];
    const data = await solveConduction(plan, merged(matrix), { load: summed, lift: summed.map(() => 0) }, pause);
    return offsets.map((offset, node) => offset + data[unknownOf[node]]);
  };
}

/** The outward flux through each side, which is the rise of ψ along it. */
export function sidesOf(mesh: Mesh, stream: Float64Array): Float64Array {
  const [ends, { unknowns }] = [sideEnds(mesh), mesh.cells];
  return new Float64Array(ends.length).map((_, k) => stream[ends[k]] - stream[unknowns[k]]);
}
