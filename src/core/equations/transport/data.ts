// The data of a transport problem, compiled from the scene's options into what its solvers need.
import { componentsIn } from "../../fem/components";
import { facetNodes } from "../../mesh/mesh";
import { finiteFormula, guarded } from "../../physics/checked";
import type { Model } from "../../physics/model";
import { BOUNDARIES } from "../../scene/boundary-names";
import { compileInTime, evaluate, type Formula, mentions, type Value } from "../../scene/expression";
import { Refusal } from "../../scene/refusal";
import { sample } from "../../scene/terms";
import { placeText, short } from "../../scene/wording";
import { isTransport, type TransportOptions } from "./entries";

export function transportOptions({ geometry: { problem } }: Model): TransportOptions {
  if (!isTransport(problem)) throw new Error("This is not a transport problem.");
  return problem;
}

/** Data at some points, given as x and y in turn, as a function of time. Its values must not be changed. */
type Sampled = (points: Float64Array) => (time: number) => Float64Array;

export interface Transport {
  endTime: number;
  steps: number;
  /** M for two phases, and 0 for a tracer. */
  viscosityRatio: number;
  /** Whether the flow is solved again as the saturation changes. */
  updated: boolean;
  diffusivity: number;
  initial: Formula;
  inflow: Sampled;
  /** The source f, unless it is 0. */
  source?: Sampled;
}

function sampled(value: Value, { geometry }: Model, symbol: string, key: string): Sampled {
  const clock = { t: 0 };
  const formula = guarded(compileInTime(value, geometry.parameters, clock), symbol, "finite", ["problem", key]);
  const changes = mentions(value, "t");
  return (points) => {
    const [xs, ys] = componentsIn(points, 2);
    let known: Float64Array | undefined;
    return (time) => {
      clock.t = time;
      if (changes || !known) known = sample(formula, xs, ys).slice();
      return known;
    };
  };
}

export function transportOf(model: Model): Transport {
  const [problem, path] = [transportOptions(model), ["problem", "initial"]];
  const { endTime, steps } = problem;
  const initial = finiteFormula(problem.initial, model.geometry.parameters, "the initial value", path);
  const inflow = sampled("inflow" in problem ? problem.inflow : 1, model, "the inflow value", "inflow");
  if (problem.type === "transport") {
    const source = problem.source === 0 ? undefined : sampled(problem.source, model, "f", "source");
    return {
      endTime,
      steps,
      viscosityRatio: 0,
      updated: false,
      diffusivity: problem.diffusivity,
      initial,
      inflow,
      source,
    };
  }
  const saturation: Formula = (x, y) => {
    const value = initial(x, y);
    if (value >= 0 && value <= 1) return value;
    throw new Refusal(`the saturation is ${short(value)} at ${placeText(x, y)}; it must lie between 0 and 1.`, path);
  };
  const [{ viscosityRatio }, updated] = [problem, problem.mobility === "updated"];
  return { endTime, steps, viscosityRatio, updated, diffusivity: 0, initial: saturation, inflow };
}

export function sceneVelocity(model: Model): Formula[] {
  const problem = transportOptions(model);
  return ("velocity" in problem ? problem.velocity : []).map((value, d) =>
    finiteFormula(value, model.geometry.parameters, "the velocity", ["problem", "velocity", d]),
  );
}

/** The initial value at some points. */
export const initialValues = ({ initial }: Transport, points: Float64Array): Float64Array =>
  new Float64Array(points.length / 2).map((_, k) => initial(points[2 * k], points[2 * k + 1]));

export const [WALL, INLET, OUTLET] = [0, 1, 2];

/** The role of each facet in a Darcy flow, which its midpoint decides, and that of the nodes at its ends. */
export function openingsOf(model: Model): { facets: Uint8Array; nodes: Uint8Array } {
  const { mesh, grid, geometry } = model;
  const problem = transportOptions(model);
  const [facets, nodes] = [new Uint8Array(mesh.facets.length / 3), new Uint8Array(mesh.cells.size)];
  for (const name of ["inlet", "outlet"] as const) {
    const role = name === "inlet" ? INLET : OUTLET;
    const path = ["problem", `${name}Part`];
    const [from, to] = problem[`${name}Part`].map((share) => evaluate(share, geometry.parameters));
    if (!(from >= 0 && from < to && to <= 1))
      throw new Refusal("must be two shares of the side from 0 to 1, the smaller first.", path);
    const side = BOUNDARIES.indexOf(problem[name]);
    const d = side < 2 ? 1 : 0;
    for (let f = 0; f < facets.length; f++) {
      if (mesh.facets[3 * f + 2] !== side) continue;
      const [a, b] = facetNodes(mesh, 3 * f);
      const share = ((mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2 - grid.origin[d]) / grid.size[d];
      if (share < from || share > to) continue;
      if (role === OUTLET && (nodes[a] === INLET || nodes[b] === INLET))
        throw new Refusal("the outlet touches the inlet. Leave some wall between them.", ["problem", "outlet"]);
      facets[f] = nodes[a] = nodes[b] = role;
    }
    if (!facets.includes(role))
      throw new Refusal(`no fine edge has its middle on the ${name}. Widen it, or move any hole that covers it.`, path);
  }
  return { facets, nodes };
}

export const noPath = () =>
  new Refusal("no path joins the inlet to the outlet, so nothing flows. Leave a gap between the holes.", [
    "perforations",
  ]);

/** Refuses a request that needs a stiffness matrix or an energy, since transport has neither. */
export function refuseTransport({ problem }: Pick<Model["geometry"], "problem">, lacking: string): void {
  if (isTransport(problem)) throw new Refusal(`transport has no ${lacking}.`, ["problem", "type"]);
}
