// Online enrichment: local solutions for the residual join the coarse space (Wang 2018, section 3.1.1.3).

import { sum } from "../linalg/matrix";
import type { Model } from "../physics/model";
import type { Warning } from "../scene/refusal";
import { percent } from "../scene/wording";
import type { Context, State } from "../solvers/context";
import type { EnrichmentOptions } from "./options";
import type { FunctionSet } from "./space";
import type { Place } from "./spectral/modes";

/** The local error φᵢ solves a(φᵢ, v) = r(v) around a coarse vertex, for the residual r (equation 3.4). */
export interface LocalError extends Place {
  /** rᵢ² = r(φᵢ), the square of its energy. */
  square: number;
}

/** The basis functions that one local error has added. */
export interface OnlineFunctions extends FunctionSet {
  vertex: number;
}

/** Classes of vertices whose neighbourhoods do not overlap. A grid is coloured by the parity along each axis, and other partitions greedily. */
export function colourClasses<P extends Place>({ lattice, partition, cells }: Model, places: P[]): P[][] {
  const colours = new Map<number, number>();
  for (const { id, cells: own } of places) {
    const taken = own.flatMap((cell) => cells[cell].vertices.map((vertex) => colours.get(vertex)));
    let colour = lattice.followed ? partition.coarse.vertexPlaces[id].reduce((bits, i) => 2 * bits + (i % 2), 0) : 0;
    while (taken.includes(colour)) colour++;
    colours.set(id, colour);
  }
  return [...new Set(colours.values())]
    .sort((a, b) => a - b)
    .map((colour) => places.filter(({ id }) => colours.get(id) === colour));
}

/** Dörfler marking: the fewest errors that hold the share θ of their indicators' sum (steps 2 and 3). */
export function marking<E extends Place>(errors: E[], indicator: Float64Array, fraction: number): E[] {
  let missing = fraction * sum(errors.map(({ id }) => indicator[id]));
  return errors
    .toSorted((a, b) => indicator[b.id] - indicator[a.id])
    .filter(({ id }) => {
      const needed = missing > 0;
      missing -= indicator[id];
      return needed;
    });
}

/** An indicator for each coarse vertex, none of which is known yet. */
export const noIndicators = ({ partition }: Model) => new Float64Array(partition.cellsAtVertex.length).fill(Number.NaN);

/**
 * One iteration. Group after group, it appends the marked local errors to the space, unless their rᵢ is only rounding.
 * The result lists their vertices.
 */
export async function enrichOnce<P extends Place, E extends LocalError>(
  groups: P[][],
  markedErrors: (group: P[]) => Promise<E[]>,
  append: (errors: E[]) => Promise<void>,
  rounding: () => number,
): Promise<number[]> {
  const marked: number[] = [];
  for (const group of groups) {
    const floor = rounding() ** 2;
    const chosen = (await markedErrors(group)).filter(({ square }) => square > floor);
    if (chosen.length) await append(chosen);
    marked.push(...chosen.map(({ id }) => id));
  }
  return marked;
}

/** √Σrᵢ², relative to the solution's energy norm. */
export const relativeResidual = (errors: LocalError[], energy: number): number =>
  Math.sqrt(sum(errors.map(({ square }) => square))) / (energy || 1);

/** A steady coarse solution, whose iterates are measured and shown. */
export interface SteadySolution<P extends Place, E extends LocalError> {
  places: P[];
  /** The first eigenvalue that each vertex's offline modes leave out. */
  modes: { id: number; leftOut: number }[];
  /** The dimension of the fine space. */
  most: number;
  state(): State & { dofs: number };
  energy(): number;
  errorsAround(places: P[]): Promise<E[]>;
  /** Solves again with the errors in the space, and adds them to the field `added`. */
  append(errors: E[], added: Float64Array): Promise<void>;
}

/** A local error below this share of the solution's energy norm is rounding. */
const ROUNDING = 1e-13;
/** A uniform iteration that leaves this share of the residual has stalled, unless the residual is negligible. */
const [STALLED, NEGLIGIBLE] = [0.5, 1e-6];

/** How far an enrichment went. */
export interface Enriched {
  iterations: number;
  /** The local errors that it added. */
  functions: number;
  warnings: Warning[];
}

/** Enriches until the iterations are used up or the residual meets the tolerance, and shows each iterate. */
export async function enrichInSteps<P extends Place, E extends LocalError>(
  model: Model,
  { enrich, iterations, tolerance, fraction }: EnrichmentOptions,
  { places, modes, most, state, energy, errorsAround, append }: SteadySolution<P, E>,
  context: Context,
): Promise<Enriched> {
  const groups = enrich === "uniform" ? colourClasses(model, places) : [places];
  // A vertex that leaves out no eigenvalue takes the largest that is left out elsewhere.
  const leftOut = new Map(
    modes.flatMap(({ id, leftOut }) => (leftOut > 0 && leftOut < Infinity ? [[id, leftOut]] : [])),
  );
  const largest = Math.max(0, ...leftOut.values()) || 1;
  for (let index = 0, before = Infinity, functions = 0; ; index++) {
    const now = state();
    const errors = await errorsAround(places);
    const residual = relativeResidual(errors, energy());
    // Equations 3.5 and 3.6.
    const indicator = noIndicators(model);
    for (const { id, square } of errors)
      indicator[id] = square / (enrich === "eigenvalue" ? (leftOut.get(id) ?? largest) : 1);
    const added = new Float64Array(now.field.length);
    const markedErrors = enrich === "uniform" ? errorsAround : async () => marking(errors, indicator, fraction);
    const appendAndSum = (chosen: E[]) => append(chosen, added);
    const done = index === iterations || residual <= tolerance;
    const full = !done && now.dofs >= most;
    const marked = done || full ? [] : await enrichOnce(groups, markedErrors, appendAndSum, () => ROUNDING * energy());
    const enrichment = { indicator, marked, added: marked.length ? added : undefined };
    context.show({ kind: "enrichment", index, ...now, residual, enrichment });
    const left = residual / before;
    before = residual;
    functions += marked.length;
    if (marked.length) continue;
    const stopped = `Enrichment stopped after step ${index}: the coarse space is as large as the fine one.`;
    const slow = `Enrichment is hardly converging: iteration ${index} left ${percent(left)} of the residual. Keep more offline modes, or choose them automatically.`;
    const warnings = full ? [{ code: "enrichment-stopped", message: stopped }] : [];
    const stalled = enrich === "uniform" && left > STALLED && residual > Math.max(NEGLIGIBLE, tolerance);
    if (stalled) warnings.push({ code: "enrichment-stalled", message: slow });
    return { iterations: index, functions, warnings };
  }
}
