import { useEffect, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Refusal } from "../../core/scene/refusal";
import { counted, short } from "../../core/scene/wording";
import { unknownOf } from "../../store/declared";
import { currentScene } from "../../store/editing/scene";
import type { History } from "../../store/pictures/frames";
import {
  FRAMES_PER_SECOND,
  PERIOD_SECONDS,
  secondsPerFrame,
  stopPlaying,
  useHistory,
  usePlayback,
} from "../../store/pictures/playback";
import { workTitle } from "../../store/saving/autosave";
import { useResults } from "../../store/solving/results";
import { useView } from "../../store/view";
import { Button, Check, Fault, SegmentsControl } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { chartsOf, StepMark } from "../timeline/HistoryCharts";
import { abscissaOf } from "../timeline/history-chart";
import { type ErrorStyle, figuresOf, momentOf, useErrorStyle } from "../timeline/wording";
import { chartSvg } from "./chart-export";
import { download, fileName } from "./downloads";
import { figureSvg } from "./figure-export";
import { imageOf } from "./svg";

// A video is a figure of each frame in turn, under its time and beside its chart.

interface ClipSettings {
  charted: boolean;
  speed: number;
  errors: ErrorStyle;
}

/** How many of the video's frames each of the history's fills. The last stays for a second at least. */
function repeatsOf(history: History, speed: number): number[] {
  const each = FRAMES_PER_SECOND * secondsPerFrame(history, speed);
  const repeats = history.frames.map((_, k) => Math.round(each * (k + 1)) - Math.round(each * k));
  return repeats.with(-1, Math.max(Math.round(each), FRAMES_PER_SECOND));
}

type Room = [left: number, top: number, width: number, height: number];

const scaleInto = ([, , width, height]: Room, size: { width: number; height: number }) =>
  Math.min(width / size.width, height / size.height);

function drawWithin(context: CanvasRenderingContext2D, image: HTMLImageElement, room: Room): void {
  const [width, height] = [image.width, image.height].map((side) => Math.round(side * scaleInto(room, image)));
  const [left, top] = [width, height].map((side, d) => Math.round(room[d] + (room[d + 2] - side) / 2));
  context.drawImage(image, left, top, width, height);
}

/** The chart goes beside the figure or below it, whichever leaves the figure larger. */
function roomsFor(figure: { width: number; height: number }, [left, top, width, height]: Room): [Room, Room] {
  const beside: [Room, Room] = [
    [left, top, 0.63 * width, height],
    [left + 0.64 * width, top, 0.36 * width, height],
  ];
  const below: [Room, Room] = [
    [left, top, width, 0.6 * height],
    [left, top + 0.6 * height, width, 0.4 * height],
  ];
  return scaleInto(beside[0], figure) >= scaleInto(below[0], figure) ? beside : below;
}

/** What a video steps through. */
export interface Clip {
  /** How many of the video's frames each of its own fills. */
  repeats: number[];
  /** Puts a frame on the page. */
  show(k: number): void;
  isCurrent(): boolean;
  /** Written above the figure, on the left and on the right. */
  captions(k: number): [string, string];
  chart?(k: number, size: [number, number]): string;
  /** Leaves the page where it was. */
  rewind(): void;
}

function historyClip(history: History, { charted, speed, errors }: ClipSettings): Clip {
  const [chart] = chartsOf(history, errors);
  const chartAt: Clip["chart"] = (k, size) =>
    chartSvg(chart, size, (layout) => (
      <StepMark chart={chart} layout={layout} at={abscissaOf(history.kind, history.frames[k])} />
    ));
  return {
    repeats: repeatsOf(history, speed),
    show: (k) => usePlayback.setState({ running: history.frames[k].index }),
    isCurrent: () => usePlayback.getState().history === history,
    captions: (k) => [momentOf(history, history.frames[k]), figuresOf(history, history.frames[k], errors)],
    chart: charted ? chartAt : undefined,
    rewind: stopPlaying,
  };
}

/** One period, which loops smoothly. */
function waveClip(): Clip {
  const count = PERIOD_SECONDS * FRAMES_PER_SECOND;
  const [scene, { phase }] = [currentScene(), useView.getState()];
  return {
    repeats: Array(count).fill(1),
    show: (k) => useView.setState({ phase: Math.round((360 * k) / count) }),
    isCurrent: () => currentScene() === scene,
    captions: () => ["", ""],
    rewind: () => useView.setState({ phase }),
  };
}

