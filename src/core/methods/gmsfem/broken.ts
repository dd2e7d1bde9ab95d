// The discontinuous coupling: each cell has functions of its own, and a penalty joins them.
import { hashOf } from "../../linalg/hash";
import { asColumn, type Matrix, sideBySide, sliceColumns } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { sideOf } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { isZero } from "../../problems/fields";
import { jumpField } from "../../problems/jumps";
import { areasOf, type Loads, weakLoads } from "../../problems/loads";
import { brokenModel, type Model } from "../../problems/model";
import { checkPenalty } from "../../problems/penalty";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Warning } from "../../scene/refusal";
import { solveOnline } from "../coarse-system";
import type { Context } from "../context";
import {
  eigenvalueUnit,
  findModes,
  firstLeftOut,
  type LocalModes,
  modeWarnings,
  overridesById,
  placesOf,
} from "../local/modes";
import { localErrors } from "../local/residual-bound";
import type { Outcome } from "../method";
import { harmonicLift } from "../nodal/vertex-functions";
import { type FacetModes, facetModesTask } from "./facet-modes";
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
  const [overrides, unit] = [overridesById(model, rule), eigenvalueUnit(model, rule)];
  const sites = placesOf(model, "cell", only === undefined ? undefined : [only]).map(({ id }) => {
    const modes = overrides.get(id) ?? (options.modes === "auto" ? ENOUGH_MODES : options.modes);
    const { key, operator } = model.cells[id];
    // Each further piece of a cell brings constants of its own, which must not use up the count.
    const wanted = [
      modes + solidPieces(operator.mesh).count - 1,
      !perforationBasis ? 0 : perforationModes === "same" ? modes : perforationModes,
    ].map((count) => model.components * count);
    // In steps, so that most changes of the counts find their modes in the cache.
    const count = 2 ** Math.ceil(Math.log2(Math.max(16, ...wanted.map((each) => each + extra))));
    return {
      id,
      wanted,
      key: `${key} ${traces} ${count} ${unit}`,
      input: () => ({ operator, linear: traces === "linear", count, unit }),
    };
  });
  return (await context.map(facetModesTask, sites)).map((modes, k) => {
    checkPenalty(model.whole, modes.lostPivots - Number(model.floating && model.cells.length === 1));
    const { id, key, wanted } = sites[k];
    const [outer, holes] = [modes.outer, modes.perforation].map(({ values }, f) => Math.min(wanted[f], values.length));
    return { ...modes, id, key, kept: [outer, holes], skipped: skipFirst ? Math.min(model.components, holes) : 0 };
  });
}

export const facetFunctions = ({ outer, perforation, bubble, kept, skipped }: FacetCell): Matrix =>
  sideBySide([sliceColumns(outer.vectors, 0, kept[0]), sliceColumns(perforation.vectors, skipped, kept[1]), bubble]);

/** Up to this many modes for each component, or twice as many in elasticity, the error is near 100%. */
const LOCKED = 2;

function lockingWarnings({ components }: Model, cells: FacetCell[]): Warning[] {
  const short = cells.filter(({ outer, kept }) => kept[0] <= LOCKED * components ** 2 && kept[0] < outer.values.length);
  if (cells.length === 1 || 2 * short.length < cells.length) return [];
  const message = `With so few modes, neighbouring cells cannot match along their edges, and the penalty locks the solution. Use about ${ENOUGH_MODES}.`;
  return [{ code: "locking", message }];
}

/** The outer modes are found with no data on the holes, so no number of them can stand in for the other family. */
function holeDataWarnings({ mesh, components }: Model, { given }: Loads, options: GmsfemOptions): Warning[] {
  if (!byFacets(options) || (options.perforationBasis && options.perforationModes !== 0)) return [];
  for (let f = 0; f < mesh.facets.length; f += 3) {
    if (mesh.facets[f + 2] !== PERFORATIONS) continue;
    const { a, b, normal } = sideOf(mesh, mesh.facets[f], mesh.facets[f + 1]);
    const [x, y] = [0, 1].map((d) => (1 - GAUSS[0]) * mesh.points[2 * a + d] + GAUSS[0] * mesh.points[2 * b + d]);
    if (!given(PERFORATIONS, 0, x, y, normal) && !given(PERFORATIONS, components - 1, x, y, normal)) continue;
    const message = "The holes carry data, which the outer modes cannot follow. Switch on the perforation modes.";
    return [{ code: "no-perforation-modes", message }];
  }
  return [];
}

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
    return { families, leftOut, warnings: lockingWarnings(model, cells) };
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
        system: await systemOf(model.seams ? model : brokenModel(model, options.penalty), families, context),
      };
    },
  );
  const posed = system.trial.model;
  // Each cell's functions are independent, so a lost pivot is a negative one.
  checkPenalty(posed.whole, system.factor.dropped - Number(model.floating));
  const own = model.seams ? loads : context.online(() => weakLoads(posed, loads));
  const lift = isZero(own.dirichlet) ? own.dirichlet : await harmonicLift(model, own.dirichlet.slice(), context);
  const { coefficients: _, ...outcome } = solveOnline(system, own, lift, context);
  const scalar = !model.seams && model.components === 1;
  return {
    ...outcome,
    warnings: [...holeDataWarnings(model, loads, options), ...warnings, ...outcome.warnings],
    basis: { firstLeftOut: leftOut },
    broken: !model.seams,
    extras: () =>
      scalar
        ? [{ id: "jumps", label: "Jumps across coarse edges", values: jumpField(model, outcome.field), unsigned: true }]
        : [],
  };
}
