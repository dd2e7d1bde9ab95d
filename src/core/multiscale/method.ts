// What a method is to the rest of the program: its entry, its solver, and the outcome that the solver returns.

import type * as z from "zod";
import type { Matrix } from "../linalg/matrix";
import { edgesOf } from "../mesh/edges";
import type { Loads } from "../physics/loads";
import type { Model } from "../physics/model";
import type { ProblemScene } from "../physics/posed";
import type { Quantity } from "../physics/quantities";
import type { Setup } from "../physics/setup";
import type { Geometry } from "../scene/geometry";
import type { MeshOptions } from "../scene/mesh-options";
import type { Warning } from "../scene/refusal";
import { same } from "../scene/same";
import type { Kind, Traits } from "../scene/traits";
import type { CoarseMap } from "../solvers/coarse-map";
import type { Context, State } from "../solvers/context";
import type { Cost, Sizes } from "../solvers/cost";
import type { SchemeOptions } from "../solvers/transport/schemes";
import type { CoarseSystem } from "./coarse-system";
import type { Inspection, Tensor } from "./inspection";
import type { Tuning } from "./tuning";
import type { ErrorEstimate, Explanation, Fix } from "./verdict";

export type Site = "cell" | "node" | "edge";

/** The name of a site is its place (i, j). An edge has a third number, which tells apart the edges that leave one node. */
export type Name = number[];

/** The names by which people know each cell, node or edge. */
export function siteNames(model: Model, site: Site): Name[] {
  const { cellPlaces, vertexPlaces } = model.partition.coarse;
  return site === "edge" ? edgesOf(model).edges.map(({ name }) => name) : site === "cell" ? cellPlaces : vertexPlaces;
}

/** The number of the site with this name, or −1. */
export const siteNamed = (names: Name[], wanted: Name): number => names.findIndex((name) => same(name, wanted));

/** The coarse cells that make up a site or touch it. */
export const cellsAt = (model: Model, site: Site, id: number): number[] =>
  site === "cell" ? [id] : site === "node" ? model.partition.cellsAtVertex[id] : edgesOf(model).edges[id].cells;

/** A choice of options that has a name of its own in the literature. */
export interface Variant<Options> {
  label: string;
  options: Partial<Options>;
  /** Other ids that the papers use. */
  aliases?: string[];
  /** The one problem for which it is worth offering. */
  problem?: string;
  family?: string;
  /** The kinds of problem that it is listed for, if not its entry's. */
  solves?: Kind[];
}

/** A maker of variants that have some options, or a problem or a heading, in common. */
export const variantsWith =
  <Options>(shared: Partial<Variant<Options>> = {}) =>
  (label: string, options: Partial<Options> = {}, ...aliases: string[]): Variant<Options> => ({
    ...shared,
    label,
    aliases,
    options: { ...shared.options, ...options },
  });

export const needsScalar = ({ equation }: Setup): string | undefined =>
  equation.unknown === "scalar" ? undefined : "it is built for one real unknown per node";

/** The objection of the methods that join cells by a penalty. */
export function needsSimpleFlux({ equation, dimension, fractured, moving }: Setup): string | undefined {
  if (dimension > 2) return "its penalty is not built for 3 dimensions";
  if (!equation.interiorPenalty) return "its penalty is built for diffusion and elasticity";
  if (fractured) return "a penalty cannot join the pieces of a fracture";
  return moving ? "its penalty is scaled for a medium that stands still" : undefined;
}

/** The objection of the methods that minimise an energy in which holes are cut out. */
export function needsEnergy({ equation, penalised }: Setup): string | undefined {
  if (equation.advective) return "it needs a symmetric operator, and so no advection";
  return penalised ? "it treats holes exactly, and not by a penalty" : undefined;
}

/** The objection of the methods that solve for all levels of a time slab together. */
export const needsHeat = ({ equation, transient }: Setup): string | undefined =>
  equation.pureDiffusion && transient ? undefined : "its time slabs need time-dependent diffusion";

