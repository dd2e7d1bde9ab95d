// The scenes of Jin, Ye and Chung, shared by their paper, the examples and the lesson on pollution.
import type { SceneInput } from "../../core/study/scene/load";
import { cem, type Method } from "./methods";
import { NO_FLUX, type Pair } from "./shapes";

export const COARSE_Q1: Method = { type: "fem" };

export const waveCem = (layers: number | "all" | "auto", changes = {}) =>
  cem(4, layers, { weight: "scaled", ...changes });

/** The boundary data g = ik(d·n − 1)u, for the wave u = exp(ik d·x) with k = 16 and d = (0.6, 0.8) (equation 21). */
function incoming(factor: number): { absorbing: [string, string] } {
  const phase = "16*(0.6*x + 0.8*y)";
  return { absorbing: [`${factor}*16*sin(${phase})`, `-${factor}*16*cos(${phase})`] };
}

/** Model 1: a plane wave crosses a uniform square. */
export const PLANE_WAVE: SceneInput = {
  problem: {
    type: "helmholtz",
    wavenumber: 16,
    source: 0,
    boundary: { left: incoming(1.6), right: incoming(0.4), bottom: incoming(1.8), top: incoming(0.2) },
  },
};

/** The wave u = exp(ikx), driven on the left, guided by two walls and let out on the right. */
export const duct = (wavenumber: number): SceneInput => ({
  problem: {
    type: "helmholtz",
    wavenumber,
    source: 0,
    boundary: { left: { dirichlet: 1 }, bottom: NO_FLUX, top: NO_FLUX },
  },
});

export const pointSource = (wavenumber: number, point: Pair): SceneInput => ({
  problem: { type: "helmholtz", wavenumber, source: 0, point },
});

/** An expression that is 1 within `half` of the middle of each period, along both axes. */
const nearMiddles = (period: number, half: number) =>
  ["x", "y"].map((axis) => `(abs(mod(${axis}, ${period}) - ${period / 2}) < ${half})`).join(" * ");

const SQUARES = `1 - 0.75 * ${nearMiddles(0.1, 0.02)}`;
const BOX = "(abs(x - 0.125) < 0.025) * (abs(y - 0.5) < 0.05)";

/** The source of equation 22, moved to the middle. The floor keeps the exponent finite where the bump has ended. */
const bump = (x: string, y: string) => `exp(-1 / max(0.001, 1 - 400*((${x} - 0.5)^2 + (${y} - 0.5)^2)))`;

/** The two nodes of a grid of 200 cells around a coordinate, each with its hat. */
const nodesAround = (x: string) => [
  [`floor(200*${x})/200`, `(1 - mod(200*${x}, 1))`],
  [`floor(200*${x} + 1)/200`, `mod(200*${x}, 1)`],
];

/** The bump's bilinear interpolant on that grid, whose load is the mass matrix times its nodal values. */
const NODAL_BUMP = nodesAround("x")
  .flatMap(([x, across]) => nodesAround("y").map(([y, up]) => `${across} * ${up} * ${bump(x, y)}`))
  .join(" + ");

const driven = (background: string, source: string): SceneInput => ({
  medium: { background },
  problem: { type: "helmholtz", wavenumber: 16, source },
});

/** Stand-ins for the media of Models 2 and 3, which the paper only pictures. */
export const SLOW_SQUARES = driven(SQUARES, bump("x", "y"));
export const SLOW_SQUARES_NODAL = driven(SQUARES, NODAL_BUMP);
export const SLOW_GRAINS = driven(
  `1 - 0.999 * (abs(x - 0.5) < 0.25) * (abs(y - 0.5) < 0.25) * ${nearMiddles(0.05, 0.01)}`,
  BOX,
);
export const FAST_CHANNELS = driven("1 + 999 * (abs(x - 0.5) < 0.44) * (abs(mod(y, 0.2) - 0.135) < 0.005)", BOX);
