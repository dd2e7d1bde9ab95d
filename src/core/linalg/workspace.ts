import { kernelsBase64 } from "./kernels.generated";
import type { Matrix } from "./matrix";

type Procedure = (...numbers: number[]) => void;

/** The exports of kernels/index.ts, which documents their arguments. */
interface Kernels
  extends Record<
      | "scatterRows"
      | "gatherRows"
      | "scaleColumn"
      | "unpackSymmetric"
      | "absorb"
      | "clear"
      | "fillRandom"
      | "gemm"
      | "panelOverlaps"
      | "panelUpdate",
      Procedure
    >,
    Record<"applyElements" | "elementSquares" | "renumber" | "writeAllStencils" | "forward" | "backward", Procedure>,
    Record<
      "beginFactor" | "openFront" | "addElement" | "addStencilElements" | "addChild" | "eliminatePanel" | "closeFront",
      Procedure
    > {
  diagonalise(...numbers: number[]): number;
  PANEL: { value: number };
  memory: WebAssembly.Memory;
}

const PAGE = 65536;
const START = 1024;
/** Heaps never shrink, so a large one is left to the garbage collector instead of being reused. */
const LARGEST_REUSED = 96 * 2 ** 20;

let compiled: WebAssembly.Module | undefined;
const idle: Workspace[] = [];

/** The kernels take widths in fours. */
export const padded = (columns: number): number => (columns + 3) & ~3;

/**
 * A WebAssembly heap used as scratch for one computation. Allocation only bumps a pointer, and
 * results are copied out, so nothing outside linalg can leak or outlive heap memory.
 */
export class Workspace {
  readonly kernels: Kernels;
  /** A view of the whole heap. Any allocation may replace it. */
  doubles: Float64Array;
  /** The next free byte. Setting it back frees everything allocated since. */
  top = START;

  private constructor() {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(kernelsBase64), (c) => c.charCodeAt(0)));
    this.kernels = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
    this.doubles = new Float64Array(this.kernels.memory.buffer);
  }

  static acquire(): Workspace {
    return idle.pop() ?? new Workspace();
  }

  release(): void {
    this.top = START;
    if (this.doubles.byteLength <= LARGEST_REUSED) idle.push(this);
  }

  /** The byte address of `count` uninitialised doubles. */
  allocate(count: number): number {
    const address = this.top;
    this.top += Math.ceil(count / 2) * 16;
    const missing = this.top - this.doubles.byteLength;
    if (missing > 0) {
      const { memory } = this.kernels;
      memory.grow(Math.ceil(missing / PAGE) + 32);
      this.doubles = new Float64Array(memory.buffer);
    }
    return address;
  }

  zeros(count: number): number {
    const address = this.allocate(count);
    this.kernels.clear(count, address);
    return address;
  }

  put(values: Float64Array): number {
    const address = this.allocate(values.length);
    this.doubles.set(values, address / 8);
    return address;
  }

  putInts(values: Int32Array): number {
    const address = this.allocate(values.length / 2);
    new Int32Array(this.doubles.buffer, address, values.length).set(values);
    return address;
  }

  take(address: number, count: number): Float64Array {
    return this.doubles.slice(address / 8, address / 8 + count);
  }

  /** Copies a matrix in with rows `width` apart. Row i goes to row `rank[i]`, or nowhere for −1. */
  putRows({ rows, columns, data }: Matrix, width: number, rank?: Int32Array): number {
    if (width === columns && !rank) return this.put(data);
    const address = this.zeros(rows * width);
    const { top } = this;
    this.kernels.scatterRows(rows, columns, this.put(data), rank ? this.putInts(rank) : 0, address, width);
    this.top = top;
    return address;
  }

  /** The inverse of `putRows`; rows that went nowhere come back as zeros. */
  takeRows(address: number, rows: number, columns: number, width: number, rank?: Int32Array): Matrix {
    if (width === columns && !rank) return { rows, columns, data: this.take(address, rows * columns) };
    const dense = this.allocate(rows * columns);
    this.kernels.gatherRows(rows, columns, dense, columns, rank ? this.putInts(rank) : 0, address, width);
    this.top = dense;
    return { rows, columns, data: this.take(dense, rows * columns) };
  }
}

export function withWorkspace<T>(work: (space: Workspace) => T): T {
  const space = Workspace.acquire();
  try {
    return work(space);
  } finally {
    space.release();
  }
}

/** Bytes held by this thread's reusable heaps. */
export const heapBytes = (): number => idle.reduce((sum, space) => sum + space.doubles.byteLength, 0);
