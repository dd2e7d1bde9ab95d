import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { loadScene } from "../../src/core/study/scene/load";
import { workersFor } from "../../src/workers/sweep-sharing";
import { CLI, TWIN, workplace } from "./support";

const { run, path, cwd } = workplace();
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true, dynamicTyping: true }).data;
const contents = (name) => readFileSync(path(name), "utf8");
const GRID = ["sweep", "small.json", "--threads", "1", "--vary", "method.layers=0,1,2", "--vary", "method.modes=1,4"];
const errorsOf = (rows) =>
  rows.map((row) => [row["method.layers"], row["method.modes"], row["errors.energy"]].join()).sort();

test("a row holds what solve prints, under the same names", () => {
  const rows = rowsOf(run(...GRID).stdout);
  const solved = JSON.parse(
    run("solve", "small.json", "--json", "--set", "method.layers=1", "--set", "method.modes=4").stdout,
  );
  expect(rows).toHaveLength(6);
  expect(rows[3]).toMatchObject({
    "method.layers": 1,
    "method.modes": 4,
    "dofs.coarse": 64,
    "errors.energy": solved.errors.energy,
  });
});

test("threads that solve whole points write their rows in order, with the failures among them", () => {
  const scene = { mesh: { coarse: [12, 12], refine: 8 }, method: { type: "cem", modes: 3, layers: 3 } };
  const sources = Array.from({ length: 24 }, (_, k) => k + 1);
  expect(
    workersFor(
      sources.map(() => loadScene(scene)),
      2,
      true,
    ),
  ).toBe(2);
  writeFileSync(path("uniform.json"), JSON.stringify(scene));
  // The first of these is refused when it is read, and the second when it is solved.
  const values = [...sources.slice(0, 5), "q", "1/(x-x)", ...sources.slice(5)];
  const vary = `problem.source=${values}`;
  const rows = rowsOf(run("sweep", "uniform.json", "--threads", "2", "--vary", vary).stdout);
  expect(rows.flatMap(({ failure }, k) => (failure ? k : []))).toEqual([5, 6]);
  const solved = rows.filter(({ failure }) => !failure);
  expect(solved.map((row) => row["problem.source"])).toEqual(sources);
  // The problem is linear in its source.
  for (const [k, row] of solved.entries())
    expect(row["reference.l2"] / solved[0]["reference.l2"]).toBeCloseTo(k + 1, 8);
});

test("--bound adds a bound that no row's error exceeds, and solve finds it only when asked", () => {
  const rows = rowsOf(run(...GRID, "--bound").stdout);
  expect(rows.map((row) => row["bound.energy"] >= row["errors.energy"])).toEqual(Array(6).fill(true));
  const [plain, bounded] = [[], ["--bound"]].map((flag) =>
    JSON.parse(run("solve", "small.json", "--json", ...flag).stdout),
  );
  expect(plain.bound).toBeUndefined();
  expect(bounded.bound.energy).toBeGreaterThanOrEqual(bounded.errors.energy);
});

test("methods cross with paired lists, and a place adds its spectrum", () => {
  const rows = rowsOf(
    run(
      "sweep",
      "small.json",
      "--paired",
      "--vary",
      "method.type=cem,gmsfem",
      "--vary",
      "coarse=2,4",
      "--vary",
      "method.layers=1,2",
      "--cell",
      "1,1",
    ).stdout,
  );
  expect(rows.map((row) => row["dofs.coarse"])).toEqual([12, 48, 36, 100]);
  expect(rows.every((row) => row["dofs.fine"] === 225 && row["inspect.eigenvalues.1"] > 0)).toBe(true);
});

test("a failing combination is a row with its reason, and its text stays text", () => {
  const { stdout, stderr, status } = run("sweep", "small.json", "--vary", "medium.background=-x,max(1,x)");
  const [failed, solved] = rowsOf(stdout);
  expect(failed).toMatchObject({
    "medium.background": "'-x",
    "errors.energy": null,
    failure: expect.stringMatching(/κ is -0\.03125/),
  });
  expect(solved).toMatchObject({ "medium.background": "max(1,x)", failure: null });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/1 combination failed/)]);
});

test("a torn file is resumed, and its finished rows are left as they are", () => {
  run(...GRID, "--out", "whole.csv");
  const whole = contents("whole.csv");
  const finished = `${whole.split("\n").slice(0, 3).join("\n")}\n`;
  for (const extra of [0, 30, whole.split("\n")[3].length - 3]) {
    writeFileSync(path("torn.csv"), whole.slice(0, finished.length + extra));
    run(...GRID, "--out", "torn.csv");
    expect(contents("torn.csv").startsWith(finished)).toBe(true);
    expect(errorsOf(rowsOf(contents("torn.csv")))).toEqual(errorsOf(rowsOf(whole)));
  }
});

test("a file that a spreadsheet has saved again is resumed in its own layout", () => {
  const rows = rowsOf(run(...GRID).stdout);
  const resaved = Papa.unparse(
    rows.slice(0, 2).map((row) => ({ note: "two\nlines", key: row.key, ...row })),
    { delimiter: ";" },
  );
  writeFileSync(path("resaved.csv"), `\ufeff${resaved}\r\n;;;\r\n`);
  run(...GRID, "--out", "resaved.csv");
  const resumed = rowsOf(contents("resaved.csv")).filter(({ key }) => key);
  expect(errorsOf(resumed)).toEqual(errorsOf(rows));
  expect(resumed[1].note).toBe("two\nlines");
});

test("rows are written as they finish, so a killed sweep resumes", async () => {
  const args = ["sweep", TWIN, "--threads", "1", "--vary", "method.layers=0,1,2,3,4,5", "--out", "killed.csv"];
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  await expect
    .poll(() => existsSync(path("killed.csv")) && rowsOf(contents("killed.csv")).length > 0, {
      timeout: 60_000,
      interval: 10,
    })
    .toBe(true);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(rowsOf(contents("killed.csv")).length).toBeLessThan(6);
  run(...args);
  expect(rowsOf(contents("killed.csv")).map((row) => row["method.layers"])).toEqual([0, 1, 2, 3, 4, 5]);
});

test("another study's file, or any other file, is refused and left alone", () => {
  run(...GRID, "--out", "first.csv");
  writeFileSync(path("notes.csv"), "my,notes\n");
  for (const [name, flags] of [
    ["first.csv", ["--set", "problem.source=2"]],
    ["notes.csv", []],
  ]) {
    const before = contents(name);
    expect(run(...GRID, ...flags, "--out", name)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot be resumed/),
    });
    expect(contents(name)).toBe(before);
  }
});

test("shards under GNU parallel make up the whole sweep", () => {
  const shards = spawnSync(
    "parallel",
    [
      "--will-cite",
      "-q",
      process.execPath,
      CLI,
      ...GRID,
      "--shard",
      "{}/4",
      "--out",
      "part-{}.csv",
      ":::",
      "1",
      "2",
      "3",
      "4",
    ],
    { cwd, encoding: "utf8" },
  );
  expect(shards.error, "This test needs GNU parallel.").toBeUndefined();
  expect(errorsOf([1, 2, 3, 4].flatMap((k) => rowsOf(contents(`part-${k}.csv`))))).toEqual(
    errorsOf(rowsOf(run(...GRID).stdout)),
  );
});
