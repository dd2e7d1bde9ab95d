import { useEffect, useRef, useState } from "react";
import { counted, short } from "../../core/scene/wording";
import { unknownOf } from "../../store/declared";
import { currentScene } from "../../store/editing/scene";
import { FRAMES_PER_SECOND, useFilm, usePlayback } from "../../store/pictures/playback";
import { workTitle } from "../../store/saving/autosave";
import { useResults } from "../../store/solving/results";
import { useView } from "../../store/view";
import { Button, Check, Fault, Labelled, Segments } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { useErrorStyle } from "../timeline/useErrorStyle";
import { download, fileName } from "./files";
import { filmReel, videoFile, waveReel } from "./video-export";

const TITLE = "Export a video";

function whyNoVideo(): string | undefined {
  if (typeof VideoEncoder !== "undefined") return undefined;
  return isSecureContext
    ? "This browser cannot encode video. Current versions of Chrome, Edge, Firefox and Safari can."
    : "Browsers encode video only on pages served over HTTPS or from localhost.";
}

export function VideoDialog() {
  const [film, errors] = [useFilm(), useErrorStyle()];
  const speed = usePlayback((playback) => playback.speed);
  const computing = useResults(({ running }) => ["solve", "measure", "inspect"].some((name) => name in running));
  const [height, setHeight] = useState<"720" | "1080">("1080");
  const [charted, setCharted] = useState(useView.getState().timelineChart ?? true);
  const [done, setDone] = useState<number>();
  const [fault, setFault] = useState("");
  const recording = useRef<AbortController>(undefined);
  useEffect(() => () => recording.current?.abort(), []);
  const obstacle = whyNoVideo();
  const waves = unknownOf(currentScene()) === "complex";
  const reel = waves ? waveReel() : film && filmReel(film, { charted, speed, errors });
  if (obstacle || !reel)
    return (
      <Modal title={TITLE} note={obstacle ?? "A video needs a result with time steps or iterations, or a wave."}>
        {null}
      </Modal>
    );
  const record = async () => {
    recording.current = new AbortController();
    const { signal } = recording.current;
    setFault("");
    setDone(0);
    try {
      const file = await videoFile(reel, Number(height), signal, setDone);
      signal.throwIfAborted();
      download(fileName(workTitle(), "mp4"), file);
      closeDialog();
    } catch (error) {
      if (!signal.aborted) setFault((error as Error).message);
      setDone(undefined);
    }
  };
  const repeats = reel.repeats.filter(Boolean);
  const seconds = repeats.reduce((total, count) => total + count) / FRAMES_PER_SECOND;
  return (
    <Modal
      title={TITLE}
      note={`An MP4 file of the panels as they stand: ${counted(repeats.length, "frame")} in ${short(seconds, 3)} s, ${waves ? "one period of the wave" : "at the timeline's speed"}.`}
    >
      {done === undefined && (
        <>
          <Labelled label="Size">
            <Segments
              label="Size"
              value={height}
              choices={{ 720: "1280 × 720", 1080: "1920 × 1080" }}
              commit={setHeight}
            />
          </Labelled>
          {!waves && <Check label="With the chart" checked={charted} set={setCharted} />}
        </>
      )}
      {done !== undefined && (
        <progress aria-label="Frames exported" max={reel.repeats.length} value={done} style={{ width: "100%" }} />
      )}
      {fault && <Fault text={fault} />}
      {done === undefined ? (
        <Button className="primary" disabled={computing} run={record}>
          {computing ? "Waiting for the solve…" : "Export"}
        </Button>
      ) : (
        <Button run={() => recording.current?.abort()}>Cancel</Button>
      )}
    </Modal>
  );
}
