// The slowest modes among the Stokes flows for all velocities on a patch's outline (Wang 2018, section 3.1).

import {
  type FlowPatch,
  flagged,
  patchSize,
  pressureNodes,
  saddleMatrix,
  velocitySize,
} from "../../equations/stokes/patch";
import { measure, planOn } from "../../fem/triangle";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply, connectedPieces, type ElementMatrix } from "../../linalg/elements";
import { harmonicEigenpairs } from "../../linalg/harmonic-eigen";
import { dot, type Matrix, scaled, sideBySide, zeros } from "../../linalg/matrix";
import { FIXED, KEPT } from "../../linalg/plan";
import { uniformPattern } from "../../mesh/mesh";
import { closedParts } from "../../solvers/stokes/saddle";

/**
 * The saddle matrix with one more unknown for each connected part, which is its constant divergence (equation 3.7).
 * That unknown's own equation gives the pressure zero mean.
 */
function withDivergences(patch: FlowPatch, closed: Uint8Array): ElementMatrix {
  const { pattern, write } = saddleMatrix(patch);
  const [width, each, parts] = [pattern.starts[1], pressureNodes(patch.element), closedParts(patch, closed)];
  const divergenceAt = new Int32Array(patch.pressures.size);
  for (const [k, nodes] of parts.entries()) for (const node of nodes) divergenceAt[node] = patchSize(patch) + k;
  const unknowns = new Int32Array((pattern.starts.length - 1) * (width + 1));
  for (let t = 0, k = 0; k < unknowns.length; t++) {
    for (let i = 0; i < width; i++) unknowns[k++] = pattern.unknowns[t * width + i];
    unknowns[k++] = divergenceAt[patch.pressures.unknowns[each * t]];
  }
  const block = new Float64Array(width * width);
  return {
    pattern: uniformPattern(patchSize(patch) + parts.length, unknowns, width + 1),
    write(t, out, offset) {
      write(t, block, 0);
      const [area, last] = [measure(patch.corners, t) / each, offset + width * (width + 1)];
      for (let i = 0, row = offset; i < width; i++, row += width + 1) {
        for (let j = 0; j < width; j++) out[row + j] = block[i * width + j];
        out[row + width] = out[last + i] = i < width - each ? 0 : area;
      }
      out[last + width] = 0;
    },
  };
}

/** The two uniform flows, of unit mass, on each part that touches no fixed node, and a node on that part's outline. */
function uniformFlows(patch: FlowPatch, fixed: Uint8Array, outline: Uint8Array, mass: ElementMatrix) {
  const { count, piece } = connectedPieces(patch.nodes);
  const [flows, pins]: [Matrix[], number[]] = [[zeros(velocitySize(patch), 0)], []];
  for (let part = 0; part < count; part++) {
    if (fixed.some((flag, node) => flag > 0 && piece[node] === part)) continue;
    pins.push(outline.findIndex((flag, node) => flag > 0 && piece[node] === part));
    for (const component of [0, 1]) {
      const flow = zeros(velocitySize(patch), 1);
      for (let node = 0; node < piece.length; node++) flow.data[2 * node + component] = +(piece[node] === part);
      const square = dot(flow.data, apply(mass, flow).data);
      if (square > 0) flows.push(scaled(flow, 1 / Math.sqrt(square)));
    }
  }
  return { kernel: sideBySide(flows), pins };
}

/** The `count` lowest modes of ∫∇Φ:∇v = λ s(Φ, v) that vanish at the fixed nodes, and any further uniform flows. */
export function harmonicModes(patch: FlowPatch, fixed: Uint8Array, mass: ElementMatrix, count: number): Eigenpairs {
  const closed = flagged(patch, patch.outline, fixed);
  // The flows do not depend on a constant viscosity, and the eigenproblem has none.
  const matrix = withDivergences({ ...patch, viscosity: patch.viscosity.map(() => 1) }, closed);
  const { kernel, pins } = uniformFlows(patch, fixed, closed, mass);
  const roles = new Uint8Array(matrix.pattern.size);
  for (let k = 0; k < velocitySize(patch); k++) if (closed[k >> 1]) roles[k] = fixed[k >> 1] ? FIXED : KEPT;
  for (const node of pins) roles.fill(FIXED, 2 * node, 2 * node + 2);
  return harmonicEigenpairs({ plan: planOn(patch.corners, matrix.pattern, roles), matrix, mass, kernel }, count);
}
