import { appendFileSync } from "node:fs";
import { EXPORT_FORMATS } from "../core/io/export/formats";
import { Refusal } from "../core/scene/refusal";
import { percent, percentAbove, short } from "../core/scene/wording";
import { methodLabel } from "../core/study/catalogue/choices";
import type { HistorySummary } from "../core/study/history";
import type { Scene } from "../core/study/scene/load";
import { solveScene } from "../core/study/solve";
import type { Summary } from "../core/study/summary";
import { isAbsolute, stepsCounted } from "../core/study/summary-wording";
import { defineCommand } from "./command";
import { formatOf, writeExport } from "./exporting";
import { inFile, onFile } from "./files";
import { checkOutput, extensionOf, print, refuseOtherFormat, replaceFiles } from "./output";
import { clearProgress, showProgress } from "./progress";
import { reportLines } from "./report";
import { ERROR_FLAGS, SOLVING_FLAGS, sceneWithSettings, withEngine } from "./solving";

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

function report(
  file: string,
  scene: Scene,
  {
    dofs,
    reference,
    errors,
    exact,
    flow,
    outlet,
    fineOutlet,
    jumps,
    basis,
    history,
    seconds,
    bound,
    diagnosis,
    warnings,
  }: Summary,
): string {
  const listed = (values: object, text: (value: number, name: string) => string) =>
    Object.entries(values)
      .flatMap(([name, value]) => (typeof value !== "number" ? [] : `${name} ${text(value, name)}`))
      .join(", ");
  const norm = (value: number) => short(value, 6);
  const error = (group: string) => (value: number, name: string) =>
    isAbsolute({ warnings }, group + name) ? short(value) : percent(value, 4);
  return reportLines(`${file}: ${methodLabel(scene)}`, [
    ["unknowns", listed(dofs, (count) => count.toLocaleString("en"))],
    ["reference", reference && listed(reference, norm)],
    ["", reference?.temperature && `temperature ${listed(reference.temperature, norm)}`],
    ["", reference?.flow && `flow ${listed({ ...reference.flow, imbalance: undefined }, norm)}`],
    ["", reference?.overTime && `over time ${listed(reference.overTime, norm)}`],
    ["errors", errors && listed(errors, error(""))],
    ["", errors?.overTime && `over time ${listed(errors.overTime, error("overTime."))}`],
    ["", errors?.temperature && `temperature ${listed(errors.temperature, error("temperature."))}`],
    ["flow", flow && listed({ ...flow, imbalance: undefined }, norm)],
    ["outlet", outlet && listed(outlet, (value) => short(value, 5))],
    ["", fineOutlet && `fine: ${listed(fineOutlet, (value) => short(value, 5))}`],
    ["exact", exact && `absolute errors ${listed(exact.errors, norm)}`],
    ["", exact?.fineErrors && `of the fine solution ${listed(exact.fineErrors, norm)}`],
    ["bound", bound?.energy === undefined ? undefined : `energy error at most ${percentAbove(bound.energy)}`],
    ["steps", history && stepsText(history)],
    ["jumps", jumps && listed(jumps, (jump) => percent(jump, 3))],
    ["tensor", basis?.tensor?.map((entry) => short(entry, 6)).join(", ")],
    ["expected", diagnosis && `energy error roughly ${percent(diagnosis.expectedError)}`],
    ["seconds", listed(seconds, (time) => time.toFixed(3))],
    ...warnings.map(({ message }): [string, string] => ["warning", message]),
    [
      "fix",
      diagnosis?.fix &&
        `${diagnosis.fix.label}:${Object.entries(diagnosis.fix.method)
          .map(([key, value]) => ` --set method.${key}=${typeof value === "string" ? value : JSON.stringify(value)}`)
          .join("")}`,
    ],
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
    "no-diagnosis": { help: "Skip the diagnosis, which may solve again with more modes." },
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
