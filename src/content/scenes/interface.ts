// The media of Chu (2010), chapters 2 and 4, for the paper's tables and for the examples.
import type { SceneInput } from "../../core/study/scene/load";
import type { Method } from "./methods";
import { disc, onSides, type Pair, squares } from "./shapes";

export const INTERFACE = { type: "msfem", edges: "interface" } satisfies Method;
export const HARMONIC = { type: "msfem", edges: "harmonic" } satisfies Method;

const SQUARE = { origin: [-1, -1] as Pair, size: [2, 2] as Pair };

/** Coarse triangles with legs of 1/n. */
const meshOf = (cells: "cut" | "disc", n: number, refine: number) => ({
  cells,
  partition: "triangles" as const,
  ...squares(2 * n, refine),
});

/** The solution outside the circle of Experiment 1, at a distance r from its centre. */
export const outerSolution = (r: string) => `${r}^3/outside + (1/inside - 1/outside)*r0^3`;

/** Experiment 1: a circle, with a solution that depends on the radius alone. */
export const radial = ([inside, outside]: Pair, n: number, refine: number, method: Method) =>
  ({
    parameters: { inside, outside, r0: Math.PI / 6.28 },
    domain: SQUARE,
    mesh: meshOf("cut", n, refine),
    medium: {
      background: "outside",
      features: [{ shape: disc(0, 0, "r0"), value: "inside", exact: "hypot(x, y)^3/inside" }],
    },
    problem: {
      type: "diffusion",
      source: "-9*hypot(x, y)",
      boundary: onSides({ dirichlet: outerSolution("hypot(x, y)") }),
      exact: outerSolution("hypot(x, y)"),
    },
    method,
  }) satisfies SceneInput;

/** A circle in a uniform gradient, which crosses it at every angle. */
export const inGradient = ([inside, outside]: Pair, n: number, refine: number, method: Method): SceneInput => ({
  domain: SQUARE,
  mesh: meshOf("cut", n, refine),
  medium: { background: outside, features: [{ shape: disc(0.03, 0.02, 0.43), value: inside }] },
  problem: { type: "diffusion", source: 0, boundary: onSides({ dirichlet: "x" }) },
  method,
});

/** Experiment 3. */
export const twoDiscs = (inside: number, outside: number, n: number, refine: number, method: Method): SceneInput => ({
  domain: SQUARE,
  mesh: meshOf("cut", n, refine),
  medium: {
    background: outside,
    features: [
      { shape: disc(0.5, 0, 0.4), value: inside },
      { shape: disc(-0.5, 0.5, "1/3"), value: 5 * inside },
    ],
  },
  method,
});

const wave = (kind: "sin" | "cos", count: number, at: string) => `(1.1 + ${kind}(${2 * count}*pi*${at}))`;

const FIVE_SCALES = `(${[
  `${wave("sin", 5, "x")}/${wave("sin", 5, "y")}`,
  `${wave("sin", 13, "y")}/${wave("cos", 13, "x")}`,
  `${wave("cos", 17, "x")}/${wave("sin", 17, "y")}`,
  `${wave("sin", 31, "y")}/${wave("cos", 31, "x")}`,
  `${wave("cos", 65, "x")}/${wave("sin", 65, "y")}`,
].join(" + ")} + sin(4*x^2*y^2) + 1)/6`;

export const MOBILITIES = ["1 + x^2 + y^2", "3 + sin(2*pi*x) + cos(2*pi*y)"];

/** Chapter 4: five scales that are not separated, on the unit disc with fine edges of about 1/`fine`. */
export const roughDisc = (mobility: string, n: number, fine: number, method: Method): SceneInput => ({
  domain: SQUARE,
  mesh: meshOf("disc", n, fine / n),
  medium: { background: FIVE_SCALES, mobility },
  method,
});
