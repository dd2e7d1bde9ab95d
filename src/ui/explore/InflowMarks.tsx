import { sectionOf } from "../../core/multiscale/inspection";
import { useResults } from "../../store/solving/results";
import type { Flat } from "../../view/framing";
import { segmentsPath } from "../../view/Overlay";

/** The fine edges through which the flow enters the inspected cell. */
export function InflowMarks({ flat, unit }: { flat: Flat; unit: number }) {
  const inflow = useResults(({ inspected, drawn }) =>
    inspected?.scene === drawn?.scene ? sectionOf(inspected?.inspection, "inflow")?.ends : undefined,
  );
  if (!inflow) return null;
  return (
    <path
      data-mark="inflow"
      d={segmentsPath(inflow)}
      transform={flat.sharesTransform}
      vectorEffect="non-scaling-stroke"
      stroke="#0c9a6f"
      strokeWidth={4 * unit}
      strokeLinecap="round"
    />
  );
}
