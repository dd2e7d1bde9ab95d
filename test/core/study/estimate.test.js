import { describe, expect, test } from "vitest";
import { descending, minimising, Unsettled } from "../../../src/core/estimators/error/settling";
import { estimateSteady } from "../../../src/core/estimators/error/steady";
import { sum } from "../../../src/core/linalg/matrix";
import { channel, circle, expectNear, gap, largest, study } from "../../support";

const mesh = { coarse: [4, 4], refine: 6 };
const NO_FLUX = { neumann: 0 };
const sides = (condition) => ({ left: condition, right: condition, bottom: condition, top: condition });
const drop = (level = 0) => ({ ...sides(NO_FLUX), left: { dirichlet: level + 1 }, right: { dirichlet: level } });
const rough = (seed, more) => ({ logNormal: { sigma: 2, correlation: [0.15, 0.06], seed }, ...more });
const channels = (value) => ({
  features: [channel(0.06, [0.1, 0.3], [0.5, 0.42], [0.9, 0.35]), channel(0.06, [0.3, 0.55], [0.7, 0.95])].map(
    (shape) => ({ shape, value }),
  ),
});
const perforations = [circle(0.3, 0.27, 0.1), circle(0.52, 0.7, 0.12), circle(0.8, 0.45, 0.08)];
const flow = { type: "diffusion", source: 0, boundary: drop() };
const pulse = {
  type: "diffusion",
  source: 0,
  transient: true,
  steps: 6,
  initial: "exp(-50*((x - 0.5)^2 + (y - 0.5)^2))",
};
const moving = { background: "1 + 1000*exp(-100*(y - 0.3 - 4*t)^2)" };
const [fem, msfem, gmsfem] = ["fem", "msfem", "gmsfem"].map((type) => ({ type }));

const SCENES = {
  "CEM, whose error is small": { medium: rough(1), problem: flow, method: { type: "cem", layers: 2 } },
  "GMsFEM in channels": { medium: channels(1e6), method: gmsfem },
  "a contrast of 1e12": { medium: channels(1e12) },
  barriers: { medium: channels(1e-4) },
  "an error that dwarfs the solution": {
    medium: { features: [{ shape: circle(0.5, 0.5, 0.2), value: 1e6 }] },
    problem: flow,
    method: { type: "upscaling" },
  },
  "jumps between coarse cells": { medium: channels(1e4), method: { type: "msfem", edges: "oversampled" } },
  "discontinuous fine elements": { perforations, method: { ...gmsfem, coupling: "dg", snapshots: "facets" } },
  "a fitted mesh": { mesh: { ...mesh, cells: "fitted" }, perforations },
  "flat cells": { domain: { size: [1000, 1] }, medium: { background: "exp(5*sin(x/30)*sin(20*y))" }, problem: flow },
  "tiny units": { domain: { size: [1e-5, 2e-5] }, medium: { background: "1e-15*exp(4*sin(2e6*x)*sin(1e6*y))" } },
  "insulated sides": {
    medium: rough(2),
    problem: { type: "diffusion", source: "cos(pi*x)", boundary: sides(NO_FLUX) },
  },
  "three dimensions": { mesh: { coarse: [2, 2, 2], refine: 4 }, medium: { background: "exp(3*sin(9*x*y)*sin(11*z))" } },
  "κ(u)": { medium: { background: "1 + 30*u^2" }, problem: { ...flow, source: 1 } },
  "advection through barriers": { medium: channels(1e-4), problem: { type: "advection-diffusion" } },
  "waves that resonate in slow channels": {
    medium: channels(0.05),
    problem: { type: "helmholtz", wavenumber: 9 },
    method: fem,
  },
  "stiff fibres": { medium: channels(1e6), problem: { type: "elasticity" }, method: fem },
  "two continua": { medium: channels(1e4), problem: { type: "dual-continuum" }, method: fem },
  "a pulse": { medium: rough(3), problem: pulse },
  "a pulse between insulated sides": { medium: rough(4), problem: { ...pulse, endTime: 1, boundary: sides(NO_FLUX) } },
  "a step in data with a level": { problem: { ...pulse, endTime: 5e-4, initial: 300, boundary: drop(300) } },
  "data that change": { medium: rough(5), problem: { ...pulse, boundary: { left: { dirichlet: "sin(50*t)" } } } },
  "more steps than the history keeps": {
    mesh: { coarse: [3, 3], refine: 3 },
    medium: rough(6),
    problem: { ...pulse, steps: 250, endTime: 0.01 },
  },
  "a moving medium": { medium: moving, problem: { ...pulse, source: 1, endTime: 0.1 } },
  slabs: {
    mesh: { coarse: [3, 3], refine: 4 },
    medium: moving,
    problem: { ...pulse, endTime: 0.1 },
    method: { type: "spacetime", slabSteps: 3 },
  },
  thermoelasticity: { medium: rough(7), problem: { type: "thermoelasticity", steps: 3 }, method: fem },
  "Stokes flow": {
    mesh: { coarse: [3, 3], refine: 6 },
    perforations,
    problem: { type: "stokes" },
    method: { type: "stokes-cr" },
  },
};

