// Explicit time steps on any graph of volumes. With two phases they alternate with solves for the pressure (IMPES).

import type { Transport } from "../../equations/transport/data";
import { MassBalance, outletOf } from "../../equations/transport/outlet";
import { totalMobility } from "../../equations/transport/two-phase";
import { byNode } from "../../fem/components";
import { pickRows } from "../../linalg/matrix";
import { type ResidentFaces, withFaces } from "../../linalg/resident-faces";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { Context, State } from "../context";
import { stepThrough } from "../stepping/loop";
import { type Limiter, upwindSchemes } from "./upwind";
import type { FineVolumes, Fluxes, Volumes } from "./volumes";

const MOST_EXPLICIT_STEPS = 1_000_000;

/** A pressure solver. It gives the flow for a mobility on each fine cell, which is 1 by default. */
export type Pressure = (mobility?: Float64Array) => Fluxes | Promise<Fluxes>;

export interface ExplicitScheme {
  volumes: Volumes & Pick<FineVolumes, "stateOf" | "onCells">;
  pressure: Pressure;
  limiter: Limiter;
  /** The first value in each volume. The default is the initial value at its centre. */
  start?: Float64Array;
  /** A further D on each face at a time. Its value at the end time decides whether the run is too long. */
  dispersion?(time: number): Float64Array;
}

function checkSteps(count: number, diffusive: boolean): void {
  if (count <= MOST_EXPLICIT_STEPS) return;
  throw new Refusal(
    `this run needs about ${short(count, 2)} explicit steps to be stable, and the limit is ${MOST_EXPLICIT_STEPS.toLocaleString("en")}. Use an earlier end time${diffusive ? ", less diffusion" : ""} or a coarser mesh.`,
    ["problem", "endTime"],
  );
}

/** The number of faces that are updated between two checks for cancellation. */
const FACES_PER_PAUSE = 5e5;

/** Runs to the end time, shows each time step, and returns the last. */
export function stepExplicitly(scheme: ExplicitScheme, transport: Transport, context: Context): Promise<State> {
  const { sizes, from } = scheme.volumes;
  return withFaces(sizes.length, from.length, (arrays) => run(scheme, transport, context, arrays));
}

async function run(scheme: ExplicitScheme, transport: Transport, context: Context, arrays: ResidentFaces) {
  const { volumes, pressure, limiter, start, dispersion } = scheme;
  const { endTime, steps, viscosityRatio, updated, diffusivity, initial } = transport;
  const { sizes, centres, conductances } = volumes;
  const { values, trial, gains, advance } = arrays;
  values.set(start ?? sizes.map((size, k) => (size ? initial(centres[2 * k], centres[2 * k + 1]) : 0)));
  const upwindFor = upwindSchemes(volumes, arrays, viscosityRatio, limiter);
  const flowNow = async () =>
    pressure(updated ? volumes.onCells(values).map((s) => totalMobility(s, viscosityRatio)) : undefined);
  const diffusionAt = (time: number) => {
    const further = dispersion?.(time);
    return diffusivity || further ? conductances.map((own, k) => own * (diffusivity + (further?.[k] ?? 0))) : undefined;
  };

  let fluxes = await flowNow();
  let upwind = upwindFor(fluxes, diffusionAt(endTime));
  checkSteps(steps * Math.ceil((upwind.frequency * endTime) / steps), diffusivity > 0);
  const [balance, inflow] = [new MassBalance(sizes, values), transport.inflow(volumes.boundaryPoints)];
  // A source need not be defined at a node inside a hole.
  const used = [...sizes.keys()].filter((k) => sizes[k]);
  const source = transport.source?.(pickRows(byNode(centres, 2), used).data);

  /** Fills `gains`, and enters `weight` times their sum in the balance. */
  function evaluate(at: Float64Array, time: number, weight: number) {
    const [[entered, left], supply] = [upwind.change(at, inflow(time)), source?.(time)];
    balance.supply(weight * entered);
    balance.drain(weight * left);
    for (let k = 0; supply && k < used.length; k++) {
      gains[used[k]] += sizes[used[k]] * supply[k];
      balance.supply(weight * sizes[used[k]] * supply[k]);
    }
  }
  /** A step of Euler's method, or with a limiter of Heun's. */
  function step(time: number, tau: number) {
    evaluate(values, time, limiter === "none" ? tau : tau / 2);
    if (limiter === "none") return advance(values, values, tau);
    advance(trial, values, tau);
    evaluate(trial, time + tau, tau / 2);
    advance(values, trial, tau, 1 / 2);
  }
  const level = () => ({
    ...volumes.stateOf(values),
    outlet: {
      ...outletOf(fluxes.produced ?? fluxes.boundary, (face) => values[volumes.boundary[face]], viscosityRatio),
      rate: fluxes.rate,
      massDefect: balance.defect(values),
    },
  });
  const batch = Math.ceil(FACES_PER_PAUSE / (conductances.length + 100));
  let taken = 0;
  return stepThrough(transport, context, level(), async (index, from, to) => {
    if (updated && index > 1) fluxes = await flowNow();
    if (updated || dispersion) upwind = upwindFor(fluxes, diffusionAt((from + to) / 2));
    const count = Math.max(1, Math.ceil(upwind.frequency * (to - from)));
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
