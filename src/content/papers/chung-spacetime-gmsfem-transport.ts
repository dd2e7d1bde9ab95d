import { cellModes, localProblem, settingOf } from "../../core/methods/slab-transport/basis";
import { dataOf } from "../../core/methods/slab-transport/modes";
import type { SlabTransportOptions } from "../../core/methods/slab-transport/options";
import type { Study } from "../../core/study/solve";
import { variant } from "../scenes/methods";
import { paperExample } from "../scenes/space-time-transport";
import { fineNorm, fineNormOverTime, percentError, percentErrorOverTime } from "./measures";
import type { Experiment, Paper, Row } from "./paper";
import { row, rowsOf } from "./rows";

type Errors = [overTime: number, atEnd: number];

const NORMS = { "L² norm over space and time": fineNormOverTime("l2"), "L² norm at T": fineNorm("l2") };
const ERRORS = { "e₁ (%)": percentErrorOverTime("l2"), "e₂ (%)": percentError("l2") };

const withModes = (modes: number) => variant("st-transport-cg", { modes });

/** A count of modes, or a space of polynomials. Then e₁ and e₂ in %, as found independently and as published. */
type Line = [basis: number | "Q1" | "Q2", independent: Errors, published: Errors];

function tableOf(example: 1 | 2, norms: Errors, lines: Line[]): Row[] {
  const fine = paperExample(example, variant("st-transport-fine"));
  const errors = lines.flatMap(([basis, independent, published]) => {
    const counted = typeof basis === "number";
    const method = counted ? withModes(basis) : variant("st-transport-poly", { order: Number(basis[1]) });
    // Close eigenvalues may swap.
    const share = counted && basis > 1 ? 0.05 : 0.01;
    const more = { published, full: example === 2 || (basis !== 1 && basis !== "Q1") };
    return rowsOf(counted ? `L = ${basis}` : basis, paperExample(example, method), ERRORS, independent, share, more);
  });
  return [...rowsOf("Fine solution", fine, NORMS, norms, 1e-3, { full: example === 2 }), ...errors];
}

const settingIn = ({ model, scene, run }: Study) => settingOf(model, scene.method as SlabTransportOptions, run);

async function snapshotCount(study: Study): Promise<number> {
  const setting = await settingIn(study);
  return study.model.cells.reduce((all, _, id) => all + dataOf(localProblem(setting, id).local).unknowns.length, 0);
}

const inverseLeftOut = (modes: number) => async (study: Study) => {
  const spectra = await cellModes(await settingIn(study), [...study.model.cells.keys()], study.run);
  return 1 / Math.min(...spectra.map(({ values }) => values[modes]));
};

/** A scene whose one set of eigenproblems gives the values for every L. */
const OFFLINE = paperExample(1, withModes(8));

const STAND_IN =
  "The paper only draws its medium and does not say how many slabs it takes. Here there are three winding channels with κ = 1000 and 80 slabs, and the snapshots start 2 fine layers out. e₁ is found by the trapezoidal rule on every second step.";

const experiments: Experiment[] = [
  {
    id: "example-1",
    title: "Tables 1 and 2: Example 1",
    about: String.raw`$u_0=\sin(2x+2y)$ and $g=\sin(2x+2y-4t)$, on $100\times100$ fine and $10\times10$ coarse cells up to $T=0.08$, in slabs of five steps. $e_1$ is the relative $L^2$ error over space and time, and $e_2$ that at $T$. Three modes match the 8 polynomials of $Q_1$, and eight the 27 of $Q_2$.`,
    caveat: `${STAND_IN} From L = 3 on, the errors are about twice the published ones and follow their pattern. The published 46% at L = 1 is not reproduced: a first mode that is exactly constant does much better.`,
    rows: tableOf(
      1,
      [0.214892, 0.76355],
      [
        [1, [16.02, 22.53], [45.85, 48.38]],
        ["Q1", [12.83, 18.48], [6.79, 9.43]],
        ["Q2", [8.71, 11.57], [4.12, 5.36]],
        [3, [13.15, 19.04], [7.29, 10.08]],
        [5, [11.78, 16.7], [6.01, 8.41]],
        [8, [7.95, 10.87], [4.11, 5.69]],
        [10, [7.301, 9.894], [3.48, 4.99]],
        [20, [4.86, 6.919], [2.46, 3.64]],
        [27, [4.163, 5.944], [1.95, 2.96]],
      ],
    ),
  },
  {
    id: "example-2",
    title: "Tables 3 and 4: Example 2",
    about: "$u_0=1-xy$ and $g=1$. The flow is the same, and so is the basis.",
    caveat: `${STAND_IN} The published 45% at L = 1 is not reproduced.`,
    rows: tableOf(
      2,
      [0.225774, 0.813656],
      [
        [1, [7.353, 10.79], [44.82, 46.94]],
        ["Q1", [6.004, 9.022], [3.85, 5.62]],
        ["Q2", [4.256, 5.999], [2.46, 3.23]],
        [3, [6.123, 9.215], [3.96, 5.72]],
        [5, [5.581, 8.27], [3.39, 4.92]],
        [8, [3.86, 5.505], [2.26, 3.11]],
        [10, [3.572, 5.048], [1.97, 2.74]],
        [20, [2.406, 3.481], [1.29, 1.86]],
        [27, [2.067, 3.025], [1.07, 1.59]],
      ],
    ),
  },
  {
    id: "eigenvalues",
    title: "Section 3: the first eigenvalue left out",
    about: String.raw`The squared error of a slab is bounded by a multiple of $1/\Lambda_*$, where $\Lambda_*$ is the least $\lambda_{L+1}$ of all cells.`,
    caveat: "The medium is the stand-in. The paper's 22365 snapshots are about the count without oversampling.",
    rows: [
      row("Snapshots in all cells", OFFLINE, 35056, 0, snapshotCount),
      ...[
        [1, 0.945],
        [3, 0.399],
        [5, 0.248],
        [8, 0.149],
        [10, 0.144],
        [20, 0.0937],
        [27, 0.0664],
      ].map(([modes, expected]) =>
        row(`L = ${modes}, 1/Λ*`, OFFLINE, expected, modes > 1 ? 0.05 : 0.01, inverseLeftOut(modes)),
      ),
    ].map((each) => ({ ...each, reference: false, full: true })),
  },
];

export default {
  citation: "E. T. Chung, Y. Efendiev and Y. Li, Space-time multiscale model reduction for transport equations (2018).",
  idea: "A fast thin channel carries a pattern across a coarse cell within a few steps, so space and time cannot be reduced apart. Here a basis function is a short film on one coarse cell and one slab of time. Local solutions for every initial and inflow value are compressed by an eigenproblem that keeps the smoothest, and upwinding joins the cells. The flow is steady, so one basis and one factorisation serve all slabs.",
  experiments,
  leftOut: [
    "The rows for other L have no independent values.",
    "The paper defines a variant with discontinuous fine elements, and runs no experiment with it. An example shows it.",
  ],
} satisfies Paper;
