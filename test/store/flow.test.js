import { afterEach, beforeEach, expect, test } from "vitest";
import { loadWork } from "../../src/core/io/work";
import { gridOf } from "../../src/core/mesh/grid";
import { methodLabel } from "../../src/core/study/catalogue/choices";
import { loadScene } from "../../src/core/study/scene/load";
import { beginDrag } from "../../src/store/editing/drawing";
import { changeProblem } from "../../src/store/editing/posing";
import { currentScene, history, setValue } from "../../src/store/editing/scene";
import { showScene } from "../../src/store/saving/showing";
import { useSession } from "../../src/store/session";
import { changePanel, useView } from "../../src/store/view";
import { resultsFor, variablesOf } from "../../src/ui/studies/sweep-fields";

const disc = (radius, center = [0.5, 0.5]) => ({ type: "circle", center, radius });
const START = {
  mesh: { coarse: [10, 10], refine: 20 },
  medium: { features: [{ shape: disc(0.05, [0.9, 0.9]), value: 100 }] },
  method: { type: "cem", modes: 2 },
};

const choose = (type) => expect(changeProblem(type)).toBeUndefined();
const squares = () => gridOf(currentScene()).fine.reduce((across, up) => across * up);
const fields = () => useView.getState().panels.map(({ field }) => field);

function open(scene) {
  useSession.setState(useSession.getInitialState(), true);
  showScene(loadScene(scene), useView.getInitialState());
}

beforeEach(() => open(START));
afterEach(() => open({}));

test("Stokes flow starts with moments of a higher order, obstacles and a small mesh, and gives all that back", () => {
  changePanel(0, { field: "error" });
  const panels = useView.getState().panels;
  choose("stokes");
  expect(methodLabel(currentScene())).toBe("CR of higher order");
  expect(currentScene().perforations.length).toBeGreaterThan(0);
  expect(squares()).toBeLessThan(4000);
  expect(fields().slice(0, 2)).toEqual(["reference", "solution"]);
  setValue(["method", "weights"], "cr2");
  const flow = currentScene();
  choose("diffusion");
  expect(currentScene()).toEqual(loadScene(START));
  expect(useView.getState().panels).toEqual(panels);
  choose("stokes");
  expect(currentScene()).toEqual(flow);
});

test("the panels follow undo and redo", () => {
  const usual = fields();
  choose("stokes");
  history.getState().undo();
  expect(fields()).toEqual(usual);
  history.getState().redo();
  expect(fields()[0]).toBe("reference");
});

test("what was lent goes back even if it was changed, and an obstacle that was drawn goes along", () => {
  choose("stokes");
  setValue(["perforations", 0, "radius"], 0.03);
  setValue(["perforations"], currentScene().perforations.toSpliced(2, 1));
  setValue(["perforations"], [...currentScene().perforations, disc(0.02)]);
  setValue(["mesh", "refine"], 8);
  const flow = currentScene();
  choose("diffusion");
  expect(currentScene()).toEqual(loadScene({ ...START, perforations: [disc(0.02)] }));
  history.getState().undo();
  choose("elasticity");
  expect(currentScene().perforations).toEqual([disc(0.02)]);
  choose("stokes");
  expect(currentScene()).toEqual(flow);
});

test.each([
  [0.2, 60],
  [0.0151, 100],
  [0.005, 200],
])("a hole of radius %s keeps three fine cells across it, or all that it had", (radius, across) => {
  open({ ...START, perforations: [disc(radius)] });
  choose("stokes");
  expect(currentScene().perforations).toEqual([disc(radius)]);
  expect(squares()).toBe(across ** 2);
});

test("a fine disc is lent a coarser disc", () => {
  open({ mesh: { cells: "disc", partition: "triangles", coarse: [16, 16], refine: 8 } });
  choose("stokes");
  expect([currentScene().mesh.cells, squares()]).toEqual(["disc", 64 ** 2]);
});

test("a scene that opened as Stokes flow keeps its obstacles when it leaves, and gets the usual panels", () => {
  const { scene, view } = loadWork({ problem: { type: "stokes" }, perforations: [disc(0.2)] });
  open(scene);
  useView.setState(view);
  expect(fields()[0]).toBe("reference");
  choose("diffusion");
  expect(currentScene().perforations).toEqual([disc(0.2)]);
  expect(fields()[0]).toBe("medium");
});

test("a view or a step that lists panels keeps them, and one that lists none gets those of a flow", () => {
  const scene = { problem: { type: "stokes" } };
  const steps = [{ scene }, { scene, view: { panels: [{ field: "error" }] } }, { scene: {} }];
  const { lesson } = loadWork({ mesoscope: 1, lesson: { title: "", steps } });
  expect(lesson.steps.map(({ view }) => view.panels[0].field)).toEqual(["reference", "error", "medium"]);
});

test.each(["inclusion", "channel", "brush"])("in Stokes flow the %s tool draws an obstacle", (tool) => {
  useSession.setState({ tool });
  choose("stokes");
  const { perforations, medium } = currentScene();
  const drag = beginDrag([0.05, 0.05], 0.01);
  drag.move([0.1, 0.1]);
  drag.end(true);
  expect(currentScene().perforations).toHaveLength(perforations.length + 1);
  expect(currentScene().medium).toEqual(medium);
});

test("a feature that Stokes flow hides cannot be picked up", () => {
  expect(beginDrag([0.9, 0.9], 0.01).move).toBeDefined();
  choose("stokes");
  expect(useSession.getState().shape).toBeUndefined();
  expect(beginDrag([0.9, 0.9], 0.01).move).toBeUndefined();
});

test("a sweep offers a flow's numbers and not its medium's", () => {
  const numbers = ["errors.pressure", "flow.rate", "flow.permeability"];
  const offered = () => numbers.filter((column) => column in resultsFor(currentScene()));
  const ofMedium = () => variablesOf(currentScene(), []).filter(({ field }) => /contrast|medium/.test(field));
  expect([offered(), ofMedium().length > 0]).toEqual([[], true]);
  choose("stokes");
  expect([offered(), ofMedium()]).toEqual([numbers, []]);
});
