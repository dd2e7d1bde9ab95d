// The time steps of the mixed schemes: their data on triangles, backward Euler, and the fine references (Wang 2018,
// equations 5.5 and 5.7).

import { type Fluid, kindAt } from "../../../equations/stokes/fluid";
import { type Transport, transportOf } from "../../../equations/transport/data";
import { outletOf } from "../../../equations/transport/outlet";
import { CENTRE, meansOver, pointIn, sideShape, triangleOf } from "../../../fem/triangle";
import { asColumn, dot, maxNorm, minus, sum } from "../../../linalg/matrix";
import type { Model } from "../../../physics/model";
import { Refusal, type Warning } from "../../../scene/refusal";
import { short } from "../../../scene/wording";
import type { Context, State } from "../../context";
import { stepThrough } from "../../stepping/loop";
import { flowOf, inflowRange } from "../flow";
import type { Flow } from "../sides";
import { cellSides, fluidIn, middlesOf } from "../triangles";
import { concentrationsIn, type Elements, elementsOf, type FluxForm, fluxSizes, fromValues } from "./elements";
import { stepSolver } from "./hybrid";

export interface Setting {
  model: Model;
  fluid: Fluid;
  transport: Transport;
  /** The inverse 1/τ of the time step. */
  rate: number;
  /** The scene's fine velocity at the middles of the triangles' sides. */
  middles: Float64Array;
  elements: Elements;
  /** The triangles' centres, interleaved. */
  centres: Float64Array;
  /** The triangles' sides that lie on the domain's, and the flow out through each. */
  ports: Int32Array;
  outflows: Float64Array;
}

/** Only the term c/τ fixes the mean of c. Past this Dτ/h², rounding leaves it fewer than five digits. */
const LONGEST_STEP = 1e10;

function checkStep({ areas, diffusivity }: Elements, rate: number): void {
  const ratio = (diffusivity * areas.length) / (rate * sum(areas));
  if (ratio <= LONGEST_STEP) return;
  throw new Refusal(
    `a time step is ${short(ratio, 2)} times as long as diffusion takes to cross a fine cell, so rounding would lose the tracer's mean. Use an earlier end time, more steps or less diffusion.`,
    ["problem", "endTime"],
  );
}

/** The thesis's schemes set their flux to zero on every boundary, so they have no way to let a tracer in. */
function checkInflow(model: Model, flow: Flow): void {
  if (inflowRange(model, flow).some(Boolean))
    throw new Refusal(
      "the mixed schemes let no tracer in through the sides, so they cannot take an inflow value. Set it to 0 and give the tracer as a source or an initial value, or choose another method.",
      ["problem", "inflow"],
    );
}

export async function settingOf(model: Model, context: Context): Promise<Setting> {
  const [fluid, flow, transport] = [await fluidIn(model, context), await flowOf(model, context), transportOf(model)];
  checkInflow(model, flow);
  const { whole, fineCells } = fluid;
  const [middles, places] = [middlesOf(model.mesh, fluid, flow), cellSides(model.mesh, fluid)];
  const ports = whole.outline.filter((side) => kindAt(fluid, side) === "dirichlet");
  const centres = new Float64Array(2 * fineCells.length);
  for (const t of fineCells.keys()) centres.set(pointIn(whole.corners, t, CENTRE), 2 * t);
  const [elements, rate] = [elementsOf(whole, transport.diffusivity, middles), transport.steps / transport.endTime];
  checkStep(elements, rate);
  const outflows = Float64Array.from(ports, (side) => flow.sides[places[side]]);
  return { model, fluid, transport, rate, middles, elements, centres, ports, outflows };
}

export const onFineCells = ({ model, fluid, elements }: Setting, values: Float64Array): Float64Array =>
  meansOver(elements.areas, fluid.fineCells, model.kept.length, values);

/** On each triangle, the mean over its piece of a coarse cell. */
export function pieceMeans({ fluid: { pieceOf, pieces }, elements }: Setting, values: Float64Array): Float64Array {
  const means = meansOver(elements.areas, pieceOf, pieces.length, values);
  return values.map((_, t) => means[pieceOf[t]]);
}

export const l2Of = ({ elements: { areas } }: Setting, values: Float64Array): number =>
  Math.sqrt(sum(areas.map((area, t) => area * values[t] ** 2)));

/** The greatest speed across the domain's sides, or if nothing crosses them the greatest anywhere. */
export function typicalSpeed({ fluid, ports, outflows, middles }: Setting): number {
  const across = maxNorm(outflows.map((flux, k) => flux / sideShape(fluid.whole.corners, ports[k]).length));
  return across > 1e-9 * maxNorm(middles) ? across : maxNorm(middles);
}

