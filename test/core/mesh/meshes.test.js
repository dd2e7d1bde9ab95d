import { describe, expect, test } from "vitest";
import { fieldRaster, mediumRaster, sampleRaster } from "../../../src/core/display/raster";
import { siteNear, sitesOf } from "../../../src/core/display/sites";
import { partOf } from "../../../src/core/mesh/partition";
import { coveringLayers, ringsAround } from "../../../src/core/mesh/patches";
import { loadScene } from "../../../src/core/study/scene/load";
import {
  channel,
  circle,
  codesOf,
  countingEngine,
  diffusion,
  expectNear,
  gap,
  largest,
  onAllSides,
  rectangle,
  solve,
  study,
} from "../../support";
import { EVERY, jittered, MESHES } from "./kinds";

const sceneOn = (name, partition, rest) => ({
  mesh: { coarse: [4, 3], refine: 7, ...MESHES[name], partition },
  ...rest,
});

/** One hole lies over a coarse vertex, and one across the top side. */
const DRAWN = {
  medium: { background: "2 + sin(9*x)", features: [{ shape: channel(0.07, [0.1, 0.2], [0.9, 0.3]), value: 1e3 }] },
  perforations: [circle(0.5, 2 / 3, 0.09), circle(0.2, 0.97, 0.1)],
};

describe.each(EVERY)("%s under a %s partition", (name, partition) => {
  test("the hats are a continuous partition of unity, and the layers follow the shared nodes", async () => {
    const { model } = await study(sceneOn(name, partition, { ...DRAWN, method: { type: "fine" } }));
    const seen = new Map();
    for (const { shape, nodes, vertices } of model.cells) {
      nodes.forEach((node, i) => {
        const row = shape.hats.data.subarray(i * vertices.length, (i + 1) * vertices.length);
        expectNear(
          row.reduce((a, b) => a + b),
          1,
          1e-11,
        );
        const named = vertices
          .flatMap((vertex, k) => (row[k] ? [`${vertex}: ${row[k].toFixed(6)}`] : []))
          .sort()
          .join();
        expect(named).toBe(seen.get(node) ?? named);
        seen.set(node, named);
      });
    }
    const rings = [...model.cells.keys()].map((id) => ringsAround(model.partition, [id]));
    model.cells.forEach(({ nodes }, id) => {
      const touching = [...model.cells.keys()].filter(
        (other) => other !== id && model.cells[other].nodes.some((node) => nodes.includes(node)),
      );
      expect(rings[id][1] ?? []).toEqual(expect.arrayContaining(touching));
    });
    expect(coveringLayers(model.partition)).toBe(Math.max(...rings.map(({ length }) => length - 1)));
  });

  test.each(["fem", "msfem", "gmsfem", "cem", "lod"])("%s meets Galerkin's identity", async (type) => {
    const problem = diffusion("1 + x", { perforations: { neumann: 0 } });
    const solved = await study(sceneOn(name, partition, { ...DRAWN, problem, method: { type } }));
    const { errors, reference } = solved.summary();
    // ‖u − uₘₛ‖² = ‖u‖² − ∫f uₘₛ
    const work = solved.loads.source.reduce((total, load, i) => total + load * solved.outcome.field[i], 0);
    expectNear(errors.energy ** 2, 1 - work / reference.energy ** 2, 0, 1e-8);
    expect(errors.energy).toBeLessThan(type === "cem" || type === "gmsfem" ? 0.35 : 1);
  });

  test("CEM without a source and without patches is exact", async () => {
    const problem = diffusion(0, {
      left: { dirichlet: "y" },
      top: { robin: { alpha: 2, value: "x" } },
      perforations: { neumann: 1 },
    });
    const { errors } = await solve(
      sceneOn(name, partition, { ...DRAWN, problem, method: { type: "cem", layers: "all" } }),
    );
    expect(errors.energy).toBeLessThan(1e-8);
  });

  test("a linear function is solved and drawn exactly, and each cell is found at its own place", async () => {
    const problem = diffusion(0, onAllSides({ dirichlet: "1 + 2*x - y" }));
    const medium = { anisotropy: { xx: 3, yy: 2, xy: 1 } };
    const solved = await study(sceneOn(name, partition, { medium, problem, method: { type: "fine" } }));
    // ∇u·K∇u = 3·4 + 2·1 − 2·2
    expectNear(solved.summary().reference.energy, Math.sqrt(10), 1e-10);
    const [raster, drawn] = [fieldRaster(solved.model, solved.reference.field), mediumRaster(solved.model)];
    for (const [x, y] of [
      [0.013, 0.7],
      [0.5, 0.5],
      [0.77, 0.31],
      [1, 1],
    ])
      expectNear(sampleRaster(raster, drawn, [x, y]), 1 + 2 * x - y, 1e-5);
    const sites = sitesOf(solved.model);
    expect(sites.cell.places.map((place) => siteNear(sites, "cell", place))).toEqual([...solved.model.cells.keys()]);
  });
});

