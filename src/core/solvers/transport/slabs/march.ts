// Slab after slab, in the fine space or in any other (Chung, Efendiev and Li, equations 6 and 9). Data are interpolated.

import { initialValues, transportOf } from "../../../equations/transport/data";
import { MassBalance, outletOf } from "../../../equations/transport/outlet";
import { byNode, componentsIn } from "../../../fem/components";
import { multiply } from "../../../linalg/dense";
import { applyStored, stored } from "../../../linalg/elements";
import { factoriseLuPausing, type LuFactor } from "../../../linalg/lu";
import type { Matrix } from "../../../linalg/matrix";
import { addScaled, addToRows, asColumn, maxNorm, pickRows, sideBySide, sum, zeros } from "../../../linalg/matrix";
import { cellsAcross } from "../../../mesh/neighbours";
import { cornerUnknowns } from "../../../physics/fields";
import type { Model } from "../../../physics/model";
import { Refusal } from "../../../scene/refusal";
import type { Context, State } from "../../context";
import { type Level, stepThrough } from "../../stepping/loop";
import { flowModel, flowOf } from "../flow";
import { decoupled, type SlabFactor, solveSlab } from "./decoupled";
import { type FlowMesh, inflowSides, massOn, onTraces, openSides } from "./operator";
import { levelsOf, levelTimes, startOf, type Timing, timeMass } from "./timing";

/** A smaller share of the largest flux is rounding, and must not make a side an inflow. */
const NO_FLOW = 1e-12;

async function numberedAsField(model: Model, context: Context): Promise<FlowMesh> {
  const { mesh, cells, partition } = model;
  const { sides } = await flowOf(model, context);
  const largest = maxNorm(sides);
  const nodes = new Int32Array(partition.fieldSize);
  for (const cell of cells) nodes.set(cell.nodes, cell.offset);
  return {
    mesh: {
      ...mesh,
      points: pickRows(byNode(mesh.points, 2), nodes).data,
      cells: { size: nodes.length, starts: mesh.cells.starts, unknowns: cornerUnknowns(model) },
      across: cellsAcross(mesh),
    },
    sides: sides.map((flux) => (Math.abs(flux) > NO_FLOW * largest ? flux : 0)),
  };
}

/** The whole mesh and its flow, with a node for each value of a field. */
export const wholeFlowMesh = (model: Model, context: Context): Promise<FlowMesh> =>
  context.cached(numberedAsField, flowModel(model), context);

/** The time levels of a full slab. The last slab may be shorter. */
export function timingOf(model: Model, slabSteps: number, broken: boolean): Timing {
  const { endTime, steps } = transportOf(model);
  return { steps: Math.min(slabSteps, steps), tau: endTime / steps, broken };
}

export const singularSlab = () =>
  new Refusal("rounding leaves the system of a time slab singular. Use more steps, or an earlier end time.", [
    "problem",
    "steps",
  ]);

/** A map from a slab's right-hand side to its solution, both over all its levels. */
type SlabSolver = (load: Float64Array) => Float64Array;

/** The load ∫∫|v·n|gw + ∫∫fw for the slab that starts at a step, with a column for each level. */
function loadsOf(model: Model, flowMesh: FlowMesh, storage: (u: Matrix) => Matrix) {
  const { inflow, source } = transportOf(model);
  const { points, cells } = flowMesh.mesh;
  const entering = inflowSides(flowMesh);
  const nodes = [...new Set(entering.flatMap((side) => side.nodes))];
  const traces = stored(onTraces(flowMesh, entering));
  const [g, f] = [inflow(pickRows(byNode(points, 2), nodes).data), source?.(points)];
  return (timing: Timing, first: number): Matrix => {
    const times = levelTimes(timing).map((step) => (first + step) * timing.tau);
    const sampled = (at: (time: number) => Float64Array) =>
      multiply(sideBySide(times.map((time) => asColumn(at(time)))), timeMass(timing));
    const data = zeros(cells.size, times.length);
    if (nodes.length) addToRows(data, nodes, sampled(g));
    const load = applyStored(traces, data);
    if (f) addScaled(load.data, 1, storage(sampled(f)).data);
    return load;
  };
}

