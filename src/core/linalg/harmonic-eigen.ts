// Eigenproblems among all harmonic extensions of some unknowns, without forming those extensions.
import { multiply, multiplyTransposed } from "./dense";
import { type Eigenpairs, largestPairs, NULL, normalised } from "./eigen";
import { apply, type ElementMatrix, residentProduct } from "./elements";
import { asOneElement } from "./fronts";
import { DROP_BELOW } from "./indefinite";
import { WIDTH } from "./lanczos-basis";
import { difference, type Matrix, sideBySide, sliceColumns } from "./matrix";
import type { Plan } from "./plan";
import { ResidentFactor } from "./resident-factor";
import { eliminateIndefinite, putElements, sweepsOf } from "./resident-indefinite";
import { runNow, withWorkspace } from "./workspace";

/** The residual at which the vectors are as good as a dense solver's, so that dependence among them can be told. */
const SHARP = 1e-10;

interface HarmonicEigenproblem {
  /** The plan keeps the unknowns that are extended. It holds one for each vector of the kernel, to make S definite. */
  plan: Plan;
  /** A symmetric matrix, which may be a saddle matrix. Its Schur complement S is the energy of an extension. */
  matrix: ElementMatrix;
  /** The mass matrix M, on the first of the unknowns. The eigenvectors have only those. */
  mass: ElementMatrix;
  /** The vectors Z without energy, orthonormal in M. */
  kernel: Matrix;
}

/**
 * The kernel, and then the smallest pairs of Sg = λEᵀMEg up to `count` in all, with the extensions Eg as vectors.
 *
 * With S = UᵀU, block Lanczos runs on U⁻ᵀEᵀ(M − MZZᵀM)EU⁻¹, whose largest eigenvalues are 1/λ. E and Eᵀ are the two
 * sweeps of the sparse factor, so a few dozen vectors are extended in place of one for each kept unknown.
 */
export function harmonicEigenpairs({ plan, matrix, mass, kernel }: HarmonicEigenproblem, count: number): Eigenpairs {
  const { pivotStarts, borderStarts } = plan.layout;
  const fronts = plan.children.length;
  const [free, n] = [pivotStarts[fronts], borderStarts[fronts] - borderStarts[fronts - 1]];
  const wanted = Math.min(count - kernel.columns, n);
  if (wanted <= 0) return { values: new Float64Array(kernel.columns), vectors: kernel };
  const weighed = kernel.columns ? apply(mass, kernel) : kernel;

  const { thetas, extensions } = withWorkspace((space) => {
    const { kernels } = space;
    const factor = runNow(eliminateIndefinite(space, plan, matrix, runNow(putElements(space, matrix)), DROP_BELOW));
    const [densePlan, schur] = asOneElement(factor.schur);
    const dense = runNow(new ResidentFactor(space, densePlan.layout).eliminate(densePlan, schur));
    const { forward, backward } = sweepsOf(space, factor);
    // Held unknowns all read the row after the others, which stays zero.
    const [rows, rank] = [free + n, factor.layout.rank.subarray(0, kernel.rows)];
    const addMassProduct = residentProduct(space, mass, { rank, held: rows });
    const newPanel = () => space.zeros((rows + 1) * WIDTH);
    const deflating = Array.from({ length: Math.ceil(kernel.columns / WIDTH) }, (_, k) => {
      const own = sliceColumns(weighed, k * WIDTH, Math.min((k + 1) * WIDTH, kernel.columns));
      const address = newPanel();
      kernels.scatterRows(own.rows, own.columns, space.put(own.data), space.putInts(rank), address, WIDTH);
      return address;
    });
    const [extended, product, square] = [newPanel(), newPanel(), space.allocate(WIDTH * WIDTH)];
    const keptPart = (panel: number) => panel + 8 * free * WIDTH;
    const extend = (from: number, to: number) => {
      kernels.clear(free * WIDTH, to);
      space.doubles.copyWithin(keptPart(to) / 8, from / 8, from / 8 + n * WIDTH);
      dense.sweep("backward", keptPart(to), WIDTH);
      backward(to, WIDTH);
    };
    const panel = keptPart(product);
    const operator = (from: number) => {
      extend(from, extended);
      kernels.clear((rows + 1) * WIDTH, product);
      addMassProduct(extended, product, WIDTH);
      for (const vectors of deflating) {
        kernels.panelOverlaps(rows, vectors, extended, square);
        kernels.panelUpdate(rows, 1, product, -1, vectors, square, WIDTH);
      }
      forward(product, WIDTH);
      dense.sweep("forward", panel, WIDTH);
    };
    const found = largestPairs(space, { n, operator, panel, wanted, tolerance: SHARP });
    const panels = found.ritz.map(newPanel);
    for (const [k, vectors] of found.ritz.entries()) extend(vectors, panels[k]);
    const thetas = found.thetas.filter((theta) => theta > NULL * found.thetas[0]);
    return { thetas, extensions: normalised(space, panels, rank, thetas) };
  });
  const level = kernel.columns && thetas.length && multiply(kernel, multiplyTransposed(weighed, extensions));
  return {
    values: Float64Array.of(...new Float64Array(kernel.columns), ...thetas.map((theta) => 1 / theta)),
    vectors: sideBySide([kernel, level ? difference(extensions, level) : extensions]),
  };
}
