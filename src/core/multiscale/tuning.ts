// What a method that can be asked for an accuracy says of its own choices, and how it proposes richer ones.

import type { ErrorEstimate } from "./verdict";

/** What a method chose. */
export interface Chosen {
  /** The fewest and the most modes at a coarse cell or node. */
  modes: { least: number; most: number };
  layers?: number;
  sourceCorrector?: boolean;
  /** The iterations of online enrichment, and the functions that they added. */
  enrichment?: { iterations: number; functions: number };
}

/** How near a result has come to the accuracy that was asked for. */
export interface Accuracy {
  asked: number;
  /** The relative energy error that was estimated for the result, if any could be. */
  estimated?: number;
  /** Whether that estimate is at most the accuracy that was asked for. */
  reached: boolean;
  chosen: Chosen;
}

export interface Tuning<Options = object> {
  chosen: Chosen;
  /** Options that fix what this solve had to search for. */
  found: Partial<Options>;
  /**
   * Changes that should bring this error down to the goal, the most promising first. They leave alone whatever the
   * scene's own options, `asked`, have named.
   */
  richer(asked: Options, estimate: ErrorEstimate, goal: number): Partial<Options>[];
}