/** Everything the rest of the program knows about a method. Entries stay light: solvers load on demand. */
export interface MethodEntry<Options extends z.ZodObject = z.ZodObject> {
  label: string;
  /** The heading that it stands under in lists of methods. */
  family: string;
  summary: string;
  /** A summary for these options, where they change it. */
  describe?(options: z.output<Options>, equation: Traits): string;
  citation?: string;
  options: Options;
  variants?: Record<string, Variant<z.output<Options>>>;
  /** For each variant, a sentence on what sets it apart from the others. */
  lines?: Record<string, string>;
  /** The dimensions in which it works. Left out, its construction is the same in all. */
  dimensions?: number[];
  /** The reason why it cannot solve such a scene, as a clause. */
  objection?(setup: Setup, options: z.output<Options>): string | undefined;
  /** The kinds of site that can be inspected, the usual one first. */
  inspects?(options: z.output<Options>): Site[];
  /** The kind of problem that it solves, which is nodal by default. A solver for transport takes the time steps itself. */
  solves?: Kind;
  /** The settings of its fine elements, where those are discontinuous. */
  discontinuity?(
    options: z.output<Options>,
  ): Pick<ProblemScene, "penalty" | "coarseJumps" | "constantPressure"> | undefined;
  /** The steps in each time slab, if it works on slabs. Its reference then does too. */
  slabSteps?(options: z.output<Options>): number | undefined;
  /** Whether its functions depend on the load. Each time step is then a solve of its own. */
  solvesEachStep?(options: z.output<Options>): boolean;
  /** The fine scheme that a method for transport is measured against. */
  reference?(options: z.output<Options>): Partial<SchemeOptions>;
  /** The scene's mesh with smaller coarse cells, for a method whose solution may jump inside the scene's own. */
  mesh?(scene: Geometry, options: z.output<Options>): MeshOptions;
  /** Whether its solution jumps across coarse edges. It is then judged by those jumps too. */
  broken?(options: z.output<Options>): boolean;
  /** How many modes to keep, if these options call for other advice than the equation's. */
  modesAdvice?(options: z.output<Options>): string | undefined;
  /** Whether `modes` counts the modes of each component of a vector unknown, and not all of them. */
  countsByComponent?(options: z.output<Options>): boolean;
  /** The options that an equation calls for in place of the defaults, when the app poses it afresh. */
  suitedTo?(equation: Traits): Partial<z.output<Options>> | undefined;
  /** The options with which it offers itself as a fix for any method's large error in such a scene. */
  remedies?(setup: Setup): Fix[];
  /** The parameter on which it builds an offline space, if any, with the values in its option `training`. */
  training?(options: z.output<Options>, setup: Setup): { parameter?: string; values: number[] } | undefined;
  /** The options with which it needs no parameter to train on. */
  untrained?: Partial<z.output<Options>>;
  /** Whether it tells the medium's mobility from the rest of κ. */
  readsMobility?(options: z.output<Options>): boolean;
  /** The relative error at which its iteration stops. */
  errorTolerance?(options: z.output<Options>): number;
  /** The numbers by which it is judged, beyond those of the equation. */
  quantities?: Quantity[];
  /** Whether it always finds the error bound as it solves. Its cost then includes the bound. */
  findsBound?: boolean;
  cost(sizes: Sizes, options: z.output<Options>): Cost;
  /** Loads its solver. The method that is the fine solution alone has none. */
  load?(): Promise<Solver<z.output<Options>>>;
}

export const defineMethod = <Options extends z.ZodObject>(entry: MethodEntry<Options>) => entry;

export interface Solver<Options> {
  solve(model: Model, loads: Loads, options: Options, context: Context): Promise<Outcome>;
  /** `id` numbers a site of one of the kinds that the entry `inspects`. */
  inspect(model: Model, loads: Loads, id: number, options: Options, context: Context, site: Site): Promise<Inspection>;
}

export type Inspect<Options> = Solver<Options>["inspect"];

