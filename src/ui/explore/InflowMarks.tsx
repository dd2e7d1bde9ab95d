// The streamlines, and the fine edges through which they enter the inspected cell.
import { useMemo } from "react";
import { useResults } from "../../store/results";
import type { Flat } from "../../view/framing";

const segmentsPath = (ends: Float32Array = new Float32Array(0)) =>
  Array.from(ends, (share, k) => `${["M", ",", "L", ","][k % 4]}${share.toFixed(5)}`).join("");

export function InflowMarks({ flat, unit, streamlines }: { flat: Flat; unit: number; streamlines: boolean }) {
  const flow = useResults(({ inspected, drawn }) =>
    inspected?.scene === drawn?.scene ? inspected?.inspection?.flow : undefined,
  );
  const [inflow, lines] = useMemo(() => [flow?.inflow, flow?.streamlines].map((ends) => segmentsPath(ends)), [flow]);
  if (!flow) return null;
  const line = { transform: flat.sharesTransform, vectorEffect: "non-scaling-stroke", fill: "none" };
  return (
    <>
      {streamlines && (
        <path
          data-mark="streamlines"
          d={lines}
          {...line}
          stroke="#4dabf7"
          strokeOpacity={0.9}
          strokeWidth={0.8 * unit}
        />
      )}
      <path data-mark="inflow" d={inflow} {...line} stroke="#0c9a6f" strokeWidth={4 * unit} strokeLinecap="round" />
    </>
  );
}
