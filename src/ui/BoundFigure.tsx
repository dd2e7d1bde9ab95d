import { useShallow } from "zustand/shallow";
import { summaryOf, useResults } from "../store/solving/results";
import { useConcealed } from "../store/teaching/lesson";
import { percentAbove } from "../view/numbers";

const TITLE =
  "The energy error is certain to be below this. It comes from balanced fluxes and local problems, without the fine solution.";

/** Far above the solution's own size, its digits say nothing. */
const boundText = (bound: number) => (bound > 2 ? "over 200%" : percentAbove(bound));

/** The guaranteed bound. The last one keeps its place until the pointer rests, or the bar would jump with every change. */
export function BoundFigure() {
  const results = useResults(useShallow(({ solved, assessed }) => ({ solved, assessed })));
  const concealed = useConcealed();
  const { solved, assessed } = results;
  const bound = summaryOf(results)?.bound?.energy;
  const awaited = assessed?.scene !== solved?.scene && assessed?.bound?.energy !== undefined;
  if (bound === undefined && !awaited) return null;
  return (
    <span className="figure" title={TITLE}>
      <small>Error bound</small>{" "}
      <b data-figure="bound">{concealed ? "hidden" : bound === undefined ? "–" : boundText(bound)}</b>
    </span>
  );
}
