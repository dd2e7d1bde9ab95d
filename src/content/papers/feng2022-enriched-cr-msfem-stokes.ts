import type { SceneInput } from "../../core/study/scene/load";
import { solvedBy } from "../scenes/methods";
import { lattice, rectanglesOn, squares, TRIANGLES } from "../scenes/shapes";
import { channelOf, STIRRED, specks } from "../scenes/stokes";
import { FINE_FLOW, type Measure, maximumNorm, relativeError } from "./measures";
import type { Paper, Row } from "./paper";
import { absolute, row, rowsOf, slow, zero } from "./rows";

const IDS = {
  CR2: "stokes-cr2",
  CR3: "stokes-cr3",
  CR4: "stokes-cr4",
  CR4_high: "stokes-cr4-high",
  "n = 2": "stokes-cr-high-n",
};

type Name = keyof typeof IDS;

/** Linear pressures lack the quadratic weights, and there is more than one way to stand in for them. */
const shareFor = (name: Name) => (name === "n = 2" ? 0.05 : 0.01);
const by = (name: Name, scene: SceneInput): SceneInput => solvedBy(scene, IDS[name]);

const caseA = (rows: number): SceneInput => ({ ...channelOf(rows, 64, "triangles"), perforations: specks(64) });

const COLUMNS = {
  velocity: relativeError("l2"),
  pressure: relativeError("pressure"),
  "coarse pressure alone": relativeError("coarsePressure"),
};

/** The errors are in the order of `COLUMNS`. */
const errors = (name: Name, scene: SceneInput, expected: number[]) =>
  rowsOf(name, by(name, scene), COLUMNS, expected, shareFor(name));

const entry = (rows: number, name: Name, expected: number[], published?: number[]) =>
  rowsOf(`${rows} × ${2 * rows}, ${name}`, by(name, caseA(rows)), COLUMNS, expected, shareFor(name), { published });

/** Obstacles made of whole squares, since a disc would take each triangle by its own centre. */
const PLUSES = rectanglesOn(32, [
  [2, 6, 3, 5],
  [3, 5, 2, 6],
]).map((bar) => lattice(bar, 0.25));

const STIRRED_BOX: SceneInput = {
  mesh: { ...TRIANGLES, ...squares(2, 16) },
  perforations: PLUSES,
  problem: STIRRED,
};

function sameVelocity(name: string, scene: SceneInput): Row {
  const label = `${name}, largest gap between the velocities of CR4 and CR4_high`;
  const gap: Measure = ({ outcome: low }, { outcome: high }) =>
    low && high && maximumNorm(low.field.map((u, k) => u - high.field[k]));
  return row(label, [by("CR4", scene), by("CR4_high", scene)], 0, absolute(1e-8), gap, { reference: false });
}

const EMPTY = channelOf(2, 16, "triangles");

