// The Stokes operator on some triangles, as plain data: the whole fluid, or one local problem.

import { unknownPattern } from "../../fem/components";
import { meansOf, measure, next, normalFlux, scalarBlock, sideShape, slopeAt, triangleOf } from "../../fem/triangle";
import type { ElementMatrix, Pattern } from "../../linalg/elements";
import { uniformPattern } from "../../mesh/mesh";

/** The pair of velocity and pressure elements: quadratic and linear, quadratic and constant, or both linear and stabilised. */
export type Element = "taylor-hood" | "p2-p0" | "p1-p1";

export const velocityNodes = (element: Element): number => (element === "p1-p1" ? 3 : 6);
export const pressureNodes = (element: Element): number => (element === "p2-p0" ? 1 : 3);

/** A Stokes problem on some triangles. Its unknowns are the velocities, interleaved, and then the pressures. */
export interface FlowPatch {
  element: Element;
  corners: Float64Array;
  /** Each triangle's velocity nodes, and its pressure nodes. */
  nodes: Pattern;
  pressures: Pattern;
  mu: number;
  /** The viscosity and the drag σ on each triangle. Penalised obstacles have their own. */
  viscosity: Float64Array;
  drag?: Float64Array;
  /** The sides with no triangle of the patch across them. */
  outline: Int32Array;
  /** Flags for the nodes on obstacles. */
  wall: Uint8Array;
}

export const triangleCount = ({ viscosity }: FlowPatch): number => viscosity.length;
export const velocitySize = ({ nodes }: FlowPatch): number => 2 * nodes.size;
export const patchSize = (patch: FlowPatch): number => velocitySize(patch) + patch.pressures.size;

/** The velocity nodes of a side: its start, its end and, if there is one, its middle. */
export function nodesOn({ element, nodes }: Pick<FlowPatch, "element" | "nodes">, side: number): number[] {
  const [k, first] = [side % 3, nodes.starts[triangleOf(side)]];
  return (element === "p1-p1" ? [k, next(k)] : [k, next(k), 3 + k]).map((i) => nodes.unknowns[first + i]);
}

/** Flags for the nodes of some sides, and for those that `also` flags. */
export function flagged(patch: Pick<FlowPatch, "element" | "nodes">, sides: Int32Array, also?: Uint8Array): Uint8Array {
  const flags = also?.slice() ?? new Uint8Array(patch.nodes.size);
  for (const side of sides) for (const node of nodesOn(patch, side)) flags[node] = 1;
  return flags;
}

export function unknownsOf(patch: FlowPatch): Pattern {
  const { element, nodes, pressures } = patch;
  const [count, extra] = [velocityNodes(element), pressureNodes(element)];
  const unknowns = new Int32Array(triangleCount(patch) * (2 * count + extra));
  for (let t = 0, k = 0; k < unknowns.length; t++) {
    for (let i = 0; i < 2 * count; i++) unknowns[k++] = 2 * nodes.unknowns[count * t + (i >> 1)] + (i & 1);
    for (let m = 0; m < extra; m++) unknowns[k++] = 2 * nodes.size + pressures.unknowns[extra * t + m];
  }
  return uniformPattern(patchSize(patch), unknowns, 2 * count + extra);
}

/** Writes a scalar block for both components, into a matrix of `width` columns that it clears first. */
function writeBoth(scalar: Float64Array, count: number, out: Float64Array, offset: number, width: number): void {
  out.fill(0, offset, offset + width * width);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      out[offset + 2 * (i * width + j)] = scalar[i * count + j];
      out[offset + 2 * (i * width + j) + width + 1] = scalar[i * count + j];
    }
  }
}

/** A form on the velocities alone, from each triangle's scalar block. */
export function velocityForm(patch: FlowPatch, blockOf: (triangle: number) => Float64Array): ElementMatrix {
  const count = velocityNodes(patch.element);
  return {
    pattern: unknownPattern(patch.nodes, 2),
    write: (t, out, offset) => writeBoth(blockOf(t), count, out, offset, 2 * count),
  };
}

const viscousBlock = ({ element, corners, viscosity, drag }: FlowPatch, t: number) =>
  scalarBlock(velocityNodes(element), corners, t, viscosity[t], drag?.[t] ?? 0);

export const viscousMatrix = (patch: FlowPatch): ElementMatrix => velocityForm(patch, (t) => viscousBlock(patch, t));

/** The factor θ of the term S = θh²∫∇p·∇q/μ that stabilises linear velocities, as in the scripts of Jankowiak and Lozinski. */
const STABILISATION = 0.2;

/** The means of qₘ ∂ₖφᵢ over a triangle, at row m and column 3i + k. */
const couplings: Partial<Record<Element, Float64Array>> = {};

/** The saddle matrix [A Bᵀ; B −S], with A = ∫μ∇u:∇v + σu·v and B = −∫q div v. */
export function saddleMatrix(patch: FlowPatch): ElementMatrix {
  const { element, corners, mu } = patch;
  const [count, pressures] = [velocityNodes(element), pressureNodes(element)];
  couplings[element] ??= meansOf(
    pressures,
    3 * count,
    (at, m, j) => (pressures === 1 ? 1 : at[m]) * slopeAt(count, at, j),
  );
  const [coupling, gradients] = [couplings[element], new Float64Array(6)];
  const width = 2 * count + pressures;
  return {
    pattern: unknownsOf(patch),
    write(t, out, offset) {
      writeBoth(viscousBlock(patch, t), count, out, offset, width);
      const area = measure(corners, t, gradients);
      for (let m = 0, row = 2 * count; m < pressures; m++, row++) {
        for (let j = 0; j < 2 * count; j++) {
          const at = 3 * (m * count + (j >> 1));
          const d = j & 1;
          const mean =
            coupling[at] * gradients[d] + coupling[at + 1] * gradients[2 + d] + coupling[at + 2] * gradients[4 + d];
          out[offset + row * width + j] = out[offset + j * width + row] = -area * mean;
        }
      }
      if (element !== "p1-p1") return;
      const diameter = Math.max(...[0, 1, 2].map((k) => sideShape(corners, 3 * t + k).length));
      const factor = (-STABILISATION * diameter ** 2) / mu;
      const stabilising = scalarBlock(3, corners, t, factor, 0);
      for (let n = 0; n < 9; n++) out[offset + (6 + Math.floor(n / 3)) * width + 6 + (n % 3)] = stabilising[n];
    },
  };
}

/** ∫q for each pressure node. */
export function pressureAreas(patch: FlowPatch): Float64Array {
  const [areas, count] = [new Float64Array(patch.pressures.size), pressureNodes(patch.element)];
  for (const [k, node] of patch.pressures.unknowns.entries())
    areas[node] += measure(patch.corners, Math.floor(k / count)) / count;
  return areas;
}

/** ∫u·n over a side, for a velocity on the patch's unknowns. */
export const fluxThrough = (patch: FlowPatch, velocity: Float64Array, side: number): number =>
  normalFlux(
    patch.corners,
    side,
    nodesOn(patch, side).map((node) => [velocity[2 * node], velocity[2 * node + 1]]),
  );
