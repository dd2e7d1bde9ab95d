// The Helmholtz problem and its CEM (Jin, Ye and Chung), against identities and a dense program of its own.
import { describe, expect, test } from "vitest";
import { grids } from "../../../src/content/scenes/shapes";
import { duct, pointSource, SLOW_GRAINS, waveCem } from "../../../src/content/scenes/wave";
import { dot } from "../../../src/core/linalg/matrix";
import { totalLoad } from "../../../src/core/physics/loads";
import {
  channel,
  circle,
  codesOf,
  denseSolve,
  expectNear,
  gap,
  inspect,
  judged,
  largest,
  onAllSides,
  solve,
  study,
  times,
  transposed,
  withMethod,
} from "../../support";

const ROUGH = { background: "1 + 3*(sin(41*x + 17*y*y) > 0.2)" };
const sceneOf = (problem, method, more) => ({
  mesh: grids(5, 20),
  medium: ROUGH,
  problem: { type: "helmholtz", wavenumber: 9, source: 0, ...problem },
  method,
  ...more,
});
const imaginary = (values) => values.filter((_, k) => k % 2);

/** An eigenvalue of linear elements on n cells of a unit interval, with p half waves. */
const nu = (p, n) => (6 * n * n * (1 - Math.cos((p * Math.PI) / n))) / (2 + Math.cos((p * Math.PI) / n));

/** A field's complex value at each node, by its place on an n × n grid. */
function onGrid({ mesh, cells }, field, n) {
  const values = [];
  for (const { nodes, offset } of cells) {
    for (let i = 0; i < nodes.length; i += 2) {
      const [x, y] = [0, 1].map((d) => Math.round(n * mesh.points[nodes[i] + d]));
      values[y * (n + 1) + x] = [field[offset + i], field[offset + i + 1]];
    }
  }
  return values;
}

/** Equations 8, 10 and 12 with no condensation, for κ = 1, f = 1 and one mode. Real parts stand above imaginary ones. */
function denseCem(coarse, refine, k) {
  const n = coarse * refine;
  const line = (diagonal, beside) =>
    Array.from({ length: n + 1 }, (_, i) =>
      Array.from({ length: n + 1 }, (_, j) =>
        i === j ? diagonal * (i % n ? 2 : 1) : Math.abs(i - j) === 1 ? beside : 0,
      ),
    );
  const [K, M] = [line(n, -n), line(1 / (3 * n), 1 / (6 * n))];
  const gridOf = (count) => Array.from({ length: count ** 2 }, (_, p) => [p % count, Math.floor(p / count)]);
  const [nodes, cells] = [gridOf(n + 1), gridOf(coarse)];
  const end = (i, j) => Number(i === j && i % n === 0);
  const R = ([a, b], [c, d]) => K[a][c] * M[b][d] + M[a][c] * K[b][d] - k * k * M[a][c] * M[b][d];
  const D = ([a, b], [c, d]) => k * (end(a, c) * M[b][d] + M[a][c] * end(b, d));
  const share = (i, from, count) => (i < from || i > from + count ? 0 : (i - from) % count ? 1 : 0.5) / n;
  const q = ([a, b], [i, j]) =>
    Math.sqrt(24) * coarse ** 2 * share(a, i * refine, refine) * share(b, j * refine, refine);
  const complex = (some, real, sign) => [
    ...some.map((p) => [...some.map((r) => real(p, r)), ...some.map((r) => sign * D(p, r))]),
    ...some.map((p) => [...some.map((r) => -sign * D(p, r)), ...some.map((r) => real(p, r))]),
  ];
  const penalised = (p, r) => cells.reduce((total, cell) => total + q(p, cell) * q(r, cell), R(p, r));
  const space = (sign) =>
    cells.flatMap((cell) => {
      const inside = (i, d) => Math.max(0, Math.abs(i - (cell[d] + 0.5) * refine) - (i % n ? 0 : 1)) < 1.5 * refine;
      const free = nodes.filter((p) => p.every(inside));
      const load = [...free.map((p) => [q(p, cell)]), ...free.map(() => [0])];
      const solved = denseSolve(complex(free, penalised, sign), load);
      const [re, im] = [0, 1].map((c) =>
        nodes.map((p) => (free.includes(p) ? solved[c * free.length + free.indexOf(p)][0] : 0)),
      );
      return [
        [...re, ...im],
        [...im.map((value) => -value), ...re],
      ];
    });
  const [trial, tests] = [transposed(space(1)), space(-1)];
  const load = [...nodes.map(([a, b]) => [share(a, 0, n) * share(b, 0, n)]), ...nodes.map(() => [0])];
  const u = times(trial, denseSolve(times(tests, times(complex(nodes, R, 1), trial)), times(tests, load)));
  return nodes.flatMap((_, p) => [u[p][0], u[nodes.length + p][0]]);
}

