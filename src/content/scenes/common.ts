// The media that the examples and the lessons share.
import type { SceneInput } from "../../core/study/scene/load";
import { channel, disc, LEFT_TO_RIGHT, lattice, NO_FLUX, squares } from "./shapes";

export const TWIN_CHANNELS = {
  medium: {
    background: "2 + sin(7*x + 3*y) * cos(5*y - 2*x)",
    features: [
      channel(0.0213, [0.061, 0.223], [0.447, 0.268], [0.931, 0.217]),
      channel(0.0171, [0.043, 0.521], [0.957, 0.531]),
      channel(0.0171, [0.043, 0.578], [0.52, 0.569], [0.957, 0.579]),
      channel(0.0233, [0.331, 0.659], [0.357, 0.937]),
      disc(0.753, 0.372, 0.0311),
      disc(0.162, 0.813, 0.0267),
    ].map((shape) => ({ shape, value: 1e4 })),
  },
  perforations: [
    disc(0.151, 0.348, 0.0313),
    disc(0.452, 0.399, 0.0287),
    disc(0.649, 0.122, 0.0341),
    disc(0.801, 0.751, 0.0393),
    disc(0.553, 0.847, 0.0361),
  ],
  problem: { type: "diffusion", source: "2*pi^2*sin(pi*x)*sin(pi*y)", boundary: { perforations: NO_FLUX } },
  method: { type: "cem", modes: 2, layers: 4 },
} satisfies SceneInput;

export const OSCILLATING = {
  parameters: { eps: 0.07 },
  mesh: squares(8, 16),
  medium: { background: "1 / ((2 + 1.8*sin(2*pi*x/eps)) * (2 + 1.8*sin(2*pi*y/eps)))" },
  method: { type: "msfem" },
} satisfies SceneInput;

/** κ depends on x alone, and the cells are tall, so along the middle the problem is one-dimensional. */
export const STRIP = {
  parameters: { eps: 0.05 },
  domain: { size: [1, 0.5] },
  mesh: { coarse: [5, 1], refine: 60 },
  medium: { background: "1 / (2 + 1.8*sin(2*pi*x/eps))" },
  problem: { type: "diffusion", boundary: { bottom: NO_FLUX, top: NO_FLUX } },
} satisfies SceneInput;

/** Up to three channels cross the cells of the middle row. */
export const stripes = (count: number) =>
  ({
    mesh: squares(9, 12),
    medium: {
      features: [0.4676, 0.5324, 0.5]
        .slice(0, count)
        .map((y) => ({ shape: channel(0.012, [0.05, y], [0.95, y]), value: 1e4 })),
    },
    problem: { type: "diffusion", source: "1 + 4*y" },
  }) satisfies SceneInput;

export const SIEVE = {
  parameters: { radius: 0.035 },
  mesh: squares(8, 16),
  perforations: [lattice(disc(0.055, 0.055, "radius"), 0.111)],
} satisfies SceneInput;

/** One wall with a gap at each end, through the middle of a column of cells. */
export const WALL = {
  mesh: squares(7, 16),
  perforations: [channel(0.02, [0.5, 0.1], [0.5, 0.9])],
  problem: LEFT_TO_RIGHT,
} satisfies SceneInput;
