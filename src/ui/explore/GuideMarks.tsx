import { useMemo } from "react";
import { useResults } from "../../store/solving/results";
import type { Flat } from "../../view/framing";
import { segmentsPath } from "../../view/Overlay";

/** A method's own lines: the normals at an interface, or the coarse mesh pulled back by harmonic coordinates. */
export function GuideMarks({ flat, unit }: { flat: Flat; unit: number }) {
  const ends = useResults(({ solved }) => solved?.marks.find((mark) => mark.kind === "lines")?.ends);
  const d = useMemo(() => segmentsPath(ends ?? []), [ends]);
  if (!d) return null;
  const line = { d, vectorEffect: "non-scaling-stroke" };
  return (
    <g data-mark="guides" transform={flat.sharesTransform} strokeLinecap="round">
      <path {...line} stroke="#fff" strokeOpacity={0.7} strokeWidth={unit + 1.5} />
      <path {...line} stroke="#212529" strokeWidth={unit} />
    </g>
  );
}
