// Chapter 2: the interface MsFEM.
import type { SceneInput } from "../../../core/study/scene/load";
import { INTERFACE, inGradient, outerSolution, radial, twoDiscs } from "../../scenes/interface";
import type { Method } from "../../scenes/methods";
import type { Pair } from "../../scenes/shapes";
import { fineNorm, type Measure, percentError, relativeError, summaryOf } from "../measures";
import type { Experiment, Row } from "../paper";
import { type Columns, row, rowsOf } from "../rows";
import { centroidErrors } from "./centroid-errors";

const METHODS = {
  interface: { ...INTERFACE, guarded: false },
  oscillatory: { type: "msfem", edges: "oscillatory" },
  linear: { type: "msfem" },
  P1: { type: "fem" },
  immersed: { type: "msfem", edges: "immersed" },
} satisfies Record<string, Method>;
type Name = keyof typeof METHODS;

/** The values of κ inside and outside the circle. */
const CASES = {
  "I, 10": [10, 1],
  "I, 1e5": [1e5, 1],
  "II, 10": [1, 10],
  "II, 1e3": [1, 1e3],
  "II, 1e5": [1, 1e5],
} satisfies Record<string, Pair>;
type Case = keyof typeof CASES;

/** The thesis meets its boundary data at the coarse nodes alone, so these are linear between those. */
function experimentOne(name: Case, n: number, method: Name): SceneInput {
  const scene = radial(CASES[name], n, method === "immersed" ? 1 : n > 8 ? 8 : 16, METHODS[method]);
  const atNode = (t: string, step: number) => outerSolution(`hypot(1, (floor(${n}*${t}) + ${step})/${n})`);
  const along = (t: string) => ({
    dirichlet: `(1 - mod(${n}*${t}, 1))*(${atNode(t, 0)}) + mod(${n}*${t}, 1)*(${atNode(t, 1)})`,
  });
  const boundary = { left: along("y"), right: along("y"), bottom: along("x"), top: along("x") };
  return { ...scene, problem: { ...scene.problem, boundary } };
}

/** The share to which the independent values hold. */
const SHARE = 0.005;

const EXACT: Columns = {
  "L²": (study) => summaryOf(study).exact?.errors.l2,
  "H¹": (study) => summaryOf(study).exact?.errors.h1,
};
const SAMPLED: Columns = { "L²": (study) => centroidErrors(study)[0], "H¹": (study) => centroidErrors(study)[1] };

/** `values` are the errors in L² and in the H¹ seminorm, and then perhaps those that the thesis prints. */
const pairOfRows = (label: string, scene: SceneInput, values: number[], full: boolean, columns = EXACT) =>
  rowsOf(label, scene, columns, values, SHARE, { published: values.slice(2), reference: false, full });

const BY_SIZE: [Case, n: number, ...number[]][] = [
  ["I, 10", 4, 7.579e-2, 0.7936, 8.95e-2, 0.518],
  ["I, 10", 8, 1.905e-2, 0.3984, 2.28e-2, 0.249],
  ["I, 10", 16, 4.781e-3, 0.1998, 5.77e-3, 0.123],
  ["I, 1e5", 4, 7.581e-2, 0.7943, 9.04e-2, 0.555],
  ["I, 1e5", 8, 1.908e-2, 0.3984, 2.29e-2, 0.254],
  ["I, 1e5", 16, 4.79e-3, 0.1997, 5.78e-3, 0.124],
  ["I, 1e5", 32, 1.2e-3, 0.09996, 1.45e-3, 0.0614],
  ["II, 10", 4, 1.222e-2, 0.1606, 1.28e-2, 0.14],
  ["II, 10", 8, 3.317e-3, 0.08344, 3.8e-3, 0.0675],
  ["II, 10", 16, 8.607e-4, 0.04281, 1.02e-3, 0.0337],
  ["II, 1e3", 4, 8.469e-3, 0.136, 9.35e-3, 0.125],
  ["II, 1e3", 8, 2.53e-3, 0.07112, 3.04e-3, 0.0573],
  ["II, 1e3", 16, 8.109e-4, 0.03734, 9.28e-4, 0.0267],
  ["II, 1e5", 4, 8.412e-3, 0.1364, 9.24e-3, 0.124],
  ["II, 1e5", 8, 2.462e-3, 0.07136, 2.93e-3, 0.0573],
  ["II, 1e5", 16, 6.916e-4, 0.03739, 8.52e-4, 0.027],
  ["II, 1e5", 32, 1.81e-4, 0.01896, 2.27e-4, 0.0126],
];

const AT_CENTROIDS: Record<Case, Pair> = {
  "I, 10": [2.416e-2, 0.2476],
  "I, 1e5": [2.419e-2, 0.2477],
  "II, 10": [3.928e-3, 0.06482],
  "II, 1e3": [2.985e-3, 0.05713],
  "II, 1e5": [2.891e-3, 0.05744],
};

const RIVALS: [Name, Case, ...Pair][] = [
  ["oscillatory", "I, 1e5", 1.908e-2, 0.3984],
  ["oscillatory", "II, 10", 3.029e-3, 0.08144],
  ["oscillatory", "II, 1e5", 2.439e-3, 0.07103],
  ["linear", "I, 1e5", 8.166e-2, 0.6359],
  ["linear", "II, 10", 1.861e-2, 0.1763],
  ["linear", "II, 1e5", 5.124e-2, 0.339],
  ["P1", "I, 1e5", 8.686e-2, 0.6589],
  ["P1", "II, 10", 2.332e-2, 0.2067],
  ["P1", "II, 1e5", 5.125e-2, 0.3391],
  ["immersed", "I, 1e5", 1.905e-2, 0.4003],
  ["immersed", "II, 10", 3.772e-3, 0.08147],
  ["immersed", "II, 1e5", 4.396e-3, 0.08297],
];

