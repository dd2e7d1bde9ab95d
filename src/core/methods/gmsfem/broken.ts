// The discontinuous coupling: each cell has functions of its own, and a penalty joins them.

import { localErrors } from "../../estimators/residual-bound";
import { hashOf } from "../../linalg/hash";
import { asColumn, type Matrix, sideBySide, sliceColumns } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { solveOnline } from "../../multiscale/coarse-system";
import type { Outcome } from "../../multiscale/method";
import {
  eigenvalueUnit,
  findModes,
  firstLeftOut,
  type LocalModes,
  modeWarnings,
  overridesById,
  placesOf,
} from "../../multiscale/spectral/modes";
import { harmonicLift } from "../../multiscale/vertex-functions";
import { withJumps } from "../../physics/dg/jumps";
import { checkPenalty } from "../../physics/dg/penalty";
import { isZero } from "../../physics/fields";
import { areasOf, type Loads, weakLoads } from "../../physics/loads";
import { brokenModel, type Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { type FacetModes, facetModesTask } from "./facet-modes";
import { holeDataWarnings, rotationWarnings, shortageWarnings } from "./facet-warnings";
import { byFacets, type GmsfemOptions } from "./options";
import { pipelineOf } from "./pipeline";
import { plainRule } from "./rule";
import { type Keyed, systemOf } from "./space";

/** Fewer lock: the penalty punishes traces that the two sides cannot match (Alekseev et al. 2021, tables 1 to 4). */
const ENOUGH_MODES = 12;

export interface FacetCell extends FacetModes {
  id: number;
  key: string;
  /** Of the outer modes and of the perforation modes. */
  kept: [number, number];
  /** Of the perforation modes kept, this many at the start go unused. */
  skipped: number;
}

/** A vector problem keeps twice the modes. `extra` are computed beyond those. */
export async function facetCells(
  model: Model,
  options: GmsfemOptions,
  context: Context,
  only?: number,
  extra = 1,
): Promise<FacetCell[]> {
  const { perforationBasis, perforationModes, skipFirst, traces } = options;
  const rule = plainRule(model, { ...options, weightScale: 1 });
  const [overrides, unit] = [overridesById(model, { site: "cell", options }), eigenvalueUnit(model, rule)];
  const sites = placesOf(model, "cell", only === undefined ? undefined : [only]).map(({ id }) => {
    const modes = overrides.get(id) ?? (options.modes === "auto" ? ENOUGH_MODES : options.modes);
    const { key, operator } = model.cells[id];
    const wanted = [modes, !perforationBasis ? 0 : perforationModes === "same" ? modes : perforationModes].map(
      (count) => model.components * count,
    );
    // In steps, so that most changes of the counts find their modes in the cache.
    const count = 2 ** Math.ceil(Math.log2(Math.max(16, ...wanted.map((each) => each + extra))));
    return {
      id,
      wanted,
      key: `${key} ${traces} ${count} ${unit}`,
      input: () => ({ operator, linear: traces === "linear", count, unit }),
    };
  });
  return (await context.mapKeyed(facetModesTask, sites)).map((modes, k) => {
    checkPenalty(model.whole, modes.lostPivots - Number(model.pureNeumann && model.cells.length === 1));
    const { id, key, wanted } = sites[k];
    const [outer, holes] = [modes.outer, modes.perforation].map(({ values }, f) => Math.min(wanted[f], values.length));
    return { ...modes, id, key, kept: [outer, holes], skipped: skipFirst ? Math.min(model.components, holes) : 0 };
  });
}

export const facetFunctions = ({ outer, perforation, bubble, kept, skipped }: FacetCell): Matrix =>
  sideBySide([sliceColumns(outer.vectors, 0, kept[0]), sliceColumns(perforation.vectors, skipped, kept[1]), bubble]);

/** The solutions for a unit source in each cell that vanish where it meets the others. */
export async function cellBubbles(model: Model, modes: LocalModes[], context: Context): Promise<Matrix[]> {
  return (
    await localErrors(
      model,
      areasOf(model),
      modes.map(({ cells }) => cells),
      context,
    )
  ).map(([bubble]) => asColumn(bubble));
}

export const modesAndBubble = ({ spectrum, kept }: LocalModes, bubble: Matrix): Matrix =>
  sideBySide([sliceColumns(spectrum.vectors, 0, kept), bubble]);

async function cellFamilies(model: Model, options: GmsfemOptions, context: Context) {
  const family = async (id: number, name: string, functions: () => Matrix): Promise<Keyed> => {
    const key = hashOf(name);
    return {
      key,
      cells: [id],
      values: await context.remember(`cell basis ${key}`, () => independentPart(functions()).basis),
    };
  };
  const families: Keyed[] = [];
  if (byFacets(options)) {
    const cells = await facetCells(model, options, context);
    for (const cell of cells)
      families.push(await family(cell.id, `${cell.key} ${cell.kept} ${cell.skipped}`, () => facetFunctions(cell)));
    const leftOut = firstLeftOut(cells.map(({ outer, kept }) => ({ leftOut: outer.values[kept[0]] ?? Infinity })));
    return { families, leftOut, warnings: shortageWarnings(model, cells, ENOUGH_MODES) };
  }
  const { local, rule } = await pipelineOf(model, options, context);
  const modes = await findModes(local, rule, context);
  const bubbles = await cellBubbles(model, modes, context);
  for (const [k, own] of modes.entries())
    families.push(
      await family(own.id, `${own.key} ${own.kept} ${hashOf(bubbles[k].data)}`, () => modesAndBubble(own, bubbles[k])),
    );
  return { families, leftOut: firstLeftOut(modes), warnings: modeWarnings(modes, rule, model.components > 1) };
}

export async function solveBroken(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  context: Context,
): Promise<Outcome> {
  const { system, leftOut, warnings } = await context.remember(
    `gmsfem ${model.key} ${JSON.stringify(options)}`,
    async () => {
      const { families, ...found } = await cellFamilies(model, options, context);
      return {
        ...found,
        system: await systemOf(model.interfaceTerms ? model : brokenModel(model, options.penalty), families, context),
      };
    },
  );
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
    basis: { firstLeftOut: leftOut },
    ...(!model.interfaceTerms && withJumps(model, outcome.field)),
  };
}
