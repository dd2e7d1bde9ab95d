// Conjugate gradients for a sum of parts A + QQᵀ, where each A is sparse and each Q has a few dense columns. The
// preconditioner is SSOR of A, in the form of Eisenstat (1981), in which a step reads each half of A only once.
import type { ElementMatrix } from "./elements";
import { diagonalOf, largestElement } from "./elements";
import { addToRows, extremes, type Matrix, sliceColumns, sum, zeros } from "./matrix";
import { type Workspace, withWorkspace } from "./workspace";

/** One part A + QQᵀ, on unknowns of its own. */
export interface PenalisedPart {
  diagonal: Float64Array;
  /** The two unknowns of each entry of A below its diagonal. */
  pairs: Int32Array;
  values: Float64Array;
  /** Q, as one panel of four columns after another. */
  panels: Float64Array;
}

/** An element's entry below this share of its diagonal is rounding, as those along a cube's edges are. */
const ROUNDING = 2e-16;

export function penalisedPart(a: ElementMatrix, q: Matrix): PenalisedPart {
  const { size, starts, unknowns } = a.pattern;
  const element = new Float64Array(largestElement(a.pattern) ** 2);
  const places = new Map<number, number>();
  const [pairs, values]: number[][] = [[], []];
  for (let e = 0; e + 1 < starts.length; e++) {
    a.write(e, element, 0);
    const n = starts[e + 1] - starts[e];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const row = unknowns[starts[e] + i];
        const column = unknowns[starts[e] + j];
        if (column >= row || Math.abs(element[i * n + j]) <= ROUNDING * element[i * (n + 1)]) continue;
        const place = places.get(row * size + column) ?? values.length;
        if (place === values.length) {
          places.set(row * size + column, place);
          pairs.push(row, column);
          values.push(0);
        }
        values[place] += element[i * n + j];
      }
    }
  }
  const panels = new Float64Array(4 * size * Math.ceil(q.columns / 4));
  for (let i = 0; i < size; i++)
    for (let j = 0; j < q.columns; j++) panels[4 * ((j >> 2) * size + i) + (j & 3)] = q.data[i * q.columns + j];
  return { diagonal: diagonalOf(a), pairs: new Int32Array(pairs), values: new Float64Array(values), panels };
}

/** A sum of parts. `rows` has the row of each part's unknowns, which is `size` for one that is held at zero. */
export interface PenalisedSystem {
  size: number;
  parts: PenalisedPart[];
  rows: Int32Array[];
}

/** The relaxation of SSOR. More of it suits a smooth medium, but costs steps at a high contrast. */
const OMEGA = 1.2;

/**
 * The share of the load's norm at which a residual is negligible. A mode that the penalty misses magnifies a residual by
 * the contrast's root, and so may a combination of solutions, in which large values in a channel cancel.
 */
const toleranceFor = (contrast: number) => Math.max(1e-15, Math.min(1e-8, 1e-4 / contrast));

/** The system on the heap, scaled to a unit diagonal. */
function putSystem(space: Workspace, { size, parts, rows }: PenalisedSystem) {
  const { kernels } = space;
  const scales = new Float64Array(size + 1);
  parts.forEach(({ diagonal }, k) => {
    for (let i = 0, own = rows[k]; i < own.length; i++) scales[own[i]] += diagonal[i];
  });
  const [least, greatest] = extremes(scales.subarray(0, size));
  for (let i = 0; i <= size; i++) scales[i] = i < size ? 1 / Math.sqrt(scales[i]) : 0;
  const [scalesAt, startsAt] = [space.put(scales), space.zeros(Math.ceil(size / 2) + 1)];
  const entries = sum(parts.map(({ values }) => values.length));
  const [columnsAt, valuesAt] = [space.allocate(entries / 2), space.allocate(entries)];
  const rowsAt = rows.map((own) => space.putInts(own));
  const overParts = (visit: (given: number[], part: PenalisedPart) => void) =>
    parts.forEach((part, k) => {
      space.borrowing(() => visit([part.values.length, space.putInts(part.pairs), rowsAt[k], size, startsAt], part));
    });
  overParts((given) => kernels.countLower(...given));
  const starts = space.takeInts(startsAt, size + 2);
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  space.setInts(startsAt, starts);
  overParts((given, { values }) => kernels.fillLower(...given, space.put(values), scalesAt, columnsAt, valuesAt));
  const penalties = parts.flatMap(({ panels, diagonal: { length } }, k) => {
    const first = space.put(panels);
    return Array.from({ length: panels.length / (4 * length) }, (_, n) => [length, rowsAt[k], first + 32 * length * n]);
  });
  for (const [length, own, panel] of penalties) kernels.scalePanel(length, panel, own, scalesAt);
  const lower = [size, startsAt, columnsAt, valuesAt, OMEGA];
  return { lower, penalties, scalesAt, tolerance: toleranceFor(greatest / least) };
}

