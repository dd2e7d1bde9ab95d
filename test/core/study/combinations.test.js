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
import { EVERY, FURTHER_MESHES, MESHES } from "../mesh/kinds";

const HEAT = { left: { dirichlet: "y*(1-y)/10" }, top: { neumann: 0.1 }, perforations: { neumann: 0 } };
const SUPPORTS = { left: { dirichlet: [0, "y*(1-y)/10"] }, bottom: { roller: 0 }, top: { normalTraction: 0.1 } };

/** Data of every kind, mild enough for the fine mesh to resolve. A problem that is not named here gets its defaults. */
const MILD = {
  diffusion: { boundary: HEAT },
  "advection-diffusion": { boundary: HEAT, velocity: [3, 2] },
  "dual-continuum": { boundary: HEAT, exchange: "5 + x", sources: [1, "y"] },
  elasticity: { boundary: SUPPORTS },
  thermoelasticity: { boundary: SUPPORTS, heatBoundary: HEAT, steps: 2 },
  helmholtz: { wavenumber: 2, source: 0, boundary: { left: { dirichlet: [1, 0.5] }, perforations: { neumann: 0 } } },
};

const MEDIUM = "2 + mu*sin(8*pi*x)*cos(6*pi*y)";
/** What a medium or a problem can be besides, for the methods that need it or must cope with it. */
const KINDS = {
  ...Object.fromEntries(Object.keys(PROBLEMS).map((type) => [type, { type }])),
  "time-dependent diffusion": { type: "diffusion", options: { transient: true, steps: 3 } },
  "nonlinear diffusion": { type: "diffusion", background: `${MEDIUM} + u`, options: { tolerance: 1e-3 } },
};

const ALL_MESHES = { ...MESHES, ...FURTHER_MESHES };

const sceneOn = ({ type, options, background = MEDIUM }, name, partition) =>
  loadScene({
    parameters: { mu: 1 },
    mesh: { coarse: [4, 3], refine: 6, ...ALL_MESHES[name], partition },
    medium: { background },
    perforations: [circle(0.5, 0.36, 0.07)],
    problem: { type, ...MILD[type], ...options },
    method: { type: "fine" },
  });

/** One training value and one iteration try the same code as many. Enrichment then needs a fair start. */
function quickly(method) {
  if (method.type !== "gmsfem") return method;
  const training = method.training.length ? [1.5] : [0.05];
  return { ...method, modes: Math.max(4, method.modes), training, iterations: 1, tolerance: 1e-3 };
}

test("the meshes tried here are of every kind", () =>
  expect(new Set(Object.values(ALL_MESHES).map(({ cells = "quads" }) => cells))).toEqual(new Set(Object.keys(CELLS))));

test.each(Object.keys(PROBLEMS))("each name in the picker for %s stands for options of its own", (type) => {
  for (const choice of choicesFor(type)) expect(choiceOf(methodOf(choice), type)?.id).toBe(choice.id);
  const names = CHOICES.flatMap(({ id, aliases = [] }) => [id, ...aliases]);
  expect(new Set(names).size).toBe(names.length);
});

test("another variant of a family keeps what no variant speaks of, parameters and all", () => {
  const scene = loadScene({ parameters: { eps: 0.1 }, method: { type: "homogenization", period: ["eps", "eps"] } });
  expect(methodFor(scene, choiceNamed("homogenized-correctors"))).toEqual({ ...scene.method, correctors: true });
});

/** Every kind of mesh once, and every partition among them. */
const SOME = EVERY.filter((_, k) => k % 4 === (k >> 2) % 4);
/** The further kinds, and the problem that is two others in one, add nothing that a mesh could upset. */
const meshesFor = (kind) => [
  ...(kind in PROBLEMS && kind !== "thermoelasticity" ? EVERY : SOME),
  ...(kind === "diffusion" ? Object.keys(FURTHER_MESHES).map((name) => [name, "triangles"]) : []),
];

test.each(Object.keys(KINDS).flatMap((kind) => meshesFor(kind).map((mesh) => [kind, ...mesh])))(
  "every method that is allowed solves %s on %s with the partition %s, and the others say why not",
  async (kind, name, partition) => {
    const [base, engine, faults] = [sceneOn(KINDS[kind], name, partition), createEngine(), []];
    for (const choice of choicesFor(base.problem.type).filter(({ type }) => type !== "fine")) {
      const scene = { ...base, method: quickly(methodOf(choice)) };
      if (objectionTo(scene)) {
        expect(() => loadScene(scene)).toThrow(objectionTo(scene));
        continue;
      }
      const solved = await study(scene, { diagnose: false }, engine);
      const { temperature, ...errors } = solved.summary().errors;
      // Twelve cells can only be rough, but a method that has lost its load or its data is further off still.
      if (
        !(
          errors.l2 < 0.4 &&
          (temperature?.l2 ?? 0) < 0.4 &&
          Object.values(errors).every((error) => error === undefined || error >= 0)
        )
      )
        faults.push(`${choice.id}: ${JSON.stringify(errors)}`);
      const sites = sitesOf(solved.model, true);
      const inspected = choice.type !== "gmsfem" || SOME.some((mesh) => String(mesh) === String([name, partition]));
      for (const site of inspected ? inspectable(scene) : []) {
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
