// A scene's velocity on the fine mesh, whatever its kind.

import { transportOptions } from "../../equations/transport/data";
import { type TransportOptions, transport } from "../../equations/transport/entries";
import { cellAreasOf, cellCentres, type Mesh } from "../../mesh/mesh";
import { buildModel, type Model } from "../../physics/model";
import { regionLike } from "../../physics/region";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../context";

export interface Flow {
  /** What leaves each fine cell through each side, laid out like the cells' nodes. Every cell balances, and no hole leaks. */
  sides: Float64Array;
  /** ψ at the mesh's nodes, where the flow was found from it. */
  stream?: Float64Array;
  /** Of a Stokes flow, the velocity at the middles of the sides of its triangles. See triangles.ts. */
  middles?: Float64Array;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
  warnings: Warning[];
}

type Kind = Extract<TransportOptions, { type: "transport" }>["flow"];

const KINDS: Record<Kind, () => Promise<(model: Model, context: Context) => Promise<Flow>>> = {
  darcy: async () => (await import("./flows/darcy")).darcyFlow,
  expression: async () => (await import("./flows/expression")).givenFlow,
  stokes: async () => (await import("./flows/stokes")).stokesFlow,
};

export const flowKind = (problem: TransportOptions): Kind => ("flow" in problem ? problem.flow : "darcy");

/** Names all that the flow depends on. */
export function flowKey(model: Model): string {
  const problem = transportOptions(model);
  const { drive, inlet, inletPart, outlet, outletPart } = problem;
  const given = "velocity" in problem && problem.flow !== "darcy" ? problem.velocity : [];
  return `${model.key} ${[flowKind(problem), given, drive, inlet, inletPart, outlet, outletPart].join(";")}`;
}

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
  return buildModel(scene, regionLike(scene, model, `${model.regionKey} joined`), `${model.key} joined`);
}

/** The flow's model with continuous elements, on the same fine cells. */
export const continuousModel = async (model: Model, context: Context): Promise<Model> =>
  model.geometry.penalty === undefined ? flowModel(model) : context.cached(withContinuousElements, flowModel(model));

async function solveFlow(model: Model, context: Context): Promise<Flow> {
  context.announce("Flow");
  const solve = await KINDS[flowKind(transportOptions(model))]();
  return solve(await continuousModel(model, context), context);
}

/** The steady flow. With two phases it is that of one phase. */
export const flowOf = (model: Model, context: Context): Promise<Flow> =>
  context.cached(solveFlow, flowModel(model), context);

/** Scales fluxes so that one pore volume enters in a unit of time. Runs of different rates then compare at equal times. */
export const inPoreVolumes = (poreVolume: number, rate: number) => (flux: number) => (flux * poreVolume) / rate;

/** The mean velocity on each fine cell, along x and along y: ∫v = ∮(v·n)(x − centre) where v has no divergence. */
export function cellVelocities(mesh: Mesh, sides: Float64Array): Float64Array[] {
  const { starts, unknowns } = mesh.cells;
  const [areas, centres] = [cellAreasOf(mesh), cellCentres(mesh)];
  return [0, 1].map((d) =>
    areas.map((area, c) => {
      let total = 0;
      for (let k = starts[c]; k < starts[c + 1]; k++) {
        const next = unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]];
        total += sides[k] * ((mesh.points[2 * unknowns[k] + d] + mesh.points[2 * next + d]) / 2 - centres[2 * c + d]);
      }
      return total / area;
    }),
  );
}
