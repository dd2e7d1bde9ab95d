// What solvers return, and how they hand over the steps on the way.
import type { Outlet } from "../equations/transport/outlet";
import { identify } from "../runtime/digest";
import type { Runner } from "../runtime/runner";
import type { Adaptation } from "./adaptation";

/** A solution: a field, and in thermoelasticity the temperature beside it. */
export interface State {
  field: Float64Array;
  temperature?: Float64Array;
  /** A Stokes flow in full, whose `field` is only its velocity at the mesh's nodes. See equations/stokes/values.ts. */
  flow?: Float64Array;
  /** `field` has a value per fine cell, and not per node. */
  flat?: boolean;
  /** A mixed transport method's flux, laid out as its reference needs it. */
  flux?: Float64Array;
}

/** One time level or iterate. */
export interface Step extends State {
  kind: "time" | "enrichment" | "picard" | "correction" | "schwarz" | "adaptive";
  index: number;
  time?: number;
  /** On a slab's first step, the field just after the slab's start, where it jumps. */
  opening?: Float64Array;
  dofs?: number;
  outlet?: Outlet;
  /** What the iteration stops on, relative to the solution or the load. */
  residual?: number;
  /** An indicator per coarse vertex, the vertices that it marks, and the sum of the functions that they add. */
  enrichment?: { indicator: Float64Array; marked: number[]; added?: Float64Array };
  adaptation?: Adaptation;
}

/** What a solver may ask of whoever runs it. */
export interface Context extends Runner {
  /** Hands over a step on the way to the solution. Its arrays must not change afterwards. */
  show(step: Step): void;
}

/** A runner whose steps go to `show`. As an argument of a stage, every context is the same. */
export function showing(runner: Runner, show: Context["show"] = () => {}): Context {
  const context = { ...runner, show };
  identify(context, "context");
  return context;
}
