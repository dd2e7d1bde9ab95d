// Forecasts of memory and work, from counts alone.

import type { Grid } from "../mesh/grid";
import { productOf } from "../scene/axes";

/** What decides the cost of a scene: a regular grid of equal-sided cells that would cost about as much. */
export interface Sizes {
  coarse: number[];
  refine: number;
  /** The unknowns at each node. */
  components?: number;
  /** Whether the components are a complex number's two parts. */
  waves?: boolean;
  /** Transport's time steps, pressure solves, and a guess at its first-order explicit steps. */
  transport?: { steps: number; pressures: number; explicitSteps: number };
  /** The time levels of a slab, where there are slabs. */
  levels?: number;
}

/** The fine edges along a coarse one, on average. */
export const refinementOf = ({ coarse, fine }: Grid): number =>
  (productOf(fine) / productOf(coarse)) ** (1 / fine.length);

/** `halved` says that each coarse rectangle is two cells. */
export function sizesOf(grid: Grid, halved: boolean): Sizes {
  const factor = halved ? Math.SQRT2 : 1;
  return {
    coarse: grid.coarse.map((count) => factor * count),
    refine: Math.max(1, refinementOf(grid) / factor),
  };
}

/** A rough forecast, from counts alone, so that it can be made before anything is allocated. */
export interface Cost {
  bytes: number;
  /** Multiply-adds, counting slow bookkeeping at its equivalent. */
  work: number;
}

/** No scene may be forecast to need more. A WebAssembly heap ends at 4 GB, and a browser tab near there. */
export const MEMORY_LIMIT = 3e9;

let limit = MEMORY_LIMIT;

/** The bytes that a scene may need on this device. */
export const memoryLimit = (): number => limit;

/** Lowers the limit for a small device. Each thread has its own, so the page and every worker must call this. */
export function limitMemory(bytes: number): void {
  limit = Math.min(bytes, MEMORY_LIMIT);
}

export const total = (...costs: Cost[]): Cost =>
  costs.reduce((a, b) => ({ bytes: a.bytes + b.bytes, work: a.work + b.work }));

/**
 * A nested dissection factor on a grid with these `counts` of points, with `width` unknowns per point, each coupled to points
 * up to `reach` away (George 1973: 31/4 n log₂ n entries and 10 n^1.5 operations on a square).
 */
export function factorCost(counts: number[], width = 1, reach = 1): Cost {
  if (counts.length > 2) return solidFactorCost(counts, width, reach);
  const unknowns = productOf(counts) * width;
  const side = Math.min(...counts);
  const perRow = width * Math.min(reach, side) * reach * Math.max(6, 7.75 * Math.log2(side / reach) - 14);
  const front = Math.min(unknowns, 2 * side * reach * width);
  return {
    bytes: 8 * (unknowns * Math.min(perRow, unknowns / 2) + 2 * front ** 2),
    work: unknowns * Math.min((10 * (front / 2) ** 2) / Math.max(1, side / reach), unknowns ** 2 / 6),
  };
}

/** The same on a box, fitted to counts of dense fronts: a cube of side n has 12 n⁴ entries and takes 3.1 n⁶ operations. */
function solidFactorCost(counts: number[], width: number, reach: number): Cost {
  const unknowns = productOf(counts) * width;
  // Points within reach of each other are eliminated together, as one point with more unknowns.
  const groups = counts.map((count) => Math.max(1, count / reach));
  const [[c, b, a], each] = [groups.toSorted((p, q) => p - q), unknowns / productOf(groups)];
  // Cuts across the thinnest axis begin once the pieces are cubes.
  const perRow = each * (Math.max(5 * c, 12.3 * c - 145) + 7.75 * c * Math.log2(b / c));
  const front = Math.min(unknowns, Math.min(a / b + 0.5, 2) * b * c * each);
  return {
    bytes: 8 * (unknowns * Math.min(perRow, unknowns / 2) + 2 * front ** 2),
    work: unknowns * Math.min((c * each) ** 2 * (10 * (b - c) + 3.1 * c) * Math.min(a / b, 2), unknowns ** 2 / 6),
  };
}

/** The counts of a square or a cube with this side. */
export const cubeOf = ({ coarse }: Sizes, side: number): number[] => coarse.map(() => side);

export const nodesPerCell = ({ coarse, refine }: Sizes): number => (refine + 1) ** coarse.length;
export const cellsOf = ({ coarse }: Sizes): number => productOf(coarse);

/** The nodes of all coarse cells together. */
export const nodeCount = (sizes: Sizes): number => cellsOf(sizes) * nodesPerCell(sizes);

/** The nodes on the outline of a square, or the surface of a cube, with so many fine cells along a side. */
export const rimNodes = ({ coarse: { length } }: Sizes, side: number): number =>
  (side + 1) ** length - Math.max(0, side - 1) ** length;

