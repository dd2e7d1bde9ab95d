// Gets the verdict on a solution, and then tries fixes for it. Both give way to the next edit.

import type { ErrorEstimate } from "../../core/estimators/error/estimate";
import type { Scene } from "../../core/study/scene/load";
import { firstThatMends } from "../../core/study/verdict/fixes";
import { notify } from "../session";
import { Lane, runJob } from "./jobs";
import { type Origin, useResults } from "./results";

export const judging = new Lane("assess");

async function errorAfter(scene: Scene, measured: boolean, signal: AbortSignal): Promise<number | undefined> {
  if (signal.aborted) return undefined;
  if (!measured) return (await runJob("estimateTrial", scene, signal)).value;
  const { value: states } = await runJob("solveTrial", scene, signal);
  return states && (await runJob("measureTrial", { scene, states }, signal)).value;
}

async function tryFixes(signal: AbortSignal): Promise<void> {
  const { assessed } = useResults.getState();
  if (!assessed?.diagnosis || !assessed.candidates.length) return;
  const { diagnosis, candidates } = assessed;
  judging.report({ progress: { stage: "Trying fixes", done: 0, total: 0 } });
  const fix = await firstThatMends(diagnosis, candidates, (scene) => errorAfter(scene, diagnosis.measured, signal));
  if (!signal.aborted)
    useResults.setState({ assessed: { ...assessed, diagnosis: { ...diagnosis, fix }, candidates: [] } });
}

/** Judges a solution by its measured error, or else by an estimate. What is known already is not found again. */
export function judge({ scene, medium }: Origin, found?: ErrorEstimate): void {
  const { assessed } = useResults.getState();
  const known = assessed?.scene === scene && assessed.found === found;
  if (judging.busy || (known && !assessed.candidates.length)) return;
  void judging.start("Diagnosis", async (signal) => {
    if (!known) {
      const { value, complaint } = await runJob("assess", { scene, found }, signal);
      if (signal.aborted) return;
      if (!value) return notify(`There is no diagnosis. ${complaint}`);
      useResults.setState({ assessed: { scene, medium, found, ...value } });
    }
    await tryFixes(signal);
  });
}
