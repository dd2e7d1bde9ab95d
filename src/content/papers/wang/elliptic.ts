// Chapter 3, for Laplace's equation and elasticity.
import { sum } from "../../../core/linalg/matrix";
import type { SceneInput } from "../../../core/study/scene/load";
import { variant } from "../../scenes/methods";
import { NO_FLUX, type Problem, squares, TRIANGLES } from "../../scenes/shapes";
import { CIRCLES, PULLED, staircases } from "../../scenes/wang";
import { type Measure, percentError, percentErrorAt, type Site, stepOf, unknowns } from "../measures";
import type { Experiment, Row } from "../paper";
import { type Columns, row, rowsOf, slow, spectrum } from "../rows";
import { iterationRows, modesText, OFFLINE, ONLINE, work } from "./common";

const LAPLACE: Problem = { type: "diffusion" };
const SEALED: Problem = { type: "diffusion", boundary: { perforations: NO_FLUX } };
const MESH = { ...TRIANGLES, ...squares(10, 8) };
const CENTRE: Site = { site: "node", at: [5, 5] };
const HOLES = staircases(80);

const sceneOf = (problem: Problem, id: string, changes: object): SceneInput => ({
  mesh: MESH,
  perforations: HOLES,
  problem,
  method: variant(id, changes),
});

const oneMode = (problem: Problem) => sceneOf(problem, "gmsfem-perf", { modes: 1 });

type Line = { modes: number; energy: number; l2?: number; dofs?: number; published?: number };

const COLUMNS = { "L² error (%)": percentError("l2"), "energy error (%)": percentError("energy") };

const offline = (problem: Problem, lines: Line[]): Row[] =>
  lines.flatMap(({ modes, energy, l2, dofs, published }) => {
    const [name, scene] = [modesText(modes), sceneOf(problem, "gmsfem-perf", { modes })];
    return [
      ...rowsOf(name, scene, { unknowns }, [dofs], 0),
      ...rowsOf(name, scene, COLUMNS, [l2, energy], OFFLINE, { published: [undefined, published] }),
    ];
  });

const errorAt = (step: number) => percentErrorAt(step, "energy");

const uniform = (problem: Problem) => iterationRows("energy", (options) => sceneOf(problem, "online-uniform", options));

const adaptive = (name: string, id: string, lines: [step: number, energy: number, dofs: number][]): Row[] =>
  lines.flatMap(([step, ...values]) => {
    const columns: Columns = { "energy error (%)": errorAt(step), unknowns: (study) => stepOf(study, step)?.dofs };
    return rowsOf(`${name}, step ${step}`, sceneOf(LAPLACE, id, {}), columns, values, ONLINE);
  });

function randomized(name: string, problem: Problem, expected: number): Row {
  const scenes = [1, 2, 3].map((seed) => sceneOf(problem, "randomized-snapshots", { seed }));
  const mean: Measure = (...studies) => sum(studies.map(percentError("energy"))) / studies.length;
  return row(`${name}, mean energy error of three seeds (%)`, scenes, expected, OFFLINE, mean);
}

/** Only the rate carries over to another mesh. */
function fitted(name: string, problem: Problem): Row {
  const scene: SceneInput = {
    ...sceneOf(problem, "online-uniform", { modes: 4 }),
    mesh: { ...MESH, cells: "fitted" },
    perforations: CIRCLES,
  };
  const fast: Measure = (study) =>
    [1, 2, 3].filter((step) => errorAt(step - 1)(study) >= 8 * errorAt(step)(study)).length;
  return row(`${name}, iterations of 3 that divide the error by 8 or more`, scene, 3, 0, fast, { full: true });
}

const NO_LAPLACE = "The thesis describes this case and prints no results for it. The holes are a stand-in.";

