// The mesher's input, and the lengths and lines that follow from it.
import { type Box, cornersOf, type Figure, type Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import type { Straight } from "./curves";

export interface FittedInput {
  box: Box;
  /** Straight lines that the mesh must follow, from side to side of the box. */
  lines: [Point, Point][];
  /** The layers in the order of painting, with the holes last. A layer is the union of its figures. */
  layers: { figures: Figure[]; hole: boolean }[];
  /** The edge length to aim for away from small details. No edge is longer than 1.5 times it. */
  size: number;
  /** The edge length along outlines, if it should be smaller than `size`; the mesh grades from it. */
  outlineSize?: number;
  /** A mesh that needs more nodes is refused. */
  mostNodes: number;
}

/** The parts of the mesh that do not depend on the shapes: the box, the lines, a lattice of seeds and the lengths that matter. */
export interface Frame {
  box: Box;
  /** The box's sides, anticlockwise. */
  sides: Straight[];
  lines: Straight[];
  /** The x of the vertical lines and the y of the horizontal ones, sides included, ascending. */
  levels: [number[], number[]];
  /** The lattice's coordinates, which divide the gaps between levels evenly. */
  ticks: [number[], number[]];
  size: number;
  outlineSize: number;
  /** Outlines closer than this to each other or to a line are joined. */
  snap: number;
  /** Distances below this are rounding errors. */
  rounding: number;
  /** The side of a square in spatial searches. */
  bucket: number;
  mostNodes: number;
}

/** `snap` as a fraction of the outline size, or of the narrowest gap between lines if that is less. */
const SNAP = 0.01;
/** An edge may be this much longer than asked, so that rounding never adds a node. */
export const SLACK = 1.001;

export function tooManyNodes(mostNodes: number): Refusal {
  return new Refusal(
    `the fitted mesh needs more than ${mostNodes.toLocaleString("en")} nodes. Use a larger mesh size, or fewer thin shapes and narrow gaps.`,
    ["mesh"],
  );
}

export function frameOf({ box, lines, layers, size, outlineSize = size, mostNodes }: FittedInput): Frame {
  if (!(size > 0 && outlineSize > 0)) throw new Refusal("the mesh size must be positive.", ["mesh"]);
  const longest = Math.max(box[2] - box[0], box[3] - box[1]);
  size = Math.min(size, longest);
  outlineSize = Math.min(outlineSize, size);
  const rounding = 8 * Number.EPSILON * Math.max(longest, ...box.map(Math.abs));

  const runsAt = (axis: number, [a, b]: [Point, Point]) => Math.abs(a[axis] - b[axis]) <= rounding;
  const [xs, ys] = [0, 1].map((axis) => {
    const inner = lines.filter((line) => runsAt(axis, line)).map(([a]) => a[axis]);
    const levels = [box[axis]];
    for (const level of inner.sort((p, q) => p - q))
      if (level > levels[levels.length - 1] + rounding && level < box[axis + 2] - rounding) levels.push(level);
    return [...levels, box[axis + 2]];
  });
  const gaps = [xs, ys].map((levels) => levels.slice(1).map((level, k) => level - levels[k]));
  const parts = (gap: number) => Math.ceil(gap / size / SLACK);
  const [columns, rows] = gaps.map((list) => list.reduce((sum, gap) => sum + parts(gap), 1));
  // Seeds inside holes cost a byte each, and do not count as nodes.
  const perforated = layers.some(({ hole, figures }) => hole && figures.length);
  if (columns * rows > mostNodes * (perforated ? 16 : 1)) throw tooManyNodes(mostNodes);
  const ticksOf = (levels: number[], axis: number) => [
    ...gaps[axis].flatMap((gap, k) => Array.from({ length: parts(gap) }, (_, i) => levels[k] + (gap * i) / parts(gap))),
    box[axis + 2],
  ];

  const snap = SNAP * gaps.flat().reduce((least, gap) => Math.min(least, gap), outlineSize);
  if (!(snap > 100 * rounding))
    throw new Refusal(
      "the mesh is too fine for the precision of the domain's coordinates. Use a larger mesh size, or move the domain nearer to the origin.",
      ["mesh"],
    );
  const line = (a: Point, b: Point): Straight => ({ kind: "line", a, b });
  return {
    box,
    sides: cornersOf(box).map((corner, k, corners) => line(corner, corners[(k + 1) % 4])),
    lines: [
      ...xs.slice(1, -1).map((x) => line([x, box[1]], [x, box[3]])),
      ...ys.slice(1, -1).map((y) => line([box[0], y], [box[2], y])),
      ...lines.filter((ends) => !runsAt(0, ends) && !runsAt(1, ends)).map(([a, b]) => line(a, b)),
    ],
    levels: [xs, ys],
    ticks: [ticksOf(xs, 0), ticksOf(ys, 1)],
    size,
    outlineSize,
    snap,
    rounding,
    bucket: Math.max(outlineSize, size / 8),
    mostNodes,
  };
}

/** The index of the first tick that is not below `value`. */
export function firstTick(ticks: number[], value: number): number {
  let [low, high] = [0, ticks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ticks[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const clampTo = (box: Box, point: Point): Point => [
  Math.min(box[2], Math.max(box[0], point[0])),
  Math.min(box[3], Math.max(box[1], point[1])),
];
