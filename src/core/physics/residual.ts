// The residual load − Au of a field. At a high contrast it is taken from differences of u, which is slower.

import { applyToDifferences } from "../fem/differences";
import { apply, applyStored, concatenated, written } from "../linalg/elements";
import { addScaled, asColumn, extremes, gather, pickRows } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import type { Facet } from "./dg/penalty";
import { dirichletFacets, innerFacets, penaltyMatrix } from "./dg/penalty";
import { isZero } from "./fields";
import type { Model } from "./model";
import type { PenaltyTerms } from "./operator";
import { componentsOf, continuaOf, formsOf, fullOperator, type Material, type Operator } from "./operator";

/** From this contrast on, rounding would cost a plain solve more than its seventh digit. */
const HIGH_CONTRAST = 3e6;

const verdicts = new WeakMap<Float64Array, boolean>();

/** Whether solves need refining. Fractures and a strong exchange count too, and the model has warned of those. */
export function hasHighContrast({ whole, warnings }: Model): boolean {
  if (!verdicts.has(whole.kappa)) {
    const ends = continuaOf(whole).flatMap(({ kappa }) => extremes(kappa));
    const warned = warnings.some(({ code }) => code === "extreme-contrast");
    verdicts.set(whole.kappa, warned || Math.max(...ends) > HIGH_CONTRAST * Math.min(...ends));
  }
  return verdicts.get(whole.kappa) as boolean;
}

const zerosLike = ({ length }: Float64Array) => new Float64Array(length);

/** A material that conducts nothing, so that its operator keeps only the terms without κ. */
const insulating = ({ kappa, lines }: Material): Partial<Material> => ({
  kappa: zerosLike(kappa),
  tensor: undefined,
  lines: lines && { ...lines, conductance: lines.conductance.map(zerosLike) },
});

/** Au on one coarse cell, to the last digits. The terms that κ multiplies are applied to differences of u. */
export function applyAccurately(operator: Operator, u: Float64Array): Float64Array {
  const { mesh, penaltyTerms } = operator;
  const forms = formsOf(operator);
  const penaltyOn = (facets: (terms: PenaltyTerms) => Facet[]) =>
    penaltyTerms ? [penaltyMatrix(operator, penaltyTerms.penalty, facets(penaltyTerms))] : [];
  const principal = penaltyOn(() => innerFacets(mesh)).reduce((a, b) => concatenated(a, b), forms.principal(operator));
  const others = [
    forms.full({ ...forms.withMedia(operator, insulating), penaltyTerms: undefined }),
    ...penaltyOn((terms) => dirichletFacets(mesh, terms)),
  ];
  const free = { components: componentsOf(operator), points: forms.nullSpace.rotates ? mesh.points : undefined };
  return others.reduce(
    (total, matrix) => addScaled(total, 1, apply(matrix, asColumn(u)).data),
    applyToDifferences(principal, u, free),
  );
}

/** Adds a multiple of the part of Au that joins the cells. */
export function addInterfaceTerms(into: Float64Array, factor: number, model: Model, u: Float64Array): Float64Array {
  for (const { cells, rows, matrix } of model.interfaceTerms ?? []) {
    const places = rows.flatMap((own, k) => own.map((row) => model.cells[cells[k]].offset + row));
    const values = pickRows(asColumn(u), places);
    const pointsOf = () => {
      const unknowns = Int32Array.from(rows.flatMap((own, k) => own.map((row) => model.cells[cells[k]].nodes[row])));
      return gather(model.mesh.points, unknowns);
    };
    const product = hasHighContrast(model)
      ? applyToDifferences(written(matrix), values.data, {
          components: model.components,
          points: formsOf(model.whole).nullSpace.rotates ? pointsOf() : undefined,
        })
      : applyStored(matrix, values).data;
    for (const [k, place] of places.entries()) into[place] += factor * product[k];
  }
  return into;
}

/** load − Au, each cell with its own part of both. */
export function residualOf(model: Model, load: Float64Array, u: Float64Array): Float64Array {
  const [residual, accurate] = [load.slice(), hasHighContrast(model)];
  for (const cell of model.cells) {
    const own = partOf(u, cell);
    if (isZero(own)) continue;
    const { operator } = cell;
    const product = accurate ? applyAccurately(operator, own) : apply(fullOperator(operator), asColumn(own)).data;
    addScaled(partOf(residual, cell), -1, product);
  }
  return addInterfaceTerms(residual, -1, model, u);
}
