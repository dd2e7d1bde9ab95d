// What a transport problem is judged by: what leaves the domain, and norms of values that need not be smooth.
import { dot, extremes, sum } from "../../linalg/matrix";
import { cellAreasOf } from "../../mesh/mesh";
import { normsOf } from "../../physics/fields";
import { areasOf } from "../../physics/loads";
import type { Model } from "../../physics/model";

/** What leaves the domain at one time. */
export interface Outlet {
  /** F: the mean of u, or of water's share f(S), weighted by the flow. Left out where nothing leaves. */
  fraction?: number;
  /** 1 − F, where there are two phases. */
  oilCut?: number;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
  /** What is there, less what was there, came in and did not leave, over the largest of those. */
  massDefect?: number;
}

/** Of a whole run. All but the breakthrough are at its end. */
export interface Production extends Outlet {
  /** When F has first moved from its initial value by a twentieth of what the data could move it by. */
  breakthrough?: number;
  mean: number;
  min: number;
  max: number;
}

/** Where a solution's numbers lie: on fine cells, on the volumes around nodes, or at the nodes of elements. */
export type Layout = "cells" | "volumes" | "elements";

const BREAKTHROUGH = 0.05;

export type Timed = [time: number, value: number][];

/** `reach` gives, for the initial F, how far the data lie from it. */
export function breakthroughOf(curve: Timed, reach: (start: number) => number): number | undefined {
  if (!curve.length) return undefined;
  const [[, start]] = curve;
  const threshold = BREAKTHROUGH * reach(start);
  const moves = curve.map(([, fraction]) => Math.abs(fraction - start));
  const k = threshold ? moves.findIndex((move) => move > threshold) : -1;
  if (k < 1) return undefined;
  return curve[k - 1][0] + ((curve[k][0] - curve[k - 1][0]) * (threshold - moves[k - 1])) / (moves[k] - moves[k - 1]);
}

/** By the trapezoidal rule. */
export const integralOf = (curve: Timed): number =>
  sum(curve.slice(1).map(([time, value], k) => ((time - curve[k][0]) * (value + curve[k][1])) / 2));

export function measuresOf(model: Model, layout: Layout) {
  const areas = layout === "cells" ? cellAreasOf(model.mesh) : areasOf(model);
  const squares = (values: Float64Array) => values.map((value, k) => areas[k] * value * value);
  return {
    squares,
    l2: (values: Float64Array) =>
      layout === "elements" ? normsOf(model, values, () => 0).l2 : Math.sqrt(sum(squares(values))),
    l1: (values: Float64Array) => dot(areas, values.map(Math.abs)),
    spread(values: Float64Array) {
      const [min, max] = extremes(values);
      return { mean: dot(areas, values) / sum(areas), min, max };
    },
  };
}
