import { cemCellTask, cemLiftTask, cemPatchTask } from "../methods/cem/tasks";
import type { Task } from "../methods/context";
import { EFFECTIVE_TASKS } from "../methods/effective/tasks";
import { facetModesTask } from "../methods/gmsfem/facet-modes";
import { subdomainTask } from "../methods/gmsfem/iterations";
import { rimEnergyTask } from "../methods/gmsfem/partition";
import { poolTask } from "../methods/gmsfem/training";
import { hatsTask, liftTask } from "../methods/local/extension";
import { residualTask } from "../methods/local/residual-bound";
import { snapshotTask } from "../methods/local/snapshots";
import { spectrumTask } from "../methods/local/spectrum";
import { lodCellTask, lodLiftTask, lodPatchTask } from "../methods/lod/tasks";
import { oversamplingTask } from "../methods/msfem/box";
import { bubbleTask } from "../methods/msfem/bubbles";
import { meansLiftTask, meansTask } from "../methods/msfem/crouzeix-raviart";
import { energyTask } from "../methods/space";

const TASKS: Task<unknown, unknown>[] = [
  hatsTask,
  liftTask,
  spectrumTask,
  snapshotTask,
  poolTask,
  rimEnergyTask,
  subdomainTask,
  facetModesTask,
  energyTask,
  residualTask,
  cemCellTask,
  cemPatchTask,
  cemLiftTask,
  lodCellTask,
  lodPatchTask,
  lodLiftTask,
  bubbleTask,
  meansTask,
  meansLiftTask,
  oversamplingTask,
  ...EFFECTIVE_TASKS,
];

/** How a worker finds a task, since only its name can be sent. */
export function taskNamed(name: string): Task<unknown, unknown> {
  const task = TASKS.find((candidate) => candidate.name === name);
  if (!task) throw new Error(`No task is called ${name}.`);
  return task;
}
