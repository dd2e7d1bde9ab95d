// The clocks of the timeline and of waves. The view stores where they rest, and never a running position.

import { create } from "zustand";
import { useSession } from "../session";
import { useResults } from "../solving/results";
import { showFields, useView } from "../view";
import { ENRICHMENT_PANELS, type History, historyOf, stepAt } from "./frames";

interface Playback {
  history?: History;
  playing: boolean;
  /** The step shown while playing or recording a video. */
  running?: number;
  loop: boolean;
  speed: number;
}

export const usePlayback = create<Playback>(() => ({ playing: false, loop: false, speed: 1 }));

useResults.subscribe((results, before) => {
  if ((["streamed", "solved", "measured"] as const).some((name) => results[name] !== before[name]))
    usePlayback.setState({ history: historyOf(results) });
});

export const useHistory = (): History | undefined => usePlayback(({ history }) => history);

/** The step that is asked for, or undefined for the last. */
export function usePosition(): number | undefined {
  const resting = useView(({ frame }) => frame);
  return usePlayback(({ running }) => running) ?? resting;
}

/** Which of the history's frames is shown. */
function shownIn({ frames }: History): number {
  return frames.indexOf(stepAt(frames, usePlayback.getState().running ?? useView.getState().frame));
}

const PLAY_SECONDS = 6;
export const FRAMES_PER_SECOND = 25;

/** An enrichment step has four pictures to take in, so it stays longer. */
export function secondsPerFrame({ frames, kind }: History, speed: number): number {
  const longest = kind === "enrichment" ? 1.2 : 0.6;
  return Math.max(1 / FRAMES_PER_SECOND, Math.min(longest, PLAY_SECONDS / frames.length)) / speed;
}

let ticket: number | undefined;

/** Returns to where the view rests. */
export function stopPlaying(): void {
  if (ticket !== undefined) cancelAnimationFrame(ticket);
  ticket = undefined;
  usePlayback.setState({ playing: false, running: undefined });
}

/** Rests on one of the history's frames. On the last it stays last, however many the next solve has. */
export function showFrame(k: number): void {
  const frames = usePlayback.getState().history?.frames ?? [];
  useView.setState({ frame: k >= frames.length - 1 ? undefined : frames[Math.max(0, k)].index });
  stopPlaying();
}

export function stepBy(count: number): void {
  const { history } = usePlayback.getState();
  if (history) showFrame(shownIn(history) + count);
}

export function pause(): void {
  if (!usePlayback.getState().playing) return;
  stepBy(0);
  stopPlaying();
}

/** A longer gap between two paints is a hidden tab or a busy page, which should not skip the history. */
const LONGEST_GAP_SECONDS = 0.25;

function play(from: number): void {
  let [last, owed] = [performance.now(), 0];
  const tick = (now: number) => {
    const { history, speed, loop } = usePlayback.getState();
    if (!history || useSession.getState().dialog) return pause();
    ticket = requestAnimationFrame(tick);
    owed += Math.min(LONGEST_GAP_SECONDS, Math.max(0, now - last) / 1000) / secondsPerFrame(history, speed);
    last = now;
    if (owed < 1) return;
    const [k, end] = [shownIn(history), history.frames.length - 1];
    const awaited = !history.complete && "solve" in useResults.getState().running;
    const next = k < end ? Math.min(end, k + Math.floor(owed)) : loop && !awaited ? 0 : end;
    owed %= 1;
    if (next === end && !loop && !awaited) showFrame(end);
    else usePlayback.setState({ running: history.frames[next].index });
  };
  usePlayback.setState({ playing: true, running: from });
  ticket = requestAnimationFrame(tick);
}

export function togglePlaying(): void {
  const { history, playing } = usePlayback.getState();
  if (playing) pause();
  else if (history) play(history.frames[shownIn(history) === history.frames.length - 1 ? 0 : shownIn(history)].index);
}

export function showEnrichment(): void {
  pause();
  // The last step marks nothing and adds nothing.
  const first = usePlayback.getState().history?.frames.find(({ indicator }) => indicator)?.index ?? 0;
  showFields(ENRICHMENT_PANELS);
  useView.setState(({ frame = first }) => ({ frame }));
}

export const PERIOD_SECONDS = 2;

/** ωt in degrees while waves play or are recorded. It changes with every paint, so only the canvas follows it. */
export const useWaveClock = create<{ running?: number }>(() => ({}));

export const wavePhase = (): number => useWaveClock.getState().running ?? useView.getState().phase ?? 0;

/** Runs the clock until the returned function is called. */
export function runWaveClock(): () => void {
  const [from, start] = [wavePhase(), performance.now()];
  const tick = () => {
    useWaveClock.setState({ running: (from + (0.36 * (performance.now() - start)) / PERIOD_SECONDS) % 360 });
    request = requestAnimationFrame(tick);
  };
  let request = requestAnimationFrame(tick);
  return () => {
    cancelAnimationFrame(request);
    useWaveClock.setState({ running: undefined });
  };
}

export const restWaves = (degrees = wavePhase()) =>
  useView.setState({ waving: undefined, phase: Math.round(degrees) || undefined });
