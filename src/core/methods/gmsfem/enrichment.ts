// Online basis functions from the residual (Wang 2018, section 3.1.1.3).

import { localErrors } from "../../estimators/residual-bound";
import { hashOf } from "../../linalg/hash";
import { addScaled, asColumn, dot, stacked, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { solveOnline } from "../../multiscale/coarse-system";
import type { Outcome } from "../../multiscale/method";
import { type LocalModes, type Place, placesOf } from "../../multiscale/spectral/modes";
import { energyNorm } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Warning } from "../../scene/refusal";
import { percent } from "../../scene/wording";
import type { Context, State } from "../../solvers/context";
import type { GmsfemOptions } from "./options";
import { asBasis, type Keyed, systemOf } from "./space";

/** The local error φᵢ around a node, cell by cell, and rᵢ² = r(φᵢ), the square of its energy (equation 3.4). */
export interface LocalError extends Place {
  parts: Float64Array[];
  square: number;
}

export async function errorsAround(
  model: Model,
  loads: Loads,
  u: Float64Array,
  places: Place[],
  context: Context,
): Promise<LocalError[]> {
  const residual = residualOf(model, totalLoad(loads), u);
  const found = await localErrors(
    model,
    residual,
    places.map(({ cells }) => cells),
    context,
  );
  return places.map(({ id, cells }, n) => ({
    id,
    cells,
    parts: found[n],
    square: Math.max(0, sum(cells.map((cell, k) => dot(found[n][k], partOf(residual, model.cells[cell]))))),
  }));
}

/** √Σrᵢ², relative to the solution's energy. */
export const relativeResidual = (model: Model, u: Float64Array, errors: LocalError[]): number =>
  Math.sqrt(sum(errors.map(({ square }) => square))) / (energyNorm(model, u) || 1);

/** Groups of nodes whose neighbourhoods do not overlap: by parity on a grid, and greedily otherwise. */
export function classesOf<P extends Place>({ lattice, partition, cells }: Model, places: P[]): P[][] {
  const colours = new Map<number, number>();
  for (const { id, cells: own } of places) {
    const [i, j] = partition.coarse.vertexPlaces[id];
    const taken = own.flatMap((cell) => cells[cell].vertices.map((vertex) => colours.get(vertex)));
    let colour = lattice.followed ? 2 * (i % 2) + (j % 2) : 0;
    while (taken.includes(colour)) colour++;
    colours.set(id, colour);
  }
  return [...new Set(colours.values())]
    .sort((a, b) => a - b)
    .map((colour) => places.filter(({ id }) => colours.get(id) === colour));
}

/** The fewest nodes that hold a share θ of the indicators' sum (steps 2 and 3). */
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

/** A local error below this share of the solution is rounding, and no function to add. */
const ROUNDING = 1e-13;
/** A uniform iteration that leaves this share of the residual has stalled, unless the residual is too small to matter. */
const [STALLED, NEGLIGIBLE] = [0.5, 1e-6];

/** A coarse solution that can find its local errors around vertices, and take them as further functions. */
export interface Enrichable<P extends Place, E extends Place & { square: number }> {
  places: P[];
  /** The first eigenvalue that each vertex's offline modes leave out. */
  modes: { id: number; leftOut: number }[];
  /** The size of the fine space. */
  most: number;
  state(): State & { dofs: number };
  energy(): number;
  errorsAround(places: P[]): Promise<E[]>;
  /** Solves again with these, and adds them to the field `added`. */
  append(errors: E[], added: Float64Array): Promise<void>;
}