/** κ inside and outside, 1/H, and the energy errors in percent, in the order of `METHODS`. */
const IN_GRADIENT: [Pair, number, number[]][] = [
  [[3, 1], 8, [3.85, 5.57, 9.45, 11]],
  [[3, 1], 16, [1.93, 3.72, 7, 8.13]],
  [[1, 3], 8, [3.81, 8.68, 6, 6.9]],
  [[1, 3], 16, [1.93, 6.41, 4.07, 4.61]],
  [[1e5, 1], 8, [6.99, 6.99, 38.67, 38.67]],
  [[1, 1e5], 8, [27.23, 27.25, 7.1, 7.38]],
];

function gradientRow(kappas: Pair, n: number, name: string, method: Method, expected: number, full = true): Row {
  const [inside, outside] = kappas.map((kappa) => (kappa > 100 ? "1e5" : kappa));
  const label = `${inside} in ${outside}, H = 1/${n}, ${name}, energy (%)`;
  return row(label, inGradient(kappas, n, 6, method), expected, SHARE, percentError("energy"), { full });
}

const absoluteError: Measure = (study) => relativeError("l2")(study) * (fineNorm("l2")(study) ?? Number.NaN);

/** The case, 1/H, the L² error, and the thesis's. */
const TWO_DISCS: [string, number, number, number][] = [
  ["I", 4, 1.71e-2, 7.1e-3],
  ["I", 8, 5.52e-3, 2.59e-3],
  ["I", 16, 1.55e-3, 7.12e-4],
  ["II", 4, 1.77e-3, 1.28e-3],
  ["II", 8, 5.84e-4, 3.32e-4],
  ["II", 16, 1.55e-4, 6.92e-5],
];

export const INTERFACES: Experiment[] = [
  {
    id: "tables-2.1-2.2",
    title: "Tables 2.1 and 2.2: the interface MsFEM on a circle",
    about: String.raw`A circle of radius $\pi/6.28$ in $[-1,1]^2$, with $f=-9r$ and a known solution. The circle conducts better in case I and worse in case II, by the factor given. The errors are absolute, in $L^2$ and the $H^1$ seminorm. They fall as $H^2$ and $H$, and do not grow with the contrast.`,
    caveat:
      "The rates are reproduced, but the printed numbers are not: see the next table. As in the thesis, the boundary data are linear between coarse nodes and the edge data have no guard. The local problems are solved on a cut mesh, where the thesis uses immersed elements.",
    rows: BY_SIZE.flatMap(([name, n, ...values]) =>
      pairOfRows(`${name}, H = 1/${n}`, experimentOne(name, n, "interface"), values, name !== "II, 1e5" || n !== 8),
    ),
  },
  {
    id: "centroids",
    title: "Tables 2.1 and 2.2, with errors sampled at centroids",
    about: `The same solutions at $H=1/8$, with the error on each coarse triangle that the circle misses taken at its centroid alone. That comes within 7% of the printed numbers, so the thesis probably measured in this way.`,
    rows: BY_SIZE.filter(([, n]) => n === 8).flatMap(([name, n, , , ...published]) =>
      pairOfRows(name, experimentOne(name, n, "interface"), [...AT_CENTROIDS[name], ...published], true, SAMPLED),
    ),
  },
  {
    id: "rivals",
    title: "Other edge data, immersed elements and P1",
    about: `The same circle at $H=1/8$. Linear data and P1 are 20 times worse in $L^2$ in case II, and immersed elements decline a little with the contrast. A radial solution cannot tell oscillatory data from interface data.`,
    caveat: "The thesis gives these comparisons as figures and ratios, without a table.",
    rows: RIVALS.flatMap(([method, name, ...values]) =>
      pairOfRows(`${method}, ${name}`, experimentOne(name, 8, method), values, method !== "immersed"),
    ),
  },
  {
    id: "in-a-gradient",
    title: "A circle in a uniform gradient",
    about: `With $f=0$ and $u=x$ on the sides, the solution varies along the interface. At a contrast of 3 only interface data keep the first order. Where a gradient is forced across a matrix of very high $\\kappa$, they lock, and plain P1 does better. The last rows show the guard against nearly singular edge data. Errors are relative to the fine solution.`,
    caveat: "This experiment is not in the thesis.",
    rows: [
      ...IN_GRADIENT.flatMap(([kappas, n, values], k) =>
        values.map((value, m) => gradientRow(kappas, n, ...Object.entries(METHODS)[m], value, k > 0)),
      ),
      gradientRow([10, 1], 8, "interface", METHODS.interface, 8.69),
      gradientRow([10, 1], 8, "interface with the guard", INTERFACE, 7.4),
    ],
  },
  {
    id: "tables-2.4-2.5",
    title: "Tables 2.4 and 2.5: two inclusions",
    about: `Two discs whose $\\kappa$ differ by a factor 5, at a contrast of $10^3$, with $f=1$. The error is absolute, against the fine solution on $256^2$ cut squares.`,
    caveat:
      "Only the trend, near second order, is reproduced. The errors are 1.4 to 2.4 times the printed ones, which are measured against the method itself at H = 1/64.",
    rows: TWO_DISCS.map(([name, n, value, published]) => {
      const scene = twoDiscs(name === "I" ? 1e3 : 1, name === "I" ? 1 : 1e3, n, 128 / n, METHODS.interface);
      return row(`${name}, H = 1/${n}, L²`, scene, value, SHARE, absoluteError, { published, full: true });
    }),
  },
];
