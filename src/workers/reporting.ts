import type { Finding } from "../content/papers/runner";
import type { Medium } from "../core/display/raster";
import type { Controls, Progress } from "../core/runtime/engine";
import type { StepsReport } from "./frames";

/** A table's recomputed rows, by their labels. */
export type Findings = Record<string, Finding>;

/** A running job's report. A slow solve shows its medium early, and a table its rows one by one. */
export interface Report {
  progress: Progress;
  medium?: Medium;
  findings?: Findings;
  steps?: StepsReport;
}

export interface Reporting extends Controls {
  found(findings: Findings): void;
  ifSlow(medium: () => Medium): void;
  /** Offers the newest steps. `news` is called only now and then, and never in a quick solve. */
  stepped(news: () => StepsReport): void;
}