export default {
  citation:
    "Q. Feng, G. Allaire and P. Omnes, Enriched nonconforming multiscale finite element method for Stokes flows in heterogeneous media based on high-order weighting functions, Multiscale Model. Simul. 20 (2022)",
  idea: String.raw`A Crouzeix-Raviart method is fixed by its weights: the moments of the velocity that must agree across coarse edges. CR2 has the two means, CR3 adds a linear normal moment, and CR4 a linear tangential one. The paper's order $n$ takes all polynomials of degree $n$ on the edges, of degree $n-1$ for the velocity in each cell, and of degree $n$ for the coarse pressure. CR4_high is $n=1$. Its cell moments add nothing to the velocity, since $\int_T v_1=\int_{\partial T}x\,v\cdot\mathbf{n}$ when $\nabla\cdot v=0$, and the edge moments fix that already. It improves the pressure, and $n=2$ improves both.`,
  experiments: [
    {
      id: "table-2",
      title: "Table 2: a channel with 26 obstacles",
      about: String.raw`The inflow $y(1-y)$ enters $(0,2)\times(0,1)$ and leaves freely. Coarse and fine squares are cut into triangles, and a grid is given as rows × columns. Errors are relative, in $L^2$, to Taylor-Hood on 128 × 64 squares. As in the paper, the pressure's are relative to $\|p\|$; elsewhere the app takes $\|p-\bar p\|$, and shows larger ones. CR3 has half of CR2's velocity error or less, and CR4 gains little more.`,
      caveat:
        "The paper only draws its obstacles, so ours are a stand-in, and the published numbers are not reproduced. Nor is CR4_high's lead over CR4: without a force the two give the same velocity and pressure. The paper computes them with different fine elements, which may explain its gap. It does not run n = 2.",
      rows: [
        ...rowsOf("Fine solution", by("CR2", caseA(2)), FINE_FLOW, [0.257341, 2.56897, 29.9054], 1e-5),
        ...entry(2, "CR2", [0.6862, 0.6995, 0.7034], [0.334, 0.475]),
        ...entry(2, "CR3", [0.3195, 0.3121, 0.3408], [0.21, 0.212]),
        ...entry(2, "CR4", [0.292, 0.2855, 0.3172], [0.19, 0.146]),
        ...slow([
          sameVelocity("2 × 4", caseA(2)),
          ...entry(2, "CR4_high", [0.292, 0.2855, 0.2957], [0.091, 0.096]),
          ...entry(2, "n = 2", [0.1245, 0.1292]),
          ...entry(4, "CR2", [0.4546, 0.6261], [0.174, 0.321]),
          ...entry(4, "CR3", [0.1377, 0.2252], [0.072, 0.144]),
          ...entry(4, "CR4", [0.1188, 0.1797], [0.065, 0.083]),
          ...entry(4, "CR4_high", [0.1188, 0.1797], [0.039, 0.055]),
          ...entry(4, "n = 2", [0.081, 0.1113]),
          ...entry(8, "CR2", [0.2182, 0.4441], [0.061, 0.173]),
          ...entry(8, "CR3", [0.0908, 0.2265], [0.026, 0.075]),
          ...entry(8, "CR4", [0.0792, 0.1662], [0.022, 0.044]),
          ...entry(8, "CR4_high", [0.0792, 0.1662], [0.015, 0.034]),
        ]),
      ],
    },
    {
      id: "force",
      title: "What CR4_high gains under a force",
      about: String.raw`A closed square of 2 × 2 coarse squares with sixteen obstacles, stirred by $f=100\,(\tfrac12-y,\ x-\tfrac12)$. CR4 and CR4_high still have one velocity, but the pressure's error falls to about a third. Order 2 halves the velocity's error.`,
      caveat: "The paper has no experiment with a force.",
      rows: slow([
        ...errors("CR4", STIRRED_BOX, [0.7959, 2.205]),
        sameVelocity("With a force", STIRRED_BOX),
        ...errors("CR4_high", STIRRED_BOX, [0.7959, 0.769]),
        ...errors("n = 2", STIRRED_BOX, [0.385, 0.315]),
      ]),
    },
    {
      id: "poiseuille",
      title: "Poiseuille flow on triangles",
      about:
        "The channel without obstacles, on the 2 × 4 grid. Along a diagonal edge both components of the traction vary linearly, so it takes CR4 to be exact. CR4_high's coarse pressure is exact by itself.",
      rows: slow([
        ...errors("CR2", EMPTY, [0.3804]),
        ...errors("CR3", EMPTY, [0.0545]),
        zero("CR4, velocity", by("CR4", EMPTY), relativeError("l2")),
        zero("CR4, pressure", by("CR4", EMPTY), relativeError("pressure")),
        zero("CR4_high, velocity", by("CR4_high", EMPTY), relativeError("l2")),
        zero("CR4_high, coarse pressure alone", by("CR4_high", EMPTY), relativeError("coarsePressure")),
      ]),
    },
  ],
  leftOut: [
    "Table 2's 16 × 32 grid: there is no independent value for it, and its cells would be only four fine squares wide.",
    "Table 3, with 100 smaller obstacles: they are only drawn, and resolving them takes about two million triangles.",
  ],
} satisfies Paper;
