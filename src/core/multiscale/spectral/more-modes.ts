// Where to keep more modes for a smaller error.

import { extremes, sum } from "../../linalg/matrix";
import type { Model } from "../../physics/model";
import type { SpectralOptions } from "../options";
import type { Chosen } from "../tuning";
import type { ErrorEstimate } from "../verdict";
import type { LocalModes } from "./modes";

export function modeRange(modes: LocalModes[]): Chosen["modes"] {
  const [least, most] = extremes(Float64Array.from(modes, ({ kept }) => kept));
  return { least, most };
}

type Overrides = Pick<SpectralOptions, "overrides">;

/**
 * Overrides that add modes at each site that holds more than an even share of the goal. The error falls about as the
 * square root of the count (Weyl's law), but no count more than doubles at once. There are none if no site can gain.
 */
export function moreModes(
  { cells }: Model,
  modes: LocalModes[],
  asked: Overrides & { modes: number | string },
  { squares }: ErrorEstimate,
  goal: number,
): Overrides[] {
  if (typeof asked.modes === "number") return [];
  const named = new Set(asked.overrides.map(({ at }) => String(at)));
  const free = modes.filter(({ place }) => !named.has(String(place)));
  const counts = free.map(({ cells: ids, kept, leftOut }) => {
    const excess = (sum(ids.map((id) => squares[id])) * cells.length) / (ids.length * goal ** 2);
    return excess > 1 && leftOut < Infinity ? Math.max(kept + 2, Math.ceil(kept * Math.min(2, excess))) : kept;
  });
  if (counts.every((count, k) => count === free[k].kept)) return [];
  const raised = free.flatMap(({ place, automatic }, k) =>
    counts[k] > automatic ? [{ at: place, modes: counts[k] }] : [],
  );
  return [{ overrides: [...raised, ...asked.overrides] }];
}
