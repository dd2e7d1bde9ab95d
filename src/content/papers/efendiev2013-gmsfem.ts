import type { SceneInput } from "../../core/study/scene/load";
import { mediumA, ON_FEATURES, plus } from "../scenes/channel";
import { solvedBy, variant } from "../scenes/methods";
import { filled, type Pair, rectanglesOn, squares } from "../scenes/shapes";
import {
  eigenvalue,
  fineEnergy,
  fineMaximum,
  firstLeftOut,
  type Measure,
  percentError,
  summaryOf,
  unknowns,
} from "./measures";
import type { Paper, Row } from "./paper";
import { absolute, type Columns, row, rowsOf, slow, spectrum, type Tolerance, type Values } from "./rows";

const ENERGY = { "energy error (%)": percentError("energy") };
const ERRORS = { ...ENERGY, "L² error (%)": percentError("l2") };
const GAP: Columns = { "H²Λ*": (study) => 0.1 ** 2 / firstLeftOut(study) };
const ITERATIONS: Columns = { iterations: (study) => summaryOf(study).history?.count };
const CONDITION: Columns = { "condition number": (study) => summaryOf(study).history?.condition };

/** A builder for a line whose columns differ in their tolerances. `published` is the paper's value for its own medium. */
const lineOf =
  (label: string, scene: SceneInput, more: Pick<Row, "full" | "reference"> = {}) =>
  (columns: Columns, values: Values, tolerance: Tolerance, published?: number) =>
    rowsOf(label, scene, columns, values, tolerance, { ...more, published: [published] });

/** Eigenvalues below 0.2 count as small. The option is a share of a uniform medium's 3π²/32. */
const INTERIOR = { nodes: "free", threshold: 0.216 };
const onA = (contrast: number, id: string, options: object = {}) => ({
  ...mediumA(contrast),
  method: variant(id, { ...INTERIOR, ...options }),
});

const [HATS, MULTISCALE, MINIMISING] = ["Coarse hats", "Multiscale χ", "Energy-minimising χ"];

/** The energy errors for one mode, and then for +0, +1, +2 and +4. Close eigenvalues make the last three less certain. */
const accuracyRows = (label: string, id: string, options: object, count: number, errors: number[]) =>
  [undefined, 0, 1, 2, 4].flatMap((n, k) => {
    const [name, modes] = n === undefined ? ["one mode", { modes: 1 }] : [`+${n}`, plus(n)];
    const line = lineOf(`${label}, ${name}`, onA(1e6, id, { ...options, ...modes }));
    return [...line(ENERGY, [errors[k]], k < 2 ? 0.01 : 0.05), ...(n === 0 ? line({ unknowns }, [count], 0) : [])];
  });

/** A line of Table 1. `gap` has the independent H²Λ* and the published one, and `count` the unknowns. */
function spare(n: number, errors: number[], published: number | undefined, gap: Pair, count?: number): Row[] {
  const line = lineOf(`GMsFEM+${n}`, onA(1e6, "gmsfem", plus(n)));
  return [
    ...line(ERRORS, errors, n ? 0.05 : 0.01, published),
    ...line({ unknowns }, [count], 0),
    ...line(GAP, [gap[0]], 0.05, gap[1]),
  ];
}

const ONE_MODE = onA(1e6, "gmsfem", { modes: 1 });
const EIGENVALUES = { 2: 5.532e-6, 3: 1.6272, 4: 1.6272, 5: 2.2489 };

const TABLE_1 = [
  row("Fine solution, a(u, u)", ONE_MODE, 4.05435, absolute(1e-5), fineEnergy),
  ...rowsOf("One mode", ONE_MODE, ENERGY, [45.59], 0.01),
  ...spare(0, [32.01, 2.172], 14.3, [0.0459, 0.0704], 96),
  ...spare(1, [18.01], 5.82, [0.0109, 0.0117]),
  ...spare(2, [16.45], 5.33, [0.0068, 0.0071]),
  ...spare(3, [], undefined, [0.0044, 0.0043]),
  ...spare(4, [8.585, 0.187], 4.01, [0.0034, 0.0032], 420),
  ...spectrum(
    (k) => `Node (5, 3), eigenvalue ${k}`,
    onA(1e6, "gmsfem", plus(4)),
    { site: "node", at: [5, 3] },
    EIGENVALUES,
  ),
];

