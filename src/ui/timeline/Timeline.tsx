import { same } from "../../core/scene/same";
import { openDialog, useAtDesk, usePresentation } from "../../store/session";
import { fieldsShown } from "../../store/view";
import "./timeline.css";
import { useEffect } from "react";
import { useShallow } from "zustand/shallow";
import { useScene } from "../../store/editing/scene";
import { ENRICHMENT_PANELS, type History, isEnriched, stepAt } from "../../store/pictures/frames";
import {
  pause,
  showEnrichment,
  showFrame,
  stepBy,
  togglePlaying,
  useHistory,
  usePlayback,
  usePosition,
} from "../../store/pictures/playback";
import { useView } from "../../store/view";
import { ChartPlace } from "../ChartView";
import { Button, Range, Select, Toggle } from "../controls/inputs";
import { usePlayingLesson } from "../layout";
import { SourceBars } from "./Adaptation";
import { HistoryChart } from "./HistoryCharts";
import { figuresOf, momentOf, thinningOf, useErrorStyle } from "./wording";

/** More marks would run together. */
const MOST_MARKS = 50;

/** A tick under the slider at each frame where a slab ends. */
function SlabMarks({ history: { slabSteps, count, frames } }: { history: History }) {
  if (!slabSteps || frames.length < 2) return null;
  const ends = frames.filter(({ index }) => index % slabSteps === 0 || index === count);
  if (ends.length > MOST_MARKS) return null;
  return (
    <span className="slab-ends" aria-hidden="true">
      {ends.map((frame) => (
        <i
          key={frame.index}
          data-mark="slab"
          style={{ left: `${(100 * frames.indexOf(frame)) / (frames.length - 1)}%` }}
        />
      ))}
    </span>
  );
}

const ICONS = {
  Play: "M3 1l8 5-8 5z",
  Pause: "M2 1h3v10H2zM7 1h3v10H7z",
  "Previous frame": "M2 2h1.5v8H2zM10 2v8L4 6z",
  "Next frame": "M8.5 2H10v8H8.5zM2 2v8l6-4z",
};

function Key({ name, shortcut, run }: { name: keyof typeof ICONS; shortcut: string; run(): void }) {
  const primary = name === "Play" || name === "Pause";
  return (
    <Button className={primary ? "key primary" : "key"} aria-label={name} title={`${name} (${shortcut})`} run={run}>
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={ICONS[name]} fill="currentColor" />
      </svg>
    </Button>
  );
}

function Transport({ history, stale }: { history: History; stale: boolean }) {
  const playing = usePlayback((playback) => playback.playing);
  const frame = stepAt(history.frames, usePosition());
  const moment = momentOf(history, frame);
  const figures = figuresOf(history, frame, useErrorStyle());
  return (
    <>
      <div className="transport">
        <Key name="Previous frame" shortcut="comma" run={() => stepBy(-1)} />
        <Key name={playing ? "Pause" : "Play"} shortcut="Space" run={togglePlaying} />
        <Key name="Next frame" shortcut="full stop" run={() => stepBy(1)} />
        <span className="track">
          <Range
            label="Frame"
            valueText={moment}
            count={history.frames.length}
            index={history.frames.indexOf(frame)}
            set={showFrame}
          />
          <SlabMarks history={history} />
        </span>
      </div>
      <p className="moment" aria-live={playing || !history.complete ? "off" : "polite"}>
        <b data-figure="moment">{moment}</b>
        <span data-figure="step" title={figures}>
          {stale ? "Out of date" : figures}
        </span>
      </p>
    </>
  );
}

function Choices({ charted }: { charted: boolean }) {
  const [loop, speed] = usePlayback(useShallow(({ loop, speed }) => [loop, speed] as const));
  const desk = useAtDesk();
  return (
    <div className="words">
      <Select
        label="Speed"
        value={`×${speed}`}
        choices={Object.fromEntries([0.25, 0.5, 1, 2].map((factor) => [`×${factor}`, `×${factor}`]))}
        commit={(chosen) => usePlayback.setState({ speed: Number(chosen.slice(1)) })}
      />
      <Toggle pressed={loop} set={(on) => usePlayback.setState({ loop: on })}>
        Loop
      </Toggle>
      <Toggle pressed={charted} set={(on) => useView.setState({ timelineChart: on ? undefined : false })}>
        Chart
      </Toggle>
      {desk && <Button run={() => openDialog("video")}>Video…</Button>}
    </div>
  );
}

function ShowEnrichment({ history }: { history: History }) {
  const embedded = usePresentation() === "embed";
  const arranged = useView((view) => same(fieldsShown(view), ENRICHMENT_PANELS));
  // A lesson has chosen its panels.
  if (usePlayingLesson() || !isEnriched(history) || arranged || embedded) return null;
  return (
    <Button run={showEnrichment} title="The indicator, the marked neighbourhoods, the new functions and the error">
      Show the enrichment
    </Button>
  );
}

/** Plays a result's time steps or iterations, if it has any. */
export default function Timeline() {
  const history = useHistory();
  const stale = useScene(({ scene }) => scene !== history?.scene);
  const charted = useView(({ timelineChart = true }) => timelineChart);
  useEffect(() => pause, []);
  if (!history) return null;
  return (
    <>
      <section className="timeline" aria-label="Timeline" data-stale={stale}>
        <Transport history={history} stale={stale} />
        <Choices charted={charted} />
      </section>
      <ChartPlace>
        <section className="film-charts" aria-label="Course of the steps">
          <SourceBars history={history} />
          {charted && <HistoryChart history={history} />}
          <ShowEnrichment history={history} />
          {history.thinned && <p className="help">{thinningOf(history)}</p>}
        </section>
      </ChartPlace>
    </>
  );
}
