// What drives a flow: the velocities on its boundaries, the pressures on open ones, and the body force.

import { byNode, unknownsAt } from "../../fem/components";
import {
  CENTRE,
  gaussPoints,
  measure,
  pointIn,
  pointOn,
  RULE,
  shapesAt,
  sideShape,
  triangleOf,
  valuesOn,
} from "../../fem/triangle";
import { addScaled, addToRows, gather, sum } from "../../linalg/matrix";
import { finiteFormula } from "../../physics/checked";
import { boundariesOf } from "../../scene/boundary";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Formula, Parameters } from "../../scene/expression";
import { distance, type Point, xy } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { placeText, short } from "../../scene/wording";
import type { BoundaryKind, Fluid, Part } from "./fluid";
import type { StokesOptions } from "./options";
import { type FlowPatch, fluxThrough, nodesOn, patchSize, triangleCount, velocityNodes } from "./patch";

export interface Driving {
  fluid: Fluid;
  /** The velocity at Dirichlet nodes, interleaved, and 0 elsewhere. */
  given: Float64Array;
  /** Each triangle's own part of ∫f·v − ∫p₀v·n, over its velocities. */
  loads: Float64Array;
  force: Formula[];
  /** The pressure p₀ on each open boundary. */
  pressures: (Formula | undefined)[];
}

/** The kind of each boundary. Lines at rest are obstacles. The domain's sides are coarse edges even then, as in the papers. */
export const boundaryKinds = ({ boundary }: StokesOptions): BoundaryKind[] =>
  boundariesOf(boundary).map(({ dirichlet, pressure }, k) =>
    pressure !== undefined
      ? "open"
      : k >= PERFORATIONS && dirichlet?.every((value) => Number(value) === 0)
        ? "wall"
        : "dirichlet",
  );

/** The given velocity a share of the way along a side. */
type Profile = (side: number, share: number) => number[];

export const profileOf =
  ({ whole }: Fluid, velocity: Formula[]): Profile =>
  (side, share) =>
    velocity.map((component) => component(...xy(pointOn(whole.corners, side, share))));

export const sidesAlong = ({ whole, facing }: Fluid, boundary: number): Int32Array =>
  whole.outline.filter((side) => facing[side] === -1 - boundary);

/** A parabola across each stretch that obstacles leave open. A closed line has no ends, and gets the peak all round. */
function parabolas({ whole }: Fluid, sides: Int32Array, peak: Formula): Profile {
  const leaving = new Map(Array.from(sides, (side) => [nodesOn(whole, side)[0], side]));
  const ends = new Set(Array.from(sides, (side) => nodesOn(whole, side)[1]));
  const stretches = new Map<number, { before: number; all: { length: number } }>();
  for (const first of leaving.keys()) {
    const all = { length: 0 };
    for (let side = ends.has(first) ? undefined : leaving.get(first); side !== undefined; ) {
      stretches.set(side, { before: all.length, all });
      all.length += sideShape(whole.corners, side).length;
      side = leaving.get(nodesOn(whole, side)[1]);
    }
  }
  return (side, share) => {
    const [{ length, normal }, on] = [sideShape(whole.corners, side), stretches.get(side)];
    const along = on ? (on.before + share * length) / on.all.length : 0.5;
    return normal.map((n) => -4 * along * (1 - along) * n * peak(...xy(pointOn(whole.corners, side, share))));
  };
}

/** The place where a body of fluid comes nearest to another, which is where obstacles part them. */
function partingOf({ whole, bodyOf }: Fluid, body: number): Point | undefined {
  const [own, others] = [true, false].map((inside) => {
    const sides = whole.outline.filter((side) => (bodyOf[triangleOf(side)] === body) === inside);
    const stride = Math.ceil(sides.length / 1000);
    return [...sides].filter((_, k) => k % stride === 0).map((side) => pointOn(whole.corners, side, 0.5));
  });
  let [least, place]: [number, Point?] = [Infinity];
  for (const a of own)
    for (const b of others)
      if (distance(a, b) < least) [least, place] = [distance(a, b), [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]];
  return place;
}

