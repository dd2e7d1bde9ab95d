// The functions that cost no energy: constants for diffusion, and rigid motions for an elastic body.

import { planesOf } from "../fem/forms";
import { symmetricEigen } from "../linalg/dense";
import type { Pattern } from "../linalg/elements";
import { connectedPieces } from "../linalg/elements";
import { zeros } from "../linalg/matrix";
import { solidPieces } from "../mesh/neighbours";

export interface NullSpace {
  /** Its dimension on one piece that nothing holds. */
  size(dimension: number): number;
  /** Whether it has rotations. Two pieces that share only a node are then joined by no more than a hinge. */
  rotates: boolean;
  /**
   * Its dimension on a local problem, whose `pattern` lists the unknowns of each fine cell and whose Dirichlet
   * unknowns are flagged in `fixed`. `pointsOf` gives the coordinates of the nodes, if they are needed.
   */
  count(pattern: Pattern, fixed: Uint8Array, dimension: number, pointsOf: () => Float64Array): number;
}

export const CONSTANTS: NullSpace = {
  size: () => 1,
  rotates: false,
  count(pattern, fixed) {
    const { count, piece } = connectedPieces(pattern);
    return count - new Set(piece.filter((_, unknown) => fixed[unknown])).size;
  },
};

/** A rigid piece's unknown that is held at zero, or with `other` moves as it does on that other piece. */
interface Tie {
  unknown: number;
  piece: number;
  other?: number;
}

/** One component of each unit translation and then of each rotation, at `offset` from the centre of rotation. */
export const rigidMotionsAt = (offset: number[], component: number): number[] => [
  ...offset.map((_, axis) => Number(axis === component)),
  ...planesOf(offset.length).map(([a, b]) => (component === a ? -offset[b] : component === b ? offset[a] : 0)),
];

/** How many rigid motions of `count` pieces the ties leave: the nullity of their Gram matrix. */
export function motionsLeft(points: Float64Array, dimension: number, count: number, ties: Tie[]): number {
  const each = RIGID_MOTIONS.size(dimension);
  if (!ties.length) return each * count;
  const pointOf = (unknown: number) => points.subarray(unknown - (unknown % dimension)).subarray(0, dimension);
  const centre = pointOf(ties[0].unknown);
  const offsets = ties.map(({ unknown }) => Array.from(pointOf(unknown), (x, d) => x - centre[d]));
  const reach = offsets.reduce((most, offset) => Math.max(most, Math.hypot(...offset)), 0) || 1;
  const gram = zeros(each * count, each * count);
  for (const [k, { unknown, piece, other }] of ties.entries()) {
    const motions = rigidMotionsAt(
      offsets[k].map((x) => x / reach),
      unknown % dimension,
    );
    const on = (own: number, sign: number) => motions.map((value, m) => [each * own + m, sign * value]);
    const row = other === undefined ? on(piece, 1) : [...on(piece, 1), ...on(other, -1)];
    for (const [i, a] of row) for (const [j, b] of row) gram.data[i * gram.columns + j] += a * b;
  }
  return symmetricEigen(gram).values.filter((value) => value < 1e-12 * ties.length).length;
}

/** The ties of the Dirichlet unknowns, and of hinges: the nodes at which cells of different pieces touch. */
function tiesOf({ size, starts, unknowns }: Pattern, piece: Int32Array, fixed: Uint8Array): Tie[] {
  const firsts = new Int32Array(size).fill(-1);
  const ties: Tie[] = [];
  for (const [cell, own] of piece.entries()) {
    for (const unknown of unknowns.subarray(starts[cell], starts[cell + 1])) {
      if (firsts[unknown] < 0) {
        firsts[unknown] = own;
        if (fixed[unknown]) ties.push({ unknown, piece: own });
      } else if (firsts[unknown] !== own) ties.push({ unknown, piece: own, other: firsts[unknown] });
    }
  }
  return ties;
}

export const RIGID_MOTIONS: NullSpace = {
  size: (dimension) => dimension + planesOf(dimension).length,
  rotates: true,
  count(pattern, fixed, dimension, pointsOf) {
    const { size, starts, unknowns } = pattern;
    // Each node's first unknown stands for the node.
    const cells = {
      size,
      starts: starts.map((start) => start / dimension),
      unknowns: unknowns.filter((_, k) => k % dimension === 0),
    };
    const { count, piece } = solidPieces({ cells, dimension });
    return motionsLeft(pointsOf(), dimension, count, tiesOf(pattern, piece, fixed));
  },
};
