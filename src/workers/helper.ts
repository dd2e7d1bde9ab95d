// A thread of the pool, which runs batches of tasks.
import { heapBytes, loadKernels } from "../core/linalg/workspace";
import { inLine } from "../core/runtime/schedule";
import { taskNamed } from "../core/study/catalogue/tasks";
import { Holdings, type Parcel } from "./holdings";

loadKernels();

const holdings = new Holdings();

/** A helper's interface. */
export const helper = {
  heapBytes,
  async run(name: string, parcel: Parcel) {
    const inputs = holdings.open(parcel);
    const batch = await inLine.run(await taskNamed(name), inputs);
    holdings.keep(parcel.keys, batch.outputs);
    return batch;
  },
};

export type Helper = typeof helper;
