// Scenes in three dimensions, against closed forms, bounds, and the flat scenes that they extend.
import { describe, expect, test } from "vitest";
import { exportStudy } from "../../../src/core/io/export/study";
import { logNormalField } from "../../../src/core/scene/log-normal";
import { loadScene } from "../../../src/core/study/scene/load";
import { withSettings } from "../../../src/core/study/scene/settings";
import { channel, circle, expectNear, inspect, solve, study } from "../../support";

const SEALED = { neumann: 0 };
const SIDES = ["left", "right", "bottom", "top", "back", "front"];
const all = (condition) => Object.fromEntries(SIDES.map((side) => [side, condition]));
/** A unit drop along an axis. On the unit cube its energy is the square root of the conductivity. */
const drop = (axis = 0) => ({
  type: "diffusion",
  source: 0,
  boundary: {
    ...all(SEALED),
    perforations: SEALED,
    [SIDES[2 * axis]]: { dirichlet: 1 },
    [SIDES[2 * axis + 1]]: { dirichlet: 0 },
  },
});
const sphere = (center, radius) => ({ type: "sphere", center, radius });
const voxels = (count, coarse = 2) => ({ coarse: [coarse, coarse, coarse], refine: count / coarse });
const FINE = { type: "fine" };
const quietly = (scene) => solve(scene, { diagnose: false });
const conductivity = async (scene, axis) =>
  (await quietly({ ...scene, problem: drop(axis), method: FINE })).reference.energy ** 2;
const volumeOf = async (shape, count = 40) => {
  const { model } = await study(
    { mesh: voxels(count), medium: { features: [{ shape, value: 2 }] }, method: { type: "fem" } },
    { reference: false, diagnose: false },
  );
  return model.whole.kappa.filter((value) => value === 2).length / count ** 3;
};

