// Online functions for Stokes flow: local errors that are free of divergence on the fine mesh (Wang 2018, section 3.1.2.3).

import { type Driving, loadOn } from "../../equations/stokes/driving";
import { type Fluid, fixedIn, wholeSide } from "../../equations/stokes/fluid";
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
import { addScaled, addToRows, asColumn, dot, pickRows, scaled, sideBySide, sum } from "../../linalg/matrix";
import { enrichInSteps, type LocalError, type SteadySolution } from "../../multiscale/enrichment";
import { cutAt, firstColumns } from "../../multiscale/spectral/step";
import { conformingSpace, type Neighbourhood } from "../../multiscale/stokes/conforming";
import { type CoarseFlow, type FlowSpace, localSpace, solveFlowIn } from "../../multiscale/stokes/space";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { localFlowTask } from "../../solvers/stokes/saddle";
import type { FlowGmsfemOptions } from "./options";

interface FlowError extends LocalError {
  pieces: number[];
  /** The function on each of the pieces, scaled to unit energy in all. */
  parts: Float64Array[];
}

/** A pressure alone may balance a residual. Stresses below this share of it are rounding, and not free of divergence. */
const ROUNDING = 1e-7;

/**
 * The local errors, with a(φ, v) − (π, ∇·v) = r(v) and ∇·φ = 0. Equation 3.14 tests the divergence against coarse
 * pressures only. That would converge to another flow than the fine one, so all fine pressures are used here.
 */
async function errorsAround(driving: Driving, { solutions }: CoarseFlow, sites: Neighbourhood[], context: Context) {
  const { fluid } = driving;
  const residuals = fluid.pieces.map(({ patch, triangles }, id) => {
    const { data } = apply(saddleMatrix(patch), asColumn(solutions[id]));
    return addScaled(loadOn(driving, patch, triangles), -1, data).fill(0, velocitySize(patch));
  });
  const inputs = sites.map(({ pieces, part, rows }) => {
    const { patch } = part;
    const load = asColumn(new Float64Array(patchSize(patch)));
    for (const [k, piece] of pieces.entries()) addToRows(load, rows[k], asColumn(residuals[piece]));
    const inner = patch.outline.filter((side) => fluid.facing[wholeSide(part, side)] >= 0);
    return { patch, fixed: flagged(patch, inner, fixedIn(fluid, part)), load: load.data };
  });
  const found = await context.map(localFlowTask, inputs);
  return sites.map(({ vertices: [id], cells, pieces, part, rows }, n): FlowError => {
    const velocity = asColumn(found[n].subarray(0, velocitySize(part.patch)));
    const energy = dot(velocity.data, apply(viscousMatrix(part.patch), velocity).data);
    const squares = found[n].subarray(velocity.rows).map((p) => p * p);
    const pressed = dot(squares, pressureAreas(part.patch)) / part.patch.mu;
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

/** The space with some errors as further functions. */
function widened(fluid: Fluid, space: FlowSpace, errors: FlowError[]): FlowSpace {
  const locals = space.locals.map((local, id) => {
    const own = errors.flatMap(({ pieces, parts }, n) =>
      pieces.includes(id) ? { values: asColumn(parts[pieces.indexOf(id)]), unknown: space.size + n } : [],
    );
    if (!own.length) return local;
    const earlier = firstColumns(local.functions, local.functions.columns - 1);
    const richer = localSpace(fluid.pieces[id].patch, sideBySide([...own.map(({ values }) => values), earlier]));
    return { ...richer, unknowns: [...own.map(({ unknown }) => unknown), ...local.unknowns] };
  });
  return { ...space, size: space.size + errors.length, locals };
}

/** The solution in the conforming space after any enrichment, with the online functions that were added. */
export async function solveConforming(model: Model, driving: Driving, options: FlowGmsfemOptions, context: Context) {
  const { fluid } = driving;
  const offline = await conformingSpace(driving, options, context);
  let { space } = offline;
  let state = await solveFlowIn(space, driving, context);
  const online: FlowError[] = [];
  if (options.enrich === "none") return { state, warnings: [], online };
  const atVertices = offline.sites.flatMap((site, n) => {
    const { values, vectors } = offline.modes[n];
    return site.vertices.length > 1 ? [] : { ...site, id: site.vertices[0], ...cutAt(values, vectors.columns) };
  });
  const solution: SteadySolution<(typeof atVertices)[number], FlowError> = {
    places: atVertices,
    modes: atVertices,
    most: 2 * fluid.fixed.filter((on) => !on).length,
    state: () => ({ field: state.field, flow: state.flow, dofs: state.dofs }),
    energy: () => flowNorms(fluid, state.flow).energy,
    errorsAround: (places) => errorsAround(driving, state, places, context),
    async append(errors, added) {
      const values = emptyValues(fluid);
      for (const { pieces, parts, square } of errors)
        for (const [k, piece] of pieces.entries())
          addValues(values, fluid.pieces[piece], scaled(asColumn(parts[k]), Math.sqrt(square)).data);
      addScaled(added, 1, flowState(fluid, values).field);
      online.push(...errors);
      space = widened(fluid, space, errors);
      state = await solveFlowIn(space, driving, context);
    },
  };
  const { warnings } = await enrichInSteps(model, options, solution, context);
  return { state, warnings, online };
}
