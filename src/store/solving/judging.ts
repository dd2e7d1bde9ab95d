// Gets the verdict on a solution, and then tries fixes for it. Both give way to the next edit.

import type { ErrorEstimate } from "../../core/estimators/error/estimate";
import type { Scene } from "../../core/study/scene/load";
import { firstThatMends } from "../../core/study/verdict/fixes";
import { notify } from "../session";
import { Lane, runJob } from "./jobs";
import { type Origin, useResults } from "./results";

export const [judging, fixing] = [new Lane("assess"), new Lane("fix")];

async function errorAfter(scene: Scene, measured: boolean, signal: AbortSignal): Promise<number | undefined> {
  if (signal.aborted) return undefined;
  if (!measured) return (await runJob("estimateTrial", scene, signal)).value;
  const { value: states } = await runJob("solveTrial", scene, signal);
  return states && (await runJob("measureTrial", { scene, states }, signal)).value;
}

/** Each trial costs a solve, so this is called only while the verdict is on the screen. */
export function tryFixes(): void {
  const { assessed, halt } = useResults.getState();
  if (!assessed?.diagnosis || !assessed.candidates.length || halt) return;
  const { diagnosis, candidates } = assessed;
  void fixing.start("Trying fixes", async (signal) => {
    const fix = await firstThatMends(diagnosis, candidates, (scene) => errorAfter(scene, diagnosis.measured, signal));
    if (!signal.aborted && useResults.getState().assessed === assessed)
      useResults.setState({ assessed: { ...assessed, diagnosis: { ...diagnosis, fix }, candidates: [] } });
  });
}

/** Judges a solution by its measured error, or else by an estimate. */
export function judge({ scene, medium }: Origin, found?: ErrorEstimate): void {
  const { assessed } = useResults.getState();
  if (judging.busy || (assessed?.scene === scene && assessed.found === found)) return;
  void judging.start("Diagnosis", async (signal) => {
    const { value, complaint } = await runJob("assess", { scene, found }, signal);
    if (signal.aborted) return;
    if (value) useResults.setState({ assessed: { scene, medium, found, ...value } });
    else notify(`There is no diagnosis. ${complaint}`);
  });
}
