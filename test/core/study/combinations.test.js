// Everything that the registry offers, so that a later addition is covered without a new test.
import { expect, test } from "vitest";
import { sitesOf } from "../../../src/core/display/sites";
import { PROBLEMS } from "../../../src/core/equations/registry";
import { CELLS } from "../../../src/core/scene/mesh-options";
import { withValue } from "../../../src/core/scene/paths";
import {
  CHOICES,
  choiceNamed,
  choiceOf,
  choicesFor,
  inspectable,
  methodFor,
  methodOf,
  objectionTo,
} from "../../../src/core/study/catalogue/choices";
import { targetNear } from "../../../src/core/study/inspect";
import { loadScene } from "../../../src/core/study/scene/load";
import { covering } from "../../covering";
import { circle, inspectAt, study, watchfulEngine } from "../../support";
import { EVERY, FURTHER_MESHES, MESHES } from "../mesh/kinds";
import { KINDS as ORDINARY, ordinary, quickly } from "./ordinary";

const HEAT = { left: { dirichlet: "y*(1-y)/10" }, top: { neumann: 0.1 }, perforations: { neumann: 0 } };
const SUPPORTS = { left: { dirichlet: [0, "y*(1-y)/10"] }, bottom: { roller: 0 }, top: { normalTraction: 0.1 } };

/** Data of every kind, mild enough for the fine mesh to resolve. A problem that is not named here gets its defaults. */
const MILD = {
  diffusion: { boundary: HEAT },
  "advection-diffusion": { boundary: HEAT, velocity: [3, 2] },
  "dual-continuum": { boundary: HEAT, exchange: "5 + x", sources: [1, "y"] },
  elasticity: { boundary: SUPPORTS },
  thermoelasticity: { boundary: SUPPORTS, heatBoundary: HEAT, steps: 2 },
  stokes: { force: ["y", 0], boundary: { top: { dirichlet: [0.5, 0] } } },
  transport: { endTime: 0.1, steps: 4, initial: "2 + x*y", inflow: 2 },
  "two-phase": { endTime: 0.05, steps: 2, initial: "0.6 - 0.2*x" },
  helmholtz: { wavenumber: 2, source: 0, boundary: { left: { dirichlet: [1, 0.5] }, perforations: { neumann: 0 } } },
};

const MEDIUM = "2 + mu*sin(8*pi*x)*cos(6*pi*y)";
/** What a medium or a problem can be besides, for the methods that need it or must cope with it. */
const KINDS = {
  ...Object.fromEntries(Object.keys(PROBLEMS).map((type) => [type, { type }])),
  "time-dependent diffusion": { type: "diffusion", options: { transient: true, steps: 3 } },
  "diffusion in a medium that changes": {
    type: "diffusion",
    background: `${MEDIUM} + 20*t*x`,
    options: { transient: true, steps: 2, source: "1 + 10*t" },
  },
  "nonlinear diffusion": { type: "diffusion", background: `${MEDIUM} + u`, options: { tolerance: 1e-3 } },
};

const ALL_MESHES = { ...MESHES, ...FURTHER_MESHES };

const sceneOn = ({ type, options, background = MEDIUM }, name, partition) =>
  loadScene({
    parameters: { mu: 1 },
    // Quadratic velocities have four times the nodes.
    mesh: { coarse: [4, 3], refine: type === "stokes" ? 4 : 6, ...ALL_MESHES[name], partition },
    medium: { background },
    perforations: [circle(0.5, 0.36, 0.07)],
    problem: { type, ...MILD[type], ...options },
    method: { type: "fine" },
  });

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

const SETTINGS = Object.keys(KINDS).flatMap((kind) =>
  [...EVERY, ...(kind === "diffusion" ? Object.keys(FURTHER_MESHES).map((name) => [name, "triangles"]) : [])].map(
    ([mesh, partition]) => ({ kind, mesh, partition, base: sceneOn(KINDS[kind], mesh, partition) }),
  ),
);
// Voxels are the one mesh in three dimensions. A neighbourhood's snapshots grow as the square of its side, so the
// dearer problems have 6³ of them.
for (const kind of Object.keys(ORDINARY).filter((name) => name.includes("voxels"))) {
  const base = withValue(
    ordinary(kind, 1, { contrast: 3 }),
    ["mesh", "refine"],
    kind === "diffusion on voxels" ? 4 : 3,
  );
  SETTINGS.push({ kind, mesh: "voxels", partition: "grid", base });
}

const CASES = SETTINGS.flatMap(({ base, ...setting }) =>
  choicesFor(base.problem.type)
    .filter(({ type }) => type !== "fine")
    .map((choice) => {
      const scene = { ...base, method: quickly(methodOf(choice), base) };
      return { ...setting, base, variant: choice.id, family: choice.type, scene, objection: objectionTo(scene) };
    }),
);

/** The whole product grows with every entry, so by default only these combinations are sure to be solved. */
const SOLVED = covering(
  CASES.filter(({ objection }) => !objection),
  [
    ["variant", "kind"],
    ["variant", "mesh"],
    ["variant", "partition"],
    ["family", "mesh", "partition"],
    ["family", "kind", "mesh"],
    ["family", "kind", "partition"],
    ["kind", "mesh", "partition"],
  ],
);

test.each([...new Set(SETTINGS.map(({ kind }) => kind))])(
  "every method that is not allowed for %s says why not, on any mesh",
  (name) => {
    for (const { scene, objection } of CASES.filter(({ kind, objection }) => kind === name && objection))
      expect(() => loadScene(scene)).toThrow(objection);
  },
);

test.each(SETTINGS.filter(({ base }) => SOLVED.some((one) => one.base === base)))(
  "the methods that are allowed solve $kind on $mesh with the partition $partition",
  async ({ base }) => {
    const [{ engine, changed }, faults] = [watchfulEngine(), []];
    for (const { variant, scene } of SOLVED.filter((one) => one.base === base)) {
      const solved = await study(scene, { diagnose: true }, engine);
      const { temperature, overTime, ...errors } = solved.summary().errors;
      // Twelve cells can only be rough, but a method that has lost its load or its data is further off still.
      if (
        !(
          errors.l2 < 0.4 &&
          (temperature?.l2 ?? 0) < 0.4 &&
          (overTime?.l2 ?? 0) < 0.4 &&
          Object.values(errors).every((error) => error === undefined || (error.l2 ?? error) >= 0)
        )
      )
        faults.push(`${variant}: ${JSON.stringify(errors)}`);
      const sites = sitesOf(solved.model, inspectable(scene).includes("edge"));
      for (const site of inspectable(scene)) {
        const { construction } = await inspectAt(
          solved,
          targetNear(scene, sites, [0.48, 0.55, 0.4].slice(0, scene.mesh.coarse.length), site),
        );
        const fields = construction.flatMap(({ functions }) => functions.map(({ field }) => field.values));
        if (
          !fields.every((values) => values.every(Number.isFinite)) ||
          (site === inspectable(scene)[0] && !fields.length)
        )
          faults.push(`${variant}: its ${site}`);
      }
    }
    expect(faults).toEqual([]);
    // A key is made once from its arguments, so a later change to any of them would go unnoticed.
    expect(changed()).toEqual([]);
  },
);
