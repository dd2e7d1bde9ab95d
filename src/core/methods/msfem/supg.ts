// Streamline-upwind Petrov-Galerkin terms (Brooks and Hughes 1982), as Biezemans et al. (2024) add them to
// multiscale spaces: τ∫(b·∇u)(b·∇v) in the matrix (equation 10) and τ∫f b·∇v in the load (equation 8).

import { streamlineOf, velocityOf, withStreamline } from "../../equations/advection-diffusion";
import { basisOnCell } from "../../fem/basis";
import { gradientsAt } from "../../fem/nodal";
import { extremes, sum, transposedProduct, zeros } from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import type { Loads } from "../../physics/loads";
import { type Model, type ModelCell, modelWith } from "../../physics/model";
import type { Recipe } from "./options";

/** The parameter of equation 44, τ = ℓ/(2|b|) (coth Pe − 1/Pe), with Pe = |b|ℓ/2κ and ℓ = 2|b|/Σ|b·∇λᵢ| the cell's length along the flow. */
export function supgParameter({ operator, shape: { hats } }: ModelCell, diffusion: Recipe["supgDiffusion"]): number {
  const { mesh, kappa, reaction } = operator;
  const velocity = velocityOf(operator) ?? [];
  // The integrals over the cell of 1, of b, and of each hat's gradient.
  let area = 0;
  const flow = new Float64Array(mesh.dimension);
  const slopes = zeros(mesh.dimension, hats.columns);
  for (let c = 0; c < kappa.length; c++) {
    for (const point of basisOnCell(mesh, c, "gradients")) {
      area += point.weight;
      for (let d = 0; d < flow.length; d++) flow[d] += point.weight * velocity[d][c];
      const own = gradientsAt(point, mesh, c, hats);
      for (let k = 0; k < own.length; k++) slopes.data[k] += point.weight * own[k];
    }
  }
  const speed = Math.hypot(...flow) / area;
  const crossing = sum(transposedProduct(slopes, flow).map(Math.abs)) / area ** 2;
  if (!(crossing > 0)) return 0;
  const length = (2 * speed) / crossing;
  // The κ of a penalised hole is no part of the medium.
  const [least, most] = extremes(reaction?.includes(0) ? kappa.filter((_, c) => !reaction[c]) : kappa);
  const mean = diffusion === "auto" ? (least + most) / 2 : diffusion;
  const peclet = (speed * length) / (2 * mean);
  return peclet < 1e-3 ? length ** 2 / (12 * mean) : (length / (2 * speed)) * (1 / Math.tanh(peclet) - 1 / peclet);
}

/** The model as the coarse problem sees it. */
export function stabilisedModel(model: Model, { stabilization, supgDiffusion }: Recipe): Model {
  if (stabilization === "none" || !velocityOf(model.whole)) return model;
  return modelWith(model, (operator, id) =>
    id === undefined ? {} : withStreamline(operator, supgParameter(model.cells[id], supgDiffusion)),
  );
}

/** The loads with τ∫f b·∇v added, on a flat mesh. */
export function stabilisedLoads({ cells }: Model, loads: Loads): Loads {
  if (!cells.some(({ operator }) => streamlineOf(operator))) return loads;
  const source = loads.source.slice();
  for (const { operator, origin, offset } of cells) {
    const [{ mesh }, velocity, streamline] = [operator, velocityOf(operator) ?? [], streamlineOf(operator)];
    const { starts, unknowns } = mesh.cells;
    for (let c = 0; c + 1 < starts.length; c++) {
      const [x, y] = pointOf(mesh, unknowns[starts[c]]).map((at, d) => origin[d] + at);
      for (const { offset: at, weight, functions } of basisOnCell(mesh, c, "quadrature")) {
        const factor = streamline * weight * loads.f(x + at[0], y + at[1]);
        for (let k = 0; k < functions.length; k++)
          source[offset + unknowns[starts[c] + k]] +=
            factor * (velocity[0][c] * functions[k].gradient[0] + velocity[1][c] * functions[k].gradient[1]);
      }
    }
  }
  return { ...loads, source };
}
