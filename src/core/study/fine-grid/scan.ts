// Looks for what the fine grid cannot show, by sampling the scene more densely along rows of cells. It solves nothing.

import { extremes, sum } from "../../linalg/matrix";
import { Coverer } from "../../mesh/cover";
import { fineSpacing, type Grid, gridCentres } from "../../mesh/grid";
import { sampleMedium } from "../../physics/medium/sampling";
import { fracturesIn } from "../../physics/posed";
import { productOf, stridesOf } from "../../scene/axes";
import { bodiesOf } from "../../scene/bodies";
import type { Point } from "../../scene/figures";
import { boxOfPieces, endsOf } from "../../scene/figures";
import { settingOf } from "../../scene/geometry";
import type { Shape } from "../../scene/shapes";
import type { Scene } from "../scene/load";

/** A place where the cells may misrepresent the scene. */
export interface Flaw {
  at: Point;
  /** Its other end, if it has a length. */
  to?: Point;
  /** About the share by which the cells there are off. */
  size: number;
}

/** A shape, or a gap between shapes, that is only a few cells across. */
export interface ThinPart extends Flaw {
  /** Its thickness in cells, as drawn and as the cells have it. */
  drawn: number;
  shown: number;
}

/** The grid with `density` samples in each cell along one axis, and at most `rows` rows across each other axis. */
const stretched = (grid: Grid, axis: number, density: number, rows = Infinity): Grid => ({
  ...grid,
  fine: grid.fine.map((count, d) => (d === axis ? density * count : Math.min(count, rows))),
});

const pointsOf = (grid: Grid) => {
  const centre = gridCentres(grid);
  return (sample: number): Point => grid.fine.map((_, d) => centre(sample, d));
};

/** Visits each row along an axis, by its first sample and the step to the next. */
function forRows({ fine }: Grid, axis: number, visit: (first: number, step: number) => void): void {
  const step = stridesOf(fine)[axis];
  for (let block = 0; block < productOf(fine); block += step * fine[axis])
    for (let first = block; first < block + step; first++) visit(first, step);
}

/** The shapes that have an area and that the cells do not follow by construction, each with a label for its material. */
export function looseShapes(scene: Scene, { fine }: Grid): { shape: Shape; label: number }[] {
  const [isLine, values] = [fracturesIn(scene), scene.medium.features.map(({ value }) => value)];
  const follows = (shape: Shape) =>
    shape.type === "pixels"
      ? shape.shape.every((count, d) => fine[d] % count === 0)
      : shape.type === "group" || scene.mesh.cells === "fitted";
  return [
    ...scene.medium.features.flatMap(({ shape, value }, k) =>
      isLine[k] ? [] : { shape, label: 2 + values.indexOf(value) },
    ),
    ...scene.perforations.map((shape) => ({ shape, label: 1 })),
  ].filter(({ shape }) => !follows(shape));
}

/** The samples that one axis may take, and the most that a cell gets. An odd count has one at the cell's centre. */
const [SAMPLES, DENSEST] = [4e5, 15];
/** A grid with more cells is not scanned for shapes. */
const MOST_CELLS = 2.2e6;
/** Crossings are gathered in tiles of this many cells a side. */
const TILE = 8;
/** In cells: a staircase changes a part that is THIN by a tenth, and rounding its thickness one that is NARROW. */
export const THIN = 6;
const [SLIVER, NARROW] = [2, 10];
/** So many crossings in a tile belong to a long part, and not to the tip or the cap of a large shape. */
const PERSISTENT = 6;

type Tally = Record<"crossings" | "thin" | "slivers" | "necks" | "drawn" | "shown", number> & { at: Point; to?: Point };

export interface Scan {
  /** The thin parts that the cells' sides do not follow, the worst first. */
  parts: ThinPart[];
  /** The share of each cell that is of another material than its centre. It is left out if the cells may lose a sliver. */
  misplaced?: Float64Array;
}

