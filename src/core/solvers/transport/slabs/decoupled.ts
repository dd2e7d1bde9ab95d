// Solves a slab that is continuous in time, A = D⊗M + Mₜ⊗C. In the eigenvectors of Mₜ⁻¹D it falls apart into a system
// dM + C for each eigenvalue d, and a conjugate pair is one real system with two unknowns per node. So the factors
// grow with the number of levels, and not with its square.

import { unknownPattern } from "../../../fem/components";
import { multiply } from "../../../linalg/dense";
import { type ElementWriter, elementOffsets, type StoredMatrix, stored } from "../../../linalg/elements";
import { blockwiseSum } from "../../../linalg/kronecker";
import { type LuFactor, solveDense, solveLu } from "../../../linalg/lu";
import { addToRows, identity, type Matrix, pickColumns, rowRange, sliceColumns, zeros } from "../../../linalg/matrix";
import { orderingCentres } from "../../../mesh/mesh";
import { Recent } from "../../../runtime/recent";
import { slabPlan } from "../../stepping/slab";
import { type FlowMesh, spaceMatrices } from "./operator";
import { timeMass } from "./timing";

type Complex = [re: number, im: number];

const minus = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const over = (x: Complex, [c, d]: Complex): Complex => times(x, [c / (c * c + d * d), -d / (c * c + d * d)]);

/** The leading minors of σD − dM for steps of length 1, from the empty one to the determinant. */
function minorsOf(steps: number, [re, im]: Complex, sigma = 1): Complex[] {
  const coupling = times([sigma / 2 - re / 6, -im / 6], [-sigma / 2 - re / 6, -im / 6]);
  const minors: Complex[] = [[1, 0]];
  for (let k = 0; k <= steps; k++) {
    const diagonal: Complex = k % steps ? [(-2 * re) / 3, (-2 * im) / 3] : [sigma / 2 - re / 3, -im / 3];
    minors.push(minus(times(diagonal, minors[k]), times(coupling, minors[k - 1] ?? [0, 0])));
  }
  return minors;
}

const [SETTLED, MOST_SWEEPS] = [1e-14, 2000];

/** The eigenvalues, by the iteration of Weierstrass, Durand and Kerner. */
function eigenvaluesOf(steps: number): Complex[] {
  const leading = minorsOf(steps, [1, 0], 0)[steps + 1];
  const roots = Array.from({ length: steps + 1 }, (_, k): Complex => {
    const angle = 0.4 + (2 * Math.PI * k) / (steps + 1);
    return [Math.cos(angle), 2 * Math.sin(angle)];
  });
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let moved = 0;
    for (const [k, root] of roots.entries()) {
      const others = roots.reduce((all, other, j) => (j === k ? all : times(all, minus(root, other))), leading);
      const change = over(minorsOf(steps, root)[steps + 1], others);
      roots[k] = minus(root, change);
      moved = Math.max(moved, Math.hypot(...change));
    }
    if (moved < SETTLED) return roots;
  }
  throw new Error("The eigenvalues of a slab did not converge.");
}

const REAL = 1e-9;

/**
 * The eigenpairs of Dx = dMₜx for steps of length 1, with one of each conjugate pair and two columns for each vector. Both
 * matrices are tridiagonal and D is skew but for two corners, so the eigenvalues are simple and the vectors well apart.
 */
function timeModes(steps: number): { values: Complex[]; vectors: Matrix } {
  const values = eigenvaluesOf(steps)
    .filter(([, im]) => im > -REAL)
    .map(([re, im]): Complex => [re, im > REAL ? im : 0]);
  const vectors = zeros(steps + 1, 2 * values.length);
  for (const [j, value] of values.entries()) {
    const minors = minorsOf(steps, value);
    let power: Complex = [1, 0];
    for (let k = 0; k <= steps; k++) {
      vectors.data.set(over(minors[k], power), k * vectors.columns + 2 * j);
      power = times(power, [value[0] / 6 - 1 / 2, value[1] / 6]);
    }
  }
  return { values, vectors };
}

export interface SlabFactor {
  /** The change from time levels to the real and imaginary parts of the eigenvectors, and back. */
  into: Matrix;
  back: Matrix;
  factors: LuFactor[];
}

/** The eigenvalues and the changes of basis. All the patches of a scene ask for the same. */
const bases = new Recent<{ values: Complex[] } & Pick<SlabFactor, "into" | "back">>(1e4);

function basisInTime(steps: number, tau: number) {
  const { values, vectors: back } = timeModes(steps);
  const used = values.flatMap(([, im], j) => (im ? [2 * j, 2 * j + 1] : [2 * j]));
  const weighted = multiply(timeMass({ steps, tau, broken: false }), pickColumns(back, used));
  const into = zeros(back.columns, steps + 1);
  addToRows(into, used, solveDense(weighted, identity(steps + 1)).x);
  return { values, into, back };
}

/** dM + C, with the real and the imaginary part at each node. */
function complexSum([re, im]: Complex, mass: StoredMatrix, advection: StoredMatrix): ElementWriter {
  const [{ starts }, firsts] = [mass.pattern, elementOffsets(mass.pattern)];
  return (e, out, offset) => {
    const n = starts[e + 1] - starts[e];
    for (let i = 0, k = firsts[e] | 0; i < n; i++) {
      for (let j = 0, at = offset + 4 * i * n; j < n; j++, k++, at += 2) {
        out[at] = out[at + 2 * n + 1] = re * mass.values[k] + advection.values[k];
        out[at + 1] = im * mass.values[k];
        out[at + 2 * n] = -im * mass.values[k];
      }
    }
  };
}

/** The changes of basis, and the matrices dM + C with a plan to factor them. */
export function decoupled(flowMesh: FlowMesh, steps: number, tau: number) {
  const { values, into, back } = bases.get(`${steps} ${tau}`, steps ** 2, () => basisInTime(steps, tau));
  const { leaving, ...inSpace } = spaceMatrices(flowMesh);
  const [mass, advection] = [inSpace.mass, inSpace.advection].map(stored);
  const pattern = unknownPattern(mass.pattern, 2);
  const matrices = values.map(([re, im]) => ({ pattern, write: complexSum([re / tau, im / tau], mass, advection) }));
  const ofCells = orderingCentres(flowMesh.mesh);
  const centres = new Float64Array(ofCells.length + 2 * leaving.length).map(
    (_, k) => ofCells[k < ofCells.length ? k : 2 * leaving[(k - ofCells.length) >> 1].cell + (k & 1)],
  );
  return { into, back, matrices, plan: slabPlan(matrices[0], 1, centres, new Uint8Array(mass.pattern.size)) };
}

/** A⁻¹B */
export const solveSlab = ({ into, back, factors }: SlabFactor, load: Matrix): Matrix =>
  blockwiseSum(
    factors.map((factor, j) => [
      sliceColumns(back, 2 * j, 2 * j + 2),
      solveLu(factor, blockwiseSum([[rowRange(into, 2 * j, 2 * j + 2), load]])),
    ]),
  );
