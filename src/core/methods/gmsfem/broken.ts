// GMsFEM's DG coupling: each cell has functions of its own, and a penalty joins them.

import { asColumn, extremes, type Matrix, sideBySide, sliceColumns } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { sideOf } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { solveOnline, systemOf } from "../../multiscale/coarse-system";
import { localErrors } from "../../multiscale/local-errors";
import type { Outcome } from "../../multiscale/method";
import { modesAt } from "../../multiscale/options";
import type { FunctionSet } from "../../multiscale/space";
import {
  checkOverrides,
  eigenvalueUnit,
  findModes,
  modeWarnings,
  type Place,
  placesOf,
} from "../../multiscale/spectral/modes";
import { cutAt, firstLeftOut } from "../../multiscale/spectral/step";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { warningAt } from "../../multiscale/warnings";
import { withJumps } from "../../physics/dg/jumps";
import { checkPenalty } from "../../physics/dg/penalty";
import { isZero } from "../../physics/fields";
import { areasOf, type Loads, withPenaltyLoads } from "../../physics/loads";
import { brokenModel, type Model } from "../../physics/model";
import { formsOf } from "../../physics/operator";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { explainBroken } from "./diagnosis";
import { type FacetModes, facetModesTask } from "./facet-modes";
import { byFacets, type GmsfemOptions } from "./options";
import { type GmsfemJob, pipelineOf } from "./pipeline";
import { plainRule } from "./rule";

/** Fewer modes than this lock the solution, since the penalty punishes traces that the two sides cannot match (Alekseev et al. 2021, tables 1 to 4). */
const ENOUGH_MODES = 12;

interface FacetCell extends FacetModes {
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
  return (await localErrors(model, areasOf(model), places, context)).map(([bubble]) => asColumn(bubble));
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
    return { sets, cuts, warnings: shortageWarnings(model, cells) };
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

export async function solveBroken({ model, loads, options, context }: GmsfemJob): Promise<Outcome> {
  const { system, leftOut, warnings } = await context.cached(offline, model, options, context);
  const posed = system.trial.model;
  // Each cell's functions are independent, so a lost pivot is a negative one.
  checkPenalty(posed.whole, system.factor.dropped - Number(model.pureNeumann));
  const own = model.interfaceTerms ? loads : context.online(() => withPenaltyLoads(posed, loads));
  const lift = isZero(own.dirichlet) ? own.dirichlet : await harmonicLift(model, own.dirichlet.slice(), context);
  const { coefficients: _, ...outcome } = solveOnline(system, own, lift, context);
  const all = [
    ...holeDataWarnings(model, loads, options),
    ...rotationWarnings(model, options),
    ...warnings,
    ...outcome.warnings,
  ];
  return {
    ...outcome,
    warnings: all,
    explain: (found) => explainBroken(typeof options.modes === "number" ? options.modes : ENOUGH_MODES, all, found),
    numbers: { basis: { firstLeftOut: leftOut } },
    ...(!model.interfaceTerms && withJumps(model, outcome.field)),
  };
}

/** With up to this many modes the error is near 100%. Elasticity needs twice as many, for each component. */
const LOCKED = 2;

/** Warnings of too few outer modes, either in most cells or in a cell whose separate pieces use them up for constants. */
function shortageWarnings(model: Model, cells: FacetCell[]): Warning[] {
  const { components } = model;
  const cut = cells.filter(({ outer, kept }) => kept[0] < outer.values.length);
  const few = cut.filter(({ kept }) => kept[0] <= LOCKED * components ** 2);
  if (cells.length > 1 && 2 * few.length >= cells.length) {
    const message = `With so few modes, neighbouring cells cannot match along their edges, and the penalty locks the solution. Use about ${ENOUGH_MODES}.`;
    return [{ code: "locking", message }];
  }
  const starved = cut.flatMap(({ id, kept }) => {
    const pieces = solidPieces(model.cells[id].operator.mesh).count;
    return pieces > 1 && kept[0] <= LOCKED * components * pieces ? [id] : [];
  });
  return warningAt(
    model,
    starved,
    "separate pieces share the modes, and each gets too few. Keep more modes there",
    "cell-in-pieces",
  );
}

/** The outer modes are found with no data on the holes, so no number of them can stand in for the perforation modes. */
function holeDataWarnings({ mesh, components }: Model, { given }: Loads, options: GmsfemOptions): Warning[] {
  if (!byFacets(options) || (options.perforationBasis && options.perforationModes !== 0)) return [];
  for (let f = 0; f < mesh.facets.length; f += 3) {
    if (mesh.facets[f + 2] !== PERFORATIONS) continue;
    const { a, b, normal } = sideOf(mesh, mesh.facets[f], mesh.facets[f + 1]);
    const point = [0, 1].map((d) => (1 - GAUSS[0]) * mesh.points[2 * a + d] + GAUSS[0] * mesh.points[2 * b + d]);
    if (!given(PERFORATIONS, 0, point, normal) && !given(PERFORATIONS, components - 1, point, normal)) continue;
    const message = "The holes carry data, which the outer modes cannot follow. Switch on the perforation modes.";
    return [{ code: "no-perforation-modes", message }];
  }
  return [];
}

/** Above this contrast, the strain that stands in for a stiff piece's rotation outweighs the soft part's energy. */
const STIFF = 100;

/** A rotation is linear along a facet, so constant data can only imitate it with a strain. */
function rotationWarnings({ whole }: Model, options: GmsfemOptions): Warning[] {
  if (!formsOf(whole).nullSpace.rotates || !byFacets(options) || options.traces === "linear") return [];
  const [softest, stiffest] = extremes(whole.kappa);
  if (stiffest <= STIFF * softest) return [];
  const message =
    "With constant data on facets no mode is a rigid rotation, so stiff pieces cannot turn and the solution locks. Choose linear facet data.";
  return [{ code: "locking", message }];
}
