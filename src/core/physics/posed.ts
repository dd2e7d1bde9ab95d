// A scene's problem in the few terms that meshes, operators and loads are built from. Each equation supplies them.

import type { Value } from "../scene/expression";
import type { Geometry } from "../scene/geometry";
import type { Path, Warning } from "../scene/refusal";
import type { Domain } from "./domain";
import type { NullSpace } from "./null-space";
import type { Forms, Operator } from "./operator";

/** A problem's options. Only the equation that `type` names knows the others. */
export interface Problem {
  type: string;
}

/** How a method wants the fine elements, where they are not the usual continuous ones. */
export interface FineElements {
  /** Makes them discontinuous, with this interior penalty. */
  penalty?: number;
  /** Whether they jump only across coarse edges. */
  coarseJumps?: boolean;
  /** A Stokes flow's pressure is constant on each triangle, unless the problem says otherwise. */
  constantPressure?: boolean;
}

export interface ProblemScene<Options extends Problem = Problem> extends Geometry, FineElements {
  problem: Options;
  /** It is the temperature's problem within thermoelasticity, for which a method may have options of its own. */
  heat?: boolean;
}

/** A formula with its place in the scene, by which a refusal names it. */
export interface Given {
  value: Value;
  path: Path;
}

/** The kind of condition on one boundary, without its data. */
export interface BoundaryKind {
  name: string;
  path: Path;
  /** The data are values of u, and not of its flux. */
  isDirichlet: boolean;
  /** There is one datum, along the outward normal. Otherwise there is one per component. */
  normal: boolean;
  /** The Robin coefficient. */
  alpha?: Value;
}

export interface Boundary extends BoundaryKind {
  values: Given[];
}

/** All that decides which fine cells and unknowns a problem has. */
export interface Supports {
  boundaries: BoundaryKind[];
  components: number;
  /** Holes stay in the mesh, and a penalty holds u near 0 in them. */
  penalised: boolean;
  nullSpace: NullSpace;
  /** Whether cells must share a side, and not only a node, to belong to one piece. */
  joinedBySides: boolean;
  /** A flow may come in through any side, so only a piece that touches none is cut off. */
  open: boolean;
  /** What fixes the level of u, if no boundary condition does. */
  levelFrom: "zero mean" | "initial value" | "equation";
}

export interface Time {
  endTime: number;
  steps: number;
  initial: Value;
}

export interface Posed extends Supports {
  boundaries: Boundary[];
  /** One for each component. */
  sources: Given[];
  /** Left out of a steady problem. */
  time: Time | undefined;
  /** The features of the scene that the equation can take: fractures, a κ that depends on u, and κ and data that depend on t. */
  allows: ("fractures" | "nonlinearity" | "changes")[];
}

/** What an equation samples on the fine cells: its coefficients, and the feature that gives each cell its κ. */
export type Sampled<Own extends Operator = Operator> = Omit<Own, "forms" | "mesh" | "robin" | "fixed"> & {
  /** For each fine cell, 1 plus that feature's number, or 0 for the background. */
  owners: Uint16Array;
  warnings: Warning[];
};

/** The part of an equation's entry from which regions, models and loads are built. */
export interface Physics<Options extends Problem = Problem, Own extends Operator = Operator> {
  forms: Forms<Own>;
  /** The options that give only the right-hand side. Basis functions are kept when these change. */
  data: string[];
  /** Boundaries and sources. What is left out follows from the forms. */
  pose(options: Options): Pick<Posed, "boundaries" | "sources"> & Partial<Posed>;
  /** `state` is u on each fine cell, for a medium that depends on it. */
  sample(scene: ProblemScene<Options>, domain: Domain, state?: Float64Array): Sampled<Own>;
  /** The factor of the Robin coefficient on a facet of this fine cell. */
  robinScale(coefficients: Omit<Own, "mesh" | "robin" | "fixed">, cell: number): number;
  /** Completes the boundary loads, one for each component, in place. */
  completeFluxes(fluxes: Float64Array[], scene: ProblemScene<Options>, domain: Domain): void;
  /** What to tell a person whose error is larger than the solution. */
  unstable: string;
}

/** Each equation by its problem's type. `defineEquation` fills this, so that no file here need import an equation. */
export const PHYSICS = new Map<string, Physics>();

export const physicsOf = ({ type }: Problem): Physics => PHYSICS.get(type) as Physics;

export function posedOf({ problem }: Pick<ProblemScene, "problem">): Posed {
  const physics = physicsOf(problem);
  const { forms } = physics;
  const given = physics.pose(problem);
  return {
    components: given.sources.length,
    penalised: false,
    nullSpace: forms.nullSpace,
    joinedBySides: forms.nullSpace.rotates,
    open: false,
    levelFrom: forms.determined ? "equation" : given.time ? "initial value" : "zero mean",
    time: undefined,
    allows: [],
    ...given,
  };
}

export const timeOf = (problem: Problem): Time | undefined => physicsOf(problem).pose(problem).time;

/** Which features are lines, and not areas. */
export function fracturesIn(scene: Pick<ProblemScene, "problem" | "medium">): boolean[] {
  const allowed = posedOf(scene).allows.includes("fractures");
  return scene.medium.features.map(({ fracture = false }) => allowed && fracture);
}

/** Data with 0 in place of every value. A Robin coefficient belongs to the operator, and stays. */
function zeroed(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(zeroed);
  if (typeof data !== "object" || data === null) return data === undefined ? data : 0;
  return Object.fromEntries(Object.entries(data).map(([key, own]) => [key, key === "alpha" ? own : zeroed(own)]));
}

/** The scene of the homogeneous problem, with nothing else in it. It is all that a model may depend on. */
export function homogeneous(scene: ProblemScene): ProblemScene {
  const { parameters, domain, mesh, medium, perforations, penalty, coarseJumps, heat } = scene;
  const { data } = physicsOf(scene.problem);
  const options = Object.entries(scene.problem).map(([key, value]) => [
    key,
    data.includes(key) ? zeroed(value) : value,
  ]);
  return {
    parameters,
    domain,
    mesh,
    medium,
    perforations,
    penalty,
    coarseJumps,
    heat,
    problem: Object.fromEntries(options),
  };
}
