import { slopeNorm } from "../../core/physics/errors";
import type { SceneInput } from "../../core/study/scene/load";
import { DENSE, discs, SINE_SOURCE, TEST_1, TEST_2 } from "../scenes/disc";
import type { Method } from "../scenes/methods";
import { grids, rectangle } from "../scenes/shapes";
import { fineMaximum, fineNorm, percentError } from "./measures";
import type { Paper } from "./paper";
import { type Columns, rowsOf } from "./rows";

const METHODS = {
  "coarse Q1": { type: "fem" },
  linear: { type: "msfem" },
  oscillatory: { type: "msfem", edges: "oscillatory" },
  "oversampled to 2H": { type: "msfem", edges: "oversampled", margin: 0.5 },
  "oversampled to 3H": { type: "msfem", edges: "oversampled", margin: 1 },
  "Crouzeix-Raviart": { type: "msfem", edges: "crouzeix-raviart" },
  "Crouzeix-Raviart, zero means on the sides": { type: "msfem", edges: "crouzeix-raviart", dirichletEdges: "mean" },
} satisfies Record<string, Method>;

/** Relative errors in L² and in the broken H¹ seminorm, in per cent. */
type Errors = [l2: number, h1: number];
type Name = keyof typeof METHODS;

/** The methods that a table has, in the order of its errors. */
const ALL = Object.keys(METHODS) as Name[];
const FOUR: Name[] = ["linear", "oscillatory", "oversampled to 3H", "Crouzeix-Raviart"];
const THREE: Name[] = ["linear", "oversampled to 3H", "Crouzeix-Raviart"];

/** The tolerance in percentage points. An error that all but vanishes must stay below 0.05%. */
const toleranceOf = (method: Name) => (expected: number) =>
  expected < 0.05 ? 0.05 - expected : method.startsWith("oversampled") ? 0.5 : 0.1;

const ERRORS = { "L² (%)": percentError("l2"), "H¹ (%)": percentError("h1") };

/** The paper prints errors for the methods in `THREE` alone. */
function table(
  name: string,
  scene: SceneInput,
  methods: Name[],
  errors: Errors[],
  { bubbles = true, published = [] as Errors[] } = {},
) {
  return methods.flatMap((method, k) => {
    const posed = { ...scene, method: { ...METHODS[method], bubbles } };
    const more = { published: published[THREE.indexOf(method)] };
    return rowsOf(`${name}, ${method}`, posed, ERRORS, errors[k], toleranceOf(method), more);
  });
}

const OF_REFERENCE: Columns = {
  "largest value": fineMaximum,
  "L² norm": fineNorm("l2"),
  "H¹ seminorm": ({ model, reference }) => reference && slopeNorm(model, reference.field),
};

const referenceRows = (name: string, scene: SceneInput, values: number[]) =>
  rowsOf(`${name}, fine solution`, { ...scene, method: { type: "fine" } }, OF_REFERENCE, values, 1e-5);

/** A hundred rectangles with sides from 0.02 to 0.05, placed by the fractional parts of multiples of irrationals. */
function rectangles(coarse: number): SceneInput {
  const perforations = Array.from({ length: 100 }, (_, k) => {
    const [x, y, ...shares] = [0.7548777, 0.5698403, 0.4142136, 0.7320508].map((step) => (step * (k + 1)) % 1);
    const [across, up] = shares.map((share) => (0.02 + 0.03 * share) / 2);
    return rectangle([x - across, y - up], [x + across, y + up]);
  });
  return {
    mesh: grids(coarse, 192),
    perforations,
    problem: { type: "diffusion", source: 1, holes: "penalised" },
  };
}

