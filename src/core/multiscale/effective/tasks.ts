import type { Request, Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import type { Tensor } from "../inspection";
import { type CellSolution, type Conditions, solveCell } from "./cell-problem";
import { type Sample, sampleKey } from "./sample";

interface CellInput {
  sample: Sample;
  conditions: Conditions;
}

/** For the many samples whose tensor is all that is needed. */
export const tensorTask: Task<CellInput, { integral?: Tensor }> = {
  name: "effective-tensor",
  label: "Effective tensors",
  run: ({ sample, conditions }) => ({ integral: solveCell(sample, conditions).integral }),
};

export const cellProblemTask: Task<CellInput, CellSolution> = {
  name: "cell-problem",
  label: "Cell problems",
  run: ({ sample, conditions }) => solveCell(sample, conditions),
};

export const cellRequest = (sample: Sample, conditions: Conditions): Request<CellInput> => ({
  key: `${conditions} ${sampleKey(sample)}`,
  input: () => ({ sample, conditions }),
});

/** Fine cells that wait for their solves at one time. Samples overlap, so together they can far outgrow the scene. */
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
    const requests: Request<CellInput>[] = [];
    for (let k = integrals.length, cells = 0; k < items.length && cells < MOST_WAITING; k++) {
      await context.pause();
      const sample = sampleOf(items[k]);
      cells += sample.kappa.length + 20;
      requests.push(cellRequest(sample, conditions));
    }
    for (const { integral } of await context.mapKeyed(tensorTask, requests)) integrals.push(integral);
  }
  return integrals;
}
