// Forecasts of the memory and the work that spectral velocity spaces take.
import { type Cost, cellsOf, type Sizes, total, vertexSystemCost } from "../../solvers/cost";
import { localFlowCost } from "../../solvers/stokes/cost";
import type { ModeOptions } from "./modes";

/** The cost of the modes on `count` patches that are `span` coarse cells wide. */
export function flowModesCost({ refine, coarse }: Sizes, options: ModeOptions, count: number, span: number): Cost {
  const { modes, snapshots, coupling, margin = 0 } = options;
  const side = Math.min(span * refine + (snapshots === "harmonic" ? 0 : 2 * margin), refine * Math.max(...coarse));
  // Lanczos extends a few vectors for each mode, in place of all the harmonic snapshots.
  const extended = snapshots === "harmonic" && coupling !== "dg" ? Math.min(5 * modes + 50, 16 * side) : 16 * side;
  return localFlowCost(count, side, snapshots === "randomized" ? 2 * modes + 10 : extended, Math.min(modes, 16 * side));
}

/** The cost of the conforming space, with `added` online functions at each vertex. */
export function conformingCost(sizes: Sizes, options: ModeOptions, added = 0): Cost {
  const [cells, { refine }] = [cellsOf(sizes), sizes];
  const width = Math.min(2 * options.modes, 8 * refine);
  const columns = 8 * width + 4 * added;
  return total(
    flowModesCost(sizes, options, cells, 2),
    flowModesCost(sizes, options, 2 * cells, 1.4),
    localFlowCost(cells, refine, columns, columns),
    localFlowCost(2 * added * cells, 2 * refine, 1, 1),
    vertexSystemCost(sizes, 3 * width + added),
  );
}