describe("the fine problem", () => {
  test("approaches the outgoing wave exp(ikx/√κ) at second order", async () => {
    const errorAt = async (n) => {
      const scene = { ...duct(8), medium: { background: 4 }, mesh: grids(2, n), method: { type: "fine" } };
      const { model, reference } = await study(scene);
      const phase = (p) => (4 * (p % (n + 1))) / n;
      const values = onGrid(model, reference.field, n);
      return largest(values.map(([re, im], p) => Math.hypot(re - Math.cos(phase(p)), im - Math.sin(phase(p)))));
    };
    expectNear((await errorAt(16)) / (await errorAt(32)), 4, 0.03);
  });

  test("lets out through the boundary the power that the source puts in", async () => {
    const medium = { features: [{ shape: circle(0.4, 0.5, 0.2), value: 0.4 }] };
    const { model, loads, reference } = await study(sceneOf({ source: "x*y" }, { type: "fine" }, { medium }));
    const u = onGrid(model, reference.field, 20);
    let out = 0;
    for (const [first, step] of [
      [0, 1],
      [420, 1],
      [0, 21],
      [20, 21],
    ]) {
      for (let i = 0; i < 20; i++) {
        const [a, b] = [u[first + i * step], u[first + (i + 1) * step]];
        out += (9 * (dot(a, a) + dot(a, b) + dot(b, b))) / 60;
      }
    }
    const given = loads.source.filter((_, k) => k % 2 === 0);
    expectNear(out, dot(imaginary(reference.field), given), 1e-10);
  });
});

