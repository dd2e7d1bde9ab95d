// The time steps of the mixed Petrov-Galerkin method, with online enrichment if it is asked for.

import { addScaled, gather, product, transposedProduct } from "../../linalg/matrix";
import type { Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import { percent } from "../../scene/wording";
import { type Context, showing } from "../../solvers/context";
import { fluxSizes } from "../../solvers/transport/mixed/elements";
import { l2Of, marchMixed, onFineCells } from "../../solvers/transport/mixed/marching";
import { type EdgeFunctions, type Prepared, prepare } from "./basis";
import { explainMixed } from "./causes";
import { coarseSolver, concentrationModes, onlinePairs, spaceOf, wholeFunction, withEdges } from "./coarse";
import { inspectEdge, inspectInterior } from "./inspect";
import type { MixedOptions } from "./options";

/** The L² projection onto the coarse concentrations, which are orthonormal. */
function projected({ setting: { fluid, elements }, basis }: Prepared, values: Float64Array): Float64Array {
  const weighted = values.map((value, t) => value * elements.areas[t]);
  const parts = concentrationModes(basis).map((modes, id) =>
    product(modes, transposedProduct(modes, gather(weighted, fluid.pieces[id].triangles))),
  );
  return wholeFunction(fluid, parts, 1);
}

/** The share of the source that the coarse concentrations may miss without a warning. */
const UNSEEN = 0.2;

function sourceWarnings(prepared: Prepared): Warning[] {
  const { setting } = prepared;
  const source = setting.transport.source?.(setting.centres)(setting.transport.endTime);
  const lost = source ? l2Of(setting, addScaled(projected(prepared, source), -1, source)) / l2Of(setting, source) : 0;
  const message = `The coarse concentrations miss ${percent(lost)} of the source, and more modes on the edges cannot make up for it. Add interior modes, or keep the source constant on each coarse cell.`;
  return lost > UNSEEN ? [{ code: "source-unresolved", message }] : [];
}

/** Takes and shows all time steps. `added` has the last step's online fluxes, and `sizes` its |q| on the fine cells. */
async function run(model: Model, options: MixedOptions, context: Context) {
  const prepared = await prepare(model, options, context);
  const { setting, form, basis } = prepared;
  const { fluid } = setting;
  const space = spaceOf(fluid, basis);
  context.announce("Coarse system");
  const solve = await coarseSolver(prepared, space, context);
  const pairsFor = options.enrich !== "none" ? await onlinePairs(prepared, context) : undefined;
  let [dofs, added]: [number, EdgeFunctions] = [space.size, []];
  const step = async (load: Float64Array) => {
    const level = solve(load);
    if (!pairsFor) return level;
    const { trial, test } = await pairsFor(level.parts());
    const richer = withEdges(fluid, space, trial, test);
    [dofs, added] = [richer.size, trial];
    return (await coarseSolver(prepared, richer, context, space.size))(load);
  };
  const state = await marchMixed(setting, form, { project: (values) => projected(prepared, values), step }, context);
  const sizes = onFineCells(setting, fluxSizes(setting.elements, state.flux));
  return { state, dofs, added, sizes, warnings: sourceWarnings(prepared) };
}

/** A run that stays in the cache for the inspector. A solve must show its steps, so it repeats a run that it finds there. */
async function keptRun(model: Model, options: MixedOptions, context: Context) {
  let shown = false;
  const watched = showing(context, (step) => {
    shown = true;
    context.show(step);
  });
  const kept = await context.cached(run, model, options, watched);
  return shown ? kept : run(model, options, context);
}

export const mixedSolver: Solver<MixedOptions> = {
  async solve(model, _loads, options, context) {
    const { state, dofs, sizes, warnings } = await (options.enrich === "none" ? run : keptRun)(model, options, context);
    const extras = () => [
      { id: "flux", label: "Flux |q| at the end", values: sizes.slice(), unsigned: true, flat: true },
    ];
    return {
      ...state,
      field: state.field.slice(),
      dofs,
      warnings,
      extras,
      explain: (found) => explainMixed(model, options, found),
    };
  },

  async inspect(model, _loads, id, options, context, site) {
    const prepared = await prepare(model, options, context);
    if (site === "cell") return inspectInterior(prepared, id, options);
    const online = options.enrich === "none" ? [] : (await context.cached(run, model, options, context)).added;
    return inspectEdge(prepared, id, options, online);
  },
};
