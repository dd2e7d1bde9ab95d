import { estimateError } from "../../core/estimators/bound/estimate";
import type { Equilibration } from "../../core/multiscale/method";
import { energyNorm } from "../../core/physics/fields";
import type { Source } from "../../core/solvers/adaptation";
import { difference } from "../../core/study/discretisations/discretisation";
import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";
import { halfSlit, periodic, rings } from "../scenes/bound";
import { type Method, msfem } from "../scenes/methods";
import { NO_FLUX } from "../scenes/shapes";
import { type Measure, relativeError, summaryOf } from "./measures";
import type { Experiment, Paper } from "./paper";
import { type Columns, rowsOf, slow, type Values } from "./rows";

const normOf = ({ model, outcome }: Study) => energyNorm(model, outcome?.field ?? new Float64Array(0));
const errorOf = (study: Study) => energyNorm(study.model, study.error() ?? new Float64Array(0));
const deltaOf = async (study: Study, name: Equilibration) => (await study.findBound())?.bound.each[name] ?? Number.NaN;

/** The paper gives errors and bounds as shares of the multiscale solution's norm. */
const error: Measure = (study) => errorOf(study) / normOf(study);
const bound = (name: Equilibration) => async (study: Study) => (await deltaOf(study, name)) / normOf(study);
const effectivity = (name: Equilibration) => async (study: Study) => (await deltaOf(study, name)) / errorOf(study);
const fineEnergyNorm = ({ model, reference }: Study) => energyNorm(model, reference?.field ?? new Float64Array(0));

const linear = (localStep = 1): Method => ({ type: "msfem", localStep });
/** With no margin this is linear MsFEM as the paper has it, with the Dirichlet data interpolated along the sides. */
const boxed = (margin: number, test: "galerkin" | "petrov-galerkin", localStep = 1): Method => ({
  type: "msfem",
  edges: "oversampled",
  normalization: "homogenized",
  margin,
  test,
  localStep,
});

/** The error and the bound, and the effectivities of the paper's tractions, the affine ones and the universal ones. */
const BOUNDED = {
  error,
  bound: bound("prolongation"),
  effectivity: effectivity("prolongation"),
  "effectivity, affine": effectivity("affine"),
  "effectivity, universal": effectivity("universal"),
};
const NORM = { "fine energy norm": fineEnergyNorm };
const WITH_NORM = { ...NORM, ...BOUNDED };
const GALERKIN = { error, "bound, universal": bound("universal") };

/** The independent values have four decimals. */
const within = (share: number) => (expected: number) => Math.max(share * expected, 1e-4);

const figures = (label: string, scene: SceneInput, columns: Columns, values: Values, published?: Values) =>
  rowsOf(label, scene, columns, values, within(1e-3), { published });

/** The nonconforming part of the bound, with the plain mean of the two sides as û. */
const nonconforming: Measure = async (study) => {
  const { model, loads, outcome, run } = study;
  return outcome
    ? (await estimateError(model, loads, outcome, run, "universal")).bound.nonconforming / normOf(study)
    : Number.NaN;
};

const NONCONFORMING = { "nonconforming part": nonconforming };

const on = (fine: number, method: Method, eps?: number): SceneInput => ({ ...periodic(fine, eps), method });
const [PG, OVERSAMPLED] = [boxed(0.2, "petrov-galerkin"), boxed(0.2, "galerkin")];