describe("CEM for waves", () => {
  test("is the uncondensed Petrov-Galerkin method, with test functions from the adjoint problem", async () => {
    const scene = sceneOf({ wavenumber: 5, source: 1 }, waveCem(1, { modes: 1 }), { mesh: grids(4, 12), medium: {} });
    const { model, outcome } = await study(scene);
    const expected = denseCem(4, 3, 5);
    expect(gap(onGrid(model, outcome.field, 12).flat(), expected)).toBeLessThan(1e-10 * largest(expected));
  });

  test("is reciprocal on patches of any size", async () => {
    const [a, b] = await Promise.all(["x*y", "sin(7*x)"].map((source) => study(sceneOf({ source }, waveCem(1)))));
    for (const c of [0, 1]) {
      const pairing = (from, at) =>
        totalLoad(at.loads).reduce((t, f, k) => (k % 2 ? t : t + f * from.outcome.field[k + c]), 0);
      expectNear(pairing(a, b), pairing(b, a), 1e-10);
    }
  });

  test("has real functions away from the absorbing boundary, and complex ones beside it", async () => {
    const partOf = async (at) => {
      const { construction } = await inspect(sceneOf({}, waveCem(1)), "cell", at);
      const { values } = construction.find(({ id }) => id === "basis").functions[0].field;
      return largest(imaginary(values)) / largest(values);
    };
    expect(await partOf([2, 2])).toBe(0);
    expect(await partOf([0, 2])).toBeGreaterThan(0.01);
  });

  test("has a uniform cell's eigenvalues, whatever k is", async () => {
    const { spectrum } = await inspect(sceneOf({}, waveCem(1), { medium: {} }), "cell", [0, 0]);
    for (const [k, [p, q]] of ["00", "01", "10", "11", "02", "20"].entries())
      expectNear(spectrum.values[k], (nu(+p, 4) + nu(+q, 4)) / 24, 1e-8, 1e-12);
  });

  test("with a global basis leaves an error that no mode sees", async () => {
    const solved = await study(sceneOf({ source: "sin(20*x*y)" }, waveCem("all"), { medium: {} }));
    const error = onGrid(solved.model, solved.error(), 20);
    for (const c of [0, 1]) {
      // The integral over the first cell, by the trapezoid rule, which is exact here.
      const weight = (i) => (i > 4 ? 0 : i % 4 ? 1 : 0.5);
      const mean = error.reduce((total, e, p) => total + weight(p % 21) * weight(Math.floor(p / 21)) * e[c], 0);
      expect(Math.abs(mean)).toBeLessThan(1e-8 * largest(error.flat()));
    }
  });

  test.each([
    ["a source among the modes", { source: "1 + (x > 0.4)" }, { medium: {} }],
    ["an incoming wave", { boundary: { left: { absorbing: ["y", 1] }, top: { dirichlet: [1, "x"] } } }],
    ["a point source among holes", { point: [0.13, 0.71] }, { perforations: [circle(0.6, 0.4, 0.17)] }],
    ["cells that hold standing waves", { point: [0.13, 0.71], wavenumber: 45 }],
    ["triangles", { point: [0.13, 0.71] }, { mesh: { ...grids(3, 12), cells: "triangles", partition: "triangles" } }],
  ])("with a global basis is exact for %s", async (_, problem, more) => {
    expect((await solve(sceneOf(problem, waveCem("all"), more))).errors.energy).toBeLessThan(1e-8);
  });

  test("at k = 0 between walls is CEM for diffusion", async () => {
    const waves = sceneOf({ wavenumber: 0, source: 1, boundary: onAllSides({ dirichlet: 0 }) }, waveCem(1));
    const [a, b] = [await solve(waves), await solve({ ...waves, problem: { type: "diffusion", source: 1 } })];
    expectNear(a.errors.energy, b.errors.energy, 1e-8);
  });

  test("does not depend on the units", async () => {
    const plain = { ...pointSource(8, [0.33, 0.41]), mesh: grids(4, 24), method: waveCem(1) };
    const earth = {
      ...plain,
      ...pointSource(4, [1320, 1640]),
      domain: { size: [4e3, 4e3] },
      medium: { background: 4e6 },
    };
    expectNear((await solve(earth)).errors.l2, (await solve(plain)).errors.l2, 1e-6);
  });
});

describe("the messages", () => {
  const uniform = (problem, method, mesh) => sceneOf(problem, method, { medium: {}, mesh });

  test("count the points per wavelength, along the longer side of a fine cell", async () => {
    const warningsAt = async (wavenumber, mesh) =>
      (await solve(uniform({ wavenumber, source: 1 }, { type: "fine" }, mesh))).warnings;
    expect(await warningsAt(11, grids(2, 20))).toEqual([]);
    expect((await warningsAt(8 * Math.PI, grids(2, 20)))[0].message).toMatch(/only 5 points per wavelength/);
    expect((await warningsAt(8 * Math.PI, { coarse: [8, 2], refine: 10 }))[0].message).toMatch(/only 5 points/);
  });

  test("name a closed domain's resonance, and do not take contrast for one", async () => {
    const closed = (wavenumber) => ({ wavenumber, source: 1, boundary: onAllSides({ dirichlet: 0 }) });
    const k = Math.sqrt(2 * nu(1, 12));
    await expect(solve(uniform(closed(k), { type: "fine" }, grids(2, 12)))).rejects.toThrow(/domain resonates/);
    expect(codesOf(await solve(uniform(closed(1.001 * k), { type: "fine" }, grids(2, 12))))).toEqual([]);
    const medium = { features: [{ shape: channel(0.1, [0.1, 0.6], [0.9, 0.7]), value: 1e12 }] };
    expect((await solve(sceneOf({ source: 1 }, { type: "fine" }, { medium }))).reference.l2).toBeGreaterThan(0);
  });

  test("name a patch that resonates", async () => {
    // This standing wave of a cell has zero mean, so the penalty on the constant does not touch it.
    const wavenumber = 3 * Math.sqrt(nu(1, 6) + nu(2, 6));
    const scene = uniform({ wavenumber, source: 1 }, waveCem(0, { modes: 1 }), grids(3, 18));
    await expect(solve(scene)).rejects.toThrow(/patch around cell \(\d, \d\) resonates/);
  });

  test("name a point source in a hole", async () => {
    const scene = sceneOf({ point: [0.5, 0.5] }, waveCem(1), { perforations: [circle(0.5, 0.5, 0.2)] });
    await expect(solve(scene)).rejects.toThrow(/\(0.5, 0.5\) lies in a hole/);
  });
});

