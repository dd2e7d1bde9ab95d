// The loop of pressure and saturation (IMPES), around any pressure solver and on any graph. A tracer needs one pressure.

import { type Transport, totalMobility } from "../../equations/transport/data";
import type { Outlet } from "../../equations/transport/outlet";
import { dot, sum } from "../../linalg/matrix";
import { type ResidentFaces, withFaces } from "../../linalg/resident-faces";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { Context, State } from "../context";
import { stepThrough } from "../stepping/loop";
import { carriedShare, type Limiter, Upwind } from "./upwind";
import type { FineVolumes, Fluxes, Volumes } from "./volumes";

const MOST_EXPLICIT_STEPS = 1_000_000;

/** The flow for a mobility on each fine cell. Left out, that is 1. */
export type Pressure = (mobility?: Float64Array) => Fluxes | Promise<Fluxes>;

export interface Flood {
  volumes: Volumes & Pick<FineVolumes, "stateOf" | "onCells">;
  pressure: Pressure;
  limiter: Limiter;
  /** A value per volume, in place of the initial value at their centres. */
  start?: Float64Array;
  /** A further D on each face at a time. That at the end time decides whether the run is too long. */
  dispersion?(time: number): Float64Array;
}

/** F and the oil cut, from the flux through some ports and the value of u inside each. */
export function outletOf(ports: Float64Array, inside: (port: number) => number, viscosityRatio = 0): Outlet {
  const leaving = ports.map((flux) => Math.max(0, flux));
  if (!leaving.some(Boolean)) return {};
  const fraction = sum(leaving.map((flux, port) => flux * carriedShare(inside(port), viscosityRatio))) / sum(leaving);
  return viscosityRatio ? { fraction, oilCut: 1 - fraction } : { fraction };
}

function checkSteps(count: number, diffusive: boolean): void {
  if (count <= MOST_EXPLICIT_STEPS) return;
  throw new Refusal(
    `this run needs about ${short(count, 2)} explicit steps to be stable, and the limit is ${MOST_EXPLICIT_STEPS.toLocaleString("en")}. Use an earlier end time${diffusive ? ", less diffusion" : ""} or a coarser mesh.`,
    ["problem", "endTime"],
  );
}

/** Explicit steps on the values, with an account of what comes and goes. */
function stepperOf({ volumes, limiter }: Flood, transport: Transport, upwind: Upwind) {
  const { sizes } = volumes;
  const { values, trial, gains, advance } = upwind.arrays;
  const used = [...sizes.keys()].filter((k) => sizes[k]);
  const inflow = transport.inflow(volumes.portPoints);
  // A source need not be defined at a node inside a hole.
  const source = transport.source?.(
    new Float64Array(2 * used.length).map((_, k) => volumes.centres[2 * used[k >> 1] + (k % 2)]),
  );
  let [expected, turnover] = [dot(sizes, values), dot(sizes, values.map(Math.abs))];
  /** Fills `gains`, and books `weight` times what they add up to. */
  const evaluate = (at: Float64Array, time: number, weight: number) => {
    upwind.change(at, inflow(time));
    expected += weight * (upwind.entered - upwind.left);
    turnover += weight * Math.abs(upwind.entered);
    const supply = source?.(time);
    for (let k = 0; supply && k < used.length; k++) {
      const added = sizes[used[k]] * supply[k];
      gains[used[k]] += added;
      expected += weight * added;
      turnover += weight * Math.abs(added);
    }
  };
  const euler = (time: number, step: number) => {
    evaluate(values, time, step);
    advance(values, values, step);
  };
  const heun = (time: number, step: number) => {
    evaluate(values, time, step / 2);
    advance(trial, values, step);
    evaluate(trial, time + step, step / 2);
    advance(values, trial, step, 1 / 2);
  };
  return {
    step: limiter === "none" ? euler : heun,
    massDefect: () => (dot(sizes, values) - expected) / (turnover || 1),
  };
}

/** Explicit steps between two looks at whether the run is still wanted cover about this many faces. */
const FACES_PER_PAUSE = 5e5;

/** Runs to the end time, shows each time step, and returns the last. */
export const runFlood = (flood: Flood, transport: Transport, context: Context): Promise<State> =>
  withFaces(flood.volumes.sizes.length, flood.volumes.from.length, (arrays) => run(flood, transport, context, arrays));

async function run(flood: Flood, transport: Transport, context: Context, arrays: ResidentFaces): Promise<State> {
  const { volumes, pressure, limiter, start, dispersion } = flood;
  const { endTime, steps, viscosityRatio = 0, updated, diffusivity, initial } = transport;
  const { sizes, centres, conductances } = volumes;
  const { values } = arrays;
  values.set(start ?? sizes.map((size, k) => (size ? initial(centres[2 * k], centres[2 * k + 1]) : 0)));
  const upwind = new Upwind(volumes, arrays, viscosityRatio, limiter);
  const flowNow = async () =>
    pressure(updated ? volumes.onCells(values).map((s) => totalMobility(s, viscosityRatio)) : undefined);
  const spreadingAt = (time: number) => {
    const further = dispersion?.(time);
    return diffusivity || further ? conductances.map((own, k) => own * (diffusivity + (further?.[k] ?? 0))) : undefined;
  };

  let fluxes = await flowNow();
  let pace = upwind.pose(fluxes, spreadingAt(endTime));
  checkSteps(steps * Math.ceil((pace * endTime) / steps), diffusivity > 0);
  const { step, massDefect } = stepperOf(flood, transport, upwind);
  const level = () => ({
    ...volumes.stateOf(values),
    outlet: {
      ...outletOf(fluxes.produced ?? fluxes.ports, (port) => values[volumes.ports[port]], viscosityRatio),
      rate: fluxes.rate,
      massDefect: massDefect(),
    },
  });
  const batch = Math.ceil(FACES_PER_PAUSE / (conductances.length + 100));
  let taken = 0;
  return stepThrough(transport, context, level(), async (index, from, to) => {
    if (updated && index > 1) fluxes = await flowNow();
    if (updated || dispersion) pace = upwind.pose(fluxes, spreadingAt((from + to) / 2));
    const count = Math.max(1, Math.ceil(pace * (to - from)));
    // A flow that follows the saturation may gather into faster channels than it started with.
    taken += count;
    checkSteps(taken, diffusivity > 0);
    for (let k = 0; k < count; k++) {
      if (k % batch === batch - 1) await context.pause();
      step(from + (k * (to - from)) / count, (to - from) / count);
    }
    return level();
  });
}
