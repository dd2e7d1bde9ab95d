// Space-time GMsFEM for transport: identities that hold to rounding (Chung, Efendiev and Li 2018).
import { describe, expect, test } from "vitest";
import { variant } from "../../../src/content/scenes/methods";
import { factoriseLu } from "../../../src/core/linalg/lu";
import { asColumn, dot } from "../../../src/core/linalg/matrix";
import { areasOf } from "../../../src/core/physics/loads";
import { applySlab } from "../../../src/core/solvers/stepping/slab";
import { decoupled, solveSlab } from "../../../src/core/solvers/transport/slabs/decoupled";
import { wholeFlowMesh } from "../../../src/core/solvers/transport/slabs/march";
import { massOn, openSides, transportForm } from "../../../src/core/solvers/transport/slabs/operator";
import { levelsOf } from "../../../src/core/solvers/transport/slabs/timing";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  assembled,
  channel,
  circle,
  countingEngine,
  expectNear,
  gap,
  inspect,
  largest,
  rectangle,
  solve,
  study,
} from "../../support";
import { MESHES } from "../mesh/kinds";

const sceneOf = (id, method, problem, rest) => ({
  mesh: { coarse: [3, 2], refine: 3 },
  medium: { features: [{ shape: channel(0.15, [0.1, 0.2], [0.5, 0.7], [0.9, 0.3]), value: 100 }] },
  problem: {
    type: "transport",
    endTime: 0.2,
    steps: 6,
    initial: "sin(2*x + 2*y)",
    inflow: "sin(2*y - 4*t)",
    ...problem,
  },
  method: variant(id, { slabSteps: 3, ...method }),
  ...rest,
});
const SMALL = { modes: 4, margin: 1 };
const FINE = ["st-transport-fine", "st-transport-fine-dg"];
const MULTISCALE = ["st-transport-cg", "st-transport-cg-no-os", "st-transport-dg", "st-transport-dg-no-os"];
const TRIANGLES = { mesh: { coarse: [2, 2], refine: 2, cells: "triangles", partition: "triangles" } };
const rough = (length) => new Float64Array(length).map((_, k) => Math.sin(k * k));

async function flowMeshOf(id, rest) {
  const { model, run } = await study(sceneOf(id, {}, { steps: 1 }, rest));
  return wholeFlowMesh(model, run);
}

describe("the fine equations", () => {
  test.each(
    FINE.flatMap((id) => [
      [id, {}],
      [id, TRIANGLES],
    ]),
  )("of %s dissipate half the squares of all jumps", async (id, rest) => {
    const flowMesh = await flowMeshOf(id, rest);
    const timing = { steps: 2, tau: 0.3, broken: id.endsWith("dg") };
    const [levels, mass] = [levelsOf(timing), assembled(massOn(flowMesh))];
    const u = rough(levels * mass.length);
    const level = (k) => mass.map((_, node) => u[node * levels + k]);
    const square = (w) =>
      dot(
        w,
        mass.map((row) => dot(row, w)),
      );
    let twice = square(level(0)) + square(level(levels - 1));
    if (timing.broken) twice += square(level(2).map((value, node) => value - level(1)[node]));
    for (const { nodes, facing, flux, cell, other } of openSides(flowMesh)) {
      if (other > cell) continue;
      const jump = (end, k) => u[nodes[end] * levels + k] - (other < 0 ? 0 : u[facing[end] * levels + k]);
      for (const k of [0, levels - 2]) {
        // The mean square of a bilinear function, from its corners in turn.
        const [a, b, c, d] = [jump(0, k), jump(1, k), jump(1, k + 1), jump(0, k + 1)];
        const mean = (a * a + b * b + c * c + d * d + a * b + b * c + c * d + d * a + (a * c + b * d) / 2) / 9;
        twice += Math.abs(flux) * timing.tau * mean;
      }
    }
    expectNear(dot(u, applySlab(transportForm(flowMesh, timing), asColumn(u)).data), twice / 2, 1e-11);
  });

  test("fall apart in the modes of time, for every length of slab that snapshots may have", async () => {
    const flowMesh = await flowMeshOf(FINE[0], { mesh: { coarse: [2, 1], refine: 1 } });
    for (let steps = 1; steps <= 48; steps++) {
      const { plan, matrices, ...changes } = decoupled(flowMesh, steps, 0.1);
      const factors = matrices.map((matrix) => factoriseLu(plan, matrix).factor);
      const load = asColumn(rough(8 * (steps + 1)));
      const u = solveSlab({ ...changes, factors }, load);
      expect(gap(applySlab(transportForm(flowMesh, { steps, tau: 0.1 }), u).data, load.data)).toBeLessThan(1e-9);
    }
  });

  const SLIDING = { flow: "expression", velocity: [1, 0], initial: "x", inflow: "-t", steps: 7 };
  test.each([...FINE, "st-transport-poly"].flatMap((id) => Object.keys(MESHES).map((name) => [id, name])))(
    "%s has x − t exactly on %s, with a short last slab",
    async (id, name) => {
      const mesh = { coarse: [3, 2], refine: 3, ...MESHES[name] };
      const { model, run, outcome, reference } = await study(sceneOf(id, {}, SLIDING, { mesh, medium: {} }));
      const xs = (await wholeFlowMesh(model, run)).mesh.points.filter((_, k) => k % 2 === 0);
      expect(
        gap(
          (outcome ?? reference).field,
          xs.map((x) => x - 0.2),
        ),
      ).toBeLessThan(1e-9);
    },
  );

  test.each([...FINE, "st-transport-poly"])("%s takes a source: u = 1 + ty", async (id) => {
    const { outlet } = await solve(sceneOf(id, {}, { ...SLIDING, initial: 1, inflow: "1 + t*y", source: "y" }));
    expect(
      gap([outlet.min, outlet.mean, outlet.max, outlet.fraction, outlet.massDefect], [1, 1.1, 1.2, 1.1, 0]),
    ).toBeLessThan(1e-9);
  });
});

