// What a method may say about the error of its solution, and the verdict that a study makes of it.

import { sum } from "../linalg/matrix";
import type { Model } from "../physics/model";
import type { Warning } from "../scene/refusal";

/** How far a solution is from the fine one. */
export interface ErrorEstimate {
  /** The relative error: that of `errors.energy`, or in transport of `errors.l2`. */
  error: number;
  /** Each coarse cell's part of the squared relative error. They add up to its square. */
  squares: Float64Array;
  /** The solution's `field` minus the fine one, or minus what stands in for that. */
  field: Float64Array;
  /** Whether it was measured against the fine solution. */
  measured: boolean;
}

/** Below this relative error a solution is healthy, whatever its basis is like. */
export const NEGLIGIBLE = 0.005;

/** Above this relative error no solution is healthy. */
export const INACCURATE = 0.1;

/** Coarse cells, nodes and edges, by their names. */
export type Places = Pick<Warning, "cells" | "nodes" | "edges">;

/** A change of the method that may lower the error. */
export interface Fix {
  /** An instruction that fits on a button. */
  label: string;
  /** Options to set. With the `type` of another method they replace the scene's own, so they should rely on no default. */
  method: Record<string, unknown>;
}

/** The words of a verdict. They name neither the error's size nor a fix, since the study adds those. */
export interface Remark extends Places {
  /** A name for programs, such as "mode-left-out". */
  verdict: string;
  title: string;
  message: string;
}

/** A reason for the error. If it names no place, the cells with most of the error are marked. */
export interface Cause extends Remark {
  /** What may mend it, the cheapest and most instructive first. */
  fixes: Fix[];
}

/**
 * What a method makes of an error that is not negligible. Every cause becomes a warning. So a limit of the method itself
 * is a cause only above `INACCURATE`, and a setting that spoils it is one at any size.
 */
export interface Explanation {
  /** The likeliest first, which gives the verdict. */
  causes: Cause[];
  /** What to try after the causes' own fixes, such as more modes. */
  fixes?: Fix[];
  /** What to say in place of the usual words if there is no cause and the error is small. It is no warning. */
  remark?: Remark;
}

/** The verdict is "healthy", "inaccurate", "unknown", or the name that the method gave to a cause or a remark. */
export interface Diagnosis extends Remark {
  /** Whether the verdict is a warning. */
  alarming: boolean;
  /** The relative error on which the verdict rests. It is left out if there is neither a reference nor an estimate. */
  expectedError?: number;
  /** Whether that error was measured against the fine solution, and not estimated. */
  measured: boolean;
  /** A fix that has been tried, and the error that it left, which was found in the same way. */
  fix?: Fix & { error: number };
}

/** The share of the squared error that the cells to blame must hold together. */
const BULK = 0.5;

/** The numbers of the coarse cells in which most of the error lies, the worst first. */
export function worstCells({ squares }: Pick<ErrorEstimate, "squares">): number[] {
  // Cells that tie keep the order of their numbers, which rounding must not decide.
  const rounded = squares.map((square) => Number(square.toPrecision(4)));
  const order = [...squares.keys()].filter((id) => squares[id] > 0).sort((a, b) => rounded[b] - rounded[a]);
  let [left, least] = [BULK * sum(order.map((id) => squares[id])), 0];
  for (const id of order) {
    if (left <= 0) break;
    [left, least] = [left - squares[id], squares[id]];
  }
  // Cells that tie with the last one taken are taken too, so that a symmetric scene is marked symmetrically.
  return order.filter((id) => squares[id] >= (1 - 1e-6) * least);
}

/** Some coarse cells, as a cause lists them. */
export const atCells = ({ cells }: Model, ids: number[]): Places => ({ cells: ids.map((id) => cells[id].place) });
