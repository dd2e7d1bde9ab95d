// Elasticity, time steps and iterations on the command line.
import { writeFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { workplace } from "./support";

const { run, path } = workplace();
const perforations = [{ type: "rectangle", min: [0.125, 0.125], max: [0.25, 0.25] }];
writeFileSync(
  path("holed.json"),
  JSON.stringify({ mesh: { coarse: [2, 2], refine: 8 }, perforations, method: { type: "gmsfem" } }),
);

const flagsOf = (settings) => ["--threads", "1", ...settings.flatMap((setting) => ["--set", setting])];
const solve = (...settings) => run("solve", "holed.json", ...flagsOf(settings));
const solved = (...settings) => JSON.parse(run("solve", "holed.json", "--json", ...flagsOf(settings)).stdout);
const numbersIn = (text, pattern) => pattern.exec(text).slice(1).map(Number);
const COUPLED = ["problem.type=thermoelasticity", "problem.steps=4", "problem.endTime=0.2"];

test("solve reports the temperature beside the displacement, and the time steps", () => {
  const [{ stdout }, { errors }] = [solve(...COUPLED), solved(...COUPLED)];
  const [l2, energy] = numbersIn(stdout, /errors .*\n +temperature l2 ([\d.]+)%, energy ([\d.]+)%/);
  expect(l2 / errors.temperature.l2).toBeCloseTo(100, 0);
  expect(energy / errors.temperature.energy).toBeCloseTo(100, 0);
  expect(stdout).toMatch(/steps +4 time steps, to time 0.2\n/);
  expect(stdout).not.toMatch(/NaN|object|undefined/);
});

test("solve reports the iterations and the condition number", () => {
  const { history } = solved("method.solver=schwarz");
  const [count, condition] = numbersIn(
    solve("method.solver=schwarz").stdout,
    /(\d+) preconditioned iterations, residual \S+, condition (\S+)/,
  );
  expect(count).toBe(history.count);
  expect(condition / history.condition).toBeCloseTo(1, 1);
  expect(solve("medium.background=1 + u").stdout).toMatch(/\d+ Picard iterations, last update/);
});

test("--set replaces a support by another kind, and changes one component", () => {
  const bar = [
    "perforations=[]",
    "problem.type=elasticity",
    "problem.force=[0,0]",
    "problem.poisson=0",
    "method.type=fine",
  ];
  const supports = ["left.roller=0", "bottom.roller=0", "right.traction[0]=3"].map(
    (text) => `problem.boundary.${text}`,
  );
  // u = (3x, 0)
  const { reference } = solved(...bar, ...supports);
  expect(reference.l2).toBeCloseTo(Math.sqrt(3), 9);
  expect(reference.energy).toBeCloseTo(3, 9);
  expect(solve(...bar, "problem.boundary.left.neumann=0")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/neumann/),
  });
});

test("--set reaches the heat's boundary, and lists of training values", () => {
  const insulated = ["left", "right", "bottom", "top", "perforations"].map(
    (side) => `problem.heatBoundary.${side}.neumann=0`,
  );
  // A unit source warms an insulated body evenly, by the time that has passed.
  const { reference } = solved(...COUPLED, ...insulated, "problem.expansion=0");
  expect(reference.temperature.l2).toBeCloseTo(0.2 * Math.sqrt(63 / 64), 9);
  expect(solve(...COUPLED, ...insulated, "problem.expansion=0").stdout).toMatch(
    /temperature: The fine solution is constant/,
  );
  const trained = ['parameters={"mu":1}', "medium.background=1 + mu*x", "method.type=offline-rb"];
  expect(solve(...trained, "method.training=[0,1,2]", "method.parameter=mu").status).toBe(0);
  expect(solve(...trained, "method.parameter=nu")).toMatchObject({ status: 2, stderr: expect.stringMatching(/nu/) });
});

test("inspect lists the perforation modes of a cell that has a hole", () => {
  const flags = flagsOf(["method.type=dg-gmsfem-perforation", "method.perforationModes=2"]);
  const inspect = (cell, ...more) => run("inspect", "holed.json", "--cell", cell, ...flags, ...more).stdout;
  const { perforationEigenvalues, perforationModes } = JSON.parse(inspect("0,0", "--json"));
  const rows = inspect("0,0")
    .split(/perforation +eigenvalue\n/)[1]
    .trim()
    .split("\n");
  expect(perforationModes).toBe(2);
  expect(rows.map((row) => row.endsWith("kept"))).toEqual(perforationEigenvalues.map((_, k) => k < 2));
  expect(Number(rows[1].split(/ +/)[1]) / perforationEigenvalues[1]).toBeCloseTo(1, 3);
  expect(inspect("1,1")).not.toMatch(/perforation|threshold/);
});

test("a sweep has columns for the temperature and for iterations", () => {
  const rowsOf = (settings, vary) =>
    Papa.parse(run("sweep", "holed.json", ...flagsOf(settings), "--vary", vary).stdout, {
      header: true,
      skipEmptyLines: true,
      dynamicTyping: true,
    }).data;
  const { temperature } = solved(...COUPLED, "method.modes=2").errors;
  expect(rowsOf(COUPLED, "method.modes=1,2")[1]).toMatchObject({
    "errors.temperature.l2": temperature.l2,
    "errors.temperature.energy": temperature.energy,
  });
  const { count, condition } = solved("method.solver=schwarz").history;
  expect(rowsOf([], "method.solver=direct,schwarz")).toMatchObject([
    { "history.count": null },
    { "history.count": count, "history.condition": condition },
  ]);
});

test("any number of threads gives one result", () => {
  const errorsWith = (threads) =>
    JSON.parse(
      run(
        "solve",
        "holed.json",
        "--json",
        "--threads",
        threads,
        "--set",
        "mesh.coarse=[8,8]",
        "--set",
        "problem.type=elasticity",
      ).stdout,
    ).errors;
  expect(errorsWith("3")).toEqual(errorsWith("1"));
});