const periodicBounds: Experiment = {
  id: "section-6.2",
  title: "Section 6.2: the bound in a periodic medium",
  about: String.raw`There are 5 × 5 cells, $\varepsilon=0.04$ and $n\times n$ fine cells. Errors and bounds are shares of $\|u_H\|_a$, and the effectivity is the bound over the error. The local mesh has the step $r$, and the oversampling layer the width $d$, both in fine cells.`,
  caveat:
    "The published 33% is met only at n = 75, where three fine cells span a period. The published effectivity of 1.08 is not reproduced: it comes from local problems of degree 4, which are cheaper and give no guarantee.",
  rows: [
    ...figures("n = 75, linear", on(75, linear()), NORM, [0.317957]),
    ...figures(
      "n = 75, linear",
      on(75, linear()),
      BOUNDED,
      [0.3212, 0.3336, 1.039, 1.02, 1.046],
      [undefined, 0.33, 1.08],
    ),
    ...slow([
      ...figures("n = 300, plain hats", on(300, linear(60)), BOUNDED, [1.1904, 1.2627, 1.061, 1.02, 1.199]),
      ...figures("n = 300, linear, r = 4", on(300, linear(4)), BOUNDED, [0.6942, 0.8741, 1.259, 1.033, 1.412]),
    ]),
    ...figures("n = 300, linear", on(300, linear()), WITH_NORM, [0.248229, 0.4727, 0.7626, 1.614, 1.059, 1.665]),
    ...figures("n = 300, d = 12, PG", on(300, PG), BOUNDED, [0.2494, 0.254, 1.019, 1.159]),
    ...slow([
      ...figures("n = 300, d = 12, Galerkin", on(300, OVERSAMPLED), GALERKIN, [0.2495, 0.2582]),
      ...figures("ε = 0.055, d = 12, PG", on(300, PG, 0.055), BOUNDED, [0.2612, 0.3067, 1.174, 1.981]),
      ...figures("ε = 0.055, d = 12, PG", on(300, PG, 0.055), NONCONFORMING, [0.0991]),
      ...figures("ε = 0.055, d = 12, Galerkin", on(300, OVERSAMPLED, 0.055), GALERKIN, [0.2547, 0.2977]),
      ...figures("n = 500, linear", on(500, linear()), WITH_NORM, [0.247343, 0.4776, 0.8419, 1.763]),
    ]),
  ],
};

const adapted = (scene: SceneInput, period: number): SceneInput => ({
  ...scene,
  method: { type: "adaptive", period: [period, period], equilibration: "universal", splits: 4 },
});

/** The cells, the error, the bound, and the indicators of the local mesh, the oversampling and the coarse mesh. */
const STEPS = [
  [25, 1.1977, 1.3606, 0.7078, 0, 0.443],
  [25, 0.6043, 0.8222, 0.292, 0.3336, 0.3579],
  [25, 0.4788, 0.766, 0.1074, 0.3538, 0.3767],
  [25, 0.4635, 0.7182, 0, 0.3558, 0.3515],
  [25, 0.264, 0.2928, 0, 0.0799, 0.1824],
  [25, 0.2498, 0.2595, 0, 0.0033, 0.1695],
  [100, 0.1276, 0.1332, 0.0204, 0.003, 0.0848],
  [400, 0.077, 0.0825, 0.0204, 0.0222, 0.074],
];

const stepRows = STEPS.flatMap(([cells, ...values], index) => {
  const step = ({ stepHistory }: Study) => stepHistory.summary()?.steps[index];
  const errorAt = ({ model, stepHistory, reference }: Study) =>
    reference
      ? energyNorm(model, difference(stepHistory.kept[index], reference).field) /
        energyNorm(model, stepHistory.kept[index].field)
      : Number.NaN;
  const indicator = (source: Source) => (study: Study) => step(study)?.indicators?.[source];
  const columns: Columns = {
    cells: (study) => step(study)?.cells,
    error: errorAt,
    bound: (study) => step(study)?.estimate,
    "local mesh indicator": indicator("micro"),
    "oversampling indicator": indicator("over"),
    "coarse mesh indicator": indicator("macro"),
  };
  const expected = [index > 5 ? cells : undefined, ...values];
  return rowsOf(`Step ${index}`, adapted(periodic(240), 0.04), columns, expected, within(index ? 0.1 : 0.01));
});

const adaptivity: Experiment = {
  id: "section-6.2-adaptive",
  title: "Section 6.2: adaptivity",
  about:
    "The same medium on 240 × 240 fine cells, from plain hats to a bound of 10%. Three steps refine the local meshes, two add oversampling, and two split the cells.",
  caveat:
    "The paper picks the largest of its three indicators, which here only ever splits cells, so the sources are taken in a fixed order. Its tolerance of 5% and its refinement along the boundary are not reproduced.",
  rows: slow(stepRows),
};

const RINGS = { ...rings(500), method: boxed(0, "galerkin") };
const AT_THE_END: Columns = {
  steps: (study) => summaryOf(study).history?.count,
  cells: (study) => summaryOf(study).history?.steps.at(-1)?.cells,
  bound: bound("universal"),
};