const solved = (scene) => study({ mesh, method: msfem, ...scene }, { reference: false });

describe("the estimate agrees with the measured error", () => {
  test.each(Object.entries(SCENES))("%s", async (_, scene) => {
    const own = await solved(scene);
    const [estimate, compared] = [await own.findError(), await own.withReference()];
    const measured = await compared.findError();
    expect([estimate.measured, measured.measured]).toEqual([false, true]);
    expectNear(measured.error, compared.summary().errors.energy, 1e-12);
    expect(measured.error).toBeGreaterThan(1e-6);
    expectNear(estimate.error, measured.error, 0.2);
    expectNear(sum(estimate.squares), estimate.error ** 2, 1e-12);
    expect(gap(estimate.squares, measured.squares)).toBeLessThan(0.5 * largest(measured.squares));
  });
});

test("any field can be judged, and zero is 100% off", async () => {
  const { model, loads, solution, run } = await solved({ medium: channels(1e4) });
  const { error } = await estimateSteady(model, loads, new Float64Array(solution.field.length), run);
  expectNear(error, 1, 1e-12);
});

test("a solution that has come to rest has no error", async () => {
  const own = await solved({
    problem: { ...pulse, steps: 10, endTime: 100, initial: 0, boundary: sides({ dirichlet: 1 }) },
  });
  expect((await own.findError()).error).toBeLessThan(1e-12);
});

test("transport has no estimate, and is measured in L²", async () => {
  const own = await solved({ medium: rough(1), problem: { type: "transport" }, method: { type: "coarse-transport" } });
  expect(await own.findError()).toBeUndefined();
  const compared = await own.withReference();
  expectNear((await compared.findError()).error, compared.summary().errors.l2, 1e-12);
});

test("an iteration that does not settle gives no number", () => {
  const unit = Float64Array.from({ length: 400 }, (_, i) => Number(i === 0));
  const precondition = (residual) => residual.slice();
  // Each step on a string of 400 springs reaches one more, and adds as much energy as the last.
  const string = (x) => x.map((value, i) => (i ? 2 : 1) * value - (x[i - 1] ?? 0) - (x[i + 1] ?? 0));
  expect(() => descending({ multiply: string, precondition }, unit)(0.2)).toThrow(Unsettled);
  expect(() => descending({ multiply: (x) => x.map((value) => -value), precondition }, unit)(0.2)).toThrow(Unsettled);
  // On a cyclic shift, GMRES gains nothing before its last step.
  const shift = (x) => x.map((_, i) => x.at(i - 1));
  expect(() =>
    minimising(
      { multiply: shift, precondition },
      unit.map(() => 1),
      unit,
    )(0.2),
  ).toThrow(Unsettled);
});
