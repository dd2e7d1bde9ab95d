// Forecasts of the memory and the work that Stokes solves take.
import { type Cost, factorCost, times, total } from "../cost";

/** Quadratic velocities and a pressure bring nine unknowns to a fine square, and five to a separator's edge. */
const PER_SQUARE = 9;

/** The cost of a Stokes solve on a × b fine squares, for some right-hand sides. */
export function flowCost(a: number, b: number, columns = 1): Cost {
  const unknowns = PER_SQUARE * a * b;
  const factor = times(1.3, factorCost([a, b], 5));
  return total(factor, { bytes: unknowns * (200 + 40 * columns), work: unknowns * 20_000 + columns * factor.bytes });
}

/** The cost of `count` local problems, solved one at a time, and of storing the `kept` functions of each. */
export function localFlowCost(count: number, side: number, columns: number, kept: number): Cost {
  const [{ bytes, work }, unknowns] = [flowCost(side, side, columns), PER_SQUARE * side ** 2];
  return {
    bytes: bytes + 8 * count * unknowns * kept,
    work: count * (work + 3 * unknowns * columns ** 2 + 30 * columns ** 3),
  };
}
