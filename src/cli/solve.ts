import { appendFileSync, writeFileSync } from "node:fs";
import { percent, short } from "../core/scene/wording";
import { methodEntry } from "../core/study/registry";
import type { Scene } from "../core/study/scene";
import { type Summary, solveScene } from "../core/study/solve";
import { defineCommand } from "./command";
import { inFile, onFile, refuseOverwriting } from "./files";
import { clearProgress, showProgress } from "./progress";
import { REFERENCE_FLAG, SOLVING_FLAGS, sceneWithSettings, withEngine } from "./solving";

function report(
  file: string,
  scene: Scene,
  { dofs, reference, errors, seconds, diagnosis, warnings }: Summary,
): string {
  const listed = (values: object, text: (value: number) => string) =>
    Object.entries(values)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${text(value)}`))
      .join(", ");
  const absolute = warnings.some(({ code }) => code === "zero-reference");
  const lines = [
    ["unknowns", listed(dofs, (count) => count.toLocaleString("en"))],
    ["reference", reference && listed(reference, (norm) => short(norm, 6))],
    ["errors", errors && listed(errors, (error) => (absolute ? short(error) : percent(error, 4)))],
    ["expected", diagnosis && `energy error roughly ${percent(diagnosis.expectedError)}`],
    ["seconds", listed(seconds, (time) => time.toFixed(3))],
    ...warnings.map(({ message }) => ["warning", message]),
    [
      "fix",
      diagnosis?.fix &&
        `${diagnosis.fix.label}:${Object.entries(diagnosis.fix.method)
          .map(([key, value]) => ` --set method.${key}=${typeof value === "string" ? value : JSON.stringify(value)}`)
          .join("")}`,
    ],
  ];
  return [
    `${file}: ${methodEntry(scene.method.type).label}`,
    ...lines.flatMap(([name, text]) => (text ? `  ${name?.padEnd(11)}${text}` : [])),
  ].join("\n");
}

export const solve = defineCommand({
  summary: "Solve each scene in turn, with one shared cache.",
  usage: "solve SCENE...",
  files: [1, Infinity],
  flags: {
    json: { help: "Print one line of JSON per scene." },
    ...SOLVING_FLAGS,
    ...REFERENCE_FLAG,
    "no-diagnosis": { help: "Skip the diagnosis, which may solve again with more modes." },
    out: { value: "FILE", help: "Write the results there instead of to standard output." },
  },
  async run(files, given) {
    const { out } = given;
    await withEngine(given.threads, async (engine) => {
      // Every file is read first, so that a slip in the last does not surface after an hour's work.
      const scenes: Scene[] = [];
      for (const file of files) scenes.push(await sceneWithSettings(file, given.set));
      if (out) {
        refuseOverwriting(out, files);
        onFile(out, "write", () => appendFileSync(out, ""));
      }
      const options = { reference: !given["no-reference"], diagnose: !given["no-diagnosis"], onProgress: showProgress };
      for (const [k, scene] of scenes.entries()) {
        const summary = (
          await inFile(files[k], () => solveScene(scene, engine, options)).finally(clearProgress)
        ).summary();
        const text = `${given.json ? JSON.stringify(summary) : report(files[k], scene, summary)}\n`;
        if (out) writeFileSync(out, text, { flag: k ? "a" : "w" });
        else process.stdout.write(text);
      }
    });
  },
});
