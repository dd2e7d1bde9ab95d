import { assembleMatrix } from "../../core/fem/assembly";
import { byNode } from "../../core/fem/components";
import { mass } from "../../core/fem/forms";
import { elementSquares } from "../../core/linalg/elements";
import { dot, sum } from "../../core/linalg/matrix";
import type { Study } from "../../core/study/solve";
import { barsAndGrains, composite, dgCem } from "../scenes/elastic";
import type { Pair } from "../scenes/shapes";
import { firstLeftOut, type Measure, percentError } from "./measures";
import type { Paper, Row } from "./paper";
import { row, rowsOf, spectrum, withoutReference } from "./rows";

type Form = "relaxed" | "constrained";

const SHARE = 1e-3;
const ENERGY = { "energy (%)": percentError("energy") };

/** Section 5 puts λ + 2μ inside the norm. With DG coupling a field is numbered as the mesh's nodes are. */
function weightedError(study: Study): number {
  const { mesh, kappa } = study.model.whole;
  const squares = kappa.map((value) => value ** 2);
  const [error, fine] = [study.error(), study.reference?.field].map((u) =>
    u ? sum(elementSquares(assembleMatrix(mesh, mass, squares), byNode(u, 2), false)) : Number.NaN,
  );
  return 100 * Math.sqrt(error / fine);
}

const LAYERS = [1, 2, 3, 4, 5, "all"] as const;
const POWERS: Record<number, string> = { 2: "10²", 4: "10⁴", 6: "10⁶", 8: "10⁸" };

/** A row for each of `LAYERS`. `published` is table 4's at five layers. */
function byLayers(power: number, form: Form, errors: number[], published: number, weighted: number[] = []): Row[] {
  return LAYERS.flatMap((layers, k) => {
    const scene = barsAndGrains(10 ** power, dgCem({ form, layers }));
    const name = `Contrast ${POWERS[power]}, ${form}, ${layers === "all" ? "global" : `m = ${layers}`}`;
    const full = power !== 4 || (layers !== 3 && layers !== "all");
    const columns = { ...ENERGY, "weighted L² (%)": weightedError };
    return rowsOf(name, scene, columns, [errors[k], weighted[k]], SHARE, {
      full,
      published: layers === 5 ? [published] : [],
    });
  });
}

const work: Measure = ({ loads, reference }) => reference && dot(loads.source, reference.field);

/** The tolerance tells the penalties apart, where the contrast leaves enough digits for that. */
function workRow(name: string, power: number, method: object, expected: number): Row {
  const scene = barsAndGrains(10 ** power, { type: "fine", ...method });
  return row(`Contrast ${POWERS[power]}, ${name}`, scene, expected, power > 4 ? 1e-3 : 1e-6, work);
}
const broken = (penalty: number) => ({ elements: "broken", penalty });

const UNIFORM = composite([], 3, 1, dgCem());
const EIGENVALUES = { 4: 1.938, 5: 2.183, 6: 2.183, 7: 2.495, 8: 3.13, 9: 4.358 };

const globalBasis = (options: object) => barsAndGrains(1e4, dgCem({ ...options, layers: "all" }));

const byModes = (modes: number, ...values: Pair) =>
  rowsOf(`L = ${modes}`, globalBasis({ modes }), { ...ENERGY, Λ: firstLeftOut }, values, SHARE, { full: modes > 3 });

const byPenalty = (penalty: number, error: number) =>
  rowsOf(`L = 6, γ = ${penalty}`, globalBasis({ penalty }), ENERGY, [error], SHARE, { full: true });

const STAND_IN =
  "The paper only pictures its medium, and gives neither γ nor the force. So the medium is a stand-in, and no published number is reproduced.";