describe.each(MULTISCALE)("%s", (id) => {
  test("starts with λ = 0 and a constant, and keeps u = 1", async () => {
    const scene = sceneOf(id, { ...SMALL, earlierSteps: 1, slabSteps: 2 }, { initial: 1, inflow: 1 });
    const { spectrum, construction } = await inspect(scene, "cell", [1, 1]);
    expect(Math.abs(spectrum.values[0])).toBeLessThan(1e-9 * Math.max(1, spectrum.values[8]));
    expect(spectrum.values[1]).toBeGreaterThan(100 * Math.abs(spectrum.values[0]));
    expect(construction.map(({ functions }) => functions[0].timeLevels.map(({ index }) => index))).toEqual([
      [0, 1, 2],
      [0, 1, 2],
    ]);
    const { outlet, dofs } = await solve(scene, { reference: false });
    expect([gap([outlet.min, outlet.max], [1, 1]) < 1e-9, dofs.coarse]).toEqual([true, 24]);
  });

  test("balances mass in each coarse cell", async () => {
    const { model, run, stepHistory } = await study(sceneOf(id, { ...SMALL, slabSteps: 2 }, { steps: 2, inflow: 2 }), {
      reference: false,
    });
    const [open, areas] = [openSides(await wholeFlowMesh(model, run)), areasOf(model)];
    const [start, middle, end] = stepHistory.kept;
    const levels = [middle.opening, middle.field, end.opening ?? middle.field, end.field];
    const mean = ([a, b]) => levels.reduce((total, u) => total + u[a] + u[b], 0) / 8;
    for (const { cells, nodes, offset } of model.cells) {
      let defect = 0;
      for (let k = offset; k < offset + nodes.length; k++) defect += areas[k] * (end.field[k] - start.field[k]);
      for (const { cell, flux, other, nodes, facing } of open)
        if (cells.includes(cell)) defect += 0.2 * flux * (flux > 0 ? mean(nodes) : other < 0 ? 2 : mean(facing));
      expect(Math.abs(defect)).toBeLessThan(1e-12);
    }
    expect(Math.abs(end.outlet.massDefect)).toBeLessThan(1e-12);
  });
});

test.each(["st-transport-cg-no-os", "st-transport-dg-no-os"])(
  "all snapshots of %s give the fine solution",
  async (id) => {
    const { errors, dofs } = await solve(sceneOf(id, { modes: 500 }));
    expect(Math.max(errors.l2, errors.overTime.l2)).toBeLessThan(1e-9);
    expect(dofs.coarse).toBeLessThan(0.7 * dofs.fine);
  },
);

