// The forms of −∇·(κ∇u), from which every equation takes what it does not change.

import { assembleMatrix } from "../fem/assembly";
import { withFacetMass } from "../fem/facets";
import { mass, tensorEntries } from "../fem/forms";
import { withLineStiffness } from "../fem/lines";
import type { ElementMatrix } from "../linalg/elements";
import { combine, concatenated, elementSquares } from "../linalg/elements";
import { asColumn, sum } from "../linalg/matrix";
import { dirichletFacets, innerFacets, penaltyMatrix } from "./dg/penalty";
import { CONSTANTS } from "./null-space";
import type { Forms, Material, Operator } from "./operator";
import { conduction, defineForms, formsOf, naturalStiffness, stiffness, storage } from "./operator";

/** Diffusion in an operator's own medium, or in another on the same mesh. */
export function asDiffusion(operator: Operator, { kappa, tensor, capacity, lines }: Material = operator): Operator {
  const { mesh, robin, fixed, reaction, rate, penaltyTerms } = operator;
  return { forms: "diffusion", mesh, kappa, tensor, capacity, lines, robin, fixed, reaction, rate, penaltyTerms };
}

export const DIFFUSION = defineForms<Operator>({
  name: "diffusion",
  unknown: "scalar",
  symmetry: "definite",
  nullSpace: CONSTANTS,
  determined: false,
  principal: (operator) => withLineStiffness(conduction(operator), operator.mesh, operator.lines?.conductance),
  energyMatrix: (operator) => formsOf(operator).principal(operator),
  energy: (operator, u) => sum(elementSquares(formsOf(operator).principal(operator), asColumn(u), true)),
  stiffness(operator) {
    const { mesh, reaction, robin, rate, penaltyTerms } = operator;
    let matrix = naturalStiffness(operator);
    if (reaction) matrix = combine(matrix, 1, assembleMatrix(mesh, mass, reaction));
    if (rate) matrix = combine(matrix, rate, storage(operator));
    matrix = withFacetMass(matrix, mesh, robin);
    if (!penaltyTerms) return matrix;
    const facets = [...innerFacets(mesh), ...dirichletFacets(mesh, penaltyTerms)];
    return concatenated(matrix, penaltyMatrix(operator, penaltyTerms.penalty, facets));
  },
  full: stiffness,
  continua: (operator) => [asDiffusion(operator)],
  withMedia: (operator, change) => ({ ...operator, ...change(operator) }),
  blockwise: (operator, blockOf) => blockOf(operator),
  moduli: () => ({ largest: 1, shear: 1 }),
  normalFlux({ kappa, tensor }, cell, n) {
    const conormal = n.map((entry) => (tensor ? 0 : kappa[cell] * entry));
    for (const [k, [i, j]] of (tensor ? tensorEntries(n.length) : []).entries()) {
      const entry = (tensor as Float64Array[])[k][cell];
      conormal[i] += entry * n[j];
      if (i !== j) conormal[j] += entry * n[i];
    }
    const along = (vector: number[]) => conormal.reduce((total, entry, d) => total + entry * vector[d], 0);
    return { modulus: along(n), of: (gradient) => [along(gradient)] };
  },
});

/** Forms that differ from those of diffusion only in `changes`. */
export const formsLikeDiffusion = <Own extends Operator>(changes: Partial<Forms<Own>> & { name: string }): Forms<Own> =>
  defineForms({ ...(DIFFUSION as unknown as Forms<Own>), ...changes });

/** Diffusion plus a symmetric, positive term without derivatives, such as ∫σuv. The term counts as energy. */
export const diffusionPlus = <Own extends Operator>(name: string, term: (operator: Own) => ElementMatrix): Forms<Own> =>
  formsLikeDiffusion<Own>({
    name,
    determined: true,
    energyMatrix: (operator) => combine(DIFFUSION.principal(operator), 1, term(operator)),
    energy: (operator, u) => DIFFUSION.energy(operator, u) + sum(elementSquares(term(operator), asColumn(u), false)),
  });
