// What no result may depend on. Every variant in the registry is tried, so a new method inherits these tests.
import { describe, expect, test } from "vitest";
import { PROBLEMS } from "../../../src/core/equations/registry";
import { seededRandom } from "../../../src/core/linalg/random";
import { createEngine } from "../../../src/core/runtime/engine";
import { controlsOf } from "../../../src/core/scene/options";
import { valueAt, withValue } from "../../../src/core/scene/paths";
import { methodEntry } from "../../../src/core/study/catalogue/registry";
import { covering, EXHAUSTIVE } from "../../covering";
import { codesOf, expectNear, gap, largest, solve, study } from "../../support";
import { casesOf, KINDS, ordinary, WITHOUT_LEVEL } from "./ordinary";

const SEED = Number(process.env.MESOSCOPE_SEED ?? 1);
const ALL = casesOf(SEED);
const CASES = covering(ALL, [["variant"], ["family", "kind"]]);

test("every problem has an ordinary scene", () => {
  const types = Object.keys(KINDS).map((kind) => ordinary(kind, SEED).problem.type);
  expect(new Set(types)).toEqual(new Set(Object.keys(PROBLEMS)));
});

const isElastic = ({ kind }) => kind.includes("elasticity");

/** Why a method's result may change in a mirror. */
const CHIRAL = {
  "it draws random numbers": ({ method }) => method.snapshots === "randomized",
  "it cuts quadrilaterals along a diagonal": ({ kind, method }) =>
    kind === "stokes" || method.type === "mixed-transport",
  "its cells' bubbles have a force along the diagonal": (one) =>
    isElastic(one) && one.family === "gmsfem" && one.method.coupling === "dg",
  "it takes the period in the lower left corner, and this medium has no period": ({ family }) =>
    family === "homogenization",
};

/** Plain hats times rigid motions depend on each other, up to the eigensolver's noise, which then counts as further functions. */
const isNoisy = (one) =>
  isElastic(one) && (one.method.partitionOfUnity === "linear" || one.method.test === "petrov-galerkin");

async function solved({ kind, method }, change = {}) {
  const { data = 1, level = 0 } = change;
  // A medium that depends on u is trained on values of u.
  const trained = kind === "nonlinear diffusion" && method.training && { training: [data * (level + 0.5)] };
  const scene = { ...ordinary(kind, SEED, change), method: { ...method, ...trained } };
  // Only an even number of fine cells splits into equal halves.
  const halves = method.type === "adaptive" || method.parts > 1;
  const found = await study(halves ? withValue(scene, ["mesh", "refine"], 4) : scene, { diagnose: true });
  return { ...found.summary(), error: found.error() };
}

const choices = (summary) => ({
  verdict: summary.diagnosis?.verdict,
  warnings: codesOf(summary),
  dofs: summary.dofs,
  layers: summary.basis?.layers,
  steps: summary.history?.count,
});

/** Eigenproblems stop at 10⁻⁶, and a method that is exact leaves only rounding. */
function expectSame(changed, plain, names) {
  for (const name of names.filter((name) => valueAt(plain, name.split(".")) !== undefined))
    expectNear(valueAt(changed, name.split(".")), valueAt(plain, name.split(".")), 1e-3, 1e-7);
  expect(choices(changed)).toEqual(choices(plain));
}

const LEVEL_FREE = [
  ...["errors.energy", "errors.h1", "errors.pressure", "errors.meanPressure", "errors.temperature.energy"],
  ...["diagnosis.expectedError", "outlet.breakthrough", "fineOutlet.breakthrough"],
];
const RELATIVE = [...LEVEL_FREE, "errors.l2", "errors.l1", "errors.overTime.l2", "errors.temperature.l2"];

