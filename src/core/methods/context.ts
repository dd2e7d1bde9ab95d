import type { Pause } from "../linalg/cholesky";
import type { Outlet } from "../problems/outlet";
import type { Adaptation } from "./adaptive/progress";

/** A pure function from plain data to plain data, which may run on any thread. */
export interface Task<Input, Output> {
  name: string;
  /** What the progress bar says while these run. */
  label: string;
  run(input: Input): Output;
}

/** One run of a task. Equal keys promise equal outputs; the input is built only if it is needed. */
export interface Request<Input> {
  key: string;
  input(): Input;
}

/** A solution: a field, and in thermoelasticity the temperature beside it. */
export interface State {
  field: Float64Array;
  temperature?: Float64Array;
  /** A Stokes flow in full, whose `field` is only its velocity at the mesh's nodes. See problems/stokes/values.ts. */
  flow?: Float64Array;
  /** `field` has a value per fine cell, and not per node. */
  flat?: boolean;
  /** Of a mixed method of transport, laid out as its reference wants it. */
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

/** What a method may ask of whoever runs it. */
export interface Context {
  map<Input, Output>(task: Task<Input, Output>, requests: Request<Input>[]): Promise<Output[]>;
  /** Caches a stage that runs on this thread. */
  remember<T>(key: string, build: () => T | Promise<T>): Promise<T>;
  /** Lets other work in, and throws if this work is no longer wanted. */
  pause: Pause;
  announce(stage: string, done?: number, total?: number): void;
  /** Hands over a step on the way to the solution. Its arrays must not change afterwards. */
  show(step: Step): void;
  /** Counts the time of `work` as online, until it settles if it is a promise. */
  online<T>(work: () => T): T;
}
