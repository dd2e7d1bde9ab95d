// Marks that a method supplies: effective tensors, its own lines, and a cell's inflow.

import { useMemo } from "react";
import { pointAt } from "../../core/mesh/grid";
import { principalAxes } from "../../core/multiscale/effective/tensor";
import { sectionOf } from "../../core/multiscale/inspection";
import { useResults } from "../../store/solving/results";
import type { MarkProps } from "../../view/Overlay";
import { SharesPath, segmentsPath } from "../../view/Overlay";

/** The longest semi-axis, in coarse cells. */
const REACH = 0.42;
/** The weakest cell's ellipse is at least this share of the strongest's. */
const SMALLEST = 0.35;
/** Below this many line widths, ellipses would only hide the picture. */
const LEGIBLE = 3;

/** An ellipse per coarse cell. Its axes are in the ratio of the tensor's eigenvalues, and its size follows their logarithm. */
export function TensorMarks({ flat, unit }: MarkProps) {
  const solved = useResults((state) => state.solved);
  const { origin, size } = flat.domain;
  const { d, reach } = useMemo(() => {
    const tensors = solved?.marks.find((mark) => mark.kind === "tensors")?.tensors;
    if (!solved || !tensors) return { d: "", reach: 0 };
    const { coarse, partition } = solved.scene.mesh;
    const reach = REACH * Math.min(size[0] / coarse[0], size[1] / coarse[1]) * (partition === "triangles" ? 0.55 : 1);
    const shown = tensors
      .flatMap((tensor, id) =>
        tensor ? [{ ...principalAxes(tensor), place: solved.medium.sites.cell.places[id] }] : [],
      )
      .filter(({ values }) => values[0] > 0);
    const strongest = shown.reduce((most, { values }) => Math.max(most, values[0]), 0);
    // At least a factor e, or the slightest differences would fill the whole range of sizes.
    const span = shown.reduce((most, { values }) => Math.max(most, Math.log(strongest / values[0])), 1);
    const ellipses = shown.map(({ values: [major, minor], angle, place }) => {
      const a = 1 - ((1 - SMALLEST) * Math.log(strongest / major)) / span;
      const [x, y] = pointAt({ origin: [0, 0], size }, place).map((at) => at / reach);
      const [from, to] = [1, -1].map((end) =>
        [x + end * a * Math.cos(angle), y + end * a * Math.sin(angle)].map((at) => at.toFixed(4)),
      );
      const arc = `A${a.toFixed(4)},${(a * Math.max(0.01, minor / major)).toFixed(4)} ${((180 * angle) / Math.PI).toFixed(2)} 0 1 `;
      return `M${from}${arc}${to}${arc}${from}Z`;
    });
    return { d: ellipses.join(""), reach };
  }, [solved, size]);
  // The path is made once, in units of the longest semi-axis, and a transform follows the camera.
  const scale = reach * flat.scale;
  if (!d || scale < LEGIBLE * unit) return null;
  return (
    <g data-mark="tensors" fill="none" transform={`matrix(${scale} 0 0 ${-scale} ${flat.toPixels(origin).join(" ")})`}>
      <path d={d} stroke="#000" strokeOpacity={0.55} strokeWidth={(1.2 * unit + 1.5) / scale} />
      <path d={d} stroke="#fff" strokeWidth={(1.2 * unit) / scale} />
    </g>
  );
}

/** A method's own lines: the normals at an interface, or the coarse mesh pulled back by harmonic coordinates. */
export function GuideMarks({ flat, unit }: MarkProps) {
  const ends = useResults(({ solved }) => solved?.marks.find((mark) => mark.kind === "lines")?.ends);
  const d = useMemo(() => segmentsPath(ends ?? []), [ends]);
  if (!d) return null;
  return (
    <g data-mark="guides" strokeLinecap="round">
      <SharesPath d={d} flat={flat} stroke="#fff" strokeOpacity={0.7} strokeWidth={unit + 1.5} />
      <SharesPath d={d} flat={flat} stroke="#212529" strokeWidth={unit} />
    </g>
  );
}

/** The fine edges through which the flow enters the inspected cell. */
export function InflowMarks({ flat, unit }: MarkProps) {
  const inflow = useResults(({ inspected, drawn }) =>
    inspected?.scene === drawn?.scene ? sectionOf(inspected?.inspection, "inflow")?.ends : undefined,
  );
  if (!inflow) return null;
  const d = segmentsPath(inflow);
  return (
    <SharesPath data-mark="inflow" d={d} flat={flat} stroke="#0c9a6f" strokeWidth={4 * unit} strokeLinecap="round" />
  );
}
