// Time-harmonic waves (Jin, Ye and Chung). The form is B = R − iD, where R = ∫κ∇u·∇v − k²∫uv, and D = ∫k√κ uv over the
// absorbing boundary. Each node has a real and an imaginary part. The matrix is the real part of vᵀBu without a
// conjugate, which is symmetric and indefinite, and so loads have their imaginary parts negated.

import * as z from "zod";
import { assembleMatrix } from "../../fem/assembly";
import { componentsIn, paired } from "../../fem/components";
import { withFacetMass } from "../../fem/facets";
import { mass } from "../../fem/forms";
import type { ElementMatrix } from "../../linalg/elements";
import { diagonalOf } from "../../linalg/elements";
import { dot, sum } from "../../linalg/matrix";
import type { Mesh } from "../../mesh/mesh";
import { sideOf } from "../../mesh/mesh";
import { asDiffusion, DIFFUSION, formsLikeDiffusion } from "../../physics/diffusion-forms";
import { summedAtNodes } from "../../physics/fields";
import { sampleMaterial } from "../../physics/medium/continua";
import type { Model } from "../../physics/model";
import type { Operator } from "../../physics/operator";
import { energy, naturalStiffness, stiffness } from "../../physics/operator";
import { residualOf } from "../../physics/residual";
import { boundariesOf, wallsSchema } from "../../scene/boundary";
import { evaluate } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { described, formulaOption, scaleOption } from "../../scene/options";
import type { Warning } from "../../scene/refusal";
import { Refusal } from "../../scene/refusal";
import { point } from "../../scene/values";
import { placeText, short } from "../../scene/wording";
import { defineEquation } from "../equation";
import { boundaryOf } from "../options";
import { addPointLoad } from "./point-source";

interface Wave extends Operator {
  /** The wave number k. The operator's `robin` holds the k√κ of D. */
  wavenumber: number;
}

export const wavenumberOf = (operator: Operator): number => (operator as Wave).wavenumber;

/** R as a scalar operator. A `margin` above 1 raises k² by that factor. */
export const realPart = (operator: Operator, margin = 1): Operator => ({
  ...asDiffusion(operator),
  reaction: operator.kappa.map(() => -margin * wavenumberOf(operator) ** 2),
  robin: operator.robin.map(() => 0),
});

/** D as a scalar matrix. */
export const damping = ({ mesh, kappa, robin }: Operator): ElementMatrix =>
  withFacetMass(assembleMatrix(mesh, mass, new Float64Array(kappa.length)), mesh, robin);

/** A scalar matrix for the real parts, and again with this sign for the imaginary ones. */
const onBothParts = (matrix: ElementMatrix, sign: number, between?: ElementMatrix) =>
  paired([matrix, between, matrix], [1, 1, sign]);

const forms = formsLikeDiffusion<Wave>({
  name: "helmholtz",
  unknown: "complex",
  symmetry: "complex",
  determined: true,
  principal: (operator) => onBothParts(DIFFUSION.principal(operator), -1),
  energyMatrix: (operator) => onBothParts(DIFFUSION.principal(operator), 1),
  energy: (operator, u) => sum(componentsIn(u, 2).map((part) => energy(asDiffusion(operator), part))),
  stiffness: (operator) =>
    onBothParts(stiffness(realPart(operator)), -1, operator.robin.some(Boolean) ? damping(operator) : undefined),
});

/** Bilinear elements drift out of phase above this kh/√κ: about ten points per wavelength. */
const COARSEST_WAVE = 0.6;

function checkResolution(mesh: Mesh, kappa: Float64Array, wavenumber: number, warnings: Warning[]): void {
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

/** A solution that leaves more than this share of its load has been swamped by a standing wave. */
const UNMET = 1e-5;

function checkResonance(model: Model, load: Float64Array, field: Float64Array, dropped: number): void {
  const [{ fixed }, wavenumber] = [model.whole, wavenumberOf(model.whole)];
  // Each equation is measured on its own scale, or rounding where κ is large would pass for a resonance.
  const scales = diagonalOf(naturalStiffness(model.whole));
  const free = (values: Float64Array) => values.map((value, k) => (fixed[k] || !scales[k] ? 0 : value / scales[k]));
  const [given, left] = [load, residualOf(model, load, field)].map((own) => free(summedAtNodes(model, own)));
  if (!dropped && dot(left, left) <= UNMET ** 2 * dot(given, given)) return;
  const cure = wavenumber ? "Change k a little, or let a boundary absorb." : "Raise k, or hold u on a boundary.";
  throw new Refusal(`the domain resonates at k = ${short(wavenumber, 6)}, so the fine problem is singular. ${cure}`, [
    "problem",
    "wavenumber",
  ]);
}

export const helmholtz = defineEquation({
  label: "Helmholtz",
  tex: () => String.raw`-\nabla\cdot(\kappa\nabla u)-k^2u=f`,
  options: z.strictObject({
    type: z.literal("helmholtz"),
    wavenumber: scaleOption(16, [0, 1e20], {
      label: "Wave number k",
      help: "The wavelength is 2π√κ/k. Where κ is a speed squared, k is the angular frequency.",
      range: [1, 100],
    }),
    source: formulaOption(1, { label: "Source f", help: "A number, or an expression in x and y." }),
    point: described(point.optional(), {
      kind: "point",
      label: "Point source",
      help: "A unit source at one place, beside f.",
    }),
    boundary: described(wallsSchema, { kind: "walls", label: "Boundary", help: "Let waves out, or reflect them." }),
  }),
  data: ["source", "point", "boundary"],
  forms,
  pose: ({ boundary, source, wavenumber }) => ({
    boundaries: boundariesOf(boundary).map((wall) => {
      const { values, ...kind } = boundaryOf(wall);
      // `robinScale` supplies k√κ, so that the mesh need not be built again for another k.
      const alpha = wall.absorbing === undefined ? undefined : Math.sign(wavenumber);
      return { ...kind, alpha, values: [values[0], values[1] ?? { value: 0, path: wall.path }] };
    }),
    sources: [source, 0].map((value) => ({ value, path: ["problem", "source"] })),
  }),
  sample(scene, domain) {
    const [material, { wavenumber }] = [sampleMaterial(scene, domain), scene.problem];
    checkResolution(domain.mesh, material.kappa, wavenumber, material.warnings);
    return { ...material, wavenumber };
  },
  // A boundary absorbs a wave best with the wave's own impedance.
  robinScale: ({ kappa, wavenumber }, cell) => wavenumber * Math.sqrt(kappa[cell]),
  completeFluxes(fluxes, { problem: { point }, parameters }, domain) {
    // A point source is as rough as boundary data, so methods that correct for those correct for it too.
    if (point) addPointLoad(fluxes[0], domain, point.map((x) => evaluate(x, parameters)) as Point);
    fluxes[1] = fluxes[1].map((value) => 0 - value);
  },
  checkFine: checkResonance,
  pointSource: ({ point }) => point,
  unstable:
    "The error is larger than the wave itself, so this coarse space cannot follow it. Use a finer coarse grid, or a lower k.",
  matrixNote:
    "the Helmholtz form on all nodes, with real and imaginary parts by turns; the imaginary rows are negated, here and in the load, which makes it symmetric",
});
