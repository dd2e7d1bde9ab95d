import { create } from "zustand";
import type { View } from "../../core/io/view";
import { evaluate } from "../../core/scene/expression";
import { controlsOf } from "../../core/scene/options";
import { Refusal } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import { METHODS } from "../../core/study/catalogue/registry";
import { forecast } from "../../core/study/scene/forecast";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { type Setting, withSettings } from "../../core/study/scene/settings";
import { type Axis, combinations, type SweepResult } from "../../core/study/sweep";
import { answerFor } from "../../workers/answer";
import { coordinator, sweepWorkers } from "../../workers/browser/clients";
import type { JobInput } from "../../workers/service";
import { dealOut, workersFor } from "../../workers/sweep-sharing";
import { namesFineOnly } from "../declared";
import { currentScene, edit } from "../editing/scene";
import { quietly } from "../helpers";
import { replaceScene, workTitle } from "../saving/autosave";
import { fetched, pack } from "../saving/autosave-store";
import { notifyIfRefused, notifyInPassing } from "../session";
import { Lane, resultOf, runJob } from "../solving/jobs";
import { useView } from "../view";

export interface SweepRow {
  settings: Setting[];
  /** The format version whose defaults its method takes. */
  version?: Scene["version"];
  scene?: Scene;
  result?: SweepResult;
  failure?: string;
}

export interface SweepRun {
  /** The scene that was swept. */
  base?: Scene;
  /** The title of the work that it belonged to. */
  title?: string;
  /** The varied fields, the method first. */
  fields: string[];
  paired: boolean;
  /** Inspections, bounds and fluxes cost time, and are made only if plotted. */
  inspected: boolean;
  bounded?: boolean;
  fluxes?: boolean;
  rows: SweepRow[];
}

const KEY = "mesoscope.sweep";

export const useSweep = create<SweepRun>(() => ({ fields: [], paired: false, inspected: false, rows: [] }));

/** A sweep can take minutes, so its results outlive a reload. One that cannot be read is left behind. */
export async function restoreSweep(): Promise<void> {
  addEventListener("pagehide", () => {
    const run = useSweep.getState();
    const rows = run.rows.map((row) => ({ ...row, scene: undefined }));
    if (run.base) quietly(() => sessionStorage.setItem(KEY, pack({ ...run, rows }).readable()));
  });
  const text = quietly(() => sessionStorage.getItem(KEY));
  const run = text ? await fetched<SweepRun>(text).catch(() => undefined) : undefined;
  const base = run && quietly(() => loadScene(run.base));
  // An example in the address may have started a sweep of its own meanwhile.
  if (run && base && !useSweep.getState().base)
    useSweep.setState({
      ...run,
      base,
      rows: run.rows.map((row) => ({ ...row, ...rowOf(base, row.settings, row.version ?? run.base?.version) })),
    });
}

/** Whether a scene is the one that was swept, or one of the sweep's points. */
export const isSwept = (scene: Scene, { base, rows }: SweepRun): boolean =>
  same(base, scene) || rows.some((row) => same(row.scene, scene));

/** Makes a point of the sweep the scene. Any other work that was on the screen keeps its autosave. */
export function openRow({ scene }: SweepRow): void {
  if (!scene) return;
  const [run, title] = [useSweep.getState(), workTitle()];
  const related = isSwept(currentScene(), run);
  if (notifyIfRefused(related ? edit(() => scene) : replaceScene(scene, run.title))) return;
  useView.setState({ mode: "explore" });
  if (!related) notifyInPassing(`This point is of the scene that was swept. Undo brings back "${title}".`);
}

export function extrasFor({ x, y }: View["sweep"]) {
  const plots = (group: string) => [x, y].some((column) => column.startsWith(`${group}.`));
  return { inspected: plots("inspect"), bounded: plots("bound"), fluxes: plots("fluxes") };
}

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
    const value = quietly(() => evaluate(item));
    if (value === undefined) throw new Refusal(`"${item}" among the values for ${field} is not a number.`);
    return value;
  });
}

function rowOf(base: Scene, settings: Setting[], version = base.version): SweepRow {
  try {
    return { settings, version, scene: withSettings({ ...base, version }, settings, true) };
  } catch (error) {
    return { settings, failure: resultOf(answerFor(error)).complaint };
  }
}

/** The rows that a sweep would have, and a forecast of its time. Throws a refusal if it makes no sense. */
export function planSweep(
  scene: Scene,
  { methods, methodsOfVersion1, axes, paired }: View["sweep"],
): { rows: SweepRow[]; seconds: number } {
  const all: Axis[] = [
    { field: "method.type", values: methods.length ? methods : [scene.method.type] },
    ...axes.map(({ field, values }) => ({ field, values: parseValues(field, values) })),
  ];
  if (all[0].values.some(namesFineOnly)) throw new Refusal("The fine solution has no error to sweep. Tick a method.");
  const planned = combinations(all, paired);
  if (planned.length > MOST_POINTS)
    throw new Refusal(
      `This sweep has ${planned.length} points, and the app's limit is ${MOST_POINTS}. The command line takes more.`,
    );
  const isOld = ([[, method]]: Setting[]) => methodsOfVersion1?.includes(String(method));
  const rows = planned.map((settings) => rowOf(scene, settings, isOld(settings) ? 1 : undefined));
  return { rows, seconds: rows.reduce((total, row) => total + (row.scene ? forecast(row.scene, true).seconds : 0), 0) };
}

/** The sweep's workers keep their caches for so long after it, in case it is run again with a small change. */
const LINGER_MS = 60_000;
let lingering: ReturnType<typeof setTimeout> | undefined;

async function solveRows(rows: SweepRow[], asked: Omit<JobInput<"sweepPoint">, "scene">, signal: AbortSignal) {
  const points = rows.flatMap(({ scene }, row) => (scene ? { scene, row } : []));
  const scenes = points.map(({ scene }) => scene);
  const count = workersFor(scenes, sweepWorkers.length, true);
  for (const worker of sweepWorkers.slice(count > 1 ? count : 0)) worker.release();
  let done = rows.length - points.length;
  const report = () => lane.report({ progress: { stage: "Sweep", done: done++, total: rows.length } });
  report();
  await dealOut(scenes, count > 1 ? sweepWorkers.slice(0, count) : [coordinator], async (k, worker) => {
    const { scene, row } = points[k];
    const { value: result, complaint: failure } = await runJob(
      "sweepPoint",
      { scene, ...asked },
      signal,
      undefined,
      worker,
    );
    if (signal.aborted) return;
    useSweep.setState((run) => ({ rows: run.rows.with(row, { ...rows[row], result, failure }) }));
    report();
  });
  clearTimeout(lingering);
  lingering = setTimeout(() => {
    for (const worker of sweepWorkers) worker.release();
  }, LINGER_MS);
}

export function runSweep(): void {
  const { sweep, selection } = useView.getState();
  const base = currentScene();
  const { rows } = planSweep(base, sweep);
  const extras = extrasFor(sweep);
  const asked = { place: extras.inspected ? selection : undefined, bound: extras.bounded, fluxes: extras.fluxes };
  const fields = rows[0].settings.map(([field]) => field);
  useSweep.setState({ base, title: workTitle(), fields, paired: sweep.paired, ...extras, rows });
  void lane.start("Sweep", (signal) => solveRows(rows, asked, signal));
}

export const cancelSweep = () => lane.cancel();