test.each(CASES.filter((one) => one.family !== "fine" && !isNoisy(one)))(
  "$variant on $kind is the same in other units, elsewhere, in a mirror and at another level",
  async (one) => {
    const random = seededRandom(SEED + ALL.indexOf(one));
    const power = (most) => 10 ** (most * (2 * random() - 1));
    const length = power(6);
    const origin = [300 * random(), -80 * random()].map((sides) => sides * length);
    const mirrored = !Object.values(CHIRAL).some((holds) => holds(one));
    const plain = await solved(one);
    expectSame(await solved(one, { length, kappa: power(12), data: power(7), origin, mirrored }), plain, RELATIVE);

    if (WITHOUT_LEVEL.includes(one.kind)) return;
    const raised = await solved(one, { level: (random() < 0.5 ? -1 : 1) * 300 * power(1) });
    expectSame(raised, plain, LEVEL_FREE);
    expect(gap(raised.error, plain.error)).toBeLessThan(1e-3 * largest(plain.error) + 1e-8);
  },
);

test.each(["hats", "scaled", "multiscale", "kappa"])("CEM's weight %s knows no unit of length", async (weight) => {
  const one = { kind: "diffusion", method: { type: "cem", weight, layers: 1, modes: 2 } };
  expectSame(await solved(one, { length: 250 }), await solved(one), RELATIVE);
});

test.each(["cem", "gmsfem"])("the automatic choices of %s do not depend on the level", async (type) => {
  const one = { kind: "diffusion", method: { type, modes: "auto", ...(type === "cem" && { layers: "auto" }) } };
  expectSame(await solved(one, { level: 1e5 }), await solved(one), LEVEL_FREE);
});

describe("a warm cache", () => {
  function* leavesOf(value, path = []) {
    if (typeof value !== "object") yield [path, value];
    else
      for (const [key, inner] of Array.isArray(value) ? value.entries() : Object.entries(value))
        if (inner !== undefined) yield* leavesOf(inner, [...path, key]);
  }

  /** Every scene that differs from this one in a number, an expression, a switch, a choice or a kind of condition. */
  function editsOf(scene) {
    const edits = [];
    for (const [path, value] of leavesOf(scene)) {
      if (typeof value === "number") edits.push([path, Number.isInteger(value) ? value + 1 : 1.2 * value]);
      else if (typeof value === "boolean") edits.push([path, !value]);
      else if (value.includes("*")) edits.push([path, `1.2*(${value})`]);
      if (path.at(-1) === "dirichlet") edits.push([path.slice(0, -1), { neumann: value }]);
      if (path.at(-1) === "neumann") edits.push([path.slice(0, -1), { dirichlet: value }]);
    }
    const entries = { problem: PROBLEMS[scene.problem.type], method: methodEntry(scene.method.type) };
    for (const [part, { options }] of Object.entries(entries))
      for (const [key, { choices = {} }] of controlsOf(options))
        for (const other of Object.keys(choices)) if (other !== scene[part][key]) edits.push([[part, key], other]);
    return edits.filter(([[part]]) => part !== "version");
  }

  const outcomeOf = (scene, engine) =>
    solve(scene, { bound: true }, engine).then(
      (summary) => ({ ...summary, seconds: undefined }),
      (error) => (error.name === "Refusal" ? error.message : Promise.reject(error)),
    );

  const EDITS = Number(process.env.MESOSCOPE_EDITS ?? (EXHAUSTIVE ? 6 : 2));
  const families = ALL.filter(
    ({ kind, family }, k) => ALL.findIndex((other) => other.kind === kind && other.family === family) === k,
  );

  test.each(families)("gives $variant on $kind what a cold one does, refusals included", async (one) => {
    const [scene, engine] = [{ ...ordinary(one.kind, SEED), method: one.method }, createEngine()];
    const random = seededRandom(SEED + ALL.indexOf(one));
    const shuffled = editsOf(scene)
      .map((edit) => ({ edit, order: random() }))
      .sort((a, b) => a.order - b.order);
    await outcomeOf(scene, engine);
    for (const { edit } of shuffled.slice(0, EDITS)) {
      const edited = withValue(scene, ...edit);
      expect
        .soft(await outcomeOf(edited, engine), JSON.stringify(edit))
        .toEqual(await outcomeOf(edited, createEngine()));
    }
  });

  test("still refuses u = 1 on a penalised hole", async () => {
    const [scene, engine] = [ordinary("diffusion with penalised holes", SEED), createEngine()];
    await solve(scene, {}, engine);
    const heated = withValue(scene, ["problem", "boundary", "perforations", "dirichlet"], 1);
    await expect(solve(heated, {}, engine)).rejects.toThrow("penalised holes hold u at 0");
  });
});
