import { heapBytes } from "../core/linalg/workspace";
import { taskNamed } from "../core/study/tasks";

/** What a member of the pool offers. It keeps no results. */
export const helper = {
  heapBytes,
  run(name: string, inputs: unknown[]): unknown[] {
    const task = taskNamed(name);
    return inputs.map((input) => task.run(input));
  },
};

export type Helper = typeof helper;
