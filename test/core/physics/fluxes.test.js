import { describe, expect, test } from "vitest";
import { gridOf } from "../../../src/core/mesh/grid";
import { createEngine } from "../../../src/core/runtime/engine";
import { scanOutlines } from "../../../src/core/study/fine-grid/scan";
import { loadScene } from "../../../src/core/study/scene/load";
import { solveScene } from "../../../src/core/study/solve";
import { channel, circle, diffusion, expectNear, onAllSides, rectangle, solve } from "../../support";
import { jittered, MESHES } from "../mesh/kinds";

const NONE = { neumann: 0 };
const drop = (low = 0) => ({
  left: { dirichlet: low + 1 },
  right: { dirichlet: low },
  bottom: NONE,
  top: NONE,
  perforations: NONE,
});
const mesh = { coarse: [4, 4], refine: 6 };
const FINE = { type: "fine" };
const solved = (scene, options) => solve({ mesh, method: FINE, ...scene }, { fluxes: true, ...options });
const totalOf = ({ groups = {}, ...others }) => Object.values({ ...others, ...groups }).reduce((a, b) => a + b);
const filled = (value, ...shapes) => ({ features: shapes.map((shape) => ({ shape, value })) });
const channels = (value) => filled(value, channel(0.1, [0, 0.3], [0.6, 0.55]), channel(0.1, [0.7, 0.8], [1, 0.7]));

function expectFluxes(fluxes, expected, absolute = 1e-9) {
  for (const [name, value] of Object.entries(expected)) expectNear(fluxes[name], value, 0, absolute);
}

describe("fluxes", () => {
  test.each(Object.keys(MESHES))("of u = 2x + y are exact at the corners of %s", async (name) => {
    const problem = diffusion(0, onAllSides({ dirichlet: "2*x + y" }));
    const { fluxes } = await solved({ mesh: { ...mesh, ...MESHES[name] }, medium: { background: 3 }, problem });
    expectFluxes(fluxes, { left: 6, right: -6, bottom: 3, top: -3, perforations: 0 });
  });

  test("divide a uniform source equally among the sides of a square and of a cube", async () => {
    const square = await solved({ method: { type: "msfem" } });
    expectFluxes(square.fluxes, { left: 0.25, right: 0.25, bottom: 0.25, top: 0.25 });
    const cube = await solved({ mesh: { coarse: [2, 2, 2], refine: 3 }, method: { type: "fem" } });
    expectFluxes(cube.fluxes, { left: 1 / 6, top: 1 / 6, back: 1 / 6, front: 1 / 6 });
  });

  // −u″ = 1 with u(0) = L and u′ + 2(u − L) = 0 at x = 1 has u′(0) = 2/3.
  test.each([FINE, { type: "fem" }, { type: "gmsfem", coupling: "dg", modes: 12 }])(
    "follow Robin data at a level of a million with $type",
    async (method) => {
      const boundary = {
        left: { dirichlet: 1e6 },
        right: { robin: { alpha: 2, value: 2e6 } },
        bottom: NONE,
        top: NONE,
      };
      const { fluxes, reference, errors } = await solved({ problem: diffusion(1, boundary), method });
      expectFluxes(reference.fluxes, { left: 2 / 3, right: 1 / 3, top: 0 }, 1e-7);
      expectFluxes(fluxes, { left: 2 / 3, right: 1 / 3, top: 0 }, 1e-7 + 0.1 * (errors?.energy ?? 0));
    },
  );

  test("give each group of lines its own", async () => {
    const problem = diffusion(1, { ...drop(), groups: { half: { neumann: 3 } } });
    const { fluxes } = await solved({ mesh: { ...mesh, cells: "imported", data: jittered(24) }, problem });
    expectNear(fluxes.groups.half, -3 * jittered(24).points[2 * 12], 1e-12);
    expectNear(totalOf(fluxes), 1, 1e-12);
  });

  // Each half of a wall takes the share of the source that is nearer to it in resistance.
  test("keep their digits at a contrast of 1e12", async () => {
    const medium = filled(1e12, rectangle(0, 0, 0.25, 1), rectangle(0.5, 0, 1, 1));
    const { fluxes } = await solved({ medium, problem: diffusion(1, drop(300)) });
    expectFluxes(fluxes, { left: -4 + 0.375, right: 4 + 0.625 });
  });

  test.each(["cem", "gmsfem", "lod"])("of %s are closer to the reference than its energy is", async (type) => {
    const { fluxes, reference, errors } = await solved({ medium: channels(1e4), method: { type } });
    expectFluxes(fluxes, reference.fluxes, 0.05 * errors.energy);
    expectNear(totalOf(fluxes), 1, 1e-12);
  });

  test("count what penalised holes absorb as theirs", async () => {
    const perforations = [rectangle(0.5, 0, 0.75, 1)];
    const problem = { ...diffusion(1, { bottom: NONE, top: NONE }), holes: "penalised" };
    const { fluxes } = await solved({ perforations, problem });
    expectFluxes(fluxes, { left: 0.25, right: 0.125, perforations: 0.625 }, 0.01);
  });

  // −u″ + 2u′ = 0 carries the constant flux 2u − u′ = 2e²/(e² − 1), and the level 10 adds 20.
  test("include what a velocity carries", async () => {
    const problem = { type: "advection-diffusion", source: 0, velocity: [2, 0], boundary: drop(10) };
    const { fluxes, conductivity } = await solved({ problem });
    const exact = 20 + 2 / (1 - Math.exp(-2));
    expectFluxes(fluxes, { left: -exact, right: exact, top: 0 }, 1e-3);
    expect([conductivity, fluxes.compression]).toEqual([undefined, undefined]);
  });

  test("name what a velocity's divergence takes", async () => {
    const problem = {
      type: "advection-diffusion",
      source: 0,
      velocity: ["x", 0],
      boundary: onAllSides({ dirichlet: 5 }),
    };
    expectFluxes((await solved({ problem })).fluxes, { left: 0, right: 5, compression: -5 });
  });

  // u = t + x²/2 solves the heat equation, and every step is exact at the nodes.
  test.each([FINE, { type: "fem" }, { type: "spacetime" }])("balance what is stored, with $type", async (method) => {
    const boundary = { ...drop(), left: { dirichlet: "t" }, right: { dirichlet: "t + 0.5" } };
    const problem = { ...diffusion(0, boundary), transient: true, steps: 4, endTime: 4, initial: "x^2/2" };
    const { fluxes, reference } = await solved({ mesh: { coarse: [3, 3], refine: 3 }, problem, method });
    expectFluxes(reference.fluxes, { left: 0, right: -1, stored: 1 });
    expectNear(totalOf(fluxes), 0, 0, 1e-12);
  });
});

