// What a problem adds to plain diffusion, per fine cell.

import { fineSpacing } from "../mesh/grid";
import { cellCentres, type Mesh, sideOf } from "../mesh/mesh";
import type { Warning } from "../scene/refusal";
import { placeText, short } from "../scene/wording";
import { finiteFormula } from "./checked";
import type { Operator } from "./operator";
import type { ProblemScene } from "./posed";
import type { Region } from "./region";

type Medium = Pick<Operator, "kappa" | "tensor">;

/**
 * Multiplies κ by 1/h in the holes, and returns the reaction σ = κ/h³ there (Le Bris, Legoll and Lozinski
 * 2014, section 5). Lengths are taken relative to the domain's longer side, which is 1 in the paper.
 */
export function penalise({ grid, penalised }: Region, { kappa, tensor = [] }: Medium): Float64Array | undefined {
  if (!penalised) return undefined;
  const side = Math.max(...grid.size);
  const h = Math.sqrt(fineSpacing(grid)[0] * fineSpacing(grid)[1]) / side;
  const reaction = kappa.map((value, c) => (penalised[c] * value) / (h ** 3 * side ** 2));
  for (const values of [kappa, ...tensor]) for (let c = 0; c < values.length; c++) if (penalised[c]) values[c] /= h;
  return reaction;
}

/** Plain Galerkin begins to oscillate at a cell Péclet number of 1. */
const UNRESOLVED = 1.05;

/** b at the centre of each fine cell. */
export function sampleVelocity(
  { problem, parameters }: ProblemScene,
  { mesh }: Region,
  { kappa }: Medium,
  warnings: Warning[],
) {
  if (problem.type !== "advection-diffusion") return undefined;
  const centres = cellCentres(mesh);
  const velocity = problem.velocity.map((value, d) => {
    const formula = finiteFormula(value, parameters, "b", ["problem", "velocity", d]);
    return kappa.map((_, c) => formula(centres[2 * c], centres[2 * c + 1]));
  });
  const { starts, unknowns } = mesh.cells;
  let [worst, peclet] = [0, 0];
  for (let c = 0; c < kappa.length; c++) {
    let step = 0;
    for (let k = starts[c] + 1; k < starts[c + 1]; k++)
      for (let d = 0; d < 2; d++)
        step = Math.max(step, Math.abs(mesh.points[2 * unknowns[k] + d] - mesh.points[2 * unknowns[k - 1] + d]));
    const own = (Math.hypot(velocity[0][c], velocity[1][c]) * step) / (2 * kappa[c]);
    if (own > peclet) [worst, peclet] = [c, own];
  }
  if (peclet > UNRESOLVED) {
    warnings.push({
      code: "fine-peclet",
      message: `The fine Péclet number |b|h/2κ reaches ${short(peclet, 2)} at ${placeText(centres[2 * worst], centres[2 * worst + 1])}. Above 1 the fine solution and the local problems may oscillate. Refine the mesh.`,
    });
  }
  return velocity;
}

/** Above this Poisson ratio, the constraint of constant volume makes linear and bilinear elements too stiff. */
const LOCKING = 0.45;

export function checkLocking({ problem, heat }: ProblemScene, warnings: Warning[]): void {
  if (heat || !("poisson" in problem) || problem.poisson <= LOCKING) return;
  warnings.push({
    code: "locking",
    message: `At a Poisson ratio of ${problem.poisson} the elements begin to lock: even the fine solution may be too stiff. Keep it at ${LOCKING} or less, or check that a finer mesh gives the same.`,
  });
}

/** Bilinear elements drift out of phase above this kh/√κ: about ten points per wavelength. */
const COARSEST_WAVE = 0.6;

export function checkResolution(mesh: Mesh, kappa: Float64Array, wavenumber: number, warnings: Warning[]): void {
  let [worst, phase] = [0, 0];
  for (let c = 0; c < kappa.length; c++) {
    // The second longest side, so that a halved rectangle counts as its rectangle does.
    let [longest, second] = [0, 0];
    for (let side = 0; side < mesh.cells.starts[c + 1] - mesh.cells.starts[c]; side++) {
      const { length } = sideOf(mesh, c, side);
      second = Math.max(second, Math.min(longest, length));
      longest = Math.max(longest, length);
    }
    const own = (wavenumber * second) / Math.sqrt(kappa[c]);
    if (own > phase) [worst, phase] = [c, own];
  }
  if (phase <= COARSEST_WAVE) return;
  const at = 2 * mesh.cells.unknowns[mesh.cells.starts[worst]];
  warnings.push({
    code: "wave-unresolved",
    message: `The fine mesh has only ${short((2 * Math.PI) / phase, 2)} points per wavelength at ${placeText(mesh.points[at], mesh.points[at + 1])}. Below about 10 the fine solution is not the true wave. Refine the mesh, or lower k.`,
  });
}
