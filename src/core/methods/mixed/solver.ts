import { addProduct, addScaled, addTransposedProduct, asColumn } from "../../linalg/matrix";
import type { Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import { percent } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { concentrationsIn, elementsOf, fluxSizes, fromValues, valuesOn } from "../../solvers/transport/mixed/elements";
import { l2Of, march, onFineCells, settingOf, type Watcher } from "../../solvers/transport/mixed/marching";
import { basisOf, type EdgeFunctions, piecesOf } from "./basis";
import { coarseSolver, joined, spaceOf, withEdges } from "./coarse";
import { inspectEdge, inspectInterior } from "./inspect";
import { onlinePairs } from "./online";
import type { MixedOptions } from "./options";
import { candidateFlows, multiscaleFlow } from "./velocities";

/** The offline stage. Its tasks are cached, so the inspector repeats it cheaply. */
async function prepare(model: Model, options: MixedOptions, context: Context) {
  const setting = await settingOf(model, context);
  const { fluid, transport, middles } = setting;
  const elementsFor = (flow: Float64Array) => elementsOf(fluid, transport.diffusivity, flow);
  const whole =
    options.velocity === "fine"
      ? setting.elements
      : elementsFor(await multiscaleFlow(setting, options.flowModes, context));
  const actual = piecesOf(fluid, whole);
  const others = options.builtFor === "candidates" ? await candidateFlows(setting, context) : [middles.map(() => 0)];
  const guesses = options.builtFor === "actual" ? [actual] : others.map((flow) => piecesOf(fluid, elementsFor(flow)));
  return { setting, whole, actual, guesses, basis: await basisOf(fluid, actual, guesses, options, context) };
}

export type Prepared = Awaited<ReturnType<typeof prepare>>;

/** The L² projection onto the coarse concentrations, which are orthonormal. */
function projected({ setting: { fluid, elements }, basis }: Prepared, values: Float64Array): Float64Array {
  const weighted = values.map((value, t) => value * elements.areas[t]);
  const parts = basis.interior.map(({ values: modes }, id) => {
    const [shares, part] = [new Float64Array(modes.columns), new Float64Array(modes.rows)];
    addTransposedProduct(shares, modes, fromValues(asColumn(valuesOn(weighted, 1, fluid.pieces[id].triangles))).data);
    addProduct(part, modes, shares);
    return part;
  });
  return concentrationsIn(joined(fluid, parts));
}

const UNSEEN = 0.2;

function sourceWarnings(prepared: Prepared): Warning[] {
  const { setting } = prepared;
  const source = setting.transport.source?.(setting.centres)(setting.transport.endTime);
  const lost = source ? l2Of(setting, addScaled(projected(prepared, source), -1, source)) / l2Of(setting, source) : 0;
  const message = `The coarse concentrations miss ${percent(lost)} of the source, and more modes on the edges cannot make up for it. Add interior modes, or keep the source constant on each coarse cell.`;
  return lost > UNSEEN ? [{ code: "source-unresolved", message }] : [];
}

/** Takes all the time steps, and hands them to `watcher`. */
async function run(prepared: Prepared, { form, enrich }: MixedOptions, context: Context, watcher: Watcher = context) {
  const { setting, whole, actual, basis } = prepared;
  const { fluid } = setting;
  const space = spaceOf(fluid, basis);
  context.announce("Coarse system");
  const solve = await coarseSolver(setting, actual, form, space, context);
  const pairsFor = enrich !== "none" ? await onlinePairs(fluid, whole, actual, form, context) : undefined;
  let [dofs, added]: [number, EdgeFunctions] = [space.size, []];
  const step = async (load: Float64Array) => {
    const parts = solve(load);
    if (!pairsFor) return joined(fluid, parts);
    const { trial, test } = await pairsFor(parts);
    const richer = withEdges(fluid, space, trial, test);
    [dofs, added] = [richer.size, trial];
    return joined(fluid, (await coarseSolver(setting, actual, form, richer, context, space.size))(load));
  };
  const state = await march(setting, form, { project: (values) => projected(prepared, values), step }, watcher);
  return { state, dofs, added };
}

/** Names the last step's online fluxes, which the inspector would otherwise need a whole run for. */
const onlineKey = (model: Model, options: MixedOptions) =>
  `online fluxes ${model.key} ${JSON.stringify([model.geometry.problem, options])}`;

export const mixedSolver: Solver<MixedOptions> = {
  async solve(model, _loads, options, context) {
    const prepared = await prepare(model, options, context);
    const { setting } = prepared;
    const { state, dofs, added } = await run(prepared, options, context);
    if (options.enrich !== "none") await context.remember(onlineKey(model, options), () => added);
    const sizes = () => onFineCells(setting, fluxSizes(setting.elements, state.flux));
    return {
      ...state,
      dofs,
      warnings: sourceWarnings(prepared),
      extras: () => [{ id: "flux", label: "Flux |q| at the end", values: sizes(), unsigned: true, flat: true }],
    };
  },

  async inspect(model, _loads, id, options, context, site) {
    const prepared = await prepare(model, options, context);
    if (site === "cell") return inspectInterior(prepared, id, options);
    const unseen = { pause: context.pause, show() {}, announce() {}, online: <T>(work: () => T) => work() };
    const last = async () => (await run(prepared, options, context, unseen)).added;
    return inspectEdge(
      prepared,
      id,
      options,
      options.enrich !== "none" ? await context.remember(onlineKey(model, options), last) : [],
    );
  },
};
