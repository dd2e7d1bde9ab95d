// Recomputes a paper's rows, for the command line and for the page's workers alike.
import type { Controls, Engine } from "../../core/runtime/engine";
import { checkSize } from "../../core/study/scene/forecast";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { type Study, solveScene } from "../../core/study/solve";
import type { Row } from "./paper";

/** What became of a row. It has either a number or the reason why there is none. */
export interface Finding {
  computed?: number;
  failure?: string;
  pass: boolean;
}

export interface RunControls extends Controls {
  /** Errors that are no fault of the row, and end the run. */
  fatal?(error: unknown): boolean;
}

/** The solves of one row, kept for the next to share. A solve that failed is kept too, and so is tried once. */
class Solves {
  private kept = new Map<string, Promise<Study>>();

  constructor(
    private readonly engine: Engine,
    private readonly controls: Controls,
  ) {}

  async of(scenes: Scene[], reference: boolean): Promise<Study[]> {
    const keys = scenes.map((scene) => JSON.stringify(scene));
    // The last row's solves go before this row's begin, so that the two never add up in memory.
    this.kept = new Map([...this.kept].filter(([key]) => keys.includes(key)));
    const studies: Study[] = [];
    for (const [k, scene] of scenes.entries()) {
      const solving =
        this.kept.get(keys[k]) ?? solveScene(scene, this.engine, { ...this.controls, reference, diagnose: false });
      this.kept.set(keys[k], solving);
      const study = await solving;
      if (reference) checkSize(scene, true);
      studies.push(reference && !study.reference ? await study.withReference() : study);
    }
    return studies;
  }
}

async function judge(row: Row, solves: Solves): Promise<Finding> {
  const computed = await row.measure(await solves.of(row.scenes.map(loadScene), row.reference !== false));
  if (!Number.isFinite(computed)) throw new Error(`The measurement gave ${computed}.`);
  return { computed, pass: Math.abs(computed - row.expected) <= row.tolerance };
}

/** A finding per row, in order. A row that throws fails with its message, and the others go on. */
export async function* recompute(rows: Row[], engine: Engine, controls: RunControls = {}): AsyncGenerator<Finding> {
  const { signal, onProgress, fatal } = controls;
  const solves = new Solves(engine, { signal, onProgress });
  for (const row of rows) {
    signal?.throwIfAborted();
    yield await judge(row, solves).catch((error): Finding => {
      if (signal?.aborted || fatal?.(error)) throw error;
      return { failure: error instanceof Error ? error.message : String(error), pass: false };
    });
  }
}
