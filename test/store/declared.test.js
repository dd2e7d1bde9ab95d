// The app and the command line read what entries declare, so that a new equation or method needs no edit there.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROBLEMS } from "../../src/core/equations/registry";
import { CHOICES } from "../../src/core/study/catalogue/choices";

const names = [...Object.keys(PROBLEMS), ...CHOICES.flatMap(({ id, type }) => [id, type])];
const name = `"(?:${names.join("|")})"`;

/** A kind of problem or of history, and the grid that drawing snaps to, may be spelt as a type is. */
const notAKind = String.raw`(?<!(?:\bkind|\bkindOf\([\w.]+\)|\bsnap) )`;

const BRANCHES = new RegExp(
  [
    `${notAKind}[!=]== ${name}`,
    `${name} [!=]==`,
    `case ${name}`,
    String.raw`\.(?:includes|startsWith)\(${name}\)`,
    String.raw`${name}[^[\]]*\]\.includes\([\w.?]*type\)`,
    String.raw`" in [\w.]*\b(?:problem|method)\b`,
  ].join("|"),
);

test.each([
  ['scene.problem.type === "stokes"', true],
  ['type !== "fine"', true],
  ['case "gmsfem":', true],
  ['["cem", "lod"].includes(method.type)', true],
  ['"overrides" in scene.method', true],
  ['kindOf(scene) === "transport"', false],
  ["scene.problem.type !== before.problem.type", false],
])("%s is a branch on a name: %s", (code, found) => expect(BRANCHES.test(code)).toBe(found));

test.each(["ui", "store", "view", "cli", "workers"])(
  "src/%s never branches on a problem's or method's name",
  (folder) => {
    const files = readdirSync(`src/${folder}`, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
    const found = files.flatMap((file) =>
      readFileSync(`src/${folder}/${file}`, "utf8")
        .split("\n")
        .filter((line) => BRANCHES.test(line))
        .map((line) => `${file}: ${line.trim()}`),
    );
    expect(files.length).toBeGreaterThan(0);
    expect(found).toEqual([]);
  },
);
