import { describe, expect, test } from "vitest";
import { energyNorm } from "../../../src/core/physics/fields";
import { createEngine } from "../../../src/core/runtime/engine";
import { choicesFor, methodOf, objectionTo } from "../../../src/core/study/catalogue/choices";
import { loadScene } from "../../../src/core/study/scene/load";
import { channel, circle, codesOf, expectNear, onAllSides, rectangle, solve, study } from "../../support";

const FREE = { neumann: 0 };
const DRIVEN = { left: { dirichlet: 1 }, right: { dirichlet: 0 }, bottom: FREE, top: FREE, perforations: FREE };
const WIDTH = 1e-3;
const fracture = (conductance, ...points) => ({
  shape: channel(WIDTH, ...points),
  value: conductance / WIDTH,
  fracture: true,
});
const rock = (features, { mesh, ...more } = {}) => ({
  mesh: { coarse: [4, 4], refine: 8, ...mesh },
  medium: { features },
  problem: { type: "diffusion", source: 0, boundary: DRIVEN },
  method: { type: "fine" },
  ...more,
});
/** The flow under a unit drop of pressure, which is the energy. */
const flowOf = async (scene) => (await solve(scene)).reference.energy ** 2;
/** So strong that the rock around it carries next to nothing. */
const STRONG = 1e5;
const MESHES = [{ cells: "quads" }, { cells: "triangles" }, { cells: "fitted" }];

