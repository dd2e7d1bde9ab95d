// GMsFEM's DG coupling: each cell has functions of its own, and a penalty joins them.

import { localErrors } from "../../estimators/residual-bound";
import { asColumn, type Matrix, sideBySide, sliceColumns } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { systemOf } from "../../multiscale/cell-functions";
import { solveOnline } from "../../multiscale/coarse-system";
import type { Outcome } from "../../multiscale/method";
import type { FunctionSet } from "../../multiscale/space";
import {
  checkOverrides,
  eigenvalueUnit,
  findModes,
  modeWarnings,
  type Place,
  placesOf,
} from "../../multiscale/spectral/modes";
import { modesAt } from "../../multiscale/spectral/options";
import { cutAt, firstLeftOut } from "../../multiscale/spectral/step";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { withJumps } from "../../physics/dg/jumps";
import { checkPenalty } from "../../physics/dg/penalty";
import { isZero } from "../../physics/fields";
import { areasOf, weakLoads } from "../../physics/loads";
import { brokenModel, type Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type FacetModes, facetModesTask } from "./facet-modes";
import { holeDataWarnings, rotationWarnings, shortageWarnings } from "./facet-warnings";
import { byFacets, type GmsfemOptions } from "./options";
import { type Job, pipelineOf } from "./pipeline";
import { plainRule } from "./rule";

/** Fewer modes than this lock the solution, since the penalty punishes traces that the two sides cannot match (Alekseev et al. 2021, tables 1 to 4). */
const ENOUGH_MODES = 12;

export interface FacetCell extends FacetModes {
  id: number;
  /** How many outer modes and how many perforation modes are kept. */
  kept: [number, number];
  /** Of the perforation modes kept, this many at the start go unused. */
  skipped: number;
}

/** The facet modes of every cell, or of `only` one. The counts are per component, and `extra` pairs are computed beyond them. */
export async function facetCells(
  model: Model,
  options: GmsfemOptions,
  context: Context,
  only?: number,
  extra = 1,
): Promise<FacetCell[]> {
  const { perforationBasis, perforationModes, skipFirst, traces } = options;
  const unit = eigenvalueUnit(model, plainRule(model, { ...options, weightScale: 1 }));
  checkOverrides(model, "cell", options);
  const sites = placesOf(model, "cell", only === undefined ? undefined : [only]).map(({ id }) => {
    const { place, operator } = model.cells[id];
    const asked = modesAt(options, place);
    const modes = asked === "auto" ? ENOUGH_MODES : asked;
    const onHoles = !perforationBasis ? 0 : perforationModes === "same" ? modes : perforationModes;
    const wanted = [modes, onHoles].map((count) => model.components * count);
    // The count is a power of two, so that most changes of the options find their modes in the cache.
    const count = 2 ** Math.ceil(Math.log2(Math.max(16, Math.max(...wanted) + extra)));
    return { id, wanted, input: { operator, linear: traces === "linear", count, unit } };
  });
  const inputs = sites.map(({ input }) => input);
  return (await context.map(facetModesTask, inputs)).map((modes, k) => {
    checkPenalty(model.whole, modes.lostPivots - Number(model.pureNeumann && model.cells.length === 1));
    const { id, wanted } = sites[k];
    const [outer, holes] = [modes.outer, modes.perforation].map(({ values }, f) => cutAt(values, wanted[f]).kept);
    return { ...modes, id, kept: [outer, holes], skipped: skipFirst ? Math.min(model.components, holes) : 0 };
  });
}

export const facetFunctions = ({ outer, perforation, bubble, kept, skipped }: Omit<FacetCell, "id">): Matrix =>
  sideBySide([sliceColumns(outer.vectors, 0, kept[0]), sliceColumns(perforation.vectors, skipped, kept[1]), bubble]);

/** Each cell's bubble: the solution for a unit source that vanishes where the cell meets the others. */
export async function cellBubbles(model: Model, places: Place[], context: Context): Promise<Matrix[]> {
  const cells = places.map((place) => place.cells);
  return (await localErrors(model, areasOf(model), cells, context)).map(([bubble]) => asColumn(bubble));
}

export const modesAndBubble = (vectors: Matrix, kept: number, bubble: Matrix): Matrix =>
  sideBySide([sliceColumns(vectors, 0, kept), bubble]);

const orthonormal = <Args extends unknown[]>(functionsOf: (...args: Args) => Matrix, ...args: Args): Matrix =>
  independentPart(functionsOf(...args)).basis;

/** An orthonormal basis on each coarse cell. */
async function cellBases(model: Model, options: GmsfemOptions, context: Context) {
  const sets: FunctionSet[] = [];
  if (byFacets(options)) {
    const cells = await facetCells(model, options, context);
    for (const { id, ...cell } of cells)
      sets.push({ cells: [id], values: await context.cached(orthonormal, facetFunctions, cell) });
    const cuts = cells.map(({ outer, kept }) => cutAt(outer.values, kept[0]));
    return { sets, cuts, warnings: shortageWarnings(model, cells, ENOUGH_MODES) };
  }
  const { local, rule } = await pipelineOf(model, options, context);
  const modes = await findModes(local, rule, context);
  const bubbles = await cellBubbles(model, modes, context);
  for (const [k, { cells, spectrum, kept }] of modes.entries())
    sets.push({ cells, values: await context.cached(orthonormal, modesAndBubble, spectrum.vectors, kept, bubbles[k]) });
  return { sets, cuts: modes, warnings: modeWarnings(modes, rule, model.components > 1) };
}

async function offline(model: Model, options: GmsfemOptions, context: Context) {
  const { sets, cuts, warnings } = await cellBases(model, options, context);
  const system = await systemOf(model.interfaceTerms ? model : brokenModel(model, options.penalty), sets, context);
  return { system, leftOut: firstLeftOut(cuts), warnings };
}

export async function solveBroken({ model, loads, options, context }: Job): Promise<Outcome> {
  const { system, leftOut, warnings } = await context.cached(offline, model, options, context);
  const posed = system.trial.model;
  // Each cell's functions are independent, so a lost pivot is a negative one.
  checkPenalty(posed.whole, system.factor.dropped - Number(model.pureNeumann));
  const own = model.interfaceTerms ? loads : context.online(() => weakLoads(posed, loads));
  const lift = isZero(own.dirichlet) ? own.dirichlet : await harmonicLift(model, own.dirichlet.slice(), context);
  const { coefficients: _, ...outcome } = solveOnline(system, own, lift, context);
  return {
    ...outcome,
    warnings: [
      ...holeDataWarnings(model, loads, options),
      ...rotationWarnings(model, options),
      ...warnings,
      ...outcome.warnings,
    ],
    numbers: { basis: { firstLeftOut: leftOut } },
    ...(!model.interfaceTerms && withJumps(model, outcome.field)),
  };
}
