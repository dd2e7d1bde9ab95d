// What the command line writes never costs what was there.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { CLI, workplace } from "./support";

const { cwd, path, run } = workplace();
const contents = (name) => readFileSync(path(name), "utf8");
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;
const SWEEP = ["sweep", "small.json", "--threads", "1", "--vary", "problem.source=1,2,3,4,5,6,7,8"];
const inShell = (script) => spawnSync("bash", ["-c", script, "-", process.execPath, CLI], { cwd, encoding: "utf8" });

test.each(["old.vtu", "old.mtx"])("an export that fails leaves %s as it was", (name) => {
  writeFileSync(path(name), "earlier results");
  const { status, stderr } = inShell(`trap '' XFSZ; ulimit -f 4; "$1" "$2" solve small.json --out ${name}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`Cannot write ${name}`)]);
  expect(contents(name)).toBe("earlier results");
  expect(readdirSync(cwd).filter((file) => /\.part$|^old\..*\.mtx$/.test(file))).toEqual([]);
});

test("a solve that is refused leaves no file, and a link is written through", () => {
  expect(run("solve", "small.json", "--set", "medium.background=-x", "--out", "none.txt").status).toBe(2);
  expect(existsSync(path("none.txt"))).toBe(false);
  writeFileSync(path("real.json"), "");
  symlinkSync("real.json", path("link.json"));
  run("solve", "small.json", "--out", "link.json");
  expect([lstatSync(path("link.json")).isSymbolicLink(), JSON.parse(contents("real.json")).dofs.fine]).toEqual([
    true,
    225,
  ]);
});

test("a full disk under the standard output is told", () => {
  const scripts = [`trap '' XFSZ; ulimit -f 0; "$1" "$2" solve small.json > full.txt`];
  if (existsSync("/dev/full")) scripts.push(`"$1" "$2" ${SWEEP.join(" ")} > /dev/full`);
  for (const script of scripts)
    expect(inShell(script)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Cannot write the standard output"),
    });
});

test("sweeps that share a file write each row once", async () => {
  const children = [0, 1, 2].map(() => spawn(process.execPath, [CLI, ...SWEEP, "--out", "shared.csv"], { cwd }));
  expect((await Promise.all(children.map((child) => once(child, "exit")))).map(([code]) => code)).toEqual([0, 0, 0]);
  expect(
    rowsOf(contents("shared.csv"))
      .map((row) => row["problem.source"])
      .join(""),
  ).toBe("12345678");
});

test("no other command replaces a sweep's results", () => {
  run(...SWEEP, "--out", "study.csv");
  const before = contents("study.csv");
  expect(run("solve", "small.json", "--out", "study.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("holds a sweep"),
  });
  expect(contents("study.csv")).toBe(before);
});

test("a file holds what its name promises", () => {
  for (const command of [SWEEP, ["solve", "small.json"]])
    expect(run(...command, "--out", "t.tex")).toMatchObject({ status: 2, stderr: expect.stringContaining(".tex") });
  expect(existsSync(path("t.tex"))).toBe(false);
  run(...SWEEP, "--out", "t.tsv");
  expect(contents("t.tsv")).toMatch(/^problem\.source\tdofs\.fine\t/);
});

test("settings apply before a scene is judged", () => {
  const mesh = { coarse: [3, 3], refine: 4 };
  const problem = { type: "advection-diffusion", velocity: [3, 2] };
  const titleOf = (scene, ...settings) => {
    writeFileSync(path("scene.json"), JSON.stringify(scene));
    const { stdout, stderr } = run("solve", "scene.json", ...settings.flatMap((setting) => ["--set", setting]));
    return (stdout || stderr).split("\n")[0];
  };
  expect(titleOf({ mesh, problem }, "method.type=msfem")).toBe("scene.json: MsFEM, linear");
  expect(titleOf({ mesh }, "problem.type=advection-diffusion")).toBe("scene.json: Adv-MsFEM-B, high order");
  expect(titleOf({ mesh, method: { type: "cem", modes: 0 } }, "method.modes=2")).toBe("scene.json: CEM-GMsFEM");
  expect(titleOf({ mesh, problem, method: { type: "cem" } }, "method.type=fem")).toBe("scene.json: Coarse FEM");
  const rows = rowsOf(run("sweep", "scene.json", "--vary", "method.type=fem,msfem-os").stdout);
  expect(rows.map(({ failure }) => failure)).toEqual(["", ""]);
});
