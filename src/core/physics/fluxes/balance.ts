// What leaves through each boundary, from the residual r(v) = load(v) − a(u, v). With the fine solution u_h, and the
// function z that solves the problem for the data 1 on one boundary and 0 on the others,
//   outflow(u_h) = outflow that u's own values give + r(z).
// Any w in place of z leaves the error a(u_h − u, w − z), which is the product of two errors.

import { assembleMatrix } from "../../fem/assembly";
import { facetOfSample, sampleFacets } from "../../fem/facets";
import { mass } from "../../fem/forms";
import { apply } from "../../linalg/elements";
import { addScaled, asColumn, dot, sum } from "../../linalg/matrix";
import { facetNodes, type Mesh } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { facetCellOf } from "../../mesh/reference";
import { perforationsOf } from "../../scene/boundary-names";
import { alongOutlines } from "../boundary/rims";
import { dirichletFacets, facetLoad, facetUnknowns } from "../dg/penalty";
import { dataOn, type Loads, totalLoad } from "../loads";
import type { Model } from "../model";
import { posedOf } from "../posed";
import { residualOf } from "../residual";

/** A solution with the equations that it solves. The field lacks the level of the data, as the loads do. */
export interface Balance {
  model: Model;
  loads: Loads;
  field: Float64Array;
  /** ∫c u̇v, where time is stepped. */
  storing?: Float64Array;
}

export function residualIn({ model, loads, field, storing }: Balance): Float64Array {
  const load = totalLoad(loads);
  return residualOf(model, storing ? addScaled(load, -1, storing) : load, field);
}

/** Adds to each boundary's total the samples on its facets, each times the sum of u's components there. */
export function addWeighted(totals: Float64Array, mesh: Mesh, samples: Float64Array, u: Float64Array): void {
  const { quadrature, shapes } = facetCellOf(mesh);
  const [values, components] = [quadrature.map(({ at }) => shapes(at)), u.length / mesh.cells.size];
  for (let k = 0; k < samples.length; k++) {
    if (!samples[k]) continue;
    const f = facetOfSample(mesh, k);
    for (const [i, node] of facetNodes(mesh, f).entries())
      for (let c = 0; c < components; c++)
        totals[mesh.facets[f + 2]] += samples[k] * values[k % values.length][i] * u[components * node + c];
  }
}

/** The Neumann and Robin data g of each boundary, summed over the components. A boundary that plainly has none is left out. */
export const inflowFormulas = ({ scene, given }: Loads) =>
  posedOf(scene).boundaries.map(({ isDirichlet, alpha, values }, k) =>
    isDirichlet || (alpha === undefined && values.every(({ value }) => value === 0))
      ? undefined
      : (x: number, y: number, z: number, normal: number[]) =>
          sum(values.map((_, c) => given(k, c, [x, y, z].slice(0, normal.length), normal))),
  );

/**
 * The outflows that u's own values give, by boundary: ∫(αu − g) for Neumann and Robin data, the numerical flux where a
 * penalty imposes the data, and ∫σu in penalised holes. Dirichlet unknowns have theirs in the residual alone.
 */
export function naturalOutflows({ model, loads, field }: Balance): Float64Array {
  const formulas = inflowFormulas(loads);
  const totals = new Float64Array(formulas.length);
  for (const cell of model.cells) {
    const [{ operator }, u] = [cell, partOf(field, cell)];
    const { mesh, robin, reaction, penaltyTerms } = operator;
    if (reaction && u.length)
      totals[perforationsOf(mesh)] += sum(apply(assembleMatrix(mesh, mass, reaction), asColumn(u)).data);
    const data = alongOutlines(sampleFacets(mesh, cell.origin, formulas), loads.scene, model, mesh, cell.cells);
    for (let k = 0; k < data.length; k++) totals[mesh.facets[facetOfSample(mesh, k) + 2]] -= data[k];
    addWeighted(totals, mesh, robin, u);
    if (!penaltyTerms) continue;
    for (const facet of dirichletFacets(mesh, penaltyTerms)) {
      const g = dataOn(cell, facet, loads);
      const [ofData, ofOne] = [g, g.map(() => 1)].map((own) => facetLoad(operator, facet, own, penaltyTerms.penalty));
      const values = Float64Array.from(facetUnknowns(operator, facet), (unknown) => u[unknown]);
      totals[facet.boundary as number] += dot(Float64Array.from(ofOne), values) - sum(ofData);
    }
  }
  return totals;
}

/** The boundaries whose outflow depends on u: those with Dirichlet or Robin data on some facet. */
export function openBoundaries({ geometry, whole: { mesh, robin } }: Model): number[] {
  const { boundaries } = posedOf(geometry);
  const open = new Set<number>();
  for (let k = 0; k < robin.length; k++) {
    const boundary = mesh.facets[facetOfSample(mesh, k) + 2];
    if (robin[k] || boundaries[boundary].isDirichlet) open.add(boundary);
  }
  return [...open];
}
