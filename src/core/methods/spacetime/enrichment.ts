// Online basis functions within a slab (Chung, Efendiev, Leung and Ye 2016, section 5 and algorithm 1).
import { unknownsAt } from "../../fem/components";
import { hashOf } from "../../linalg/hash";
import { factoriseLu, type LuFactor, solveLu } from "../../linalg/lu";
import {
  addScaled,
  addToRows,
  asColumn,
  dot,
  type Matrix,
  minus,
  pickRows,
  scaled,
  stacked,
  zeros,
} from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { correctionFor } from "../../multiscale/coarse-system";
import {
  colourClasses,
  type Enrichable,
  enrichOnce,
  type LocalError,
  marking,
  noIndicators,
} from "../../multiscale/enrichment";
import { type Member, memberOf, Neighbourhood } from "../../multiscale/patches/patch";
import type { Place } from "../../multiscale/spectral/modes";
import type { Model } from "../../physics/model";
import { type Operator, stiffness, storage } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import {
  heatForm,
  operatorsOn,
  type PosedSlab,
  type SolvedSlab,
  slabResidual,
} from "../../solvers/stepping/heat-slabs";
import { slabMatrix, slabPlan } from "../../solvers/stepping/slab";
import type { Keyed } from "../gmsfem/space";
import { carriersOf, type SlabBasis, slabSystem } from "./basis";
import type { SpacetimeOptions } from "./options";

/** The slab's matrix on the nodes strictly inside a neighbourhood, at all levels. `operators` are by member, and then by step. */
export const slabFactorTask: Task<{ members: Member[]; operators: Operator[][]; tau: number }, LuFactor> = {
  name: "slab-factor",
  label: "Local problems on a slab",
  run({ members, operators, tau }) {
    const domain = new Neighbourhood(members);
    const stiffnesses = operators[0].map((_, step) => domain.join((_, k) => stiffness(operators[k][step])));
    const matrix = slabMatrix(heatForm(domain.join(storage), stiffnesses, tau));
    const plan = slabPlan(matrix, stiffnesses.length, domain.centres(), domain.holdFixed(domain.outer()));
    return factoriseLu(plan, matrix).factor;
  },
};

/** The φᵢ with a(φᵢ, v) = ρ(v) around each node, cell by cell, and rᵢ² = ρ(φᵢ). */
export async function localFilms(slab: PosedSlab, residual: Float64Array, places: Place[], context: Context) {
  const { media, levelled, steps, tau } = slab;
  const domains = places.map(({ cells }) => new Neighbourhood(cells.map((id) => memberOf(media[0].cells[id]))));
  const factors = await context.mapKeyed(
    slabFactorTask,
    places.map(({ cells }, n) => ({
      key: hashOf(
        `${tau} ${media.map((medium) => cells.map((id) => medium.cells[id].key))}`,
        domains[n].outer(),
        ...domains[n].maps,
      ),
      input: () => ({ members: domains[n].members, operators: cells.map((id) => operatorsOn(slab, id)), tau }),
    })),
  );
  return places.map(({ id, cells }, n) => {
    const maps = domains[n].maps.map((map) => unknownsAt(map, steps + 1));
    const load = zeros(domains[n].size * (steps + 1), 1);
    for (const [k, cell] of cells.entries()) addToRows(load, maps[k], asColumn(partOf(residual, levelled.cells[cell])));
    const film = solveLu(factors[n], load);
    const values = maps.map((map) => pickRows(film, map)).reduce(stacked);
    return { id, cells, values, square: Math.max(0, dot(film.data, load.data)) };
  });
}

/** A local error below this share of the solution is rounding, and no function to add. */
const ROUNDING = 1e-12;

export interface EnrichedSlab extends SolvedSlab {
  /** The functions that were added, in order. */
  online: (Keyed & { vertex: number })[];
}

/** Its indicators and marks are those of the last iteration, and `added` is what all iterations have changed. */
export async function enrichSlab(
  model: Model,
  slab: PosedSlab,
  { families, system: offline }: SlabBasis,
  first: Float64Array,
  options: SpacetimeOptions,
  context: Context,
): Promise<EnrichedSlab> {
  const { levelled, load } = slab;
  // The paper starts with the nodes whose indices are both odd.
  const groups = colourClasses(model, carriersOf(model, options)).toReversed();
  const indicator = noIndicators(model);
  const online: EnrichedSlab["online"] = [];
  const field = first.slice();
  const energy = Math.sqrt(Math.abs(dot(first, slabResidual(slab, levelled, new Float64Array(load.length), first))));
  let [system, residual] = [offline, load];
  const solution: Enrichable<Place, LocalError & { values: Matrix }> = {
    rounding: () => ROUNDING * energy,
    async markedErrors(places) {
      residual = slabResidual(slab, levelled, load, field);
      const errors = await localFilms(slab, residual, places, context);
      for (const { id, square } of errors) indicator[id] = square;
      return options.enrich === "uniform" ? errors : marking(errors, indicator, options.fraction);
    },
    async append(errors) {
      for (const { id, cells, values, square } of errors)
        online.push({ vertex: id, cells, values: scaled(values, 1 / Math.sqrt(square)), key: hashOf(values.data) });
      system = await slabSystem(slab, levelled, [...families, ...online], context);
      addScaled(field, 1, correctionFor(system, residual).field);
    },
  };
  let marked: number[] = [];
  for (let iteration = 0; iteration < options.iterations; iteration++) marked = await enrichOnce(solution, groups);
  return {
    field,
    dofs: system.trial.size - system.factor.dropped,
    enrichment: { indicator, marked, added: minus(field, first) },
    online,
  };
}
