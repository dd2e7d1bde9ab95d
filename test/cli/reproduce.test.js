import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { expectNear } from "../support";
import { CLI, workplace } from "./support";

const { run, path } = workplace();
const BROWN = "brown2015-msfem-neumann-perforated";
const reproduce = (...args) => run("reproduce", BROWN, "--threads", "1", ...args);

test("--json gives a record per row, whose scene gives the same number to solve", () => {
  const { status, stdout, stderr } = reproduce("--experiment", "pixels", "--json");
  const records = JSON.parse(stdout);
  expect([status, records.length]).toEqual([0, 16]);
  expect(stderr).toContain("16 of 16 rows passed");
  const record = records.find(({ expected }) => expected === 0.0136958);
  expect(Object.keys(record)).toEqual(["label", "computed", "expected", "source", "tolerance", "pass", "scene"]);
  expect(record).toMatchObject({
    label: expect.stringMatching(/pixel grid.*H = 1\/4/),
    source: "independent",
    pass: true,
  });

  writeFileSync(path("row.json"), JSON.stringify(record.scene));
  const { errors, reference } = JSON.parse(run("solve", "row.json", "--json", "--threads", "1").stdout);
  expectNear(errors.l2 * reference.l2, record.computed, 1e-12);
});

test("a table shows ours, the expected and the published value, and the caveat", () => {
  const { status, stdout } = reproduce("--experiment", "homogenized");
  expect(status).toBe(0);
  expect(stdout).toMatch(/Maximum of u₀ +0\.30\d+ +0\.30277 +± 7e-4 +independent \(paper: 0\.3026\) +pass/);
  expect(stdout).toContain("Caveat: The paper uses this model");
});

test("a row that fails is marked, and the exit code is 1", () => {
  cpSync(dirname(CLI), path("copy"), { recursive: true });
  writeFileSync(path("copy/package.json"), '{"type": "module"}');
  const file = path(`copy/${readdirSync(path("copy")).find((name) => name.startsWith(BROWN))}`);
  writeFileSync(file, readFileSync(file, "utf8").replace(".71726", ".8"));
  const args = [path("copy/cli.js"), "reproduce", BROWN, "--experiment", "homogenized", "--threads", "1"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(status).toBe(1);
  expect(stdout).toMatch(/Porosity.*FAIL\n.*pass\n[\s\S]*2 of 3 rows passed/);
});

test.each([
  [["brown"], /no paper "brown"[\s\S]*efendiev1999-msfem-thesis[\s\S]*biezemans2024-msfem-advection/],
  [["constructor"], /no paper "constructor"/],
  [[BROWN, "--experiment", "table-9"], /no experiment "table-9".*table-3/],
  [[BROWN, "--experiment", "table-4"], /Add --full/],
  [["--experiment", "pixels"], /needs the paper's name/],
])("%j is refused", (args, message) => {
  const { status, stdout, stderr } = run("reproduce", ...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});
