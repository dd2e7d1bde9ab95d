import type * as z from "zod";
import type { Loads } from "../problems/loads";
import type { Model } from "../problems/model";
import type { Point } from "../scene/figures";
import type { Warning } from "../scene/refusal";
import type { CoarseSystem } from "./coarse-system";
import type { Context } from "./context";
import type { Cost, Sizes } from "./cost";
import type { Inspection, Tensor } from "./inspection";

export type Site = "cell" | "node";

/** The (i, j) by which people name each cell or node. */
export const siteNames = ({ partition: { coarse } }: Model, site: Site): Point[] =>
  site === "cell" ? coarse.cellPlaces : coarse.vertexPlaces;

/** The number of the cell or node called (i, j), or −1. */
export const siteNamed = (names: Point[], [i, j]: Point): number =>
  names.findIndex((name) => name[0] === i && name[1] === j);

/** Everything the rest of the program knows about a method. Entries stay light: solvers load on demand. */
export interface MethodEntry<Options extends z.ZodObject = z.ZodObject> {
  label: string;
  summary: string;
  citation?: string;
  options: Options;
  /** What there is to click. */
  inspects?: Site;
  cost(sizes: Sizes, options: z.output<Options>): Cost;
  /** Left out by the method that is the reference alone. */
  load?(): Promise<Solver<z.output<Options>>>;
}

export const defineMethod = <Options extends z.ZodObject>(entry: MethodEntry<Options>) => entry;

export interface Solver<Options> {
  solve(model: Model, loads: Loads, options: Options, context: Context): Promise<Outcome>;
  /** `site` numbers a coarse cell or vertex, as the entry's `inspects` says. */
  inspect(model: Model, loads: Loads, site: number, options: Options, context: Context): Promise<Inspection>;
}

export interface Outcome {
  field: Float64Array;
  dofs: number;
  warnings: Warning[];
  /** The solution is the lift plus a function of the system's trial space. */
  expansion?: { system: CoarseSystem; lift: Float64Array };
  /** What the method chose or found while it built its basis. */
  basis?: { layers?: number; firstLeftOut?: number; tensor?: Tensor; porosity?: number };
  /** An effective κ per coarse cell, where the method finds one. */
  tensors?: (Tensor | undefined)[];
  /** Further work that explains the result. */
  assess?(): Promise<Assessment>;
}

/** A number per coarse cell or vertex; NaN where there is none. */
export interface CoarseMap {
  id: string;
  label: string;
  site: Site;
  logarithmic: boolean;
  values: Float64Array;
}

export interface Assessment {
  diagnosis: Diagnosis;
  maps: CoarseMap[];
}

/** A healthy basis whose expected error is above this still deserves a warning. */
export const INACCURATE = 0.3;

export interface Diagnosis {
  verdict: "mode-left-out" | "too-few-layers" | "multiple-eigenvalue" | "healthy";
  title: string;
  message: string;
  /** The relative energy error to expect, found without the fine solution. */
  expectedError: number;
  cells?: Point[];
  nodes?: Point[];
  /** Method options that should mend it. */
  fix?: { label: string; method: Record<string, unknown> };
}