/** Iterations and condition number, and the paper's two. */
type Run = [number, number, number, number];
// biome-ignore format: a table
const TABLE_3: [label: string, id: string, runs: Run[]][] = [
  [`${MULTISCALE} alone`, "ms-alone", [[32, 77, 83, 271], [37, 7.3e3, 130, 2.65e4], [45, 7.3e5, 189, 2.65e6]]],
  [`${HATS}, +0`,         "pou-lin",  [[30, 15.2, 31, 8.6], [32, 17.8, 33, 8.85], [33, 17.9, 34, 8.85]]],
  [`${MULTISCALE}, +0`,   "gmsfem",   [[30, 12.4, 31, 9.34], [31, 14.0, 33, 9.72], [31, 14.1, 35, 9.6]]],
  [`${MINIMISING}, +0`,   "pou-emf",  [[29, 12.1, 32, 9.78], [29, 13.9, 34, 10.2], [31, 13.9, 37, 10.2]]],
];
const SCHWARZ = { solver: "schwarz", ...plus(0) };

const schwarzRows = ["10³", "10⁵", "10⁷"].flatMap((name, k) =>
  TABLE_3.flatMap(([label, id, runs]) => {
    const [count, condition, ...published] = runs[k];
    const alone = id === "ms-alone";
    const more = { reference: false, full: !alone && id !== "gmsfem" };
    const line = lineOf(`η = ${name}, ${label}`, onA(10 ** (3 + 2 * k), id, SCHWARZ), more);
    return [
      ...line(ITERATIONS, [count], alone ? 0.2 : absolute(3), published[0]),
      ...line(CONDITION, [condition], 0.1, published[1]),
    ];
  }),
);

const SLOW = { reference: false, full: true };

function anisotropic(name: string, contrast: number, [condition, published]: Pair, count?: number): Row[] {
  const medium = { anisotropy: { xx: `1 + (contrast - 1)*(${ON_FEATURES})` } };
  const scene = { ...onA(contrast, count ? "gmsfem" : "ms-alone", SCHWARZ), medium };
  const line = lineOf(`η = ${name}, ${MULTISCALE}${count ? ", +0" : " alone"}`, scene, SLOW);
  return [...line(CONDITION, [condition], 0.1, published), ...line({ unknowns }, [count], 0)];
}

/** A row for each count, whose energy error is within `share` of the expected one. */
const series = (share: number, counts: number[], errors: number[], posed: (count: number) => [string, SceneInput]) =>
  counts.flatMap((count, k) => rowsOf(...posed(count), ENERGY, [errors[k]], share));

/** An expression that is 1 on every other dash. */
const EVEN = "(mod(floor((floor(100*x) + floor(100*y) + 3)/5), 2) == 0)";
const DASHES = {
  ...mediumA(1e4, `1 + (contrast - 1)*(mu + (1 - 2*mu)*${EVEN})`),
  parameters: { mu: 0.5, contrast: 1e4 },
};

const trainedRows = (training: number[], errors: number[]) =>
  series(0.1, [4, 6, 10], errors, (modes) => [
    `Trained at μ = ${training.join(", ")}; ${modes} modes`,
    solvedBy(DASHES, "offline-rb", { ...INTERIOR, training, modes }),
  ]);

function nonlinear(modes: number): SceneInput {
  const { medium, ...rest } = mediumA(1e4, `1 + exp(2*u) + (contrast - 1)*(${EVEN} + (1 - ${EVEN})*exp(2*u))`);
  const training = Array.from({ length: 10 }, (_, k) => Number((k / 300).toFixed(5)));
  return {
    ...rest,
    medium: { ...medium, background: "1 + exp(2*u)" },
    problem: { type: "diffusion", tolerance: 1e-3 },
    method: variant("gmsfem-picard", { ...INTERIOR, training, modes }),
  };
}

function picardRows(label: string, modes: number, errors: Pair): Row[] {
  const line = lineOf(label, nonlinear(modes));
  return [...line(ERRORS, errors, 0.1), ...line(ITERATIONS, [3], 0, 3)];
}

