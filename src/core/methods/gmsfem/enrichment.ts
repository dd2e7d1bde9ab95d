// Online basis functions from the residual (Wang 2018, section 3.1.1.3).

import { localErrors } from "../../estimators/residual-bound";
import { hashOf } from "../../linalg/hash";
import { addScaled, asColumn, dot, stacked, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { solveOnline } from "../../multiscale/coarse-system";
import { enrichInSteps, type LocalError, type SteadySolution } from "../../multiscale/enrichment";
import type { Outcome } from "../../multiscale/method";
import { type LocalModes, type Place, placesOf } from "../../multiscale/spectral/modes";
import { energyNorm } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Context } from "../../solvers/context";
import type { GmsfemOptions } from "./options";
import { asBasis, type Keyed, systemOf } from "./space";

/** The local error φᵢ around a node, cell by cell, and rᵢ² = r(φᵢ), the square of its energy (equation 3.4). */
interface CellwiseError extends LocalError {
  parts: Float64Array[];
}

export async function errorsAround(
  model: Model,
  loads: Loads,
  u: Float64Array,
  places: Place[],
  context: Context,
): Promise<CellwiseError[]> {
  const residual = residualOf(model, totalLoad(loads), u);
  const found = await localErrors(
    model,
    residual,
    places.map(({ cells }) => cells),
    context,
  );
  return places.map(({ id, cells }, n) => ({
    id,
    cells,
    parts: found[n],
    square: Math.max(0, sum(cells.map((cell, k) => dot(found[n][k], partOf(residual, model.cells[cell]))))),
  }));
}

// Stokes flow still takes these from here.
export { enrichInSteps, type SteadySolution as Enrichable };

export interface Enriched extends Outcome {
  /** The functions that were added, in order. */
  online: (Keyed & { vertex: number })[];
}

export async function enrich(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  { modes, families, first }: { modes: LocalModes[]; families: Keyed[]; first: Outcome },
  context: Context,
): Promise<Enriched> {
  const lift = first.expansion?.lift as Float64Array;
  const online: Enriched["online"] = [];
  let outcome = first;
  const enrichable: SteadySolution<Place, CellwiseError> = {
    places: placesOf(model, "node"),
    modes,
    most: model.freeCount,
    state: () => ({ field: outcome.field, dofs: outcome.dofs }),
    energy: () => energyNorm(model, outcome.field),
    errorsAround: (places) => errorsAround(model, loads, outcome.field, places, context),
    async append(errors, added) {
      for (const { id, cells, parts } of errors) {
        const values = asBasis(model, { ...options, nodes: "all" }, id, parts.map(asColumn).reduce(stacked));
        online.push({ vertex: id, cells, values, key: hashOf(values.data) });
        for (const [k, cell] of cells.entries()) addScaled(partOf(added, model.cells[cell]), 1, parts[k]);
      }
      outcome = solveOnline(await systemOf(model, [...families, ...online], context), loads, lift, context);
    },
  };
  const warnings = await enrichInSteps(model, options, enrichable, context);
  // Overlapping neighbourhoods may offer the same function, which is no fault of the scene.
  const others = outcome.warnings.filter(({ code }) => !online.length || code !== "dependent-basis");
  return { ...outcome, warnings: [...warnings, ...others], online };
}
