// The quantities of a transport problem: its outflow, its mass balance, and norms of solutions that need not be smooth.

import { dot, extremes, sum } from "../../linalg/matrix";
import { cellAreasOf } from "../../mesh/mesh";
import { batched } from "../../physics/batches";
import { normsOf } from "../../physics/fields";
import { areasOf } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { once } from "../../runtime/once";
import { fractionalFlow } from "./two-phase";

/** What leaves the domain at one time. */
export interface Outlet {
  /** F: the mean of u, or of the fractional flow f(S), weighted by the outflow, if there is any. */
  fraction?: number;
  /** 1 − F, where there are two phases. */
  oilCut?: number;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
  /** The relative error of the mass balance. */
  massDefect?: number;
}

/** F and the oil cut, from the outward flux through some boundary faces and the value of u inside each. */
export function outletOf(fluxes: Float64Array, inside: (face: number) => number, viscosityRatio = 0): Outlet {
  const leaving = fluxes.map((flux) => Math.max(0, flux));
  if (!leaving.some(Boolean)) return {};
  const fraction = sum(leaving.map((flux, face) => flux * fractionalFlow(inside(face), viscosityRatio))) / sum(leaving);
  return viscosityRatio ? { fraction, oilCut: 1 - fraction } : { fraction };
}

/** The account of a run's mass. Its defect is relative to the turnover: the initial mass and all that is supplied. */
export class MassBalance {
  private expected = 0;
  private turnover = 0;

  constructor(
    private readonly areas: Float64Array,
    initial: Float64Array,
  ) {
    for (let k = 0; k < areas.length; k++) this.supply(areas[k] * initial[k]);
  }

  supply(amount: number): void {
    this.expected += amount;
    this.turnover += Math.abs(amount);
  }

  drain(amount: number): void {
    this.expected -= amount;
  }

  defect = (values: Float64Array): number => (dot(this.areas, values) - this.expected) / (this.turnover || 1);
}

/** The result of a whole run. All but the breakthrough are taken at its end. */
export interface Production extends Outlet {
  /** The time at which F has first moved by a twentieth of what the data could move it by. */
  breakthrough?: number;
  mean: number;
  min: number;
  max: number;
}

/** Where a solution's numbers lie: on fine cells, on the volumes around nodes, or at the nodes of elements. */
export type Layout = "cells" | "volumes" | "elements";

const BREAKTHROUGH = 0.05;

export type Timed = [time: number, value: number][];

/** The breakthrough time of a curve F(t). `reach` tells how far the data lie from the initial F. */
export function breakthroughOf(curve: Timed, reach: (start: number) => number): number | undefined {
  if (!curve.length) return undefined;
  const [[, start]] = curve;
  const threshold = BREAKTHROUGH * reach(start);
  const moves = curve.map(([, fraction]) => Math.abs(fraction - start));
  const k = threshold ? moves.findIndex((move) => move > threshold) : -1;
  if (k < 1) return undefined;
  return curve[k - 1][0] + ((curve[k][0] - curve[k - 1][0]) * (threshold - moves[k - 1])) / (moves[k] - moves[k - 1]);
}

/** The integral over time, by the trapezoidal rule. */
export const integralOf = (curve: Timed): number =>
  sum(curve.slice(1).map(([time, value], k) => ((time - curve[k][0]) * (value + curve[k][1])) / 2));

export function measuresOf(model: Model, layout: Layout) {
  const areas = layout === "cells" ? cellAreasOf(model.mesh) : areasOf(model);
  const batches = once(() => batched(model));
  const squares = (values: Float64Array) => values.map((value, k) => areas[k] * value * value);
  return {
    squares,
    l2: (values: Float64Array) =>
      layout === "elements" ? normsOf(batches(), values, () => 0).l2 : Math.sqrt(sum(squares(values))),
    l1: (values: Float64Array) => dot(areas, values.map(Math.abs)),
    spread(values: Float64Array) {
      const [min, max] = extremes(values);
      return { mean: dot(areas, values) / sum(areas), min, max };
    },
  };
}
