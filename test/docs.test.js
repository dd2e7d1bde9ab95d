import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020";
import { expect, test } from "vitest";
import { jsonSchema, optionsReference } from "../scripts/reference";
import { EXAMPLES } from "../src/content/examples";
import { parseJson } from "../src/core/io/json";
import { loadWork } from "../src/core/io/work";
import { METHODS } from "../src/core/study/registry";
import { loadScene } from "../src/core/study/scene";
import { circle, readCase } from "./support";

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
  const pages = readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => readFileSync(`docs/${name}`, "utf8"));
  const examples = pages.flatMap((page) => [...page.matchAll(/```jsonc\n(.*?)```/gs)]);
  expect(examples.length).toBeGreaterThan(1);
  for (const [, text] of examples) expect(loadWork(parseJson(text)).scene.version).toBe(1);
});

test("the manual's table of methods and problems says what scenes load", () => {
  const section = readFileSync("docs/methods.md", "utf8").split("## Which method solves what")[1].split("\n## ")[0];
  const rows = [...section.matchAll(/^\| (`.*?) \| (.*) \|$/gm)];
  const posed = (type, options) => ({ problem: { type, ...options } });
  const columns = [
    [{}],
    [posed("diffusion", { transient: true })],
    [{ medium: { background: "1 + u^2" } }],
    [posed("advection-diffusion")],
    [{ ...posed("diffusion", { holes: "penalised" }), perforations: [circle(0.5, 0.5, 0.1)] }],
    [posed("elasticity"), posed("thermoelasticity")],
    [posed("dual-continuum"), posed("helmholtz")],
    [posed("transport")],
  ];
  const listed = new Set();
  for (const [, names, answers] of rows) {
    for (const [, type] of names.matchAll(/`([\w-]+)`/g)) {
      listed.add(type);
      const method = { type, ...(names.includes("discontinuous") && { elements: "discontinuous" }) };
      for (const [k, answer] of answers.split(" | ").entries()) {
        for (const scene of columns[k]) {
          const loading = expect(() => loadScene({ ...scene, method }), `${names}, column ${k + 1}`);
          if (answer === "yes") loading.not.toThrow();
          else loading.toThrow(/cannot solve this scene/);
        }
      }
    }
  }
  expect([...listed].sort()).toEqual(Object.keys(METHODS).sort());
});
