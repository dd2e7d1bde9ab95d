// The coarse system of a saddle-point problem: the fine one, projected on each piece of a coarse cell.
import type { Fluid } from "../equations/stokes/fluid";
import type { Pause } from "../linalg/cholesky";
import { entrywise } from "../linalg/elements";
import { factoriseIndefinitePausing, solveIndefinite } from "../linalg/indefinite";
import { factoriseLuPausing, solveLu } from "../linalg/lu";
import { addScaled, addToRows, asColumn, gather, type Matrix, transposedProduct } from "../linalg/matrix";
import { FIXED } from "../linalg/plan";
import { coarseMatrix, coarseResidual } from "./coarse-matrix";

/** A counter that hands out the numbers of coarse unknowns. */
export class Counter {
  constructor(public size = 0) {}

  take(count: number): number[] {
    return Array.from({ length: count }, () => this.size++);
  }
}

/** A dense term of the coarse matrix that lies near a piece, with its part of the right-hand side. */
export interface Term {
  piece: number;
  unknowns: number[];
  matrix: Matrix;
  load?: Float64Array;
}

export interface SaddleSystem {
  size: number;
  /**
   * For each piece: the test functions, the coarse unknown of each, and their matrix with the trial functions. The last
   * test functions may be left out if no load reaches them.
   */
  locals: { test: Matrix; unknowns: number[]; matrix: Matrix }[];
  symmetric: boolean;
  /** Constraints and DG interface terms. */
  terms?: Term[];
  /** The Dirichlet unknowns, with their values. */
  given?: Map<number, number>;
  /** The share by which the factorised diagonal is raised, where functions may depend on each other. */
  shift?: number;
}

/** Factorises a system. The result takes the fine load on each piece, and gives the coefficients of that piece's functions. */
export async function saddleSolver({ pieces, partition }: Fluid, system: SaddleSystem, pause: Pause) {
  const { size, locals, symmetric, terms: further = [], given = [], shift } = system;
  const terms = [...locals.map((local, piece) => ({ ...local, piece })), ...further].map((term) => ({
    ...term,
    place: partition.coarseCells[pieces[term.piece].cell].square,
  }));
  const [roles, start] = [new Uint8Array(size), new Float64Array(size)];
  for (const [unknown, value] of given) [roles[unknown], start[unknown]] = [FIXED, value];
  const { plan, matrix: exact } = coarseMatrix(size, terms, roles);
  const matrix = shift ? entrywise(exact, (i, j) => (i === j ? 1 + shift : 1)) : exact;
  const factor = await (symmetric ? factoriseIndefinitePausing : factoriseLuPausing)(plan, matrix, pause);
  const solve = (b: Matrix) => ("inverse" in factor ? solveIndefinite(factor, b) : solveLu(factor, b));

  return (loads: Float64Array[]): Float64Array[] => {
    const [b, x] = [asColumn(new Float64Array(size)), start.slice()];
    for (const { unknowns, load } of further) if (load) addToRows(b, unknowns, asColumn(load));
    for (const [id, { test, unknowns }] of locals.entries())
      addToRows(b, unknowns.slice(0, test.columns), asColumn(transposedProduct(test, loads[id])));
    // The second pass is iterative refinement, which makes up for the shift and for small pivots.
    for (let pass = 0; pass < 2; pass++) addScaled(x, 1, solve(asColumn(coarseResidual(terms, b.data, x))).data);
    return locals.map(({ unknowns }) => gather(x, unknowns));
  };
}
