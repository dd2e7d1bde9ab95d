import { create } from "zustand";
import type { View } from "../core/io/view";
import { evaluate } from "../core/scene/expression";
import { controlsOf } from "../core/scene/options";
import { Refusal } from "../core/scene/refusal";
import { forecast } from "../core/study/forecast";
import { METHODS } from "../core/study/registry";
import { loadScene, type Scene } from "../core/study/scene";
import { type Setting, withSettings } from "../core/study/settings";
import { type Axis, combinations, type SweepResult } from "../core/study/sweep";
import { answerFor } from "../workers/answer";
import { complaintOf, Lane, runJob } from "./jobs";
import { currentScene } from "./scene";
import { quietly } from "./shelf";
import { useView } from "./view";

export interface SweepRow {
  settings: Setting[];
  scene?: Scene;
  result?: SweepResult;
  failure?: string;
}

export interface SweepRun {
  /** The scene that was swept. */
  base?: Scene;
  /** The varied fields, the method first. */
  fields: string[];
  paired: boolean;
  /** These two cost time, and are measured only where they are plotted. */
  inspected: boolean;
  bounded?: boolean;
  rows: SweepRow[];
}

const KEY = "mesoscope.sweep";

/** A sweep can take minutes, so its results outlive a reload. */
function restored(): SweepRun {
  const run: SweepRun = JSON.parse(sessionStorage.getItem(KEY) ?? "");
  const base = loadScene(run.base);
  return { ...run, base, rows: run.rows.map((row) => ({ ...row, ...rowOf(base, row.settings) })) };
}

export const useSweep = create<SweepRun>(
  () => quietly(restored) ?? { fields: [], paired: false, inspected: false, rows: [] },
);

addEventListener("pagehide", () => {
  const run = useSweep.getState();
  if (run.base)
    quietly(() =>
      sessionStorage.setItem(
        KEY,
        JSON.stringify({ ...run, rows: run.rows.map((row) => ({ ...row, scene: undefined })) }),
      ),
    );
});

export const extrasFor = ({ x, y }: View["sweep"]) => ({
  inspected: [x, y].some((column) => column.startsWith("inspect.")),
  bounded: [x, y].includes("bound.energy"),
});

const lane = new Lane("sweep");
const MOST_POINTS = 500;

/** The words that some method takes in place of a number there, such as "auto". */
const wordsFor = (field: string): string[] =>
  Object.values(METHODS)
    .flatMap(({ options }) => controlsOf(options))
    .flatMap(([key, control]) =>
      field === `method.${key}` && "words" in control ? Object.keys(control.words ?? {}) : [],
    );

/** Numbers, expressions such as 1/8, or the field's words, between commas or spaces. */
function parseValues(field: string, text: string): (number | string)[] {
  const words = wordsFor(field);
  const items = text.split(/[\s,;]+/).filter(Boolean);
  if (!items.length) throw new Refusal(`Give some values for ${field}.`);
  return items.map((item) => {
    if (words.includes(item.toLowerCase())) return item.toLowerCase();
    try {
      return evaluate(item);
    } catch {
      throw new Refusal(`"${item}" among the values for ${field} is not a number.`);
    }
  });
}

function rowOf(base: Scene, settings: Setting[]): SweepRow {
  try {
    return { settings, scene: withSettings(base, settings, true) };
  } catch (error) {
    return { settings, failure: complaintOf(answerFor(error)) };
  }
}

/** The rows that a sweep would have, and a forecast of its time. Throws a refusal if it makes no sense. */
export function planSweep(
  scene: Scene,
  { methods, axes, paired }: View["sweep"],
): { rows: SweepRow[]; seconds: number } {
  const all: Axis[] = [
    { field: "method.type", values: methods.length ? methods : [scene.method.type] },
    ...axes.map(({ field, values }) => ({ field, values: parseValues(field, values) })),
  ];
  if (all[0].values.includes("fine")) throw new Refusal("The fine solution has no error to sweep. Tick a method.");
  const planned = combinations(all, paired);
  if (planned.length > MOST_POINTS)
    throw new Refusal(
      `This sweep has ${planned.length} points, and the app's limit is ${MOST_POINTS}. The command line takes more.`,
    );
  const rows = planned.map((settings) => rowOf(scene, settings));
  return { rows, seconds: rows.reduce((total, row) => total + (row.scene ? forecast(row.scene, true).seconds : 0), 0) };
}

export function runSweep(): void {
  const { sweep, selection } = useView.getState();
  const base = currentScene();
  const { rows } = planSweep(base, sweep);
  const extras = extrasFor(sweep);
  const asked = { place: extras.inspected ? selection : undefined, bound: extras.bounded };
  useSweep.setState({ base, fields: rows[0].settings.map(([field]) => field), paired: sweep.paired, ...extras, rows });
  void lane.start("Sweep", async (signal) => {
    for (const [k, row] of rows.entries()) {
      if (!row.scene) continue;
      lane.report({ progress: { stage: "Sweep", done: k, total: rows.length } });
      const answer = await runJob("sweepPoint", { scene: row.scene, ...asked }, signal);
      if (signal.aborted) return;
      const found = answer.status === "done" ? { result: answer.value } : { failure: complaintOf(answer) };
      useSweep.setState((run) => ({ rows: run.rows.with(k, { ...row, ...found }) }));
    }
  });
}

export const cancelSweep = () => lane.cancel();
