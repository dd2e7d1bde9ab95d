// Conjugate gradients, preconditioned by a cycle of smoothed aggregation.
import type { Pause } from "../cholesky";
import { conjugateGradients, type Iterate, type Vectors } from "../conjugate-gradients";
import type { ElementMatrix, Pattern } from "../elements";
import { gather } from "../matrix";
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
  /** After any number of steps, load · x is the energy of x, and at most the solution's. */
  x: Float64Array;
  steps: number;
  /** The norm of the updated residual, over that of the part of the load that flows. The true one stalls at a high contrast. */
  residual: number;
  converged: boolean;
}

/** A level is visited twice if the one above it has this many times its entries, so that this costs little. */
const TWICE_FROM = 3;
/** With this share, the usual tolerance asks for a residual as small as the load's rounding. */
const LEAST_SHARE = 1e-6;

/** Numbers the free unknowns that some element has. In a rock, most of the grid's nodes lie in no cell. */
function numbered({ unknowns }: Pattern, roles: Uint8Array) {
  const rank = new Int32Array(roles.length).fill(-1);
  for (let k = 0; k < unknowns.length; k++) rank[unknowns[k]] = 0;
  const free = new Int32Array(roles.length);
  let count = 0;
  for (let i = 0; i < roles.length; i++) {
    rank[i] = rank[i] === 0 && roles[i] === FREE ? count : -1;
    if (rank[i] >= 0) free[count++] = i;
  }
  return { rank, free: free.subarray(0, count) };
}

/**
 * A solver for a symmetric positive definite matrix whose smooth errors are locally constant, as in diffusion. It keeps
 * a heap to itself, which the garbage collector frees along with it.
 */
export class Multigrid {
  /** The addresses of each level's vectors. */
  private readonly vectors: Record<"load" | "x" | "rest" | "again" | "further", number>[];
  /** Those of the solution and the residual of conjugate gradients. */
  private readonly spare: number[];

  private constructor(
    private readonly space: Workspace,
    private readonly levels: Level[],
    private readonly free: Int32Array,
    private readonly size: number,
  ) {
    this.vectors = levels.map(({ lower: { rows } }) => {
      const [load, x, rest, again, further] = Array.from({ length: 5 }, () => space.allocate(rows));
      return { load, x, rest, again, further };
    });
    this.spare = [space.allocate(free.length), space.allocate(free.length)];
  }

  /** Sets up the levels for the unknowns whose role is FREE. It yields now and then. */
  static *building(matrix: ElementMatrix, roles: Uint8Array): Generator<void, Multigrid> {
    const space = Workspace.acquireLarge();
    const { rank, free } = numbered(matrix.pattern, roles);
    const levels = yield* levelsOf(space, yield* assembled(space, matrix, rank, free.length));
    return new Multigrid(space, levels, free, roles.length);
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

  /** A vector of the finest level, where it lies on the heap. */
  private view(at: number): Float64Array {
    return this.space.doubles.subarray(at / 8, at / 8 + this.free.length);
  }

  private restricted(values: Float64Array, at: number): Float64Array {
    return gather(values, this.free, this.view(at));
  }

  private extended(values: Float64Array): Float64Array {
    const { free } = this;
    const all = new Float64Array(this.size);
    for (let k = 0; k < free.length; k++) all[free[k]] = values[k];
    return all;
  }

  private imageOf({ byteOffset }: Float64Array): Float64Array {
    const [{ lower, sums }, { rest }] = [this.levels[0], this.vectors[0]];
    overRows(lower.rows, this.space.kernels.applyCouplings, lower.at, sums, byteOffset, rest);
    return this.view(rest);
  }

  private onHeap(): Vectors {
    const [{ kernels }, spare] = [this.space, this.spare.slice()];
    return {
      zeros: () => this.view(spare.pop() as number).fill(0),
      dot: (x, y) => kernels.dot(x.length, x.byteOffset, y.byteOffset),
      addScaled(y, alpha, x) {
        kernels.axpy(y.length, alpha, x.byteOffset, y.byteOffset);
        return y;
      },
    };
  }

  /** Ax. Here and below, vectors have all unknowns; the held ones are ignored, and come back as zeros. */
  multiply(x: Float64Array): Float64Array {
    return this.extended(this.imageOf(this.restricted(x, this.vectors[0].x)));
  }

  /** One cycle, which is a symmetric positive definite approximation to A⁻¹. */
  precondition(residual: Float64Array): Float64Array {
    const [{ load, x }] = this.vectors;
    this.restricted(residual, load);
    this.cycle(0, load, x);
    return this.extended(this.view(x));
  }

  /**
   * The share of a load that the row sums do not take up on the spot. Where a channel touches a Dirichlet side, the load
   * is the contrast times what flows, and a residual that is small beside it may still be large beside the fluxes.
   */
  private shareThatFlows(load: Float64Array, x: Float64Array): number {
    const sums = this.view(this.levels[0].sums);
    let flowing = 0;
    for (let i = 0; i < x.length; i++) flowing += (load[i] - sums[i] * x[i]) ** 2;
    return Math.min(1, Math.max(LEAST_SHARE, Math.sqrt(flowing / this.onHeap().dot(load, load))));
  }

  /** Iterates from zero, and yields after each step. */
  *solving(load: Float64Array, { tolerance = 1e-10, steps: most = 500 }: Stopping = {}): Generator<void, Iterated> {
    const [own] = this.vectors;
    let steps = 0;
    const precondition = (residual: Float64Array) => {
      // The last result has become the search direction, so two vectors take turns.
      const x = steps % 2 ? own.x : own.further;
      this.view(own.load).set(residual);
      this.cycle(0, own.load, x);
      return this.view(x);
    };
    const given = this.restricted(load, own.again);
    const iterates = conjugateGradients((x) => this.imageOf(x), precondition, given, this.onHeap());
    const residualOf = ({ x, residual }: Iterate) =>
      residual > tolerance || residual === 0 ? residual : residual / this.shareThatFlows(given, x);
    let last: Iterate = iterates.next().value;
    let residual = residualOf(last);
    for (; residual > tolerance && steps < most; steps++) {
      const next = iterates.next();
      if (next.done) break;
      last = next.value;
      residual = residualOf(last);
      yield;
    }
    return { x: this.extended(last.x), steps, residual, converged: residual <= tolerance };
  }

  solve(load: Float64Array, stopping?: Stopping): Iterated {
    return runNow(this.solving(load, stopping));
  }
}
