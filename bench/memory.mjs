// Solves, for each family of methods, the largest scene that the memory forecast admits, and prints the peak that the
// process really reaches. It exits with 1 if any passes the limit.
// Usage: node bench/memory.mjs [PATTERN], after npm run build. All of it takes most of an hour.
import { solve } from "../dist/node/index.js";
import { mesoscope } from "./measure.mjs";

const LIMIT_MB = 3000;

const inTime = { type: "diffusion", transient: true };
const tracer = { type: "transport", endTime: 0.02, steps: 10 };
const diffusing = { ...tracer, inflow: 0, initial: "x*y", diffusivity: 0.01 };
const flood = { type: "two-phase", endTime: 0.002, steps: 2 };
const diffusion = { type: "diffusion" };

/**
 * A problem, a method, the coarse cells a side if they are not 16, and the dimension if it is not 2. The memory of a run
 * in steps hardly depends on their number, so the long runs are cut short. The slowest local problems are kept small
 * by more coarse cells.
 */
const FAMILIES = {
  spacetime: [{ ...inTime, steps: 16 }, { type: "spacetime" }],
  "fine, time slabs": [
    { ...inTime, steps: 16 },
    { type: "fine", stepping: "slabs" },
  ],
  fine: [diffusion, { type: "fine" }],
  "fine, voxels": [diffusion, { type: "fine" }, 8, 3],
  "fine, voxels in time": [{ ...inTime, steps: 4 }, { type: "fine" }, 8, 3],
  "fine, discontinuous": [diffusion, { type: "fine", elements: "discontinuous" }],
  fem: [diffusion, { type: "fem" }],
  msfem: [diffusion, { type: "msfem", edges: "oversampled" }],
  "msfem, advection": [{ type: "advection-diffusion" }, undefined],
  gmsfem: [diffusion, { type: "gmsfem" }],
  "gmsfem, DG": [diffusion, { type: "gmsfem", coupling: "dg", snapshots: "facets", modes: 8 }],
  "gmsfem, elastic": [{ type: "elasticity" }, { type: "gmsfem" }],
  cem: [diffusion, { type: "cem" }],
  "cem, 64 × 64 coarse cells": [diffusion, { type: "cem" }, 64],
  "cem, in time": [{ ...inTime, steps: 10 }, { type: "cem" }],
  "cem, elastic": [{ type: "elasticity" }, { type: "cem" }],
  "cem, thermoelastic": [{ type: "thermoelasticity", steps: 2 }, { type: "cem" }],
  "cem, two continua": [{ type: "dual-continuum" }, { type: "cem" }],
  "cem, waves": [{ type: "helmholtz" }, { type: "cem" }],
  lod: [diffusion, { type: "lod" }],
  upscaling: [diffusion, { type: "upscaling" }],
  homogenization: [diffusion, { type: "homogenization" }],
  "stokes-cr": [{ type: "stokes" }, { type: "stokes-cr" }],
  "coarse-transport": [flood, { type: "coarse-transport" }],
  msfvem: [flood, undefined],
  "mixed-transport": [diffusing, { type: "mixed-transport" }],
  "spacetime-transport": [tracer, { type: "spacetime-transport" }, 40],
  "stokes-gmsfem": [{ type: "stokes" }, { type: "stokes-gmsfem" }, 40],
  adaptive: [diffusion, { type: "adaptive", iterations: 2 }, 40],
};

/** No two coarse cells are alike, since equal ones would share their memory. */
const sceneOf = ([problem, method, across = 16, dimension = 2], refine) => ({
  version: 1,
  mesh: { coarse: Array(dimension).fill(across), refine },
  medium: { background: "2 + sin(37*x + 11*y*y)*cos(29*y - 7*x*x)" },
  perforations:
    problem.type === "stokes" ? [{ type: "random", kind: "discs", count: 300, size: [0.005, 0.008], seed: 1 }] : [],
  problem,
  method,
});

/** A scene that is too large is refused before any work, and one that fits is stopped at its first step. */
const fits = (scene) =>
  solve(scene, { signal: AbortSignal.abort() }).catch(({ name, message }) => name !== "Refusal" || !/GB/.test(message));

console.log("| Family | Fine cells a side | Peak in MB |\n|---|---|---|");
for (const [name, family] of Object.entries(FAMILIES).filter(([name]) => name.match(process.argv[2] ?? ""))) {
  let refine = 2;
  while (await fits(sceneOf(family, refine + 1))) refine++;
  const [{ megabytes }] = mesoscope([sceneOf(family, refine)], { threads: 2, whole: true });
  console.log(`| ${name} | ${(family[2] ?? 16) * refine} | ${Math.round(megabytes)} |`);
  if (megabytes > LIMIT_MB) process.exitCode = 1;
}
