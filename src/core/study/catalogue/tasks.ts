import type { Task } from "../../runtime/runner";
// An operator names its forms, so a worker must have defined every equation before it runs a task.
import "../../equations/registry";

type AnyTask = Task<unknown, unknown>;

/** Each task by its name. A worker loads only the code of those that it is asked to run. */
export const TASKS: Record<string, () => Promise<AnyTask>> = {
  "harmonic-hats": async () => (await import("../../multiscale/patches/extension")).extensionTask,
  spectrum: async () => (await import("../../multiscale/spectral/spectrum")).spectrumTask,
  snapshots: async () => (await import("../../multiscale/spectral/snapshots")).snapshotTask,
  "local-residual": async () => (await import("../../multiscale/local-errors")).residualTask,
  "cell-energy": async () => (await import("../../multiscale/coarse-system")).cellMatrixTask,
  "snapshot-pool": async () => (await import("../../methods/gmsfem/training")).poolTask,
  products: async () => (await import("../../methods/gmsfem/partition")).productsTask,
  "rim-energy": async () => (await import("../../methods/gmsfem/partition")).rimEnergyTask,
  subdomain: async () => (await import("../../methods/gmsfem/iterations")).subdomainTask,
  "facet-modes": async () => (await import("../../methods/gmsfem/facet-modes")).facetModesTask,
  "volume-hats": async () => (await import("../../methods/msfvem/basis")).volumeHatsTask,
  "volume-box": async () => (await import("../../methods/msfvem/basis")).volumeBoxTask,
  "slab-modes": async () => (await import("../../methods/spacetime/modes")).slabModesTask,
  "slab-element": async () => (await import("../../methods/spacetime/basis")).slabElementTask,
  "slab-factor": async () => (await import("../../methods/spacetime/enrichment")).slabFactorTask,
  "transport-modes": async () => (await import("../../methods/slab-transport/modes")).transportModesTask,
  "flux-snapshots": async () => (await import("../../methods/mixed/tasks")).fluxSnapshotsTask,
  "flux-extension": async () => (await import("../../methods/mixed/tasks")).fluxExtensionTask,
  "interior-modes": async () => (await import("../../methods/mixed/tasks")).interiorTask,
  "cem-cell": async () => (await import("../../methods/cem/condensed")).cemCellTask,
  "cem-patch": async () => (await import("../../methods/cem/condensed")).cemPatchTask,
  "cem-iterated-cell": async () => (await import("../../methods/cem/iterated")).iteratedCellTask,
  "cem-iterated-patch": async () => (await import("../../methods/cem/iterated")).iteratedPatchTask,
  "cem-dg-cell": async () => (await import("../../methods/cem/dg")).dgCellTask,
  "cem-dg-patch": async () => (await import("../../methods/cem/dg")).dgPatchTask,
  "cem-wave-cell": async () => (await import("../../methods/cem/waves")).waveCellTask,
  "cem-wave-patch": async () => (await import("../../methods/cem/waves")).wavePatchTask,
  "lod-cell": async () => (await import("../../methods/lod/tasks")).lodCellTask,
  "lod-patch": async () => (await import("../../methods/lod/tasks")).lodPatchTask,
  bubble: async () => (await import("../../methods/msfem/bubbles")).bubbleTask,
  "edge-means": async () => (await import("../../methods/msfem/crouzeix-raviart")).meansTask,
  oversampled: async () => (await import("../../multiscale/oversampling/box")).oversamplingTask,
  "equilibrated-flux": async () => (await import("../../estimators/bound/local-errors")).localErrorTask,
  "effective-tensor": async () => (await import("../../multiscale/effective/cell-problem")).tensorTask,
  "flow-moments": async () => (await import("../../methods/stokes/crouzeix-raviart")).momentsTask,
  "flow-modes": async () => (await import("../../multiscale/stokes/modes")).flowModesTask,
  "flow-extension": async () => (await import("../../multiscale/stokes/conforming")).flowExtensionTask,
  "local-flow": async () => (await import("../../solvers/stokes/saddle")).localFlowTask,
  "cell-problem": async () => (await import("../../multiscale/effective/cell-problem")).cellProblemTask,
};

/** How a worker finds a task, since only its name can be sent. */
export function taskNamed(name: string): Promise<AnyTask> {
  if (!Object.hasOwn(TASKS, name)) throw new Error(`No task is called ${name}.`);
  return TASKS[name]();
}
