// What a step of the adaptive loop tells the timeline.
import type { CoarseMap } from "./coarse-map";

/** The sources of error, in the order in which they are treated: the local mesh, the oversampling and the coarse mesh. */
export const SOURCES = ["micro", "over", "macro"] as const;
export type Source = (typeof SOURCES)[number];

export interface Progress {
  cells: number;
  /** Δ as a share of the solution's energy norm, which is the paper's figure. */
  estimate: number;
  /** Each source's total, as a share of the solution's energy norm. */
  indicators: Record<Source, number>;
  /** What is refined after this step. */
  next?: Source;
}

export interface Adaptation<Map = CoarseMap> {
  progress: Progress;
  /** Left, bottom, right and top of each cell, in shares of the domain's sides. */
  boxes: Float32Array;
  marked: number[];
  maps: Map[];
}