/** The arguments of one solve or inspection, for a method that passes them on together. */
export interface Job<Options> {
  model: Model;
  loads: Loads;
  options: Options;
  context: Context;
}

/** A further field of a solution that is worth drawing. */
export interface NamedField {
  id: string;
  label: string;
  values: Float64Array;
  unsigned?: boolean;
  /** It has a value on each fine cell, and not at each node. */
  flat?: boolean;
}

/** Something that is drawn over the medium. */
export type Mark =
  /** Lines, given by x and y of both ends, in shares of the domain's sides. */
  | { kind: "lines"; ends: Float32Array }
  /** An effective κ for each coarse cell that has one. */
  | { kind: "tensors"; tensors: (Tensor | undefined)[] };

/** What a method chose or found while it built its basis. */
export interface BasisNumbers {
  layers?: number;
  firstLeftOut?: number;
  /** The effective tensor of the whole medium, by rows. */
  tensor?: Tensor;
  porosity?: number;
  /** max |φ|, where the functions need not stay between 0 and 1. */
  largest?: number;
  /** Blocks that take the coarse cells' place: the axis that their rows run along, and the rows' bounds as shares of the other side. */
  blocks?: { axis: number; columns: number; rows: number[] };
}

/** A method's solution, with whatever else the method has to show and to report. */
export interface Outcome extends State {
  dofs: number;
  warnings: Warning[];
  /** The solution is the level of the loads, plus the lift, plus a function of the system's trial space. */
  expansion?: { system: CoarseSystem; lift: Float64Array; loads: Loads };
  /** The same for the temperature. */
  heatExpansion?: Outcome["expansion"];
  /** The steady problem of the last time step, if the method solved each step as one. */
  lastStep?: { model: Model; loads: Loads };
  /** What a method that has the option `accuracy` chose, and how it can do better. */
  tuning?: Tuning;
  /** The medium that the method solved in, if that is an effective one, with the solution there less the level of the data. */
  effective?(): { model: Model; field: Float64Array };
  /** The solution for other loads in this outcome's space, where the method would adapt or iterate anew for them. */
  respond?(loads: Loads): Promise<Float64Array>;
  /** Whether the solution may jump across coarse edges. */
  broken?: boolean;
  /** The method's own numbers, in the groups of the summary that they join. Its entry's quantities name them. */
  numbers?: { basis?: BasisNumbers; [group: string]: object | undefined };
  extras?(): NamedField[];
  marks?(): Mark[];
  /** The vertices' test functions on each cell, where they are continuous. The error bound can use them. */
  vertexTests?(): Matrix[] | undefined;
  /** The error bound, where the method has found it itself. */
  bounded?: Bounded;
  /** Says why the error is as it is. It is asked only about one that is not negligible, so it may take some work. */
  explain?(found: ErrorEstimate): Explanation | Promise<Explanation>;
  /** Numbers on the coarse cells or nodes that are worth drawing. */
  maps?(): CoarseMap[] | Promise<CoarseMap[]>;
}

/** The ways to balance the fluxes between coarse cells. Each gives a bound. */
export type Equilibration = "prolongation" | "affine" | "universal" | "weighted";

/** Upper bounds on the energy norm of the solution minus the fine one, found without that. */
export interface Bound {
  /** The bound on `errors.energy`, a share of the fine solution's norm. It is left out where that norm may be 0. */
  energy?: number;
  /** The bound Δ on the error itself. */
  absolute: number;
  /** The solution's own energy norm. Chamoin and Legoll (2018) report Δ as a share of it. */
  norm: number;
  /** The equilibration with the smallest Δ, and the Δ of each that applies. */
  equilibration: Equilibration;
  each: Partial<Record<Equilibration, number>>;
  /** The part of Δ that comes from jumps and from unmet Dirichlet data. */
  nonconforming: number;
}

/** A bound, with each coarse cell's part of Δ. Their squares add up to Δ². */
export interface Bounded {
  bound: Bound;
  parts: Float64Array;
}
