// An adaptive step: its mesh over the pictures, and its indicators beside the player.
import type { Box } from "../../core/scene/figures";
import { cornersOf } from "../../core/scene/figures";
import { fieldsShown, showFields } from "../../store/view";
import type { MarkProps } from "../../view/Overlay";
import "./timeline.css";
import { useMemo } from "react";
import type { Point } from "../../core/scene/figures";
import { SOURCES, type Source } from "../../core/solvers/adaptation";
import { ADAPTIVE_PANELS, type History, stepAt } from "../../store/pictures/frames";
import { useHistory, usePosition } from "../../store/pictures/playback";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";
import { percent } from "../../view/numbers";
import { Outline } from "../../view/Overlay";
import { INK } from "../../view/palettes";
import { Button } from "../controls/inputs";

const REMEDIES: Record<Source, string> = { micro: "step:local-step", over: "step:layer", macro: "step:size" };

function outlineOf(boxes: Float32Array, id: number): Point[] {
  const corners = cornersOf([...boxes.subarray(4 * id, 4 * id + 4)] as Box);
  return [...corners, corners[0]];
}

/** The cells of this step. Those that are refined next stand out, on the maps that have to do with it. */
export function AdaptedMesh({ flat, unit, field }: MarkProps & { field: string }) {
  const [history, position] = [useHistory(), usePosition()];
  const adaptation = history && stepAt(history.frames, position).adaptation;
  const lines = useMemo(
    () => adaptation && Array.from({ length: adaptation.progress.cells }, (_, id) => outlineOf(adaptation.boxes, id)),
    [adaptation],
  );
  if (!adaptation || !lines) return null;
  const { next } = adaptation.progress;
  return (
    <g data-mark="adapted">
      <g opacity={0.55}>
        <Outline flat={flat} lines={lines} colour={INK.quiet} width={0.6 * unit} />
      </g>
      {next && [`step:${next}`, REMEDIES[next]].includes(field) && (
        <Outline flat={flat} lines={adaptation.marked.map((id) => lines[id])} colour={INK.alarm} width={1.4 * unit} />
      )}
    </g>
  );
}

const NAMES: Record<Source, string> = { micro: "Local mesh h", over: "Oversampling d", macro: "Cell size H" };

function ShowMaps() {
  const arranged = useView((view) => fieldsShown(view).some((id) => id.startsWith("step:")));

  return arranged ? null : (
    <Button
      run={() => showFields(ADAPTIVE_PANELS)}
      title="Each cell's size, oversampling, local mesh and part of the bound"
    >
      Show the maps
    </Button>
  );
}

export function SourceBars({ history }: { history: History }) {
  const progress = stepAt(history.frames, usePosition()).adaptation?.progress;
  if (useConcealed() || !progress) return null;
  const { indicators, next } = progress;
  const largest = Math.max(...Object.values(indicators)) || 1;
  return (
    <div className="sources">
      <ul aria-label="Sources of the error">
        {SOURCES.map((source) => (
          <li key={source} data-next={source === next} title={source === next ? "This is refined next." : undefined}>
            <span>
              {NAMES[source]}
              {source === next && ": next"}
            </span>
            <span>{percent(indicators[source] < 1e-9 ? 0 : indicators[source])}</span>
            <span className="bar" style={{ width: `${(100 * indicators[source]) / largest}%` }} />
          </li>
        ))}
      </ul>
      <ShowMaps />
    </div>
  );
}
