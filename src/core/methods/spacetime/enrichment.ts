// Online basis functions within a slab (Chung, Efendiev, Leung and Ye 2016, section 5 and algorithm 1).

import { unknownsAt } from "../../fem/components";
import { factoriseLu, type LuFactor, solveLu } from "../../linalg/lu";
import { addScaled, addToRows, asColumn, dot, minus, pickRows, scaled, stacked, zeros } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { correctionFor } from "../../multiscale/coarse-system";
import { colourClasses, enrichOnce, marking, noIndicators, type OnlineFunctions } from "../../multiscale/enrichment";
import type { Job } from "../../multiscale/method";
import { GluedPatch, type Patch, patchOf } from "../../multiscale/patches/patch";
import type { Place } from "../../multiscale/spectral/modes";
import { type Operator, stiffness, storage } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { heatForm, operatorsOn, type PosedSlab, slabResidual } from "../../solvers/stepping/heat-slabs";
import { slabMatrix, slabPlan } from "../../solvers/stepping/slab";
import { basisNodes, type SlabBasis, slabSystem } from "./basis";
import type { SpacetimeOptions } from "./options";

/** The factor of a slab's matrix on the nodes strictly inside a neighbourhood. `operators` go by coarse cell, and then by step. */
export const slabFactorTask: Task<{ patch: Patch; operators: Operator[][]; tau: number }, LuFactor> = {
  name: "slab-factor",
  label: "Local problems on a slab",
  run({ patch, operators, tau }) {
    const domain = new GluedPatch(patch);
    const stiffnesses = operators[0].map((_, step) => domain.join((_, k) => stiffness(operators[k][step])));
    const matrix = slabMatrix(heatForm(domain.join(storage), stiffnesses, tau));
    const plan = slabPlan(matrix, stiffnesses.length, domain.centres(), domain.interiorRoles());
    return factoriseLu(plan, matrix).factor;
  },
};

/** The local errors φᵢ, which solve a(φᵢ, v) = ρ(v) around each node for the residual ρ, and rᵢ² = ρ(φᵢ). */
export async function slabErrors(slab: PosedSlab, residual: Float64Array, places: Place[], context: Context) {
  const { media, levelled, steps, tau } = slab;
  const inputs = places.map(({ cells }) => ({
    patch: patchOf(media[0], cells),
    operators: cells.map((id) => operatorsOn(media, id)),
    tau,
  }));
  const factors = await context.map(slabFactorTask, inputs);
  return places.map(({ id, cells }, n) => {
    const domain = new GluedPatch(inputs[n].patch);
    const maps = domain.maps.map((map) => unknownsAt(map, steps + 1));
    const load = zeros(domain.size * (steps + 1), 1);
    for (const [k, cell] of cells.entries()) addToRows(load, maps[k], asColumn(partOf(residual, levelled.cells[cell])));
    const error = solveLu(factors[n], load);
    const values = stacked(maps.map((map) => pickRows(error, map)));
    return { id, cells, values, square: Math.max(0, dot(error.data, load.data)) };
  });
}

/** A local error below this share of the solution's energy norm is rounding. */
const ROUNDING = 1e-12;

/** Enriches a slab, marking within each colour class. The result has the last iteration's indicators, and the change that all iterations made. */
export async function enrichSlab(job: Job<SpacetimeOptions>, slab: PosedSlab, basis: SlabBasis, first: Float64Array) {
  const { model, options, context } = job;
  const { load } = slab;
  // The paper starts with the nodes whose indices are both odd.
  const groups = colourClasses(model, basisNodes(model, options)).toReversed();
  const indicator = noIndicators(model);
  const online: OnlineFunctions[] = [];
  const field = first.slice();
  const energy = Math.sqrt(Math.abs(dot(first, slabResidual(slab, new Float64Array(load.length), first))));
  let [system, residual] = [basis.system, load];
  const markedErrors = async (places: Place[]) => {
    residual = slabResidual(slab, load, field);
    const errors = await slabErrors(slab, residual, places, context);
    for (const { id, square } of errors) indicator[id] = square;
    return options.enrich === "uniform" ? errors : marking(errors, indicator, options.fraction);
  };
  const append = async (errors: Awaited<ReturnType<typeof slabErrors>>) => {
    for (const { id, cells, values, square } of errors)
      online.push({ vertex: id, cells, values: scaled(values, 1 / Math.sqrt(square)) });
    system = await slabSystem(slab, [...basis.sets, ...online], context);
    addScaled(field, 1, correctionFor(system, residual).field);
  };
  let marked: number[] = [];
  for (let k = 0; k < options.iterations; k++)
    marked = await enrichOnce(groups, markedErrors, append, () => ROUNDING * energy);
  const enrichment = { indicator, marked, added: minus(field, first) };
  return { field, dofs: system.trial.size - system.factor.dropped, enrichment, online };
}
