import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";
import { variant } from "../scenes/methods";
import { fourBars, twoBars } from "../scenes/moving";
import type { Experiment, Paper, Row } from "./paper";

type Norm = "l2" | "energy";

const NAMES = { l2: "L²", energy: "energy" };
const error = (study: Study, norm: Norm = "energy") => 100 * (study.summary().errors?.overTime?.[norm] ?? Number.NaN);

const row = (label: string, scene: SceneInput, expected: number, tolerance: number, of = error): Row => ({
  label,
  expected,
  source: "independent",
  tolerance,
  scenes: [scene],
  measure: ([study]) => of(study),
});

const inFull = (rows: Row[]): Row[] => rows.map((each) => ({ ...each, full: true }));

const fineNorms = (name: string, scene: SceneInput, norms: Record<Norm, number>): Row[] =>
  (["l2", "energy"] as const).map((norm) =>
    row(
      `${name}, fine solution, ${NAMES[norm]} norm`,
      { ...scene, method: { type: "fine", stepping: "slabs" } },
      norms[norm],
      1e-4 * norms[norm],
      (study) => study.summary().reference?.overTime?.[norm] ?? Number.NaN,
    ),
  );

const fromChi = (name: string, contrast: number, errors: number[]): Row[] =>
  errors.map((expected, iterations) => ({
    ...row(
      `${name}, ${iterations} iteration${iterations === 1 ? "" : "s"}, energy error (%)`,
      { ...twoBars(contrast), method: variant("st-gmsfem-online", { snapshots: "constant", iterations }) },
      expected,
      0.01 * expected,
    ),
    full: iterations % 2 === 1,
  }));

/** Other random snapshots give errors within this many points. */
const SEEDS = 5;

const withModes = (scene: SceneInput, modes: number, changes = {}): SceneInput => ({
  ...scene,
  method: variant("st-gmsfem-random", { modes, ...changes }),
});

const online = (modes: number, iterations: number) => withModes(twoBars(1e6), modes, { enrich: "uniform", iterations });

type Line = [modes: number, l2: number, energy: number, inverseEigenvalue?: number];
/** Table 3, for four channels that the paper only draws. */
const PUBLISHED: Record<number, Record<Norm, number>> = {
  2: { l2: 11.9, energy: 105 },
  6: { l2: 8.33, energy: 70.8 },
  10: { l2: 7.25, energy: 58.3 },
  20: { l2: 5.67, energy: 43.1 },
  50: { l2: 1.86, energy: 20.7 },
};

/** The least of 162 random eigenvalues, which is known for one seed. So it may differ by half. */
const eigenvalueRow = (scene: SceneInput, modes: number, expected: number): Row =>
  row(
    `${modes} modes, 1/Λ*`,
    withModes(scene, modes),
    expected,
    expected / 2,
    ({ outcome }) => 1 / (outcome?.numbers?.basis?.firstLeftOut ?? Number.NaN),
  );

const offline = (endTime: number, norms: Record<Norm, number>, lines: Line[]): Row[] =>
  inFull([
    ...fineNorms(`T = ${endTime}`, fourBars(endTime), norms),
    ...lines.flatMap(([modes, l2, energy, inverse]) => [
      ...(inverse ? [eigenvalueRow(fourBars(endTime), modes, inverse)] : []),
      ...(["l2", "energy"] as const).map((norm) => ({
        ...row(
          `${modes} modes, ${NAMES[norm]} error (%)`,
          withModes(fourBars(endTime), modes),
          { l2, energy }[norm],
          // Five points would let any small error pass.
          Math.min(SEEDS, { l2, energy }[norm] / 2),
          (study) => error(study, norm),
        ),
        published: PUBLISHED[modes][norm],
      })),
    ]),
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
      ...fineNorms("Contrast 100", twoBars(100), { l2: 0.0930802, energy: 0.434355 }),
      ...fromChi("Contrast 100", 100, [72.98, 59.47, 25.33, 18.37, 7.225]),
      ...inFull([
        ...fineNorms("Contrast 10⁶", twoBars(1e6), { l2: 0.0925202, energy: 0.433472 }),
        ...fromChi("Contrast 10⁶", 1e6, [73.8, 65.47, 65.16, 65.03, 61.86]),
      ]),
    ],
  },
  {
    id: "threshold",
    title: "Table 6: enrichment needs enough offline modes",
    about: `The same bars at a contrast of $10^6$. The first modes are spent on the channels, so the offline error hardly falls at first. From 20 modes each iteration gains about a factor of ten; from 4 it stalls.`,
    caveat: `${STAND_IN} The paper's threshold lies at 3 or 4 modes, which is not reproduced: here it lies higher.`,
    rows: inFull([
      ...[
        [2, 74],
        [10, 73],
        [20, 59.5],
        [50, 39],
      ].map(([modes, expected]) =>
        row(`${modes} modes, offline, energy error (%)`, withModes(twoBars(1e6), modes), expected, SEEDS),
      ),
      row("20 modes, 1 iteration, energy error (%)", online(20, 1), 6, SEEDS),
      row("20 modes, 3 iterations, energy error (%), below 0.3", online(20, 3), 0.05, 0.25),
      row("4 modes, 3 iterations, energy error (%)", online(4, 3), 65, SEEDS),
    ]),
  },
  {
    id: "table-3",
    title: "Table 3: four rising channels",
    about: String.raw`The paper's grids, $100\times100$ and $10\times10$, at a contrast of $10^6$, with a buffer of 8 and the stated end time $T=1.6$. The error drops only once $1/\Lambda_*$ has.`,
    caveat: `${STAND_IN} The published errors are not reproduced: the L² error is about ten times larger. The initial value collapses within the first step, and a few films cannot follow that.`,
    rows: offline(1.6, { l2: 0.0894214, energy: 0.428952 }, [
      [2, 70, 74, 1.5],
      [6, 70, 73, 0.32],
      [10, 70, 73, 0.14],
      [20, 68, 71, 0.029],
      [50, 15, 41, 0.007],
    ]),
  },
  {
    id: "table-3-short",
    title: "Table 3, with an end time 100 times shorter",
    about:
      "With $T=0.016$ the steps resolve the decay of the initial value, and the errors are of the published order.",
    caveat: `${STAND_IN} The end time is not the paper's.`,
    rows: offline(0.016, { l2: 0.0533908, energy: 0.259659 }, [
      [2, 21, 50],
      [6, 20, 50],
      [10, 17, 43],
      [20, 13, 39],
      [50, 1.2, 14],
    ]),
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