export async function enrichInSteps<P extends Place, E extends Place & { square: number }>(
  model: Model,
  options: Pick<GmsfemOptions, "enrich" | "iterations" | "tolerance" | "fraction">,
  { places, modes, most, state, energy, errorsAround, append }: Enrichable<P, E>,
  context: Context,
): Promise<Warning[]> {
  const classes = classesOf(model, places);
  // Where no mode is left out, or there are none, the largest eigenvalue that is stands in.
  const leftOut = new Map(
    modes.flatMap(({ id, leftOut }) => (leftOut > 0 && leftOut < Infinity ? [[id, leftOut]] : [])),
  );
  const largest = Math.max(0, ...leftOut.values()) || 1;
  const appendWorthy = async (errors: E[], added: Float64Array): Promise<number[]> => {
    const floor = (ROUNDING * energy()) ** 2;
    const worthy = errors.filter(({ square }) => square > floor);
    if (worthy.length) await append(worthy, added);
    return worthy.map(({ id }) => id);
  };

  const warnings: Warning[] = [];
  for (let index = 0, before = Infinity; ; index++) {
    const now = state();
    const errors = await errorsAround(places);
    const residual = Math.sqrt(sum(errors.map(({ square }) => square))) / (energy() || 1);
    const indicator = new Float64Array(model.partition.cellsAtVertex.length).fill(Number.NaN);
    // Equations 3.5 and 3.6.
    for (const { id, square } of errors)
      indicator[id] = square / (options.enrich === "eigenvalue" ? (leftOut.get(id) ?? largest) : 1);
    const [added, marked] = [new Float64Array(now.field.length), [] as number[]];
    const done = index === options.iterations || residual <= options.tolerance;
    if (!done && now.dofs >= most)
      warnings.push({
        code: "enrichment-stopped",
        message: `Enrichment stopped after step ${index}: the coarse space is as large as the fine one.`,
      });
    else if (!done && options.enrich !== "uniform")
      marked.push(...(await appendWorthy(marking(errors, indicator, options.fraction), added)));
    else if (!done) for (const group of classes) marked.push(...(await appendWorthy(await errorsAround(group), added)));
    context.show({
      kind: "enrichment",
      index,
      ...now,
      residual,
      enrichment: { indicator, marked, added: marked.length ? added : undefined },
    });
    const left = residual / before;
    before = residual;
    if (marked.length) continue;
    if (options.enrich === "uniform" && left > STALLED && residual > Math.max(NEGLIGIBLE, options.tolerance))
      warnings.push({
        code: "enrichment-stalled",
        message: `Enrichment is hardly converging: iteration ${index} left ${percent(left)} of the residual. Keep more offline modes, or choose them automatically.`,
      });
    return warnings;
  }
}

export interface Enriched extends Outcome {
  /** The functions that were added, in order. */
  online: (Keyed & { vertex: number })[];
}

export async function enrich(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  { modes, families, first }: { modes: LocalModes[]; families: Keyed[]; first: Outcome },
  context: Context,
): Promise<Enriched> {
  const lift = first.expansion?.lift as Float64Array;
  const online: Enriched["online"] = [];
  let outcome = first;
  const enrichable: Enrichable<Place, LocalError> = {
    places: placesOf(model, "node"),
    modes,
    most: model.freeCount,
    state: () => ({ field: outcome.field, dofs: outcome.dofs }),
    energy: () => energyNorm(model, outcome.field),
    errorsAround: (places) => errorsAround(model, loads, outcome.field, places, context),
    async append(errors, added) {
      for (const { id, cells, parts } of errors) {
        const values = asBasis(model, { ...options, nodes: "all" }, id, parts.map(asColumn).reduce(stacked));
        online.push({ vertex: id, cells, values, key: hashOf(values.data) });
        for (const [k, cell] of cells.entries()) addScaled(partOf(added, model.cells[cell]), 1, parts[k]);
      }
      outcome = solveOnline(await systemOf(model, [...families, ...online], context), loads, lift, context);
    },
  };
  const warnings = await enrichInSteps(model, options, enrichable, context);
  // Overlapping neighbourhoods may offer the same function, which is no fault of the scene.
  const others = outcome.warnings.filter(({ code }) => !online.length || code !== "dependent-basis");
  return { ...outcome, warnings: [...warnings, ...others], online };
}
