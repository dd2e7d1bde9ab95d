import { SlabMarks } from "./SlabMarks";
import "./timeline.css";
import { useEffect } from "react";
import { useShallow } from "zustand/shallow";
import { useScene } from "../../store/editing/scene";
import { ENRICHMENT_PANELS, type Film, isEnriched, stepAt } from "../../store/pictures/frames";
import {
  pause,
  showEnrichment,
  showFrame,
  stepBy,
  togglePlaying,
  useFilm,
  usePlayback,
  usePosition,
} from "../../store/pictures/playback";
import { useSession } from "../../store/session";
import { panelAt, useView } from "../../store/view";
import { ChartPlace } from "../ChartPlace";
import { Button, Range, Select, Toggle } from "../controls/inputs";
import { usePlayingLesson } from "../layout";
import { SourceBars } from "./Adaptation";
import { FilmChart } from "./FilmChart";
import { useErrorStyle } from "./useErrorStyle";
import { figuresOf, momentOf, thinningOf } from "./wording";

const ICONS = {
  Play: "M3 1l8 5-8 5z",
  Pause: "M2 1h3v10H2zM7 1h3v10H7z",
  "Previous frame": "M2 2h1.5v8H2zM10 2v8L4 6z",
  "Next frame": "M8.5 2H10v8H8.5zM2 2v8l6-4z",
};

function Key({
  name,
  shortcut,
  run,
  primary,
}: {
  name: keyof typeof ICONS;
  shortcut: string;
  run(): void;
  primary?: boolean;
}) {
  return (
    <Button className={primary ? "key primary" : "key"} aria-label={name} title={`${name} (${shortcut})`} run={run}>
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={ICONS[name]} fill="currentColor" />
      </svg>
    </Button>
  );
}

function Transport({ film, stale }: { film: Film; stale: boolean }) {
  const playing = usePlayback((playback) => playback.playing);
  const frame = stepAt(film.frames, usePosition());
  const moment = momentOf(film, frame);
  const figures = figuresOf(film, frame, useErrorStyle());
  return (
    <>
      <div className="transport">
        <Key name="Previous frame" shortcut="comma" run={() => stepBy(-1)} />
        <Key name={playing ? "Pause" : "Play"} shortcut="Space" run={togglePlaying} primary />
        <Key name="Next frame" shortcut="full stop" run={() => stepBy(1)} />
        <span className="track">
          <Range
            label="Frame"
            valueText={moment}
            count={film.frames.length}
            index={film.frames.indexOf(frame)}
            set={showFrame}
          />
          <SlabMarks film={film} />
        </span>
      </div>
      <p className="moment" aria-live={playing || !film.complete ? "off" : "polite"}>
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
  const presentation = useSession((session) => session.presentation);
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
      {presentation === "desk" && <Button run={() => useSession.setState({ dialog: "video" })}>Video…</Button>}
    </div>
  );
}

function ShowEnrichment({ film }: { film: Film }) {
  const embedded = useSession((session) => session.presentation === "embed");
  const arranged = useView((view) =>
    ENRICHMENT_PANELS.every((field, k) => k < view.layout && panelAt(view, k).field === field),
  );
  // A lesson has chosen its panels.
  if (usePlayingLesson() || !isEnriched(film) || arranged || embedded) return null;
  return (
    <Button run={showEnrichment} title="The indicator, the marked neighbourhoods, the new functions and the error">
      Show the enrichment
    </Button>
  );
}

/** Plays a result's time steps or iterations, if it has any. */
export function Timeline() {
  const film = useFilm();
  const stale = useScene(({ scene }) => scene !== film?.scene);
  const charted = useView(({ timelineChart = true }) => timelineChart);
  useEffect(() => pause, []);
  if (!film) return null;
  return (
    <>
      <section className="timeline" aria-label="Timeline" data-stale={stale}>
        <Transport film={film} stale={stale} />
        <Choices charted={charted} />
      </section>
      <ChartPlace>
        <section className="film-charts" aria-label="Course of the steps">
          <SourceBars film={film} />
          {charted && <FilmChart film={film} />}
          <ShowEnrichment film={film} />
          {film.thinned && <p className="help">{thinningOf(film)}</p>}
        </section>
      </ChartPlace>
    </>
  );
}