/** Shows every step and returns the last. `solverFor` is asked once for all slabs, and again if the last is shorter. */
export async function marchTransport(
  model: Model,
  timing: Timing,
  context: Context,
  solverFor: (timing: Timing) => Promise<SlabSolver>,
): Promise<State> {
  const [transport, flowMesh] = [transportOf(model), await wholeFlowMesh(model, context)];
  const { rate } = await flowOf(model, context);
  const start = initialValues(transport, flowMesh.mesh.points);
  const solvers = new Map<number, SlabSolver>();
  for (const steps of [timing.steps, transport.steps % timing.steps])
    if (steps) solvers.set(steps, await solverFor({ ...timing, steps }));

  const mass = stored(massOn(flowMesh));
  const storage = (u: Matrix) => applyStored(mass, u);
  const balance = new MassBalance(storage(asColumn(start.map(() => 1))).data, start);
  const loadFor = loadsOf(model, flowMesh, storage);
  const exits = openSides(flowMesh).filter(({ flux, other }) => flux > 0 && other < 0);
  const outflows = Float64Array.from(exits, ({ flux }) => flux);
  const leaving = (u: Float64Array) => outletOf(outflows, (k) => (u[exits[k].nodes[0]] + u[exits[k].nodes[1]]) / 2);

  function solved(first: number, previous: Float64Array): Level[] {
    const own = { ...timing, steps: Math.min(timing.steps, transport.steps - first) };
    const load = loadFor(own, first);
    for (const amount of load.data) balance.supply(amount);
    const stock = storage(asColumn(previous)).data;
    for (let node = 0; node < stock.length; node++) load.data[node * load.columns] += stock[node];
    const fields = componentsIn((solvers.get(own.steps) as SlabSolver)(load.data), levelsOf(own));
    return Array.from({ length: own.steps }, (_, k) => {
      const [opening, field] = fields.slice(startOf(own, k));
      const outlet = { ...leaving(field), rate };
      balance.drain((own.tau * sum(outflows) * ((leaving(opening).fraction ?? 0) + (outlet.fraction ?? 0))) / 2);
      // Only over a whole slab is the constant sure to be a test function.
      if (k === own.steps - 1) outlet.massDefect = balance.defect(field);
      return { field, opening: k && !own.broken ? undefined : opening, outlet };
    });
  }

  let levels: Level[] = [{ field: start, outlet: { ...leaving(start), rate } }];
  const { field } = await stepThrough(transport, context, levels[0], (index) => {
    const k = (index - 1) % timing.steps;
    if (!k) levels = solved(index - 1, levels[levels.length - 1].field);
    return levels[k];
  });
  return { field };
}

async function factoriseSlab(whole: FlowMesh, { steps, tau }: Timing, { pause }: Context): Promise<SlabFactor> {
  const { plan, matrices, into, back } = decoupled(whole, steps, tau);
  const factors: LuFactor[] = [];
  for (const matrix of matrices) factors.push(await factoriseLuPausing(plan, matrix, pause));
  if (factors.some(({ dropped }) => dropped)) throw singularSlab();
  return { into, back, factors };
}

/** The fine solution (equations 2 and 7). */
export const solveOnSlabs = (
  model: Model,
  { scheme, slabSteps }: { scheme: string; slabSteps: number },
  context: Context,
) =>
  // Where functions may jump after each step, each step is a slab of its own.
  marchTransport(model, timingOf(model, scheme === "slabs" ? slabSteps : 1, false), context, async (timing) => {
    const factor = await context.cached(factoriseSlab, await wholeFlowMesh(model, context), timing, context);
    return (load) => solveSlab(factor, asColumn(load)).data;
  });
