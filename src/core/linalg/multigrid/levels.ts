// The levels of smoothed aggregation (Vaněk, Mandel and Brezina 1996), for a matrix whose elements nearly ignore constants.
import type { Workspace } from "../workspace";
import {
  type Couplings,
  movedTo,
  overRows,
  product,
  type Sparse,
  symmetrised,
  transposed,
  writtenRows,
  zeroInts,
} from "./sparse";

export interface Level extends Couplings {
  /** The address of the diagonal's reciprocals. */
  reciprocals: number;
  /** P, which takes the next level's vectors to this one's. */
  prolongator: Sparse;
}

/**
 * θ, the share of the heaviest coupling from which another is strong. On a cube the lightest couplings have a half, and
 * on stretched cells those that must not count have up to 0.35.
 */
const THETA = 0.4;
/** The damping of the Jacobi step that smooths the aggregates. */
const OMEGA = 0.75;

/** Groups the unknowns, and smooths each group's indicator into a column of P. Also fills in `diagonal` and 1 − P1. */
function prolongatorOf(space: Workspace, { lower, sums }: Couplings, diagonal: number, deficits: number) {
  const { kernels, top } = space;
  const { rows } = lower;
  const both = [lower.at, transposed(space, lower, rows).at];
  const [scales, heaviest, aggregates] = [space.allocate(2 * rows), space.allocate(rows / 2), space.allocate(rows / 2)];
  overRows(rows, kernels.weighRows, ...both, sums, diagonal, scales, heaviest, aggregates);
  let count = 0;
  overRows(rows, (from, to) => (count = kernels.foundAggregates(from, to, ...both, scales, THETA, aggregates, count)));
  overRows(rows, kernels.chooseAggregates, ...both, scales, THETA, aggregates, heaviest);
  overRows(rows, kernels.joinAggregates, aggregates, heaviest);
  const given = [...both, sums, scales, THETA, OMEGA, aggregates, count, zeroInts(space, count), deficits];
  return { prolongator: movedTo(space, top, writtenRows(space, rows, kernels.smoothAggregates, ...given)), count };
}

/** Coarsens until no couplings are left, so the last level needs no other solver. It yields now and then. */
export function* levelsOf(space: Workspace, finest: Couplings): Generator<void, Level[]> {
  const { kernels } = space;
  const levels: Level[] = [];
  for (let matrix = finest; matrix.lower.rows > 0 || !levels.length; ) {
    const { lower, sums } = matrix;
    const { rows } = lower;
    const [diagonal, deficits] = [space.allocate(rows), space.allocate(rows)];
    const { prolongator, count } = prolongatorOf(space, matrix, diagonal, deficits);
    yield;

    // The row sums of PᵀAP are Pᵀ(s − A(1 − P1)). The diagonal follows from them, so it is free of cancellation.
    const coarseSums = space.zeros(count);
    const { top } = space;
    const image = space.allocate(rows);
    overRows(rows, kernels.applyCouplings, lower.at, sums, deficits, image);
    kernels.axpy(rows, -1, sums, image);
    const negated = space.zeros(count);
    overRows(rows, kernels.restrictRows, prolongator.at, image, negated);
    kernels.axpy(count, -1, negated, coarseSums);
    space.top = top;

    // PᵀAP = M + Mᵀ, with M = Pᵀ(L + D/2)P.
    const half = product(space, lower, prolongator, count, diagonal);
    yield;
    const coarse = symmetrised(space, product(space, transposed(space, prolongator, count), half, count));
    overRows(rows, kernels.invertDiagonal, diagonal);
    levels.push({ lower, sums, reciprocals: diagonal, prolongator });
    matrix = { lower: movedTo(space, top, coarse), sums: coarseSums };
    yield;
  }
  return levels;
}
