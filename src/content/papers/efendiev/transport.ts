// Chapter 9: transport on coarse blocks.
import { valueAt } from "../../../core/scene/paths";
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { streaks, TWO_LAYERS } from "../../scenes/flood";
import { variant } from "../../scenes/methods";
import { atOutlet, summaryOf } from "../measures";
import type { Experiment, Row } from "../paper";
import { absolute, row, rowsOf, slow } from "../rows";

const TIME = { endTime: 1.5, steps: 150 };
const PROBLEMS = {
  Tracer: { type: "transport", ...TIME },
  "Two phases": { type: "two-phase", mobility: "frozen", ...TIME },
} as const;
type Kind = keyof typeof PROBLEMS;
const KINDS = Object.keys(PROBLEMS) as Kind[];

const run = (kind: Kind, method: string, blocks = 10): SceneInput => ({
  ...streaks(100, 0.01, blocks),
  problem: PROBLEMS[kind],
  method: variant(method),
});

const fractionAt = (time: number) => (study: Study) =>
  summaryOf(study).history?.steps.find((step) => Math.abs((step.time ?? 0) - time) < 1e-9)?.outlet?.fraction;
const gapOf = (study: Study) => Number(valueAt(study.summary(), ["errors", "curve"]));

const STAND_IN =
  "The thesis prints only curves, and its random field is not published. The stand-in has the same statistics, and a contrast of 2.6 million where the thesis's picture has 20,000.";

const FRACTIONS = { Tracer: [0.131, 0.358, 0.675], "Two phases": [0.252, 0.552, 0.789] };
const FRACTION_COLUMNS = Object.fromEntries([0.25, 0.5, 1].map((time) => [`F at ${time} PVI`, fractionAt(time)]));

const FINE: Experiment = {
  id: "figure-9.6-fine",
  title: "Figure 9.6: the fine fractional flow",
  about: String.raw`Streaks with $l_x=0.3$, $l_y=0.01$ and $\sigma=2$ on 100 × 100 cells, flooded from the left. $F$ is the share of the outflow that was injected. The two phases have a viscosity ratio of 5 and a frozen velocity.`,
  caveat: STAND_IN,
  rows: KINDS.flatMap((kind) =>
    rowsOf(kind, run(kind, "transport-fine"), FRACTION_COLUMNS, FRACTIONS[kind], absolute(0.02), {
      full: kind !== "Tracer",
    }),
  ),
};

/** Each model's mean |F − F_fine| and its time of breakthrough, for the tracer and for two phases. */
const MODELS = [
  { id: "nonuniform-coarsening", name: "plain blocks", Tracer: [0.079, 0.24], "Two phases": [0.058, 0.16] },
  { id: "macrodispersion", name: "variance form", Tracer: [0.016, 0.15], "Two phases": [0.015, 0.1] },
  { id: "macrodispersion-full", name: "full form", Tracer: [0.046, 0.16], "Two phases": [0.018, 0.1] },
  { id: "three-velocity", name: "three velocities", Tracer: [0.028, 0.17], "Two phases": [0.017, 0.13] },
];

function modelRows(kind: Kind): Row[] {
  const [plain] = MODELS;
  return MODELS.flatMap(({ id, name, [kind]: [gap, time] }): Row[] => {
    const [label, scenes] = [`${kind}, ${name}`, [run(kind, id), run(kind, plain.id)]];
    const arrival = row(`${label}, breakthrough (PVI)`, scenes, time, absolute(0.02), atOutlet("breakthrough"));
    const ratio = Number((gap / plain[kind][0]).toFixed(2));
    // Each must beat plain blocks, and the variance form by a factor of 1.5.
    const most = id === "macrodispersion" ? 0.66 : 1;
    const slack = absolute(Number((most - ratio).toFixed(2)));
    const gain = row(
      `${label}, error in F over that of plain blocks`,
      scenes,
      ratio,
      slack,
      (own, other) => gapOf(own) / gapOf(other),
    );
    return id === plain.id ? [arrival] : [arrival, gain];
  });
}

/** The expected value and its tolerance are the middle and half the width of the range that an independent program gave. */
const onBlocks = (n: number, middle: number, half: number) =>
  row(
    `Tracer, three velocities on ${n} × ${n} blocks, error in F`,
    run("Tracer", "three-velocity", n),
    middle,
    absolute(half),
    gapOf,
  );

const COARSE: Experiment = {
  id: "figure-9.6-coarse",
  title: "Figure 9.6: coarse models on 10 × 10 blocks",
  about: String.raw`Plain blocks break through late: the fine run passes $F=0.05$ at 0.15 PVI with the tracer, and at 0.10 with two phases. Each model of the paths within a block repairs much of that. The error is the mean of $|F-F_\text{fine}|$ up to 1.5 PVI. A ratio passes if its model beats plain blocks, and for the variance form by a factor of 1.5.`,
  caveat: `${STAND_IN} The thesis leaves open how rows are chosen and how three velocities mix, so only the trend can match. Its three velocities are accurate on 2 × 2 blocks, and here they need 5 × 5.`,
  rows: [
    ...modelRows("Tracer"),
    ...slow([...modelRows("Two phases"), onBlocks(2, 0.1075, 0.0225), onBlocks(5, 0.03, 0.01)]),
  ],
};

const LAYERS: Experiment = {
  id: "equation-9.42",
  title: "Equation 9.42: layers with memory",
  about:
    "The model on one block is exact for two true layers. Here the fast one carries half the flow and arrives at 0.4 PVI, and the slow one at 1.6.",
  caveat:
    "Figures 9.11 and 9.12 show this model following random streaks. That is not reproduced: its curve has two steps, and on the stand-in it is off by about 0.2.",
  rows: [0.25, 1, 2].map((time, k) =>
    row(`F at ${time} PVI`, TWO_LAYERS, k / 2, absolute(0.001), fractionAt(time), { reference: false }),
  ),
};

export const TRANSPORT = [FINE, COARSE, LAYERS];