/** The refusal of a body of fluid with a `net` outflow, given the side where its flow is strongest and the option that drives it. */
export function unbalanced(fluid: Fluid, side: number, net: number, option: string, advice: string): Refusal {
  const [source, parting] = [pointOn(fluid.whole.corners, side, 0.5), partingOf(fluid, fluid.bodyOf[triangleOf(side)])];
  const what = `${short(Math.abs(net))} more ${net < 0 ? "enters than leaves" : "leaves than enters"}`;
  return new Refusal(
    parting
      ? `obstacles close the way near ${placeText(...parting)}. In the fluid that reaches ${placeText(...source)}, ${what}. Open a way through.`
      : `the given velocities do not balance: ${what}, and the flow is strongest at ${placeText(...source)}. ${advice}`,
    parting ? ["perforations"] : ["problem", option],
    parting ?? source,
  );
}

/** The largest share of the flux that quadrature can leave over when the data do balance. */
export const IMBALANCE = 1e-3;

/** Refuses a closed body of fluid with a net inflow. The remainder that interpolation causes is taken off the nodes with flux. */
function balance(fluid: Fluid, given: Float64Array, profiles: (Profile | undefined)[]): void {
  const { whole, facing, bodyOf, open } = fluid;
  const bodies = open.map(() => ({ net: 0, gross: 0, speeds: 0, sides: [] as number[], largest: 0, at: 0 }));
  for (const side of whole.outline) {
    const [profile, id] = [profiles[-1 - facing[side]], bodyOf[triangleOf(side)]];
    if (!profile || open[id]) continue;
    const body = bodies[id];
    body.sides.push(side);
    for (const { share, weight, normal } of gaussPoints(whole.corners, side)) {
      const [u, v] = profile(side, share);
      const outward = u * normal[0] + v * normal[1];
      body.net += weight * outward;
      body.gross += weight * Math.abs(outward);
      body.speeds += weight * Math.hypot(u, v);
      if (Math.abs(outward) > body.largest) [body.largest, body.at] = [Math.abs(outward), side];
    }
  }
  for (const { net, gross, speeds, sides, at } of bodies) {
    if (Math.abs(net) > IMBALANCE * gross + 1e-9 * speeds)
      throw unbalanced(fluid, at, net, "boundary", "Balance them, or let a side have a free outflow.");
    const outflow = new Float64Array(given.length);
    for (const side of sides) {
      const [{ normal }, nodes] = [sideShape(whole.corners, side), nodesOn(whole, side)];
      for (const node of nodes.length > 2 ? nodes.slice(2) : nodes) {
        const size = Math.abs(given[2 * node] * normal[0] + given[2 * node + 1] * normal[1]);
        if (size) outflow.set([size * normal[0], size * normal[1]], 2 * node);
      }
    }
    const [left, all] = [given, outflow].map((field) => sum(sides.map((side) => fluxThrough(whole, field, side))));
    if (all) addScaled(given, -left / all, outflow);
  }
}

/** The velocity at the Dirichlet nodes. Where two boundaries meet, the slower one wins, so that the corners of a cavity do not leak. */
export function givenOn({ whole, facing }: Fluid, profiles: (Profile | undefined)[]): Float64Array {
  const [given, speeds] = [new Float64Array(2 * whole.nodes.size), Array.from(whole.wall, (on) => (on ? 0 : Infinity))];
  for (const side of whole.outline) {
    for (const [k, node] of nodesOn(whole, side).entries()) {
      const velocity = profiles[-1 - facing[side]]?.(side, [0, 1, 0.5][k]);
      if (!velocity || Math.hypot(...velocity) >= speeds[node]) continue;
      speeds[node] = Math.hypot(...velocity);
      given.set(velocity, 2 * node);
    }
  }
  return given;
}

