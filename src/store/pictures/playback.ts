// Where the timeline stands. The view stores where it rests; a running position stays out of links and autosaves.
import { create } from "zustand";
import { useSession } from "../session";
import { useResults } from "../solving/results";
import { useView } from "../view";
import { ENRICHMENT_PANELS, type Film, filmOf, stepAt } from "./frames";

interface Playback {
  film?: Film;
  playing: boolean;
  /** The step shown while playing or recording a video. */
  running?: number;
  loop: boolean;
  speed: number;
}

export const usePlayback = create<Playback>(() => ({ playing: false, loop: false, speed: 1 }));

useResults.subscribe((results, before) => {
  if ((["streamed", "solved", "measured"] as const).some((name) => results[name] !== before[name]))
    usePlayback.setState({ film: filmOf(results) });
});

export const useFilm = (): Film | undefined => usePlayback(({ film }) => film);

/** The step that is asked for, or undefined for the last. */
export function usePosition(): number | undefined {
  const resting = useView(({ frame }) => frame);
  return usePlayback(({ running }) => running) ?? resting;
}

/** Which of the film's frames is shown. */
function shownIn({ frames }: Film): number {
  return frames.indexOf(stepAt(frames, usePlayback.getState().running ?? useView.getState().frame));
}

const FILM_SECONDS = 6;
export const FRAMES_PER_SECOND = 25;

/** An enrichment step has four pictures to take in, so it stays longer. */
export function secondsPerFrame({ frames, history }: Film, speed: number): number {
  const longest = history.kind === "enrichment" ? 1.2 : 0.6;
  return Math.max(1 / FRAMES_PER_SECOND, Math.min(longest, FILM_SECONDS / frames.length)) / speed;
}

let ticket: number | undefined;

/** Returns to where the view rests. */
export function stopPlaying(): void {
  if (ticket !== undefined) cancelAnimationFrame(ticket);
  ticket = undefined;
  usePlayback.setState({ playing: false, running: undefined });
}

/** Rests on one of the film's frames. On the last it stays last, however many the next solve has. */
export function showFrame(k: number): void {
  const frames = usePlayback.getState().film?.frames ?? [];
  useView.setState({ frame: k >= frames.length - 1 ? undefined : frames[Math.max(0, k)].index });
  stopPlaying();
}

export function stepBy(count: number): void {
  const { film } = usePlayback.getState();
  if (film) showFrame(shownIn(film) + count);
}

export function pause(): void {
  if (!usePlayback.getState().playing) return;
  stepBy(0);
  stopPlaying();
}

/** A longer gap between two paints is a hidden tab or a busy page, which should not skip the film. */
const LONGEST_GAP_SECONDS = 0.25;

function play(from: number): void {
  let [last, owed] = [performance.now(), 0];
  const tick = (now: number) => {
    const { film, speed, loop } = usePlayback.getState();
    if (!film || useSession.getState().dialog) return pause();
    ticket = requestAnimationFrame(tick);
    owed += Math.min(LONGEST_GAP_SECONDS, Math.max(0, now - last) / 1000) / secondsPerFrame(film, speed);
    last = now;
    if (owed < 1) return;
    const [k, end] = [shownIn(film), film.frames.length - 1];
    const awaited = !film.complete && "solve" in useResults.getState().running;
    const next = k < end ? Math.min(end, k + Math.floor(owed)) : loop && !awaited ? 0 : end;
    owed %= 1;
    if (next === end && !loop && !awaited) showFrame(end);
    else usePlayback.setState({ running: film.frames[next].index });
  };
  usePlayback.setState({ playing: true, running: from });
  ticket = requestAnimationFrame(tick);
}

export function togglePlaying(): void {
  const { film, playing } = usePlayback.getState();
  if (playing) pause();
  else if (film) play(film.frames[shownIn(film) === film.frames.length - 1 ? 0 : shownIn(film)].index);
}

export function showEnrichment(): void {
  pause();
  // The last step marks nothing and adds nothing.
  const first = usePlayback.getState().film?.frames.find(({ indicator }) => indicator)?.index ?? 0;
  useView.setState(({ frame = first }) => ({
    layout: 4,
    panels: ENRICHMENT_PANELS.map((field) => ({ field, surface: false })),
    frame,
  }));
}
