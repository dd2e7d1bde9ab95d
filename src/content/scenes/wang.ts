// A stand-in for the perforated square of Wang (2018), whose holes are only drawn.
import type { SceneInput } from "../../core/study/scene/load";
import { channel, disc, filled, type Pair, squares, staircaseSides } from "./shapes";

const DISCS = [
  [0.13, 0.17, 0.045],
  [0.38, 0.11, 0.035],
  [0.71, 0.16, 0.055],
  [0.89, 0.37, 0.035],
  [0.55, 0.39, 0.045],
  [0.27, 0.44, 0.055],
  [0.09, 0.68, 0.035],
  [0.43, 0.69, 0.045],
  [0.72, 0.63, 0.04],
  [0.24, 0.88, 0.04],
  [0.62, 0.87, 0.035],
  [0.88, 0.84, 0.05],
];

export const CIRCLES = DISCS.map(([x, y, radius]) => disc(x, y, radius));

/** The discs as whole squares of an n × n grid. A circle would take each triangle by its own centre. */
export const staircases = (n: number) =>
  DISCS.map(([x, y, radius]) => {
    const isCorner = ([own]: Pair, k: number, side: Pair[]) => side[k - 1]?.[0] !== own || side[k + 1]?.[0] !== own;
    return {
      type: "polygon" as const,
      points: staircaseSides(n, x, y, radius).flatMap((side) => side.filter(isCorner)),
    };
  });

/** The elastic problem of section 3.2.1. */
export const PULLED = {
  type: "elasticity",
  young: 1e9,
  poisson: 0.22,
  force: [1e7, 1e7],
  boundary: { left: { roller: 0 }, bottom: { roller: 0 }, perforations: { dirichlet: [0, 0] } },
} satisfies SceneInput["problem"];

/** The same discs on squares, for pictures. */
export const HOLED = { mesh: squares(8, 12), perforations: CIRCLES } satisfies SceneInput;

export const SPOT = {
  type: "diffusion",
  source: "100*exp(-400*((x - 0.3)^2 + (y - 0.27)^2))",
} satisfies SceneInput["problem"];

/** A cantilever under its own weight. */
export const FIBRES = {
  domain: { size: [2, 1] },
  mesh: { coarse: [10, 5], refine: 10 },
  medium: {
    features: filled(
      [
        channel(0.04, [0.1, 0.34], [1.9, 0.34]),
        channel(0.04, [0.1, 0.46], [1.2, 0.46]),
        channel(0.04, [0.5, 0.74], [1.9, 0.74]),
      ],
      1e4,
    ),
  },
  problem: { type: "elasticity" },
} satisfies SceneInput;

const block = (x: number, y: number) => `(abs(x - ${x}) < 0.05)*(abs(y - ${y}) < 0.05)`;

/** The tracer of chapter 5. The source and the sink each fill a square of a 10 × 10 grid. */
export const DIPOLE = {
  type: "transport",
  flow: "stokes",
  diffusivity: 0.03,
  endTime: 0.5,
  steps: 15,
  inflow: 0,
  source: `${block(0.25, 0.65)} - ${block(0.65, 0.25)}`,
} satisfies SceneInput["problem"];
