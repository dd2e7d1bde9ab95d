// The Stokes operator on some triangles, as plain data: the whole fluid, or one local problem.
import type { ElementMatrix, Pattern } from "../../linalg/elements";
import { analyse, type Plan } from "../../linalg/plan";
import { uniformPattern } from "../../mesh/mesh";
import {
  type Element,
  integrals,
  measure,
  nodesOfSide,
  pressureNodes,
  sideShape,
  triangleOf,
  velocityNodes,
} from "./element";

/** Its unknowns are the velocities, x and y by turns, and then the pressures. */
export interface Patch {
  element: Element;
  /** x, y of each triangle's corners, anticlockwise. */
  corners: Float64Array;
  /** Each triangle's velocity nodes, and its pressure nodes. */
  nodes: Pattern;
  pressures: Pattern;
  /** μ in the fluid. */
  mu: number;
  /** μ per triangle, and the drag σ, since penalised obstacles have their own. */
  viscosity: Float64Array;
  drag?: Float64Array;
  /** The sides with no triangle of the patch across them. */
  outline: Int32Array;
  /** 1 at nodes on obstacles. */
  wall: Uint8Array;
}

export const triangleCount = ({ viscosity }: Patch): number => viscosity.length;
export const velocitySize = ({ nodes }: Patch): number => 2 * nodes.size;
export const patchSize = (patch: Patch): number => velocitySize(patch) + patch.pressures.size;

export const nodesOn = ({ element, nodes }: Pick<Patch, "element" | "nodes">, side: number): number[] =>
  nodesOfSide(element, side % 3).map((k) => nodes.unknowns[nodes.starts[triangleOf(side)] + k]);

/** 1 at the nodes of some sides. */
export function flagged(patch: Pick<Patch, "element" | "nodes">, sides: Iterable<number>): Uint8Array {
  const flags = new Uint8Array(patch.nodes.size);
  for (const side of sides) for (const node of nodesOn(patch, side)) flags[node] = 1;
  return flags;
}

export function unknownsOf(patch: Patch, withPressures: boolean): Pattern {
  const { element, nodes, pressures } = patch;
  const [count, extra] = [velocityNodes(element), withPressures ? pressureNodes(element) : 0];
  const unknowns = new Int32Array(triangleCount(patch) * (2 * count + extra));
  for (let t = 0, k = 0; k < unknowns.length; t++) {
    for (let i = 0; i < 2 * count; i++) unknowns[k++] = 2 * nodes.unknowns[count * t + (i >> 1)] + (i & 1);
    for (let m = 0; m < extra; m++) unknowns[k++] = 2 * nodes.size + pressures.unknowns[extra * t + m];
  }
  return uniformPattern(withPressures ? patchSize(patch) : velocitySize(patch), unknowns, 2 * count + extra);
}

const [gradients, metric, block] = [new Float64Array(6), new Float64Array(9), new Float64Array(36)];

/** ∫μ∇φᵢ·∇φⱼ + σφᵢφⱼ on one triangle. The result is overwritten by the next call. */
export function scalarBlock(element: Element, corners: Float64Array, t: number, mu: number, sigma: number) {
  const count = velocityNodes(element);
  const { mass, slopes } = integrals(element);
  const area = measure(corners, t, gradients);
  for (let k = 0; k < 3; k++)
    for (let l = 0; l < 3; l++)
      metric[3 * k + l] = gradients[2 * k] * gradients[2 * l] + gradients[2 * k + 1] * gradients[2 * l + 1];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) {
      let total = 0;
      for (let k = 0, at = 9 * i * count + 3 * j; k < 3; k++, at += 3 * count)
        total += slopes[at] * metric[3 * k] + slopes[at + 1] * metric[3 * k + 1] + slopes[at + 2] * metric[3 * k + 2];
      block[i * count + j] = block[j * count + i] = area * (mu * total + sigma * mass[i * count + j]);
    }
  }
  return block;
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
export function velocityForm(patch: Patch, blockOf: (triangle: number) => Float64Array): ElementMatrix {
  const count = velocityNodes(patch.element);
  return {
    pattern: unknownsOf(patch, false),
    write: (t, out, offset) => writeBoth(blockOf(t), count, out, offset, 2 * count),
  };
}

const viscousBlock = ({ element, corners, viscosity, drag }: Patch, t: number) =>
  scalarBlock(element, corners, t, viscosity[t], drag?.[t] ?? 0);

export const viscousMatrix = (patch: Patch): ElementMatrix => velocityForm(patch, (t) => viscousBlock(patch, t));

/** θ of the term −θh²∫∇p·∇q/μ that steadies linear velocities, as in the scripts of Jankowiak and Lozinski. */
const STABILISATION = 0.2;

/** [A Bᵀ; B −S], with B = −∫q div v. */
export function saddleMatrix(patch: Patch): ElementMatrix {
  const { element, corners, mu } = patch;
  const [count, pressures, { coupling }] = [velocityNodes(element), pressureNodes(element), integrals(element)];
  const width = 2 * count + pressures;
  return {
    pattern: unknownsOf(patch, true),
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
      const steadying = scalarBlock(element, corners, t, factor, 0);
      for (let n = 0; n < 9; n++) out[offset + (6 + Math.floor(n / 3)) * width + 6 + (n % 3)] = steadying[n];
    },
  };
}

/** The middle of each triangle's box, so that no cut runs between the halves of a square. */
export function planOn({ corners }: Patch, { pattern }: ElementMatrix, roles: Uint8Array): Plan {
  const centres = new Float64Array(corners.length / 3).map((_, n) => {
    const at = 6 * (n >> 1) + (n & 1);
    const [a, b, c] = [corners[at], corners[at + 2], corners[at + 4]];
    return (Math.min(a, b, c) + Math.max(a, b, c)) / 2;
  });
  return analyse(pattern, centres, roles);
}

/** ∫q for each pressure node. */
export function pressureAreas(patch: Patch): Float64Array {
  const [areas, count] = [new Float64Array(patch.pressures.size), pressureNodes(patch.element)];
  for (const [k, node] of patch.pressures.unknowns.entries())
    areas[node] += measure(patch.corners, Math.floor(k / count)) / count;
  return areas;
}
