// The thesis's media, as parts of scenes. The examples use them too.
import type { Pair } from "../../scenes/shapes";

/** The medium of equation 4.71. */
export const crossedWaves = (eps1: number, eps2: number) => ({
  parameters: { eps1, eps2 },
  medium: { background: "1/(3 + sin(2*pi*x/eps1) + cos(2*pi*y/eps2))" },
});

const ratioAndInverse = (eps: string) => {
  const [along, up] = [`(2 + sin(2*pi*x/${eps}))`, `(2 + cos(2*pi*y/${eps}))`];
  return `(${along}/${up} + ${up}/${along})`;
};

/** The medium of equation 4.72. */
export const nestedWaves = (eps1: number, eps2: number) => ({
  parameters: { eps1, eps2 },
  medium: { background: `${ratioAndInverse("eps1")}*${ratioAndInverse("eps2")}` },
});

/** The angles are reduced to one period, so that cells in the same phase are equal bit for bit and share their solves. */
const [X, Y] = ["x", "y"].map((axis) => `2*pi*mod(periods*${axis}, 1)`);

/** The board of section 5.5, with 1/ε as `periods`. */
export const checkerboard = (periods: number, delta: number, theta: number) => ({
  parameters: { periods, delta, theta },
  medium: { background: `delta + (1 - delta)*(sin(${X} + theta)*sin(${Y} + theta) > 0)` },
});

/** The medium of equation 7.54, but for the factor 1.8 that it misprints in the second numerator. */
export const resonant = (periods: number) => ({
  parameters: { periods },
  medium: { background: `(2 + 1.8*sin(${X}))/(2 + 1.8*cos(${Y})) + (2 + sin(${Y}))/(2 + 1.8*sin(${X}))` },
});

/** The layers of section 8.7.1. */
export const obliqueLayers = (eps: number) => ({
  parameters: { eps },
  medium: { background: "1/(2 + 1.8*sin(2*pi*(2*x - y)/eps))" },
});

/** A field like the first random case of section 8.7.1, with `waves` as the highest wave number. */
export const bandLimited = (waves: number, cells: number) => ({
  medium: { noise: { type: "band" as const, cut: waves, cells: [cells, cells] as Pair, contrast: 400 } },
});
