// The local problems on one piece of a coarse cell (Wang 2018, sections 5.2 and 5.3).

import { multiply, multiplyTransposed } from "../../linalg/dense";
import { dominantVectors } from "../../linalg/dominant";
import { addToRows, identity, type Matrix, pickRows, scaledRows, zeros } from "../../linalg/matrix";
import { seededRandom } from "../../linalg/random";
import { independentPart } from "../../linalg/ritz";
import { firstColumns } from "../../multiscale/spectral/step";
import type { Task } from "../../runtime/runner";
import {
  adjointOf,
  type Elements,
  type FluxForm,
  fluxesAlone,
  fluxMass,
  fromValues,
  ROWS,
  type System,
  VALUE,
} from "../../solvers/transport/mixed/elements";
import { type MixedSolve, steadySolver } from "../../solvers/transport/mixed/hybrid";

interface Local<Kind = FluxForm> {
  elements: Elements;
  form: Kind;
}

/** Some sides of a piece, and for each function a column of what leaves through them. */
interface Opening {
  sides: number[];
  traces: Matrix;
}

function extend({ edges, areas }: Elements, solve: MixedSolve, { sides, traces }: Opening): Matrix {
  const outflows = zeros(edges.size, traces.columns);
  const rows = sides.map((side) => edges.unknowns[side]);
  addToRows(outflows, rows, traces);
  return fluxesAlone(solve(zeros(ROWS * areas.length, traces.columns), outflows));
}

/** The fluxes of equations 5.12 and 5.15, or those of the adjoint problems 5.14 and 5.16. */
export const fluxExtensionTask: Task<Local<System> & { openings: Opening[] }, Matrix[]> = {
  name: "flux-extension",
  label: "Flux functions",
  run({ elements, form, openings }) {
    const solve = steadySolver(elements, form);
    return openings.map((opening) => extend(elements, solve, opening));
  },
};

/** The Gram matrix ∫D⁻¹q·w of the snapshots of each interface. The snapshots themselves are too large to keep. */
export const fluxSnapshotsTask: Task<Local & { interfaces: number[][] }, Matrix[]> = {
  name: "flux-snapshots",
  label: "Flux snapshots",
  run({ elements, form, interfaces }) {
    const solve = steadySolver(elements, form);
    return interfaces.map((sides) => {
      const snapshots = extend(elements, solve, { sides, traces: identity(sides.length) });
      return multiplyTransposed(snapshots, fluxMass(elements, snapshots));
    });
  },
};

interface InteriorModes {
  /** The real parts of the eigenvalues. */
  eigenvalues: number[];
  /** Concentrations of zero mean, orthonormal in L², and their trial and test fluxes. */
  values: Matrix;
  trial: Matrix;
  test: Matrix;
}

/** A block of 2L + 6 vectors gains a factor of about three on the Lth mode in each sweep. */
const [SPARE, SWEEPS] = [6, 10];

/** Equations 5.19 and 5.20. The problem is not symmetric, so the modes are Schur vectors: they span what the eigenvectors do. */
export const interiorTask: Task<Local & { count: number }, InteriorModes> = {
  name: "interior-modes",
  label: "Interior modes",
  run({ elements, form, count }) {
    const { areas } = elements;
    const [roots, inverseRoots] = [0.5, -0.5].map((power) => areas.map((area) => area ** power));
    const solve = steadySolver(elements, form);
    // The iteration works on √area·c, in which L² is Euclidean.
    const sourcesOf = (vectors: Matrix) => fromValues(scaledRows(vectors, roots));
    const rows = Int32Array.from(areas, (_, t) => ROWS * t + VALUE);
    const inverse = (vectors: Matrix) => scaledRows(pickRows(solve(sourcesOf(vectors)), rows), roots);
    const [random, start] = [seededRandom(1), zeros(areas.length, Math.min(areas.length - 1, 2 * count + SPARE))];
    let block: Matrix = { ...start, data: start.data.map(() => random() - 0.5) };
    for (let sweep = 0; sweep < SWEEPS && block.columns; sweep++) block = independentPart(inverse(block)).basis;
    if (!block.columns) {
      const none = fromValues(block);
      return { eigenvalues: [], values: none, trial: none, test: none };
    }
    const { vectors, inverses } = dominantVectors(multiplyTransposed(block, inverse(block)), count + 1);
    const modes = multiply(block, firstColumns(vectors, count));
    return {
      eigenvalues: inverses,
      values: fromValues(scaledRows(modes, inverseRoots)),
      trial: fluxesAlone(solve(sourcesOf(modes))),
      test: fluxesAlone(steadySolver(elements, adjointOf(form))(sourcesOf(modes))),
    };
  },
};
