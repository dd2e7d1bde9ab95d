import { dot, sum } from "../../linalg/matrix";
import { cellEnergies } from "../fields";
import { dataOn, type Loads } from "../loads";
import type { Model } from "../model";
import { addInterfaceTerms } from "../residual";
import { dirichletFacets, facetEnergy, facetUnknowns } from "./penalty";

/**
 * Where the fine solution itself jumps between coarse cells, the norm of a_DG (Wang, Fu and Chung, equation 7), and
 * otherwise the energy norm. On a held boundary a solution jumps against its `loads`' data, and an error against zero.
 * `energies` are those of u on the coarse cells.
 */
export function dgNorm(model: Model, u: Float64Array, loads?: Loads, energies = cellEnergies(model, u)): number {
  const { penaltyTerms } = model.whole;
  if (!model.geometry.coarseJumps || !penaltyTerms) return Math.sqrt(sum(energies));
  let square = sum(energies) + dot(u, addInterfaceTerms(new Float64Array(u.length), 1, model, u));
  for (const cell of model.cells) {
    for (const facet of dirichletFacets(cell.operator.mesh, penaltyTerms)) {
      const values = facetUnknowns(cell.operator, facet).map((unknown) => u[cell.offset + unknown]);
      square += facetEnergy(cell.operator, facet, penaltyTerms.penalty, values, loads && dataOn(cell, facet, loads));
    }
  }
  return Math.sqrt(Math.max(0, square));
}
