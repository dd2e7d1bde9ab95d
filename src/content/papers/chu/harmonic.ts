// Chapter 4.
import type { SceneInput } from "../../../core/study/scene/load";
import { HARMONIC, MOBILITIES, roughDisc } from "../../scenes/interface";
import type { Experiment, Row } from "../paper";
import { checked } from "./checked";

const NAMES = ["λ₁", "λ₂"];

/** `values` are the L² error and perhaps the energy error. */
const errorRows = (label: string, scene: SceneInput, values: number[], published: number[] = []): Row[] =>
  values.map((value, k) => ({
    label: `${label}, ${k ? "energy" : "L²"}`,
    ...checked(value, published[k]),
    scenes: [scene],
    measure: ([study]) => study.summary().errors?.[k ? "energy" : "l2"] ?? Number.NaN,
  }));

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

const tableRows = (table: number[][], m: number): Row[] => [
  {
    label: `${NAMES[m]}, L² norm of the fine solution`,
    ...checked(FINE_NORMS[m]),
    scenes: [roughDisc(MOBILITIES[m], COARSE[0], 128, HARMONIC)],
    measure: ([study]) => study.summary().reference?.l2 ?? Number.NaN,
  },
  ...table.flatMap((values, k) =>
    errorRows(
      `${NAMES[m]}, H = 1/${COARSE[k]}`,
      roughDisc(MOBILITIES[m], COARSE[k], 128, HARMONIC),
      values.slice(0, 2),
      values.slice(2),
    ),
  ),
];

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
    ].flatMap((values, m) => errorRows(NAMES[m], roughDisc(MOBILITIES[m], 4, 32, HARMONIC), values)),
  },
  {
    id: "tables-4.1-4.2",
    title: "Tables 4.1 and 4.2: harmonic coordinates for two mobilities",
    about: `The same on the thesis's 131,072 triangles. The errors fall as $H^2$ in $L^2$ and as $H$ in energy, while plain hats gain little.`,
    caveat:
      "The thesis does not say that its errors are relative, and its H¹ column behaves as the energy norm. Read so, it is reproduced within 4%. It gives only its mesh's counts, which this disc has.",
    rows: [
      ...TABLES.flatMap(tableRows),
      ...PLAIN_HATS.flatMap((value, k) =>
        errorRows(`λ₁, H = 1/${COARSE[k]}, plain hats`, roughDisc(MOBILITIES[0], COARSE[k], 128, { type: "fem" }), [
          value,
        ]),
      ),
    ].map((row) => ({ ...row, full: true })),
  },
];
