import { describe, expect, test } from "vitest";
import { dot } from "../../../src/core/linalg/matrix";
import { partOf } from "../../../src/core/mesh/partition";
import { areasOf } from "../../../src/core/physics/loads";
import { circle, codesOf, diffusion, expectNear, gap, largest, rectangle } from "../../support";
import { builtBy, columnsOf, form, run } from "./local-spaces";

const lattice = (eps, centre, radius) => [
  { type: "lattice", shape: circle(centre, centre, radius), period: [eps, eps] },
];
const sieve = (holes, perforations = lattice(0.21, 0.1, 0.05), source = 1) => ({
  mesh: { coarse: [4, 4], refine: 12 },
  perforations,
  problem: { type: "diffusion", source, holes },
});
const MULTISCALE = ["msfem-lin-bubble", "msfem-osc-bubble", "msfem-os-bubble", "msfem-cr-bubble"];

describe.each(["exact", "penalised"])("with %s holes", (holes) => {
  test.each(MULTISCALE)("%s has a(Φ, Ψ) = 0 and a(Ψ, Ψ) = ∫Ψ", async (id) => {
    const solved = await run(sieve(holes), id);
    const areas = areasOf(solved.model);
    for (const [k, { trial }] of (await builtBy(solved)).basis.cells.entries()) {
      const [cell, functions] = [solved.model.cells[k], columnsOf(trial)];
      const bubble = functions.pop();
      const energy = form(cell, bubble, bubble);
      expectNear(energy, dot(bubble, partOf(areas, cell)), 1e-10);
      // A function of height 1 has an energy of order 1 or more, unless its vertex lies in a hole and it vanishes.
      for (const own of functions)
        expect(form(cell, own, bubble) ** 2).toBeLessThan(1e-20 * energy * Math.max(1, form(cell, own, own)));
    }
  });

  test("∫fu is too small in the conforming spaces, and too large in Crouzeix-Raviart's with bubbles", async () => {
    const excess = async (id) => {
      const { loads, outcome, reference } = await run(sieve(holes), id);
      return dot(loads.source, outcome.field) - dot(loads.source, reference.field);
    };
    for (const id of [
      "coarse-q1",
      "coarse-q1-bubble",
      "msfem-lin",
      "msfem-lin-bubble",
      "msfem-osc",
      "msfem-osc-bubble",
    ])
      expect(await excess(id)).toBeLessThan(0);
    expect(await excess("msfem-cr-bubble")).toBeGreaterThan(0);
  });

  test("oscillatory data are linear where no hole touches an edge", async () => {
    const scene = sieve(holes, lattice(0.25, 0.125, 0.06), "1 + x");
    const [linear, oscillatory] = [await run(scene, "msfem-lin-bubble"), await run(scene, "msfem-osc-bubble")];
    expect(gap(linear.outcome.field, oscillatory.outcome.field)).toBeLessThan(1e-12 * largest(linear.outcome.field));
  });
});

test("bubbles add ∫fΨ/∫Ψ of themselves, and leave the rest of the solution alone", async () => {
  const scene = sieve("penalised", undefined, "1 + 5*x*y");
  const [bare, solved] = [await run(scene, "msfem-cr"), await run(scene, "msfem-cr-bubble")];
  const areas = areasOf(solved.model);
  for (const [k, { trial }] of (await builtBy(solved)).basis.cells.entries()) {
    const [own, bubble] = [(field) => partOf(field, solved.model.cells[k]), columnsOf(trial).pop()];
    const weight = dot(bubble, own(solved.loads.source)) / dot(bubble, own(areas));
    const expected = own(bare.outcome.field).map((value, i) => value + weight * bubble[i]);
    expect(gap(own(solved.outcome.field), expected)).toBeLessThan(1e-10 * largest(expected));
  }
});

test.each(["lin", "osc", "os"])("without holes msfem-%s is coarse Q1, with bubbles or without", async (edges) => {
  const scene = sieve("exact", [], "1 + x");
  for (const ending of ["", "-bubble"]) {
    const [plain, multiscale] = [await run(scene, `coarse-q1${ending}`), await run(scene, `msfem-${edges}${ending}`)];
    expect(gap(plain.outcome.field, multiscale.outcome.field)).toBeLessThan(1e-12);
  }
});

test("in one dimension, weak bubbles are exact for a source that is constant on each cell", async () => {
  const scene = {
    mesh: { coarse: [4, 1], refine: 16 },
    perforations: [0.1, 0.24, 0.58, 0.8].map((x) => rectangle(x, -1, x + 0.04, 2)),
    problem: diffusion("1 + floor(4*x)", { bottom: { neumann: 0 }, top: { neumann: 0 } }),
  };
  const { outcome, reference } = await run(scene, "msfem-cr-bubble");
  // The means on the top and the bottom carry unknowns, which come out with no flux.
  expect(gap(outcome.field, reference.field)).toBeLessThan(1e-10 * largest(reference.field));
});

test("among periodic holes ‖u‖ falls as ε², |u|₁ as ε, and the relative error at a fixed H/ε falls too", async () => {
  const at = async (count) => {
    const scene = sieve("exact", lattice(1 / count, 0, 0.25 / count), "sin(pi*x)*sin(pi*y)");
    return (await run({ ...scene, mesh: { coarse: [count / 2, count / 2], refine: 16 } }, "msfem-cr-bubble")).summary();
  };
  const [wide, narrow] = [await at(8), await at(16)];
  expectNear(wide.reference.l2 / narrow.reference.l2, 4, 0.05);
  expectNear(wide.reference.energy / narrow.reference.energy, 2, 0.05);
  expect(narrow.errors.h1).toBeLessThan(wide.errors.h1);
});

test("a hat that holes leave nothing on the coarse edges is left out, with a warning", async () => {
  const corner = 0.25 + 1 / 32;
  const scene = {
    mesh: { coarse: [4, 4], refine: 8 },
    perforations: [rectangle(corner, 0.1, 0.8, 0.8), rectangle(0.1, corner, 0.8, 0.8)],
    problem: diffusion(1, { perforations: { neumann: 0 } }),
  };
  const summary = (await run(scene, "msfem-lin-bubble", { test: "petrov-galerkin", bubbleWeight: "mean" })).summary();
  expect(codesOf(summary)).toEqual([]);
  expect(summary.errors.l2).toBeLessThan(1);
  const { errors, warnings } = (await run(scene, "msfem-os-pg")).summary();
  expect([errors.l2 > 1, codesOf({ warnings }).includes("unstable")]).toEqual([true, true]);
  for (const id of ["msfem-os", "msfem-os-homogenized"]) {
    const oversampled = (await run(scene, id)).summary();
    expect(codesOf(oversampled)).toContain("singular-local-problem");
    expect(oversampled.errors.l2).toBeLessThan(1);
  }
});