/** Solves for a panel of loads `r`, which it destroys. Returns the solution's address, unless the steps do not suffice. */
function iterate(space: Workspace, system: ReturnType<typeof putSystem>, r: number, mostSteps: number) {
  const { kernels } = space;
  const { lower, penalties, tolerance } = system;
  const [size] = lower;
  const [x, p, t, y] = [0, 1, 2, 3].map(() => space.zeros(4 * (size + 1)));
  const work = space.allocate(4 * Math.max(0, ...penalties.map(([length]) => length)) + 16);
  const [first, second] = [space.allocate(4), space.allocate(4)];
  const four = (at: number, values: number[]) => {
    space.doubles.set(values, at / 8);
    return at;
  };
  const addColumns = (factors: number[], from: number, to: number, against: number) => {
    kernels.addColumns(size, four(first, factors), from, to, against, second);
    return [...space.take(second, 4)];
  };
  kernels.relaxDown(...lower, r);
  let [lengths, turns] = [0, 1].map(() => [0, 0, 0, 0]);
  let squares = addColumns(lengths, y, r, r);
  const goals = squares.map((square) => tolerance ** 2 * square);
  for (let step = 0; ; step++) {
    kernels.turnColumns(size, four(first, lengths), four(second, turns), x, t, p, r);
    // A column that has converged rests, so that its solution does not depend on the others.
    const active = squares.map((square, j) => !(square <= goals[j]));
    if (!active.includes(true)) return x;
    if (step >= mostSteps) return undefined;
    // With F = I/ω + L, the product F⁻¹(A + QQᵀ)F⁻ᵀp is t + F⁻¹(p − (2/ω − 1)t + QQᵀt), where t = F⁻ᵀp.
    kernels.relaxUp(...lower, t, p, y);
    for (const own of penalties) kernels.addPenalty(own[0], own[1], own[2], t, y, work);
    kernels.relaxDown(...lower, y);
    const before = squares;
    lengths = addColumns([1, 1, 1, 1], t, y, p).map((curvature, j) => (active[j] ? before[j] / curvature : 0));
    if (!lengths.every((length) => length >= 0 && length < Infinity)) return undefined;
    squares = addColumns(
      lengths.map((length) => -length),
      y,
      r,
      r,
    );
    turns = squares.map((square, j) => (active[j] ? square / before[j] : 0));
  }
}

/**
 * Solves for loads on the rows `loaded`, and returns the solution on those rows. It gives nothing if any column has not
 * converged in `mostSteps`.
 */
export function solvePenalised(system: PenalisedSystem, loaded: Int32Array, b: Matrix, mostSteps: number) {
  return withWorkspace((space): Matrix | undefined => {
    const resident = putSystem(space, system);
    const [result, all] = [zeros(b.rows, b.columns), Int32Array.from(loaded.keys())];
    const loadedAt = space.putInts(loaded);
    const scaledPanel = (panel: Matrix) => {
      const at = space.putRows(panel, 4);
      space.kernels.scalePanel(b.rows, at, loadedAt, resident.scalesAt);
      return at;
    };
    for (let first = 0, { top } = space; first < b.columns; first += 4, space.top = top) {
      const columns = Math.min(4, b.columns - first);
      const r = space.zeros(4 * (system.size + 1));
      space.kernels.scatterRows(b.rows, 4, scaledPanel(sliceColumns(b, first, first + columns)), loadedAt, r, 4);
      const x = iterate(space, resident, r, mostSteps);
      if (x === undefined) return undefined;
      const solved = scaledPanel(space.takeRows(x, b.rows, columns, 4, loaded));
      addToRows(result, all, space.takeRows(solved, b.rows, columns, 4), first);
    }
    return result;
  });
}
