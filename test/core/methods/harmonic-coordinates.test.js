import { expect, test } from "vitest";
import { createEngine } from "../../../src/core/runtime/engine";
import { loadScene } from "../../../src/core/study/scene/load";
import { circle, diffusion, expectNear, gap, onAllSides, solve, study } from "../../support";

const method = { type: "msfem", edges: "harmonic" };
const TRIANGLES = { cells: "triangles", partition: "triangles", coarse: [4, 4], refine: 6 };
const DISC = { cells: "disc", partition: "triangles", coarse: [4, 4], refine: 4 };
const ROUGH = { background: "exp(2*sin(17*x + 5*y)*cos(13*y))" };

test.each([TRIANGLES, { coarse: [4, 3], refine: 6 }, { cells: "fitted", coarse: [3, 3], refine: 6 }])(
  "affine boundary data without a source give the fine solution on %j",
  async (mesh) => {
    const problem = diffusion(0, onAllSides({ dirichlet: "1 + 2*x - y" }));
    const medium = { ...ROUGH, features: [{ shape: circle(0.4, 0.5, 0.2), value: 1e3 }] };
    expect((await solve({ mesh, medium, problem, method })).errors.energy).toBeLessThan(1e-8);
  },
);

test.each([TRIANGLES, DISC])("in a uniform medium it is coarse P1, whatever the mobility, on %j", async (mesh) => {
  const [ours, plain] = await Promise.all(
    [method, { type: "fem" }].map((each) => study({ mesh, medium: { mobility: "1 + 3*x" }, method: each })),
  );
  expect(gap(ours.outcome.field, plain.outcome.field)).toBeLessThan(1e-12);
});

test("the functions sum to one, round a hole without flux too", async () => {
  const problem = diffusion(1, { ...onAllSides({ robin: { alpha: 1 } }), perforations: { neumann: 0 } });
  const { outcome } = await study({
    mesh: TRIANGLES,
    medium: ROUGH,
    perforations: [circle(0.5, 0.5, 0.3)],
    problem,
    method,
  });
  const { trial } = outcome.expansion.system;
  expect(
    gap(
      trial.reconstruct(new Float64Array(trial.size).fill(1)),
      outcome.field.map(() => 1),
    ),
  ).toBeLessThan(1e-12);
});

test("the rates are at least 1 in energy and 2 in L²", async () => {
  const [coarser, finer] = await Promise.all(
    [4, 8].map(async (n) => {
      const mesh = { ...DISC, coarse: [n, n], refine: 64 / n };
      return (await solve({ mesh, medium: { background: "2 + sin(60*x)*sin(50*y)", mobility: "1 + x" }, method }))
        .errors;
    }),
  );
  expect(Math.log2(coarser.energy / finer.energy)).toBeGreaterThan(1);
  expect(Math.log2(coarser.l2 / finer.l2)).toBeGreaterThan(2);
});

test("another mobility or source reuses the coordinates, and another medium does not", async () => {
  const engine = createEngine();
  const solvesFor = async (medium, source) => {
    const construction = [];
    const onProgress = ({ stage }) => construction.push(stage);
    await study({ mesh: TRIANGLES, medium, problem: diffusion(source), method }, { onProgress }, engine);
    return construction.includes("Harmonic coordinates");
  };
  expect(await solvesFor(ROUGH, 1)).toBe(true);
  expect(await solvesFor({ ...ROUGH, mobility: "2 + x" }, "y")).toBe(false);
  expect(await solvesFor({ background: `(2 + x)*${ROUGH.background}` }, 1)).toBe(true);
});

test("in layers, the pulled-back lines lie where the resistance reaches equal shares", async () => {
  // In a tall strip, F₁ is ∫1/κ over its total. With κ = 1 and then 3, it is ½ at x = ⅓.
  const { outcome } = await study({
    domain: { size: [1, 16] },
    mesh: { coarse: [2, 1], fine: [10, 32] },
    medium: { background: "1 + 2*(x > 0.5)" },
    method,
  });
  const [{ ends }] = outcome.marks();
  const middle = ends.filter((_, k) => k % 2 === 0 && Math.abs(ends[k + 1] - 0.5) < 0.1);
  expect(middle.length).toBeGreaterThan(10);
  for (const x of middle) expectNear(x, 1 / 3, 1e-5);
});

test("a bad mobility and cells without straight edges are refused", async () => {
  await expect(solve({ medium: { mobility: "x - 0.5" }, method })).rejects.toThrow(/medium.mobility: λ is -0.4/);
  expect(() => loadScene({ mesh: { partition: "unstructured" }, method })).toThrow(/straight coarse edges/);
});
