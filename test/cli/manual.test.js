// The manual's worked examples. Each command is run, and must print what its page shows.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { expectNear } from "../support";
import { CLI, workplace } from "./support";

const { cwd, path } = workplace();
mkdirSync(path("node_modules"));
symlinkSync(resolve("."), path("node_modules/mesoscope"));
for (const folder of ["dist", "test"]) symlinkSync(resolve(folder), path(folder));

const PAGES = readdirSync("docs")
  .filter((name) => name.endsWith(".md") && name !== "architecture.md")
  .map((name) => `docs/${name}`);
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
const wordsOf = (text) => text.replace(NUMBER, "#").replace(/ +/g, " ").trim();

/** What a command prints, without the line of timings that the manual leaves out. */
function printedBy(command) {
  const script = `mesoscope() { node "$CLI" "$@"; }; { ${command}; } 2>&1`;
  const { stdout } = spawnSync("sh", ["-c", script], { cwd, env: { ...process.env, CLI }, encoding: "utf8" });
  return stdout.replace(/^ {2}seconds .*\n/gm, "");
}

test.each(["README.md", ...PAGES])("the example of %s prints what the page shows", (page) => {
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)];
  // A block is a file if its first line is a comment with a file's name. A table is always data.csv.
  for (const [, language, text] of blocks) {
    const name = language === "csv" ? "data.csv" : /^\/\/ (\S+)\n/.exec(text)?.[1];
    if (name) writeFileSync(path(name), text);
  }
  const runs = blocks.flatMap(([, language, text]) => (language === "console" ? text.split(/^\$ /m).slice(1) : []));
  expect(runs.length).toBeGreaterThan(0);
  for (const [command, ...lines] of runs.map((run) => run.split("\n"))) {
    const [shown, printed] = [lines.join("\n"), printedBy(command)];
    expect(wordsOf(printed), command).toBe(wordsOf(shown));
    // A report rounds its errors to four digits, and a value such as 1e-15 is only rounding.
    const numbers = printed.match(NUMBER);
    for (const [k, number] of shown.match(NUMBER).entries()) expectNear(Number(numbers[k]), Number(number), 1e-3, 1e-9);
  }
});
