// Chapters 4 and 5: MsFEM with linear edge data, on two scales and on checkerboards.
import type { SceneInput } from "../../../core/study/scene/load";
import { variant } from "../../scenes/methods";
import { grids, onSides, squares } from "../../scenes/shapes";
import type { Measure } from "../measures";
import type { Experiment, Row } from "../paper";
import { absolute, PRINTED, row, type Tolerance } from "../rows";
import { checkerboard, crossedWaves, nestedWaves } from "./media";
import { difference, NORMS, nodalValues, richardson } from "./nodal";
import { solveTiled, tileOf } from "./tiling";

/**
 * The row builder of a table. A row has MsFEM on n × n cells of the last fine grid, against the solution on that
 * grid, or against one that is extrapolated from two grids.
 */
const nodalError =
  (setting: SceneInput, fineGrids: number[], norm: keyof typeof NORMS = "rms") =>
  (n: number, expected: number, tolerance: Tolerance, more: Partial<Row>): Row => {
    const scenes = [
      { ...setting, mesh: grids(n, fineGrids[fineGrids.length - 1]), method: variant("msfem-linear") },
      ...fineGrids.map((fine): SceneInput => ({ ...setting, mesh: grids(16, fine), method: { type: "fine" } })),
    ];
    const measure: Measure = (...studies) => {
      const [coarse, fine, finer] = studies.map((study) => nodalValues(study, n));
      return NORMS[norm](difference(coarse, finer ? richardson(fine, finer) : fine));
    };
    const label = `H = 1/${n}, ${norm === "l2" ? "l²" : norm}`;
    return row(label, scenes, expected, tolerance, measure, { reference: false, full: true, ...more });
  };

const BETWEEN: Experiment = {
  id: "table-4.1",
  title: "Table 4.1: H between two scales",
  about: String.raw`$\kappa=1/(3+\sin(2\pi x/\varepsilon_1)+\cos(2\pi y/\varepsilon_2))$ with $\varepsilon_1=0.5$ and $\varepsilon_2=0.005$. The error at the coarse nodes falls like $(H/\varepsilon_1)^2$, and then rises like $\varepsilon_2/H$.`,
  caveat:
    "The thesis extrapolates its reference. Here it is the solution on the same 1024² grid, which has five cells to the short period, so 10% is allowed.",
  rows: [9.42e-4, 1.61e-4, 1.87e-4, 5.08e-4, 9.77e-4, 2.01e-3].map((value, k) =>
    nodalError(crossedWaves(0.5, 0.005), [1024])(8 << k, value, 0.1, PRINTED),
  ),
};

const BELOW: Experiment = {
  id: "table-4.2",
  title: "Table 4.2: H below both scales",
  about: String.raw`$\kappa=1/(3+\sin(2\pi x/0.2)+\cos(2\pi y/0.08))$, $f=1$, and linear edge data. Once $H$ resolves the medium, the error at the coarse nodes falls like $H^2$. The reference has 512² cells, and from $H=1/128$ on it is extrapolated from 512² and 1024².`,
  rows: [
    [1.1e-3, 2.04e-3],
    [3.22e-4, 5.89e-4],
    [8.4e-5, 1.52e-4],
    [2.09e-5, 3.79e-5],
  ].flatMap((values, k) =>
    (["rms", "largest"] as const).map((norm, m) => {
      const errorRow = nodalError(crossedWaves(0.2, 0.08), k < 2 ? [512] : [512, 1024], norm);
      return errorRow(32 << k, values[m], 0.02, { ...PRINTED, full: k >= 2 });
    }),
  ),
};

const NESTED = nestedWaves(1 / 8, 1 / 128);
const DRIVEN: SceneInput = {
  ...NESTED,
  problem: { type: "diffusion", source: 0, boundary: onSides({ dirichlet: "x" }) },
};