describe("a fracture's flow", () => {
  test.each([0, 0.25, 0.4, 1])("along y = %f adds to the rock's, also on a coarse edge or a side", async (y) => {
    for (const cells of ["quads", "triangles"])
      expectNear(await flowOf(rock([fracture(3, [0, y], [1, y])], { mesh: { cells } })), 4, 1e-9);
  });

  test.each(MESHES)("is its conductance over its length, at any angle and round bends, on $cells", async (mesh) => {
    const arc = Array.from({ length: 201 }, (_, k) => [k / 200, 0.3 + 0.3 * Math.sin((Math.PI * k) / 200)]);
    const straight = [0.07, 0.31, 0.6, 0.8, -0.05].map((rise) => [
      [0, 0.1],
      [1, 0.1 + rise],
    ]);
    for (const points of [
      ...straight,
      [
        [0, 0.2],
        [0.5, 0.2],
        [0.5, 0.8],
        [1, 0.7],
      ],
      arc,
    ]) {
      const length = points
        .slice(1)
        .reduce((total, [x, y], k) => total + Math.hypot(x - points[k][0], y - points[k][1]), 0);
      // The ends and the bends move to a node, which is up to a fine cell in all.
      expectNear(await flowOf(rock([fracture(STRONG, ...points)], { mesh })), STRONG / length, 1 / 32);
    }
  });

  test.each(MESHES)("passes from one fracture to another where they cross, on $cells", async (mesh) => {
    const crossing = [fracture(STRONG, [0, 0.2], [0.7, 0.62]), fracture(STRONG, [0.3, 0.62], [1, 0.2])];
    // They share nodes while they are within a fine cell of each other, which is about one cell on either side.
    expectNear(await flowOf(rock(crossing, { mesh })), STRONG / (2 * Math.hypot(0.5, 0.3)), 2 / 32);
  });

  test("is cut by a hole", async () => {
    const perforations = [circle(0.5, 0.5, 0.1)];
    for (const mesh of MESHES) {
      const flow = await flowOf(rock([fracture(STRONG, [0, 0.5], [1, 0.5])], { mesh, perforations }));
      // Below that of two electrodes which fill all but the strip that holds the hole.
      expect([flow > 1, flow < 1 / 0.15]).toEqual([true, true]);
    }
  });

  test("is the limit of a thin channel's", async () => {
    const mesh = { coarse: [4, 4], refine: 32 };
    const gaps = [];
    const line = await flowOf(rock([fracture(2, [0.25, 0.5], [0.75, 0.5])], { mesh }));
    for (const half of [4 / 128, 1 / 128]) {
      const strip = { shape: rectangle(0.25, 0.5 - half, 0.75, 0.5 + half), value: 1 + 1 / half };
      gaps.push((await flowOf(rock([strip], { mesh }))) / line - 1);
    }
    expect([line > 1.1, Math.abs(gaps[1]) < Math.abs(gaps[0]) / 2.5, Math.abs(gaps[1]) < 2 / 128]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("follows u, where its κ does", async () => {
    const line = { ...fracture(1, [0, 0.5], [1, 0.5]), value: "1e3*(1 + u)" };
    const { reference } = await study({ ...rock([]), medium: { background: "1 + u", features: [line] } });
    const uniform = await study({ ...rock([]), medium: { background: "1 + u" } });
    for (const [k, value] of reference.field.entries()) expectNear(value, uniform.reference.field[k], 0, 1e-6);
  });
});

test("a fracture stores c × width × length, so an insulated body warms by its heat over its whole capacity", async () => {
  const scene = rock([{ ...fracture(1e3, [0.125, 0.125], [0.875, 0.5]), capacity: 2000 }], {
    problem: { type: "diffusion", boundary: onAllSides(FREE), transient: true, endTime: 1e4, steps: 2 },
  });
  expectNear((await solve(scene)).reference.l2, 1e4 / (1 + 2 * Math.hypot(0.75, 0.375)), 1e-4);
});

describe("the methods", () => {
  const network = [fracture(100, [0.1, 0.2], [0.9, 0.65]), fracture(100, [0.5, 0.1], [0.5, 0.85])];
  const heated = (method, more) => rock(network, { problem: { type: "diffusion" }, method, ...more });

  test("each one objects, or is exact when its cells are the fine ones", async () => {
    const mesh = { coarse: [6, 6], refine: 1 };
    for (const method of [{ type: "fem" }, { type: "msfem" }, { type: "msfem", edges: "oscillatory" }, { type: "lod" }])
      expect((await solve(heated(method, { mesh }))).errors.energy).toBeLessThan(1e-8);
    const blind = choicesFor("diffusion")
      .map(methodOf)
      .filter(
        ({ type, edges, coupling }) =>
          ["upscaling", "homogenization"].includes(type) || edges === "oversampled" || coupling === "dg",
      );
    const scene = loadScene(heated({ type: "fine" }));
    for (const method of blind) expect(objectionTo(scene, method)).toMatch(/fracture/);
  });

  test.each([
    { type: "cem", modes: "auto", layers: "all" },
    { type: "gmsfem", modes: 6 },
    { type: "lod" },
    { type: "msfem" },
  ])("$type is a Galerkin method in the energy that has the fractures", async (method) => {
    const solved = await study(heated(method));
    const { errors, reference } = solved.summary();
    expectNear(errors.energy ** 2, 1 - (energyNorm(solved.model, solved.outcome.field) / reference.energy) ** 2, 1e-6);
  });

  test("oscillatory data see a fracture on a coarse edge, as they do a channel there", async () => {
    const errorWith = async (feature, edges) =>
      (await solve(rock([feature], { method: { type: "msfem", edges } }))).errors.energy;
    const line = fracture(1e3, [0.375, 0.5], [0.625, 0.5]);
    expect(await errorWith(line, "oscillatory")).toBeLessThan((await errorWith(line, "linear")) / 2);
  });

  test("a trained space does not depend on the value that a fracture's parameter has at present", async () => {
    const method = { type: "gmsfem", snapshots: "eigen", weight: "kappa", offline: "average", training: [1, 100] };
    const medium = { features: [{ ...network[0], value: "1e3*mu" }] };
    const [first, again] = [createEngine(), createEngine()];
    await solve(heated(method, { medium, parameters: { mu: 1 } }), {}, again);
    const [cold, warm] = await Promise.all(
      [first, again].map((engine) => solve(heated(method, { medium, parameters: { mu: 50 } }), {}, engine)),
    );
    expect([warm.errors.energy, cold.errors.energy < 0.3]).toEqual([cold.errors.energy, true]);
  });
});

test("a fracture that cannot work is named", async () => {
  const line = fracture(1, [0, 0.5], [1, 0.5]);
  expect(codesOf(await solve(rock([fracture(1, [0.5, 0.5], [0.501, 0.5])])))).toEqual(["feature-missed"]);
  expect(codesOf(await solve(rock([{ ...line, value: 1e12 }])))).toEqual(["extreme-contrast"]);
  await expect(solve(rock([{ ...line, value: 1e20 }]))).rejects.toThrow(/a fracture.* has a contrast/);
  await expect(solve(rock([{ ...line, shape: { ...line.shape, width: "1 - 2" } }]))).rejects.toThrow(/width/);
  await expect(solve(rock([{ ...line, shape: circle(0.5, 0.5, 0.1) }]))).rejects.toThrow(/only a channel/);
});
