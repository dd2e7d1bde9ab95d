// The cell problems as tasks.
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import type { Tensor } from "../inspection";
import { type CellProblem, type CellSolution, type Conditions, solveCell } from "./cell-problem";
import type { Sample } from "./sample";

/** A cell problem of which only the tensor is kept, so that many of them take little room in the cache. */
export const tensorTask: Task<CellProblem, { integral?: Tensor }> = {
  name: "effective-tensor",
  label: "Effective tensors",
  run: (problem) => ({ integral: solveCell(problem).integral }),
};

export const cellProblemTask: Task<CellProblem, CellSolution> = {
  name: "cell-problem",
  label: "Cell problems",
  run: solveCell,
};

/** The most fine cells that may wait for their solves at one time. Samples overlap, so together they can far outgrow the scene. */
const MOST_WAITING = 1e6;

/** The tensor of each item's sample, times its block's area. */
export async function integralsOf<Item>(
  items: Item[],
  sampleOf: (item: Item) => Sample,
  conditions: Conditions,
  context: Context,
): Promise<(Tensor | undefined)[]> {
  const integrals: (Tensor | undefined)[] = [];
  while (integrals.length < items.length) {
    const problems: CellProblem[] = [];
    for (let k = integrals.length, cells = 0; k < items.length && cells < MOST_WAITING; k++) {
      await context.pause();
      const sample = sampleOf(items[k]);
      cells += sample.kappa.length + 20;
      problems.push({ sample, conditions });
    }
    for (const { integral } of await context.map(tensorTask, problems)) integrals.push(integral);
  }
  return integrals;
}