const PRODUCTS: Experiment[] = [
  {
    id: "table-4.3",
    title: "Table 4.3: a product of two scales, driven from the sides",
    about: String.raw`$\kappa=r(1/8)\,r(1/128)$, where $r(\varepsilon)=t+1/t$ and $t=(2+\sin(2\pi x/\varepsilon))/(2+\cos(2\pi y/\varepsilon))$, with $f=0$ and $u=x$ on the sides. The term $\varepsilon_2/H$ is so small here that the error only levels off.`,
    caveat:
      "The reference is the solution on the same 1024² grid, and not the thesis's extrapolated one, so 7% is allowed.",
    rows: [2.15e-3, 5.28e-4, 3.28e-4, 1.75e-4, 1.6e-4].map((value, k) =>
      nodalError(DRIVEN, [1024])(8 << k, value, 0.07, PRINTED),
    ),
  },
  {
    id: "table-4.4",
    title: "Table 4.4: the same medium with a source",
    about: "With $f=1$ and $u=0$ on the sides, the error rises again as $H$ nears the short period.",
    caveat:
      "The published values are met only to 35%, since the fine grid's own error is as large as they are. The independent ones are against the same 1024² grid.",
    rows: [
      [8.84e-5, 8.25e-5],
      [1.6e-5, 1.92e-5],
      [1.95e-5, 1.77e-5],
      [1.51e-5, 1.17e-5],
      [2.42e-5, 3.04e-5],
    ].map(([value, published], k) => nodalError(NESTED, [1024])(8 << k, value, absolute(1e-7), { published })),
  },
  {
    id: "table-4.5",
    title: "Table 4.5: that medium with H below both scales",
    about: "Each halving of $H$ divides the error by four. The reference is extrapolated from 512² and 1024² cells.",
    caveat: "The thesis does not give its two periods, so 0.2 and 0.08 stand in, and only the rate is reproduced.",
    rows: [
      [8.1e-6, 1e-7, 1.14e-5],
      [2.1e-6, 1e-7, 2.81e-6],
      [5.4e-7, 1e-8, 7.13e-7],
    ].map(([value, digit, published], k) =>
      nodalError(nestedWaves(0.2, 0.08), [512, 1024], "l2")(64 << k, value, absolute(digit), { published }),
    ),
  },
];

/** The errors are for ε = 1/32 and 1/64, at H/ε = 4, 2 and 1. */
const BOARDS = [
  { delta: 0.1, theta: 0, errors: [0.98e-2, 1.1e-2, 1.8e-2, 1.9e-2, 3.4e-2, 3.4e-2] },
  { delta: 0.49, theta: 0, errors: [3.1e-4, 2.4e-4, 6.3e-4, 7.8e-4, 1.6e-3, 1.6e-3] },
  { delta: 0.1, theta: Math.PI / 2, errors: [7.8e-3, 6.5e-3, 1.2e-2, 1.2e-2, 2.1e-2, 2.1e-2] },
];
const SWAPPED = [6.23e-3, 7.67e-3];

const CHECKERBOARDS: Experiment = {
  id: "table-5.1",
  title: "Tables 5.1 to 5.6: checkerboards",
  about: String.raw`$\kappa$ is 1 or $\delta$, and the error at the coarse nodes, against the homogenized solution with $\kappa^*=\sqrt\delta$, grows like $\varepsilon/H$. All coarse cells are alike, so the scene has only 2 × 2 of them, with 64 fine cells to a period. Their matrices are tiled over the whole coarse grid, which is exact.`,
  caveat:
    "The two shifted boards with H = 4ε are 20% from the published values, which look swapped in print. Independent ones are expected there.",
  rows: BOARDS.flatMap(({ delta, theta, errors }) =>
    errors.map((value, k): Row => {
      const [ratio, periods] = [4 >> (k >> 1), 32 << (k % 2)];
      const n = periods / ratio;
      const label = `δ = ${delta}, ${theta ? "shifted" : "aligned"}, ε = 1/${periods}, H = 1/${n}, rms`;
      const scenes: SceneInput[] = [
        { ...checkerboard(2 * ratio, delta, theta), mesh: squares(2, 64 * ratio), method: variant("msfem-linear") },
        { medium: { background: Math.sqrt(delta) }, mesh: squares(8, 32), method: { type: "fine" } },
      ];
      const measure: Measure = async (board, uniform) =>
        NORMS.rms(difference(solveTiled(await tileOf(board), n), nodalValues(uniform, n)));
      const more = { reference: false, full: ratio === 4 && (delta > 0.1 || theta > 0) };
      return theta && k < 2
        ? row(label, scenes, SWAPPED[k], absolute(1e-5), measure, { ...more, published: value })
        : row(label, scenes, value, 0.06, measure, { ...more, ...PRINTED });
    }),
  ),
};

export const SCALES = [BETWEEN, BELOW, ...PRODUCTS, CHECKERBOARDS];
