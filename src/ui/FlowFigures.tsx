import type { Summary } from "../core/study/summary";
import { typeset } from "../view/numbers";

export const FLOW_FIGURES = [
  ["rate", "Flow rate", "The volume that enters in unit time"],
  ["permeability", "Permeability", "Darcy's: μ times the mean velocity, over the drop in pressure per length"],
] as const;

/** What a Stokes flow lets through, with the fine solution's number beside the method's. */
export function FlowFigures({ summary: { flow, reference }, concealed }: { summary: Summary; concealed: boolean }) {
  const fine = flow && !concealed ? reference?.flow : undefined;
  const figures = FLOW_FIGURES.map(([key, label, title]) => {
    const [own, other] = [(flow ?? reference?.flow)?.[key], fine?.[key]];
    return (
      Boolean(own || other) && (
        <span key={key} title={title}>
          {label} <b data-figure={key}>{typeset(own ?? Number.NaN)}</b>
          {other !== undefined && <span data-figure={`fine-${key}`}> (fine {typeset(other)})</span>}
        </span>
      )
    );
  });
  // They always have a second line, or the bar would wrap and unwrap in a drag, and move the pictures under the pointer.
  return (
    <>
      <span className="break" />
      {figures}
    </>
  );
}