/** `height` is in pixels. The video is 16 by 9. */
async function* picturesOf(clip: Clip, height: number, signal: AbortSignal, report: (done: number) => void) {
  const width = (16 * height) / 9;
  const panels = [...document.querySelectorAll<HTMLElement>(".panel:has(.colour-bar)")];
  if (!panels.length) throw new Refusal("No panel has a picture.");
  const figureAt = (pixels: number) =>
    figureSvg({ panels, chart: document.querySelector(".line-cut .chart"), diagnosis: true }, pixels);
  const shape = { width: 400, height: figureAt(400).height };
  const em = height / 30;
  const whole: Room = [em / 2, 2.2 * em, width - em, height - 2.5 * em];
  const [figureRoom, chartRoom] = clip.chart ? roomsFor(shape, whole) : [whole];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { alpha: false }) as CanvasRenderingContext2D;
  for (const [k, repeats] of clip.repeats.entries()) {
    if (repeats === 0) continue;
    flushSync(() => clip.show(k));
    // The three.js scenes have a React root of their own, which follows a moment later.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    if (!clip.isCurrent()) throw new Refusal("The result changed during the export. Try again.");
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, height);
    const figure = figureAt(Math.floor(shape.width * scaleInto(figureRoom, shape)));
    drawWithin(context, await imageOf(figure.svg), figureRoom);
    if (chartRoom && clip.chart) {
      const svg = clip.chart(k, chartRoom[2] > width / 2 ? [760, 210] : [400, 360]);
      drawWithin(context, await imageOf(svg), chartRoom);
    }
    Object.assign(context, { fillStyle: "#000", textAlign: "left", font: `bold ${em}px Helvetica, Arial, sans-serif` });
    const [moment, figures] = clip.captions(k);
    context.fillText(moment, em, 1.5 * em);
    Object.assign(context, { textAlign: "right", font: `${0.85 * em}px Helvetica, Arial, sans-serif` });
    context.fillText(figures, width - em, 1.5 * em);
    yield { canvas, repeats };
    report(k + 1);
  }
}

/** Steps the page through the clip, and leaves it where it was. */
async function videoFile(...request: Parameters<typeof picturesOf>): Promise<Blob> {
  try {
    const { encodeVideo } = await import("./video-encoder");
    return await encodeVideo(picturesOf(...request), FRAMES_PER_SECOND);
  } finally {
    request[0].rewind();
  }
}

const TITLE = "Export a video";

function whyNoVideo(): string | undefined {
  if (typeof VideoEncoder !== "undefined") return undefined;
  return isSecureContext
    ? "This browser cannot encode video. Current versions of Chrome, Edge, Firefox and Safari can."
    : "Browsers encode video only on pages served over HTTPS or from localhost.";
}

export function VideoDialog() {
  const [history, errors] = [useHistory(), useErrorStyle()];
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
  const clip = waves ? waveClip() : history && historyClip(history, { charted, speed, errors });
  if (obstacle || !clip)
    return (
      <Modal title={TITLE} note={obstacle ?? "A video needs a result with time steps or iterations, or a wave."} />
    );
  const record = async () => {
    recording.current = new AbortController();
    const { signal } = recording.current;
    setFault("");
    setDone(0);
    try {
      const file = await videoFile(clip, Number(height), signal, setDone);
      signal.throwIfAborted();
      download(fileName(workTitle(), "mp4"), file);
      closeDialog();
    } catch (error) {
      if (!signal.aborted) setFault((error as Error).message);
      setDone(undefined);
    }
  };
  const repeats = clip.repeats.filter(Boolean);
  const seconds = repeats.reduce((total, count) => total + count) / FRAMES_PER_SECOND;
  return (
    <Modal
      title={TITLE}
      note={`An MP4 file of the panels as they stand: ${counted(repeats.length, "frame")} in ${short(seconds, 3)} s, ${waves ? "one period of the wave" : "at the timeline's speed"}.`}
    >
      {done === undefined && (
        <>
          <SegmentsControl
            label="Size"
            value={height}
            choices={{ 720: "1280 × 720", 1080: "1920 × 1080" }}
            commit={setHeight}
          />
          {!waves && <Check label="With the chart" checked={charted} set={setCharted} />}
        </>
      )}
      {done !== undefined && (
        <progress aria-label="Frames exported" max={clip.repeats.length} value={done} style={{ width: "100%" }} />
      )}
      <Fault text={fault} />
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