export function scanOutlines(scene: Scene, grid: Grid): Scan {
  const [shapes, cells] = [looseShapes(scene, grid), productOf(grid.fine)];
  if (!shapes.length || cells > MOST_CELLS) return { parts: [] };
  const misplaced = new Float64Array(cells);
  const density = Math.max(3, Math.min(DENSEST, Math.floor(SAMPLES / cells) | 1));
  const tallies = new Map<string, Tally>();
  for (const axis of grid.fine.keys()) {
    const dense = stretched(grid, axis, density);
    const [coverer, pointAt, length] = [new Coverer(scene, { grid: dense }, true), pointsOf(dense), dense.fine[axis]];
    const labels = new Uint16Array(coverer.finder.count);
    for (const { shape, label } of shapes)
      coverer.coverByCentres(shape, [], (sample) => {
        labels[sample] = label;
      });
    const centresBelow = (sample: number) => Math.round(sample / density);
    const strides = stridesOf(dense.fine);
    const asides = strides.flatMap((stride, d) => (d === axis ? [] : [stride, -stride]));
    /** A row that only grazes a wide shape has the shape on one side, and none of it on the other. */
    const grazes = (middle: number) =>
      asides.some(
        (aside) =>
          labels[middle - aside] !== labels[middle] &&
          [-density, 0, density].every((along) => labels[middle + aside + along * strides[axis]] === labels[middle]),
      );
    const cross = (middle: number, from: number, to: number) => {
      const [at, drawn] = [pointAt(middle), (to - from) / density];
      const tile = at.map((x, d) => Math.floor((((x - grid.origin[d]) / grid.size[d]) * grid.fine[d]) / TILE));
      const key = `${tile} ${labels[middle]}`;
      const tally = tallies.get(key) ?? { crossings: 0, thin: 0, slivers: 0, necks: 0, drawn: 0, shown: 0, at };
      tallies.set(key, tally);
      const stepped = from % density !== 0 || to % density !== 0;
      tally.to = at;
      tally.crossings++;
      tally.thin += Number(stepped && drawn < THIN);
      tally.slivers += Number(stepped && drawn < SLIVER);
      tally.necks += Number(stepped && drawn < SLIVER && !grazes(middle));
      tally.drawn += drawn;
      tally.shown += centresBelow(to) - centresBelow(from);
    };
    forRows(dense, axis, (first, step) => {
      const firstCell = (first - (first % step)) / density + (first % step);
      for (let from = 0, to = 1; to <= length; to++) {
        if (to < length && labels[first + to * step] === labels[first + from * step]) continue;
        if (to - from <= NARROW * density && to - from < length) cross(first + ((from + to) >> 1) * step, from, to);
        const within = to % density;
        if (within) {
          const cell = firstCell + Math.floor(to / density) * step;
          misplaced[cell] = Math.max(misplaced[cell], Math.min(within, density - within) / density);
        }
        from = to;
      }
    });
  }
  const parts = [...tallies.values()].flatMap(({ crossings, thin, slivers, drawn, shown, at, to }) => {
    const off = Math.abs(shown / drawn - 1);
    if (slivers < 2 && thin < PERSISTENT && (crossings < PERSISTENT || off < 0.08)) return [];
    // Even where the mean thickness is right, the steps are worth about half a cell.
    const size = Math.max(off, Math.min(1, (0.5 * thin) / drawn));
    return { at, to, size, drawn: drawn / crossings, shown: shown / crossings, weight: size * crossings };
  });
  const loses = [...tallies.values()].some(({ necks }) => necks >= 2);
  return { parts: parts.sort((a, b) => b.weight - a.weight), misplaced: loses ? undefined : misplaced };
}

/** The bodies that are about a cell across or less, and so may lie between the rows that are scanned. */
export function specks(scene: Scene, grid: Grid): ThinPart[] {
  const spacing = fineSpacing(grid);
  const bodies = looseShapes(scene, grid).flatMap(({ shape }) => bodiesOf(shape, settingOf(scene), 0));
  return bodies.flatMap(({ pieces }) => {
    const [low, high] = endsOf(boxOfPieces(pieces));
    const [at, drawn] = [
      low.map((x, d) => (x + high[d]) / 2),
      Math.min(...low.map((x, d) => (high[d] - x) / spacing[d])),
    ];
    const inside = at.every((x, d) => x >= grid.origin[d] && x < grid.origin[d] + grid.size[d]);
    return inside && drawn < Math.SQRT2 ? { at, size: 1, drawn, shown: 0 } : [];
  });
}

/** The samples of κ in a cell. A prime count is seldom in step with a period. */
const PER_CELL = 7;
/** The rows that are sampled along each axis, also a prime count. */
const ROWS = 17;
/** No cell counts for more than this, so that one jump cannot outweigh the rest of its row. */
const SHARP = 3;

/**
 * How much κ varies within cells that no outline crosses: by what share its arithmetic mean over a cell exceeds its
 * harmonic mean. One value per cell cannot give both. `flaws` has the worst cell of each row, the worst first.
 */
export function variationWithinCells(scene: Scene, grid: Grid): { mean: number; flaws: Flaw[] } {
  const { background, logNormal, noise, grid: table, mobility = 1, features } = scene.medium;
  const formulas = [background, mobility, ...features.map(({ value }) => value)];
  if (!(logNormal ?? noise ?? table) && formulas.every((value) => typeof value === "number"))
    return { mean: 0, flaws: [] };
  const isLine = fracturesIn(scene);
  const layer = { features: [...features.keys()].filter((k) => !isLine[k] && features[k].shape.type !== "group") };
  const plain: Scene = { ...scene, mesh: { ...scene.mesh, cells: "quads" } };
  const flaws: Flaw[] = [];
  const means = grid.fine.map((count, axis) => {
    const dense = stretched(grid, axis, PER_CELL, Math.ceil(ROWS ** (1 / (grid.fine.length - 1))));
    const kept = new Int32Array(productOf(dense.fine)).map((_, k) => k);
    const { kappa, owners } = sampleMedium(
      plain,
      { backgroundMesh: { grid: dense, warnings: [] }, kept },
      undefined,
      layer,
    );
    let total = 0;
    forRows(dense, axis, (first, step) => {
      const excesses = new Float64Array(count).map((_, cell) => {
        const start = first + cell * PER_CELL * step;
        let [values, inverses] = [0, 0];
        for (let k = start; k < start + PER_CELL * step; k += step) {
          if (owners[k] !== owners[start]) return 0;
          values += kappa[k];
          inverses += 1 / kappa[k];
        }
        return Math.min(SHARP, (values * inverses) / PER_CELL ** 2 - 1);
      });
      const [, size] = extremes(excesses);
      flaws.push({ at: pointsOf(dense)(first + (excesses.indexOf(size) * PER_CELL + (PER_CELL >> 1)) * step), size });
      total += sum(excesses);
    });
    return (total * PER_CELL) / kept.length;
  });
  return { mean: Math.max(...means), flaws: flaws.sort((a, b) => b.size - a.size) };
}