export default {
  citation:
    "C. Le Bris, F. Legoll and A. Lozinski, An MsFEM type approach for perforated domains, Multiscale Model. Simul. 12(3), 2014.",
  idea: String.raw`Where many small holes hold $u$ at zero, any values prescribed along a coarse edge are wrong as soon as a hole crosses it. The Crouzeix-Raviart functions prescribe only their mean on each edge, and find their own way round the holes. Functions without a source also die out within a few holes of the edge that drives them, so each cell gets a bubble, which solves $-\Delta\Psi=1$ and fills its interior.`,
  experiments: [
    {
      id: "tables-1-2",
      title: "Tables 1 and 2: holes off and on the coarse edges",
      about: String.raw`Discs of radius $0.2\varepsilon$ with $\varepsilon=0.1$, $f=1$, $H=0.2$ and $200^2$ fine cells; every method has bubbles. No edge meets a hole in Test 1. Test 2 shifts the holes by $\varepsilon/2$ onto the edges, which doubles the error of linear edge data.`,
      caveat:
        "The set-up is the paper's and so is the ranking of its three methods, but its numbers are not reproduced, least of all for Crouzeix-Raviart. The source is constant and almost no flux crosses a coarse edge, so the fine solution all but lies in that space. The published errors may include a difference between the grids of the reference and of the basis.",
      rows: [
        ...referenceRows("Test 1", discs(TEST_1), [1.054623e-3, 6.262386e-4, 2.28395e-2]),
        ...table(
          "Test 1",
          discs(TEST_1),
          ALL,
          [
            [63.36, 71.22],
            [15.5, 22.72],
            [15.5, 22.72],
            [23.4, 35.06],
            [24.88, 36.57],
            [0.004, 0.008],
            [4.18, 6.15],
          ],
          {
            published: [
              [16, 32],
              [20, 38],
              [9, 24],
            ],
          },
        ),
        ...referenceRows("Test 2", discs(TEST_2), [1.054623e-3, 6.57671e-4, 2.379935e-2]),
        ...table(
          "Test 2",
          discs(TEST_2),
          ALL,
          [
            [32.1, 50.32],
            [32.05, 50.25],
            [32.12, 50.32],
            [10.35, 18.96],
            [11.36, 21.01],
            [0.001, 0.003],
            [0.69, 3.48],
          ],
          {
            published: [
              [28, 52],
              [12, 31],
              [9, 27],
            ],
          },
        ),
      ],
    },
    {
      id: "no-bubbles",
      title: "The same tests without bubbles",
      about: "No choice of edge data makes up for the missing bubbles: every error is above 60%.",
      caveat: "The paper runs these two tests with bubbles only.",
      rows: [
        ...table(
          "Test 1",
          discs(TEST_1),
          ALL,
          [
            [99.88, 100],
            [62.91, 73.87],
            [62.91, 73.87],
            [68.44, 78.53],
            [69.42, 79.22],
            [61.91, 72.31],
            [63.06, 73.14],
          ],
          { bubbles: false },
        ),
        ...table(
          "Test 2",
          discs(TEST_2),
          ALL,
          [
            [99.9, 100],
            [99.95, 99.97],
            [100, 100],
            [81.22, 88.52],
            [81.92, 88.98],
            [78.37, 86.72],
            [78.36, 86.72],
          ],
          { bubbles: false },
        ),
      ],
    },
    {
      id: "varying-source",
      title: "The same tests with a source that varies",
      about: String.raw`With $f=\sin(\pi x/2)\sin(\pi y/2)$ and bubbles, the Crouzeix-Raviart space no longer holds the fine solution, and is still the best.`,
      caveat: "The paper runs these two tests with a constant source only.",
      rows: [
        ...table("Test 1", discs({ ...TEST_1, source: SINE_SOURCE }), THREE, [
          [16.23, 23.78],
          [25.33, 37.21],
          [4.46, 7.27],
        ]),
        ...table("Test 2", discs({ ...TEST_2, source: SINE_SOURCE }), THREE, [
          [33.53, 50.98],
          [13.65, 22.96],
          [8.39, 9.72],
        ]),
      ],
    },
    {
      id: "figure-4",
      title: "Figure 4: large discs, on three coarse grids",
      about: String.raw`Discs of radius $0.35\varepsilon$, the varying source, and bubbles. Crouzeix-Raviart is best at every $H$. A smaller $H$ need not help, because more edges then cut holes.`,
      caveat: String.raw`The medium is a stand-in, with $\varepsilon=1/12$ on $192^2$ fine cells for the paper's $0.03$ on $1024^2$. The paper gives curves and no numbers.`,
      rows: [
        ...table("H = 1/4", discs({ ...DENSE, coarse: 4 }), FOUR, [
          [24, 31.72],
          [24, 31.72],
          [26.76, 34.53],
          [10.08, 12.03],
        ]),
        ...table("H = 1/8", discs({ ...DENSE, coarse: 8 }), FOUR, [
          [34.37, 43.52],
          [18.78, 30.51],
          [13.65, 24.97],
          [3.95, 5.41],
        ]),
        ...table("H = 1/16", discs({ ...DENSE, coarse: 16 }), FOUR, [
          [58, 70.23],
          [39.52, 54.9],
          [14.84, 27.91],
          [4.1, 13.47],
        ]),
      ],
    },
    {
      id: "figure-10",
      title: "Figure 10: scattered rectangles",
      about: "A hundred rectangles with no period, $f=1$, and bubbles. Linear edge data are by far the worst.",
      caveat:
        "The medium is a stand-in on $192^2$ fine cells, since the paper's random draw and its source are not given. Its finding that Crouzeix-Raviart is at least as accurate as oversampling is not reproduced: oversampling wins here.",
      rows: [
        ...table("H = 1/8", rectangles(8), FOUR, [
          [67.34, 76.8],
          [32.75, 50.16],
          [30.6, 42.2],
          [32.04, 43.41],
        ]),
        ...table("H = 1/16", rectangles(16), FOUR, [
          [62.38, 74.94],
          [16.11, 36.76],
          [12.73, 23.65],
          [19.99, 37.82],
        ]),
      ],
    },
  ],
  leftOut: [
    "Figure 5, with coarse cells far smaller than the period, and Figure 11, with long rectangles: the paper gives curves alone, and there are no independent values.",
    "Figure 6 on its own medium, for the same reason. Its two sizes of oversampling are compared on Tests 1 and 2.",
  ],
} satisfies Paper;
