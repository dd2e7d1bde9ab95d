// The command "sweep", which writes a CSV row for each combination of settings.
import { sitesOf } from "../core/display/sites";
import { hashOf } from "../core/linalg/hash";
import { siteNamed } from "../core/multiscale/method";
import { createEngine } from "../core/runtime/engine";
import type { Point } from "../core/scene/figures";
import { valueAt } from "../core/scene/paths";
import { Refusal } from "../core/scene/refusal";
import { counted } from "../core/scene/wording";
import { defaultMethod, objectionTo } from "../core/study/catalogue/choices";
import { nameText, type Target } from "../core/study/inspect";
import { draftScene, type Scene } from "../core/study/scene/load";
import { changedBy, type Setting, withSettings } from "../core/study/scene/settings";
import { orVersion1 } from "../core/study/scene/versions";
import { Study } from "../core/study/solve";
import { type Axis, combinations, resultColumns, resultValue, settingValue } from "../core/study/sweep";
import { defineCommand } from "./command";
import { inFile, readWrittenScene } from "./files";
import { refuseOtherFormat, refuseOverwritingInput, SWEEP_MARKS } from "./output";
import { clearProgress, showProgress } from "./report";
import {
  ERROR_FLAGS,
  parseSettings,
  parseTarget,
  parseValue,
  SOLVING_FLAGS,
  splitAssignment,
  threadCount,
} from "./solving";
import { holdsSweep, resumedFile, type SweepOutput, standardOutput } from "./sweep-file";
import { keyVersion, sweepKey } from "./sweep-key";
import { failureOf, PointSolver, type SweepPoint } from "./sweep-points";

/** Splits at the commas outside brackets, so that a value may be [8,8] or max(x,y). */
function parseAxis(text: string): Axis {
  const [field, list] = splitAssignment(text, "--vary", "method.layers=1,2,3");
  const items = [""];
  let depth = 0;
  for (const character of list.replace(/\s+/g, " ")) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  if (items.some((item) => !item.trim())) throw new Refusal(`--vary ${field} has an empty value.`);
  return { field, values: items.map(parseValue) };
}

function parseShard(text = "1/1"): [index: number, count: number] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw new Refusal(`--shard must be i/n with i from 1 to n, not "${text}".`);
  return [index - 1, count];
}

/** A scene for each method among the rows. A misspelt field would fail every row alike, which is better said once and at once. */
function validScenes(scene: object, rows: Setting[][]): Scene[] {
  const found = new Map<string, Scene>();
  let first: unknown;
  for (const settings of rows) {
    const kind = JSON.stringify(settings.filter(([, value]) => typeof value !== "number"));
    try {
      if (!found.has(kind)) found.set(kind, withSettings(scene, settings, true));
    } catch (error) {
      first ??= error;
    }
  }
  if (!found.size) throw first;
  return [...found.values()];
}

/** Where a cell or node of the scene lies, in shares of the domain's sides. */
async function placeOf(scene: Scene, { site, at }: Target): Promise<Point> {
  const { cells, coarse, partition = "grid" } = scene.mesh;
  let place: Point | undefined;
  // A plain grid needs no mesh for this.
  if (partition === "grid" && cells !== "imported" && cells !== "disc" && site !== "edge") {
    if (at.length === coarse.length && at.every((index, d) => index < coarse[d] + Number(site !== "cell")))
      place = at.map((index, d) => (index + (site === "cell" ? 0.5 : 0)) / coarse[d]) as Point;
  } else {
    const { names, places } = sitesOf((await Study.begin(scene, createEngine(), {}, false)).model, site === "edge")[
      site
    ];
    place = places[siteNamed(names, at)];
  }
  if (!place) throw new Refusal(`The scene's coarse grid has no ${site} ${nameText({ site, at })}.`);
  return place;
}

interface Asked {
  shared: Setting[];
  rows: Setting[][];
  target?: Target;
  reference: boolean;
}

/** The sweep that the flags make of a scene as it was written, and the part of its keys that names it. */
async function sweepOf(file: string, written: unknown, { shared, rows, target, reference }: Asked) {
  // Only the rows are judged, since they may be what makes the scene solvable.
  const scene = await inFile(file, () => changedBy(written, shared));
  const draft = await inFile(file, () => draftScene(scene));
  const scenes = validScenes(scene, rows);
  const place =
    target && (await placeOf({ ...draft, method: objectionTo(draft) ? defaultMethod(draft) : draft.method }, target));
  return { scene, scenes, place, base: sweepKey({ ...draft, version: keyVersion(scene, rows) }, reference, place) };
}

