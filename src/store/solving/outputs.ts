// Follows a solution with the check of its fine grid, and with its fluxes while they are shown.

import { isFineOnly } from "../../core/study/catalogue/choices";
import { forecast } from "../../core/study/scene/forecast";
import type { Scene } from "../../core/study/scene/load";
import { kindOf } from "../declared";
import { Lane, runJob } from "./jobs";
import { useResults } from "./results";

export const examining = new Lane("examine");
export const findingFluxes = new Lane("fluxes");

/** With the reference switched off, the conductivity is still bounded if the scene's forecast is below this. */
const QUICK_SECONDS = 2;

export function examine(scene: Scene, withReference: boolean): void {
  if (kindOf(scene) !== "nodal" || examining.busy || useResults.getState().examined?.scene === scene) return;
  const solvable = withReference || forecast(scene, true).seconds < QUICK_SECONDS;
  void examining.start("Checking the fine grid", async (signal) => {
    const { value } = await runJob("examine", { scene, solvable }, signal);
    if (value) useResults.setState({ examined: { scene, ...value } });
  });
}

export function findFluxes(scene: Scene, withReference: boolean): void {
  void findingFluxes.start("Fluxes", async (signal) => {
    const [solution, reference] = await Promise.all([
      isFineOnly(scene) ? undefined : runJob("fluxes", scene, signal),
      withReference ? runJob("fineFluxes", scene, signal) : undefined,
    ]);
    if (signal.aborted) return;
    const complaint = solution?.complaint ?? reference?.complaint;
    useResults.setState({ fluxes: { scene, solution: solution?.value, reference: reference?.value, complaint } });
  });
}
