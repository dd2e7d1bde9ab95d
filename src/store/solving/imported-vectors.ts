// Keeps another program's vectors measured against the scene and the selection as they change.
import { create } from "zustand";
import type { DataArray } from "../../core/io/read/data";
import { currentTarget, selectNamed } from "../pictures/target";
import { changePanel, openField, useView } from "../view";
import { complaintOf, Lane, runJob } from "./jobs";
import { useResults } from "./results";

export interface Brought {
  file: string;
  arrays: DataArray[];
  array?: string;
  order: string;
  role: "solution" | "basis";
}

/** The vectors belong to no scene, so they last only while the page is open. */
export const useTheirs = create<{ brought?: Brought }>(() => ({}));

const lane = new Lane("theirs");

function measure(goToThem = false): void {
  const { brought } = useTheirs.getState();
  const { solved, theirs } = useResults.getState();
  if (!brought || !solved) return;
  const { scene, medium } = solved;
  const target = brought.role === "basis" ? currentTarget() : undefined;
  lane.cancel();
  if (theirs?.scene === scene && String(theirs.target?.at) === String(target?.at)) return;
  void lane.start("Your vectors", async (signal) => {
    const show = (found: object) =>
      signal.aborted || useResults.setState({ theirs: { scene, medium, target, ...found } });
    if (brought.role === "solution") {
      const answer = await runJob("compareSolution", { scene, ...brought }, signal);
      show(answer.status === "done" ? { solution: answer.value } : { refusal: complaintOf(answer) });
    } else if (target) {
      const answer = await runJob("compareBasis", { scene, ...brought, target }, signal);
      show(answer.status === "done" ? { basis: answer.value } : { refusal: complaintOf(answer) });
      if (goToThem && answer.status === "done" && answer.value.elsewhere)
        selectNamed(target.site, answer.value.elsewhere);
    } else show({ refusal: "Choose a multiscale method, to have a basis to compare with." });
  });
}

export function bringVectors(brought: Brought): void {
  useResults.setState({ theirs: undefined });
  useTheirs.setState({ brought });
  useView.setState({ mode: "explore" });
  if (brought.role === "basis") openField("stage:theirs", 0);
  else {
    const { layout } = useView.getState();
    changePanel(Math.max(0, layout - 2), { field: "theirs", logarithmic: undefined, range: undefined });
    if (layout > 1) changePanel(layout - 1, { field: "theirs-error", logarithmic: undefined, range: undefined });
  }
  measure(true);
}

export function forgetVectors(): void {
  lane.cancel();
  useTheirs.setState({ brought: undefined });
  useResults.setState({ theirs: undefined });
}

export const cancelTheirs = () => lane.cancel();

export function startMeasuringTheirs(): void {
  useResults.subscribe(({ solved }, before) => solved !== before.solved && measure());
  useView.subscribe(({ selection }, before) => selection !== before.selection && measure());
}
