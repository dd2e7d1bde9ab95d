// Chapter 4: coarse hats composed with harmonic coordinates.
import { HARMONIC, MOBILITIES, roughDisc } from "../../scenes/interface";
import { fineNorm, relativeError } from "../measures";
import type { Experiment, Row } from "../paper";
import { row, rowsOf, slow } from "../rows";

const NAMES = ["λ₁", "λ₂"];

/** The share to which the independent values hold. */
const SHARE = 0.005;
const COLUMNS = { "L²": relativeError("l2"), energy: relativeError("energy") };

const COARSE = [8, 16, 32, 64];

/** For each mobility and each H: L² and energy, and then the thesis's L² and H¹. */
const TABLES = [
  [
    [2.155e-3, 4.171e-2, 2.15e-3, 4.06e-2],
    [5.063e-4, 1.831e-2, 5.03e-4, 1.78e-2],
    [1.224e-4, 8.059e-3, 1.2e-4, 7.83e-3],
    [2.725e-5, 3.009e-3, 2.66e-5, 2.93e-3],
  ],
  [
    [8.149e-3, 7.59e-2, 8.14e-3, 7.47e-2],
    [1.882e-3, 3.52e-2, 1.88e-3, 3.46e-2],
    [3.97e-4, 1.556e-2, 3.93e-4, 1.53e-2],
    [6.783e-5, 5.762e-3, 6.53e-5, 5.67e-3],
  ],
];
const FINE_NORMS = [0.086368, 0.049837];
const PLAIN_HATS = [0.1469, 0.1324, 0.105, 0.06027];

function tableRows(table: number[][], m: number): Row[] {
  const scenes = COARSE.map((n) => roughDisc(MOBILITIES[m], n, 128, HARMONIC));
  return [
    row(`${NAMES[m]}, L² norm of the fine solution`, scenes[0], FINE_NORMS[m], SHARE, fineNorm("l2")),
    ...table.flatMap(([l2, energy, ...published], k) =>
      rowsOf(`${NAMES[m]}, H = 1/${COARSE[k]}`, scenes[k], COLUMNS, [l2, energy], SHARE, { published }),
    ),
  ];
}

const hatRow = (expected: number, k: number) =>
  row(
    `λ₁, H = 1/${COARSE[k]}, plain hats, L²`,
    roughDisc(MOBILITIES[0], COARSE[k], 128, { type: "fem" }),
    expected,
    SHARE,
    relativeError("l2"),
  );

export const HARMONIC_COORDINATES: Experiment[] = [
  {
    id: "harmonic-quick",
    title: "Harmonic coordinates, on a small mesh",
    about: String.raw`The unit disc with $f=1$ and $\kappa=\lambda k$, where $k$ has five scales. The mobilities are $\lambda_1=1+x^2+y^2$ and $\lambda_2=3+\sin2\pi x+\cos2\pi y$, and both use the coordinates of $k$ alone. Errors are relative to the fine solution, here on 8,192 triangles with $H=1/4$.`,
    caveat:
      "This mesh does not resolve the finest scales, and the thesis has no such table. It is a quick test of the next one's method.",
    rows: [
      [7.628e-3, 7.771e-2],
      [2.759e-2, 0.1408],
    ].flatMap((values, m) => rowsOf(NAMES[m], roughDisc(MOBILITIES[m], 4, 32, HARMONIC), COLUMNS, values, SHARE)),
  },
  {
    id: "tables-4.1-4.2",
    title: "Tables 4.1 and 4.2: harmonic coordinates for two mobilities",
    about: `The same on the thesis's 131,072 triangles. The errors fall as $H^2$ in $L^2$ and as $H$ in energy, while plain hats gain little.`,
    caveat:
      "The thesis does not say that its errors are relative, and its H¹ column behaves as the energy norm. Read so, it is reproduced within 4%. It gives only its mesh's counts, which this disc has.",
    rows: slow([...TABLES.flatMap(tableRows), ...PLAIN_HATS.map(hatRow)]),
  },
];
