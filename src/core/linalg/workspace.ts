// The WebAssembly heaps on which the kernels work.
import { kernelsBase64 } from "./kernels.generated";
import type { Matrix } from "./matrix";

export type Kernel = (...numbers: number[]) => number;

/** The functions that kernels/index.ts exports. The files there document their arguments. */
// biome-ignore format: a row for each subject
type KernelName =
  | "clear" | "dot" | "axpy" | "fillRandom" | "gemm" | "addSomeRows" | "gramSchmidt" | "solveUpper" | "diagonalise" | "absorb"
  | "symmetricProduct" | "blockwiseProduct" | "rowProducts"
  | "panelOverlaps" | "panelUpdate" | "projectPanels" | "panelQr"
  | "scatterRows" | "gatherRows" | "gatherScaledRows" | "scaleColumn" | "unpackSymmetric"
  | "plainGains" | "limitedGains" | "addGains"
  | "applyElements" | "renumber" | "subtractElements"
  | "applyStencils" | "stencilSquares" | "applyBoxes" | "boxSquares"
  | "dissect" | "findSpans" | "findFronts" | "sortBorders" | "forward" | "backward"
  | "beginFactor" | "openFront" | "addElement" | "addStencilElements" | "addChild" | "eliminatePanel" | "closeFront"
  | "openBlock" | "addBlock" | "closeBlock" | "packImages" | "packedGram"
  | "countLower" | "fillLower" | "scalePanel" | "relaxUp" | "relaxDown" | "addPenalty" | "addColumns" | "turnColumns"
  | "equilibrate" | "beginIndefinite" | "inheritDelayed" | "openIndefiniteFront"
  | "eliminateIndefinitePanel" | "closeIndefiniteFront" | "applyBlockInverse"
  | "openRows" | "countColumns" | "transposeRows" | "countCouplings" | "addCouplings" | "sumLower" | "multiplyRows"
  | "weighRows" | "foundAggregates" | "chooseAggregates" | "joinAggregates" | "smoothAggregates"
  | "invertDiagonal" | "applyCouplings" | "sweepDown" | "sweepUp" | "restrictRows" | "prolongRows"
  | "beginLu" | "openLuFront" | "addLuElement" | "addLuChild" | "eliminateLuPanel" | "closeLuFront";

interface Kernels extends Record<KernelName, Kernel>, Record<"PANEL" | "INDEFINITE_PANEL", { value: number }> {
  memory: WebAssembly.Memory;
}

const PAGE = 65536;
const START = 1024;
/** Heaps never shrink, so a large one is left to the garbage collector instead of being reused. */
const LARGEST_REUSED = 96 * 2 ** 20;

const encoder = new TextEncoder();
let compiled: WebAssembly.Module | undefined;
const idle: Workspace[] = [];
let lastLarge: WeakRef<Workspace> | undefined;

const viewsOf = ({ buffer }: WebAssembly.Memory) =>
  [new Float64Array(buffer), new Int32Array(buffer), new Uint8Array(buffer)] as const;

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
  private ints: Int32Array;
  private bytes: Uint8Array;
  /** The next free byte. Setting it back frees everything allocated since. */
  top = START;

  private constructor() {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(kernelsBase64), (c) => c.charCodeAt(0)));
    this.kernels = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
    [this.doubles, this.ints, this.bytes] = viewsOf(this.kernels.memory);
  }

  static acquire(): Workspace {
    return idle.pop() ?? new Workspace();
  }

  /** The same, or a large heap that the garbage collector has yet to free, so that two large solves need one heap. */
  static acquireLarge(): Workspace {
    const space = lastLarge?.deref() ?? Workspace.acquire();
    lastLarge = undefined;
    return space;
  }

  release(): void {
    this.top = START;
    if (this.doubles.byteLength <= LARGEST_REUSED) idle.push(this);
    else lastLarge = new WeakRef(this);
  }

  /** The byte address of `count` uninitialised doubles. */
  allocate(count: number): number {
    const address = this.top;
    this.extendTo(address + 8 * count);
    return address;
  }

  /** Makes the latest allocation end at this address. A kernel may have written that far, and grown the heap to do so. */
  extendTo(end: number): void {
    this.top = Math.ceil(end / 16) * 16;
    if (this.top <= this.doubles.byteLength) return;
    const { memory } = this.kernels;
    const missing = this.top - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE) + 128);
    [this.doubles, this.ints, this.bytes] = viewsOf(memory);
  }

  /** Frees whatever `work` allocates. */
  borrowing<T>(work: () => T): T {
    const { top } = this;
    const result = work();
    this.top = top;
    return result;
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
    this.setInts(address, values);
    return address;
  }

  setInts(address: number, values: Int32Array): void {
    this.ints.set(values, address / 4);
  }

  /** As UTF-8, with eight spare bytes after it. Returns the address and the length. */
  putText(text: string): [number, number] {
    const address = this.allocate((3 * text.length) / 8 + 1);
    return [address, encoder.encodeInto(text, this.bytes.subarray(address)).written];
  }

  putBytes(values: Uint8Array): number {
    const address = this.allocate(values.length / 8);
    this.bytes.set(values, address);
    return address;
  }

  takeInts(address: number, count: number): Int32Array {
    return this.ints.slice(address / 4, address / 4 + count);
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

export async function withWorkspaceAsync<T>(work: (space: Workspace) => Promise<T>): Promise<T> {
  const space = Workspace.acquire();
  try {
    return await work(space);
  } finally {
    space.release();
  }
}

export const loadKernels = (): void => Workspace.acquire().release();

/** Bytes held by this thread's reusable heaps. */
export const heapBytes = (): number => idle.reduce((sum, space) => sum + space.doubles.byteLength, 0);

/** Runs a computation that yields between its steps, without stopping. */
export function runNow<T>(steps: Generator<void, T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** The same, with a pause after each step. */
export async function runPausing<T>(steps: Generator<void, T>, pause: () => Promise<void>): Promise<T> {
  let step = steps.next();
  for (; !step.done; step = steps.next()) await pause();
  return step.value;
}
