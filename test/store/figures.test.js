// What the status bar, Compare and Sweep offer for a scene.
import { expect, test } from "vitest";
import { PROBLEMS } from "../../src/core/equations/registry";
import { percent } from "../../src/core/scene/wording";
import { choicesFor, methodOf, objectionTo } from "../../src/core/study/catalogue/choices";
import { loadScene } from "../../src/core/study/scene/load";
import { figuresOf } from "../../src/ui/figures";
import { resultFor, resultsFor } from "../../src/ui/studies/sweep-fields";
import { areTooFew, rivalsOf } from "../../src/ui/studies/variants";
import { solve } from "../support";

const mesh = { coarse: [2, 2], refine: 4 };
const WALL = { dirichlet: [0, 0] };
const SLIDING = { dirichlet: ["y", 0] };

test.each([
  ["a fluid at rest under its weight", { force: [0, -1], boundary: { left: WALL, right: WALL } }, ["pressure"]],
  ["a shear without pressure", { boundary: { left: SLIDING, right: SLIDING, top: SLIDING } }, ["energy", "l2"]],
])("only the errors that are relative are in per cent, for %s", async (_, options, relative) => {
  const scene = loadScene({ mesh, problem: { type: "stokes", ...options } });
  const summary = await solve(scene);
  const inPerCent = figuresOf(scene).errors.filter(({ text }) => text(summary).endsWith("%"));
  expect(inPerCent.map(({ id }) => id)).toEqual(relative);
});

test("a small share is written out", () => expect(percent(4.5e-6)).toBe("0.00045%"));

test.each(Object.keys(PROBLEMS))("in %s, every method has a rival, and a sweep can plot its errors", (type) => {
  const base = loadScene({ mesh, problem: { type }, method: { type: "fine" } });
  const families = new Map(choicesFor(type).map((choice) => [choice.type, methodOf(choice)]));
  for (const method of [...families.values()].filter((each) => !objectionTo(base, each))) {
    const scene = { ...base, method };
    const rivals = rivalsOf(scene);
    expect(areTooFew([{ method }, ...rivals], type), method.type).toBe(false);
    for (const rival of rivals) loadScene({ ...scene, ...rival });
    for (const { id } of figuresOf(scene).errors) expect(Object.keys(resultsFor(scene))).toContain(`errors.${id}`);
  }
});

test("what was chosen for another problem gives way", () => {
  const flood = loadScene({ mesh, problem: { type: "two-phase" }, method: { type: "fine", limiter: "none" } });
  expect(areTooFew([{ method: { type: "cem" } }, { method: { type: "gmsfem" } }], "two-phase")).toBe(true);
  expect(resultFor(flood, "flow.permeability")).toBe("errors.l2");
  expect(rivalsOf(flood).map(({ method }) => method.limiter)).toEqual(["none", "none", "none"]);
});
