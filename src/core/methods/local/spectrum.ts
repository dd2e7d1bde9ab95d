import { assembleMatrix } from "../../fem/assembly";
import { type Form, mass } from "../../fem/forms";
import { type Eigenpairs, smallestEigenpairs } from "../../linalg/eigen";
import { type Matrix, sideBySide } from "../../linalg/matrix";
import { energyDensities, naturalStiffness, type Operator, stiffness } from "../../problems/diffusion";
import type { Context, Request, Task } from "../context";
import { type Member, Neighbourhood } from "./neighbourhood";

/** The weight κ̃ on one coarse cell: factor · κ, times Σ|∇χ|² at fine-cell centres if there are hats χ. */
export interface Weight {
  factor: number;
  hats?: Matrix;
}

export interface SpectrumInput {
  members: Member[];
  weights: Weight[];
  /** Ignore the problem's boundary conditions. */
  natural: boolean;
  /** The size of the first eigenvalue of a uniform medium that is not zero. */
  unit: number;
  known?: Matrix;
}

export interface Spectrum extends Eigenpairs {
  /** Each member's rows of `vectors`. */
  maps: Int32Array[];
  /** Separate pieces that nothing holds. Each has a zero eigenvalue. */
  pieces: number;
  /** There are no further eigenvalues. */
  complete: boolean;
}

const FIRST_BATCH = 8;
/** A + σM must be safely definite at contrast 1e10, yet σ should lie below the gap for fast convergence. */
const SHIFT = 0.03;

export function weightedMass(operator: Operator, { factor, hats }: Weight) {
  const scaled: Form = { ...mass, name: `mass ${factor}`, integrand: (u, v) => factor * mass.integrand(u, v) };
  return assembleMatrix(operator.mesh, scaled, hats ? energyDensities(operator, hats) : operator.kappa);
}

export function eigenMatrices(domain: Neighbourhood, { weights, natural }: Pick<SpectrumInput, "weights" | "natural">) {
  return {
    roles: natural ? new Uint8Array(domain.size) : domain.holdFixed(),
    stiffness: domain.join(natural ? naturalStiffness : stiffness),
    mass: domain.join((operator, k) => weightedMass(operator, weights[k])),
  };
}

/** ∫κ∇φ·∇v = λ∫κ̃φv on the members' own cells (Efendiev, Galvis and Hou 2013, section 3.1; Cheung et al. 2018, section 3). */
export const spectrumTask: Task<SpectrumInput, Spectrum> = {
  name: "spectrum",
  label: "Local eigenproblems",
  run({ members, weights, natural, unit, known }) {
    const domain = new Neighbourhood(members);
    const { roles, ...matrices } = eigenMatrices(domain, { weights, natural });
    const problem = { ...matrices, plan: domain.plan(roles), shift: SHIFT * unit };
    const count = known?.columns ?? FIRST_BATCH;
    const pairs = smallestEigenpairs(problem, count, known);
    return { ...pairs, maps: domain.maps, pieces: domain.loosePieces(roles), complete: pairs.values.length < count };
  },
};

/**
 * Solves each eigenproblem until `enough` holds. Spectra grow in fixed batches, each deflated against
 * those before it, so a change of modes reuses what is known and results never depend on the cache.
 */
export async function solveSpectra(
  problems: Request<SpectrumInput>[],
  enough: (spectrum: Spectrum, problem: number) => boolean,
  context: Context,
): Promise<Spectrum[]> {
  const spectra = await context.map(spectrumTask, problems);
  for (;;) {
    const short = [...spectra.keys()].filter((k) => !spectra[k].complete && !enough(spectra[k], k));
    if (!short.length) return spectra;
    const requests = short.map((k) => ({
      key: `${problems[k].key} after ${spectra[k].values.length}`,
      input: () => ({ ...problems[k].input(), known: spectra[k].vectors }),
    }));
    for (const [n, more] of (await context.map(spectrumTask, requests)).entries()) {
      const { values, vectors } = spectra[short[n]];
      spectra[short[n]] = {
        ...more,
        values: Float64Array.of(...values, ...more.values),
        vectors: sideBySide([vectors, more.vectors]),
      };
    }
  }
}
