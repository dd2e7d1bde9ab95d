// The scene's steady velocity on the fine mesh, which is a Darcy flow, a Stokes flow or an expression.

import { transportOf, transportOptions } from "../../equations/transport/data";
import { type TransportOptions, transport } from "../../equations/transport/entries";
import { extremes, maxNorm } from "../../linalg/matrix";
import { cellAreasOf, cellCentres, facetsWhere, type Mesh } from "../../mesh/mesh";
import { buildModel, type Model } from "../../physics/model";
import { regionLike } from "../../physics/region";
import type { Context } from "../context";
import { type Flow, midpointsOf, sideAt, sideEnds } from "./sides";
import { darcyFlows, givenFlow } from "./stream";

export const flowKind = (problem: TransportOptions) => ("flow" in problem ? problem.flow : "darcy");

/**
 * The model with only those options that decide the flow, and defaults for the others. A cached stage that takes it is
 * reused when the inflow, the initial value or the time steps change.
 */
export function flowModel(model: Model): Model {
  const { parameters, domain, mesh, medium, perforations, penalty } = model.geometry;
  const given = transportOptions(model);
  const { drive, inlet, inletPart, outlet, outletPart } = given;
  const kind = "flow" in given && given.flow !== "darcy" ? { flow: given.flow, velocity: given.velocity } : {};
  const problem = transport.options.parse({ type: "transport", ...kind, drive, inlet, inletPart, outlet, outletPart });
  return { ...model, geometry: { parameters, domain, mesh, medium, perforations, penalty, problem } };
}

function withContinuousElements(model: Model): Model {
  const scene = { ...model.geometry, penalty: undefined };
  return buildModel(scene, regionLike(scene, model.region));
}

/** The flow's model with continuous elements, on the same fine cells. */
export const continuousModel = async (model: Model, context: Context): Promise<Model> =>
  model.geometry.penalty === undefined ? flowModel(model) : context.cached(withContinuousElements, flowModel(model));

async function solveFlow(model: Model, context: Context): Promise<Flow> {
  context.announce("Flow");
  const [kind, continuous] = [flowKind(transportOptions(model)), await continuousModel(model, context)];
  if (kind === "stokes") return (await import("./triangles")).stokesFlow(continuous, context);
  return kind === "darcy" ? darcyFlows(continuous, context)() : givenFlow(continuous, context);
}

/** The steady flow. With two phases it is that of one phase. */
export const flowOf = (model: Model, context: Context): Promise<Flow> =>
  context.cached(solveFlow, flowModel(model), context);

/** The flow for a mobility on each fine cell. Without one, it is the steady flow. */
export function flowsByMobility(model: Model, context: Context) {
  let darcy: ReturnType<typeof darcyFlows> | undefined;
  return (mobility?: Float64Array): Promise<Flow> => {
    if (!mobility) return flowOf(model, context);
    darcy ??= darcyFlows(model, context);
    return darcy(mobility);
  };
}

/** The mean velocity on each fine cell, along x and along y: ∫v = ∮(v·n)(x − centre) where v has no divergence. */
export function cellVelocities(mesh: Mesh, sides: Float64Array): Float64Array[] {
  const { starts, unknowns } = mesh.cells;
  const [areas, centres, ends] = [cellAreasOf(mesh), cellCentres(mesh), sideEnds(mesh)];
  return [0, 1].map((d) =>
    areas.map((area, c) => {
      let total = 0;
      for (let k = starts[c]; k < starts[c + 1]; k++)
        total +=
          sides[k] * ((mesh.points[2 * unknowns[k] + d] + mesh.points[2 * ends[k] + d]) / 2 - centres[2 * c + d]);
      return total / area;
    }),
  );
}

/** A smaller share of the largest flux is rounding, and must not make a side an inlet. */
const NO_FLOW = 1e-9;

/** The least and the greatest value that flows in, at any time level. The list is empty if nothing flows in. */
export function inflowRange(model: Model, { sides }: Flow): number[] {
  const { mesh } = model;
  const largest = maxNorm(sides);
  const entering = facetsWhere(mesh, (f) => sides[sideAt(mesh, f)] < -NO_FLOW * largest);
  if (!entering.length) return [];
  const { inflow, endTime, steps } = transportOf(model);
  const valuesAt = inflow(midpointsOf(mesh, entering));
  const ends = Array.from({ length: steps + 1 }, (_, k) => extremes(valuesAt((k * endTime) / steps)));
  return extremes(Float64Array.from(ends.flat()));
}
