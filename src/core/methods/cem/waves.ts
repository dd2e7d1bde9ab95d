// CEM for the Helmholtz form B = R − iD (Jin, Ye and Chung, equations 3, 8 and 12). The absorbing boundary stays in the
// skeleton, so cells are condensed in real numbers, and D enters a small dense problem at the end of each patch solve.

import { damping, realPart } from "../../equations/helmholtz/helmholtz";
import { mapsOver } from "../../estimators/spectral-verdicts";
import { factorise } from "../../linalg/cholesky";
import type { Damping } from "../../linalg/congruence";
import { apply } from "../../linalg/elements";
import { solveDense } from "../../linalg/lu";
import { asColumn, dot, gather, type Matrix, ones, pickRows, positionsOf, zeros } from "../../linalg/matrix";
import { FIXED, FREE, KEPT } from "../../linalg/plan";
import { type HeldFactor, withSharedFactor } from "../../linalg/shared-factor";
import { solveCoarse } from "../../multiscale/coarse-system";
import { CondensedBasis, condense } from "../../multiscale/patches/condensed-cell";
import { gluedCell } from "../../multiscale/patches/patch";
import { placed } from "../../multiscale/patches/patch-solver";
import { loadColumns, type Skeleton, type SkeletonPatch, skeletonOf } from "../../multiscale/patches/skeleton";
import { unitColumns } from "../../multiscale/spectral/step";
import { summedAtNodes } from "../../physics/fields";
import { type Model, scalarModel } from "../../physics/model";
import { type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { Refusal } from "../../scene/refusal";
import { eliminate } from "../../solvers/direct";
import { complexBasis, conjugate, interleave, split, withMultiplesByI, withZeroImaginary } from "./complex";
import {
  type CellInput,
  type CemCell,
  cemCellTask,
  cemPatchTask,
  type PatchSolution,
  type ReducedCell,
  reduceCell,
  solvePatch,
} from "./condensed";
import { continuous, type Strategy } from "./strategy";
import { followingWave, unresolvedCells, waveCauses, waveRatios } from "./wave-diagnosis";
import { PROJECTION } from "./wording";

interface WaveCell extends ReducedCell {
  /** The skeleton nodes that lie on an absorbing boundary, and the matrix D among them. */
  damping: Damping;
}

/** The interior must stay definite at a k² this much higher, so that it is never near a resonance. */
const MARGIN = 1.25;

/**
 * Condenses the real part R of `wave` on a cell. The absorbing nodes join the skeleton, and so do the nodes that a
 * factorisation must keep back to stay definite: about one for each standing wave that fits in the cell.
 */
export const waveCellTask: Task<CellInput & { wave: Operator }, CemCell<WaveCell>> = {
  ...cemCellTask,
  name: "cem-wave-cell",
  run(input) {
    const { operator, wave } = input;
    const roles = input.roles.slice();
    const absorbing = damping(wave);
    const weights = apply(absorbing, asColumn(ones(roles.length))).data;
    const damped = Int32Array.from(roles.keys()).filter((i) => weights[i] > 0 && roles[i] !== FIXED);
    for (const node of damped) roles[node] = KEPT;
    const plan = gluedCell(operator).plan(roles);
    const { factor } = factorise(plan, stiffness(realPart(wave, MARGIN)));
    for (const node of factor.droppedUnknowns ?? []) if (roles[node] === FREE) roles[node] = KEPT;
    const cell = reduceCell(input, (q) => condense({ ...realPart(wave), fixed: operator.fixed }, roles, q));
    const nodes = damped.map((node) => cell.condensed.skeleton.indexOf(node));
    const matrix = damped.length ? pickRows(apply(absorbing, unitColumns(roles.length, damped)), damped) : zeros(0, 0);
    return { ...cell, reduced: { ...cell.reduced, damping: { nodes, matrix } } };
  },
};

/** A pivot this small leaves a patch's solution to rounding. */
const RESONANT = 1e-12;

/** Solves (T − iD)x = b on a patch's skeleton. Each load is in the split layout. */
function solveDamped(patch: SkeletonPatch<WaveCell>, skeleton: Skeleton, right: Matrix) {
  const { maps, matrix } = skeleton;
  const roles = skeleton.outer.slice();
  for (const [k, { damping }] of patch.cells.entries()) for (const node of damping.nodes) roles[maps[k][node]] ||= KEPT;
  const solveWith = (real: HeldFactor) => solveAround(patch, maps, positionsOf(roles, KEPT), real, right);
  // T is definite while the coarse cells are short against the wave, and Cholesky is the cheaper test of that.
  const solved = withSharedFactor(skeleton.plan(roles), matrix, (real) =>
    real.dropped || real.smallestPivot < 1e-6 ? undefined : solveWith(real),
  );
  if (solved) return solved;
  const lu = eliminate(skeleton.ownPlan(roles), matrix, true);
  return solveWith({ ...lu, substitute: (b, sweeps) => sweeps.reduce((x, sweep) => lu[sweep](x), b) });
}

/** With S the Schur complement of T on the damped nodes, the matrix [[S, D], [−D, S]]: real parts above imaginary ones. */
function dampedSystem(cells: WaveCell[], maps: Int32Array[], kept: Int32Array, schur: Matrix): Matrix {
  const n = kept.length;
  const system = zeros(2 * n, 2 * n);
  for (let i = 0; i < n; i++) {
    const row = schur.data.subarray(i * n, (i + 1) * n);
    system.data.set(row, 2 * n * i);
    system.data.set(row, 2 * n * (n + i) + n);
  }
  cells.forEach(({ damping: { nodes, matrix } }, k) => {
    const own = nodes.map((node) => kept.indexOf(maps[k][node]));
    for (let entry = 0; entry < matrix.data.length; entry++) {
      const i = own[Math.floor(entry / own.length)];
      const j = own[entry % own.length];
      if (i < 0 || j < 0) continue;
      system.data[2 * n * i + n + j] += matrix.data[entry];
      system.data[2 * n * (n + i) + j] -= matrix.data[entry];
    }
  });
  return system;
}

/** Solves (T − iD)x = b, given the elimination of all but the damped nodes, which are `kept`. */
function solveAround(
  { cells, loads }: SkeletonPatch<WaveCell>,
  maps: Int32Array[],
  kept: Int32Array,
  real: HeldFactor,
  right: Matrix,
) {
  let resonant = real.dropped > 0 || real.smallestPivot < RESONANT;
  const swept = real.substitute(right, ["forward"]);
  if (kept.length) {
    const [n, columns, firsts] = [kept.length, swept.columns / 2, loadColumns(loads)];
    // Where the real and the imaginary part of each complex entry lie in `swept`.
    const places = new Int32Array(2 * n * columns);
    loads.forEach(({ values }, k) => {
      for (let j = 0, half = values.columns / 2; j < half; j++) {
        for (let i = 0, at = firsts[k] / 2 + j; i < n; i++, at += columns) {
          places[at] = kept[i] * swept.columns + firsts[k] + j;
          places[at + n * columns] = places[at] + half;
        }
      }
    });
    const loaded = { rows: 2 * n, columns, data: gather(swept.data, places) };
    const { x, dropped } = solveDense(dampedSystem(cells, maps, kept, real.schur), loaded);
    for (let k = 0; k < places.length; k++) swept.data[places[k]] = x.data[k];
    resonant ||= dropped > 0;
  }
  return { ...real.substitute(swept, ["backward"]), dropped: Number(resonant) };
}

export const wavePatchTask: Task<SkeletonPatch<WaveCell>, PatchSolution[]> = {
  ...cemPatchTask,
  name: "cem-wave-patch",
  run(given) {
    const patch = { ...given, loads: given.loads.map((load) => ({ ...load, values: split(conjugate(load.values)) })) };
    const skeleton = skeletonOf(patch);
    const solved = solvePatch(patch, skeleton, (right) => solveDamped(patch, skeleton, right));
    return solved.map((own) => ({ ...own, values: interleave(own.values), force: interleave(own.force) }));
  },
};

const POWER_STEPS = 5;

export const complex = (model: Model): Strategy => ({
  ...continuous(model),
  // The modes are those of diffusion in the same medium, and know nothing of k.
  modeModel: () => scalarModel(model, true),
  modeRule: (rule, relaxed) => followingWave(model, rule, relaxed),
  async condense(ids, given, context) {
    const { cells } = scalarModel(model, true);
    const inputs = ids.map((id, k) => ({ ...given[k], wave: model.cells[id].operator }));
    return (await context.map(waveCellTask, inputs)).map(({ condensed, reduced }, k) => ({
      ...placed(cells[ids[k]], condensed, reduced),
      localBasis: complexBasis(new CondensedBasis(condensed), reduced.damping),
    }));
  },
  patchTask: wavePatchTask,
  embedded: withZeroImaginary,
  realSpan: withMultiplesByI,
  checkSingularPatch(place) {
    throw new Refusal(
      `the patch around cell (${place.join(", ")}) resonates at this k, so its basis functions do not exist. Change k a little, or use a finer coarse grid or more modes.`,
      ["problem", "wavenumber"],
    );
  },
  // The whole load at each node goes to the last cell that has the node.
  correctedFlux(flux, { corrector }) {
    const owned = new Float64Array(flux.length);
    if (corrector === "off") return owned;
    const totals = summedAtNodes(model, flux);
    for (const { nodes, offset } of model.cells.toReversed()) {
      for (const [i, node] of nodes.entries()) [owned[offset + i], totals[node]] = [totals[node], 0];
    }
    return owned;
  },
  // A wave's A_H is indefinite, so the power steps are measured by C. Their growth is the largest |β|.
  lock(system, timesC) {
    let y: Float64Array = ones(system.trial.size);
    let growth = 0;
    for (let step = 0; step <= POWER_STEPS; step++) {
      const load = timesC(y);
      growth = Math.sqrt(dot(y, load));
      if (!(growth > 0)) return 0;
      if (step < POWER_STEPS) y = solveCoarse(system, load).map((value) => value / growth);
    }
    return growth;
  },
  mayNotDecay: (problem) => unresolvedCells(problem).length > 0,
  ownCauses: waveCauses,
  ownMaps({ rule, modes }) {
    const ratios = waveRatios(model, rule);
    return [mapsOver(model, rule, modes)("wave-ratio", "Wave ratio ρ", ({ id }) => ratios[id])];
  },
  // Jin, Ye and Chung, equations 3 and 8.
  basisWording(relaxed) {
    const local = relaxed
      ? String.raw`B(\psi_j,v)+s(\pi\psi_j-\varphi_j,\pi v)=0`
      : String.raw`\pi\psi_j=\varphi_j,\ \ B(\psi_j,v)=0\ \text{ if }\ \pi v=0`;
    return {
      equation: String.raw`\begin{gathered}${local}\\B=a-k^2(\cdot,\cdot)-ik(\sqrt\kappa\,\cdot,\cdot)_\Gamma\end{gathered}`,
      note: `${PROJECTION} Nothing is minimised, and the test functions are the conjugates.`,
    };
  },
});
