// Stokes flow: the continuous coupling of chapter 3, and the conservative DG method of chapter 4.
import { isStokes } from "../../../core/equations/stokes/model";
import type { SceneInput } from "../../../core/study/scene/load";
import type { Study } from "../../../core/study/solve";
import { variant } from "../../scenes/methods";
import { type Problem, squares, TRIANGLES } from "../../scenes/shapes";
import { PUSHED, SWEPT } from "../../scenes/stokes";
import { CIRCLES, staircases } from "../../scenes/wang";
import { type Measure, percentError, summaryOf } from "../measures";
import type { Experiment, Row } from "../paper";
import { row, rowsOf, slow, zero } from "../rows";
import { iterationRows, modesText, OFFLINE, work } from "./common";

const HOLES = staircases(40);

const conforming = (options: object): SceneInput => ({
  mesh: { ...TRIANGLES, ...squares(5, 8) },
  perforations: HOLES,
  problem: PUSHED,
  method: variant("gmsfem-perf-stokes", options),
});

const COLUMNS = {
  "L² error (%)": percentError("l2"),
  "H¹ error (%)": percentError("energy"),
  "error of the cells' mean pressures (%)": percentError("meanPressure"),
};

/** Each piece of a coarse cell has one pressure. */
const velocityCount = ({ outcome, model }: Study) =>
  outcome && isStokes(model) ? outcome.dofs - model.fluid.pieces.length : Number.NaN;

const offline = (modes: number, dofs: number, expected: number[], published?: number[]): Row[] => [
  row(`${modesText(modes)}, velocity unknowns`, conforming({ modes }), dofs, 0, velocityCount),
  ...rowsOf(modesText(modes), conforming({ modes }), COLUMNS, expected, OFFLINE, { published }),
];

const uniform = iterationRows("H¹", conforming);

const DG = {
  plain: "dg-gmsfem-stokes",
  "modes restricted": "dg-oversampled-spectral",
  "snapshots restricted": "dg-oversampled-restrict",
};

/** A square without a hole has repeated eigenvalues, of which each program keeps its own part. */
const SPLIT = 0.2;

const imbalance: Measure = (study) => summaryOf(study).flow?.imbalance;

/** The lists hold the L² and H¹ errors for 8, 16 and 32 modes. */
function broken(problem: Problem, kind: keyof typeof DG, expected: number[], published: number[] = []) {
  return [8, 16, 32].flatMap((modes, k) => {
    const scene = { mesh: squares(10, 6), perforations: CIRCLES, problem, method: variant(DG[kind], { modes }) };
    const [name, own] = [`${modesText(modes)}, ${kind}`, (list: number[]) => list.slice(2 * k, 2 * k + 2)];
    const leak = zero(`${name}, largest net outflow of a cell`, scene, imbalance);
    const errors = rowsOf(name, scene, COLUMNS, own(expected), SPLIT, { published: own(published) });
    return slow(modes === 8 ? [...errors, leak] : errors);
  });
}

const DG_CAVEAT =
  "The holes are a stand-in, and the published numbers are not reproduced. With few modes our errors are several times larger, and depend on γ, which the thesis does not give. Its reference has one pressure per coarse cell, and ours is the true fine solution. It does not say which oversampling its tables use, so they stand beside the better one.";

export const STOKES: Experiment[] = [
  {
    id: "table-3.3",
    title: "Table 3.3: Stokes flow, offline modes",
    about:
      "The force $f = (1, 1)$ pushes fluid past the twelve holes, and all sides are open. There are 40 × 40 fine squares and 5 × 5 coarse ones, all cut into triangles. Every coarse node and edge has its modes, and each mode gives up to two unknowns.",
    caveat:
      "The holes are a stand-in, so the closeness to the published errors at two modes is partly chance. The snapshots know nothing of the force, and on this mesh that holds the H¹ error above 8.9%.",
    rows: [
      work(conforming({ modes: 2 }), 9.483759e-3),
      ...offline(2, 446, [12.7, 33.82, 23.44], [12.49, 36.91, 21.46]),
      ...slow([
        ...offline(1, 242, [30.68, 56.78, 198]),
        ...offline(4, 930, [0.982, 10.1, 0.787], [0.28, 4.67, 0.86]),
        ...offline(8, 1888, [0.764, 8.963, 0.01], [0.031, 1.64, 0.0029]),
      ]),
    ],
  },
  {
    id: "table-3.3-randomized",
    title: "Table 3.3: Stokes flow, randomized snapshots",
    about:
      "Four modes from eight random snapshots and a constant per component. All the harmonic snapshots give 10.10%.",
    caveat:
      "The holes are a stand-in. The expected value is from one draw of other random numbers. Our first three seeds give 15.6 to 16.6, so this row allows 10%.",
    rows: slow([
      row(
        "4 modes, H¹ error (%)",
        conforming({ modes: 4, snapshots: "randomized" }),
        15.7,
        0.1,
        percentError("energy"),
        { published: 6.6 },
      ),
    ]),
  },
  {
    id: "table-3.5",
    title: "Table 3.5: Stokes flow, uniform online enrichment",
    about:
      "The same flow. Each iteration adds one function at each of the 36 coarse nodes. These do know the force, so the error passes the floor of the offline modes at once.",
    caveat:
      "The holes are a stand-in. Equation 3.14 tests the divergence against coarse pressures, which does not lead to the fine solution as the table does. We test it against the fine ones.",
    rows: slow([...uniform(1, [3.878, 0.152], [22.3, 7.2]), ...uniform(2, [1.683, 0.0398], [3.2, 1.1])]),
  },
  {
    id: "table-4.4",
    title: "Table 4.4: conservative DG, a given outer velocity",
    about: String.raw`The velocity is $(1, 0)$ on all sides, with 60 × 60 fine squares, 10 × 10 coarse ones and $\gamma = 20$. Each cell has its own modes. Oversampling finds them on a domain four fine cells wider, and restricts them. However few they are, no cell gains or loses fluid.`,
    caveat: DG_CAVEAT,
    rows: [
      ...broken(SWEPT, "plain", [25.4, 71.9, 13, 49.9, 3.74, 25.4], [11.5, 52.1, 2.9, 25.9, 1.9, 20.1]),
      ...broken(SWEPT, "modes restricted", [21.9, 58.9, 7.62, 23, 0.485, 3.13], [10.8, 45.3, 4.5, 21.6, 1.6, 12.9]),
    ],
  },
  {
    id: "table-4.5",
    title: "Table 4.5: conservative DG, a force and open sides",
    about:
      "The same grids with $f = (1, 1)$. Restricting the wider domain's snapshots, and not its modes, gains much less: they span nearly the space that the cell's own do.",
    caveat: DG_CAVEAT,
    rows: [
      ...broken(PUSHED, "plain", [43.3, 54.5, 13.5, 33.6, 3.65, 18.9], [6.1, 36.5, 3.8, 24.2, 2.9, 22.3]),
      ...broken(PUSHED, "modes restricted", [15.1, 31.7, 2.37, 12, 0.317, 6.61], [3.5, 23.1, 1.7, 13, 1.3, 11]),
      ...broken(PUSHED, "snapshots restricted", [41.6, 52.1, 12, 30.3, 1.18, 9.45]),
    ],
  },
];
