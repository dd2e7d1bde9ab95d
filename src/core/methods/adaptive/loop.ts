// Solve, bound, and refine the source of error that comes first (after Chamoin and Legoll 2018, section 5.3).

import { estimateError } from "../../estimators/bound/estimate";
import { dot, extremes, gather } from "../../linalg/matrix";
import type { Bounded } from "../../multiscale/method";
import type { Loads } from "../../physics/loads";
import { perObject } from "../../runtime/recent";
import type { Warning } from "../../scene/refusal";
import { SOURCES, type Source } from "../../solvers/adaptation";
import {
  type Adapted,
  adaptedLoads,
  adaptedModel,
  type Element,
  firstElements,
  type LoadVectors,
  split,
} from "./elements";
import { functionsOn, type Setting, solveAdapted, withNextLayer } from "./functions";
import { indicatorsOf } from "./indicators";
import type { AdaptiveOptions } from "./options";

/** One solve. Its field lies on the tiles, and its other lists have a number per element. */
export interface Iterate extends Bounded {
  elements: Element[];
  field: Float64Array;
  dofs: number;
  warnings: Warning[];
  indicators: Record<Source, Float64Array>;
}

export interface Refinement {
  source: Source;
  marked: number[];
  /** All elements after the refinement. */
  elements: Element[];
}

const latestIn = perObject((_: Setting): { adapted?: Adapted } => ({}));

/** Elements are only ever split, so a run keeps its model for as long as their number stays. */
function adaptedTo(setting: Setting, elements: Element[]): Adapted {
  const latest = latestIn(setting);
  const kept = latest.adapted?.elements.length === elements.length ? latest.adapted : undefined;
  latest.adapted = { ...(kept ?? adaptedModel(setting.tiles, elements)), elements };
  return latest.adapted;
}

/** The solution for some loads in the elements' functions, as a field of the tiles. */
export async function fieldOn(setting: Setting, elements: Element[], loads: LoadVectors): Promise<Float64Array> {
  const adapted = adaptedTo(setting, elements);
  const functions = await functionsOn(setting, elements);
  const { field } = await solveAdapted(adapted, functions, adaptedLoads(adapted, loads), setting.context);
  return gather(field, adapted.places);
}

async function solveOn(
  setting: Setting,
  elements: Element[],
  given: LoadVectors,
  only?: "universal",
): Promise<Iterate> {
  const { context } = setting;
  const adapted = adaptedTo(setting, elements);
  const loads = adaptedLoads(adapted, given);
  const functions = await functionsOn(setting, elements);
  const { field, dofs, warnings, corners } = await solveAdapted(adapted, functions, loads, context);
  const { bound, parts, errors } = await estimateError(adapted.model, loads, { field }, context, only);
  return {
    elements,
    field: gather(field, adapted.places),
    dofs,
    warnings,
    bound,
    parts,
    indicators: await indicatorsOf(setting, adapted, { functions, corners, errors }),
  };
}

/** The relative bound. It counts as 100% where the solution has no energy to relate it to. */
export const shareOf = ({ bound }: Iterate): number => bound.energy ?? (bound.absolute ? 1 : 0);

/** One source's indicator over all elements, as a share of the solution's energy norm. */
export const totalOf = ({ indicators, bound }: Iterate, source: Source): number =>
  Math.sqrt(dot(indicators[source], indicators[source])) / (bound.norm || bound.absolute || 1);

/** How each source of error is reduced, if it can be. The local mesh goes from H to about ε/5, and then to the fine grid. */
function remedies(setting: Setting): Record<Source, (element: Element) => Element | Element[] | undefined> {
  const middle = Math.max(2, Math.round(Math.min(...setting.period) / 5));
  return {
    micro: (element) => (element.step > 1 ? { ...element, step: element.step > middle ? middle : 1 } : undefined),
    over: (element) => withNextLayer(setting, element),
    macro: (element) => (element.span > 1 ? split(setting.tiles, element) : undefined),
  };
}

/** An indicator below this share of the bound cannot lower it. */
const NEGLIGIBLE = 1e-3;

/**
 * What could be refined, the best first: the sources that take more than their third of the tolerance, and then the coarse
 * mesh. The paper takes the largest of the three, but splitting comes first then, and is no help while the functions miss the medium.
 */
function refinementsOf(setting: Setting, now: Iterate, { tolerance, marking }: AdaptiveOptions): Refinement[] {
  const remedy = remedies(setting);
  const large = SOURCES.filter((source) => source === "macro" || totalOf(now, source) > tolerance / 3);
  return [...new Set([...large, ...SOURCES])].flatMap((source) => {
    const better = now.elements.map(remedy[source]);
    const open = now.indicators[source].map((value, id) => (better[id] ? value : 0));
    const [, largest] = extremes(open);
    if (!(largest > NEGLIGIBLE * now.bound.absolute)) return [];
    const isMarked = (id: number) => open[id] > 0 && open[id] >= marking * largest;
    const elements = now.elements.flatMap((element, id) => (isMarked(id) && better[id]) || element);
    return { source, marked: [...open.keys()].filter(isMarked), elements };
  });
}

/** Across a channel the jumps of oversampled functions cost much energy. A layer that raises the bound by this factor ends oversampling. */
const SETBACK = 1.1;

/** Reports an iterate with its index and the refinement that follows it. Iterates are cached, and must not be changed. */
type Report = (index: number, now: Iterate, next?: Refinement) => void;

/** Runs the loop and returns its best iterate, since the bound need not fall at each step. `last` counts the steps. */
export async function adapt(setting: Setting, given: Loads, options: AdaptiveOptions, report?: Report) {
  const only = options.equilibration === "universal" ? "universal" : undefined;
  const loads = { source: given.source, flux: given.flux, dirichlet: given.dirichlet, atVertices: given.atVertices };
  const solve = (elements: Element[]) => setting.context.cached(solveOn, setting, elements, loads, only);
  let now = await solve(firstElements(setting.tiles));
  for (let last = 0, layered = true, best = now, index = 0; ; last++) {
    if (shareOf(now) <= shareOf(best)) [best, index] = [now, last];
    const done = shareOf(now) <= options.tolerance || last === options.iterations;
    const choices = done ? [] : refinementsOf(setting, now, options);
    const open = () => choices.find(({ source }) => layered || source !== "over");
    const first = open();
    if (first?.source === "over") layered = shareOf(await solve(first.elements)) < SETBACK * shareOf(now);
    const next = open();
    report?.(last, now, next);
    if (!next) return { best, index, last };
    now = await solve(next.elements);
  }
}
