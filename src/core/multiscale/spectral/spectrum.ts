import { assembleMatrix } from "../../fem/assembly";
import { paired } from "../../fem/components";
import { scaledMass } from "../../fem/forms";
import { withLineMass } from "../../fem/lines";
import { type Eigenpairs, smallestEigenpairs } from "../../linalg/eigen";
import { type ElementMatrix, entrywise, withGuests } from "../../linalg/elements";
import { addScaled, dot, type Matrix, pickRows, rowRange, sideBySide, sliceColumns } from "../../linalg/matrix";
import { independentPart, projected, ritzPairs } from "../../linalg/ritz";
import { boundaryMass, openFacets } from "../../physics/dg/penalty";
import {
  componentsOf,
  continuaOf,
  energyDensities,
  modulusOf,
  naturalStiffness,
  type Operator,
} from "../../physics/operator";
import type { Request, Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { type Member, Neighbourhood } from "../patches/patch";
import { localProblem, type Snapshots, snapshotsOn, widerSnapshots } from "./snapshots";

/** The weight κ̃ on one coarse cell: factor · κ, times Σ|∇χ|² at fine-cell centres if there are hats χ. */
export interface Weight {
  factor: number;
  hats?: Matrix;
  /** In place of ∫κ̃ψv: the energy of the products χψ, the mass on the outline, or the energy itself against that on a wider domain. */
  form?: "products" | "outline" | "extension";
}

export interface SpectrumInput {
  members: Member[];
  weights: Weight[];
  /** Ignore the problem's boundary conditions. */
  natural: boolean;
  /** The size of the first eigenvalue of a uniform medium that is not zero. */
  unit: number;
  /** Left out, the modes are sought among all fine functions. */
  snapshots?: Snapshots;
  known?: Matrix;
}

export interface Spectrum extends Eigenpairs {
  /** Each member's rows of `vectors`. */
  maps: Int32Array[];
  /** The constants or rigid motions of pieces that nothing holds. Each has a zero eigenvalue. */
  pieces: number;
  /** There are no further eigenvalues. */
  complete: boolean;
}

const FIRST_BATCH = 8;
/** A + σM must be safely definite at contrast 1e10, yet σ should lie below the gap for fast convergence. */
const SHIFT = 0.03;

export function weightedMass(operator: Operator, weight: Weight): ElementMatrix {
  if (operator.second) {
    const [first, second] = continuaOf(operator).map((continuum) => weightedMass(continuum, weight));
    return paired([first, undefined, second]);
  }
  const { factor, hats, form } = weight;
  const components = componentsOf(operator);
  const massOf = (weight: number, density: Float64Array) =>
    assembleMatrix(operator.mesh, scaledMass(weight * modulusOf(operator), components), density);
  if (form === "outline") {
    const { outline } = openFacets(operator.mesh);
    return withGuests(
      massOf(0, operator.kappa),
      boundaryMass(operator, outline, factor),
      outline.map(({ cell }) => cell),
    );
  }
  if (!hats || form !== "products") {
    const { mesh, kappa, lines } = operator;
    const density = hats ? energyDensities(continuaOf(operator)[0], hats) : kappa;
    // A fracture weighs as its conductance does (Cheung et al. 2018, equation 6).
    return withLineMass(
      massOf(factor, density),
      mesh,
      lines?.conductance.map((side) => side.map((value, c) => (factor * value * density[c]) / kappa[c])),
    );
  }
  const at = (unknown: number) =>
    rowRange(hats, Math.floor(unknown / components), Math.floor(unknown / components) + 1).data;
  return entrywise(naturalStiffness(operator), (i, j) => factor * dot(at(i), at(j)));
}

export function eigenMatrices(domain: Neighbourhood, { weights, natural }: Pick<SpectrumInput, "weights" | "natural">) {
  return { ...localProblem(domain, natural), mass: domain.join((operator, k) => weightedMass(operator, weights[k])) };
}

/** The first pairs within the snapshots' span. */
function snapshotPairs(domain: Neighbourhood, input: SpectrumInput, snapshots: Snapshots, count: number): Eigenpairs {
  const { weights, natural, unit } = input;
  const { stiffness, mass } = eigenMatrices(domain, input);
  if (weights[0].form === "extension" && "wider" in snapshots) {
    // Efendiev, Galvis and Hou 2013, remark 4. Both energies ignore constants, which a trace of mass puts first.
    // Rough data on a side that has no margin would keep all their energy inside, and crowd out the smooth modes.
    const { wider, functions, rows } = widerSnapshots(domain, snapshots, natural, true);
    const { basis } = independentPart(functions);
    const inner = pickRows(basis, rows);
    const energy = projected(stiffness, inner);
    addScaled(energy.data, 1, projected(mass, inner).data);
    return ritzPairs(inner, projected(localProblem(wider, natural).stiffness, basis), energy, unit, count);
  }
  const functions = snapshotsOn(domain, snapshots, natural);
  const sound = snapshots.kind === "harmonic" || (snapshots.kind === "given" && snapshots.independent);
  const basis = sound ? functions : independentPart(functions).basis;
  if (!basis.columns) return { values: new Float64Array(0), vectors: basis };
  return ritzPairs(basis, projected(stiffness, basis), projected(mass, basis), SHIFT * unit, count);
}

/** ∫κ∇φ·∇v = λ∫κ̃φv on the members' own cells (Efendiev, Galvis and Hou 2013, section 3.1; Cheung et al. 2018, equation 8). */
export const spectrumTask: Task<SpectrumInput, Spectrum> = {
  name: "spectrum",
  label: "Local eigenproblems",
  run(input) {
    const { members, natural, unit, known, snapshots } = input;
    const domain = new Neighbourhood(members);
    const roles = natural ? new Uint8Array(domain.size) : domain.holdFixed();
    // A dense problem yields more pairs at almost no cost, and must start anew for each batch.
    const count = known?.columns ?? (snapshots ? 2 : 1) * FIRST_BATCH;
    let pairs: Eigenpairs;
    if (snapshots) {
      const first = known?.columns ?? 0;
      const { values, vectors } = snapshotPairs(domain, input, snapshots, first + count);
      pairs = { values: values.slice(first), vectors: sliceColumns(vectors, first, values.length) };
    } else
      pairs = smallestEigenpairs(
        { ...eigenMatrices(domain, input), plan: domain.plan(roles), shift: SHIFT * unit },
        count,
        known,
      );
    return { ...pairs, maps: domain.maps, pieces: domain.freeMotions(roles), complete: pairs.values.length < count };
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
  const spectra = await context.mapKeyed(spectrumTask, problems);
  for (;;) {
    const short = [...spectra.keys()].filter((k) => !spectra[k].complete && !enough(spectra[k], k));
    if (!short.length) return spectra;
    const requests = short.map((k) => ({
      key: `${problems[k].key} after ${spectra[k].values.length}`,
      input: () => ({ ...problems[k].input(), known: spectra[k].vectors }),
    }));
    for (const [n, more] of (await context.mapKeyed(spectrumTask, requests)).entries()) {
      const { values, vectors } = spectra[short[n]];
      spectra[short[n]] = {
        ...more,
        values: Float64Array.of(...values, ...more.values),
        vectors: sideBySide([vectors, more.vectors]),
      };
    }
  }
}
