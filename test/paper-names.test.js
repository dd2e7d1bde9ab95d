// The methods that each paper defines or compares with, by the names that a reader of it would try.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAPERS } from "../src/content/papers";
import { loadScene } from "../src/core/study/scene/load";
import { withSettings } from "../src/core/study/scene/settings";

const posed = (type, options) => ({ problem: { type, ...options }, method: { type: "fine" } });
const SCENES = {
  diffusion: { ...posed("diffusion"), parameters: { mu: 1 } },
  interface: { ...posed("diffusion"), mesh: { cells: "cut", partition: "triangles" } },
  nonlinear: { ...posed("diffusion"), medium: { background: "1 + u^2" } },
  heat: posed("diffusion", { transient: true }),
  mixing: posed("transport", { flow: "stokes", diffusivity: 0.01 }),
};

/** By paper, and then by one of the scenes above or a problem. */
const NAMES = {
  "alekseev2021-dg-gmsfem-perforated": Object.fromEntries(
    ["diffusion", "heat", "elasticity", "thermoelasticity"].map((scene) => [
      scene,
      "ipdg-fine dg-gmsfem-outer dg-gmsfem-perforation",
    ]),
  ),
  "biezemans2024-msfem-advection": {
    "advection-diffusion": `p1 p1-supg msfem-lin msfem-lin-supg pg-msfem-lin-supg msfem-cr adv-msfem-lin adv-msfem-lin-b
      pg-adv-msfem-lin-beta adv-msfem-cr adv-msfem-cr-b adv-msfem-cr-beta pg-adv-msfem-cr pg-adv-msfem-cr-b
      pg-adv-msfem-cr-beta`,
  },
  "brown2015-msfem-neumann-perforated": { diffusion: "msfem-lin-neumann homogenized-neumann" },
  "chamoin2018-msfem-error-control": {
    diffusion: "msfem-linear msfem-oversampling msfem-oversampling-pg msfem-allaire-brizzi msfem-adaptive-cre",
  },
  "cheung2018-cem-dual-continuum": {
    "dual-continuum": "cem-dual cem-global cem-relaxed",
    diffusion: "cem-constrained cem-relaxed lod",
  },
  "chu2010-multiscale-thesis": {
    interface: "msfem-interface msfem-linear msfem-oscillatory ife fem-p1-unfitted",
    "two-phase": "msfvem msfvem-os msfvem-flow-os two-phase-impes",
    diffusion: "msfem-harmonic-coords",
  },
  "chung-spacetime-gmsfem-parabolic": {
    heat: "st-gmsfem-random st-gmsfem-random-no-os st-gmsfem-full st-gmsfem-online st-gmsfem-online-adaptive",
  },
  "chung-spacetime-gmsfem-transport": {
    transport: "st-transport-cg st-transport-cg-no-os st-transport-dg st-transport-poly",
  },
  "efendiev1999-msfem-thesis": {
    diffusion: `coarse-fem msfem-linear msfem-high-order msfem-os msfem-os-averaged msfem-oscillatory msfem-os-pg
      homogenized upscale-dirichlet upscale-periodic upscale-noflow upscale-os upscale-os-averaged`,
    transport: "transport-fine nonuniform-coarsening macrodispersion layered-memory three-velocity",
    "two-phase": "transport-fine nonuniform-coarsening macrodispersion macrodispersion-full",
  },
  "efendiev2013-gmsfem": {
    diffusion: `gmsfem-galerkin gmsfem-pg gmsfem-dg snap-fine snap-harmonic snap-flux snap-oversampled snap-eigen
      snap-source pou-lin pou-ms pou-emf msfem emf offline-average offline-rb gmsfem-online schwarz-two-level
      local-correction`,
    nonlinear: "gmsfem-picard",
  },
  "feng2022-enriched-cr-msfem-stokes": { stokes: "stokes-cr2 stokes-cr3 stokes-cr4 stokes-cr4-high stokes-cr-high-n" },
  "jankowiak-lozinski-cr-msfem-stokes": { stokes: "stokes-cr2 stokes-cr3 stokes-cr2-bubble" },
  "jin-ye-chung-cem-helmholtz": { helmholtz: "cem-helmholtz cem-helmholtz-global q1-coarse-helmholtz" },
  "lebris2014-cr-msfem-perforated": {
    diffusion: `coarse-q1 coarse-q1-bubble msfem-lin msfem-lin-bubble msfem-osc msfem-osc-bubble msfem-os
      msfem-os-bubble msfem-cr msfem-cr-bubble`,
  },
  "wang-fu-chung-cem-dg-elasticity": {
    elasticity: "cem-dg-elasticity-constrained cem-dg-elasticity-relaxed ipdg-elasticity-fine",
  },
  "wang2018-adaptive-gmsfem-perforated": {
    diffusion: "gmsfem-perf-laplace randomized-snapshots online-uniform online-adaptive-residual online-adaptive-eigen",
    elasticity: "gmsfem-perf-elasticity randomized-snapshots online-uniform online-adaptive-residual",
    stokes: `gmsfem-perf-stokes stokes-randomized stokes-online-uniform stokes-online-residual stokes-online-eigen
      dg-gmsfem-stokes dg-oversampled-restrict dg-oversampled-spectral`,
    mixing: `mixed-pg-transport-diffusive mixed-pg-transport-total transport-decoupled transport-coupled-pod
      transport-diffusion-basis transport-interior-basis transport-online`,
  },
};

test("every paper's names are listed here", () => expect(Object.keys(NAMES)).toEqual([...PAPERS.keys()].sort()));

test.each(Object.keys(NAMES))("each method of %s is found by its name, and is in the reference", (paper) => {
  const reference = readFileSync("docs/options.md", "utf8");
  for (const [kind, names] of Object.entries(NAMES[paper])) {
    const scene = loadScene(SCENES[kind] ?? posed(kind));
    for (const name of names.split(/\s+/)) {
      expect(() => withSettings(scene, [["method.type", name]]), `${name} for ${kind}`).not.toThrow();
      expect(reference.includes(`\`${name}\``), name).toBe(true);
    }
  }
});
