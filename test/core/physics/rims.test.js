// Data on a drawn hole act on its outline, and not on the staircase of fine cells that stands for it.
import { expect, test } from "vitest";
import { sum } from "../../../src/core/linalg/matrix";
import { createEngine } from "../../../src/core/runtime/engine";
import { loadScene } from "../../../src/core/study/scene/load";
import { Study } from "../../../src/core/study/solve";
import { channel, circle, expectNear, onAllSides, rectangle, solve } from "../../support";

const posed = (cells, perforations, problem, method = { type: "fine" }) =>
  Study.begin(
    loadScene({
      mesh: { cells, coarse: [8, 8], refine: 16, partition: cells === "disc" ? "triangles" : "grid" },
      perforations,
      problem,
      method,
    }),
    createEngine(),
    {},
    false,
  );

const polygon = (...points) => ({ type: "polygon", points });
const [a, b] = [0.3, 0.12];
const dot = (width, erase) => ({ points: [[0.5, 0.5]], width, erase });

const OUTLINES = {
  disc: [[circle(0.48, 0.53, 0.21)], 2 * Math.PI * 0.21],
  // Ramanujan's approximation, which is good to 10⁻⁴ here.
  ellipse: [
    [{ type: "ellipse", center: [0.5, 0.5], radii: [a, b], angle: 23 }],
    Math.PI * (3 * (a + b) - Math.sqrt((3 * a + b) * (a + 3 * b))),
  ],
  "tilted square": [[polygon([0.3, 0.2], [0.8, 0.3], [0.7, 0.8], [0.2, 0.7])], 4 * Math.hypot(0.5, 0.1)],
  channel: [[channel(0.12, [0.2, 0.3], [0.5, 0.45], [0.8, 0.6])], 2 * Math.hypot(0.6, 0.3) + 0.12 * Math.PI],
  // Each keeps two thirds of its circle.
  "two discs that overlap": [[circle(0.4, 0.5, 0.2), circle(0.6, 0.5, 0.2)], (8 / 3) * Math.PI * 0.2],
  "one disc drawn twice": [[circle(0.5, 0.5, 0.2), circle(0.5, 0.5, 0.2)], 2 * Math.PI * 0.2],
  "disc that the side cuts": [[circle(1, 0.5, 0.3)], Math.PI * 0.3],
  // The erased disc takes a third of the painted circle away, and leaves as much of its own.
  "crescent that was erased": [
    [{ type: "brush", strokes: [dot(0.5, false), { ...dot(0.5, true), points: [[0.75, 0.5]] }] }],
    2 * Math.PI * 0.25,
  ],
  lattice: [[{ type: "lattice", shape: circle(0.125, 0.125, 0.07), period: [0.25, 0.25] }], 32 * Math.PI * 0.07],
};

test.each(Object.keys(OUTLINES))("a flux, a Robin term and a traction act on the length of a %s", async (name) => {
  const [holes, length] = OUTLINES[name];
  const robin = { type: "diffusion", boundary: { perforations: { robin: { alpha: 3, value: 2 } } } };
  const pulled = { type: "elasticity", boundary: { perforations: { traction: [0, 5] } } };
  for (const cells of ["quads", "triangles"]) {
    const { model, loads } = await posed(cells, holes, robin);
    expectNear(sum(loads.flux), 2 * length, 0.025);
    expectNear(sum(model.whole.robin), 3 * length, 0.025);
    expectNear(sum(model.cells.map(({ operator }) => sum(operator.robin))), sum(model.whole.robin), 1e-12);
    expect(Math.min(...model.whole.robin)).toBe(0);
    expectNear(sum((await posed(cells, holes, pulled)).loads.flux), 5 * length, 0.025);
  }
});

const FLUX = { type: "diffusion", boundary: { perforations: { neumann: 1 } } };

test("discontinuous elements, a disc's cells and absorbing rims measure the same outline", async () => {
  const [holes, length] = OUTLINES.disc;
  const apart = await posed("triangles", holes, FLUX, { type: "fine", elements: "discontinuous" });
  expectNear(sum(apart.loads.flux), length, 0.01);
  expectNear(sum((await posed("disc", holes, FLUX)).loads.flux), length, 0.01);
  const boundary = { ...onAllSides({ dirichlet: 0 }), perforations: { absorbing: 0 } };
  const { model } = await posed("quads", holes, { type: "helmholtz", wavenumber: 7, boundary });
  expectNear(sum(model.whole.robin), 7 * length, 0.01);
});

test.each(["quads", "triangles"])("outlines that are staircases keep their length on %s", async (cells) => {
  const steps = polygon([0.25, 0.25], [0.75, 0.25], [0.75, 0.5], [0.5, 0.5], [0.5, 0.75], [0.25, 0.75]);
  const pixels = { type: "pixels", shape: [4, 4], values: [0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0] };
  for (const hole of [steps, pixels, rectangle(0.25, 0.25, 0.75, 0.75)])
    expectNear(sum((await posed(cells, [hole], FLUX)).loads.flux), 2, 1e-13);
});

test.each(["quads", "triangles"])("a heated disc on %s gives the logarithm", async (cells) => {
  const exact = "-0.1*log((x - 0.5)^2 + (y - 0.5)^2)";
  // κ∂u/∂n is 1 on the rim, where u is −0.2 log 0.2.
  for (const perforations of [{ neumann: 1 }, { robin: { alpha: 4, value: 1 - 0.8 * Math.log(0.2) } }]) {
    const found = await solve({
      mesh: { cells, coarse: [8, 8], refine: 12 },
      perforations: [circle(0.5, 0.5, 0.2)],
      problem: { type: "diffusion", source: 0, exact, boundary: { ...onAllSides({ dirichlet: exact }), perforations } },
      method: { type: "fine" },
    });
    expect(found.exact.errors.l2 / found.exact.norms.l2).toBeLessThan(0.005);
  }
});

test("a flux that balances the source on the drawn outline is not refused", async () => {
  const source = -(2 * Math.PI * 0.2) / (1 - Math.PI * 0.04);
  const boundary = { ...onAllSides({ neumann: 0 }), perforations: { neumann: 1 } };
  const holes = [circle(0.5, 0.5, 0.2)];
  const { loads } = await posed("quads", holes, { type: "diffusion", source, boundary });
  expectNear(sum(loads.source), -sum(loads.flux), 1e-12);
  await expect(posed("quads", holes, { type: "diffusion", source: 1.2 * source, boundary })).rejects.toThrow("add up");
});
