import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../src/core/linalg/random";
import { jumpWeights } from "../../../src/core/methods/msfem/interface";
import { jumpsOf } from "../../../src/core/physics/dg/jumps";
import { exactErrors } from "../../../src/core/physics/exact";
import { compile } from "../../../src/core/scene/expression";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  channel,
  circle,
  codesOf,
  diffusion,
  expectNear,
  gap,
  inspect,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";

const CUT = { cells: "cut", partition: "triangles", coarse: [4, 4], refine: 3 };
const by = (edges, more) => ({ type: "msfem", edges, ...more });
const excludedIn = ({ warnings }) => warnings.find(({ code }) => code === "irregular-interface")?.cells ?? [];

test("the weights at two crossings are those of the thesis's 6 × 6 system", () => {
  const legs = [
    { way: [1, 0], high: 0.4, contrast: 10, normal: [Math.cos(0.3), -Math.sin(0.3)] },
    { way: [0, 1], high: 0.7, contrast: 10, normal: [-Math.sin(0.5), Math.cos(0.5)] },
  ];
  const expected = [0.888552, 0.074543, 0.036904, 0.700736, 0.048123, 0.251141];
  expect(gap(jumpWeights(legs, true).flat(), expected)).toBeLessThan(1e-6);
});

/** κ is `value` on one side of a line through a point. u is affine on both, and meets the jump conditions for a tensor K. */
function straight([x0, y0], angle, value, [xx, yy, xy] = [1, 1, 0]) {
  const [nx, ny] = [Math.cos(angle), Math.sin(angle)];
  const corner = (n, t) => [x0 + n * nx - t * ny, y0 + n * ny + t * nx];
  const flux = [xx * nx + xy * ny, xy * nx + yy * ny];
  const [gx, gy] = [-ny + nx / Math.max(1, 1 / value), nx + ny / Math.max(1, 1 / value)];
  const kink = ((1 / value - 1) * (flux[0] * gx + flux[1] * gy)) / (flux[0] * nx + flux[1] * ny);
  const u = `${gx}*x + ${gy}*y + ${kink}*max(0, ${nx}*(x - ${x0}) + ${ny}*(y - ${y0}))`;
  const points = [corner(0, -3), corner(3, -3), corner(3, 3), corner(0, 3)];
  return {
    mesh: CUT,
    medium: { features: [{ shape: { type: "polygon", points }, value }], ...(xy && { anisotropy: { xx, yy, xy } }) },
    problem: { ...diffusion(0, onAllSides({ dirichlet: u })), exact: u },
  };
}

describe("across a straight interface", () => {
  const offBy = async (scene, method) => {
    const { exact, warnings } = await solve({ ...scene, method }, { reference: false });
    expect(warnings).toEqual([]);
    return exact.errors.l2 / exact.norms.l2;
  };

  test.each([
    [10, 1e-9],
    [0.1, 1e-9],
    [1e5, 1e-6],
    [1e-5, 1e-6],
  ])("interface and immersed data reproduce a piecewise affine u at κ = %d", async (value, tolerance) => {
    for (const angle of [0.3, 1.1, 2.5]) {
      const scene = straight([0.47, 0.56], angle, value);
      expect(await offBy(scene, by("interface", { guarded: false }))).toBeLessThan(tolerance);
      // The jumps of immersed elements spoil their Galerkin solution, so only their span holds u.
      const free = diffusion(0, onAllSides({ robin: { alpha: 1 } }));
      const { model, outcome } = await study({ ...scene, problem: free, method: by("immersed") }, { reference: false });
      const u = compile(scene.problem.exact);
      const nodal = Float64Array.from(model.partition.coarse.vertexPoints, (point) => u(...point));
      const { errors, norms } = exactErrors(loadScene(scene), model, outcome.expansion.system.trial.reconstruct(nodal));
      expect(errors.l2 / norms.l2).toBeLessThan(tolerance);
    }
  });

  test("interface data do so through coarse vertices, along coarse edges, on a fitted mesh and with a tensor", async () => {
    const scenes = [
      straight([0.5, 0.5], 0.3, 10),
      straight([0.5, 0.5], 0.3, 0.1),
      straight([0.5, 0.5], 0, 10),
      straight([0.5, 0.5], Math.PI / 4, 10),
      { ...straight([0.47, 0.56], 0.3, 10), mesh: { ...CUT, cells: "fitted" } },
      straight([0.47, 0.56], 0.3, 10, [3, 2, 1]),
    ];
    for (const scene of scenes) expect(await offBy(scene, by("interface"))).toBeLessThan(1e-9);
  });

  test("oscillatory data do not, but coincide with interface data on edges along the normal", async () => {
    expect(await offBy(straight([0.47, 0.56], 0.3, 10), by("oscillatory"))).toBeGreaterThan(1e-3);
    const curvesAt = async (angle) =>
      (
        await inspect({ ...straight([0.4, 0.5], angle, 10), method: by("interface") }, "edge", [1, 2, 0])
      ).edgeData.curves.map(({ points }) => points.map(([, value]) => value));
    const [square, oblique] = [await curvesAt(0), await curvesAt(0.3)];
    expect(gap(square[0], square[1])).toBeLessThan(1e-12);
    expect(gap(oblique[0], oblique[1])).toBeGreaterThan(0.005);
  });
});

const ROUND = { mesh: CUT, medium: { features: [{ shape: circle(0.52, 0.47, 0.33), value: 10 }] } };