/** A coarse system with `width` unknowns at each vertex. */
export const vertexSystemCost = ({ coarse }: Sizes, width: number): Cost =>
  factorCost(
    coarse.map((count) => count + 1),
    width,
  );

/** The mesh, the medium, the fields, and the records kept per coarse cell. */
export function modelCost(sizes: Sizes): Cost {
  const nodes = nodeCount(sizes);
  return { bytes: 200 * nodes + 6000 * cellsOf(sizes), work: 3000 * nodes + 1e5 * cellsOf(sizes) };
}

/** A grid of the scene's proportions, with this share of its fine cells. */
export const fineCounts = ({ coarse, refine }: Sizes, share = 1): number[] =>
  coarse.map((count) => count * refine * share ** (1 / coarse.length));

/** Ordering, assembling and factoring on a fine grid whose cells each bring `width` unknowns, and solving for some loads. */
export function fineFactorCost(counts: number[], width: number, loads: number): Cost {
  const [factor, corners] = [factorCost(counts, width), 2 ** counts.length * productOf(counts) * width];
  return total(factor, { bytes: 15 * corners, work: 3500 * corners * width + 2 * (loads - 1) * factor.bytes });
}

/** One direct solve on the fine grid. */
export const referenceCost = (sizes: Sizes, width = 1): Cost => fineFactorCost(fineCounts(sizes), width, 1);

export const times = (factor: number, { bytes, work }: Cost): Cost => ({ bytes: factor * bytes, work: factor * work });

/** `count` eigenproblems on squares or cubes of `side` fine cells, for `modes` modes each. */
export function spectraCost(sizes: Sizes, count: number, side: number, modes: number): Cost {
  const nodes = productOf(cubeOf(sizes, side + 1));
  const vectors = Math.min(nodes, 2 ** Math.ceil(Math.log2(Math.max(8, modes + 1))));
  const basis = Math.min(nodes, 4 * vectors + 40);
  const factor = factorCost(cubeOf(sizes, side + 1));
  return {
    bytes: factor.bytes + 8 * nodes * (basis + 2 * count * vectors),
    work: count * (factor.work + nodes * basis * (2 * basis + 200) + 10 * basis ** 3),
  };
}

/** The cells of a patch along each axis. */
export const patchSpans = ({ coarse }: Sizes, layers: number): number[] =>
  coarse.map((count) => Math.min(count, 2 * layers + 1));

/** Overlapping patches share most of their fronts, which divides their work by about this if a thread can keep them. */
export const SHARING = 2.5;

/** The most bytes of fronts that a thread keeps. It keeps a factor only if that fills at most a quarter of them. */
const KEPT_FRONTS = 1e8;

/**
 * Condensed cells, and a patch solve per cell with `functions` right-hand sides and `width` coarse unknowns per cell.
 * Each fine node has `copies` unknowns. `iterated` is the work of a patch that is not factored.
 */
export function patchesCost(
  sizes: Sizes,
  layers: number,
  functions: number,
  width: number,
  copies = 1,
  iterated?: number,
): Cost {
  const { coarse, refine } = sizes;
  const cells = cellsOf(sizes);
  const spans = patchSpans(sizes, layers);
  const members = productOf(spans);
  const rim = copies * rimNodes(sizes, refine);
  const interior = factorCost(cubeOf(sizes, refine + 1), copies);
  const patch = factorCost(
    spans.map((span) => span * refine),
    copies,
  );
  const whole = layers >= Math.max(...coarse) - 1;
  const system = factorCost(coarse, width, 2 * layers + 1);
  const living = members * width;
  const factored = (patch.work + 30 * members * rim ** 2) / (4 * patch.bytes < KEPT_FRONTS ? SHARING : 1);
  return {
    bytes:
      cells * (interior.bytes + 16 * rim ** 2 + members * (8 * (rim + functions) * functions * (whole ? 2 : 1) + 300)) +
      patch.bytes +
      Math.min(KEPT_FRONTS, KEPT_FRONTS / 4 + 4 * patch.bytes, cells * patch.bytes) +
      1.8 * system.bytes,
    work:
      cells * (interior.work + (whole ? 0 : (iterated ?? factored)) + living * (living + rim) * (rim + 30)) +
      system.work,
  };
}

/** One local solve in each coarse cell, and a coarse system with one unknown at each vertex. */
export function hatsCost(sizes: Sizes): Cost {
  const cell = factorCost(cubeOf(sizes, sizes.refine + 1));
  const nodes = nodeCount(sizes);
  return total(factorCost(sizes.coarse), {
    bytes: cell.bytes + 100 * nodes,
    work: cellsOf(sizes) * cell.work + 3000 * nodes,
  });
}
