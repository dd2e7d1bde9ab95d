// GMsFEM's online basis functions, which are its local errors (Wang 2018, section 3.1.1.3).

import { localErrors } from "../../estimators/residual-bound";
import { addScaled, asColumn, dot, stacked, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { systemOf } from "../../multiscale/cell-functions";
import { solveOnline } from "../../multiscale/coarse-system";
import type { LocalError, OnlineFunctions, SteadySolution } from "../../multiscale/enrichment";
import { enrichInSteps } from "../../multiscale/enrichment";
import type { Outcome } from "../../multiscale/method";
import type { FunctionSet } from "../../multiscale/space";
import type { LocalModes, Place } from "../../multiscale/spectral/modes";
import { placesOf } from "../../multiscale/spectral/modes";
import { energyNorm } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import { totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Context } from "../../solvers/context";
import type { GmsfemOptions } from "./options";
import { asBasis, splitComponents } from "./space";

/** The local errors of u at some vertices. `parts` has their values on each coarse cell. */
export async function errorsAround(model: Model, loads: Loads, u: Float64Array, places: Place[], context: Context) {
  const residual = residualOf(model, totalLoad(loads), u);
  const neighbourhoods = places.map(({ cells }) => cells);
  return (await localErrors(model, residual, neighbourhoods, context)).map((parts, n) => {
    const square = sum(neighbourhoods[n].map((cell, k) => dot(parts[k], partOf(residual, model.cells[cell]))));
    return { ...places[n], parts, square: Math.max(0, square) };
  });
}

/** Enriches the offline function sets, starting from the solution `first` in their span. */
export async function enrich(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  { modes, sets, first }: { modes: LocalModes[]; sets: FunctionSet[]; first: Outcome },
  context: Context,
): Promise<Outcome & { online: OnlineFunctions[] }> {
  const lift = first.expansion?.lift as Float64Array;
  const online: OnlineFunctions[] = [];
  let outcome = first;
  const solution: SteadySolution<Place, LocalError & { parts: Float64Array[] }> = {
    places: placesOf(model, "node"),
    modes,
    most: model.freeCount,
    state: () => ({ field: outcome.field, dofs: outcome.dofs }),
    energy: () => energyNorm(model, outcome.field),
    errorsAround: (places) => errorsAround(model, loads, outcome.field, places, context),
    async append(errors, added) {
      for (const { id, cells, parts } of errors) {
        const wanted = splitComponents(model, { ...options, nodes: "all" }, id);
        online.push({ vertex: id, cells, values: asBasis(parts.map(asColumn).reduce(stacked), wanted) });
        for (const [k, cell] of cells.entries()) addScaled(partOf(added, model.cells[cell]), 1, parts[k]);
      }
      outcome = solveOnline(await systemOf(model, [...sets, ...online], context), loads, lift, context);
    },
  };
  const warnings = await enrichInSteps(model, options, solution, context);
  // Overlapping neighbourhoods may offer the same function, which is no fault of the scene.
  const others = outcome.warnings.filter(({ code }) => !online.length || code !== "dependent-basis");
  return { ...outcome, warnings: [...warnings, ...others], online };
}
