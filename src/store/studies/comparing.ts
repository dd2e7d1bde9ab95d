import { create } from "zustand";
import type { Raster } from "../../core/display/raster";
import type { Variant } from "../../core/io/view";
import { same } from "../../core/scene/same";
import { forecast } from "../../core/study/scene/forecast";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { withCoarseCells } from "../../core/study/scene/settings";
import { answerFor } from "../../workers/answer";
import type { JobInput } from "../../workers/service";
import type { Measured, Solved } from "../../workers/study-jobs";
import { currentScene, useScene } from "../editing/scene";
import { Lane, resultOf, runJob } from "../solving/jobs";
import { ASK_ABOVE_SECONDS, mergedSummary } from "../solving/results";
import { useView } from "../view";

export interface Compared {
  scene?: Scene;
  solved?: Solved;
  measured?: Measured;
  /** This solution minus the first variant's. */
  difference?: Raster;
  complaint?: string;
  stale?: boolean;
}

export const useComparison = create<{ entries: Compared[]; waiting?: { seconds: number } }>(() => ({ entries: [] }));

export const LETTERS = ["A", "B", "C", "D"];

export const summaryIn = ({ solved, measured }: Compared = {}) =>
  solved && mergedSummary(solved.summary, measured?.summary);

const lane = new Lane("compare");

export function variantScene(scene: Scene, { method, coarse }: Variant): Scene {
  const changed = loadScene({ ...scene, method });
  return coarse ? withCoarseCells(changed, coarse) : changed;
}

function prepare(variant: Variant): Compared {
  try {
    const scene = variantScene(currentScene(), variant);
    const known = useComparison.getState().entries.find((entry) => same(entry.scene, scene));
    return { scene, solved: known?.solved, measured: known?.measured };
  } catch (error) {
    return { complaint: resultOf(answerFor(error)).complaint };
  }
}

/** Only final states are compared, and four sets of frames would take four budgets of memory. */
const stillOf = <T extends Solved | Measured>(result: T): T => ({ ...result, frames: undefined });

async function compareAll(entries: Compared[], signal: AbortSignal): Promise<void> {
  const update = (k: number, change: Compared) => {
    if (signal.aborted) return;
    entries[k] = { ...entries[k], ...change };
    useComparison.setState((shown) => ({ entries: shown.entries.with(k, entries[k]) }));
  };
  for (const [k, { scene, solved }] of entries.entries()) {
    const { value, complaint } = scene && !solved ? await runJob("solveCold", scene, signal, lane.report) : {};
    update(k, value ? { solved: stillOf(value) } : complaint ? { complaint } : {});
  }
  for (const [k, { scene, solved }] of entries.entries()) {
    if (!scene || !solved) continue;
    const [{ scene: firstScene, solved: first }] = entries;
    if (k > 0 && firstScene && first?.field && solved.field) {
      const pair: JobInput<"difference"> = [
        { scene, field: solved.field },
        { scene: firstScene, field: first.field },
      ];
      update(k, { difference: (await runJob("difference", pair, signal)).value });
    }
    if (entries[k].measured || (!useView.getState().reference && solved.field)) continue;
    const { value, complaint } = await runJob("measure", { scene, states: solved.states }, signal, lane.report);
    update(k, value ? { measured: stillOf(value) } : { complaint });
  }
}

export function requestComparison(agreed = false): void {
  lane.cancel();
  const { mode, compare, reference } = useView.getState();
  if (mode !== "compare") return;
  const entries = compare.variants.map(prepare);
  const seconds = entries.reduce((total, { scene }) => total + (scene ? forecast(scene, reference).seconds : 0), 0);
  const waiting = !agreed && seconds > 2 * ASK_ABOVE_SECONDS ? { seconds } : undefined;
  useComparison.setState((shown) => ({
    entries: entries.map((_, k) => ({ ...shown.entries[k], stale: true })),
    waiting,
  }));
  if (!waiting) void lane.start("Comparing", (signal) => compareAll(entries, signal));
}

export function cancelComparison(): void {
  if (lane.busy) useComparison.setState({ waiting: { seconds: 0 } });
  lane.cancel();
}

export function startComparing(): void {
  useScene.subscribe(({ scene, opening }, before) => {
    // Another scene's pictures would stand under this one's names for as long as it waits to be compared.
    if (opening !== before.opening || scene.problem.type !== before.scene.problem.type)
      useComparison.setState({ entries: [] });
    requestComparison();
  });
  useView.subscribe(({ mode, reference, compare }, before) => {
    if (mode !== before.mode || reference !== before.reference || compare.variants !== before.compare.variants)
      requestComparison();
  });
  requestComparison();
}
