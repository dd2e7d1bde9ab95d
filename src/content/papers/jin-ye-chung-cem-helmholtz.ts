import type { SceneInput } from "../../core/study/scene/load";
import type { Method } from "../scenes/methods";
import { grids } from "../scenes/shapes";
import { COARSE_Q1, FAST_CHANNELS, PLANE_WAVE, SLOW_GRAINS, SLOW_SQUARES_NODAL, waveCem } from "../scenes/wave";
import { fineNorm, firstLeftOut, relativeError } from "./measures";
import type { Experiment, Paper, Row } from "./paper";
import { row, rowsOf, slow } from "./rows";

type Errors = [l2: number, energy: number];
type Line = [coarse: number, layers: number | "Q1", expected: Errors, published?: Errors];

const on = (model: SceneInput, n: number, method: Method): SceneInput => ({ ...model, mesh: grids(n, 200), method });

/** An error must agree within 1%, or within 5% if it is below 10⁻⁵. */
const tolerance = (expected: number) => (expected < 1e-5 ? 0.05 : 0.01) * expected;
const COLUMNS = { "L² error": relativeError("l2"), "energy error": relativeError("energy") };

const errorRows = (model: SceneInput, lines: Line[], options = {}): Row[] =>
  lines.flatMap(([coarse, layers, expected, published]) => {
    const [name, method] = layers === "Q1" ? ["coarse Q1", COARSE_Q1] : [`m = ${layers}`, waveCem(layers, options)];
    const more = { published, full: coarse !== 10 || (layers !== "Q1" && layers !== 2) };
    return rowsOf(`H = 1/${coarse}, ${name}`, on(model, coarse, method), COLUMNS, expected, tolerance, more);
  });

const normRow = (model: SceneInput, expected: number): Row =>
  row("L² norm of the fine solution", on(model, 10, COARSE_Q1), expected, 0.01, fineNorm("l2"));

const gapRow = (n: number, expected: number): Row =>
  row(`H = 1/${n}, first eigenvalue left out`, on(SLOW_SQUARES_NODAL, n, waveCem(1)), expected, 0.01, firstLeftOut);

const TABLE_2: Errors[] = [
  [1.32e-2, 1.3e-2],
  [1.25e-3, 1.54e-2],
  [1.92e-4, 3.97e-3],
];

