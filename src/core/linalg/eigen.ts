// The smallest eigenpairs of a sparse pencil Ax = λMx.
import { combine, type ElementMatrix, residentProduct } from "./elements";
import { type Iteration, lanczos } from "./lanczos";
import { LanczosBasis, WIDTH } from "./lanczos-basis";
import { type Matrix, sliceColumns, zeros } from "./matrix";
import type { Plan } from "./plan";
import { ResidentFactor } from "./resident-factor";
import { runNow, type Workspace, withWorkspace } from "./workspace";

export interface Eigenproblem {
  plan: Plan;
  /** The matrices A and M, which are positive semidefinite and share one pattern. */
  stiffness: ElementMatrix;
  mass: ElementMatrix;
  /** A positive number somewhat below the first eigenvalues that are not small. */
  shift: number;
  /** The relative residual of an accepted pair, if the usual one is not enough. */
  tolerance?: number;
  /** How many further eigenvalues to find without their vectors, to six digits. */
  beyond?: number;
}

export interface Eigenpairs {
  /** The eigenvalues, ascending. */
  values: Float64Array;
  /** The eigenvectors as columns, orthonormal in the mass matrix. */
  vectors: Matrix;
}

/** Eigenvalues of the inverted operator below this share of the largest stand for λ = ∞. */
export const NULL = 1e-12;
/** The relative gap within which eigenvalues form a cluster, whose further members a narrow block may miss. */
const CLUSTER = 1e-4;

/** Panels with the leading eigenvectors of an operator, and their eigenvalues. `basisOf` gives the vectors to stay clear of. */
export function largestPairs(
  space: Workspace,
  iteration: Omit<Iteration, "depth" | "ritz">,
  basisOf = () => new LanczosBasis(space, iteration.n),
) {
  const run = (depth: number) => {
    const ritz = Array.from({ length: Math.ceil(iteration.wanted / WIDTH) }, () =>
      space.zeros((iteration.n + 1) * WIDTH),
    );
    return { ritz, thetas: lanczos(space, basisOf, { ...iteration, depth, ritz }) };
  };
  const { ritz, thetas } = run(1);
  // Members that were missed would follow the four that were seen.
  const crowded = thetas.some(
    (theta, k) => k + WIDTH < thetas.length && theta - thetas[k + WIDTH - 1] < CLUSTER * theta,
  );
  return crowded ? run(Math.ceil(thetas.length / WIDTH)) : { ritz, thetas };
}

/**
 * The next `count` smallest eigenpairs of Ax = λMx or as many as are finite, after those `known`
 * (a multiple of four of them).
 *
 * With A + σM = UᵀU, block Lanczos runs on C = U⁻ᵀMU⁻¹, whose largest eigenvalues are 1/(λ + σ).
 * C is symmetric in the plain inner product even where M is singular, and indifferent to scaling.
 */
export function smallestEigenpairs(problem: Eigenproblem, count: number, known?: Matrix): Eigenpairs {
  const { plan, stiffness, mass, shift, tolerance, beyond } = problem;
  const { rank, pivotStarts } = plan.layout;
  const n = pivotStarts[pivotStarts.length - 1];
  const wanted = Math.min(count, n - (known?.columns ?? 0));
  if (wanted <= 0) return { values: new Float64Array(0), vectors: zeros(rank.length, 0) };

  return withWorkspace((space) => {
    const factor = runNow(new ResidentFactor(space, plan.layout).eliminate(plan, combine(stiffness, shift, mass)));
    // Held unknowns all read row n of a panel, which stays zero.
    const addMassProduct = residentProduct(space, mass, { rank, held: n });
    const newPanel = () => space.zeros((n + 1) * WIDTH);
    const [panel, functions] = [newPanel(), newPanel()];
    const weigh = (source: number) => {
      space.kernels.clear((n + 1) * WIDTH, panel);
      addMassProduct(source, panel, WIDTH);
      factor.sweep("forward", panel, WIDTH);
    };
    const operator = (from: number) => {
      space.doubles.copyWithin(functions / 8, from / 8, from / 8 + n * WIDTH);
      factor.sweep("backward", functions, WIDTH);
      weigh(functions);
    };

    const { ritz, thetas } = largestPairs(space, { n, operator, panel, wanted, beyond, tolerance }, () => {
      const locked = Array.from({ length: (known?.columns ?? 0) / WIDTH }, (_, k) => {
        const address = space.putRows(sliceColumns(known as Matrix, k * WIDTH, (k + 1) * WIDTH), WIDTH, rank);
        // This makes room for row n, in case there is no held unknown.
        space.zeros(WIDTH);
        return address;
      });
      const basis = new LanczosBasis(space, n);
      for (const vectors of locked) {
        // U⁻ᵀMx is parallel to Ux, the eigenvector of C.
        weigh(vectors);
        basis.project(panel);
        basis.append(panel, 0);
      }
      return basis;
    });

    for (const vectors of ritz) factor.sweep("backward", vectors, WIDTH);
    const finite = thetas.filter((theta) => theta > NULL / shift);
    return {
      values: finite.map((theta) => 1 / theta - shift),
      vectors: normalised(space, ritz, rank, finite.subarray(0, wanted)),
    };
  });
}

/** Copies out x = U⁻¹y with unit mass, and with its largest entry positive so that pictures do not flip. */
export function normalised(space: Workspace, panels: number[], rank: Int32Array, thetas: Float64Array): Matrix {
  const [rows, columns] = [rank.length, thetas.length];
  const [rankAt, dense] = [space.putInts(rank), space.allocate(rows * columns)];
  for (let j = 0; j < columns; j += WIDTH) {
    const count = Math.min(WIDTH, columns - j);
    space.kernels.gatherRows(rows, count, dense + 8 * j, columns, rankAt, panels[j / WIDTH], WIDTH);
  }
  for (let j = 0; j < columns; j++) space.kernels.scaleColumn(rows, dense + 8 * j, columns, 1 / Math.sqrt(thetas[j]));
  return space.takeRows(dense, rows, columns, columns);
}
