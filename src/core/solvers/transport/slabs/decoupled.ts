// Solves a slab that is continuous in time, A = D⊗M + Mₜ⊗C. In the eigenvectors of Mₜ⁻¹D it falls apart into a system
// dM + C for each eigenvalue d, and a conjugate pair is one real system with two unknowns per node. So the factors
// grow with the number of levels, and not with its square.
import { multiply } from "../../../linalg/dense";
import { type LuFactor, solveDense, solveLu } from "../../../linalg/lu";
import { addToRows, identity, type Matrix, pickColumns, zeros } from "../../../linalg/matrix";
import { orderingCentres } from "../../../mesh/mesh";
import { slabMatrix, slabPlan } from "../../stepping/slab";
import { type FlowMesh, spaceMatrices } from "./operator";
import { timeModes } from "./time-modes";
import { timeMass } from "./timing";

export interface SlabFactor {
  /** The change from time levels to the real and imaginary parts of the eigenvectors, and back. */
  into: Matrix;
  back: Matrix;
  factors: LuFactor[];
}

/** The changes of basis, and the matrices dM + C with a plan to factor them. */
export function decoupled(flowMesh: FlowMesh, steps: number, tau: number) {
  const { values, vectors: back } = timeModes(steps);
  const used = values.flatMap(([, im], j) => (im ? [2 * j, 2 * j + 1] : [2 * j]));
  const weighted = multiply(timeMass({ steps, tau, broken: false }), pickColumns(back, used));
  const into = zeros(back.columns, steps + 1);
  addToRows(into, used, solveDense(weighted, identity(steps + 1)).x);

  const { mass, advection, leaving } = spaceMatrices(flowMesh);
  const matrices = values.map(([re, im]) =>
    slabMatrix({
      steps: 1,
      terms: [
        { step: 0, time: [re / tau, im / tau, -im / tau, re / tau], space: mass },
        { step: 0, time: [1, 0, 0, 1], space: advection },
      ],
    }),
  );
  const ofCells = orderingCentres(flowMesh.mesh);
  const centres = new Float64Array(ofCells.length + 2 * leaving.length).map(
    (_, k) => ofCells[k < ofCells.length ? k : 2 * leaving[(k - ofCells.length) >> 1].cell + (k & 1)],
  );
  return { into, back, matrices, plan: slabPlan(matrices[0], 1, centres, new Uint8Array(mass.pattern.size)) };
}

/** At each node, adds `weight` times one level of `from` to one level of `to`. */
function addLevel(nodes: number, weight: number, from: Matrix, source: number, to: Matrix, target: number): void {
  const { columns, data: given } = from;
  const { data: sums } = to;
  const [stride, step] = [given.length / nodes, sums.length / nodes];
  for (let i = source * columns, k = target * columns; i < given.length; i += stride, k += step)
    for (let j = 0; j < columns; j++) sums[k + j] += weight * given[i + j];
}

/** A⁻¹B */
export function solveSlab({ into, back, factors }: SlabFactor, load: Matrix): Matrix {
  const levels = back.rows;
  const nodes = load.rows / levels;
  const solution = zeros(load.rows, load.columns);
  for (const [j, factor] of factors.entries()) {
    const own = zeros(2 * nodes, load.columns);
    for (let k = 0; k < 2 * levels; k++)
      addLevel(nodes, into.data[2 * j * levels + k], load, k % levels, own, +(k >= levels));
    const solved = solveLu(factor, own);
    for (let k = 0; k < 2 * levels; k++)
      addLevel(nodes, back.data[(k >> 1) * back.columns + 2 * j + (k & 1)], solved, k & 1, solution, k >> 1);
  }
  return solution;
}
