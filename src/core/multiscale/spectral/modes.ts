import { hashOf } from "../../linalg/hash";
import { arrangementOf } from "../../mesh/patches";
import type { Model, ModelCell } from "../../physics/model";
import { modulusOf } from "../../physics/operator";
import type { Request } from "../../runtime/runner";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import type { SpectrumView } from "../inspection";
import { cellsAt, type Site, siteNamed, siteNames } from "../method";
import type { Hats } from "../patches/extension";
import { memberOf } from "../patches/patch";
import type { SpectralOptions } from "./options";
import type { Snapshots } from "./snapshots";
import { type Spectrum, type SpectrumInput, solveSpectra, type Weight } from "./spectrum";

/** How a method poses its eigenproblems, and which modes it wants. */
export interface ModeRule {
  site: "cell" | "node";
  options: SpectralOptions;
  form?: Weight["form"];
  natural: boolean;
  /** The χ of the weight, where it has any. */
  hats?: Hats;
  /** Modes that the automatic choice adds to those below the threshold. */
  spare: number;
  /** It adds exactly those, even where that splits a multiple eigenvalue. */
  exact?: boolean;
  /** The fewest that the automatic choice keeps, if not one. */
  least?: number;
  /** Left out, the modes are sought among all fine functions. */
  snapshots?(site: Place): Request<Snapshots>;
  /** A site's own threshold, where that is higher. */
  floorAt?(site: number): number;
  /** The sites that get modes, if not all do. */
  sites?: number[];
  /** A cell as one site sees it, if that is not as the model has it. */
  cellAt?(site: number, cell: number): ModelCell;
}

/** A coarse cell or vertex, and those of its cells that holes have left. */
export interface Place {
  id: number;
  cells: number[];
}

/** The eigenproblem of one coarse cell, or of the cells around one coarse vertex. */
export interface LocalModes extends Place {
  place: Point;
  key: string;
  spectrum: Spectrum;
  weights: Weight[];
  asked: number;
  kept: number;
  /** What `modes: "auto"` keeps. */
  automatic: number;
  /** The first eigenvalue left out; infinite if all are kept. */
  leftOut: number;
}

/** Neighbours closer than this ratio count as one multiple eigenvalue, which the automatic choice never splits. */
const NEAR_TIE = 1.05;

/** The mass that the energy against a wider domain's is given, as a share of that energy. */
const TRACE = 1e-7;
/** The first Steklov eigenvalue of the unit square that is not zero. */
const STEKLOV = 1.376;

function weightFactor({ partition: { coarse } }: Model, { options: { weight, weightScale }, form }: ModeRule): number {
  if (form === "extension") return TRACE / coarse.cellArea;
  return weightScale * (weight === "scaled" && !form ? 24 / coarse.cellArea : 1);
}

/** About the first eigenvalue of a uniform medium that is not zero: π²/(w d²), with w the mean of κ̃/κ and d the shorter side. */
export function eigenvalueUnit(model: Model, rule: ModeRule): number {
  const { site, hats, form } = rule;
  if (form === "extension") return 1;
  const { cellSize, hatSlopes } = model.partition.coarse;
  // The slowest elastic modes are shears, and the weight has the greater modulus.
  const shear = (model.whole.lame?.[1] ?? 1) / modulusOf(model.whole);
  const [factor, side] = [weightFactor(model, rule) / shear, (site === "node" ? 2 : 1) * Math.min(...cellSize)];
  return form === "outline" ? STEKLOV / (factor * side) : Math.PI ** 2 / (factor * (hats ? hatSlopes : 1) * side ** 2);
}

export const gapThreshold = (model: Model, rule: ModeRule): number =>
  rule.options.threshold * eigenvalueUnit(model, rule);

function automaticCount(
  { values, pieces }: Spectrum,
  threshold: number,
  { spare, exact, least = 1 }: ModeRule,
): number {
  let count = Math.max(least, pieces, values.filter((value) => value < threshold).length) + spare;
  while (!exact && values[count] < NEAR_TIE * values[count - 1]) count++;
  return count;
}

export function overridesById(
  model: Model,
  { site, options }: { site: Site; options: Pick<SpectralOptions, "overrides"> },
): Map<number, number> {
  const places = siteNames(model, site);
  return new Map(
    options.overrides.map(({ at, modes }, k) => {
      const id = siteNamed(places, at);
      if (id < 0)
        throw new Refusal(`the coarse grid has no ${site} (${at.join(", ")}).`, ["method", "overrides", k, "at"]);
      return [id, modes];
    }),
  );
}

export function placesOf(model: Model, site: "cell" | "node", ids = [...siteNames(model, site).keys()]): Place[] {
  return ids
    .map((id) => ({ id, cells: cellsAt(model, site, id).filter((cell) => model.cells[cell].nodes.length > 0) }))
    .filter(({ cells }) => cells.length > 0);
}

