// Keeps another program's vectors measured against the scene and the selection as they change.

import { create } from "zustand";
import type { DataArray } from "../../core/io/read/data";
import { currentTarget, selectNamed } from "../pictures/target";
import { openField, showField, useView } from "../view";
import { Lane, runJob } from "./jobs";
import { useResults } from "./results";

export interface Brought {
  file: string;
  arrays: DataArray[];
  array?: string;
  order: string;
  role: "solution" | "basis";
}

/** The vectors belong to no scene, so they last only while the page is open. */
export const useImported = create<{ brought?: Brought }>(() => ({}));

const lane = new Lane("imported");

function measure(goToThem = false): void {
  const { brought } = useImported.getState();
  const { solved, imported } = useResults.getState();
  if (!brought || !solved) return;
  const { scene, medium } = solved;
  const target = brought.role === "basis" ? currentTarget() : undefined;
  lane.cancel();
  if (imported?.scene === scene && String(imported.target?.at) === String(target?.at)) return;
  void lane.start("Your vectors", async (signal) => {
    const show = (found: object) =>
      signal.aborted || useResults.setState({ imported: { scene, medium, target, ...found } });
    if (brought.role === "solution") {
      const { value, complaint } = await runJob("compareSolution", { scene, ...brought }, signal);
      show({ solution: value, refusal: complaint });
    } else if (target) {
      const { value, complaint } = await runJob("compareBasis", { scene, ...brought, target }, signal);
      show({ basis: value, refusal: complaint });
      if (goToThem && value?.elsewhere) selectNamed(target.site, value.elsewhere);
    } else show({ refusal: "Choose a multiscale method, to have a basis to compare with." });
  });
}

export function bringVectors(brought: Brought): void {
  useResults.setState({ imported: undefined });
  useImported.setState({ brought });
  useView.setState({ mode: "explore" });
  if (brought.role === "basis") openField("stage:theirs", 0);
  else {
    const { layout } = useView.getState();
    showField(Math.max(0, layout - 2), "theirs");
    if (layout > 1) showField(layout - 1, "theirs-error");
  }
  measure(true);
}

export function forgetVectors(): void {
  lane.cancel();
  useImported.setState({ brought: undefined });
  useResults.setState({ imported: undefined });
}

export function startMeasuringImported(): void {
  useResults.subscribe(({ solved }, before) => solved !== before.solved && measure());
  useView.subscribe(({ selection }, before) => selection !== before.selection && measure());
}
