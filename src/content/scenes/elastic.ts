// Stiff bars and grains in a soft body that is clamped all round, for the experiments of Wang, Fu and Chung.
import type { SceneInput } from "../../core/study/scene/load";
import type { Method } from "./methods";
import { type Box, filled, onSides, type Pair, rectanglesOn, squares } from "./shapes";

/** A body of n × n coarse cells, each of 6 × 6 fine squares. The stiff boxes are counted in those squares. */
export const composite = (stiff: Box[], n: number, contrast: number, method: Method): SceneInput => ({
  mesh: squares(n, 6),
  medium: { features: filled(rectanglesOn(6 * n, stiff), contrast) },
  problem: { type: "elasticity", poisson: 0.25, force: [1, 1], boundary: onSides({ dirichlet: [0, 0] as Pair }) },
  method,
});

export const dgCem = (options: object = {}) =>
  ({ type: "cem", coupling: "dg", modes: 6, eigenBoundary: "natural", ...options }) as Method;

const GRAINS = Array.from({ length: 16 }, (_, k): Box => {
  const [x, y] = [12 * (k % 4) + 8, 12 * (k >> 2) + 8];
  return [x, x + 2, y, y + 2];
});
const BARS: Box[] = [
  [3, 57, 14, 16],
  [5, 50, 38, 40],
  [26, 28, 19, 35],
  [44, 46, 43, 57],
];

/** The stand-in for the paper's medium, on 10 × 10 coarse cells. */
export const barsAndGrains = (contrast: number, method: Method) =>
  composite([...BARS, ...GRAINS], 10, contrast, method);