describe("the conductivity", () => {
  const problem = diffusion(0, drop(300));
  const layers = filled(100, rectangle(0, 0, 0.125, 1), rectangle(0.5, 0, 0.625, 1));
  const bracketed = (scene) => solved({ problem, ...scene }, { bound: true });
  const expectWithin = ({ bound }, exact, ratio) => {
    const [lower, upper] = bound.conductivity;
    expect(lower).toBeLessThanOrEqual(exact);
    expect(upper).toBeGreaterThanOrEqual(exact);
    expect(upper / lower).toBeLessThan(ratio);
  };

  test.each([FINE, { type: "msfem" }, { type: "upscaling" }])(
    "of layers is their mean along them, with $type",
    async (method) => {
      const upwards = { left: NONE, right: NONE, bottom: { dirichlet: -2 }, top: { dirichlet: 5 } };
      const found = await bracketed({
        domain: { size: [1, 0.25] },
        medium: layers,
        problem: diffusion(0, upwards),
        method,
      });
      expectNear(found.conductivity, 25.75, 1e-9);
      expectNear(found.fluxes.bottom, (25.75 * 7) / 0.25, 1e-9);
      expectWithin(found, 25.75, 1 + 1e-9);
    },
  );

  test.each(["quads", "triangles", "fitted", "cut"])(
    "of layers is their harmonic mean across them, on %s",
    async (cells) => {
      const found = await bracketed({ mesh: { ...mesh, cells }, medium: filled(1e10, rectangle(0.25, -1, 0.5, 2)) });
      expectWithin(found, 1 / (0.75 + 0.25e-10), 1 + 1e-6);
    },
  );

  test.each(["quads", "triangles", "fitted"])("of Keller's checkerboard is bracketed on %s", async (cells) => {
    const medium = filled(100, rectangle(0, 0, 0.5, 0.5), rectangle(0.5, 0.5, 1, 1));
    expectWithin(await bracketed({ mesh: { ...mesh, cells }, medium }), 10, 5);
  });

  test("is bracketed on an imported mesh, with a tensor, with a fracture and on voxels", async () => {
    const anisotropy = { xx: 7, yy: 2 };
    expectWithin(await bracketed({ mesh: { ...mesh, ...MESHES.imported }, medium: { anisotropy } }), 7, 1 + 1e-9);
    const features = [{ fracture: true, shape: channel(0.001, [0, 0.5], [1, 0.5]), value: 1e4 }];
    expectWithin(await bracketed({ medium: { features } }), 11, 1 + 1e-9);
    const boundary = { ...onAllSides(NONE), back: { dirichlet: 1 }, front: { dirichlet: 0 } };
    const medium = filled(3, { type: "box", min: [0, 0, 0], max: [1, 2, 1.5] });
    const voxels = { domain: { size: [1, 2, 3] }, mesh: { coarse: [2, 2, 2], refine: 2 }, medium };
    expectWithin(await bracketed({ ...voxels, problem: diffusion(0, boundary) }), 1.5, 1 + 1e-9);
  });

  // Rayleigh (1892), for a square array of insulating cylinders. The mesh's polygon is a little smaller than its circle.
  test("with a round hole is Rayleigh's", async () => {
    const found = await bracketed({
      mesh: { ...mesh, cells: "fitted", outlineSize: 0.01 },
      perforations: [circle(0.5, 0.5, 0.2)],
    });
    const share = Math.PI * 0.2 ** 2;
    expectWithin(found, 1 - (2 * share) / (1 + share - 0.3058 * share ** 4), 1.005);
    expectNear(found.porosity, 1 - share, 1e-3);
  });

  test("of straight pores has the tortuosity 1, and is 0 where holes touch at a corner", async () => {
    const straight = await bracketed({ medium: { background: 4 }, perforations: [rectangle(0, 0.25, 1, 0.5)] });
    expectFluxes(straight, { conductivity: 3, porosity: 0.75, tortuosity: 1 });
    const pinched = await bracketed({ perforations: [rectangle(0.25, 0, 0.5, 0.5), rectangle(0.5, 0.5, 0.75, 1)] });
    expect(pinched.bound.conductivity[0]).toBe(0);
    const sealed = await bracketed({ perforations: [rectangle(0.25, 0, 0.5, 1)] });
    expect([sealed.conductivity, sealed.tortuosity, sealed.bound.conductivity]).toEqual([0, undefined, [0, 0]]);
  });

  test("of two continua is the sum of theirs", async () => {
    const dual = { type: "dual-continuum", sources: [0, 0], secondBackground: 4, boundary: drop() };
    const { conductivity, fluxes } = await solved({ problem: dual });
    expectFluxes({ conductivity, ...fluxes }, { conductivity: 5, right: 5, left: -5 });
  });

  test.each([
    diffusion(1, drop()),
    diffusion(0, { ...drop(), top: { neumann: 1 } }),
    diffusion(0, { ...drop(), top: { dirichlet: 0 } }),
    diffusion(0, { ...drop(), left: { dirichlet: "1 + y" } }),
  ])("is left out where something else drives the flow (%#)", async (other) => {
    expect((await solved({ problem: other })).reference.conductivity).toBeUndefined();
  });
});

