// One coarse cell's snapshots and eigenproblem (Chung, Efendiev and Li, section 2.2).

import { assembleMatrix } from "../../fem/assembly";
import { laplace } from "../../fem/forms";
import { symmetricProduct } from "../../linalg/dense";
import type { Eigenpairs } from "../../linalg/eigen";
import { apply } from "../../linalg/elements";
import { factoriseLu } from "../../linalg/lu";
import { addToRows, type Matrix, pickRows, sum, zeros } from "../../linalg/matrix";
import { fewDensePairs, ritzPairs, upright } from "../../linalg/ritz";
import { columnSquares } from "../../linalg/spans";
import { cellAreasOf, cellCount } from "../../mesh/mesh";
import { unitColumns } from "../../multiscale/spectral/step";
import type { Task } from "../../runtime/runner";
import { applySlab, type SlabForm } from "../../solvers/stepping/slab";
import { decoupled, type SlabFactor, solveSlab } from "../../solvers/transport/slabs/decoupled";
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
import { unitLoadGrams } from "./unit-loads";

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

const upTo = (length: number) => Array.from({ length }, (_, k) => k);

export const allNodes = ({ mesh }: FlowMesh) => new Int32Array(mesh.cells.size).map((_, node) => node);

/** The unknowns that can have data: all of the first level, and those of later levels where the flow enters. */
export function dataOf({ patch, long }: LocalProblem) {
  const levels = levelsOf(long);
  const entering = [...new Set(inflowSides(patch).flatMap(({ nodes }) => nodes))];
  const order = [...new Set([...entering, ...allNodes(patch)])];
  const atLevel = (level: number) => (level ? entering : order).map((node) => node * levels + level);
  return { order, entering: entering.length, unknowns: upTo(levels).flatMap(atLevel) };
}

function factorOn({ patch, long: timing }: LocalProblem): SlabFactor {
  const { plan, matrices, into, back } = decoupled(patch, timing.broken ? 1 : timing.steps, timing.tau);
  return { into, back, factors: matrices.map((matrix) => factoriseLu(plan, matrix).factor) };
}

/** The solutions on K⁺ for some right-hand sides (equation 11). */
export function solveOnPatch(local: LocalProblem, load: Matrix, factor = factorOn(local)): Matrix {
  const { patch, long: timing } = local;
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

/** The form 2s, of the values at both ends and on both sides of every jump, in time and in space. */
export function tracesForm({ cell, timing }: LocalProblem): SlabForm {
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

const diagonal = ({ rows, data }: Matrix) => new Float64Array(rows).map((_, k) => data[k * (rows + 1)]);

/** The shift γ as a share of a typical eigenvalue, and the share of a snapshot below which the forms see only rounding. */
const [SHIFT, UNSEEN] = [1e-3, 1e-14];

/**
 * Gives λ = ∞ to the combinations that are null in both forms because they miss K, as a POD would drop them. Each snapshot
 * counts as if divided by the root of its entry in `squares`. Returns γ.
 */
function regularise(a: Matrix, s: Matrix, squares: Float64Array): number {
  const traceOf = (form: Matrix) => sum(diagonal(form).map((entry, k) => entry / (squares[k] || 1)));
  const size = traceOf(a);
  for (const [k, square] of squares.entries()) a.data[k * (a.rows + 1)] += (UNSEEN * size * (square || 1)) / a.rows;
  return (SHIFT * size) / traceOf(s);
}

const cutBack = ({ rows, long, slabLevels }: LocalProblem, functions: Matrix): Matrix =>
  pickRows(functions, unknownsAtLevels(rows, levelsOf(long), slabLevels));

const sizeOf = ({ patch, long }: LocalProblem): number => levelsOf(long) * patch.mesh.cells.size;

function discontinuousModes(local: LocalProblem, count: number): Eigenpairs {
  const snapshots = solveOnPatch(local, unitColumns(sizeOf(local), dataOf(local).unknowns));
  const own = cutBack(local, snapshots);
  const [a, s] = [jumpsForm(local), tracesForm(local)].map((form) => symmetricProduct(own, applySlab(form, own)));
  return ritzPairs(own, a, s, regularise(a, s, columnSquares(snapshots)), count);
}

/** Here a is ∫∫∇φ·∇η over K⁺ and the longer slab. The eigenproblem gives the modes' loads, and one more solve the modes. */
function continuousModes(local: LocalProblem, count: number): Eigenpairs {
  const { patch, rows, long, slabLevels } = local;
  const [factor, { order, entering, unknowns }] = [factorOn(local), dataOf(local)];
  // The traces give 2s, so a is doubled too.
  const gradients = assembleMatrix(patch.mesh, laplace, new Float64Array(cellCount(patch.mesh)).fill(2));
  const [a, s] = unitLoadGrams(factor, order, entering, [
    { form: formOf(long, throughout(long, gradients)), nodes: allNodes(patch), levels: upTo(levelsOf(long)) },
    { form: tracesForm(local), nodes: rows, levels: slabLevels },
  ]);
  const { values, vectors } = fewDensePairs(a, s, regularise(a, s, diagonal(a)), count);
  const loads = zeros(sizeOf(local), vectors.columns);
  addToRows(loads, unknowns, vectors);
  return { values, vectors: upright(cutBack(local, solveOnPatch(local, loads, factor))) };
}

/** The `count` smallest pairs of a(φ, η) = λs(φ, η) among the snapshots, cut back to K and the slab. */
export const transportModesTask: Task<LocalProblem & { count: number }, Eigenpairs> = {
  name: "transport-modes",
  label: "Snapshots and eigenproblems",
  run: (local) => (local.timing.broken ? discontinuousModes : continuousModes)(local, local.count),
};
