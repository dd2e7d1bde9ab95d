import type { SceneInput } from "../../core/study/scene/load";
import { type Method, variant } from "../scenes/methods";
import { grids, type Problem, squares } from "../scenes/shapes";
import { boxed, CAVITY, channelOf, discArray, STIRRED, specks } from "../scenes/stokes";
import { FINE_FLOW, type Measure, maximumNorm, relativeError } from "./measures";
import type { Paper, Row } from "./paper";
import { PRINTED, row, rowsOf, slow, zero } from "./rows";

const [CR2, CR3] = ["stokes-cr2", "stokes-cr3"].map((id) => variant(id));
const SHARE = 0.01;

const periodic = (coarse: number, method: Method, problem: Problem = STIRRED): SceneInput => ({
  ...discArray(12),
  mesh: grids(coarse, 96),
  problem,
  method,
});

const COLUMNS = {
  "velocity in L²": relativeError("l2"),
  "velocity in H¹": relativeError("energy"),
  "coarse pressure": relativeError("coarsePressure"),
  "reconstructed pressure": relativeError("pressure"),
};

/** Each method's errors are in the order of `COLUMNS`. */
const line = (coarse: number, cr2: number[], cr3: number[], problem?: Problem): Row[] => [
  ...rowsOf(`H = 1/${coarse}, CR2`, periodic(coarse, CR2, problem), COLUMNS, cr2, SHARE),
  ...rowsOf(`H = 1/${coarse}, CR3`, periodic(coarse, CR3, problem), COLUMNS, cr3, SHARE),
];

const PENALISED: Problem = { ...STIRRED, holes: "penalised" };

const atRest = { ...discArray(4), mesh: squares(2, 16), problem: boxed(1, 2) } satisfies SceneInput;
const fastest: Measure = ({ outcome }) => maximumNorm(outcome?.field);
const empty = channelOf(2, 16, "quads");

const PARABOLA = { dirichlet: ["y*(1 - y)", 0] as [string, number] };
const GIVEN_ENDS: Problem = { type: "stokes", boundary: { left: PARABOLA, right: PARABOLA } };

/** The paper's plots give no numbers, but they do say which of two errors is the smaller. */
const ranked = (name: string, problem: Problem, rows: number): Row[] => {
  const scenes = [CR2, CR3].map((method) => ({
    ...channelOf(rows, 64, "quads"),
    perforations: specks(64),
    problem,
    method,
  }));
  const holds = (claim: string, measure: Measure) =>
    row(`${name}, H = 1/${rows}: ${claim} (1 for yes)`, scenes, 1, 0, measure, PRINTED);
  const [velocity, coarse, reconstructed] = (["l2", "coarsePressure", "pressure"] as const).map(relativeError);
  return slow([
    holds("CR3 has the better velocity", (cr2, cr3) => Number(velocity(cr3) < velocity(cr2))),
    holds("reconstruction improves its pressure", (_, cr3) => Number(reconstructed(cr3) < coarse(cr3))),
  ]);
};

