import { appendFileSync } from "node:fs";
import { EXPORT_FORMATS } from "../core/io/export/formats";
import { Refusal, type Warning } from "../core/scene/refusal";
import { percent, percentAbove, short } from "../core/scene/wording";
import { methodLabel } from "../core/study/catalogue/choices";
import type { HistorySummary } from "../core/study/history";
import type { Scene } from "../core/study/scene/load";
import { solveScene } from "../core/study/solve";
import type { Summary } from "../core/study/summary";
import { FINE_GRID } from "../core/study/summary";
import { chosenText, isAbsolute, stepsCounted } from "../core/study/summary-wording";
import { LARGE_ERROR } from "../core/study/verdict/judge";
import { defineCommand } from "./command";
import { formatOf, writeExport } from "./exporting";
import { inFile, onFile } from "./files";
import { checkOutput, extensionOf, print, refuseOtherFormat, replaceFiles } from "./output";
import { fineGridLines, outputLines } from "./outputs";
import { clearProgress, type Line, reportLines, showProgress } from "./report";
import { ERROR_FLAGS, SOLVING_FLAGS, sceneWithSettings, withEngine } from "./solving";
import { verdictLines } from "./verdict";

function stepsText(history: HistorySummary): string {
  const { kind, condition, steps } = history;
  const { time, residual } = steps[steps.length - 1];
  const figures = {
    "to time": time,
    [kind === "picard" ? "last update" : kind === "adaptive" ? "bound" : "residual"]: residual,
    condition,
  };
  const known = Object.entries(figures).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} ${short(value, 3)}`,
  );
  return [stepsCounted(history), ...known].join(", ");
}

/** The numbers of a group, each after its name. A flow's imbalance is a check, and is printed only in JSON. */
const listed = (group: object, text: (value: number, name: string) => string) =>
  Object.entries(group)
    .flatMap(([name, value]) =>
      typeof value !== "number" || name === "imbalance" ? [] : `${name} ${text(value, name)}`,
    )
    .join(", ");

/** A line for a group of numbers, and one for each group within it. `text` gets each number's path in the group. */
const groupLines = (title: string, group: object = {}, text: (value: number, path: string) => string): Line[] => [
  [title, listed(group, text)],
  ...Object.entries(group).map(
    ([key, inner]): Line => [
      "",
      typeof inner === "object" &&
        `${key.replace(/[A-Z]/g, " $&").toLowerCase()} ${listed(inner, (value, name) => text(value, `${key}.${name}`))}`,
    ],
  ),
];

function report(file: string, scene: Scene, summary: Summary): string {
  const { dofs, reference, errors, exact, flow, outlet, fineOutlet, jumps, ...others } = summary;
  const { conductivity, tortuosity, porosity, fluxes, fineGrid, ...rest } = others;
  const { accuracy, basis, history, seconds, bound, diagnosis, warnings, ...ownGroups } = rest;
  const hasOwnLines = ({ code }: Warning) => [diagnosis?.verdict, LARGE_ERROR, FINE_GRID].includes(code);
  const norm = (value: number) => short(value, 6);
  return reportLines(`${file}: ${methodLabel(scene)}`, [
    ["unknowns", listed(dofs, (count) => count.toLocaleString("en"))],
    ...groupLines(
      "reference",
      reference && { ...reference, fluxes: undefined, conductivity: undefined, tortuosity: undefined },
      norm,
    ),
    ...groupLines("errors", errors, (value, path) => (isAbsolute(summary, path) ? short(value) : percent(value, 4))),
    ...Object.entries<object>(ownGroups).flatMap(([title, group]) => groupLines(title, group, norm)),
    ...outputLines(summary),
    ["flow", flow && listed(flow, norm)],
    ["outlet", outlet && listed(outlet, (value) => short(value, 5))],
    ["", fineOutlet && `fine: ${listed(fineOutlet, (value) => short(value, 5))}`],
    ["exact", exact && `absolute errors ${listed(exact.errors, norm)}`],
    ["", exact?.fineErrors && `of the fine solution ${listed(exact.fineErrors, norm)}`],
    ["bound", bound?.energy === undefined ? undefined : `energy error at most ${percentAbove(bound.energy)}`],
    ["chosen", accuracy && chosenText(accuracy)],
    ["steps", history && stepsText(history)],
    ["jumps", jumps && listed(jumps, (jump) => percent(jump, 3))],
    ["tensor", basis?.tensor?.map((entry) => short(entry, 6)).join(", ")],
    ["seconds", listed(seconds, (time) => time.toFixed(3))],
    ...warnings.filter((warning) => !hasOwnLines(warning)).map(({ message }): Line => ["warning", message]),
    ...(diagnosis ? verdictLines(diagnosis) : []),
    ...(fineGrid ? fineGridLines(fineGrid) : []),
  ]);
}

export const solve = defineCommand({
  summary: "Solve each scene in turn, with one shared cache.",
  usage: "solve SCENE...",
  files: [1, Infinity],
  flags: {
    json: { help: "Print one line of JSON per scene." },
    ...SOLVING_FLAGS,
    ...ERROR_FLAGS,
    "no-diagnosis": { help: "Skip the verdict, its fix and the check of the fine grid." },
    "no-fluxes": { help: "Skip the fluxes, which may take an online stage for each boundary." },
    "no-fix": { help: "Give the verdict, but try no fixes. Each trial is a solve." },
    out: {
      value: "FILE",
      help: `Export as .${Object.keys(EXPORT_FORMATS).join(", .")}. A name such as .txt or .json gets the printed results.`,
    },
  },
  async run(files, given) {
    const format = given.out ? formatOf(given.out) : undefined;
    const [exported, out] = format ? [given.out, undefined] : [undefined, given.out];
    if (exported && files.length > 1)
      throw new Refusal(`--out ${exported} exports one scene, and ${files.length} are given.`);
    if (out) refuseOtherFormat(out, "the printed results");
    if (given.out) checkOutput(given.out, files);
    const json = given.json || (out && extensionOf(out) === "json");
    await withEngine(given.threads, async (engine) => {
      // Every file is read first, so that a slip in the last does not surface after an hour's work.
      const scenes: Scene[] = [];
      for (const file of files) scenes.push(await sceneWithSettings(file, given.set));
      const options = {
        reference: !given["no-reference"],
        diagnose: !given["no-diagnosis"],
        fix: !given["no-fix"],
        fineGrid: !given["no-diagnosis"],
        fluxes: !given["no-fluxes"],
        bound: given.bound,
        onProgress: showProgress,
      };
      for (const [k, scene] of scenes.entries()) {
        const study = await inFile(files[k], () => solveScene(scene, engine, options)).finally(clearProgress);
        const summary = study.summary();
        if (exported && format)
          writeExport(exported, (await import("../core/io/export/study")).exportStudy(study, format), files);
        const text = `${json ? JSON.stringify(summary) : report(files[k], scene, summary)}\n`;
        if (!out) print(text);
        else if (k) onFile(out, "write", () => appendFileSync(out, text));
        else replaceFiles([[out, text]]);
      }
    });
  },
});
