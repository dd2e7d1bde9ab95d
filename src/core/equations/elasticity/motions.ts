// The motions of an elastic body that cost no energy.
import { symmetricEigen } from "../../linalg/dense";
import type { Pattern } from "../../linalg/elements";
import { extremes, zeros } from "../../linalg/matrix";

/** An unknown on a rigid piece. It is held at zero, or with `other` it moves as it does on that piece. */
export interface Tie {
  unknown: number;
  piece: number;
  other?: number;
}

/** How many of the three rigid motions of each of `count` pieces the ties leave. `points` lie as the unknowns do. */
export function motionsLeft(points: Float64Array, count: number, ties: Tie[]): number {
  if (!ties.length) return 3 * count;
  const offset = (unknown: number, d: number) =>
    points[2 * (unknown >> 1) + d] - points[2 * (ties[0].unknown >> 1) + d];
  const reach = extremes(
    Float64Array.from(ties, ({ unknown }) => Math.hypot(offset(unknown, 0), offset(unknown, 1))),
  )[1];
  const gram = zeros(3 * count, 3 * count);
  for (const { unknown, piece, other } of ties) {
    const c = unknown % 2;
    const arm = (c ? offset(unknown, 0) : -offset(unknown, 1)) / (reach || 1);
    const on = (own: number, sign: number) => [
      [3 * own + c, sign],
      [3 * own + 2, sign * arm],
    ];
    const row = other === undefined ? on(piece, 1) : [...on(piece, 1), ...on(other, -1)];
    for (const [i, a] of row) for (const [j, b] of row) gram.data[i * gram.columns + j] += a * b;
  }
  return symmetricEigen(gram).values.filter((value) => value < 1e-12 * ties.length).length;
}

/** The ties of the held unknowns, and of hinges: the nodes at which elements of different pieces touch. */
export function tiesOf({ size, starts, unknowns }: Pattern, piece: Int32Array, held: Uint8Array): Tie[] {
  const firsts = new Int32Array(size).fill(-1);
  const ties: Tie[] = [];
  for (const [element, own] of piece.entries()) {
    for (const unknown of unknowns.subarray(starts[element], starts[element + 1])) {
      if (firsts[unknown] < 0) {
        firsts[unknown] = own;
        if (held[unknown]) ties.push({ unknown, piece: own });
      } else if (firsts[unknown] !== own) ties.push({ unknown, piece: own, other: firsts[unknown] });
    }
  }
  return ties;
}
