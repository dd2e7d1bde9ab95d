// One coarse cell's snapshots and eigenproblem (Chung, Efendiev and Li, section 2.2).

import { assembleMatrix } from "../../fem/assembly";
import { laplace } from "../../fem/forms";
import { multiplyTransposed } from "../../linalg/dense";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply } from "../../linalg/elements";
import { factoriseLu } from "../../linalg/lu";
import { addScaled, addToRows, type Matrix, pickRows, sum, zeros } from "../../linalg/matrix";
import { ritzPairs } from "../../linalg/ritz";
import { columnSquares } from "../../linalg/spans";
import { cellAreasOf } from "../../mesh/mesh";
import { unitColumns } from "../../multiscale/spectral/step";
import type { Task } from "../../runtime/runner";
import { applySlab, type SlabForm } from "../../solvers/stepping/slab";
import { decoupled, solveSlab } from "../../solvers/transport/slabs/decoupled";
import {
  type FlowMesh,
  inflowSides,
  massOn,
  onSides,
  onTraces,
  openSides,
} from "../../solvers/transport/slabs/operator";
import {
  atEnd,
  atJumps,
  atStart,
  formOf,
  levelsOf,
  type Timing,
  throughout,
  unknownsAtLevels,
} from "../../solvers/transport/slabs/timing";

export interface LocalProblem {
  /** The coarse cell K, its oversampled patch K⁺, and the positions of K's nodes among those of K⁺. */
  cell: FlowMesh;
  patch: FlowMesh;
  rows: Int32Array;
  /** The time levels of the slab, those of the snapshots from the earlier start T*, and the slab's own among those. */
  timing: Timing;
  long: Timing;
  slabLevels: number[];
}

export const allNodes = ({ mesh }: FlowMesh) => new Int32Array(mesh.cells.size).map((_, node) => node);

/** The unknowns that can have data: all of the first level, and those of later levels where the flow enters. */
export function dataUnknowns(local: LocalProblem): number[] {
  const levels = levelsOf(local.long);
  const entering = new Set(inflowSides(local.patch).flatMap(({ nodes }) => nodes));
  const later = Array.from({ length: levels - 1 }, (_, k) => k + 1);
  return [...unknownsAtLevels(allNodes(local.patch), levels, [0]), ...unknownsAtLevels([...entering], levels, later)];
}

/** The solutions on K⁺ for some right-hand sides (equation 11). */
export function solveOnPatch({ patch, long: timing }: LocalProblem, load: Matrix): Matrix {
  const { plan, matrices, into, back } = decoupled(patch, timing.broken ? 1 : timing.steps, timing.tau);
  const factor = { into, back, factors: matrices.map((matrix) => factoriseLu(plan, matrix).factor) };
  if (!timing.broken) return solveSlab(factor, load);
  const [nodes, levels, solution] = [allNodes(patch), levelsOf(timing), zeros(load.rows, load.columns)];
  for (let step = 0; step < timing.steps; step++) {
    const rows = unknownsAtLevels(nodes, levels, [2 * step, 2 * step + 1]);
    const own = pickRows(load, rows);
    if (step) {
      const before = pickRows(solution, unknownsAtLevels(nodes, levels, [2 * step - 1]));
      addToRows(own, unknownsAtLevels(nodes, 2, [0]), apply(massOn(patch), before));
    }
    addToRows(solution, rows, solveSlab(factor, own));
  }
  return solution;
}

function normalised(vectors: Matrix): Matrix {
  const { columns, data } = vectors;
  const factors = columnSquares(vectors).map((size) => 1 / Math.sqrt(size || 1));
  for (let k = 0; k < data.length; k += columns) for (let j = 0; j < columns; j++) data[k + j] *= factors[j];
  return vectors;
}

/** The form 2s, of the values at both ends and on both sides of every jump, in time and in space. */
function tracesForm({ cell, timing }: LocalProblem): SlabForm {
  const storage = massOn(cell);
  const sides = throughout(timing, onTraces(cell, openSides(cell)));
  return formOf(timing, atStart(storage), atEnd(timing, storage), atJumps(timing, [1, 0, 0, 1], storage), sides);
}

/** The weight of the H¹ norm, which orders the many snapshots that have no jumps in a layered or stagnant flow. */
const TIE_BREAK = 1e-7;

/** The form 2a of discontinuous elements, of the jumps within K. */
function jumpsForm({ cell, timing }: LocalProblem): SlabForm {
  const { mesh } = cell;
  const areas = cellAreasOf(mesh);
  const little = (TIE_BREAK * sum(areas)) / (timing.steps * timing.tau);
  const inner = openSides(cell).filter((side) => side.other > side.cell);
  const jumps = onSides(mesh.cells.size, inner, (flux) =>
    [1, -1, -1, 1].map((sign) => sign * (Math.abs(flux) + little)),
  );
  return formOf(
    timing,
    atJumps(timing, [1, -1, -1, 1], massOn(cell)),
    throughout(timing, jumps),
    throughout(timing, assembleMatrix(mesh, laplace, areas.fill(little))),
  );
}

export const gram = (form: SlabForm, vectors: Matrix) => multiplyTransposed(vectors, applySlab(form, vectors));
const traceOf = ({ rows, data }: Matrix) => sum(data.filter((_, k) => k % (rows + 1) === 0));

/** The shift γ as a share of a typical eigenvalue, and the share of a snapshot below which the forms see only rounding. */
const [SHIFT, UNSEEN] = [1e-3, 1e-14];

/** The `count` smallest pairs of a(φ, η) = λs(φ, η) among the snapshots, cut back to K and the slab. */
export const transportModesTask: Task<LocalProblem & { count: number }, Eigenpairs> = {
  name: "transport-modes",
  label: "Snapshots and eigenproblems",
  run(local) {
    const { patch, rows, timing, long, slabLevels, count } = local;
    const levels = levelsOf(long);
    const snapshots = normalised(solveOnPatch(local, unitColumns(levels * patch.mesh.cells.size, dataUnknowns(local))));
    const own = pickRows(snapshots, unknownsAtLevels(rows, levels, slabLevels));
    const s = gram(tracesForm(local), own);
    const a = timing.broken
      ? gram(jumpsForm(local), own)
      : gram(formOf(long, throughout(long, assembleMatrix(patch.mesh, laplace))), snapshots);
    // The traces give 2s, so a is doubled too.
    if (!timing.broken) addScaled(a.data, 1, a.data);
    const size = traceOf(a);
    // Combinations that miss K are null in both forms. This gives them λ = ∞, as a POD would drop them.
    for (let k = 0; k < a.data.length; k += a.rows + 1) a.data[k] += (UNSEEN * size) / a.rows;
    return ritzPairs(own, a, s, (SHIFT * size) / traceOf(s), count);
  },
};