export default {
  citation:
    "G. Jankowiak and A. Lozinski, Non-conforming multiscale finite element method for Stokes flows in heterogeneous media. Part II: error estimates for periodic microstructure (2023)",
  idea: String.raw`Basis functions are Stokes flows among the obstacles of one coarse cell. They are free along its edges, and only a few moments of the velocity must agree with the neighbour's. CR2 matches the mean of each component, so the traction is constant on each edge. But the pressure in a porous medium varies along an edge, and CR2's fluid cuts round the cell's corners instead of passing through its pores. CR3 also matches $\int_E\psi_E\,u\cdot n$ for a linear $\psi_E$. The pressure can then vary linearly along each edge, which is what Darcy's law needs.`,
  experiments: [
    {
      id: "periodic",
      title: "Figure 8: a periodic array",
      about: String.raw`A closed square holds discs of radius $\varepsilon/4$ with period $\varepsilon=1/12$, and $f=100\,(\tfrac12-y,\ x-\tfrac12)$ stirs it. Errors are relative to Taylor-Hood on 96 × 96 squares. CR2 misses most of the flow on every grid. Adding the local pressures to the coarse one does not help here, nor does it in the paper.`,
      caveat:
        "The paper only plots its errors, for a period of 1/135 and 14 million unknowns, so this array is a smaller stand-in with exact obstacles. Two things in its plots do not show at this size: the dips where H is a whole number of periods, and the gain from the local pressures at H = ε.",
      rows: [
        ...rowsOf("Fine solution", periodic(4, CR2), FINE_FLOW, [5.32257e-3, 0.366611, 1.30362], 1e-5),
        ...line(4, [0.9114, 0.9069], [0.313, 0.3645, 0.885, 2.079]),
        ...slow([
          ...line(3, [0.9385, 0.9246], [0.4182, 0.4518, 1, 2.749]),
          // biome-ignore lint/suspicious/noApproximativeNumericConstant: an error that happens to lie near 1/√2
          ...line(6, [0.8551, 0.8813], [0.2454, 0.3155, 0.707, 1.4]),
          ...line(8, [0.6519, 0.7422], [0.1867, 0.2819, 0.6, 0.997]),
          ...line(12, [0.6533, 0.8276], [0.1267, 0.2577, 0.508, 0.729]),
        ]),
      ],
    },
    {
      id: "penalised",
      title: "Section 6.1: penalised obstacles",
      about:
        "The same array with the paper's own fine elements: velocity and pressure are both linear, and the obstacles stay in the mesh, with a viscosity $1/h$ and a drag $1/h^3$. Errors are relative to the penalised fine solution.",
      caveat: "The array is a stand-in. The paper gives no constants, so these are from its authors' public scripts.",
      rows: slow([...line(4, [0.856], [0.323], PENALISED), ...line(12, [0.477], [0.181], PENALISED)]),
    },
    {
      id: "linear-pressure",
      title: "Remark 6: what the third weight is for",
      about:
        "Two flows whose pressure is linear. A uniform force in a closed box is balanced by the pressure, so nothing moves, whatever the obstacles. Poiseuille flow fills an empty channel of 4 × 2 cells. CR3 is exact for both, and CR2 for neither.",
      rows: slow([
        row("Closed box, CR2, largest velocity component", { ...atRest, method: CR2 }, 4e-3, 0.0125, fastest),
        zero("Closed box, CR3, largest velocity component", { ...atRest, method: CR3 }, fastest),
        row("Poiseuille, CR2, velocity in L²", { ...empty, method: CR2 }, 0.1139, SHARE, relativeError("l2")),
        zero("Poiseuille, CR3, velocity in L²", { ...empty, method: CR3 }, relativeError("l2")),
        zero("Poiseuille, CR3, reconstructed pressure", { ...empty, method: CR3 }, relativeError("pressure")),
      ]),
    },
    {
      id: "channel-and-cavity",
      title: "Figures 10 and 12: a channel and a cavity",
      about:
        "A box of 2 × 1 with scattered obstacles, driven by a parabola at both ends or by a sliding lid. As in the paper, CR3 beats CR2, and in these flows the local pressures do help.",
      caveat:
        "Only the order of the errors is checked. The paper has about 2,500 random obstacles in the channel and 100 in the cavity, on 2160 × 1080 squares. Ours are 26, on 128 × 64.",
      rows: [4, 8]
        .flatMap((rows) => ranked("Channel", GIVEN_ENDS, rows))
        .concat([4, 8].flatMap((rows) => ranked("Cavity", CAVITY, rows))),
    },
  ],
  leftOut: [
    "Figures 7 to 12 at their own size: each reference has 7 to 14 million unknowns, and no error is printed as a number.",
    "Theorem 2.7: its bound has an unknown constant, and is too loose to test as a rate.",
  ],
} satisfies Paper;
