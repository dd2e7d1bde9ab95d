// Diffusion with advection by a given velocity b (Biezemans, Le Bris, Legoll and Lozinski 2024).

import * as z from "zod";
import { advectionTermsOf, laplace, mass, tensorEntries, tensorTermsOf } from "../fem/forms";
import { combine } from "../linalg/elements";
import { boxOfGrid } from "../mesh/grid";
import type { Mesh } from "../mesh/mesh";
import { cellCentres, facetNodes } from "../mesh/mesh";
import { sideAlong } from "../mesh/unstructured";
import { finiteFormula } from "../physics/checked";
import { asDiffusion, formsLikeDiffusion } from "../physics/diffusion-forms";
import { atCellCentres } from "../physics/domain";
import { squareOver } from "../physics/errors";
import { sampleMaterial } from "../physics/medium/continua";
import type { Model, ModelCell } from "../physics/model";
import type { Operator } from "../physics/operator";
import { stiffness, sumOfForms } from "../physics/operator";
import { ERRORS, EXACT_ERRORS, FLUXES, H1_ERROR, relativeError } from "../physics/quantities";
import { axisOfSide, endOfSide } from "../scene/boundary-names";
import { formulasOption } from "../scene/options";
import type { Warning } from "../scene/refusal";
import { Refusal } from "../scene/refusal";
import { placeText, short } from "../scene/wording";
import { defineEquation } from "./equation";
import { boundary, exact, holes, listed, scalarData, source } from "./options";

interface Advected extends Operator {
  /** b on each fine cell, axis by axis. */
  velocity: Float64Array[];
  /** The τ of a term τ∫(b·∇u)(b·∇v) that stabilises a coarse problem. */
  streamline?: number;
}

const forms = formsLikeDiffusion<Advected>({
  name: "advection-diffusion",
  symmetry: "nonsymmetric",
  full(operator) {
    const { mesh, velocity, streamline } = operator;
    const matrix = combine(stiffness(operator), 1, sumOfForms(mesh, advectionTermsOf(mesh.dimension), velocity));
    if (!streamline) return matrix;
    const products = tensorEntries(mesh.dimension).map(([i, j]) => velocity[i].map((b, c) => b * velocity[j][c]));
    return combine(matrix, streamline, sumOfForms(mesh, tensorTermsOf(mesh.dimension), products));
  },
});

const advected = (operator: Operator) => (operator.forms === forms.name ? (operator as Advected) : undefined);

/** An operator's velocity, for methods that stabilise advection. Other equations have none. */
export const velocityOf = (operator: Operator): Float64Array[] | undefined => advected(operator)?.velocity;
export const streamlineOf = (operator: Operator): number => advected(operator)?.streamline ?? 0;
export const withStreamline = (operator: Operator, streamline: number) => ({ ...operator, streamline }) as Operator;

/** The operator without its advection, if it has any. Local problems that take this are kept when b changes. */
export const withoutAdvection = (operator: Operator): Operator =>
  advected(operator) ? asDiffusion(operator) : operator;

/** Plain Galerkin begins to oscillate at a cell Péclet number of 1. */
const UNRESOLVED = 1.05;

function checkPeclet(mesh: Mesh, kappa: Float64Array, velocity: Float64Array[], warnings: Warning[]): void {
  const centres = cellCentres(mesh);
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
}

/** The cells of the coarse rectangles that touch no side where the flow leaves. */
export function awayFromOutflow({ cells, mesh, grid }: Model): ModelCell[] {
  const leaves = ({ operator, nodes }: ModelCell) => {
    const { facets } = operator.mesh;
    for (let f = 0; f < facets.length; f += 3) {
      const [a, b] = facetNodes(operator.mesh, f);
      const side = sideAlong(mesh.points, nodes[a], nodes[b], boxOfGrid(grid));
      const [along, across] = [axisOfSide(side), 1 - axisOfSide(side)].map(
        (d) => velocityOf(operator)?.[d]?.[facets[f]] ?? 0,
      );
      if (side >= 0 && (endOfSide(side) ? along : -along) > 1e-9 * Math.abs(across)) return true;
    }
    return false;
  };
  const layer = new Set(cells.filter(leaves).map(({ square }) => String(square)));
  return cells.filter(({ square }) => !layer.has(String(square)));
}

/** The errors in the full H¹ norm, on the whole domain and without the outflow layer (equations 46 and 45). */
function furtherErrors(model: Model, error: Float64Array, reference: Float64Array) {
  const errorOn = (cells: ModelCell[]) => {
    const [off, whole] = [error, reference].map((u) => squareOver(cells, laplace, u) + squareOver(cells, mass, u));
    return Math.sqrt(off / (whole || 1));
  };
  const inner = awayFromOutflow(model);
  return { h1Full: errorOn(model.cells), h1Inner: inner.length ? errorOn(inner) : undefined };
}

export const advectionDiffusion = defineEquation({
  label: "Advection-diffusion",
  tex: () => String.raw`-\nabla\cdot(\kappa\nabla u) + b\cdot\nabla u = f`,
  options: z.strictObject({
    type: z.literal("advection-diffusion"),
    source,
    velocity: formulasOption([30, 20], { label: "Velocity b", help: "Along x and y. It should have no divergence." }),
    boundary,
    holes,
    exact,
  }),
  data: ["source", "boundary", "exact"],
  forms,
  pose: (options) => ({ ...scalarData(options), penalised: options.holes === "penalised" }),
  sample(scene, domain) {
    if (domain.pureNeumann)
      throw new Refusal("with advection, some boundary must have a Dirichlet or Robin condition.", [
        "problem",
        "boundary",
      ]);
    const material = sampleMaterial(scene, domain);
    const velocity = scene.problem.velocity.map((value, axis) => {
      const formula = finiteFormula(value, scene.parameters, "b", ["problem", "velocity", axis]);
      return atCellCentres(domain, () => formula);
    });
    checkPeclet(domain.mesh, material.kappa, velocity, material.warnings);
    return { ...material, velocity };
  },
  furtherErrors,
  conserves: ({ velocity }) => ({ velocity: listed(velocity, ["problem", "velocity"]) }),
  defaultMethods: ["adv-msfem-high-order-b", "adv-msfem-cr-b"],
  interiorPenalty: true,
  quantities: [
    ...ERRORS,
    H1_ERROR,
    relativeError("h1Full", "relative H¹ error, with advection", "H¹ error"),
    relativeError(
      "h1Inner",
      "relative H¹ error off the outflow layer",
      "H¹ without outflow",
      "The H¹ error without the coarse cells along the outflow",
    ),
    ...EXACT_ERRORS,
    ...FLUXES,
  ],
});