const nonPeriodic: Experiment = {
  id: "section-6.3",
  title: "Section 6.3: rings",
  about:
    "κ oscillates only near a circle, and u is not zero on the boundary. Linear edge data cannot meet it there, which adds a nonconforming part to the bound.",
  caveat:
    "The paper adds the two parts, which gives 35% here. Adding their squares is also guaranteed, and sharper. Its effectivity of 1.09 and its tolerance of 5% are not reproduced.",
  rows: slow([
    ...figures("n = 500, linear", RINGS, { ...NORM, ...NONCONFORMING }, [0.629597, 0.1639]),
    ...figures("n = 500, linear", RINGS, BOUNDED, [0.2347, 0.2839, 1.21], [undefined, 0.36, 1.09]),
    ...rowsOf("n = 320, adaptive", adapted(rings(320), 4 / 320), AT_THE_END, [7, 424, 0.09], 0.1),
  ]),
};

const BOTH_HALVES: Columns = { "fine energy norm": (study) => Math.SQRT2 * fineEnergyNorm(study), error };

const crack: Experiment = {
  id: "section-6.4",
  title: "Section 6.4: a crack",
  about: String.raw`A slit runs from the centre to the right side, with $u=\sqrt r\sin(\theta/2)$ on the boundary. There are 8 × 8 cells and 320 × 320 fine ones. The upper half is solved, by symmetry.`,
  caveat:
    "The paper does not print its boundary data, so these are the natural choice. A Robin condition holds the slit, which changes the tractions there, so only the errors are compared. The published estimate of 47% is not reproduced.",
  rows: slow([
    ...figures("r = 1", { ...halfSlit(320), method: boxed(0, "galerkin") }, BOTH_HALVES, [0.944721, 0.4139]),
    ...figures("r = 4", { ...halfSlit(320), method: boxed(0, "galerkin", 4) }, { error }, [0.6154]),
  ]),
};

/** Nothing varies along y, as in one dimension. */
const line = (cells: number, method: Method = msfem("oscillatory")): SceneInput => ({
  mesh: { coarse: [cells, 1], fine: [8000, 1] },
  medium: { background: "5 + 50*sin(pi*x^2/0.025)^2" },
  problem: { type: "diffusion", source: "x^2", boundary: { bottom: NO_FLUX, top: NO_FLUX } },
  method,
});

const OF_FINE = { error: relativeError("energy") };

const oneDimension: Experiment = {
  id: "section-6.1",
  title: "Section 6.1: one dimension",
  about: String.raw`$\kappa=5+50\sin^2(\pi x^2/0.025)$ and $f=x^2$, on a strip one fine cell high. Oscillatory edge data are the exact basis there. The errors are shares of $\|u\|_a$.`,
  caveat: "The paper prints 26% for a local mesh of ε/20. That is the error of the exact basis.",
  rows: [
    ...figures("5 cells, plain hats", line(5, { type: "fem" }), OF_FINE, [0.7046]),
    ...figures("5 cells, exact basis", line(5), OF_FINE, [0.2634], [0.26]),
    ...slow(figures("10 cells, exact basis", line(10), OF_FINE, [0.1324])),
    ...slow(figures("20 cells, exact basis", line(20), OF_FINE, [0.0664])),
  ],
};

export default {
  citation:
    "L. Chamoin and F. Legoll, A posteriori error estimation and adaptive strategy for the control of MsFEM computations (2018).",
  idea: String.raw`Any flux $\hat q$ that balances the source bounds the error of a continuous $u_H$, with no unknown constant: $\|u-u_H\|_a^2\le\int\kappa^{-1}|\hat q-\kappa\nabla u_H|^2$. Such a flux comes from tractions on the coarse edges and one Neumann problem in each cell. Three indicators then tell whether the local mesh, the oversampling or the coarse mesh is to blame, and each cell is refined in that respect.`,
  experiments: [oneDimension, periodicBounds, adaptivity, nonPeriodic, crack],
  leftOut: [
    "Section 6.1 with local meshes of ε/5 and ε/20, and its adaptive run: a local mesh here is two-dimensional, and linear along the cells' edges.",
    "Section 6.2 with ε = 0.01 to 0.001: only effectivities of the degree-4 estimate are printed for them.",
  ],
} satisfies Paper;
