import type { SceneInput } from "../../core/study/scene/load";
import { solvedBy, variant } from "../scenes/methods";
import { fourBars, twoBars } from "../scenes/moving";
import type { Pair } from "../scenes/shapes";
import { fineNormOverTime, firstLeftOut, percentErrorOverTime } from "./measures";
import type { Experiment, Paper, Row } from "./paper";
import { absolute, row, rowsOf, slow } from "./rows";

const NORMS = { "L² norm": fineNormOverTime("l2"), "energy norm": fineNormOverTime("energy") };
const ERRORS = { "L² error (%)": percentErrorOverTime("l2"), "energy error (%)": percentErrorOverTime("energy") };
const energyError = percentErrorOverTime("energy");

const fineNorms = (name: string, scene: SceneInput, norms: Pair): Row[] =>
  rowsOf(`${name}, fine solution`, { ...scene, method: { type: "fine", stepping: "slabs" } }, NORMS, norms, 1e-4);

const fromChi = (name: string, contrast: number, errors: number[]): Row[] =>
  errors.map((expected, iterations) => {
    const label = `${name}, ${iterations} iteration${iterations === 1 ? "" : "s"}, energy error (%)`;
    const scene = solvedBy(twoBars(contrast), "st-gmsfem-online", { snapshots: "constant", iterations });
    return row(label, scene, expected, 0.01, energyError, { full: iterations % 2 === 1 });
  });

/** Other random snapshots give errors within this many points. */
const SEEDS = 5;

const withModes = (scene: SceneInput, modes: number, changes = {}): SceneInput => ({
  ...scene,
  method: variant("st-gmsfem-random", { modes, ...changes }),
});

const online = (modes: number, iterations: number) => withModes(twoBars(1e6), modes, { enrich: "uniform", iterations });

type Line = [modes: number, l2: number, energy: number, inverseEigenvalue?: number];

/** The L² and energy errors of Table 3 by the number of modes, for four channels that the paper only draws. */
const PUBLISHED: Record<number, Pair> = {
  2: [11.9, 105],
  6: [8.33, 70.8],
  10: [7.25, 58.3],
  20: [5.67, 43.1],
  50: [1.86, 20.7],
};

const offline = (endTime: number, norms: Pair, lines: Line[]): Row[] =>
  slow([
    ...fineNorms(`T = ${endTime}`, fourBars(endTime), norms),
    ...lines.flatMap(([modes, l2, energy, inverse]) => {
      const [name, scene] = [`${modes} modes`, withModes(fourBars(endTime), modes)];
      return [
        // Λ* is the least of 162 random eigenvalues, and is known for one seed. So it may differ by half.
        ...rowsOf(name, scene, { "1/Λ*": (study) => 1 / firstLeftOut(study) }, [inverse], 0.5),
        // Five points would let any small error pass.
        ...rowsOf(name, scene, ERRORS, [l2, energy], (value) => Math.min(SEEDS, value / 2), {
          published: PUBLISHED[modes],
        }),
      ];
    }),
  ]);

const STAND_IN =
  "The paper only draws its media, and gives no oversampling widths. Here straight bars rise by one fine cell after every second step, and the snapshots start 4 layers out and 2 steps early.";

const experiments: Experiment[] = [
  {
    id: "online-from-chi",
    title: "Section 6: online enrichment, with nothing random",
    about: String.raw`Two rising bars on $50\times50$ fine and $5\times5$ coarse cells, in two slabs of eight steps up to $T=1.6$. The basis starts as $\chi_i$ alone. Norms are over space and time. At a contrast of 100 the error falls steadily, and at $10^6$ it stalls.`,
    caveat:
      "The medium is a stand-in, and the paper has no run from χ alone. The numbers are an independent program's.",
    rows: [
      ...fineNorms("Contrast 100", twoBars(100), [0.0930802, 0.434355]),
      ...fromChi("Contrast 100", 100, [72.98, 59.47, 25.33, 18.37, 7.225]),
      ...slow([
        ...fineNorms("Contrast 10⁶", twoBars(1e6), [0.0925202, 0.433472]),
        ...fromChi("Contrast 10⁶", 1e6, [73.8, 65.47, 65.16, 65.03, 61.86]),
      ]),
    ],
  },
  {
    id: "threshold",
    title: "Table 6: enrichment needs enough offline modes",
    about: `The same bars at a contrast of $10^6$. The first modes are spent on the channels, so the offline error hardly falls at first. From 20 modes each iteration gains about a factor of ten; from 4 it stalls.`,
    caveat: `${STAND_IN} The paper's threshold lies at 3 or 4 modes, which is not reproduced: here it lies higher.`,
    rows: slow([
      ...[
        [2, 74],
        [10, 73],
        [20, 59.5],
        [50, 39],
      ].map(([modes, expected]) =>
        row(
          `${modes} modes, offline, energy error (%)`,
          withModes(twoBars(1e6), modes),
          expected,
          absolute(SEEDS),
          energyError,
        ),
      ),
      row("20 modes, 1 iteration, energy error (%)", online(20, 1), 6, absolute(SEEDS), energyError),
      row("20 modes, 3 iterations, energy error (%), below 0.3", online(20, 3), 0.05, absolute(0.25), energyError),
      row("4 modes, 3 iterations, energy error (%)", online(4, 3), 65, absolute(SEEDS), energyError),
    ]),
  },
  {
    id: "table-3",
    title: "Table 3: four rising channels",
    about: String.raw`The paper's grids, $100\times100$ and $10\times10$, at a contrast of $10^6$, with a buffer of 8 and the stated end time $T=1.6$. The error drops only once $1/\Lambda_*$ has.`,
    caveat: `${STAND_IN} The published errors are not reproduced: the L² error is about ten times larger. The initial value collapses within the first step, and a few films cannot follow that.`,
    rows: offline(
      1.6,
      [0.0894214, 0.428952],
      [
        [2, 70, 74, 1.5],
        [6, 70, 73, 0.32],
        [10, 70, 73, 0.14],
        [20, 68, 71, 0.029],
        [50, 15, 41, 0.007],
      ],
    ),
  },
  {
    id: "table-3-short",
    title: "Table 3, with an end time 100 times shorter",
    about:
      "With $T=0.016$ the steps resolve the decay of the initial value, and the errors are of the published order.",
    caveat: `${STAND_IN} The end time is not the paper's.`,
    rows: offline(
      0.016,
      [0.0533908, 0.259659],
      [
        [2, 21, 50],
        [6, 20, 50],
        [10, 17, 43],
        [20, 13, 39],
        [50, 1.2, 14],
      ],
    ),
  },
];

export default {
  citation:
    "E. T. Chung, Y. Efendiev, W. T. Leung and S. Ye, Generalized multiscale finite element methods for space-time heterogeneous parabolic equations, arXiv:1605.07634 (2016).",
  idea: String.raw`When channels move within a coarse time interval, no basis in space alone suits all of it. So time is cut into slabs, and a basis function is a short film with one coefficient for its slab. Around each coarse node, local solutions for random data are compressed by a space-time eigenproblem, and its slowest modes are multiplied by $\chi_i$. Local solutions for the residual can then be added, slab by slab.`,
  experiments,
  leftOut: [
    "Tables 1, 2, 5 and 7 to 9 use a complex medium that is only drawn, so no number of theirs can be checked.",
    "Table 4 turns four channels that are only drawn. An example shows such a medium.",
  ],
} satisfies Paper;
