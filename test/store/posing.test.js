import { beforeEach, expect, test } from "vitest";
import { PROBLEMS } from "../../src/core/equations/registry";
import { viewSchema } from "../../src/core/io/view";
import { choiceNamed, methodControls, problemControls } from "../../src/core/study/catalogue/choices";
import { loadScene } from "../../src/core/study/scene/load";
import { withCoarseCells } from "../../src/core/study/scene/settings";
import { changeProblem, pose } from "../../src/store/editing/posing";
import { changeCells, changeMesh, chooseMethod, revived, revivedCondition } from "../../src/store/editing/returning";
import { currentScene, edit, history, setValue } from "../../src/store/editing/scene";
import { asideSchema, currentAside, showScene } from "../../src/store/saving/showing";
import { notify, notifyIfRefused, useSession } from "../../src/store/session";
import { changeCompare, changePanel, useView } from "../../src/store/view";
import { variablesOf } from "../../src/ui/studies/sweep-fields";

const START = loadScene({
  mesh: { coarse: [4, 4] },
  parameters: { q: 2 },
  problem: { type: "diffusion", source: "q*x", boundary: { left: { neumann: 1 } } },
  method: { type: "cem", modes: 2, layers: 1 },
});

const choose = (type) => expect(changeProblem(type)).toBeUndefined();

const use = (id) => expect(chooseMethod(choiceNamed(id))).toBeUndefined();
const stored = (value) => JSON.parse(JSON.stringify(value));
const reload = () =>
  showScene(loadScene(stored(currentScene())), useView.getState(), asideSchema.parse(stored(currentAside())));

beforeEach(() => showScene(loadScene(START), viewSchema.parse({})));

test("a tour of the problems, with a reload at each, finds every one as it was left", () => {
  setValue(["method", "overrides"], [{ at: [1, 2], modes: 4 }]);
  const tour = () =>
    Object.keys(PROBLEMS).map((type) => {
      choose(type);
      reload();
      return currentScene();
    });
  const scenes = tour();
  expect(scenes[0].method.overrides).toHaveLength(1);
  for (const scene of scenes.toReversed()) {
    choose(scene.problem.type);
    expect(currentScene()).toEqual(scene);
  }
  expect(tour()).toEqual(scenes);
});

test("each problem starts on a method that suits it, and keeps the one that is chosen there", () => {
  use("lod");
  choose("elasticity");
  expect(currentScene().method).toMatchObject({ type: "cem", modes: "enough" });
  use("gmsfem");
  choose("diffusion");
  expect(currentScene().method.type).toBe("lod");
  choose("elasticity");
  expect(currentScene().method.type).toBe("gmsfem");
});

test("a problem is remembered however it was left, and its boundary outlasts a problem that has another kind", () => {
  setValue(["problem", "boundary", "perforations"], { neumann: 0 });
  const insulated = currentScene();
  edit((scene) => ({ ...scene, problem: { type: "elasticity" } }));
  choose("dual-continuum");
  expect(currentScene().problem.boundary).toEqual(insulated.problem.boundary);
  choose("diffusion");
  expect(currentScene()).toEqual(insulated);
});

test("each method comes back as it was left, also beside its siblings and after a reload", () => {
  setValue(["method", "overrides"], [{ at: [1, 2], modes: 4 }]);
  const cem = currentScene();
  use("msfem-os");
  setValue(["method", "oversampling"], 0.75);
  const oversampled = currentScene();
  use("msfem-lin");
  reload();
  use("msfem-os");
  expect(currentScene()).toEqual(oversampled);
  use("cem");
  expect(currentScene()).toEqual(cem);
});

test("a method that cannot step in time returns when time is switched off", () => {
  use("schwarz-two-level");
  const steady = currentScene();
  const turn = (transient) => pose({ ...currentScene(), problem: { ...steady.problem, transient } });
  expect(turn(true)).toBeUndefined();
  expect(currentScene().method.type).not.toBe(steady.method.type);
  turn(false);
  expect(currentScene()).toEqual(steady);
});

test("the disc and other coarse cells give back the counts, the partition and the overrides", () => {
  edit((scene) => ({ ...scene, mesh: { coarse: [6, 6], refine: 10 } }));
  setValue(["method", "overrides"], [{ at: [5, 5], modes: 4 }]);
  const squares = currentScene();
  changeCells("disc");
  setValue(["mesh", "refine"], 2);
  const disc = currentScene();
  reload();
  changeCells("quads");
  expect(currentScene()).toEqual(squares);
  changeMesh((scene) => withCoarseCells(scene, 4));
  expect(currentScene().method.overrides).toEqual([]);
  changeMesh((scene) => withCoarseCells(scene, 6));
  expect(currentScene()).toEqual(squares);
  changeCells("disc");
  expect(currentScene()).toEqual(disc);
});

test("a problem that no longer fits the scene starts afresh", () => {
  choose("elasticity");
  setValue(["parameters"], {});
  choose("diffusion");
  expect(currentScene().problem).toEqual(loadScene({}).problem);
  expect(useSession.getState().notices.at(-1).text).toMatch(/no longer fit.*Source f.*q/);
});

test("a random field and a side's data come back when they are switched on again", () => {
  const [field, side] = [
    ["medium", "logNormal"],
    ["problem", "boundary", "left"],
  ];
  setValue(field, { sigma: 2, correlation: [0.3, 0.1], seed: 7 });
  const before = currentScene();
  setValue(field, undefined);
  setValue(side, revivedCondition(side, { dirichlet: 0 }));
  reload();
  setValue(field, revived(field, { sigma: 1, correlation: [1, 1] }));
  setValue(side, revivedCondition(side, { neumann: 0 }));
  expect(currentScene()).toEqual(before);
});

test("a scene that is shown again, as a lesson's step is, has its history and its other problems", () => {
  const view = useView.getState();
  choose("stokes");
  const flow = currentScene();
  showScene(loadScene({}), view);
  expect(history.getState().pastStates).toEqual([]);
  showScene(flow, view);
  choose("diffusion");
  expect(currentScene()).toEqual(START);
  history.getState().undo(2);
  expect([currentScene(), history.getState().futureStates.length]).toEqual([START, 2]);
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