test("the functions are nodal and sum to one, and up to five live on a cell", async () => {
  const robin = onAllSides({ robin: { alpha: 1 } });
  const { model, outcome } = await study({ ...ROUND, problem: diffusion(1, robin), method: by("interface") });
  const { trial } = outcome.expansion.system;
  expect(
    gap(
      trial.reconstruct(new Float64Array(25).fill(1)),
      outcome.field.map(() => 1),
    ),
  ).toBeLessThan(1e-12);
  const values = Float64Array.from({ length: 25 }, (_, k) => Math.sin(k));
  const field = trial.reconstruct(values);
  for (const { vertices, shape, offset } of model.cells)
    for (const [k, vertex] of vertices.entries())
      expectNear(field[offset + shape.peaks[k][0]], values[vertex], 0, 1e-12);
  expect(largest(model.cells.map((_, id) => trial.unknownsOn(id).length))).toBe(5);
});

test("immersed elements jump across cut edges, and interface functions do not", async () => {
  const [immersed, conforming] = await Promise.all(
    ["immersed", "interface"].map((edges) => study({ ...ROUND, method: by(edges) })),
  );
  expect(immersed.summary().jumps.largest).toBeGreaterThan(1e-3);
  expect(jumpsOf(conforming.model, conforming.outcome.field).largest).toBeLessThan(1e-12);
});

test("without a contrast it is coarse P1", async () => {
  const scene = { ...ROUND, medium: { features: [{ shape: circle(0.52, 0.47, 0.33), value: 1 }] } };
  const [ours, plain] = await Promise.all(
    [by("interface"), { type: "fem" }].map((method) => study({ ...scene, method })),
  );
  expect(gap(ours.outcome.field, plain.outcome.field)).toBeLessThan(1e-13);
});

describe("a cell that the assumptions exclude", () => {
  const around = (shape, edges = "interface") =>
    study({ mesh: { ...CUT, refine: 8 }, medium: { features: [{ shape, value: 10 }] }, method: by(edges) });

  test("is marked where an edge is crossed twice, which then takes oscillatory data", async () => {
    const [ours, oscillatory] = [
      await around(circle(0.37, 0.5, 0.05)),
      await around(circle(0.37, 0.5, 0.05), "oscillatory"),
    ];
    expect(excludedIn(ours.summary())).toEqual([
      [2, 1],
      [3, 2],
    ]);
    expect(gap(ours.outcome.field, oscillatory.outcome.field)).toBeLessThan(1e-13);
  });

  test("is marked at a corner, at a thin channel and at pixels, but not round an inclusion inside it", async () => {
    expect(excludedIn((await around(rectangle(0.44, 0.3, 2, 2))).summary())).toEqual([[3, 1]]);
    expect(excludedIn((await around(channel(0.05, [-1, 0.6], [2, 0.6]))).summary()).length).toBe(8);
    expect(
      excludedIn((await around({ type: "pixels", shape: [8, 1], values: [1, 1, 1, 0, 0, 0, 0, 0] })).summary()).length,
    ).toBe(8);
    expect(codesOf((await around(circle(0.43, 0.32, 0.035))).summary())).toEqual([]);
  });

  test("the guard rejects the two nearly singular cells of a circle at a contrast of 10", async () => {
    const scene = {
      domain: { origin: [-1, -1], size: [2, 2] },
      mesh: { ...CUT, coarse: [16, 16], refine: 1 },
      medium: { features: [{ shape: circle(0.03, 0.02, 0.43), value: 10 }] },
    };
    const counts = [];
    for (const guarded of [true, false])
      counts.push(excludedIn(await solve({ ...scene, method: by("interface", { guarded }) })).length);
    expect(counts).toEqual([2, 0]);
  });
});

test("meshes without normals or without coarse triangles are refused", () => {
  for (const mesh of [{ ...CUT, cells: "triangles" }, { cells: "cut" }])
    expect(() => loadScene({ mesh, method: by("interface") })).toThrow(
      /cut or fitted fine mesh, and a grid of triangles/,
    );
  expect(() => loadScene({ mesh: { ...CUT, fine: [13, 13] }, method: by("immersed") })).toThrow(
    /straight coarse edges/,
  );
});

test("drawings on grid lines, over each other and with holes meet Galerkin's identity", async () => {
  const random = seededRandom(12);
  // Halves of fine cells, so that outlines often pass through nodes and run along edges.
  const at = () => Math.round(24 * random()) / 24;
  const shape = (scale) =>
    [
      () => circle(at(), at(), 1 / 24 + (scale * at()) / 2),
      () => ((x, y) => rectangle(x, y, x + 1 / 12 + scale * at(), y + 1 / 12 + scale * at()))(at(), at()),
      () => channel(1 / 12, [at(), at()], [at(), at()]),
    ][Math.floor(3 * random())]();
  for (let trial = 0; trial < 12; trial++) {
    const solved = await study({
      mesh: {
        ...CUT,
        ...[{}, { coarse: [1, 1], refine: 12 }, { coarse: [12, 12], refine: 1 }, { cells: "fitted" }][trial % 4],
      },
      medium: { features: [1e4, 1e-3, 5].map((value) => ({ shape: shape(1), value })) },
      perforations: trial % 3 ? [shape(0.25)] : [],
      problem: diffusion(1, { top: { neumann: 0 }, perforations: trial % 3 > 1 ? { neumann: 0 } : undefined }),
      method: by(trial % 5 ? "interface" : "harmonic"),
    });
    const { errors, reference } = solved.summary();
    const work = solved.loads.source.reduce((total, load, i) => total + load * solved.outcome.field[i], 0);
    expectNear(errors.energy ** 2, 1 - work / reference.energy ** 2, 0, 1e-7);
  }
});