test("one mode is the upwind scheme on coarse cells, with backward Euler over a slab", async () => {
  const flow = { flow: "expression", velocity: [1, 0], initial: 0, inflow: 1, steps: 3 };
  const { outlet, basis } = await solve(sceneOf("st-transport-cg", { modes: 1 }, flow));
  const courant = 0.2 * 3;
  expect(
    gap(
      [outlet.max, outlet.min],
      [1, 3].map((cells) => (courant / (1 + courant)) ** cells),
    ),
  ).toBeLessThan(1e-12);
  expect(basis).toBeUndefined();
});

test("one basis serves all slabs, other data and other counts of modes", async () => {
  const { engine, take } = countingEngine();
  await solve(sceneOf("st-transport-cg", SMALL, { steps: 20 }), { reference: false }, engine);
  expect(take()).toEqual({ "transport-modes": 6 });
  const overrides = [{ at: [0, 0], modes: 2 }];
  const other = sceneOf("st-transport-cg", { ...SMALL, modes: 9, overrides }, { steps: 20, inflow: 3, initial: 0 });
  expect((await solve(other, { reference: false }, engine)).dofs.coarse).toBe(5 * 9 + 2);
  expect(take()).toEqual({});
});

test("the inspector marks the edges where the flow enters a cell", async () => {
  const scene = sceneOf("st-transport-poly", {}, { flow: "expression", velocity: [0, -1] });
  const { inflow, construction } = await inspect(scene, "cell", [1, 0]);
  expect([...inflow.ends.filter((_, k) => k % 2)]).toEqual(new Array(6).fill(0.5));
  expect(construction[0].functions.map(({ label }) => label)).toEqual(["1", "x", "y", "t", "xy", "xt", "yt", "xyt"]);
});

const AWKWARD = {
  "a hole over a vertex": [{}, { perforations: [circle(1 / 3, 0.5, 0.15)] }],
  "a hole that fills a cell": [{}, { perforations: [rectangle(1 / 3, 0.5, 2 / 3, 1)] }],
  "a wall that splits cells": [{}, { perforations: [rectangle(0, 1 / 6, 1, 1 / 3)] }],
  "one coarse cell": [{}, { mesh: { coarse: [1, 1], refine: 4 } }],
  "one fine cell in each": [{}, { mesh: { coarse: [4, 4], refine: 1 } }],
  "no flow": [{ flow: "expression", velocity: [0, 0] }],
  "closed streamlines": [{ flow: "expression", velocity: ["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"] }],
  "a contrast of 10¹⁰": [{}, { medium: { background: "1 + 1e10*(abs(y - 0.25) < 0.1)" } }],
  "a small domain": [{ initial: "2 + 1000*x" }, { domain: { size: [1e-4, 1e-4] }, medium: {} }],
  triangles: [{}, TRIANGLES],
};

test.each(Object.keys(AWKWARD))("%s leaves mass conserved and the error small", async (name) => {
  const [problem, rest] = AWKWARD[name];
  for (const id of ["st-transport-cg", "st-transport-dg", "st-transport-poly"]) {
    const scene = sceneOf(
      id,
      { ...SMALL, slabSteps: 2 },
      { steps: 3, initial: "2 + x*y", inflow: 2, ...problem },
      rest,
    );
    const { errors, outlet, fineOutlet } = await solve(scene);
    expect(largest([outlet.massDefect, fineOutlet.massDefect]), id).toBeLessThan(1e-11);
    expect(errors.overTime.l2, id).toBeLessThan(0.06);
  }
});

test("what slabs cannot solve is refused by name", async () => {
  for (const id of ["st-transport-cg", ...FINE]) {
    expect(() => loadScene(sceneOf(id, {}, { diffusivity: 0.1 }))).toThrow("without diffusion");
    expect(() => loadScene({ problem: { type: "two-phase" }, method: variant(id) })).toThrow("two phases");
    expect(() => loadScene({ method: variant(id) })).toThrow("transport");
  }
  const huge = sceneOf("st-transport-dg", {}, {}, { mesh: { coarse: [2, 2], refine: 100 } });
  await expect(solve(huge)).rejects.toThrow("GB of memory");
});