describe("exact values", () => {
  test.each([0, 1, 2])(
    "layers across axis %i conduct as their harmonic mean, and along it as their mean",
    async (axis) => {
      const scene = { mesh: voxels(8), medium: { background: `1 + 9*(${"xyz"[axis]} > 0.75)` } };
      expectNear(await conductivity(scene, axis), 1 / (0.75 + 0.025), 1e-9);
      expectNear(await conductivity(scene, (axis + 1) % 3), 0.75 + 2.5, 1e-9);
    },
  );

  test("a table runs with x fastest, on three unequal sides", async () => {
    const values = Array.from({ length: 24 }, (_, k) => 1 + Math.floor(k / 6));
    const scene = { mesh: { coarse: [1, 1, 1], fine: [2, 3, 4] }, medium: { grid: { shape: [2, 3, 4], values } } };
    expectNear(await conductivity(scene, 2), 4 / (1 + 1 / 2 + 1 / 3 + 1 / 4), 1e-9);
    const layered = { ...scene, medium: { grid: { ...scene.medium.grid, valuesZ: values.map(() => 0.01) } } };
    expectNear(await conductivity(layered, 2), 0.01, 1e-9);
    expectNear(await conductivity(layered, 1), 2.5, 1e-9);
  });

  // One octant of a centred sphere of radius 0.4. Rayleigh's series gives 1.76422 and 0.64350, and the staircase converges at first order.
  test("a sphere conducts as an independent program finds, within Hashin and Shtrikman's bounds", async () => {
    const ball = sphere([0, 0, 0], 0.8);
    const filled = await conductivity({ mesh: voxels(16), medium: { features: [{ shape: ball, value: 10 }] } });
    expectNear(filled, 1.801455, 1e-6);
    const share = (4 / 3) * Math.PI * 0.4 ** 3;
    const [least, most] = [1, 10].map((c) => 1 / (share / (10 + 2 * c) + (1 - share) / (1 + 2 * c)) - 2 * c);
    expect([filled > least, filled < most]).toEqual([true, true]);
    expectNear(await conductivity({ mesh: voxels(16), perforations: [ball] }), 0.642051, 1e-6);
  });

  test("a uniform cube's second eigenvalue is triple, and the default modes keep it whole", async () => {
    const scene = { version: 2, mesh: voxels(18, 3), method: { type: "cem", layers: 0 } };
    const { values, kept } = (await inspect(scene, "cell", [1, 1, 1])).spectrum;
    for (const [k, value] of [0, 3.484939, 3.484939, 3.484939, 6.377422, 6.377422, 6.377422, 8.817662].entries())
      expectNear(values[k], value, 1e-6, 1e-9);
    expect(kept).toBe(4);
  });

  test("a full tensor gives a linear solution its energy", async () => {
    const anisotropy = { xx: 3, yy: 2, zz: 4, xy: 0.5, xz: -1, yz: 0.25 };
    const problem = { type: "diffusion", source: 0, boundary: all({ dirichlet: "x + 2*y + 3*z" }) };
    const { reference } = await quietly({ mesh: voxels(4), medium: { anisotropy }, problem, method: FINE });
    expectNear(reference.energy ** 2, 3 + 8 + 36 + 2 * (1 - 3 + 1.5), 1e-10);
    await expect(quietly({ mesh: voxels(4), medium: { anisotropy: { xy: 0.8, xz: 0.8, yz: -0.8 } } })).rejects.toThrow(
      "not positive definite",
    );
  });

  test("a flux acts on a sphere's true area", async () => {
    const problem = { type: "diffusion", source: 0, boundary: { perforations: { neumann: 1 } } };
    const scene = {
      mesh: voxels(24),
      perforations: [sphere([0.49, 0.52, 0.5], 0.3)],
      problem,
      method: { type: "fem" },
    };
    const { loads } = await study(scene, { reference: false, diagnose: false });
    expectNear(
      loads.flux.reduce((total, value) => total + value),
      4 * Math.PI * 0.3 ** 2,
      0.02,
    );
  });

  test("a sine decays as backward Euler says, at second order in h", async () => {
    const [endTime, steps] = [0.02, 4];
    const initial = "sin(pi*x)*sin(pi*y)*sin(pi*z)";
    const problem = { type: "diffusion", source: 0, transient: true, initial, endTime, steps };
    const exact = (1 + (3 * Math.PI ** 2 * endTime) / steps) ** -steps / Math.sqrt(8);
    const errorOn = async (count) =>
      Math.abs((await quietly({ mesh: voxels(count), problem, method: FINE })).reference.l2 - exact);
    expectNear((await errorOn(6)) / (await errorOn(12)), 4, 0.1);
  });

  test("a bar under tension stores σ²/E in each unit of volume", async () => {
    const boundary = { left: { roller: 0 }, bottom: { roller: 0 }, back: { roller: 0 }, front: { normalTraction: 3 } };
    const problem = { type: "elasticity", young: 5, force: [0, 0, 0], boundary };
    const solved = await study(
      { domain: { size: [1, 2, 3] }, mesh: voxels(4), problem, method: { type: "fem" } },
      { diagnose: false },
    );
    expectNear(solved.summary().reference.energy ** 2, (6 * 9) / 5, 1e-10);
    expect(solved.summary().errors.energy).toBeLessThan(1e-9);
    const [, stress] = /Name="von_mises"[^>]*>\s*(\S*)/.exec(Buffer.from(exportStudy(solved, "vtu").files.vtu));
    expectNear(Buffer.from(stress, "base64").readDoubleLE(4), 3, 1e-9);
  });
});

