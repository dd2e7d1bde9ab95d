// Online functions for Stokes flow: local errors that are free of divergence on the fine mesh (Wang 2018, section 3.1.2.3).

import { loadOn, type PosedFlow } from "../../equations/stokes/driving";
import { heldIn, wholeSide } from "../../equations/stokes/fluid";
import { flowNorms } from "../../equations/stokes/measures";
import {
  flagged,
  patchSize,
  pressureAreas,
  saddleMatrix,
  velocitySize,
  viscousMatrix,
} from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState } from "../../equations/stokes/values";
import { apply } from "../../linalg/elements";
import { addScaled, addToRows, asColumn, dot, pickRows, sideBySide, sliceColumns, sum } from "../../linalg/matrix";
import { type Neighbourhood, solveIn } from "../../multiscale/stokes/conforming";
import { localFlowRequest, localFlowTask } from "../../multiscale/stokes/extension";
import type { FlowModes } from "../../multiscale/stokes/modes";
import { type CoarseFlow, type FlowSpace, localSpace } from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type Enrichable, enrichInSteps } from "../gmsfem/enrichment";
import type { FlowGmsfemOptions } from "./options";

export interface FlowError {
  id: number;
  cells: number[];
  square: number;
  pieces: number[];
  /** On each piece, with unit energy in all. */
  parts: Float64Array[];
}

/** A pressure alone may answer a residual. Stresses below this share of it are rounding, and not free of divergence. */
const ROUNDING = 1e-7;

/** Equation 3.14 tests the divergence against coarse pressures. That heads for another problem, so these take the fine ones. */
async function errorsAround(
  flow: PosedFlow,
  { solutions }: CoarseFlow,
  sites: Neighbourhood[],
  context: Context,
): Promise<FlowError[]> {
  const { fluid } = flow;
  const residuals = fluid.pieces.map(({ patch, triangles }, id) =>
    addScaled(loadOn(flow, patch, triangles), -1, apply(saddleMatrix(patch), asColumn(solutions[id])).data).fill(
      0,
      velocitySize(patch),
    ),
  );
  const loads = sites.map(({ pieces, part, rows }) => {
    const load = asColumn(new Float64Array(patchSize(part.patch)));
    for (const [k, piece] of pieces.entries()) addToRows(load, rows[k], asColumn(residuals[piece]));
    return load.data;
  });
  const requests = sites.map(({ part }, n) => {
    const inner = flagged(
      part.patch,
      part.patch.outline.filter((side) => fluid.facing[wholeSide(part, side)] >= 0),
    );
    return localFlowRequest(
      part,
      heldIn(fluid, part).map((on, node) => on | inner[node]),
      { load: loads[n] },
    );
  });
  const found = await context.mapKeyed(localFlowTask, requests);
  return sites.map(({ vertices: [id], cells, pieces, part, rows }, n) => {
    const velocity = asColumn(found[n].subarray(0, velocitySize(part.patch)));
    const energy = dot(velocity.data, apply(viscousMatrix(part.patch), velocity).data);
    const pressed =
      dot(
        found[n].subarray(velocity.rows).map((p) => p * p),
        pressureAreas(part.patch),
      ) / part.patch.mu;
    const square = energy > ROUNDING ** 2 * pressed ? energy : 0;
    const parts = pieces.map((piece, k) => {
      const { patch } = fluid.pieces[piece];
      const own = pickRows(asColumn(found[n]), rows[k]).data.map((value) => value / (Math.sqrt(square) || 1));
      // The mean is the coarse pressure's to find.
      const [pressures, areas] = [own.subarray(velocitySize(patch)), pressureAreas(patch)];
      const mean = dot(pressures, areas) / sum(areas);
      for (const node of pressures.keys()) pressures[node] -= mean;
      return own;
    });
    return { id, cells, square, pieces, parts };
  });
}

function widened({ fluid }: PosedFlow, space: FlowSpace, errors: FlowError[]): FlowSpace {
  const locals = space.locals.map((local, id) => {
    const own = errors.flatMap(({ pieces, parts }, n) =>
      pieces.includes(id) ? { values: asColumn(parts[pieces.indexOf(id)]), unknown: space.size + n } : [],
    );
    if (!own.length) return local;
    const functions = sideBySide([
      ...own.map(({ values }) => values),
      sliceColumns(local.functions, 0, local.functions.columns - 1),
    ]);
    return {
      ...localSpace(fluid.pieces[id].patch, functions),
      unknowns: [...own.map(({ unknown }) => unknown), ...local.unknowns],
    };
  });
  return { ...space, size: space.size + errors.length, locals };
}

export async function enrichFlow(
  model: Model,
  flow: PosedFlow,
  options: FlowGmsfemOptions,
  offline: { space: FlowSpace; sites: Neighbourhood[]; modes: FlowModes[] },
  first: CoarseFlow,
  context: Context,
) {
  const { fluid } = flow;
  const atVertices = offline.sites.flatMap((site, n) => {
    const { values, vectors } = offline.modes[n];
    return site.vertices.length > 1
      ? []
      : { ...site, id: site.vertices[0], leftOut: values[vectors.columns] ?? Infinity };
  });
  const online: FlowError[] = [];
  let [space, state] = [offline.space, first];
  const enrichable: Enrichable<(typeof atVertices)[number], FlowError> = {
    places: atVertices,
    modes: atVertices,
    most: 2 * fluid.held.filter((on) => !on).length,
    state: () => ({ field: state.field, flow: state.flow, dofs: state.dofs }),
    energy: () => flowNorms(fluid, state.flow).energy,
    errorsAround: (places) => errorsAround(flow, state, places, context),
    async append(errors, added) {
      const values = emptyValues(fluid);
      for (const { pieces, parts, square } of errors)
        for (const [k, piece] of pieces.entries())
          addValues(
            values,
            fluid.pieces[piece],
            parts[k].map((value) => value * Math.sqrt(square)),
          );
      addScaled(added, 1, flowState(model, fluid, values).field);
      online.push(...errors);
      space = widened(flow, space, errors);
      state = await solveIn(model, flow, space, context);
    },
  };
  const warnings = await enrichInSteps(model, options, enrichable, context);
  return { state, warnings, online };
}
