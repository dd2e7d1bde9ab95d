// The command "reproduce", which recomputes the papers' experiments.
import { loadPaper, PAPERS } from "../content/papers";
import type { Experiment, Row } from "../content/papers/paper";
import { type Finding, recompute } from "../content/papers/runner";
import { computedText, givenText, toleranceText } from "../content/papers/wording";
import type { Engine } from "../core/runtime/engine";
import { Refusal } from "../core/scene/refusal";
import { counted } from "../core/scene/wording";
import { loadScene } from "../core/study/scene/load";
import { defineCommand } from "./command";
import { printLine } from "./output";
import { clearProgress, showProgress } from "./report";
import { SOLVING_FLAGS, withEngine } from "./solving";

type Found = Finding & { row: Row };

const WIDTH = 100;
const wrapped = (text: string) =>
  text.replace(new RegExp(`(.{1,${WIDTH - 2}}|\\S+)(?:\\s+|$)`, "g"), "  $1\n").trimEnd();

function table({ title, caveat }: Experiment, found: Found[]): string {
  const lines = [
    ["", "computed", "expected", "within", "source", ""],
    ...found.map(({ row, computed, failure, pass }) => [
      row.label,
      computed === undefined ? "none" : computedText(computed, row),
      givenText(row.expected),
      toleranceText(row),
      row.source + (row.published === undefined ? "" : ` (paper: ${givenText(row.published)})`),
      pass ? "pass" : `FAIL ${failure ?? ""}`,
    ]),
  ];
  const widths = lines[0].map((_, k) => Math.max(...lines.map((line) => line[k].length)));
  const aligned = lines.map((line) => `  ${line.map((cell, k) => cell.padEnd(widths[k])).join("  ")}`.trimEnd());
  return [title, ...aligned, ...(caveat ? [wrapped(`Caveat: ${caveat}`)] : [])].join("\n");
}

/** A scene with its defaults filled in. One that is refused has failed its row already, and stays as written. */
function whole(scene: unknown): unknown {
  try {
    return loadScene(scene);
  } catch {
    return scene;
  }
}

function record(heading: string, { row, computed, failure, pass }: Found) {
  const { label, expected, source, tolerance } = row;
  const scenes = row.scenes.map(whole);
  const scene = scenes.length === 1 ? scenes[0] : scenes;
  return {
    label: `${heading}; ${label}`,
    computed: computed ?? null,
    expected,
    source,
    tolerance,
    pass,
    scene,
    failure,
  };
}

/** All experiments are one run, so that they share their solves. */
async function* tablesOf(authors: string, experiments: Experiment[], engine: Engine) {
  const rows = experiments.flatMap((experiment) => experiment.rows);
  let done = 0;
  const findings = recompute(rows, engine, {
    onProgress: ({ stage }) => showProgress({ stage: `${rows[done].label}: ${stage}`, done, total: rows.length }),
  });
  for (const experiment of experiments) {
    console.error(`mesoscope: ${authors}, ${experiment.title} (${counted(experiment.rows.length, "row")})`);
    const found: Found[] = [];
    for (const row of experiment.rows) {
      found.push({ row, ...(await findings.next()).value });
      done++;
    }
    clearProgress();
    yield { experiment, found };
  }
}

function chosenFrom(experiments: Experiment[], full?: boolean, only?: string): Experiment[] {
  const named = experiments.filter(({ id }) => only === undefined || id === only);
  if (!named.length)
    throw new Refusal(
      `There is no experiment "${only}". This paper has ${experiments.map(({ id }) => id).join(", ")}.`,
    );
  const chosen = named
    .map((experiment) => ({ ...experiment, rows: experiment.rows.filter((row) => full || !row.full) }))
    .filter(({ rows }) => rows.length);
  if (only && !chosen.length) throw new Refusal(`Every row of ${only} is slow. Add --full to compute them.`);
  return chosen;
}

export const reproduce = defineCommand({
  summary: "Recompute a paper's experiments, or every paper's, and check the numbers.",
  usage: "reproduce [PAPER]",
  files: [0, 1],
  flags: {
    json: { help: "Print one JSON array, with a record and a scene for each row." },
    full: { help: "Add the slow rows: up to about ten minutes a paper." },
    experiment: { value: "ID", help: "Only this experiment of the paper." },
    threads: SOLVING_FLAGS.threads,
  },
  async run([named], given) {
    if (named !== undefined && !PAPERS.has(named))
      throw new Refusal(`There is no paper "${named}". The papers are:\n  ${[...PAPERS.keys()].join("\n  ")}`);
    if (given.experiment && !named) throw new Refusal("--experiment needs the paper's name too.");
    const records: ReturnType<typeof record>[] = [];
    const print = (text: string) => given.json || printLine(`${text}\n`);
    await withEngine(given.threads, async (engine) => {
      for (const [id, { authors }] of [...PAPERS].filter(([id]) => !named || id === named)) {
        const { citation, experiments, leftOut = [] } = await loadPaper(id);
        const chosen = chosenFrom(experiments, given.full, given.experiment);
        print(`${id}\n${wrapped(citation)}`);
        for await (const { experiment, found } of tablesOf(authors, chosen, engine)) {
          records.push(...found.map((one) => record(`${authors}, ${experiment.title}`, one)));
          print(table(experiment, found));
        }
        if (given.experiment) continue;
        const slow = experiments.flatMap(({ rows }) => rows).filter((row) => row.full).length;
        if (leftOut.length) print(["Left out", ...leftOut.map(wrapped)].join("\n"));
        if (slow && !given.full) print(`--full adds ${counted(slow, "row")}.`);
      }
    });
    const failed = records.filter(({ pass }) => !pass).length;
    const verdict = `${records.length - failed} of ${counted(records.length, "row")} passed.`;
    printLine(given.json ? JSON.stringify(records) : verdict);
    if (given.json) console.error(`mesoscope: ${verdict}`);
    if (failed) process.exitCode = 1;
  },
});
