// Stiff bars and grains in a soft body that is clamped all round, for the experiments of Wang, Fu and Chung.
import type { SceneInput } from "../../core/study/scene/load";

type Method = NonNullable<SceneInput["method"]>;
/** From and to along x, and then along y, in fine squares. */
type Block = [number, number, number, number];

const CLAMPED = { dirichlet: [0, 0] as [number, number] };

export function composite(blocks: Block[], cells: number, contrast: number, method: Method): SceneInput {
  const squares = 6 * cells;
  return {
    mesh: { coarse: [cells, cells], refine: 6 },
    medium: {
      features: blocks.map(([left, right, bottom, top]) => ({
        shape: { type: "rectangle", min: [left / squares, bottom / squares], max: [right / squares, top / squares] },
        value: contrast,
      })),
    },
    problem: {
      type: "elasticity",
      poisson: 0.25,
      force: [1, 1],
      boundary: { left: CLAMPED, right: CLAMPED, bottom: CLAMPED, top: CLAMPED },
    },
    method,
  };
}

export const joinedCem = (options: object = {}) =>
  ({ type: "cem", coupling: "dg", modes: 6, eigenBoundary: "natural", ...options }) as Method;

const GRAINS = Array.from({ length: 16 }, (_, k): Block => {
  const [x, y] = [12 * (k % 4) + 8, 12 * (k >> 2) + 8];
  return [x, x + 2, y, y + 2];
});
const BARS: Block[] = [
  [3, 57, 14, 16],
  [5, 50, 38, 40],
  [26, 28, 19, 35],
  [44, 46, 43, 57],
];

/** The stand-in for the paper's medium, on 10 × 10 coarse cells. */
export const barsAndGrains = (contrast: number, method: Method) =>
  composite([...BARS, ...GRAINS], 10, contrast, method);
