// Two continua and fractures: stand-ins for the media of Cheung et al. (2018), which are only pictured, and a fractured rock.
import type { SceneInput } from "../../core/study/scene/load";
import type { Method } from "./methods";
import { channel, filled, grids, LEFT_TO_RIGHT, type Pair, rectangle, squares } from "./shapes";

const counting = (count: number) => Array.from({ length: count }, (_, k) => k);

/** Ranges of x and of y, in units of 1/128: five channels, a row of dashes and 49 blocks. */
const BOXES = [
  [6, 122, 26, 28],
  [10, 118, 65, 67],
  [20, 122, 99, 101],
  [43, 45, 6, 60],
  [91, 93, 75, 122],
  ...counting(14).map((i) => [8 * i + 10, 8 * i + 14, 69, 71]),
  ...counting(7).flatMap((i) => counting(7).map((j) => [16 * i + 10, 16 * i + 14, 16 * j + 10, 16 * j + 12])),
];

/** The boxes as whole cells of a fine grid, since their edges pass through the centres of a grid of 64. */
function boxes(fine: number, mirrored: boolean) {
  return BOXES.map((box) => {
    const [left, right, bottom, top] = box.map((at) => Math.ceil((at * fine) / 128 - 0.5) / fine);
    return mirrored ? rectangle([bottom, left], [top, right]) : rectangle([left, bottom], [right, top]);
  });
}

const SINES = "2*pi^2*sin(pi*x)*sin(pi*y)";

/** One continuum. A contrast of 1 is a uniform medium. */
export const oneContinuum = (contrast: number, method: Method, coarse = 8, fine = 64): SceneInput => ({
  mesh: grids(coarse, fine),
  medium: { features: contrast === 1 ? [] : filled(boxes(fine, false), contrast) },
  problem: { type: "diffusion", source: SINES },
  method,
});

/** The second continuum is the first's mirror image. */
const mirrored = (first: object = {}, second: object = {}) => [
  ...boxes(64, false).map((shape) => ({ shape, value: 1e4, ...first })),
  ...boxes(64, true).map((shape) => ({ shape, value: 1e6, continuum: 2 as const, ...second })),
];

/** Two continua with the coefficients of the paper's experiment 1. */
export const steadyPair = (method: Method, source: string | number = SINES): SceneInput => ({
  mesh: squares(8, 8),
  medium: { features: mirrored() },
  problem: { type: "dual-continuum", sources: [source, 1] },
  method,
});

/** An expression that is 1 at the fine nodes within 1/16 of a place, 0 at the others, and linear between them. */
const plateau = (axis: string, at: number) => `max(0, min(1, 5 - 64*abs(${axis} - ${at})))`;

/** Two continua with the coefficients of its experiment 2. */
export const transientPair = (method: Method, steps = 5): SceneInput => ({
  mesh: squares(8, 8),
  medium: { background: 0.1, features: mirrored({ capacity: 100 }, { capacity: 1e4 }) },
  problem: {
    type: "dual-continuum",
    exchange: 25,
    sources: [0, `${plateau("x", 0.25)} * ${plateau("y", 0.75)}`],
    transient: true,
    capacities: [10, 1e3],
    endTime: 5,
    steps,
  },
  method,
});

/** Two fractures that cross, two side by side, and one by itself. None reaches a side. */
const FRACTURES = [
  channel(1e-4, [0.06, 0.7], [0.45, 0.8], [0.8, 0.92]),
  channel(1e-4, [0.3, 0.93], [0.7, 0.56]),
  channel(1e-4, [0.05, 0.39], [0.68, 0.42]),
  channel(1e-4, [0.3, 0.455], [0.95, 0.485]),
  channel(1e-4, [0.2, 0.08], [0.55, 0.2], [0.92, 0.16]),
];

const fractures = (continuum: 1 | 2) => FRACTURES.map((shape) => ({ shape, value: 1e6, fracture: true, continuum }));

/** Flow from left to right through one continuum. */
export const fracturedRock = (method: Method): SceneInput => ({
  mesh: squares(8, 10),
  medium: { background: "1 + 0.3*sin(7*x + 3*y) * cos(5*y - 2*x)", features: fractures(1) },
  problem: LEFT_TO_RIGHT,
  method,
});

/** The pores, which are fed, and the fissures, which the fractures belong to. Both drain at the sides. */
export const poresAndFissures = (problem: object = {}): SceneInput => ({
  mesh: squares(8, 10),
  medium: { background: 0.5, features: fractures(2) },
  problem: { type: "dual-continuum", exchange: 20, sources: [1, 0], ...problem },
  method: { type: "cem", modes: 6, layers: 3 },
});

/** The same rock, full at first and not fed. The pores store ten times as much. */
export const DRAINING = poresAndFissures({
  sources: [0, 0],
  transient: true,
  initial: "sin(pi*x) * sin(pi*y)",
  capacities: [10, 1],
  endTime: 0.6,
  steps: 25,
});

/** The middle of a cell that the two parallel fractures cross. */
export const TWO_FRACTURES: Pair = [0.44, 0.44];