describe("the finding about the fine grid", () => {
  const examined = (scene) => solved({ problem: diffusion(0, drop()), ...scene }, { fineGrid: true });

  test.each([
    ["a channel that the cells widen", filled(1e4, channel(0.05, [0, 0.5], [1, 0.5])), 0.95 + 500],
    ["a barrier that the cells miss", filled(1e-3, channel(0.01, [0.5, 0], [0.5, 1])), 1 / 10.99],
    ["layers as fine as the cells", { background: "1/(2 + 1.9*cos(2*pi*24*x))" }, 0.5],
  ])("measures %s, and offers a mesh that resolves it", async (_, medium, exact) => {
    const { fineGrid, conductivity, warnings } = await examined({ medium });
    expectNear(fineGrid.error, Math.abs(conductivity / exact - 1), 0.05);
    expect(fineGrid.cells.length).toBeGreaterThan(0);
    expect(warnings.map(({ code }) => code)).toContain("fine-grid");
    const mended = await examined({ medium, mesh: { ...mesh, ...fineGrid.fix.mesh } });
    expectNear(mended.conductivity, exact, 0.02);
    expect(mended.fineGrid).toBeUndefined();
  });

  test.each([
    ["makes no other mesh for a thin channel whose outline holds little energy", 0.25, 0.4, false],
    ["tries another mesh for one that carries the flow", 0, 1, true],
  ])("%s", async (_, from, to, tries) => {
    const medium = filled(1e4, channel(0.052, [from, 0.3], [to, 0.33]));
    const scene = loadScene({
      mesh: { coarse: [6, 6], refine: 8 },
      medium,
      problem: diffusion(0, drop()),
      method: FINE,
    });
    const stages = [];
    const options = { fineGrid: true, onProgress: ({ stage }) => stages.push(stage) };
    await solveScene(scene, createEngine(), options);
    expect(scanOutlines(scene, gridOf(scene)).parts).not.toEqual([]);
    expect(stages.filter((stage) => stage === "Mesh and medium").length > 1).toBe(tries);
  });

  test("is silent on what the cells show well", async () => {
    for (const medium of [
      filled(1e4, circle(0.47, 0.52, 0.3)),
      filled(1e4, rectangle(0, 0.5, 1, 13 / 24)),
      { background: "2 + sin(9*x*y)" },
    ])
      expect((await examined({ medium })).fineGrid).toBeUndefined();
  });
});
