import { beforeEach, expect, test } from "vitest";
import { methodControls, problemControls } from "../../src/core/study/choices";
import { loadScene } from "../../src/core/study/scene";
import { changeProblem, forgetProblems } from "../../src/store/posing";
import { currentScene, edit, history, setValue, useScene } from "../../src/store/scene";
import { notify, notifyIfRefused, useSession } from "../../src/store/session";
import { changeCompare, changePanel, useView } from "../../src/store/view";
import { variablesOf } from "../../src/ui/studies/sweep-fields";

const START = loadScene({
  mesh: { coarse: [4, 4] },
  parameters: { q: 2 },
  problem: { type: "diffusion", source: "q*x", boundary: { left: { neumann: 1 } } },
  method: { type: "cem", modes: 2, layers: 1 },
});

const choose = (type) => expect(changeProblem(type, (scene) => edit(() => scene))).toBeUndefined();

beforeEach(() => {
  forgetProblems();
  useScene.setState({ scene: START });
});

test("a tour of the problems comes back to the scene that it left", () => {
  choose("elasticity");
  expect(currentScene().method.modes).toBe("auto");
  for (const type of ["thermoelasticity", "dual-continuum", "helmholtz", "diffusion"]) choose(type);
  expect(currentScene()).toEqual(START);
});

test("a method that was chosen on the way is taken along", () => {
  choose("elasticity");
  setValue(["method"], { type: "gmsfem" });
  choose("diffusion");
  expect(currentScene()).toMatchObject({ problem: START.problem, method: { type: "gmsfem" } });
});

test("a problem that no longer fits the scene starts afresh", () => {
  choose("elasticity");
  setValue(["parameters"], {});
  choose("diffusion");
  expect(currentScene().problem).toEqual(loadScene({}).problem);
});

test("the panels of two continua follow undo and redo", () => {
  const fields = () => useView.getState().panels.map(({ field }) => field);
  const usual = fields();
  choose("dual-continuum");
  history.getState().undo();
  expect(fields()).toEqual(usual);
  history.getState().redo();
  expect(fields()).toEqual(["medium", "medium", "solution", "solution"]);
});

test("each kind of problem keeps its own panels, and problems that are shown alike share theirs", () => {
  const shown = () => [useView.getState().layout, useView.getState().panels[1].field];
  const choose = (type) => changeProblem(type, (scene) => edit(() => ({ ...scene, method: { type: "fine" } })));
  changePanel(1, { field: "error" });
  useView.setState({ layout: 2 });
  choose("transport");
  expect(shown()).toEqual([4, "velocity"]);
  changePanel(1, { field: "reference" });
  choose("elasticity");
  expect(shown()).toEqual([2, "error"]);
  choose("two-phase");
  expect(shown()).toEqual([4, "reference"]);
});

test("a refusal goes with the next edit, and other notices stay", () => {
  const count = () => useSession.getState().notices.length;
  notify("Saved.");
  notifyIfRefused(setValue(["method", "modes"], 0));
  expect(count()).toBe(2);
  setValue(["method", "modes"], 3);
  expect(useSession.getState().notices.map(({ text }) => text)).toEqual(["Saved."]);
});

test("a sweep suggests wave numbers from half the scene's to twice it", () => {
  const variables = variablesOf(loadScene({ problem: { type: "helmholtz", wavenumber: 20 } }), []);
  expect(variables.find(({ field }) => field === "problem.wavenumber").values).toBe("10, 15, 20, 30, 40");
});

test("controls suit the problem", () => {
  const keys = (background) => problemControls(loadScene({ medium: { background } })).map(([key]) => key);
  expect(keys("1 + u")).toContain("tolerance");
  expect(keys("1 + x")).not.toContain("tolerance");
  const advice = () => Object.fromEntries(methodControls(currentScene())).modes.help;
  expect(advice()).toContain("each channel");
  choose("elasticity");
  expect(advice()).toContain("rigid motions");
});

test("Compare drops the methods that cannot solve a new problem, and has them again on the way back", () => {
  const variants = ["lod", "cem", "msfem", "fem"].map((type) => ({ method: { type } }));
  changeCompare({ variants });
  choose("helmholtz");
  expect(useView.getState().compare.variants).toEqual([variants[1], variants[3]]);
  choose("diffusion");
  expect(useView.getState().compare.variants).toEqual(variants);
});
