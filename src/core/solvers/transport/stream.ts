// Flows as stream functions, v = (∂ψ/∂y, −∂ψ/∂x) with ψ linear along each fine edge. What leaves a cell through a side
// is the rise of ψ along it, so every cell balances exactly: these are the Raviart-Thomas fields without divergence.

import type { Pause } from "../../linalg/cholesky";
import { apply, connectedPieces, type ElementMatrix } from "../../linalg/elements";
import { asColumn, minus } from "../../linalg/matrix";
import { analyse, FREE, HELD } from "../../linalg/plan";
import { cellCount, facetNodes, type Mesh, orderingCentres } from "../../mesh/mesh";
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

/** The distinct unknowns of each cell, and the position of each corner's unknown among them. */
function mergedPattern(mesh: Mesh, unknownOf: Int32Array) {
  const { size, starts, unknowns } = mesh.cells;
  const [firsts, merged, slots] = [starts, unknowns, unknowns].map(({ length }) => new Int32Array(length));
  for (let c = 0, end = 0; c < cellCount(mesh); firsts[++c] = end) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      let at = firsts[c];
      while (at < end && merged[at] !== unknownOf[unknowns[k]]) at++;
      if (at === end) merged[end++] = unknownOf[unknowns[k]];
      slots[k] = at - firsts[c];
    }
  }
  return { pattern: { size, starts: firsts, unknowns: merged.subarray(0, firsts[firsts.length - 1]) }, slots };
}

/**
 * Minimises ½ψᵀAψ − loadᵀψ, where `given` holds the outward flux through each facet, or NaN where that is free.
 * Given fluxes must add up to zero around any closed boundary.
 */
export function streamSolver(mesh: Mesh, given: Float64Array, pause: Pause) {
  const { starts } = mesh.cells;
  const { unknownOf, offsets } = tied(mesh, given);
  const { pattern, slots } = mergedPattern(mesh, unknownOf);
  const { count, piece } = connectedPieces(pattern);
  const pinned = new Uint8Array(count);
  const roles = Uint8Array.from(piece, (own) => {
    const role = pinned[own] ? FREE : HELD;
    pinned[own] = 1;
    return role;
  });
  const plan = analyse(pattern, orderingCentres(mesh), roles);
  const element = new Float64Array(16);
  return async (matrix: ElementMatrix, load: Float64Array): Promise<Float64Array> => {
    const write: ElementMatrix["write"] = (c, out, offset) => {
      const n = starts[c + 1] - starts[c];
      const m = pattern.starts[c + 1] - pattern.starts[c];
      if (m === n) return matrix.write(c, out, offset);
      matrix.write(c, element, 0);
      out.fill(0, offset, offset + m * m);
      for (let k = 0; k < n * n; k++)
        out[offset + slots[starts[c] + Math.floor(k / n)] * m + slots[starts[c] + (k % n)]] += element[k];
    };
    const rest = offsets.some(Boolean) ? minus(load, apply(matrix, asColumn(offsets)).data) : load;
    const merged = new Float64Array(rest.length);
    for (let node = 0; node < rest.length; node++) merged[unknownOf[node]] += rest[node];
    const data = await solveConduction(plan, { pattern, write }, { load: merged, lift: merged.map(() => 0) }, pause);
    return offsets.map((offset, node) => offset + data[unknownOf[node]]);
  };
}

/** The outward flux through each side, which is the rise of ψ along it. */
export function sidesOf(mesh: Mesh, stream: Float64Array): Float64Array {
  const [ends, { unknowns }] = [sideEnds(mesh), mesh.cells];
  return new Float64Array(ends.length).map((_, k) => stream[ends[k]] - stream[unknowns[k]]);
}