test("P1 on squares cut either way is the five-point stencil", async () => {
  // With one free node, 4u = ∫v = h².
  for (const diagonal of ["rising", "falling"]) {
    const { reference } = await study({
      mesh: { cells: "triangles", coarse: [1, 1], refine: 2, diagonal },
      method: { type: "fine" },
    });
    expectNear(largest(reference.field), 1 / 16, 1e-13);
  }
});

test("the rising diagonal runs from the lower left to the upper right", async () => {
  const cornersOf = async (diagonal) => {
    const { model } = await study({
      mesh: { cells: "triangles", coarse: [1, 1], refine: 1, diagonal },
      method: { type: "fine" },
    });
    const [first, second] = [0, 3].map((k) => Array.from(model.mesh.cells.unknowns.subarray(k, k + 3)));
    return first
      .filter((node) => second.includes(node))
      .map((node) => Array.from(model.mesh.points.subarray(2 * node, 2 * node + 2)));
  };
  expect(await cornersOf(undefined)).toEqual([
    [0, 0],
    [1, 1],
  ]);
  expect(await cornersOf("falling")).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test("coarse FEM on a triangular partition is P1 on the coarse triangles", async () => {
  const coarse = await solve({ mesh: { cells: "triangles", coarse: [1, 1], refine: 4 }, method: { type: "fine" } });
  const { errors, reference } = await solve({
    mesh: { cells: "triangles", partition: "triangles", coarse: [4, 4], refine: 3 },
    method: { type: "fem" },
  });
  expectNear(reference.energy * Math.sqrt(1 - errors.energy ** 2), coarse.reference.energy, 1e-10);
});

test("on unstructured cells the hats nearly reproduce linear functions, so coarse FEM converges", async () => {
  const error = async (count) =>
    (
      await solve({
        mesh: { cells: "triangles", partition: "unstructured", coarse: [count, count], refine: 24 },
        method: { type: "fem" },
      })
    ).errors.energy;
  expect(await error(8)).toBeLessThan(0.65 * (await error(4)));
});

test("the irregular partitions are those of their formulas", async () => {
  const seeds = Array.from({ length: 100 }, (_, k) => {
    const [a, b] = [k % 10, Math.floor(k / 10)];
    return [(a + 0.5 + 0.3 * Math.sin(7 * a + 3 * b + 1)) / 10, (b + 0.5 + 0.3 * Math.cos(5 * a + 11 * b + 2)) / 10];
  });
  const index = (x) => Math.max(0, Math.min(9, Math.floor(10 * x)));
  const labels = {
    "quasi-structured": (x, y) => index(x + 0.01 * Math.sin(40 * y)) + 10 * index(y + 0.01 * Math.sin(40 * x)),
    unstructured(x, y) {
      const distances = seeds.map((seed) => Math.hypot(seed[0] - x, seed[1] - y));
      return distances.indexOf(Math.min(...distances));
    },
  };
  for (const [partition, label] of Object.entries(labels)) {
    const { model } = await study({ mesh: { cells: "triangles", refine: 5, partition }, method: { type: "fine" } });
    const { points, cells } = model.mesh;
    const centre = (cell, d) =>
      [0, 1, 2].reduce((total, k) => total + points[2 * cells.unknowns[3 * cell + k] + d] / 3, 0);
    expect(
      model.cells.flatMap((block, id) =>
        Array.from(block.cells).filter((cell) => label(centre(cell, 0), centre(cell, 1)) !== id),
      ),
    ).toEqual([]);
  }
});

test.each(Object.keys(MESHES))(
  "on %s, moving and rescaling the domain and κ changes no relative error",
  async (name) => {
    const errors = async (left, bottom, length, kappa, type) => {
      const at = (x, y) => [left + length * x, bottom + length * y];
      const scene = sceneOn(name, "grid", {
        domain: { origin: [left, bottom], size: [length, length] },
        medium: {
          background: `${kappa} * (2 + sin(9*(x - ${left})/${length}))`,
          features: [{ shape: { type: "rectangle", min: at(0.11, 0.21), max: at(0.83, 0.29) }, value: 1e3 * kappa }],
        },
        perforations: [{ type: "random", kind: "rectangles", count: 3, size: [0.11 * length, 0.2 * length], seed: 2 }],
        method: { type, layers: type === "cem" ? 1 : undefined },
      });
      return (await solve(JSON.parse(JSON.stringify(scene)))).errors;
    };
    for (const type of ["cem", "msfem"]) {
      const plain = await errors(0, 0, 1, 1, type);
      // Powers of two, so that a fitted mesh breaks its ties alike.
      for (const moved of [await errors(0, 0, 2 ** -20, 1e-15, type), await errors(2 ** 19, -(2 ** 22), 1024, 1, type)])
        expectNear(moved.energy, plain.energy, name === "fitted" ? 2e-2 : 1e-6);
    }
  },
);

test("a tensor is a change of coordinates", async () => {
  // x = 3ξ turns diag(9, 1) on a domain three times as wide into the Laplacian.
  const method = { type: "cem", layers: 1, modes: 3 };
  const problem = (width) => diffusion(`1 + x/${width} + y^2`);
  const mesh = { coarse: [4, 4], refine: 6 };
  const stretched = await study({
    mesh,
    method,
    problem: problem(3),
    domain: { size: [3, 1] },
    medium: { anisotropy: { xx: 9 } },
  });
  const plain = await study({ mesh, method, problem: problem(1) });
  expect(gap(stretched.outcome.field, plain.outcome.field)).toBeLessThan(1e-6 * largest(plain.outcome.field));
});

test("a group of lines takes its own condition, and leaves the rest of its side alone", async () => {
  const boundary = { ...onAllSides({ neumann: 0 }), top: { dirichlet: 0 }, groups: { half: { neumann: 3 } } };
  const { loads, model } = await study(
    sceneOn("imported", "grid", { problem: diffusion(0, boundary), method: { type: "fine" } }),
  );
  expectNear(
    loads.flux.reduce((a, b) => a + b),
    3 * MESHES.imported.data.points[2 * 12],
    1e-12,
  );
  const loaded = model.cells.flatMap((cell) => Array.from(cell.nodes).filter((_, i) => partOf(loads.flux, cell)[i]));
  expect(new Set(loaded)).toEqual(new Set(Array(13).keys()));
});

test("moving a shape on a fitted mesh redoes only the cells near it", async () => {
  const { engine, take } = countingEngine();
  const scene = (x) => ({
    mesh: { cells: "fitted", coarse: [6, 6], refine: 6 },
    medium: { background: "1 + x + y*y", features: [{ shape: circle(x, 0.25, 0.03), value: 100 }] },
    method: { type: "msfem" },
  });
  await solve(scene(0.25), {}, engine);
  take();
  await solve(scene(0.255), {}, engine);
  expect(take()["harmonic-hats"]).toBe(1);
});

test("data that the fine mesh does not follow are said to be resampled", async () => {
  const scene = (refine) => ({
    mesh: { coarse: [2, 2], refine },
    medium: { grid: { shape: [3, 2], values: [1, 2, 3, 4, 5, 6] } },
    method: { type: "fine" },
  });
  expect(codesOf(await solve(scene(3)))).toEqual([]);
  expect(codesOf(await solve(scene(4)))).toEqual(["resampled"]);
});

const imported = (change) => ({ mesh: { cells: "imported", coarse: [2, 2], data: { ...jittered(4), ...change } } });

test.each([
  [{ mesh: { cells: "imported" } }, /no mesh here/],
  [{ mesh: { fine: [5, 5] } }, /more coarse cells than the 5 × 5/],
  [{ medium: { anisotropy: { xy: "2*x" } } }, /not positive definite at \(0\.5/],
  [{ domain: { origin: [1e9, 0] } }, /rounding would blur/],
  [{ perforations: [{ type: "group", name: "a" }] }, /only an imported mesh/],
  [{ medium: { grid: { shape: [2, 2], values: [1, 2, 3] } } }, /has 3 numbers, but the shape 2 × 2 needs 4/],
  [
    { medium: { grid: { shape: [2, 2], values: { type: "uint8", length: 4, zlib: "eJxjZAQAAAUAAw==" } } } },
    /cut short or damaged/,
  ],
  [{ medium: { grid: { shape: [1, 1], values: [-1] } } }, /medium\.grid: κ is -1/],
  [{ ...imported(), problem: diffusion(1, { groups: { halb: { dirichlet: 1 } } }) }, /Did you mean "half"/],
  [imported({ cells: [0, 1, 99, -1] }), /entry 2 is 99/],
  [imported({ cells: [0, 1, 2, -1] }), /cell 0 has no area/],
  [{ mesh: { cells: "fitted", size: 1e-6 } }, /limit is 3 GB/],
  [{ mesh: { cells: "fitted" }, perforations: [rectangle(-1, -1, 2, 2)] }, /holes cover the whole domain/],
])("%j is refused by name", async (scene, message) => {
  await expect((async () => solve(loadScene(scene)))()).rejects.toThrow(message);
});
