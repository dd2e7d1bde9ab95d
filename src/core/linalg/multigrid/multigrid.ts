// Conjugate gradients, preconditioned by a cycle of smoothed aggregation.
import type { Pause } from "../cholesky";
import { conjugateGradients } from "../conjugate-gradients";
import type { ElementMatrix } from "../elements";
import { positionsOf } from "../matrix";
import { FREE } from "../plan";
import { runNow, runPausing, Workspace } from "../workspace";
import { type Level, levelsOf } from "./levels";
import { assembled, overRows } from "./sparse";

/** When to stop: at a residual of `tolerance` times the load, or else after `steps` steps. */
export interface Stopping {
  tolerance?: number;
  steps?: number;
}

export interface Iterated {
  /** Zero at the held unknowns. After any number of steps, load · x is the energy of x, and at most the solution's. */
  x: Float64Array;
  steps: number;
  /** The norm of the updated residual, over that of the load. The true one stalls at a high contrast. */
  residual: number;
  converged: boolean;
}

/** A level is visited twice if the one above it has this many times its entries, so that this costs little. */
const TWICE_FROM = 3;

/**
 * A solver for a symmetric positive definite matrix whose smooth errors are locally constant, as in diffusion. It keeps
 * a heap to itself, which the garbage collector frees along with it.
 */
export class Multigrid {
  /** The addresses of each level's vectors. */
  private readonly vectors: Record<"load" | "x" | "rest" | "again" | "further", number>[];

  private constructor(
    private readonly space: Workspace,
    private readonly levels: Level[],
    private readonly free: Int32Array,
  ) {
    this.vectors = levels.map(({ lower: { rows } }) => {
      const [load, x, rest, again, further] = Array.from({ length: 5 }, () => space.allocate(rows));
      return { load, x, rest, again, further };
    });
  }

  /** Sets up the levels for the unknowns whose role is FREE. It yields now and then. */
  static *building(matrix: ElementMatrix, roles: Uint8Array): Generator<void, Multigrid> {
    const space = Workspace.acquire();
    const free = positionsOf(roles, FREE);
    const rank = new Int32Array(roles.length).fill(-1);
    for (let k = 0; k < free.length; k++) rank[free[k]] = k;
    return new Multigrid(space, yield* levelsOf(space, yield* assembled(space, matrix, rank, free.length)), free);
  }

  static of(matrix: ElementMatrix, roles: Uint8Array, pause: Pause): Promise<Multigrid> {
    return runPausing(Multigrid.building(matrix, roles), pause);
  }

  /** Hands the heap on to other work. The solver must not be used again. */
  release(): void {
    this.space.release();
  }

  private copy(rows: number, from: number, to: number): void {
    this.space.doubles.copyWithin(to / 8, from / 8, from / 8 + rows);
  }

  /** x ≈ A⁻¹b on a level, with a Gauss-Seidel sweep before and after the correction from below. It uses up b. */
  private cycle(depth: number, b: number, x: number): void {
    const { kernels } = this.space;
    const { lower, reciprocals, prolongator } = this.levels[depth];
    const [{ rows }, { rest }, below] = [lower, this.vectors[depth], this.levels[depth + 1]];
    overRows(rows, kernels.sweepDown, lower.at, reciprocals, b, x, rest);
    if (below) {
      const [count, coarse] = [below.lower.rows, this.vectors[depth + 1]];
      kernels.clear(count, coarse.load);
      overRows(rows, kernels.restrictRows, prolongator.at, rest, coarse.load);
      this.copy(count, coarse.load, coarse.again);
      this.cycle(depth + 1, coarse.load, coarse.x);
      if (lower.bytes > TWICE_FROM * below.lower.bytes) {
        overRows(count, kernels.applyCouplings, below.lower.at, below.sums, coarse.x, coarse.load);
        kernels.axpy(count, -1, coarse.load, coarse.again);
        this.cycle(depth + 1, coarse.again, coarse.further);
        kernels.axpy(count, 1, coarse.further, coarse.x);
      }
      overRows(rows, kernels.prolongRows, prolongator.at, coarse.x, x);
    }
    overRows(rows, kernels.sweepUp, rows, lower.at, reciprocals, b, x);
  }

  /** Iterates from zero, and yields after each step. The load at held unknowns is ignored. */
  *solving(load: Float64Array, { tolerance = 1e-10, steps: most = 500 }: Stopping = {}): Generator<void, Iterated> {
    const { space, free, levels } = this;
    const result = { x: new Float64Array(load.length), steps: 0, residual: 0, converged: true };
    if (!free.length) return result;
    const [{ lower, sums }, own] = [levels[0], this.vectors[0]];
    const view = (at: number) => space.doubles.subarray(at / 8, at / 8 + free.length);
    const multiply = ({ byteOffset }: Float64Array) => {
      overRows(free.length, space.kernels.applyCouplings, lower.at, sums, byteOffset, own.rest);
      return view(own.rest);
    };
    const precondition = (residual: Float64Array) => {
      // The last result has become the search direction, so two vectors take turns.
      const x = result.steps % 2 ? own.x : own.further;
      view(own.load).set(residual);
      this.cycle(0, own.load, x);
      return view(x);
    };
    const given = view(own.again);
    for (let k = 0; k < free.length; k++) given[k] = load[free[k]];
    let solution: Float64Array = given;
    result.steps = -1;
    for (const { x, residual } of conjugateGradients(multiply, precondition, given)) {
      Object.assign(result, { steps: result.steps + 1, residual, converged: residual <= tolerance });
      solution = x;
      if (result.converged || result.steps >= most) break;
      yield;
    }
    for (let k = 0; k < free.length; k++) result.x[free[k]] = solution[k];
    return result;
  }

  solve(load: Float64Array, stopping?: Stopping): Iterated {
    return runNow(this.solving(load, stopping));
  }
}