export function pecletWarnings({ elements, middles }: Setting): Warning[] {
  let reach = 0;
  for (let k = 0; k < middles.length; k += 2)
    reach = Math.max(reach, Math.hypot(middles[k], middles[k + 1]) * Math.sqrt(2 * elements.areas[Math.floor(k / 6)]));
  const peclet = reach / (2 * elements.diffusivity);
  const message = `The fine cells' Péclet number reaches ${short(peclet, 2)}. Mixed elements have no upwinding, and above 1 they may oscillate and grow. Refine the mesh, or raise the diffusivity.`;
  return peclet > 1 ? [{ code: "fine-peclet", message }] : [];
}

interface Stepper {
  /** The nearest concentration that the method can hold. */
  project(values: Float64Array): Float64Array;
  /** The new time level, from the load ∫(f + c/τ) on each triangle. */
  step(load: Float64Array): MixedLevel | Promise<MixedLevel>;
}

/** A concentration. Only the last time level is needed in full, with its fluxes. */
export interface MixedLevel {
  values: Float64Array;
  inFull(): Float64Array;
}

const unstable = (time: number) =>
  new Refusal(
    `the mixed scheme is unstable here, and its values overflow at t = ${short(time)}. Refine the mesh, or raise the diffusivity.`,
    ["problem", "diffusivity"],
  );

/** Takes all time steps and shows each time level. The result has the last one in full, as `flux`. */
export async function marchMixed(
  setting: Setting,
  form: FluxForm,
  { project, step }: Stepper,
  context: Context,
): Promise<State & { flux: Float64Array }> {
  const { transport, rate, elements, centres, ports, outflows } = setting;
  const { areas } = elements;
  const source = transport.source?.(centres);
  let values = project(areas.map((_, t) => transport.initial(centres[2 * t], centres[2 * t + 1])));
  let [expected, turnover, inFull] = [dot(areas, values), dot(areas, values.map(Math.abs)), () => values];
  // Only the total flux keeps an exact account, and only the diffusive one lets the flow carry anything out.
  const level = () => ({
    field: onFineCells(setting, values),
    flat: true,
    outlet:
      form === "total"
        ? { massDefect: (dot(areas, values) - expected) / (turnover || 1) }
        : outletOf(outflows, (port) => values[triangleOf(ports[port])]),
  });
  const { field } = await stepThrough(transport, context, level(), async (_index, _start, end) => {
    const supply = source?.(end);
    if (supply) {
      expected += dot(areas, supply) / rate;
      turnover += dot(areas, supply.map(Math.abs)) / rate;
    }
    ({ values, inFull } = await step(loadOf(areas, rate, values, supply)));
    if (!Number.isFinite(dot(values, values))) throw unstable(end);
    return level();
  });
  const flux = context.online(inFull);
  if (!Number.isFinite(dot(flux, flux))) throw unstable(transport.endTime);
  return { field, flat: true, flux };
}

function loadOf(areas: Float64Array, rate: number, values: Float64Array, supply?: Float64Array): Float64Array {
  const load = new Float64Array(areas.length);
  for (let t = 0; t < load.length; t++) load[t] = areas[t] * ((supply ? supply[t] : 0) + rate * values[t]);
  return load;
}

/** A flux or a mean below this share of what c could give is rounding, and its error is then absolute. */
const NOISE = 1e-11;

export const mixedScheme = (form: FluxForm) => async (model: Model, _options: unknown, context: Context) => {
  const setting = await settingOf(model, context);
  const solve = await stepSolver(setting.elements, form, setting.rate, context);
  const step = (load: Float64Array) => {
    const { data } = solve(fromValues(asColumn(load)));
    return { values: concentrationsIn(data), inFull: () => data };
  };
  const state = await marchMixed(setting, form, { project: (values) => values, step }, context);
  const norms = (values: Float64Array) => [
    l2Of(setting, fluxSizes(setting.elements, values)),
    l2Of(setting, pieceMeans(setting, concentrationsIn(values))),
  ];
  return {
    ...state,
    warnings: pecletWarnings(setting),
    furtherErrors({ flux }: State): Record<string, number> {
      if (!flux) return {};
      const [own, off] = [norms(state.flux), norms(minus(flux, state.flux))];
      const size = l2Of(setting, concentrationsIn(state.flux));
      const { diffusivity, areas } = setting.elements;
      const floors = [(NOISE * size * diffusivity) / Math.sqrt(areas[0]), NOISE * size];
      const [first, second] = off.map((error, k) => error / (own[k] > floors[k] ? own[k] : 1));
      return { flux: first, means: second };
    },
  };
};