/** A scene that names no version is of the newest, unless the file to resume was begun with it as version 1. */
async function sweepToResume(file: string, written: unknown, asked: Asked, out?: string) {
  if (out && valueAt(written, ["version"]) === undefined) {
    const old = await sweepOf(file, orVersion1(written as object), asked).catch(() => undefined);
    if (old && holdsSweep(out, old.base)) return old;
  }
  return sweepOf(file, written, asked);
}

/** The scenes of so many rows are made at a time. A long sweep thus starts at once, and holds few of them. */
const AT_A_TIME = 256;

function pointOf(scene: object, settings: Setting[]): SweepPoint {
  try {
    return { scene: withSettings(scene, settings, true) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

/** Solves and writes the rows that the output lacks, and counts those that fail. */
async function writeRows(
  scene: object,
  rows: Setting[][],
  { base, columns, output, solver }: { base: string; columns: string[]; output: SweepOutput; solver: PointSolver },
): Promise<number> {
  let failures = 0;
  for (let from = 0; from < rows.length; from += AT_A_TIME) {
    const points = rows.slice(from, from + AT_A_TIME).flatMap((settings) => {
      const key = `${base}:${hashOf(JSON.stringify(settings))};`;
      return output.has(key) ? [] : { settings, key, ...pointOf(scene, settings) };
    });
    let done = Math.min(from + AT_A_TIME, rows.length) - points.length;
    await solver.solve(
      points,
      ({ settings, key }) => {
        const stage = settings.map((setting) => `${setting[0]}=${settingValue(setting)}`).join(" ");
        showProgress({ stage, done: done++, total: rows.length });
        // Another sweep may have written the row meanwhile.
        return !output.has(key);
      },
      ({ settings, key, result, failure }) => {
        clearProgress();
        if (!result && failure === undefined) return;
        if (!result) failures++;
        output.write([
          ...settings.map(settingValue),
          ...columns.map((column) => resultValue(result, column)),
          failure ?? "",
          key,
        ]);
      },
    );
  }
  return failures;
}

export const sweep = defineCommand({
  summary: "Solve every combination of some settings, and write a CSV row for each.",
  usage: "sweep SCENE --vary FIELD=A,B,C",
  files: [1, 1],
  flags: {
    vary: {
      value: "FIELD=A,B,C",
      repeats: true,
      help: "A field and its values. Also contrast, ratio, coarse, or a parameter's name.",
    },
    paired: { help: "Walk the lists in step instead of crossing them." },
    shard: { value: "i/n", help: "Do only the i-th of n shares, from 1." },
    out: { value: "FILE", help: "Write there, keeping the rows that it has already." },
    cell: { value: "I,J", help: "Add the eigenvalues and decay rates at this coarse cell's place." },
    node: { value: "I,J", help: "The same at a coarse node's place." },
    edge: { value: "I,J,h|v", help: "The same at a coarse edge's place." },
    ...SOLVING_FLAGS,
    ...ERROR_FLAGS,
    fluxes: { help: "Add what leaves through each boundary." },
  },
  async run([file], given) {
    if (!given.vary) throw new Refusal("Say what to vary, as in --vary method.layers=1,2,3.");
    const axes = given.vary.map(parseAxis);
    const [shard, shards] = parseShard(given.shard);
    const target = parseTarget(given);
    if (given.out) refuseOtherFormat(given.out, "CSV", ["json", "jsonl"]);
    if (given.out) refuseOverwritingInput(given.out, [file]);
    if (axes.some(({ field }) => field === "version"))
      throw new Refusal("A sweep has one version. Choose it with --set.");
    const [reference, bound, all] = [!given["no-reference"], given.bound, combinations(axes, Boolean(given.paired))];
    const asked = { shared: parseSettings(given.set), rows: all, target, reference };
    const { scene, scenes, place, base } = await sweepToResume(file, await readWrittenScene(file), asked, given.out);

    const solver = new PointSolver(threadCount(given.threads), { reference, bound, fluxes: given.fluxes }, place);
    const columns = resultColumns(scenes, place !== undefined, bound, given.fluxes);
    const header = [...axes.map(({ field }) => field), ...columns, ...SWEEP_MARKS];
    // Rows that were finished without a bound or fluxes cannot stand for rows with them.
    const addable = columns.filter((column) => !(bound && column === "bound.energy") && !column.startsWith("fluxes."));
    const output = given.out ? resumedFile(given.out, header, base, addable) : standardOutput(header);
    const rows = all.filter((_, k) => k % shards === shard);
    const failures = await writeRows(scene, rows, { base, columns, output, solver }).finally(() => solver.close());
    if (failures)
      console.error(`mesoscope: ${counted(failures, "combination")} failed; the "failure" column says why.`);
  },
});