describe("the diagnosis", () => {
  const at = (k, method) => ({ ...pointSource(k, [0.33, 0.41]), mesh: grids(6, 36), method });
  const spread = { type: "helmholtz", wavenumber: 45, source: "exp(-100*((x - 0.33)^2 + (y - 0.41)^2))" };

  test.each([
    ["cells wider than the wave", at(45, waveCem(2)), "wave-too-short", /too large/],
    ["the same under a global basis", { ...at(45, waveCem("all")), problem: spread }, "wave-too-short", /too large/],
    ["a weak weight", at(16, waveCem(2, { weight: "hats" })), "wave-too-short", /too weak/],
    ["no corrector", at(16, waveCem(2, { corrector: "off" })), "corrector-off", /corrector/],
    ["one layer", at(16, waveCem(1)), "too-few-layers", /too small/],
  ])("finds %s, and its fix mends it", async (_, scene, verdict, title) => {
    const { diagnosis, errors } = await solve(scene, { fix: true });
    expect([diagnosis.verdict, diagnosis.title]).toEqual([verdict, expect.stringMatching(title)]);
    expect((await solve(withMethod(scene, diagnosis.fix.method))).errors.energy).toBeLessThan(errors.energy / 5);
  });

  test.each([
    ["a sound basis", at(16, waveCem(2))],
    ["one layer", at(16, waveCem(1))],
    ["no corrector", at(16, waveCem(2, { corrector: "off" }))],
    ["automatic modes", at(45, waveCem(2, { modes: "auto" }))],
  ])("expects the error of %s within a factor of two", async (_, scene) => {
    const [{ diagnosis }, { errors }] = [await judged(scene, { reference: false }), await solve(scene)];
    expect(Math.abs(Math.log2(diagnosis.expectedError / errors.energy))).toBeLessThan(1);
  });

  test("does not blame slow grains that lie inside the cells", async () => {
    const { diagnosis } = await judged({ ...SLOW_GRAINS, mesh: grids(10, 100), method: waveCem(1) });
    expect(diagnosis.verdict).toBe("too-few-layers");
  });

  test("sees that small patches pin a fast channel, although they cut off little", async () => {
    const { diagnosis, errors } = await judged({
      mesh: grids(8, 32),
      medium: { features: [{ shape: channel(0.05, [0.05, 0.8], [0.95, 0.85]), value: 1e8 }] },
      problem: { type: "helmholtz", wavenumber: 12, source: "exp(-200*((x - 0.3)^2 + (y - 0.2)^2))" },
      method: waveCem(2),
    });
    expect([errors.energy > 0.1, diagnosis.message]).toEqual([true, expect.stringMatching(/edges pin/)]);
  });

  test("stops adding layers to a basis that radiates", async () => {
    const { basis } = await solve({ ...at(70, waveCem("auto")), mesh: grids(9, 36) });
    expect(basis.layers).toBeLessThan(7);
  });
});
