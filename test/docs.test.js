import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Ajv from "ajv/dist/2020";
import { expect, test } from "vitest";
import { jsonSchema, optionsReference } from "../scripts/reference";
import { EXAMPLES } from "../src/content/examples";
import { LESSON_TITLES } from "../src/content/lessons/titles";
import { PAPERS } from "../src/content/papers";
import { parseJson } from "../src/core/io/json";
import { loadWork } from "../src/core/io/work";
import { loadScene } from "../src/core/study/scene/load";
import { readCase } from "./support";

const PAGES = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

test("the options reference is current", () => expect(optionsReference()).toMatchFileSnapshot("../docs/options.md"));
test("the JSON Schema is current", () => expect(jsonSchema()).toMatchFileSnapshot("../docs/scene.schema.json"));

test("the JSON Schema accepts scenes as written and as saved, and rejects misspelt ones", () => {
  const accepts = new Ajv({ strict: false }).compile(JSON.parse(jsonSchema()));
  const scenes = [...EXAMPLES.map(({ scene }) => scene), ...Object.keys(readCase("expected")).map(readCase)];
  expect([...scenes, ...scenes.map(loadScene)].filter((scene) => !accepts(JSON.parse(JSON.stringify(scene))))).toEqual(
    [],
  );
  expect([{ metod: {} }, { method: { type: "cem", modes: 0 } }, { mesh: { coarse: [1] } }].filter(accepts)).toEqual([]);
});

test("the manual's JSON examples load", () => {
  const examples = PAGES.flatMap((page) => [...readFileSync(page, "utf8").matchAll(/```jsonc\n(.*?)```/gs)]);
  expect(examples.length).toBeGreaterThan(1);
  for (const [, text] of examples) expect(loadWork(parseJson(text)).scene.version).toBe(2);
});

test("every option's values are described", () => expect(optionsReference()).not.toContain("undefined"));

test("the manual's links lead to files and headings that exist", () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, "")
        .replaceAll(" ", "-"),
    );
  const broken = ["README.md", ...PAGES].flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const path = file ? join(dirname(page), file) : page;
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the manual lists every page, paper and lesson", () => {
  const missing = (page, names) => names.filter((name) => !readFileSync(page, "utf8").includes(name));
  expect(missing("README.md", PAGES)).toEqual([]);
  expect(missing("docs/papers.md", [...PAPERS.keys()])).toEqual([]);
  expect(missing("docs/teaching.md", Object.keys(LESSON_TITLES))).toEqual([]);
});
