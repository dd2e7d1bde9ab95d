// Finding the fine cells that lie in a box, or next to a given cell.

import type { Pattern } from "../linalg/elements";
import { binOf } from "../linalg/matrix";
import type { Box, Point } from "../scene/figures";
import type { Formula } from "../scene/terms";
import { fineSpacing, type Grid, gridCentres } from "./grid";
import { type Cells, cellCentres, uniformPattern } from "./mesh";
import { cellsAtNodes, neighboursOf } from "./neighbours";

/** An index of the cells of a background mesh by their centres. */
export interface CellFinder {
  count: number;
  centre(cell: number, axis: number): number;
  x(cell: number): number;
  y(cell: number): number;
  /** It is undefined on a flat mesh. */
  z(cell: number): number | undefined;
  /** Visits at least the cells whose centres lie in the box. */
  within(box: Box, visit: (cell: number, x: number, y: number, z?: number) => void): void;
  /** Visits the cells that share a side with this one, or with `byCorners` any node. */
  around(cell: number, byCorners: boolean, visit: (other: number) => void): void;
}

export const centreOf = (finder: CellFinder, cell: number): Point =>
  [finder.x(cell), finder.y(cell), finder.z(cell)].filter((at) => at !== undefined);

export const atCentre = (formula: Formula, finder: CellFinder, cell: number): number =>
  formula(finder.x(cell), finder.y(cell), finder.z(cell));

function gridFinder(grid: Grid): CellFinder {
  const { fine, origin } = grid;
  const spacing = fineSpacing(grid);
  const [[nx, ny, nz = 1], [hx, hy, hz], [left, bottom, back]] = [fine, spacing, origin];
  const heightOf = (layer: number) => (hz === undefined ? undefined : back + (layer + 0.5) * hz);
  return {
    count: nx * ny * nz,
    centre: gridCentres(grid),
    x: (cell) => left + ((cell % nx) + 0.5) * hx,
    y: (cell) => bottom + ((((cell / nx) | 0) % ny) + 0.5) * hy,
    z: (cell) => heightOf((cell / (nx * ny)) | 0),
    within(box, visit) {
      const place = (d: number, end: number) => (box[end * fine.length + d] - origin[d]) / spacing[d] - 0.5;
      const [i0, j0, k0 = 0] = fine.map((_, d) => Math.max(0, Math.ceil(place(d, 0))));
      const [i1, j1, k1 = 0] = fine.map((count, d) => Math.min(count - 1, Math.floor(place(d, 1))));
      for (let k = k0; k <= k1; k++) {
        const z = heightOf(k);
        for (let j = j0; j <= j1; j++)
          for (let i = i0; i <= i1; i++)
            visit((k * ny + j) * nx + i, left + (i + 0.5) * hx, bottom + (j + 0.5) * hy, z);
      }
    },
    around(cell, byCorners, visit) {
      const i = cell % nx;
      const j = ((cell / nx) | 0) % ny;
      const k = (cell / (nx * ny)) | 0;
      for (let c = Math.max(0, k - 1); c <= Math.min(nz - 1, k + 1); c++)
        for (let b = Math.max(0, j - 1); b <= Math.min(ny - 1, j + 1); b++)
          for (let a = Math.max(0, i - 1); a <= Math.min(nx - 1, i + 1); a++)
            if (byCorners || Math.abs(a - i) + Math.abs(b - j) + Math.abs(c - k) <= 1) visit((c * ny + b) * nx + a);
    },
  };
}

function meshFinder({ origin, size, fine }: Grid, all: Cells): CellFinder {
  const centres = cellCentres(all);
  const count = centres.length / 2;
  const { starts, unknowns } = all.cells;
  const bucket = (at: number, d: number) => binOf(((at - origin[d]) / size[d]) * fine[d], fine[d]);
  const inBuckets = () => {
    const homes = new Int32Array(count).map(
      (_, c) => bucket(centres[2 * c + 1], 1) * fine[0] + bucket(centres[2 * c], 0),
    );
    return cellsAtNodes(uniformPattern(fine[0] * fine[1], homes, 1));
  };
  // A scene without drawn shapes needs none of these.
  let buckets: Pattern | undefined;
  let atNodes: Pattern | undefined;
  let across: Int32Array | undefined;
  return {
    count,
    centre: (cell, d) => centres[2 * cell + d],
    x: (cell) => centres[2 * cell],
    y: (cell) => centres[2 * cell + 1],
    z: () => undefined,
    within(box, visit) {
      buckets ??= inBuckets();
      const [i0, j0, i1, j1] = box.map((at, k) => bucket(at, k % 2));
      for (let j = j0; j <= j1; j++) {
        for (let k = buckets.starts[j * fine[0] + i0]; k < buckets.starts[j * fine[0] + i1 + 1]; k++) {
          const cell = buckets.unknowns[k];
          visit(cell, centres[2 * cell], centres[2 * cell + 1]);
        }
      }
    },
    around(cell, byCorners, visit) {
      for (let k = starts[cell]; k < starts[cell + 1]; k++) {
        if (byCorners) {
          atNodes ??= cellsAtNodes(all.cells);
          for (let n = atNodes.starts[unknowns[k]]; n < atNodes.starts[unknowns[k] + 1]; n++)
            visit(atNodes.unknowns[n]);
        } else {
          across ??= neighboursOf(all.cells);
          if (across[k] >= 0) visit(across[k]);
        }
      }
    },
  };
}

export const finderOf = ({ grid, all }: { grid: Grid; all?: Cells }): CellFinder =>
  all ? meshFinder(grid, all) : gridFinder(grid);
