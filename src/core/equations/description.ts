// What an equation declares besides its numerics: its traits, its results, and how it is named and drawn.

import type { Model } from "../physics/model";
import type { Quantity } from "../physics/quantities";
import type { Setup } from "../physics/setup";
import type { Value } from "../scene/expression";
import type { Traits } from "../scene/traits";

/** A solution, with what it may bring besides its values at the nodes. */
export type Solution = { field: Float64Array } & Partial<Record<"temperature" | "flow", Float64Array>>;

/** A value at each node, or on each fine cell if it is flat. */
export interface ScalarField {
  values: Float64Array;
  flat?: boolean;
}

/** The fields that a panel can show as parts of a solution. Stored views name them. */
export type DerivedPart = "stress" | "temperature" | "pressure" | "coarsePressure" | "divergence";

/** A number of the outflow that is plotted against time. Its axis spans at least the values in `covers`. */
export interface OutletCurve {
  title: string;
  label: string;
  key: "fraction" | "oilCut" | "rate";
  covers: number[];
}

export interface Description<Options, Own> extends Traits {
  /** The numbers by which a solve is judged. */
  quantities: Quantity[];
  /** The panels of a view that lists none, if not the usual ones. */
  panels?: { field: string; part?: string; particles?: boolean }[];
  /** Whether κ plays a part. If not, only holes can be drawn, and they are obstacles. */
  hasMedium: boolean;
  /** The title of the medium's picture, if not "Medium κ". */
  mediumLabel?: string;
  /** The unknown's symbol in boundary conditions, and its name in the titles of pictures. */
  symbol: string;
  solutionName: string;
  /** How many modes to keep, where one for each channel is too few. */
  modesAdvice?: string;
  /** What its exported matrix holds, if that is not simply a(u, v). */
  matrixNote?: string;
  facts?(options: Options): Partial<Setup>;
  /** In transport, how many times faster than the flow a front may run. Forecasts need it. */
  frontSpeed?: number;
  /** The curves of its outflow, the most telling first, and whether their time counts the pore volumes injected. */
  outlet?(options: Options): { curves: OutletCurve[]; poreVolumes: boolean };
  /** The place of a point source, which the option `point` sets. */
  pointSource?(options: Options): Value[] | undefined;
  /** The fluid's viscosity, if obstacles are penalised. They are then where the medium differs from it. */
  penalisedViscosity?(options: Options): number | undefined;
  secondBackground?(options: Options): Value;
  /** The further coefficients on the fine cells, by the names that exports give them. */
  coefficients?(operator: Own): Record<string, Float64Array>;
  /** The fields that follow from a solution and are exported with it, by name. */
  exported?(model: Model, solution: Solution): Record<string, ScalarField | undefined>;
  /** The derived fields that are drawn as parts. A `field` is drawn in place of the solution's own. */
  drawn?(model: Model, solution: Solution): { field?: Float64Array } & { [Part in DerivedPart]?: ScalarField };
}
