// Everything that the registry offers, so that a later addition is covered without a new test.
import { expect, test } from "vitest";
import { CELLS } from "../../../src/core/scene/mesh-options";
import {
  CHOICES,
  choiceNamed,
  choiceOf,
  choicesFor,
  inspectable,
  methodFor,
  methodOf,
  objectionTo,
} from "../../../src/core/study/choices";
import { createEngine } from "../../../src/core/study/engine";
import { inspectSite, targetNear } from "../../../src/core/study/inspect";
import { PROBLEMS } from "../../../src/core/study/registry";
import { loadScene } from "../../../src/core/study/scene";
import { sitesOf } from "../../../src/core/study/sites";
import { circle, study } from "../../support";
import { EVERY, MESHES } from "../mesh/kinds";

/** Small enough for the fine mesh to resolve. A problem that is not named here gets its defaults. */
const MILD = { "advection-diffusion": { velocity: [3, 2] } };

const sceneOn = (type, name, partition) =>
  loadScene({
    mesh: { coarse: [4, 3], refine: 6, ...MESHES[name], partition },
    medium: { background: "2 + sin(8*pi*x)*cos(6*pi*y)" },
    perforations: [circle(0.5, 0.36, 0.07)],
    problem: {
      type,
      boundary: { left: { dirichlet: "y*(1-y)/10" }, top: { neumann: 0.1 }, perforations: { neumann: 0 } },
      ...MILD[type],
    },
    method: { type: "fine" },
  });

test("the meshes tried here are of every kind", () =>
  expect(new Set(Object.values(MESHES).map(({ cells = "quads" }) => cells))).toEqual(new Set(Object.keys(CELLS))));

test.each(Object.keys(PROBLEMS))("each name in the picker for %s stands for options of its own", (type) => {
  for (const choice of choicesFor(type)) expect(choiceOf(methodOf(choice), type)?.id).toBe(choice.id);
  const names = CHOICES.flatMap(({ id, aliases = [] }) => [id, ...aliases]);
  expect(new Set(names).size).toBe(names.length);
});

test("another variant of a family keeps what no variant speaks of, parameters and all", () => {
  const scene = loadScene({ parameters: { eps: 0.1 }, method: { type: "homogenization", period: ["eps", "eps"] } });
  expect(methodFor(scene, choiceNamed("homogenized-correctors"))).toEqual({ ...scene.method, correctors: true });
});

test.each(Object.keys(PROBLEMS).flatMap((type) => EVERY.map((mesh) => [type, ...mesh])))(
  "every method that is allowed solves %s on %s with the partition %s, and the others say why not",
  async (type, name, partition) => {
    const [base, engine, faults] = [sceneOn(type, name, partition), createEngine(), []];
    for (const choice of choicesFor(type).filter(({ id }) => id !== "fine")) {
      const scene = { ...base, method: methodOf(choice) };
      if (objectionTo(scene)) {
        expect(() => loadScene(scene)).toThrow(objectionTo(scene));
        continue;
      }
      const solved = await study(scene, { diagnose: false }, engine);
      const { errors } = solved.summary();
      // Twelve cells can only be rough, but a method that has lost its load or its data is further off still.
      if (!(errors.l2 < 0.4 && Object.values(errors).every((error) => error === undefined || error >= 0)))
        faults.push(`${choice.id}: ${JSON.stringify(errors)}`);
      const sites = sitesOf(solved.model, true);
      for (const site of inspectable(scene)) {
        const { stages } = await inspectSite(solved, targetNear(scene, sites, [0.48, 0.55], site));
        const fields = stages.flatMap(({ functions }) => functions.map(({ field }) => field.values));
        if (
          !fields.every((values) => values.every(Number.isFinite)) ||
          (site === inspectable(scene)[0] && !fields.length)
        )
          faults.push(`${choice.id}: its ${site}`);
      }
    }
    expect(faults).toEqual([]);
  },
);
