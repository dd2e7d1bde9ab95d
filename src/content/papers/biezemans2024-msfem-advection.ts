import { choiceNamed } from "../../core/study/catalogue/choices";
import type { SceneInput } from "../../core/study/scene/load";
import { highContrast, moderateContrast, triangles, uniformFlow } from "../scenes/advection";
import { variant } from "../scenes/methods";
import { fineMaximum, percentError } from "./measures";
import type { Paper, Row } from "./paper";
import { row, rowsOf } from "./rows";

/** Relative errors in the broken H¹ norm, in per cent: without the outflow layer (45), and on the whole domain (46). */
type Errors = [inner: number, whole?: number];

/** One column of a table. `diffusion` is the κ of SUPG's Péclet number, the middle of the medium's range. */
interface Column {
  name: string;
  scene: SceneInput;
  diffusion: number;
  full?: boolean;
}

const SHARE = 0.005;

const ERRORS = { "without the outflow layer (%)": percentError("h1Inner"), "whole domain (%)": percentError("h1Full") };

function errorRows({ name, scene, diffusion, full }: Column, id: string, errors: Errors): Row[] {
  const method = variant(id, id.endsWith("supg") ? { supgDiffusion: diffusion } : {});
  return rowsOf(`${name}, ${choiceNamed(id)?.label}`, { ...scene, method }, ERRORS, errors, SHARE, { full });
}

const peakRow = ({ name, scene, full }: Column, expected: number): Row =>
  row(`${name}, fine solution, largest value`, { ...scene, method: { type: "fine" } }, expected, SHARE, fineMaximum, {
    full,
  });

const columnRows = (column: Column, table: Record<string, Errors[]>, k: number) =>
  Object.entries(table).flatMap(([id, errors]) => errorRows(column, id, errors[k]));

const moderate = (name: string, alpha: number, diagonal?: "falling"): Column => ({
  name,
  scene: moderateContrast(alpha, 2 ** -5, triangles(8, 256, diagonal)),
  diffusion: alpha,
  full: true,
});

const MODERATE_COLUMNS = [
  moderate("α = 2⁻¹", 2 ** -1),
  moderate("α = 2⁻⁴", 2 ** -4),
  moderate("α = 2⁻⁶", 2 ** -6),
  { ...moderate("α = 2⁻⁷", 2 ** -7), full: false },
  moderate("α = 2⁻⁷", 2 ** -7, "falling"),
];
const PEAKS = [0.300304, 1.433899, 2.20198, 2.517564, 2.514874];

// biome-ignore format: a table
const MODERATE: Record<string, Errors[]> = {
  p1:                      [[33.37, 35.39], [33.91, 50.34], [153.5, 94.97], [320.3, 115.1], [234.3, 115.6]],
  "p1-supg":               [[33.37, 35.40], [32.73, 50.24], [28.78, 81.40], [31.34, 90.33], [53.07, 93.25]],
  "msfem-lin":             [[21.36, 24.55], [25.37, 45.91], [170.1, 97.36], [352.8, 119.7], [257.5, 119.3]],
  "msfem-lin-supg":        [[21.37, 24.55], [21.46, 44.52], [15.97, 80.21], [20.11, 89.93], [46.00, 92.67]],
  "pg-msfem-lin-supg":     [[21.37, 24.55], [21.37, 44.47], [15.71, 80.19], [21.83, 89.96], [50.68, 92.95]],
  "msfem-cr":              [[20.81, 23.10], [21.93, 48.69], [89.56, 116.8], [655.3, 289.0], [79.80, 122.8]],
  "adv-msfem-lin":         [[21.75, 24.59], [30.91, 43.39], [143.8, 83.74], [245.4, 93.76], [200.2, 105.9]],
  "adv-msfem-lin-b":       [[19.81, 23.18], [22.53, 42.00], [121.5, 82.18], [203.7, 91.83], [160.6, 105.0]],
  "pg-adv-msfem-lin-beta": [[19.81, 23.18], [22.53, 42.00], [121.5, 82.18], [203.9, 91.82], [160.8, 105.0]],
  "adv-msfem-cr":          [[21.58, 23.19], [33.44, 39.63], [85.73, 48.20], [149.1, 47.56], [194.3, 175.0]],
  "adv-msfem-cr-b":        [[17.70, 20.12], [18.64, 36.64], [19.60, 41.65], [20.87, 35.43], [110.7, 175.0]],
  "adv-msfem-cr-beta":     [[17.69, 20.12], [18.62, 36.65], [19.14, 41.64], [19.34, 35.35], [110.6, 175.0]],
  "pg-adv-msfem-cr":       [[21.59, 23.19], [33.55, 39.67], [86.51, 48.31], [151.9, 47.90], [212.7, 171.6]],
  "pg-adv-msfem-cr-b":     [[17.70, 20.12], [18.65, 36.64], [19.60, 41.65], [20.86, 35.43], [110.8, 175.0]],
  "pg-adv-msfem-cr-beta":  [[17.69, 20.11], [18.62, 36.63], [19.16, 41.59], [19.33, 35.30], [110.6, 175.0]],
};

const moderateRows = (k: number) => [
  peakRow(MODERATE_COLUMNS[k], PEAKS[k]),
  ...columnRows(MODERATE_COLUMNS[k], MODERATE, k),
];

