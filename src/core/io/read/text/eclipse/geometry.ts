// The sizes of a deck's cells, from DX, DY and DZ, from DXV, DYV and DZV, or from corner points.
import { sum } from "../../../../linalg/matrix";
import { Refusal } from "../../../../scene/refusal";
import { counted, short } from "../../../../scene/wording";
import { type DataArray, type Grading, isLength, type Obstacle, product } from "../../data";
import type { Deck } from "./deck";

/** A size for each cell, and the keyword that gave it. */
type Sizes = Omit<Grading, "index">;

export interface Geometry {
  /** Along I, J and K. */
  sizes: (Sizes | undefined)[];
  origin?: number[];
  /** NaN where the deck does not give enough. */
  volumeOf(cell: number): number;
}

/** Corners count as in line within this share of a cell, since files round them. */
const ROUNDING = 2e-3;

const notRectangles = (name: string, says: string): Obstacle => ({
  reason: `${name} ${says}, so a vertical section is no grid of rectangles. Import a layer, or give a cell size to lay the layers flat.`,
  unless: "cellSize",
});

function listOf({ lists }: Deck, name: string, count: number): Float64Array | undefined {
  const list = lists.get(name);
  if (!list || (list.length === count && list.every(Number.isFinite))) return list;
  throw new Refusal(`${name} should have ${counted(count, "finite value")} for this grid, and has ${list.length}.`);
}

/** Marks the sections in which cells do not lie level beside each other. `slopes` tests a cell along I or J. */
function markSlopes(deck: Deck, name: string, slopes: (cell: number, index: number) => boolean, face?: 1): void {
  const obstacle = notRectangles(name, "puts these cells at different depths");
  for (const index of [0, 1])
    deck.obstruct(name, { ...obstacle, along: [index, 2], face }, (cell) => slopes(cell, index));
}

function blockCentred(deck: Deck): Geometry {
  const { cells } = deck;
  const sizes = [..."XYZ"].map((axis, index): Sizes | undefined => {
    const name = `D${axis}V`;
    if (!deck.lists.has(name)) {
      cells.fillDownwards(`D${axis}`);
      const widths = cells.values(`D${axis}`);
      return widths && { name: `D${axis}`, widths };
    }
    const shape = cells.sizes(name);
    const [list, stride] = [listOf(deck, name, shape[index]) as Float64Array, product(shape.slice(0, index))];
    cells.charge(product(shape));
    const widths = new Float64Array(product(shape));
    for (let cell = 0; cell < widths.length; cell++) widths[cell] = list[Math.floor(cell / stride) % shape[index]];
    return { name, widths };
  });
  const heights = sizes[2]?.widths;
  cells.fillDownwards("TOPS", heights);
  const [tops, depths] = [cells.values("TOPS"), deck.lists.get("DEPTHZ")];
  if (tops && cells.shape) {
    const strides = [1, cells.shape[0]];
    const slopes = (cell: number, index: number) =>
      Math.abs(tops[cell + strides[index]] - tops[cell]) > ROUNDING * (heights?.[cell] ?? 0);
    markSlopes(deck, "TOPS", slopes, 1);
  } else if ((tops ?? depths)?.some((depth, _, all) => depth !== all[0]))
    deck.obstacles.push({ ...notRectangles(tops ? "TOPS" : "DEPTHZ", "gives the cells different depths"), along: [2] });
  const [xs, ys] = sizes.map((each) => each?.widths);
  return { sizes, volumeOf: (cell) => (xs && ys && heights ? xs[cell] * ys[cell] * heights[cell] : Number.NaN) };
}

/** Where each pillar meets the top of the grid, and whether any leans. */
function pillarsOf(coord: Float64Array, depthAt: (i: number, j: number) => number[], [nx, ny]: number[]) {
  const [xs, ys] = [0, 1].map(() => new Float64Array((nx + 1) * (ny + 1)));
  let lean = 0;
  for (let pillar = 0; pillar < xs.length; pillar++) {
    const [x, y, z, xEnd, yEnd, zEnd] = coord.subarray(6 * pillar, 6 * pillar + 6);
    const [top, bottom] = depthAt(pillar % (nx + 1), Math.floor(pillar / (nx + 1)));
    const [dx, dy] = [xEnd - x, yEnd - y].map((run) => (zEnd === z ? 0 : run / (zEnd - z)));
    xs[pillar] = x + dx * (top - z);
    ys[pillar] = y + dy * (top - z);
    lean = Math.max(lean, Math.hypot(dx, dy) * Math.abs(bottom - top));
  }
  return { xs, ys, lean };
}