/** The modes of every site that has any cells, or of `only` one, with `extra` eigenpairs beyond those kept. */
export async function findModes(
  model: Model,
  rule: ModeRule,
  context: Context,
  only?: number,
  extra = 1,
): Promise<LocalModes[]> {
  const { site, options, natural, hats, form, cellAt = (_: number, id: number) => model.cells[id] } = rule;
  const places = siteNames(model, site);
  const [factor, unit, threshold] = [weightFactor(model, rule), eigenvalueUnit(model, rule), gapThreshold(model, rule)];
  const overrides = overridesById(model, rule);
  const sites = placesOf(model, site, only === undefined ? rule.sites : [only]).map((found) => ({
    ...found,
    weights: found.cells.map((id): Weight => ({ factor, hats: hats?.[id].values, form })),
  }));
  const problems = sites.map((found): Request<SpectrumInput> => {
    const { cells: ids, weights } = found;
    const cells = ids.map((id) => cellAt(found.id, id));
    const snapshots = rule.snapshots?.(found);
    return {
      key: hashOf(
        ids.map((id, k) => `${cells[k].key} ${hats?.[id].key}`).join(),
        arrangementOf(model.partition, ids),
        `${factor} ${unit} ${natural} ${form} ${snapshots?.key}`,
        // Holes outside can take a node off the outline.
        ...(snapshots ? cells.map(({ sharers }) => sharers) : []),
      ),
      input: () => ({ members: cells.map(memberOf), weights, natural, unit, snapshots: snapshots?.input() }),
    };
  });
  const counts = (spectrum: Spectrum, k: number) => {
    const automatic = automaticCount(spectrum, Math.max(threshold, rule.floorAt?.(sites[k].id) ?? 0), rule);
    const asked = overrides.get(sites[k].id) ?? (options.modes === "auto" ? automatic : options.modes);
    // Each separate piece needs its own constant or rigid motions, whatever was asked.
    return { automatic, asked, wanted: Math.max(asked, spectrum.pieces) };
  };
  const enough = (spectrum: Spectrum, k: number) => {
    const { automatic, wanted } = counts(spectrum, k);
    return spectrum.values.length >= Math.max(automatic + 1, wanted + extra);
  };
  return (await solveSpectra(problems, enough, context)).map((spectrum, k) => {
    const { values } = spectrum;
    const { automatic, asked, wanted } = counts(spectrum, k);
    const kept = Math.min(wanted, values.length);
    const place = places[sites[k].id] as Point;
    return {
      ...sites[k],
      place,
      key: problems[k].key,
      spectrum,
      asked,
      kept,
      automatic: Math.min(automatic, values.length),
      leftOut: values[kept] ?? Infinity,
    };
  });
}

export const located = (site: Site, modes: LocalModes[]) => ({
  [site === "cell" ? "cells" : "nodes"]: modes.map(({ place }) => place),
});

export function modeWarnings(modes: LocalModes[], { site, options, snapshots }: ModeRule, elastic = false): Warning[] {
  const warn = (code: string, found: LocalModes[], what: string): Warning[] =>
    found.length
      ? [
          {
            code,
            message: `At ${counted(found.length, `coarse ${site}`)}, first (${found[0].place.join(", ")}), ${what}.`,
            ...located(site, found),
          },
        ]
      : [];
  const capped = options.modes === "auto" ? [] : modes.filter(({ asked, kept }) => kept < asked);
  return [
    ...warn(
      "modes-capped",
      capped,
      `there are fewer ${snapshots ? "independent snapshots" : "unknowns"} than the modes asked for, so all modes are kept`,
    ),
    ...warn(
      "modes-added",
      // Keeping all rigid motions is the rule in elasticity, and no news (Wang 2018, table 3.1, by its counts).
      elastic ? [] : modes.filter(({ asked, kept }) => kept > asked),
      "holes leave more separate pieces than modes, so each piece keeps one",
    ),
  ];
}

export { firstLeftOut } from "./step";

export function spectrumView(model: Model, rule: ModeRule, { id, spectrum, kept }: LocalModes): SpectrumView {
  const threshold = Math.max(gapThreshold(model, rule), rule.floorAt?.(id) ?? 0);
  return { values: Array.from(spectrum.values), kept, threshold };
}

export function weightTex({ weight, weightScale }: SpectralOptions): string {
  const tex = {
    hats: String.raw`\kappa\textstyle\sum_i|\nabla\chi^0_i|^2`,
    multiscale: String.raw`\kappa\textstyle\sum_i|\nabla\chi_i|^2`,
    scaled: String.raw`24\,\kappa/|K|`,
    kappa: String.raw`\kappa`,
  };
  return String.raw`\tilde\kappa=${weightScale === 1 ? "" : String.raw`${Number(weightScale.toPrecision(4))}\cdot `}${tex[weight]}`;
}