describe("shapes and media", () => {
  const box = { type: "box", min: [0.1, 0.2, 0.3], max: [0.6, 0.5, 0.9] };
  test.each([
    ["sphere", sphere([0.5, 0.45, 0.52], 0.33), (4 / 3) * Math.PI * 0.33 ** 3],
    ["box", box, 0.09],
    ["channel", channel(0.3, [0.2, 0.3, 0.2], [0.8, 0.6, 0.8]), Math.PI * 0.15 ** 2 * (0.9 + 0.2)],
    ["prism", { type: "prism", axis: "y", range: [0.25, 0.75], shape: circle(0.4, 0.55, 0.3) }, 0.045 * Math.PI],
    [
      "lattice",
      { type: "lattice", shape: { type: "box", min: [0, 0, 0], max: [0.1, 0.1, 0.25] }, period: [0.2, 0.25, 0.5] },
      0.1,
    ],
  ])("a %s covers its volume", async (_, shape, volume) => expectNear(await volumeOf(shape), volume, 0.02));

  test.each(["spheres", "boxes", "channels"])("random %s follow their seed", async (kind) => {
    const volumes = [];
    for (const seed of [1, 1, 2])
      volumes.push(await volumeOf({ type: "random", kind, count: 9, size: [0.1, 0.2], seed }, 16));
    expect([volumes[0] > 0, volumes[0] === volumes[1], volumes[0] === volumes[2]]).toEqual([true, true, false]);
  });

  test("a log-normal field has its variance, and its correlation along each axis", () => {
    const correlation = [0.04, 0.06, 0.03];
    const field = logNormalField(
      { sigma: 2, correlation, seed: 3 },
      { origin: [0, 0, 0], size: [1, 1, 1], parameters: {} },
    );
    const points = Array.from({ length: 20 ** 3 }, (_, k) =>
      [k % 20, Math.floor(k / 20) % 20, Math.floor(k / 400)].map((i) => i / 22),
    );
    const covariance = (shift) =>
      points.reduce(
        (total, point) => total + Math.log(field(...point)) * Math.log(field(...point.map((x, d) => x + shift[d]))),
        0,
      ) / points.length;
    expectNear(covariance([0, 0, 0]), 4, 0.06);
    for (const [d, length] of correlation.entries())
      expectNear(covariance([0, 0, 0].with(d, length)), 4 / Math.E, 0.15);
  });
});

describe("a flat scene that is drawn out", () => {
  const [inclusion, hole, background] = [
    channel(0.13, [0.1, 0.3], [0.85, 0.62]),
    circle(0.3, 0.76, 0.1),
    "2 + sin(7*x + 3*y)",
  ];
  const flat = {
    mesh: { coarse: [4, 4], refine: 4 },
    medium: { background, features: [{ shape: inclusion, value: 500 }] },
    perforations: [hole],
  };
  const drawnOut = (depth) => ({
    domain: { size: [1, 1, depth] },
    mesh: { coarse: [4, 4, 1], refine: 4 },
    medium: { background, features: [{ shape: { type: "prism", shape: inclusion }, value: 500 }] },
    perforations: [{ type: "prism", shape: hole }],
    problem: { type: "diffusion", boundary: { back: SEALED, front: SEALED } },
  });

  test.each([
    [{ type: "fem" }, 0.6],
    [{ type: "cem", weight: "scaled", modes: 1, layers: 1 }, 0.25],
    [{ type: "cem", weight: "scaled", form: "constrained", modes: 2, layers: 2 }, 0.01],
  ])("keeps the errors of %o, and its norms grow by the root of the depth", async (method, depth) => {
    const [plane, solid] = [await quietly({ ...flat, method }), await quietly({ ...drawnOut(depth), method })];
    for (const norm of ["l2", "energy"]) {
      expectNear(solid.reference[norm], plane.reference[norm] * Math.sqrt(depth), 1e-9);
      expectNear(solid.errors[norm], plane.errors[norm], 1e-5);
    }
  });
});

describe("methods", () => {
  const rough = { mesh: voxels(9, 3), medium: { background: "exp(2*sin(7*x + 3*y - 4*z))" } };

  test("both forms of CEM agree without localisation, and are exact without a source", async () => {
    const errorOf = async (form, problem) =>
      (await quietly({ ...rough, problem, method: { type: "cem", form, modes: 4, layers: "all" } })).errors.energy;
    expectNear(await errorOf("relaxed"), await errorOf("constrained"), 1e-6);
    expect(await errorOf("relaxed", drop(2))).toBeLessThan(1e-9);
  });

  // Example 2 of Efendiev (1999, section 8.7.2) is a product, so its tensor is exactly 1/6.
  const product = "1/((2 + sin(4*pi*x))*(2 + sin(4*pi*y))*(2 + sin(4*pi*z)))";
  test.each([{ type: "homogenization" }, { type: "upscaling", conditions: "periodic" }])(
    "%o finds a product's tensor",
    async (method) => {
      const { basis } = await solve(
        { mesh: voxels(24), medium: { background: product }, method },
        { reference: false, diagnose: false },
      );
      for (const [k, entry] of basis.tensor.entries()) expectNear(entry, k % 4 ? 0 : 1 / 6, 1e-5, 1e-9);
    },
  );

  test("correctors and oversampling bring back the gradients of a periodic medium", async () => {
    const scene = { mesh: voxels(16), medium: { background: "1/(2 + 1.8*sin(4*pi*z))" }, problem: drop(2) };
    const errorOf = async (method) => (await quietly({ ...scene, method })).errors.energy;
    expect(await errorOf({ type: "homogenization" })).toBeGreaterThan(0.5);
    // Across layers the solution depends on z alone, and the corrector is exact but for its mean.
    expect(await errorOf({ type: "homogenization", correctors: true })).toBeLessThan(1e-9);
    expect(await errorOf({ type: "msfem", edges: "oversampled", outside: "periodic" })).toBeLessThan(
      (await errorOf({ type: "msfem" })) / 4,
    );
  });
});

