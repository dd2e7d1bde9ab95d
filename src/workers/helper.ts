// A thread of the pool, which runs batches of tasks.
import { heapBytes, loadKernels } from "../core/linalg/workspace";
import { inLine } from "../core/runtime/engine";
import { taskNamed } from "../core/study/catalogue/tasks";

loadKernels();

/** A helper's interface. It keeps no results. */
export const helper = {
  heapBytes,
  run: async (name: string, inputs: unknown[]) => inLine.run(await taskNamed(name), inputs),
};

export type Helper = typeof helper;
