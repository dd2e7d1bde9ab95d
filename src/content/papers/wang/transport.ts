// Transport in a Stokes flow: the mixed Petrov-Galerkin method of chapter 5.
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { variant } from "../../scenes/methods";
import { squares, TRIANGLES } from "../../scenes/shapes";
import { DIPOLE, staircases } from "../../scenes/wang";
import { atOutlet, fineNorm, percent, summaryOf } from "../measures";
import type { Experiment, Row } from "../paper";
import { row, slow, zero } from "../rows";
import { FINE, modesText, OFFLINE, ONLINE } from "./common";

const HOLES = staircases(60);
const [DIFFUSIVE, TOTAL] = ["mixed-pg-transport-diffusive", "mixed-pg-transport-total"];

const sceneOf = (id: string, changes?: object): SceneInput => ({
  mesh: { ...TRIANGLES, ...squares(10, 6) },
  perforations: HOLES,
  problem: DIPOLE,
  method: variant(id, changes),
});

const NAMES = { flux: "flux error", means: "error of the cells' means", l2: "L² error" };

function error(name: string, scene: SceneInput, norm: keyof typeof NAMES, share: number, values: number[]): Row {
  const measure = (study: Study) => {
    const { errors } = summaryOf(study);
    return percent(errors && "l1" in errors ? errors[norm] : undefined);
  };
  return row(`${name}, ${NAMES[norm]} (%)`, scene, values[0], share, measure, { published: values[1] });
}

/** The errors of the flux and of the means, each with the published one after it. */
function pair(id: string, firstMode: string, modes: number, flux: number[], means: number[]): Row[] {
  const scene = sceneOf(id, { modes, firstMode });
  const name = `${modesText(modes)}, ${firstMode === "uniform" ? "uniform first" : "as printed"}`;
  return [error(name, scene, "flux", OFFLINE, flux), error(name, scene, "means", OFFLINE, means)];
}

const fine = (scene: SceneInput, expected: number) => row("Fine solution, ‖c‖", scene, expected, FINE, fineNorm("l2"));

/** The flux errors of a basis that is built for some flow, without and with online fluxes. */
const basisFor = (name: string, builtFor: string, offline: number[], online: number[]) => [
  error(name, sceneOf(TOTAL, { builtFor }), "flux", OFFLINE, offline),
  error(`${name}, online`, sceneOf(TOTAL, { builtFor, enrich: "uniform" }), "flux", ONLINE, online),
];

const interior = (interiorModes: number, values: number[]) =>
  error(`L = ${interiorModes}`, sceneOf(DIFFUSIVE, { interiorModes }), "l2", 0.1, values);

const STAND_IN = "The holes and the sources are a stand-in, so the published numbers are not reproduced.";
const FIRST_MODE = `${STAND_IN} As printed, the lowest mode of equation 5.13 often carries almost no net flux, and one or two modes then fail. By default we put a uniform flux first.`;

export const TRANSPORT: Experiment[] = [
  {
    id: "table-5.2",
    title: "Table 5.2: transport, with the diffusive flux",
    about: String.raw`A Stokes flow with the velocity $(1, 0)$ on all sides carries a tracer from a source to a sink, with $D = 0.03$, for 15 steps to $T = 0.5$. There are 60 × 60 fine squares and 10 × 10 coarse ones, all cut into triangles. The unknown flux is $q = -D\nabla c$.`,
    caveat: FIRST_MODE,
    rows: [
      fine(sceneOf(DIFFUSIVE, { modes: 2, firstMode: "uniform" }), 0.0123975),
      ...pair(DIFFUSIVE, "uniform", 2, [15.1], [2.41]),
      ...slow([
        ...pair(DIFFUSIVE, "uniform", 1, [43.8], [12.4]),
        ...pair(DIFFUSIVE, "uniform", 4, [2.46], [0.877]),
        ...pair(DIFFUSIVE, "spectral", 1, [128], [149]),
        ...pair(DIFFUSIVE, "spectral", 2, [101, 33.9], [108, 12.9]),
        ...pair(DIFFUSIVE, "spectral", 4, [9.99, 7], [2.73, 1.5]),
      ]),
    ],
  },
  {
    id: "table-5.3",
    title: "Table 5.3: transport, with the total flux",
    about: String.raw`The same with $q = -D\nabla c + uc$, which conserves the tracer in every coarse cell. No flux passes the sides, so this is another problem, with a fine solution of its own.`,
    caveat: FIRST_MODE,
    rows: slow([
      fine(sceneOf(TOTAL), 0.0176074),
      zero("4 modes, mass defect", sceneOf(TOTAL), atOutlet("massDefect")),
      ...pair(TOTAL, "uniform", 1, [44.9], [16.3]),
      ...pair(TOTAL, "uniform", 2, [17.5], [3.77]),
      ...pair(TOTAL, "uniform", 4, [12.5], [3.18]),
      ...pair(TOTAL, "spectral", 1, [597, 38.8], [536, 21.7]),
      ...pair(TOTAL, "spectral", 2, [85.9, 10.2], [73.8, 2.5]),
      ...pair(TOTAL, "spectral", 4, [13.7, 6], [3.39, 1.6]),
    ]),
  },
  {
    id: "table-5.5",
    title: "Table 5.5: transport, interior modes",
    about:
      "The diffusive flux with four modes per edge. One value per coarse cell cannot do better than about 22%, and the slowest modes within each cell remove that floor.",
    caveat: STAND_IN,
    rows: slow([
      interior(0, [21.9, 24.7]),
      interior(1, [12.4, 13.2]),
      interior(2, [8.12, 9.3]),
      interior(4, [4.16, 5.2]),
    ]),
  },
  {
    id: "table-5.7",
    title: "Tables 5.4 and 5.7: transport, a basis for any flow, and online fluxes",
    about:
      "The total flux with four modes per edge. Trial fluxes that do not know the flow cost a little accuracy. One online flux per edge then gives the same error from every start.",
    caveat: `${STAND_IN} The candidate flows are only drawn, and ours run along the axes. The thesis does not say when online fluxes are built, and we build them anew in each step.`,
    rows: slow([
      ...basisFor("Actual flow", "actual", [12.5, 9], [3.59, 1.4]),
      ...basisFor("Four candidate flows", "candidates", [15.4, 13.2], [3.59, 1.4]),
      ...basisFor("Diffusion alone", "none", [16.5, 13.6], [3.59]),
    ]),
  },
];