export default {
  citation:
    "Z. Wang, S. Fu and E. T. Chung, Local multiscale model reduction using discontinuous Galerkin coupling for elasticity problems",
  idea: String.raw`Each coarse cell of an elastic body has its own nodes, and an interior penalty joins it to its neighbours. A cell's slowest modes are its three rigid motions, and three more for every further stiff piece. Each basis function carries one mode at the least energy $a_{\mathrm{DG}}$ on a patch of $m$ layers. The constrained form meets the modes exactly. The relaxed form penalises the mismatch, and gets by with fewer layers.`,
  experiments: [
    {
      id: "layers",
      title: "Table 3: layers, relaxed against constrained",
      about: String.raw`Four bars and sixteen grains, $10^4$ times stiffer than the body, on 10 × 10 coarse cells of 6 × 6 squares. The sides are clamped, $f=(1,1)$, $\nu=0.25$ and $\gamma=4$, and each cell keeps $L=6$ modes. The relaxed form is near its plateau at four layers, and the constrained one is not at five. The L² error has $\lambda+2\mu$ inside the norm, so it sees little but the stiff phase.`,
      caveat: `${STAND_IN} The paper's table, for four modes, ends on two plateaus, 1.978 and 6.396. The two global spaces are the same, so there can be only one. The published numbers shown are table 4's.`,
      rows: [
        ...byLayers(
          4,
          "relaxed",
          [76.38, 35.8, 6.301, 2.805, 2.727, 2.726],
          2.927,
          [74.94, 23.83, 0.6048, 0.008201, 0.0002033, 0.0001212],
        ),
        ...byLayers(
          4,
          "constrained",
          [92.4, 83.85, 56.82, 35.41, 12.39, 2.726],
          4.122,
          [97.24, 85.66, 53.45, 23.42, 2.792, 0.0001212],
        ),
      ],
    },
    {
      id: "contrast",
      title: "Table 4: contrast",
      about:
        "The same medium at other contrasts. The plateau stays, and each factor of 100 costs the relaxed form about one more layer.",
      caveat: `${STAND_IN} In the paper five relaxed layers are enough up to a contrast of 10⁸, and here up to 10⁶.`,
      rows: [
        ...byLayers(2, "relaxed", [42.43, 6.028, 2.663, 2.576, 2.576, 2.576], 3.872),
        ...byLayers(2, "constrained", [90.42, 52.53, 19.3, 5.203, 2.868, 2.576], 14.79),
        ...byLayers(6, "relaxed", [88.74, 58.77, 40.22, 7.239, 2.883, 2.758], 2.783),
        ...byLayers(6, "constrained", [92.26, 85.85, 83.07, 58.31, 50.99, 2.758], 89.11),
        ...byLayers(8, "relaxed", [89.45, 83.18, 56.59, 43, 8.768, 2.759], 3.295),
      ],
    },
    {
      id: "modes",
      title: "Table 2: modes per cell",
      about: String.raw`The global basis at contrast $10^4$. The error falls as $\Lambda$, the least eigenvalue left out, rises. The penalty hardly matters.`,
      caveat: STAND_IN,
      rows: [
        ...byModes(3, 6.002, 0.078545),
        ...byModes(4, 5.605, 0.67627),
        ...byModes(6, 2.726, 2.4952),
        ...byPenalty(2, 2.746),
        ...byPenalty(8, 2.716),
        ...byPenalty(32, 2.709),
      ],
    },
    {
      id: "spectrum",
      title: "Equation 13: the spectrum of a uniform cell",
      about:
        "After the three zeros of the rigid motions, on 6 × 6 squares. Five modes would cut through a double eigenvalue.",
      rows: withoutReference(
        spectrum((k) => `λ${"₄₅₆₇₈₉"[k - 4]}`, UNIFORM, { site: "cell", at: [1, 1] }, EIGENVALUES),
      ),
    },
    {
      id: "reference",
      title: "Equation 6: the discontinuous reference",
      about: String.raw`The work $\int f\cdot u_h$ of the fine solution. As $\gamma$ grows the jumps close, and it tends to that of continuous elements.`,
      rows: [
        workRow("γ = 2", 4, broken(2), 0.07116355),
        workRow("γ = 4", 4, broken(4), 0.0711577),
        workRow("γ = 32", 4, broken(32), 0.07115336),
        workRow("continuous", 4, {}, 0.0711528),
        workRow("γ = 4", 2, broken(4), 0.07559835),
        workRow("γ = 4", 6, broken(4), 0.06953837),
        workRow("γ = 4", 8, broken(4), 0.0695129),
      ],
    },
  ],
  leftOut: [
    "Table 2's rows for one and two modes, which keep an arbitrary part of a triple eigenvalue.",
    "Table 5, against H: there is no independent value for it, and three of its four coarse grids do not fit the paper's fine grid.",
  ],
} satisfies Paper;
