// Sweep files that version 0.1.0 wrote, each with the scene and the flags that made it.
import { readFileSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { sweepKey } from "../../src/cli/sweep-key";
import { withValue } from "../../src/core/scene/paths";
import { withScope } from "../../src/core/scene/values";
import { sceneSchema } from "../../src/core/study/catalogue/registry";
import { draftScene } from "../../src/core/study/scene/load";
import { orVersion1 } from "../../src/core/study/scene/versions";
import { workplace } from "./support";

const { run, path } = workplace();
const RELEASED = readFileSync("test/fixtures/v1/sweeps.jsonl", "utf8").trim().split("\n").map(JSON.parse);
const named = (name) => RELEASED.find((sweep) => sweep.name === name);
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;
const keysOf = (text) => rowsOf(text).map(({ key }) => key);

/** Runs the sweep again on a file with this text, and returns the file's new text. */
function resumed({ scene, flags, file }, text) {
  writeFileSync(path("scene.json"), JSON.stringify(scene));
  writeFileSync(path(file), text);
  const outcome = run("sweep", "scene.json", "--threads", "1", ...flags.split(" "), "--out", file);
  // A failed row is reported each time that it is solved, so silence shows that the finished one was not.
  expect(outcome).toMatchObject({ status: 0, stderr: "" });
  return readFileSync(path(file), "utf8");
}

test.each(RELEASED)("a file that was cut short in its last row gains that row alone: $name", (sweep) => {
  const finished = rowsOf(sweep.text).slice(0, -1);
  const text = resumed(sweep, sweep.text.slice(0, -20));
  expect(rowsOf(text).slice(0, -1)).toMatchObject(finished);
  expect(keysOf(text)).toEqual(keysOf(sweep.text));
});

test("a finished file is left as it is, and one that was cut in its header starts again", () => {
  const [failed, plain] = [named("a failed row"), named("defaults")];
  expect(resumed(failed, failed.text)).toBe(failed.text);
  expect(keysOf(resumed({ ...plain, scene: orVersion1(plain.scene) }, plain.text.slice(0, 40)))).toEqual(
    keysOf(plain.text),
  );
});

test("a file gains the result columns that it lacks, and its old cells stay as they are", () => {
  const sweep = named("negative sources, with the DG coupling");
  const { "errors.l2": dropped, ...old } = rowsOf(sweep.text)[0];
  const [first, second] = rowsOf(resumed(sweep, `${Papa.unparse([old])}\n`));
  expect([dropped > 0, old["problem.source"]]).toEqual([true, "-1"]);
  expect(first).toMatchObject({ ...old, "errors.l2": "" });
  expect(Object.keys(first).slice(-2)).toEqual(["failure", "key"]);
  // The problem is linear, so its relative error does not depend on the size of the source.
  expect(Number(second["errors.l2"])).toBeCloseTo(Number(dropped), 7);
});

test("a file is refused and left alone if it lacks a varied field, or a bound that is asked for", () => {
  const { scene, flags, text } = named("defaults");
  writeFileSync(path("scene.json"), JSON.stringify(scene));
  for (const more of ["--vary method.layers=1", "--bound"]) {
    writeFileSync(path("old.csv"), text);
    const outcome = run("sweep", "scene.json", ...`${flags} ${more} --out old.csv`.split(" "));
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringMatching(/has no column/) });
    expect(readFileSync(path("old.csv"), "utf8")).toBe(text);
  }
});

/** The schema of an imagined release, in which every object of a scene begins with a new option. */
function withNewOption(schema) {
  const { shape, innerType, element, valueType, options } = schema.def;
  const changed = (parts) => schema.clone(z.util.mergeDefs(schema.def, parts));
  if (innerType) return changed({ innerType: withNewOption(innerType) });
  if (element) return changed({ element: withNewOption(element) });
  if (valueType) return changed({ valueType: withNewOption(valueType) });
  if (options) return changed({ options: options.map(withNewOption) });
  if (!shape) return schema;
  const fields = Object.entries(shape).map(([key, field]) => [key, withNewOption(field)]);
  return z.strictObject({ added: z.number().default(7), ...Object.fromEntries(fields) });
}

const LATER = withNewOption(sceneSchema);
const filledLater = (scene) => withScope({ parameters: scene.parameters, dimension: 2 }, () => LATER.parse(scene));
const baseOf = ({ text }) => keysOf(text)[0].split(":")[0];

test.each(RELEASED.filter(({ flags }) => !/--(set|cell|node|edge)/.test(flags)))(
  "new options with defaults leave the key as it was released: $name",
  (sweep) => {
    const scene = { ...filledLater(draftScene(orVersion1(sweep.scene))), version: 1 };
    expect([scene.added, scene.mesh.added, scene.problem.added, scene.method.added]).toEqual([7, 7, 7, 7]);
    expect(sweepKey(scene, true, undefined, LATER)).toBe(baseOf(sweep));
  },
);

test("a change to any number of a scene, new or old, gives a key of its own", () => {
  const numbersIn = (value, path = []) =>
    typeof value === "object"
      ? Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, [...path, Array.isArray(value) ? +key : key]))
      : typeof value === "number"
        ? [[path, value + 1]]
        : [];
  for (const name of ["every kind of shape", "noise, a table and a tensor", "a moving medium"]) {
    const scene = filledLater(draftScene(named(name).scene));
    const scenes = [scene, ...numbersIn(scene).map((edit) => withValue(scene, ...edit))];
    expect(scenes.length).toBeGreaterThan(30);
    expect(new Set(scenes.map((one) => sweepKey(one, true, undefined, LATER))).size).toBe(scenes.length);
  }
});

describe("the versions of the format", () => {
  const BASE = { mesh: { coarse: [3, 3], refine: 4 }, medium: { background: "1 + 9*x*y" } };

  /** The outcome of a sweep into `file`, with the file's rows. */
  function swept(scene, vary, file) {
    writeFileSync(path("scene.json"), JSON.stringify(scene));
    const outcome = run("sweep", "scene.json", "--threads", "1", "--vary", vary, "--out", file);
    return { ...outcome, rows: rowsOf(readFileSync(path(file), "utf8")) };
  }

  test("a method that a row brings in has the defaults of the file's version, and the two are never mixed", () => {
    const scene = { ...BASE, method: { type: "fem" } };
    swept({ mesoscope: 1, scene: { ...scene, version: 1 } }, "method.type=fem", "first.csv");
    // Version 1 gave CEM three modes in each of the nine cells.
    expect(swept(scene, "method.type=fem,cem", "first.csv").rows[1]).toMatchObject({ "dofs.coarse": "27" });
    const refused = swept({ ...scene, version: 2 }, "method.type=gmsfem", "first.csv");
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/another scene/), rows: { length: 2 } });
    expect(swept(scene, "method.type=cem", "second.csv").status).toBe(0);
    expect(swept({ ...scene, version: 1 }, "method.type=cem", "second.csv").status).toBe(2);
  });

  test("a sweep over numbers resumes after its scene has been saved again as version 2", () => {
    const old = { ...BASE, version: 1, method: { type: "cem" } };
    const [row] = swept(old, "problem.source=1", "saved.csv").rows;
    expect(swept(draftScene(old), "problem.source=1,2", "saved.csv")).toMatchObject({ status: 0, rows: [row, {}] });
    expect(swept({ ...old, version: 2 }, "problem.source=3", "saved.csv").status).toBe(2);
  });
});