/** The mean length of each column's and each row's sides in plan, and how far the pillars are from rectangles of those sides. */
function planOf({ xs, ys }: { xs: Float64Array; ys: Float64Array }, [nx, ny]: number[]) {
  const row = nx + 1;
  const apart = (a: number, b: number) => Math.hypot(xs[b] - xs[a], ys[b] - ys[a]);
  const sides = [new Float64Array(nx), new Float64Array(ny)];
  for (let j = 0; j <= ny; j++) {
    for (let i = 0, pillar = j * row; i <= nx; i++, pillar++) {
      if (i < nx) sides[0][i] += apart(pillar, pillar + 1) / (ny + 1);
      if (j < ny) sides[1][j] += apart(pillar, pillar + row) / row;
    }
  }
  const angle = Math.atan2(ys[nx] - ys[0], xs[nx] - xs[0]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const mirror = Math.sign((ys[ny * row] - ys[0]) * cos - (xs[ny * row] - xs[0]) * sin);
  let misfit = 0;
  for (let j = 0, v = 0; j <= ny; v += mirror * sides[1][j++]) {
    for (let i = 0, u = 0; i <= nx; u += sides[0][i++]) {
      const pillar = i + j * row;
      misfit = Math.max(
        misfit,
        Math.hypot(xs[0] + u * cos - v * sin - xs[pillar], ys[0] + u * sin + v * cos - ys[pillar]),
      );
    }
  }
  const area = (i: number, j: number) => {
    const [a, b, c, d] = [0, 1, row + 1, row].map((step) => i + j * row + step);
    return Math.abs((xs[c] - xs[a]) * (ys[d] - ys[b]) - (ys[c] - ys[a]) * (xs[d] - xs[b])) / 2;
  };
  return { sides, misfit, area, upright: Math.abs(angle) < 1e-9 && mirror > 0 };
}

const meanOf = (values: Float64Array) => sum(values) / values.length;

function cornerPoint(deck: Deck): Geometry {
  const shape = deck.cells.sizes("COORD");
  const [nx, ny, nz] = shape;
  const count = product(shape);
  const coord = listOf(deck, "COORD", 6 * (nx + 1) * (ny + 1)) as Float64Array;
  const zcorn = listOf(deck, "ZCORN", 8 * count);
  // ZCORN is an array of 2nx × 2ny × 2nz corners. These lead from a cell's first corner to its others.
  const [east, north, down] = [1, 2 * nx, 4 * nx * ny];
  const firstCorner = (cell: number) =>
    2 * ((cell % nx) + (Math.floor(cell / nx) % ny) * north + Math.floor(cell / (nx * ny)) * down);
  const depthAt = (i: number, j: number) => {
    const corner = Math.min(2 * i, 2 * nx - 1) + Math.min(2 * j, 2 * ny - 1) * north;
    return zcorn ? [zcorn[corner], zcorn[corner + (2 * nz - 1) * down]] : [coord[2], coord[5]];
  };
  const pillars = pillarsOf(coord, depthAt, shape);
  const { sides, misfit, area, upright } = planOf(pillars, shape);
  const [dx, dy] = sides.map(meanOf);
  const slack = ROUNDING * Math.min(dx, dy);
  const regular = misfit <= slack;
  if (!regular) {
    deck.notes.push(
      `The pillars of COORD are up to ${short(misfit, 2)} from a grid of rectangles. A layer is imported cell by cell, as rectangles with the mean width of each column and row.`,
    );
  } else if (!upright)
    deck.notes.push("COORD turns or mirrors the grid on the map. Here I runs along x, and J along y.");
  if (!regular || pillars.lean > slack)
    deck.obstacles.push({ ...notRectangles("COORD", "has pillars that lean or are out of line"), along: [2] });

  deck.cells.charge(4 * count);
  const [xs, ys, heights] = [0, 1, 2].map(() => new Float64Array(count));
  const areas = new Float64Array(nx * ny).map((_, k) => area(k % nx, Math.floor(k / nx)));
  for (let cell = 0; cell < count; cell++) {
    xs[cell] = sides[0][cell % nx];
    ys[cell] = sides[1][Math.floor(cell / nx) % ny];
    const at = firstCorner(cell);
    if (zcorn)
      for (const corner of [at, at + east, at + north, at + east + north])
        heights[cell] += zcorn[corner + down] - zcorn[corner];
    heights[cell] = Math.abs(heights[cell]) / 4;
  }
  if (zcorn) {
    const differ = (cell: number, a: number, b: number) => Math.abs(zcorn[a] - zcorn[b]) > ROUNDING * heights[cell];
    markSlopes(deck, "ZCORN", (cell, index) => {
      const [at, step] = [firstCorner(cell), index ? north : east];
      const last = index ? Math.floor(cell / nx) % ny === ny - 1 : cell % nx === nx - 1;
      return (
        differ(cell, at, at + step) ||
        differ(cell, at + down, at + down + step) ||
        (!last && differ(cell, at + step, at + 2 * step)) ||
        (cell < count - nx * ny && differ(cell, at + down, at + 2 * down))
      );
    });
  }
  // Corner points never prevent the import of a layer. Widths that are only means need not be met closely.
  const inPlan = [xs, ys].map((widths) => ({ name: "COORD", widths, leeway: regular ? 0.02 : 0.25 }));
  return {
    sizes: [...inPlan, zcorn && { name: "ZCORN", widths: heights }],
    origin: regular && upright ? [pillars.xs[0], pillars.ys[0], 0] : undefined,
    volumeOf: (cell) => (zcorn ? areas[cell % (nx * ny)] * heights[cell] : Number.NaN),
  };
}

/** A fault in the geometry leaves the arrays to be described, or imported with a given cell size. */
export function geometryOf(deck: Deck): Geometry {
  try {
    return deck.lists.has("COORD") ? cornerPoint(deck) : blockCentred(deck);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    deck.obstacles.push({ reason: `${error.message} Or give a cell size in its place.`, unless: "cellSize" });
    return { sizes: [], volumeOf: () => Number.NaN };
  }
}

/** The sizes as an array carries them. A size that the deck does not give is NaN. */
export function placementOf({ sizes, origin }: Geometry): Pick<DataArray, "spacing" | "graded" | "origin"> {
  if (!sizes.some(Boolean)) return {};
  const isEven = ({ widths }: Sizes) => isLength(widths[0]) && widths.every((width) => width === widths[0]);
  const graded = sizes.flatMap((each, index) => (each && !isEven(each) ? [{ index, ...each }] : []));
  const spacing = sizes.map((each) =>
    each ? (isEven(each) ? each.widths[0] : meanOf(each.widths.filter(Number.isFinite))) : Number.NaN,
  );
  return { spacing, ...(origin && { origin }), ...(graded.length && { graded }) };
}
