// The ways in which a basis from data on facets is known to fail.

import { extremes } from "../../linalg/matrix";
import { sideOf } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { warningAt } from "../../multiscale/warnings";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Warning } from "../../scene/refusal";
import type { FacetModes } from "./facet-modes";
import { byFacets, type GmsfemOptions } from "./options";

/** With up to this many modes the error is near 100%. Elasticity needs twice as many, for each component. */
const LOCKED = 2;

/** Warnings of too few outer modes, either in most cells or in a cell whose separate pieces use them up for constants. */
export function shortageWarnings(
  model: Model,
  cells: (FacetModes & { id: number; kept: number[] })[],
  enough: number,
): Warning[] {
  const { components } = model;
  const cut = cells.filter(({ outer, kept }) => kept[0] < outer.values.length);
  const few = cut.filter(({ kept }) => kept[0] <= LOCKED * components ** 2);
  if (cells.length > 1 && 2 * few.length >= cells.length) {
    const message = `With so few modes, neighbouring cells cannot match along their edges, and the penalty locks the solution. Use about ${enough}.`;
    return [{ code: "locking", message }];
  }
  const starved = cut.flatMap(({ id, kept }) => {
    const pieces = solidPieces(model.cells[id].operator.mesh).count;
    return pieces > 1 && kept[0] <= LOCKED * components * pieces ? [id] : [];
  });
  return warningAt(
    model,
    starved,
    "separate pieces share the modes, and each gets too few. Keep more modes there",
    "cell-in-pieces",
  );
}

/** The outer modes are found with no data on the holes, so no number of them can stand in for the perforation modes. */
export function holeDataWarnings({ mesh, components }: Model, { given }: Loads, options: GmsfemOptions): Warning[] {
  if (!byFacets(options) || (options.perforationBasis && options.perforationModes !== 0)) return [];
  for (let f = 0; f < mesh.facets.length; f += 3) {
    if (mesh.facets[f + 2] !== PERFORATIONS) continue;
    const { a, b, normal } = sideOf(mesh, mesh.facets[f], mesh.facets[f + 1]);
    const point = [0, 1].map((d) => (1 - GAUSS[0]) * mesh.points[2 * a + d] + GAUSS[0] * mesh.points[2 * b + d]);
    if (!given(PERFORATIONS, 0, point, normal) && !given(PERFORATIONS, components - 1, point, normal)) continue;
    const message = "The holes carry data, which the outer modes cannot follow. Switch on the perforation modes.";
    return [{ code: "no-perforation-modes", message }];
  }
  return [];
}

/** Above this contrast, the strain that stands in for a stiff piece's rotation outweighs the soft part's energy. */
const STIFF = 100;

/** A rotation is linear along a facet, so constant data can only imitate it with a strain. */
export function rotationWarnings({ whole }: Model, options: GmsfemOptions): Warning[] {
  if (!formsOf(whole).nullSpace.rotates || !byFacets(options) || options.traces === "linear") return [];
  const [softest, stiffest] = extremes(whole.kappa);
  if (stiffest <= STIFF * softest) return [];
  const message =
    "With constant data on facets no mode is a rigid rotation, so stiff pieces cannot turn and the solution locks. Choose linear facet data.";
  return [{ code: "locking", message }];
}
