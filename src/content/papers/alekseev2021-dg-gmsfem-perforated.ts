import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";
import { bothFamilies, elastic, laplace, outerModes, PARABOLIC, thermoelastic } from "../scenes/hole-data";
import type { Method } from "../scenes/methods";
import { type Problem, staircaseSides } from "../scenes/shapes";
import { percent, summaryOf, unknowns } from "./measures";
import type { Paper, Row } from "./paper";
import { type Columns, row, rowsOf } from "./rows";

const [SQUARES, RADIUS] = [100, 0.02];

/** The fine squares whose centres lie in a disc, as one outline, so that no square is cut along its diagonal. */
function staircase(x: number, y: number) {
  const points = staircaseSides(SQUARES, x, y, RADIUS).flat();
  return { type: "polygon" as const, points: points.filter((point, k) => String(point) !== String(points[k + 1])) };
}

const HOLES = Array.from({ length: 30 }, (_, k) => {
  const [x, y] = [0.7548776662, 0.569840291].map((step) => 0.06 + 0.88 * ((0.5 + step * (k + 1)) % 1));
  return staircase(x, y);
});

const posed = (problem: Problem, partition?: "quasi-structured" | "unstructured"): SceneInput => ({
  mesh: { cells: "triangles", coarse: [10, 10], refine: SQUARES / 10, partition },
  perforations: HOLES,
  problem,
});

const CASE_2 = posed(laplace(2));

/** The results for one field. Errors are in per cent, with L² before the broken H¹ seminorm for each number of modes. */
interface Results {
  /** The fine solution's L² norm. */
  norm?: number;
  errors: number[];
  published?: number[];
}

interface Series extends Results {
  method?(modes: number): Method;
  changes?: object;
  /** The numbers of modes, if they are not 4, 12 and 32. */
  counts?: number[];
  /** The number of modes whose rows are in the default run. */
  quick?: number;
  /** The temperature's results in thermoelasticity, where the others are the displacement's. */
  temperature?: Results;
}

function temperatureOf(study: Study) {
  const { reference, errors } = summaryOf(study);
  return { reference: reference?.temperature, errors: errors?.temperature };
}

function series(name: string, scene: SceneInput, options: Series): Row[] {
  const { method = bothFamilies, changes, counts = [4, 12, 32], quick, temperature, ...main } = options;
  const fields = [
    { ...main, field: temperature ? ", u" : "", of: summaryOf },
    ...(temperature ? [{ ...temperature, field: ", T", of: temperatureOf }] : []),
  ];
  return counts.flatMap((modes, k) =>
    fields.flatMap(({ norm, errors, published, field, of }) => {
      const [solved, full] = [{ ...scene, method: { ...method(modes), ...changes } }, modes !== quick];
      const fine: Columns = { "L² norm of the fine solution": (study) => of(study).reference?.l2 };
      const columns: Columns = {
        "L² (%)": (study) => percent(of(study).errors?.l2),
        "H¹ (%)": (study) => percent(of(study).errors?.energy),
      };
      // Four modes may end between two close eigenvalues.
      const share = modes === 4 ? 0.2 : 0.05;
      const more = { published: published?.slice(2 * k), full };
      return [
        ...(modes === (quick ?? counts[0]) ? rowsOf(name + field, solved, fine, [norm], 1e-3, { full }) : []),
        ...rowsOf(`${name}, M = ${modes}${field}`, solved, columns, errors.slice(2 * k), share, more),
      ];
    }),
  );
}

const unknownsRow = (name: string, method: Method, expected: number): Row =>
  row(`${name}, M = 12, coarse unknowns`, { ...CASE_2, method }, expected, 0, unknowns, {
    reference: false,
  });

const STAND_IN = "The holes are a stand-in.";