function loadsOn({ whole, facing }: Fluid, force: Formula[], pressures: Driving["pressures"], forced: boolean) {
  const { corners, element } = whole;
  const count = velocityNodes(element);
  const loads = new Float64Array(2 * count * triangleCount(whole));
  const add = (t: number, shapes: number[], d: number, value: number) => {
    for (let i = 0; i < count; i++) loads[2 * (count * t + i) + d] += value * shapes[i];
  };
  const inner = RULE.map(({ at }) => shapesAt(count, at));
  for (let t = 0; forced && t < triangleCount(whole); t++) {
    const area = measure(corners, t);
    for (const [q, { at, weight }] of RULE.entries()) {
      const [x, y] = pointIn(corners, t, at);
      for (let d = 0; d < 2; d++) add(t, inner[q], d, area * weight * force[d](x, y));
    }
  }
  for (const side of whole.outline) {
    const pressure = pressures[-1 - facing[side]];
    if (!pressure) continue;
    for (const { weight, normal, place, shapes } of gaussPoints(corners, side, count))
      for (let d = 0; d < 2; d++) add(triangleOf(side), shapes, d, -weight * pressure(...xy(place)) * normal[d]);
  }
  return loads;
}

/** Refuses fluid with nothing but open boundaries, which could drift at any speed. */
function checkBraked({ whole, fixed, bodyOf, open }: Fluid): void {
  const braked = new Set(
    bodyOf.filter((_, t) => whole.drag?.[t] || [0, 1, 2].some((k) => fixed[nodesOn(whole, 3 * t + k)[0]])),
  );
  const loose = open.findIndex((_, body) => !braked.has(body));
  if (loose < 0) return;
  const place = pointIn(whole.corners, bodyOf.indexOf(loose), CENTRE);
  throw new Refusal(
    `no wall or obstacle touches the fluid at ${placeText(...place)}, so nothing fixes its speed. Draw an obstacle, or make a side a wall.`,
    ["problem", "boundary"],
    place,
  );
}

/** The least pressure that an opening imposes. Adding a constant to all of them only adds it to the pressure. */
export function pressureLevel({ fluid: { whole, facing }, pressures }: Driving): number {
  const values = Array.from(whole.outline).flatMap(
    (side) => pressures[-1 - facing[side]]?.(...xy(pointOn(whole.corners, side, 0.5))) ?? [],
  );
  return values.length ? values.reduce((a, b) => Math.min(a, b)) : 0;
}

/** The driving of a problem, with `level` taken off the pressures on its open boundaries. */
export function drivingFor(fluid: Fluid, problem: StokesOptions, parameters: Parameters, level = 0): Driving {
  checkBraked(fluid);
  const boundaries = boundariesOf(problem.boundary);
  const profiles = boundaries.map(({ dirichlet, inflow, path }, k): Profile | undefined => {
    const peak = inflow === undefined ? undefined : finiteFormula(inflow, parameters, "the speed", [...path, "inflow"]);
    if (peak) return parabolas(fluid, sidesAlong(fluid, k), peak);
    if (fluid.kinds[k] !== "dirichlet") return undefined;
    const parts = dirichlet?.map((value, d) => finiteFormula(value, parameters, "u", [...path, "dirichlet", d]));
    return parts && profileOf(fluid, parts);
  });
  const pressures = boundaries.map(({ pressure, path }): Formula | undefined => {
    const given = pressure === undefined ? undefined : finiteFormula(pressure, parameters, "p", [...path, "pressure"]);
    return given && ((x, y) => given(x, y) - level);
  });
  const force = problem.force.map((value, d) => finiteFormula(value, parameters, "f", ["problem", "force", d]));
  const forced = problem.force.some((value) => value !== 0);
  const given = givenOn(fluid, profiles);
  balance(fluid, given, profiles);
  return { fluid, given, loads: loadsOn(fluid, force, pressures, forced), force, pressures };
}

/** The load on each unknown of a part, or of the whole fluid. */
export function loadOn({ loads }: Driving, patch: FlowPatch, triangles?: Part["triangles"]): Float64Array {
  const load = new Float64Array(patchSize(patch));
  const own = triangles ? valuesOn(loads, 2 * velocityNodes(patch.element), triangles) : loads;
  addToRows(byNode(load, 2), patch.nodes.unknowns, byNode(own, 2));
  return load;
}

/** The given velocities on a part's unknowns. */
export const givenIn = ({ given }: Driving, { patch, nodes }: Part): Float64Array =>
  gather(given, unknownsAt(nodes, 2), new Float64Array(patchSize(patch)));
