import type { RefusalData } from "../core/scene/refusal";
import { Refusal } from "../core/scene/refusal";

/** The result of some work, or the refusal that it threw. */
export function tried<T>(work: () => T): { value?: T; refusal?: RefusalData } {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error };
    throw error;
  }
}

/** The result of work that may fail without harm, as storage does in some embedded pages. */
export function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const clamp = (value: number, least = 0, most = 1) => Math.min(most, Math.max(least, value));

/** The least and the greatest value in some rasters. */
export const rangeOf = (all: { min: number; max: number }[]) => ({
  min: Math.min(...all.map(({ min }) => min)),
  max: Math.max(...all.map(({ max }) => max)),
});

export const toggled = (list: string[], id: string, on: boolean) =>
  on ? [...list, id] : list.filter((other) => other !== id);

/** One function that calls all of these, as the end of an effect with several subscriptions. */
export const allOf =
  (...stops: (() => void)[]) =>
  () => {
    for (const stop of stops) stop();
  };