export const ELLIPTIC: Experiment[] = [
  {
    id: "table-3.1-offline",
    title: "Table 3.1: elasticity, offline modes",
    about: String.raw`A square with twelve clamped holes and rollers on the left and below, with $E = 10^9$, $\nu = 0.22$ and $f = (10^7, 10^7)$. There are 80 × 80 fine squares and 10 × 10 coarse ones, all cut into triangles. Each mode gives two unknowns, one per component, and a neighbourhood that nothing holds keeps its three rigid motions.`,
    caveat:
      "The published numbers are not reproduced: the thesis only draws its holes, so ours are a stand-in. Its counts of unknowns also point to 8 × 8 coarse squares, where its text says 10 × 10. The trend agrees.",
    rows: [
      work(oneMode(PULLED), 2443.722),
      ...offline(PULLED, [
        { modes: 1, dofs: 258, energy: 76.77, published: 53.7 },
        { modes: 2, dofs: 468, energy: 42.13, published: 32.9 },
        { modes: 4, dofs: 920, energy: 21.06, published: 26.7 },
        { modes: 8, dofs: 1888, energy: 9.313 },
      ]),
    ],
  },
  {
    id: "table-3.1-online",
    title: "Table 3.1: elasticity, uniform online enrichment",
    about:
      "Each iteration adds two functions at every node, in four sweeps over neighbourhoods that do not overlap. From one mode, one iteration comes close to eight modes, with a quarter of the unknowns. From four, each gains more.",
    caveat:
      "The holes are a stand-in. The published errors fall by a factor of 6 to 12 in each iteration, and these by 7 to 75.",
    rows: [
      ...uniform(PULLED)(1, [10.83, 0.535, 0.0122], [5.5, 0.45, 0.07]),
      ...uniform(PULLED)(4, [0.763, 0.017, 2.3e-4], [2.5, 0.37, 0.04]),
    ],
  },
  {
    id: "laplace-offline",
    title: "Laplace, offline modes",
    about:
      "The same holes, with $f = 1$ and $u = 0$ on every boundary. Holes lift the first eigenvalue off zero. The snapshots know nothing of $f$, so the error levels off near 17%.",
    caveat: NO_LAPLACE,
    rows: [
      row("Fine unknowns", oneMode(LAPLACE), 5607, 0, ({ model }) => model.freeCount),
      work(oneMode(LAPLACE), 4.524503e-3),
      ...spectrum((k) => `Eigenvalue ${k} at the centre`, oneMode(LAPLACE), CENTRE, {
        1: 57.25,
        2: 282.6,
        3: 836.1,
        4: 1095,
      }),
      ...offline(LAPLACE, [
        { modes: 1, dofs: 121, l2: 17.26, energy: 39.74 },
        { modes: 2, dofs: 242, l2: 8.105, energy: 27.55 },
        { modes: 4, dofs: 484, l2: 4.526, energy: 20.48 },
        { modes: 8, dofs: 964, l2: 3.269, energy: 17.33 },
      ]),
    ],
  },
  {
    id: "laplace-online",
    title: "Laplace, uniform online enrichment",
    about: "Each iteration adds 121 functions, which do know the source.",
    caveat: NO_LAPLACE,
    rows: [
      ...uniform(LAPLACE)(1, [1.537, 0.035, 4.7e-4]),
      ...slow([...uniform(LAPLACE)(2, [1.173, 0.0316, 3.4e-4]), ...uniform(LAPLACE)(4, [0.976, 0.0165, 1.9e-4])]),
    ],
  },
  {
    id: "laplace-adaptive",
    title: "Laplace, adaptive online enrichment",
    about: String.raw`From one mode, each step marks the fewest nodes that hold 70% of the indicators' sum. Indicator 1 is $r_i^2$, and indicator 2 is $r_i^2/\lambda_{l_i+1}$ (equations 3.5 and 3.6).`,
    caveat: `${NO_LAPLACE} In its elastic tables adaptivity beats uniform enrichment for the same unknowns. Among these evenly spread holes it does not.`,
    rows: [
      ...adaptive("Indicator 1", "online-adaptive-residual", [
        [1, 18.96, 167],
        [4, 1.56, 313],
        [8, 0.0407, 504],
      ]),
      ...adaptive("Indicator 2", "online-adaptive-eigen", [
        [1, 23.5, 156],
        [4, 2.31, 289],
        [8, 0.0938, 462],
      ]),
    ],
  },
  {
    id: "laplace-no-flux",
    title: "Laplace, holes without flux",
    about: "No flux crosses the rims, so the first mode of an inner neighbourhood is the constant.",
    caveat: NO_LAPLACE,
    rows: [
      work(oneMode(SEALED), 3.291307e-2),
      ...offline(SEALED, [
        { modes: 1, energy: 28.07 },
        { modes: 2, energy: 17.79 },
        { modes: 4, energy: 8.835 },
      ]),
      ...uniform(SEALED)(1, [1.226, 0.0251]),
    ],
  },
  {
    id: "randomized",
    title: "Section 3.1.3: randomized snapshots",
    about:
      "Four modes from eight random snapshots and a constant per component, solved on a domain four fine cells wider. They do as well as the 48 harmonic snapshots per component, which give 20.48% and 21.06%.",
    caveat:
      "The thesis tries this on Stokes flow only. The expected values are the middles of the independent program's ranges, 20.1 to 20.4 and 19.7 to 19.8, from other random numbers. Our single seeds scatter more in elasticity, from 19.6 to 20.4.",
    rows: [randomized("Laplace", LAPLACE, 20.25), { ...randomized("Elasticity", PULLED, 19.75), full: true }],
  },
  {
    id: "fitted",
    title: "Round holes on a fitted mesh",
    about: "The thesis's meshes follow their holes. On such a mesh, uniform enrichment from four modes is as fast.",
    caveat: "This checks a trend, since no two meshers give the same numbers.",
    rows: [fitted("Laplace", LAPLACE), fitted("Elasticity", PULLED)],
  },
];