const high = (name: string, alpha: number, eps = Math.PI / 150, fine = 512): Column => ({
  name,
  scene: highContrast(alpha, eps, triangles(8, fine)),
  diffusion: 51 * alpha,
  full: true,
});

// biome-ignore format: a table
const HIGH: Record<string, Errors[]> = {
  "p1-supg":           [[92.18, 92.55], [86.91, 92.35], [82.72, 95.20]],
  "msfem-lin":         [[39.92, 41.88], [37.72, 62.57], [228.9, 112.6]],
  "msfem-lin-supg":    [[39.94, 41.90], [35.49, 62.17], [44.40, 88.28]],
  "pg-msfem-lin-supg": [[39.90, 41.85], [35.21, 62.03], [73.75, 91.40]],
  "adv-msfem-cr":      [[23.69, 24.89], [43.26, 52.58], [123.3, 61.43]],
  "adv-msfem-cr-b":    [[21.07, 22.63], [23.36, 50.04], [34.71, 51.83]],
  "adv-msfem-cr-beta": [[21.06, 22.62], [23.24, 50.05], [32.26, 51.68]],
};

const CURVES = "The paper gives curves and no numbers.";

export default {
  citation:
    "R. A. Biezemans, C. Le Bris, F. Legoll and A. Lozinski, MsFEM for advection-dominated problems in heterogeneous media: Stabilization via nonconforming variants, preprint of June 2024.",
  idea: String.raw`When advection dominates on the coarse grid, MsFEM oscillates as ordinary elements do. SUPG cures that, but needs a parameter and cannot see the outflow layer. Putting $b\cdot\nabla u$ into the local problems needs no parameter, yet with linear edge data it is not stable in two dimensions. With Crouzeix-Raviart edge means it is, and one bubble per cell then restores the accuracy, inside the layer too.`,
  experiments: [
    {
      id: "case-43",
      title: "Figures 10 to 12: moderate contrast, case (43)",
      about: String.raw`$\kappa=\alpha\,(1+\tfrac34\cos\frac{2\pi x}\varepsilon\sin\frac{2\pi y}\varepsilon)$ in a curved flow of unit speed, with errors in the broken $H^1$ norm. As $\alpha$ falls, MsFEM-lin SUPG and the Crouzeix-Raviart methods with bubbles stay near 20% outside the outflow layer. Only the latter are also accurate inside it.`,
      caveat: String.raw`The scales are a stand-in: $\varepsilon=2^{-5}$, $H=2^{-3}$ and $h=2^{-8}$, for the paper's $2^{-7}$, $2^{-4}$ and $2^{-11}$. ${CURVES} Its ranking is reproduced.`,
      rows: [0, 1, 2, 3].flatMap(moderateRows),
    },
    {
      id: "other-diagonal",
      title: "Case (43) with the diagonals across the flow",
      about:
        "The squares are cut from upper left to lower right instead. The Crouzeix-Raviart methods with bubbles become five times worse, and lose to SUPG.",
      caveat: "The paper has no such run: its diagonals lie roughly along the flow.",
      rows: moderateRows(4),
    },
    {
      id: "case-50",
      title: "Figure 14: high contrast, case (50)",
      about: String.raw`$\kappa=\alpha\,(1+100\cos^2\frac{\pi x}\varepsilon\sin^2\frac{\pi y}\varepsilon)$ with $\varepsilon=\pi/150$, a straight flow of speed 50, and $H=2^{-3}$. The ranking is that of case (43), and Petrov-Galerkin testing now harms MsFEM-lin SUPG.`,
      caveat: `The fine grid has $h=2^{-9}$ for the paper's $2^{-11}$. ${CURVES}`,
      rows: [high("α = 4", 4), high("α = 2⁻²", 2 ** -2), high("α = 2⁻⁴", 2 ** -4)].flatMap((column, k) =>
        columnRows(column, HIGH, k),
      ),
    },
    {
      id: "long-period",
      title: "Case (50) with two periods to a coarse cell",
      about: String.raw`With $\varepsilon=\pi/50$ and $h=2^{-8}$ the ranking is lost: the Crouzeix-Raviart method needs several periods in each coarse cell.`,
      caveat: "The paper has no such run.",
      rows: columnRows(
        high("α = 2⁻⁴", 2 ** -4, Math.PI / 50, 256),
        { "msfem-lin-supg": [[64.5]], "adv-msfem-cr-b": [[101.5]] },
        0,
      ),
    },
    {
      id: "figure-9",
      title: "Figure 9: constant coefficients",
      about: String.raw`$\kappa=\alpha$, $f=1$, a unit flow along the diagonal, $H=2^{-4}$ and $h=2^{-8}$. The error without the outflow layer tells stable methods from unstable ones.`,
      caveat: `${CURVES} It puts SUPG's error at the order of 10%.`,
      rows: columnRows(
        { name: "α = 2⁻⁸", scene: uniformFlow(2 ** -8, triangles(16, 256)), diffusion: 2 ** -8 },
        { p1: [[543.8]], "p1-supg": [[17.3]], "adv-msfem-cr-b": [[8.51]] },
        0,
      ),
    },
  ],
  leftOut: [
    "The paper's own fine grids, which have 4 to 16 million unknowns.",
    "Figures 1 to 4, which are in one dimension.",
  ],
} satisfies Paper;
