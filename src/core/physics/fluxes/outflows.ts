// The fluxes of a solution through every boundary, by the identity in balance.ts.

import { addScaled, dot, sum } from "../../linalg/matrix";
import { perforationsOf } from "../../scene/boundary-names";
import { withValue } from "../../scene/paths";
import { summedAtNodes } from "../fields";
import { buildLoads, type Loads, withPenaltyLoads } from "../loads";
import type { Model } from "../model";
import { type Given, posedOf } from "../posed";
import { type Balance, naturalOutflows, openBoundaries, residualIn } from "./balance";
import { carriedOut } from "./carried";
import { addCornerTransfers, cornersOf, sharesOf } from "./corners";
import { type Drop, unitAt } from "./drop";

/** What leaves through each boundary in unit time. All the numbers add up to the source ∫f. */
export interface Fluxes extends Record<"left" | "right" | "bottom" | "top" | "perforations", number> {
  back?: number;
  front?: number;
  /** The groups of lines that have conditions, by name. */
  groups?: Record<string, number>;
  /** Where time is stepped: how fast the stored amount ∫cu grows. */
  stored?: number;
  /** −∫u div b, where a velocity has a divergence. */
  compression?: number;
}

/** A residual at free unknowns below this share of the fluxes cannot change them by more, wherever it belongs. */
const SOLVED = 1e-6;

/** The loads for u = 1 on one Dirichlet or Robin boundary, and for nothing else. Corners have their shares. */
function unitLoads(model: Model, boundary: number): Loads {
  const { geometry, components, cells } = model;
  const { values, alpha } = posedOf(geometry).boundaries[boundary];
  const loads = buildLoads(withValue(geometry, values[0].path, alpha ?? 1) as typeof geometry, model.region);
  if (model.whole.penaltyTerms) return withPenaltyLoads(model, loads);
  const dirichlet = sharesOf(model, cornersOf(model, loads.dirichlet), boundary);
  const atVertices = loads.atVertices.slice();
  for (const { vertices, shape, offset } of cells)
    for (const [k, [node]] of shape.peaks.entries())
      for (let c = 0; node !== undefined && c < components; c++)
        atVertices[components * vertices[k] + c] = dirichlet[offset + components * node + c];
  return { ...loads, dirichlet, atVertices };
}

/** The steady problem on a model, solved in the space of the solution whose fluxes are sought. */
export interface UnitSolver {
  model: Model;
  solve(loads: Loads): Promise<Float64Array>;
}

/** What the residual at free unknowns could add to any outflow, since each z lies between 0 and 1. */
const unsettled = (model: Model, residual: Float64Array) =>
  sum(summedAtNodes(model, residual).map((value, i) => (model.fixedBy[i] < 0 ? Math.abs(value) : 0)));

/** The diffusive outflows by boundary, and the boundaries that may take what is left of the source. */
async function diffusedOut(balance: Balance, units: UnitSolver, drop?: Drop) {
  const { model, field } = balance;
  const [residual, natural, open] = [residualIn(balance), naturalOutflows(balance), openBoundaries(model)];
  const corners = cornersOf(model, field);
  addCornerTransfers(natural, corners);
  const weighted = async (weightOf: (boundary: number) => Float64Array | Promise<Float64Array>) => {
    const outflows = natural.slice();
    for (const boundary of open) outflows[boundary] += dot(residual, await weightOf(boundary));
    return outflows;
  };
  // The z of penalised holes is 1 less all the others, so what is left is theirs.
  const takers = model.penalised ? [perforationsOf(model.mesh)] : open;
  if (drop && open.length === 2)
    return { takers, outflows: await weighted((boundary) => unitAt(drop, field, drop.ends.get(boundary) as number)) };
  const outflows = await weighted((boundary) => sharesOf(model, corners, boundary));
  const alone = new Set([...open, ...takers]).size < 2;
  if (alone || unsettled(model, residual) <= SOLVED * sum(outflows.map(Math.abs))) return { takers, outflows };
  return { takers, outflows: await weighted((boundary) => units.solve(unitLoads(units.model, boundary))) };
}

/** `velocity` is that of any advection, and `drop` saves all further solves. */
export async function fluxesOf(balance: Balance, velocity: Given[], units: UnitSolver, drop?: Drop): Promise<Fluxes> {
  const { model, loads, storing } = balance;
  const { outflows, takers } = await diffusedOut(balance, units, drop);
  const sizes = takers.map((boundary) => Math.abs(outflows[boundary]));
  const { outflows: carried, compression } = carriedOut(balance, velocity);
  addScaled(outflows, 1, carried);
  const stored = storing && sum(storing);
  // The weights add up to 1 only as well as the space holds a constant. The boundaries share what that leaves.
  const left = sum(loads.source) - sum(outflows) - (stored ?? 0) - (compression ?? 0);
  for (const [k, boundary] of takers.entries())
    outflows[boundary] += left * (sum(sizes) ? sizes[k] / sum(sizes) : 1 / sizes.length);
  const named = posedOf(loads.scene).boundaries.map(({ name }, k) => [name, outflows[k]]);
  const groups = named.splice(perforationsOf(model.mesh) + 1);
  return {
    ...Object.fromEntries(named),
    ...(groups.length > 0 && { groups: Object.fromEntries(groups) }),
    ...(stored !== undefined && { stored: takers.length ? stored : stored + left }),
    ...(compression !== undefined && { compression }),
  };
}