describe("the scene", () => {
  const solid = (more) => () => loadScene({ mesh: { coarse: [2, 2, 2] }, ...more });

  test("takes defaults that suit it, and a flat one gains nothing", () => {
    const { domain, mesh, problem } = loadScene({ domain: { size: [2, 1, 1] } });
    expect([domain.size, mesh.coarse, problem.boundary.front]).toEqual([[2, 1, 1], [4, 4, 4], { dirichlet: 0 }]);
    expect(JSON.stringify(loadScene({ medium: { anisotropy: {} } }))).not.toMatch(/front|zz/);
    expect(withSettings({ mesh: voxels(12) }, [["coarse", 3]]).mesh).toMatchObject({ coarse: [3, 3, 3], refine: 4 });
    expect(withSettings({ mesh: voxels(4), method: FINE }, [["problem.type", "elasticity"]]).problem.force).toEqual([
      0, -1, 0,
    ]);
    expect(withSettings({ mesh: voxels(4) }, [["method.type", "homogenized"]]).method.period).toEqual([0, 0, 0]);
  });

  test.each([
    [
      solid({ perforations: [circle(0.5, 0.5, 0.1)] }),
      'perforations[0].type: "circle" is not for 3 dimensions. Use "sphere".',
    ],
    [solid({ perforations: [channel(0.1, [0, 0, 0], [1, 1])] }), "points[1]: must be a list of three numbers"],
    [solid({ domain: { size: [1, 1] } }), "domain.size: must be a list of three numbers"],
    [solid({ mesh: { coarse: [2, 2, 2], cells: "fitted" } }), '"fitted" is not built for 3 dimensions'],
    [solid({ problem: { type: "stokes" } }), "Stokes flow is not built for 3 dimensions"],
    [solid({ problem: { type: "helmholtz", boundary: { front: SEALED } } }), "Helmholtz is not built for 3 dimensions"],
    [solid({ method: { type: "msfem-cr" } }), "in 3 dimensions"],
    [solid({ method: { type: "gmsfem", coupling: "dg" } }), "not built for 3 dimensions"],
    [solid({ problem: { type: "elasticity" }, method: { type: "cem" } }), "in 3 dimensions"],
    [() => loadScene({ perforations: [sphere([0, 0, 0], 1)] }), '"sphere" is not for 2 dimensions'],
    [() => loadScene({ medium: { background: "1 + z" } }), "a flat scene has no z"],
    [() => loadScene({ problem: { type: "diffusion", boundary: { front: SEALED } } }), "boundary.front"],
  ])("is refused by name: %#", (load, message) => expect(load).toThrow(message));

  test("is refused before it is allocated if it is too large", async () =>
    expect(solve({ mesh: { coarse: [16, 16, 16], refine: 12 }, method: { type: "cem", layers: 3 } })).rejects.toThrow(
      "192 × 192 × 192 fine cells",
    ));

  test("exports hexahedra, with three coordinates for each node", async () => {
    const solved = await study({ domain: { size: [1, 2, 3] }, mesh: voxels(2, 1), method: FINE });
    const text = (format) => Buffer.from(exportStudy(solved, format).files[format]).toString();
    const [, types] = /Name="types"[^>]*>\s*(\S*)/.exec(text("vtu"));
    expect([...Buffer.from(types, "base64").subarray(4)]).toEqual(Array(8).fill(12));
    expect(text("csv").trim().split(/\r?\n/).at(-1)).toMatch(/^1,2,3,/);
    expect(text("msh")).toContain("\n1 5 2 1 1 1 2 5 4 10 11 14 13\n");
  });
});
