// The local eigenproblems of GMsFEM and CEM on one patch.

import { assembleMatrix } from "../../fem/assembly";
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
  formsOf,
  modulusOf,
  naturalStiffness,
  type Operator,
} from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { GluedPatch, type Patch } from "../patches/patch";
import { localProblem, oversampledSnapshots, type Snapshots, snapshotsOn } from "./snapshots";
import { modesAmong, modesInBasis } from "./step";

/** The spectral weight on one coarse cell. It is κ̃ = factor · κ, or with hats χ, factor · κ Σ|∇χ|² at the fine cells' centres. */
export interface Weight {
  factor: number;
  hats?: Matrix;
  /** A form that replaces ∫κ̃ψv: the energy of the products χψ, the mass on the outline, or the energy without oversampling. */
  form?: "products" | "outline" | "extension";
}

export interface SpectrumInput {
  patch: Patch;
  weights: Weight[];
  /** Whether to ignore the problem's boundary conditions. */
  natural: boolean;
  /** The size of a uniform medium's first nonzero eigenvalue. */
  unit: number;
  /** Without these, the modes are sought among all fine functions. */
  snapshots?: Snapshots;
  /** How many pairs to find. */
  batch: number;
  /** The pairs below those, if an earlier run has found them. */
  known?: Eigenpairs;
}

export interface Spectrum extends Eigenpairs {
  /** Each coarse cell's rows of `vectors`. */
  maps: Int32Array[];
  /** The dimension of the null space: the constants or rigid motions of each piece without Dirichlet constraints. */
  pieces: number;
  /** The eigenvalue that follows those of the pairs. It is infinite if there is none. */
  next: number;
}

/** The shift σ as a share of the unit. A + σM must be safely definite at contrast 1e10, yet σ should lie below the gap for fast convergence. */
const SHIFT = 0.03;

/** The right-hand form s(ψ, v) of the eigenproblem on one coarse cell. */
export const weightedMass = (operator: Operator, weight: Weight): ElementMatrix =>
  formsOf(operator).blockwise(operator, (continuum) => massOnContinuum(continuum, weight));

function massOnContinuum(operator: Operator, { factor, hats, form }: Weight): ElementMatrix {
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

/** Each cell lies in several neighbourhoods, which share its mass. */
const sharedMass = perObject((weight: Weight) => perObject((operator: Operator) => weightedMass(operator, weight)));

export function eigenMatrices(domain: GluedPatch, { weights, natural }: Pick<SpectrumInput, "weights" | "natural">) {
  return { ...localProblem(domain, natural), mass: domain.join((operator, k) => sharedMass(weights[k])(operator)) };
}

/** The `count` lowest pairs in the snapshots' span. */
function snapshotPairs(domain: GluedPatch, input: SpectrumInput, snapshots: Snapshots, count: number): Eigenpairs {
  const { weights, natural, unit } = input;
  const { stiffness, mass } = eigenMatrices(domain, input);
  if (weights[0].form === "extension" && snapshots.kind === "oversampled") {
    // Efendiev, Galvis and Hou 2013, remark 4. Both energies ignore constants, which a trace of mass puts first.
    // Rough data on a side that has no margin would keep all their energy inside, and crowd out the smooth modes.
    const { wider, functions, rows } = oversampledSnapshots(domain, snapshots, natural, true);
    const { basis } = independentPart(functions);
    const inner = pickRows(basis, rows);
    const energy = projected(stiffness, inner);
    addScaled(energy.data, 1, projected(mass, inner).data);
    return ritzPairs(inner, projected(localProblem(wider, natural).stiffness, basis), energy, unit, count);
  }
  const modesOf = snapshots.kind === "harmonic" || snapshots.kind === "given" ? modesInBasis : modesAmong;
  return modesOf(snapshotsOn(domain, snapshots, natural), { energy: stiffness, mass, shift: SHIFT * unit }, count);
}

/**
 * ∫κ∇φ·∇v = λ∫κ̃φv on a patch (Efendiev, Galvis and Hou 2013, section 3.1; Cheung et al. 2018, equation 8). A run finds
 * a batch of pairs after the known ones, and leaves those as they are.
 */
export const spectrumTask: Task<SpectrumInput, Spectrum> = {
  name: "spectrum",
  label: "Local eigenproblems",
  run(input) {
    const { patch, natural, unit, batch, known, snapshots } = input;
    const domain = new GluedPatch(patch);
    const roles = natural ? new Uint8Array(domain.size) : domain.dirichletRoles();
    const first = known?.values.length ?? 0;
    const found = snapshots
      ? snapshotPairs(domain, input, snapshots, first + batch + 1)
      : smallestEigenpairs(
          { ...eigenMatrices(domain, input), plan: domain.plan(roles), shift: SHIFT * unit, beyond: 1 },
          batch,
          known?.vectors,
        );
    // A dense problem starts anew for each batch, and so finds the known pairs again.
    const start = snapshots ? first : 0;
    const end = Math.min(start + batch, found.values.length);
    const vectors = end - start === found.vectors.columns ? found.vectors : sliceColumns(found.vectors, start, end);
    return {
      values: Float64Array.of(...(known?.values ?? []), ...found.values.subarray(start, end)),
      vectors: known ? sideBySide([known.vectors, vectors]) : vectors,
      next: found.values[end] ?? Infinity,
      maps: domain.maps,
      pieces: domain.freeMotions(roles),
    };
  },
};

/**
 * Solves each eigenproblem until its spectrum is long `enough`. Each further batch doubles it, so a change of modes
 * reuses what is known and results never depend on the cache.
 */
export async function solveSpectra(
  problems: SpectrumInput[],
  enough: (spectrum: Spectrum, problem: number) => boolean,
  context: Context,
): Promise<Spectrum[]> {
  const spectra = await context.map(spectrumTask, problems);
  for (;;) {
    const short = [...spectra.keys()].filter((k) => spectra[k].next < Infinity && !enough(spectra[k], k));
    if (!short.length) return spectra;
    const longer = short.map((k) => ({ ...problems[k], known: spectra[k], batch: spectra[k].values.length }));
    for (const [n, spectrum] of (await context.map(spectrumTask, longer)).entries()) spectra[short[n]] = spectrum;
  }
}
