// Parts of a problem that have no area, and so no colour: fractures, the point source and the place of a fault.

import { useMemo } from "react";
import { pointSourceOf } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { figuresOrNone } from "../../store/editing/shapes";
import { continuumOf } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { useResults } from "../../store/solving/results";
import type { Flat } from "../../view/framing";
import { FigureShadows, segmentsPath } from "../../view/Overlay";
import { INK, PALETTES } from "../../view/palettes";

interface Props {
  flat: Flat;
  /** One line's width in pixels. */
  unit: number;
}

/** Contours and the grid are thin and white or black, so fractures on a field have a colour and a casing. */
const FRACTURE = "#c2255c";

/** The fine edges that conduct, in the picture's own continuum. */
export function FractureMarks({ picture: { medium, part, palette }, flat, unit }: Props & { picture: Picture }) {
  const continuum = continuumOf(part);
  const d = useMemo(
    () => medium.fractures?.map((ends, k) => (!continuum || k + 1 === continuum ? segmentsPath(ends) : "")).join(""),
    [medium, continuum],
  );
  if (!d) return null;
  const line = { d, vectorEffect: "non-scaling-stroke" };
  const [ink, width] = palette === "medium" ? [PALETTES.medium(1), 2 * unit] : [FRACTURE, 1.4 * unit];
  return (
    <g data-mark="fractures" transform={flat.sharesTransform} fill="none" strokeLinecap="round">
      <path {...line} stroke="#fff" strokeOpacity={0.75} strokeWidth={width + 1.6} />
      <path {...line} stroke={ink} strokeWidth={width} />
    </g>
  );
}

/** Where a refused scene is at fault, among its holes: the picture below is still that of an earlier scene. */
export function FaultMark({ flat, unit }: Props) {
  const place = useResults(({ halt }) => (halt?.kind === "refused" ? halt.refusal.place : undefined));
  const scene = useScene((state) => place && state.scene);
  const holes = useMemo(() => scene?.perforations.flatMap((shape) => figuresOrNone(shape, scene)) ?? [], [scene]);
  if (!place) return null;
  return (
    <>
      <FigureShadows figures={holes} flat={flat} colour={INK.quiet} />
      <g data-mark="fault" transform={`translate(${flat.toPixels(place)}) scale(${unit})`} fill="none">
        <circle r={15} stroke="#fff" strokeWidth={6} />
        <circle r={15} stroke={INK.alarm} strokeWidth={3} />
        <circle r={3} fill={INK.alarm} stroke="#fff" />
      </g>
    </>
  );
}

export function SourceMark({ flat, unit }: Props) {
  const source = pointSourceOf(useScene(({ scene }) => scene));
  if (!source) return null;
  return (
    <g data-mark="source" transform={`translate(${flat.toPixels(source)}) scale(${unit})`}>
      <circle r={4.5} fill="#ffd43b" stroke="#000" strokeWidth={1.2} />
      <circle r={1.3} />
    </g>
  );
}
