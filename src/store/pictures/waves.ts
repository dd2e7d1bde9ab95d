// The clock by which waves move. The view stores where they rest.
import { create } from "zustand";
import { useView } from "../view";

export const PERIOD_SECONDS = 2;

/** ωt in degrees while waves play or are recorded. It changes with every paint, so only the canvas follows it. */
export const useWaveClock = create<{ running?: number }>(() => ({}));

export const wavePhase = (): number => useWaveClock.getState().running ?? useView.getState().phase ?? 0;

/** Runs the clock until the returned function is called. */
export function runWaveClock(): () => void {
  const [from, start] = [wavePhase(), performance.now()];
  const tick = () => {
    useWaveClock.setState({ running: (from + (0.36 * (performance.now() - start)) / PERIOD_SECONDS) % 360 });
    ticket = requestAnimationFrame(tick);
  };
  let ticket = requestAnimationFrame(tick);
  return () => {
    cancelAnimationFrame(ticket);
    useWaveClock.setState({ running: undefined });
  };
}

export const restWaves = (degrees = wavePhase()) =>
  useView.setState({ waving: undefined, phase: Math.round(degrees) || undefined });
