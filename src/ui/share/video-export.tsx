// A video is a figure of each frame in turn, under its time and beside its chart.
import { flushSync } from "react-dom";
import { Refusal } from "../../core/scene/refusal";
import { currentScene } from "../../store/editing/scene";
import type { Film } from "../../store/pictures/frames";
import { FRAMES_PER_SECOND, secondsPerFrame, stopPlaying, usePlayback } from "../../store/pictures/playback";
import { PERIOD_SECONDS } from "../../store/pictures/waves";
import { useView } from "../../store/view";
import { chartsOf, StepMark } from "../timeline/FilmChart";
import { abscissaOf } from "../timeline/history-chart";
import { type ErrorStyle, figuresOf, momentOf } from "../timeline/wording";
import { chartSvg } from "./chart-export";
import { figureSvg } from "./figure-export";
import { imageOf } from "./svg";

interface FilmSettings {
  charted: boolean;
  speed: number;
  errors: ErrorStyle;
}

/** How many of the video's frames each of the film's fills. The last stays for a second at least. */
export function repeatsOf(film: Film, speed: number): number[] {
  const each = FRAMES_PER_SECOND * secondsPerFrame(film, speed);
  const repeats = film.frames.map((_, k) => Math.round(each * (k + 1)) - Math.round(each * k));
  return repeats.with(-1, Math.max(Math.round(each), FRAMES_PER_SECOND));
}

type Room = [left: number, top: number, width: number, height: number];

const scaleInto = ([, , width, height]: Room, size: { width: number; height: number }) =>
  Math.min(width / size.width, height / size.height);

function drawWithin(context: CanvasRenderingContext2D, image: HTMLImageElement, room: Room): void {
  const [width, height] = [image.width, image.height].map((side) => Math.round(side * scaleInto(room, image)));
  context.drawImage(
    image,
    Math.round(room[0] + (room[2] - width) / 2),
    Math.round(room[1] + (room[3] - height) / 2),
    width,
    height,
  );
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
export interface Reel {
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

export function filmReel(film: Film, { charted, speed, errors }: FilmSettings): Reel {
  const [chart] = chartsOf(film, errors);
  const chartAt: Reel["chart"] = (k, size) =>
    chartSvg(chart, size, (layout) => (
      <StepMark chart={chart} layout={layout} at={abscissaOf(film.history.kind, film.frames[k])} />
    ));
  return {
    repeats: repeatsOf(film, speed),
    show: (k) => usePlayback.setState({ running: film.frames[k].index }),
    isCurrent: () => usePlayback.getState().film === film,
    captions: (k) => [momentOf(film, film.frames[k]), figuresOf(film, film.frames[k], errors)],
    chart: charted ? chartAt : undefined,
    rewind: stopPlaying,
  };
}

/** One period, which loops without a seam. */
export function waveReel(): Reel {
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
async function* picturesOf(reel: Reel, height: number, signal: AbortSignal, report: (done: number) => void) {
  const width = (16 * height) / 9;
  const panels = [...document.querySelectorAll<HTMLElement>(".panel:has(.colour-bar)")];
  if (!panels.length) throw new Refusal("No panel has a picture.");
  const figureAt = (pixels: number) =>
    figureSvg({ panels, chart: document.querySelector(".line-cut .chart"), diagnosis: true }, pixels);
  const shape = { width: 400, height: figureAt(400).height };
  const em = height / 30;
  const whole: Room = [em / 2, 2.2 * em, width - em, height - 2.5 * em];
  const [figureRoom, chartRoom] = reel.chart ? roomsFor(shape, whole) : [whole];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { alpha: false }) as CanvasRenderingContext2D;
  for (const [k, repeats] of reel.repeats.entries()) {
    if (repeats === 0) continue;
    flushSync(() => reel.show(k));
    // The three.js scenes have a React root of their own, which follows a moment later.
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    if (!reel.isCurrent()) throw new Refusal("The result changed during the export. Try again.");
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, height);
    drawWithin(
      context,
      await imageOf(figureAt(Math.floor(shape.width * scaleInto(figureRoom, shape))).svg),
      figureRoom,
    );
    if (chartRoom && reel.chart) {
      const svg = reel.chart(k, chartRoom[2] > width / 2 ? [760, 210] : [400, 360]);
      drawWithin(context, await imageOf(svg), chartRoom);
    }
    Object.assign(context, { fillStyle: "#000", textAlign: "left", font: `bold ${em}px Helvetica, Arial, sans-serif` });
    const [moment, figures] = reel.captions(k);
    context.fillText(moment, em, 1.5 * em);
    Object.assign(context, { textAlign: "right", font: `${0.85 * em}px Helvetica, Arial, sans-serif` });
    context.fillText(figures, width - em, 1.5 * em);
    yield { canvas, repeats };
    report(k + 1);
  }
}

/** Steps the page through the reel, and leaves it where it was. */
export async function videoFile(...request: Parameters<typeof picturesOf>): Promise<Blob> {
  try {
    const { encodeVideo } = await import("./video-encoder");
    return await encodeVideo(picturesOf(...request), FRAMES_PER_SECOND);
  } finally {
    request[0].rewind();
  }
}
