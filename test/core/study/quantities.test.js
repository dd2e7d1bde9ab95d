// What entries declare, against what their solves report.
import { expect, test } from "vitest";
import { PROBLEMS } from "../../../src/core/equations/registry";
import { choicesFor, methodOf, objectionTo } from "../../../src/core/study/catalogue/choices";
import { loadScene } from "../../../src/core/study/scene/load";
import { resultColumns, resultValue } from "../../../src/core/study/sweep";
import { solve } from "../../support";

const mesh = { coarse: [3, 3], refine: 4 };

test.each([
  ["diffusion", { type: "gmsfem" }, false],
  ["diffusion", { type: "gmsfem-dg", modes: 3 }, true],
  ["diffusion", { type: "cem" }, false],
  ["diffusion", { type: "cem", coupling: "dg" }, true],
  ["diffusion", { type: "msfem-lin" }, false],
  ["diffusion", { type: "msfem-os" }, true],
  ["diffusion", { type: "msfem-cr" }, true],
  ["stokes", { type: "stokes-cr3" }, true],
  ["stokes", { type: "gmsfem-perf-stokes" }, false],
])("a sweep of %s with %o has a column for the jumps exactly if there are any", async (type, method, jumps) => {
  const scene = loadScene({ mesh, problem: { type }, method });
  const summary = await solve(scene, { diagnose: false });
  expect(resultColumns([scene], false).includes("jumps.rms")).toBe(jumps);
  expect(resultValue(summary, "jumps.rms") !== undefined).toBe(jumps);
});

test.each(Object.keys(PROBLEMS))("every error that %s declares is in its summary", async (type) => {
  const scene = loadScene({ mesh, problem: { type } });
  const summary = await solve(scene, { diagnose: false });
  const errors = PROBLEMS[type].quantities.filter(({ format, applies }) => format === "error" && !applies);
  expect(errors.length).toBeGreaterThan(1);
  for (const { path } of errors) expect(resultValue(summary, path), path).toBeTypeOf("number");
});

test("methods for a plane refuse a domain with three sides", () => {
  const reasons = (type) => {
    const scene = loadScene({ mesh, problem: { type } });
    const solid = { ...scene, domain: { size: [1, 1, 1] } };
    return new Set(choicesFor(type).map((choice) => objectionTo(solid, methodOf(choice))));
  };
  for (const type of ["stokes", "transport", "two-phase"])
    expect([...reasons(type)]).toEqual(["it is not built for 3 dimensions"]);
});