export default {
  citation:
    "V. Alekseev, M. Vasilyeva, U. Kalachikova and E. T. Chung, DG-GMsFEM for problems in perforated domains with non-homogeneous boundary conditions, Computation 9, 75, 2021.",
  idea: "Each coarse cell gets functions of its own, and a penalty on their jumps joins them, so the cells may have any shape. The outer modes answer data on the cell's outline, with none on its holes. Where the holes are heated or pressed, no number of these is enough. A second family, the perforation modes, answers data on the rims, and brings the error back to about that of holes without data.",
  experiments: [
    {
      id: "tables-1-2",
      title: "Tables 1 and 2: Laplace's equation with Robin holes",
      about: String.raw`On the rims, $-\partial_n u=\alpha(u-u_p)$ with $\alpha=100$. Case 1 has $u=1$ on the sides and $u_p=0$; case 2 has $u=0$ and $u_p=1$. There are $10\times10$ coarse cells with $M$ modes of each family. The two solutions add up to 1, yet outer modes alone find the first and miss the second.`,
      caveat: String.raw`The paper only draws its holes, so thirty of radius 0.02 on $100^2$ squares stand in for them. It gives no penalty; ours is $\gamma=10$. The failure without perforation modes and the floor of 11% in $H^1$ are reproduced. The small errors of case 2 at $M=4$ are not.`,
      rows: [
        ...series("Case 1, outer modes", posed(laplace(1)), {
          method: outerModes,
          norm: 0.458501,
          errors: [6.32, 34.3, 0.72, 13.5, 0.411, 11],
          published: [5.42, 32, 1.05, 13.1, 0.96, 11.5],
          quick: 12,
        }),
        ...series("Case 2, outer modes", CASE_2, {
          method: outerModes,
          norm: 0.729843,
          errors: [23.6, 195, 13.2, 221, 13, 221],
          published: [32.6, 201, 21.5, 238, 21.7, 237],
          quick: 12,
        }),
        unknownsRow("Case 2, outer modes", outerModes(12), 1300),
        ...series("Case 2, both families", CASE_2, {
          errors: [20.2, 81.4, 0.681, 16.5, 0.258, 10.9],
          published: [3.52, 33.2, 0.77, 12.9, 0.69, 11.5],
          quick: 12,
        }),
        unknownsRow("Case 2, both families", bothFamilies(12), 1738),
        ...series("Case 2, both families, α = 1", posed(laplace(2, 1)), {
          norm: 0.18821,
          errors: [37.3, 45.7, 3.35, 13, 2.37, 11.1],
        }),
        ...series("Case 2, both families, α = 25", posed(laplace(2, 25)), {
          norm: 0.66402,
          errors: [10.7, 43.8, 0.678, 13, 0.485, 10.9],
        }),
      ],
    },
    {
      id: "choices",
      title: "Three choices that matter",
      about:
        "Case 2 with both families. The paper's text leaves out the first perforation mode as a constant; it is none, and without it the family hardly helps. A larger penalty locks a small basis. Linear data on each facet, in place of constant data, remove the floor of 11%.",
      caveat: `${STAND_IN} These runs are not in the paper, whose own counts of unknowns include the first perforation mode.`,
      rows: [
        ...series("First mode left out", CASE_2, {
          changes: { skipFirst: true },
          errors: [22.7, 178, 12.1, 191, 12, 190],
          quick: 12,
        }),
        ...series("γ = 40", CASE_2, {
          changes: { penalty: 40 },
          norm: 0.730207,
          errors: [28.8, 96.2, 1.34, 23.5, 0.968, 14.9],
        }),
        ...series("Linear data", CASE_2, {
          changes: { traces: "linear" },
          counts: [80],
          errors: [0.012, 0.26],
        }),
      ],
    },
    {
      id: "tables-3-4",
      title: "Tables 3 and 4: elasticity",
      about: String.raw`$\lambda=\mu=1$, with rollers on the left and at the bottom. Case 1 pulls at the other two sides, and case 2 presses on the rims. Each family keeps $2M$ modes; four are far too few.`,
      caveat: `${STAND_IN} The paper's tractions are scalars, which we take along the normal. Its $L^2$ errors above 100% without perforation modes are not reproduced: here the failure shows in $H^1$.`,
      rows: [
        ...series("Case 1, outer modes", posed(elastic(1)), {
          method: outerModes,
          norm: 0.229603,
          errors: [96.7, 98.8, 5.72, 15, 2.66, 9.78],
          published: [73.8, 82.2, 6.03, 22.4, 1.89, 17.5],
        }),
        ...series("Case 2, outer modes", posed(elastic(2)), {
          method: outerModes,
          norm: 2.88995e-4,
          counts: [12],
          errors: [10.6, 75.8],
          published: [118, 59.8],
        }),
        ...series("Case 2, both families", posed(elastic(2)), {
          errors: [94.4, 67.7, 9.05, 23.3, 3.61, 13.7],
          published: [53, 45.2, 5.76, 17.8, 2.02, 13.2],
          quick: 12,
        }),
      ],
    },
    {
      id: "table-5",
      title: "Table 5: irregular coarse cells",
      about: "Laplace's case 2 with both families. Jagged outlines need more modes than straight ones.",
      caveat:
        "The holes and both coarse grids are stand-ins. The slower convergence is reproduced; the lead of the quasi-structured grid at small $M$ is not.",
      rows: [
        ...series("Quasi-structured", posed(laplace(2), "quasi-structured"), {
          errors: [41.5, 119, 3.8, 37.8, 0.621, 17],
          published: [6.54, 41.8, 1.37, 19.1, 0.68, 14.3],
          quick: 12,
        }),
        ...series("Unstructured", posed(laplace(2), "unstructured"), {
          errors: [29.6, 106, 3.1, 34.6, 0.769, 18.5],
          published: [16.5, 60.9, 2.19, 25.8, 0.55, 15.8],
        }),
      ],
    },
    {
      id: "table-7",
      title: "Table 7: a heterogeneous medium",
      about: String.raw`Laplace's case 2 with both families, and $\kappa$ from 1 to 100. The $H^1$ error is weighted by $\kappa$.`,
      caveat: String.raw`The holes are a stand-in, and so is $\kappa=10^{1+\sin 6\pi x\,\sin 4\pi y}$: the paper only draws its medium.`,
      rows: series(
        "Case 2",
        { ...CASE_2, medium: { background: "10^(1 + sin(6*pi*x)*sin(4*pi*y))" } },
        {
          norm: 0.531747,
          errors: [22.5, 47.5, 1.33, 13.2, 0.866, 10.7],
          published: [16.9, 40.6, 2.98, 16.6, 3.2, 13.7],
        },
      ),
    },
    {
      id: "table-a2",
      title: "Table A2: heat from the holes",
      about:
        "Laplace's case 2 from a cold start, after 40 steps to $t=0.01$. The steady problem's basis serves every step.",
      caveat: `${STAND_IN} The small errors at $M=4$ are not reproduced.`,
      rows: series("Case 2", posed(PARABOLIC), {
        norm: 0.628783,
        // biome-ignore lint/suspicious/noApproximativeNumericConstant: an error in per cent.
        errors: [15.4, 78.1, 1.36, 17.2, 0.707, 11.2],
        published: [6.33, 36.7, 0.74, 12.9, 0.59, 11.3],
      }),
    },
    {
      id: "tables-a4-a5",
      title: "Tables A4 and A5: thermoelasticity",
      about: String.raw`Rollers and insulation on all sides, $\beta=10^{-4}$, $\alpha=25$ and 40 steps, with both families for $u$ and for $T$. Case 1 presses on the rims, so that $T$ comes from the coupling alone. Case 2 heats them, and then $u$ does.`,
      caveat: `${STAND_IN} The small errors at $M=4$ are not reproduced.`,
      rows: [
        ...series("Case 1", posed(thermoelastic(1)), {
          norm: 4.2067e-5,
          errors: [82.9, 60.5, 12.2, 22.9],
          temperature: { norm: 1.1008e-10, errors: [92.7, 93.8, 22.4, 26.9] },
        }),
        ...series("Case 2", posed(thermoelastic(2)), {
          norm: 1.1518e-6,
          errors: [96.7, 97.8, 8.71, 22.3],
          published: [62.2, 56.6, 7.69, 26],
          temperature: { norm: 0.717758, errors: [7.33, 67.6, 0.958, 14.8], published: [3.31, 31.2, 0.44, 12.8] },
        }),
      ],
    },
  ],
  leftOut: [
    "Tables 6 and A3, with irregular cells for elasticity and for heat, and the elastic half of Table 7: the app solves these, but there are no independent values.",
    "Table A1, the time-dependent case 1, and the other values of $M$, for the same reason.",
  ],
} satisfies Paper;