const INCLUSION: SceneInput = {
  mesh: { cells: "triangles", ...squares(10, 10) },
  medium: { features: filled(rectanglesOn(100, [[45, 55, 45, 55]]), 100) },
  method: variant("snap-oversampled", { margin: 10, nodes: "free", overrides: [{ at: [5, 5], modes: 21 }] }),
};
const SHARES = { 1: 0.25392, 2: 0.25392, 3: 0.07969, 4: 0.07407, 5: 0.02265, 10: 2.08e-3, 20: 5.42e-6 };

const STAND_IN = "The medium is a stand-in, since the paper only draws its own.";

export default {
  citation:
    "Y. Efendiev, J. Galvis and T. Y. Hou, Generalized multiscale finite element methods (GMsFEM), J. Comput. Phys. 251 (2013)",
  idea: String.raw`One function per coarse node cannot give two channels different values. GMsFEM collects snapshots around each node, and keeps the modes of $\int\kappa\nabla\psi\cdot\nabla v=\lambda\int\tilde\kappa\psi v$ with the smallest $\lambda$. Each channel adds an eigenvalue of order $1/\eta$, where $\eta$ is the contrast. With those modes in the space, neither the error nor the condition number of a two-level preconditioner depends on $\eta$. Snapshots pooled over a parameter serve all its values, and so a nonlinear problem too.`,
  experiments: [
    {
      id: "table-1",
      title: "Table 1: more modes, less error",
      about: String.raw`Five channels and twelve inclusions at $\eta=10^6$, with $f=1$, $u=x+y$ on the boundary, $H=1/10$ and $h=1/100$. Each interior node keeps its small eigenvalues, and "+n" keeps n more. $\Lambda^*$ is one over the smallest eigenvalue left out.`,
      caveat: String.raw`${STAND_IN} Its errors are two to three times the published ones. The published $\Lambda^*$ agree from +1 on, if they hold a factor $H^2$ that the paper does not state.`,
      rows: TABLE_1,
    },
    {
      id: "table-2",
      title: "Table 2: other snapshots and partitions of unity",
      about:
        "The same problem. Coarse hats need a mode for every inclusion too, and the energy-minimising χ needs the fewest. Harmonic snapshots lose a little, since they know nothing of the source.",
      caveat: `${STAND_IN} The published errors below 1% with harmonic snapshots are not reproduced.`,
      rows: [
        ...accuracyRows(HATS, "pou-lin", {}, 122, [129.9, 58.04, 26.9, 25.28, 14.1]),
        ...accuracyRows(MINIMISING, "pou-emf", {}, 88, [28.78, 25.52, 17.8, 16.69, 13.8]),
        ...accuracyRows(`${MULTISCALE}, harmonic`, "snap-harmonic", {}, 96, [45.59, 32.01, 19.17, 17.03, 10.67]),
        ...accuracyRows(
          `${HATS}, harmonic`,
          "pou-lin",
          { snapshots: "harmonic" },
          122,
          [129.9, 58.29, 29.66, 27.51, 19.52],
        ),
      ],
    },
    {
      id: "table-3",
      title: "Table 3: the two-level Schwarz preconditioner",
      about: String.raw`Conjugate gradients reduce the residual by $10^{-10}$, on subdomains that overlap by $H$. With one function per node the condition number grows like $\eta$. With the small modes it levels off.`,
      caveat: `${STAND_IN} The trends are reproduced, but for the energy-minimising χ alone: its condition number levels off here, and grows in the paper.`,
      rows: [
        ...schwarzRows,
        ...lineOf(`η = 10⁷, ${MINIMISING} alone`, onA(1e7, "emf", SCHWARZ), SLOW)(CONDITION, [43], 0.1, 1.29e6),
      ],
    },
    {
      id: "table-5",
      title: "Table 5: an anisotropic medium",
      about: String.raw`The coefficient is $\operatorname{diag}(\kappa,1)$, so every row of fine cells in a feature is a channel of its own. The coarse space doubles, and the condition number stays low.`,
      caveat: `${STAND_IN} It has no parameter.`,
      rows: [
        ...anisotropic("10⁴", 1e4, [60, 652]),
        ...anisotropic("10⁴", 1e4, [14, 15.2], 196),
        ...anisotropic("10⁶", 1e6, [5.6e3, 6.1e4]),
        ...anisotropic("10⁶", 1e6, [10.3, 13.2], 236),
      ],
    },
    {
      id: "couplings",
      title: "Sections 2.3 and 2.4: couplings and local corrections",
      about: String.raw`The medium of Table 1 at $\eta=10^4$. Each local correction, with the coarse solve after it, more than halves the error.`,
      caveat:
        "The paper has no such runs. Its Petrov-Galerkin matrix is singular and its DG form is not symmetric as printed, so both are repaired here.",
      rows: [
        ...series(0.05, [0, 2, 4], [31.93, 16.44, 8.58], (n) => [`Galerkin, +${n}`, onA(1e4, "gmsfem", plus(n))]),
        ...series(0.05, [0, 2, 4], [32.19, 20, 9.84], (n) => [
          `Petrov-Galerkin, +${n}`,
          onA(1e4, "gmsfem-pg", plus(n)),
        ]),
        ...series(0.05, [4, 8, 12, 20, 40], [51.9, 17.5, 10.2, 4.02, 0.26], (modes) => [
          `DG, ${modes} modes and a bubble`,
          solvedBy(mediumA(1e4), "gmsfem-dg", { modes }),
        ]),
        ...series(0.05, [1, 2, 3, 4], [11.7, 4.22, 1.74, 0.78], (iterations) => [
          `GMsFEM+0, after correction ${iterations}`,
          onA(1e4, "local-correction", { ...plus(0), iterations }),
        ]),
      ],
    },
    {
      id: "table-4",
      title: "Table 4: an offline space for a parameter",
      about: String.raw`$\kappa=(1-\mu)\kappa_0+\mu\kappa_1$ is solved at $\mu=\tfrac12$. Each of $\kappa_0$ and $\kappa_1$ has dashes, which only together make channels. A space trained at the two ends has never seen a channel; one value between them is enough.`,
      caveat: `${STAND_IN} The paper has four parameters, and its error falls from 45.5% to 9.2% once the training covers them.`,
      rows: [
        ...rowsOf(`${MULTISCALE} alone`, solvedBy(DASHES, "ms-alone"), ENERGY, [45.3], 0.1, { published: [96.8] }),
        ...trainedRows([0], [32.9, 29.3, 20.5]),
        ...trainedRows([0, 1], [31.1, 28.7, 24.7]),
        ...trainedRows([0, 0.3, 1], [16.8, 9.63, 7.07]),
      ],
    },
    {
      id: "table-7",
      title: "Table 7: a nonlinear problem",
      about: String.raw`$\kappa=\kappa_0+e^{2u}\kappa_1$ with $u=0$ on the boundary. The offline space is trained on ten values of $u$, and each Picard step picks its modes for the mean of $u$ around the node.`,
      caveat: `${STAND_IN} The paper's errors fall from 14.2% to 2.9%, in spaces of other sizes.`,
      rows: slow([
        row("Fine solution, largest value", nonlinear(1), 0.02684, absolute(1e-5), fineMaximum),
        ...picardRows("One mode", 1, [32.3, 14.4]),
        ...picardRows("4 modes", 4, [19.9, 4.14]),
        ...picardRows("8 modes", 8, [8.58, 0.84]),
      ]),
    },
    {
      id: "remark-4",
      title: "Remark 4: energy against a wider domain's",
      about:
        "A function that is harmonic on $[0.3,0.7]^2$ keeps only a share of its energy in $[0.4,0.6]^2$. The shares fall so fast that a few modes describe all such functions there. The inspector shows their inverses, after the constant.",
      caveat: "The paper gives a plot and no numbers.",
      rows: Object.entries(SHARES).map(([k, share]) => {
        const inverse: Measure = async (study) => 1 / (await eigenvalue({ site: "node", at: [5, 5] }, +k + 1)(study));
        return row(`Mode ${k}, share of the energy`, INCLUSION, share, 0.005, inverse, SLOW);
      }),
    },
  ],
  leftOut: [
    "Table 6, the errors in the anisotropic medium with a parameter: there is no independent value for a stand-in.",
    "The κ-weighted L² errors of Tables 1 and 2: the L² errors here are not weighted.",
  ],
} satisfies Paper;