const EXPERIMENTS: Experiment[] = [
  {
    id: "table-2",
    title: "Table 2: a plane wave, by the method as printed",
    about: String.raw`Model 1 has $\kappa = 1$, $k = 16$, $f = 0$, and boundary data that admit $u = e^{ik(0.6x + 0.8y)}$. Here and below there are 200 × 200 fine cells, four modes per coarse cell and $m$ layers, and errors are relative to the fine solution. The basis is not built for boundary data, so the error ignores $m$, and in energy it falls only as $\sqrt H$.`,
    caveat:
      "The published numbers are not reproduced. The paper states its method for zero boundary data and does not say how it treats these. Each of its errors lies between this table's and the next one's.",
    rows: [
      normRow(PLANE_WAVE, 0.999444),
      ...errorRows(
        PLANE_WAVE,
        [
          [10, "Q1", [0.4269, 0.5189]],
          [10, 1, [4.725e-2, 0.2747]],
          [10, 2, [4.727e-2, 0.2743], TABLE_2[0]],
          [10, 3, [4.725e-2, 0.2742]],
          [20, "Q1", [0.1257, 0.2069]],
          [20, 3, [1.663e-2, 0.1921], TABLE_2[1]],
          [40, "Q1", [3.184e-2, 8.85e-2]],
          [40, 4, [5.807e-3, 0.1308], TABLE_2[2]],
        ],
        { corrector: "off" },
      ),
    ],
  },
  {
    id: "corrector",
    title: "Table 2 with a boundary corrector",
    about:
      "One more solve on each patch at the boundary carries the data. Only the cut-off is left, and each layer divides it by about twenty.",
    caveat: "The corrector is not in the paper, and these errors are far below the published ones.",
    rows: errorRows(PLANE_WAVE, [
      [10, 1, [7.216e-3, 2.93e-2]],
      [10, 2, [3.872e-4, 2.233e-3], TABLE_2[0]],
      [10, 3, [1.652e-5, 9.018e-5]],
      [20, 3, [1.026e-5, 1.065e-4], TABLE_2[1]],
      [40, 4, [5.657e-7, 1.09e-5], TABLE_2[2]],
    ]),
  },
  {
    id: "table-3",
    title: "Table 3: a bump among slow squares",
    about: String.raw`A hundred squares with $\kappa = 1/4$ halve the wavelength. The error falls quickly if the layers grow as $H$ shrinks, and rises if they stay at one.`,
    caveat:
      "The medium is a stand-in, as the paper only pictures its own. The bump is moved from a corner to the middle and interpolated at the fine nodes, and k = 16 is assumed. The trend is reproduced: these errors are 13% to 35% below the published ones.",
    rows: [
      normRow(SLOW_SQUARES_NODAL, 1.23683e-4),
      ...errorRows(SLOW_SQUARES_NODAL, [
        [10, "Q1", [0.6485, 0.7444]],
        [10, 1, [1.86e-2, 7.8e-2]],
        [10, 2, [1.566e-2, 6.577e-2], [1.8e-2, 8.24e-2]],
        [20, "Q1", [0.3768, 0.4908]],
        [20, 1, [6.97e-2, 0.1505]],
        [20, 3, [8.301e-4, 7.309e-3], [1e-3, 9.27e-3]],
        [40, "Q1", [0.1753, 0.282]],
        [40, 1, [0.34, 0.4435]],
        [40, 4, [6.736e-5, 1.412e-3], [1.03e-4, 1.87e-3]],
      ]),
      ...slow([gapRow(10, 1.419), gapRow(20, 1.537), gapRow(40, 1.619)]),
    ],
  },
  {
    id: "table-4",
    title: "Table 4: very slow grains",
    about: String.raw`A hundred grains with $\kappa = 10^{-3}$ do no harm while each lies inside a cell. At $H = 1/40$ the coarse edges cut them, the basis stops decaying, and the method fails.`,
    caveat:
      "Medium and source are stand-ins, and the published trend is not reproduced: the paper fails on the two coarser grids and succeeds on the finest. In the grains the fine mesh has 2.5 points per wavelength, so the reference is not the true wave.",
    rows: slow([
      normRow(SLOW_GRAINS, 4.20984e-4),
      ...errorRows(SLOW_GRAINS, [
        [10, 2, [4.91e-3, 3.153e-2], [0.9935, 0.9981]],
        [20, 3, [1.763e-5, 1.606e-4], [0.826, 0.8361]],
        [40, 4, [0.98, 0.97], [0.0126, 0.0213]],
      ]),
    ]),
  },
  {
    id: "channels",
    title: "Fast channels",
    about: String.raw`Five thin channels have $\kappa = 10^3$. Coarse Q1 stays wrong on every grid, and CEM converges as it does at low contrast.`,
    caveat: "This experiment is not in the paper.",
    rows: [
      normRow(FAST_CHANNELS, 4.0035e-4),
      ...errorRows(FAST_CHANNELS, [
        [10, "Q1", [1.015, 1.023]],
        [10, 2, [1.245e-2, 6.43e-2]],
        [20, "Q1", [0.9473, 0.9663]],
        [20, 3, [1.416e-3, 1.626e-2]],
        [40, "Q1", [0.7173, 0.7448]],
        [40, 4, [1.642e-4, 3.647e-3]],
      ]),
    ],
  },
];

export default {
  citation:
    "X. Jin, C. Ye and E. T. Chung, Robust Multiscale Methods for Helmholtz equations in high contrast heterogeneous media, preprint",
  idea: "Coarse elements give a wave the wrong speed, and the gap builds up over every wavelength: pollution. Here each cell keeps its slowest diffusion modes, and each basis function solves the Helmholtz equation itself on a patch, with a penalty on those modes. While the cells are short against the wave the penalty outweighs $k^2$, so the function decays instead of radiating. The test functions are the complex conjugates, and the error in energy is of order $kH$, however many waves cross the domain.",
  experiments: EXPERIMENTS,
  leftOut: [
    "The curves of Figures 2 and 4, which print no numbers. An example sweeps H and the layers in the same way.",
  ],
} satisfies Paper;
