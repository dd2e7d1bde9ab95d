// The modes of every coarse cell or neighbourhood: how their eigenproblems are posed, and how many modes are kept.

import { type Model, solidCells } from "../../physics/model";
import { formsOf, type Operator } from "../../physics/operator";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import type { SpectrumView } from "../inspection";
import { cellsAt, type Site, siteNamed, siteNames } from "../method";
import { modesAt, type SpectralOptions } from "../options";
import { withoutOutline } from "../patches/gluing";
import { patchOf } from "../patches/patch";
import type { Hats } from "../vertex-functions";
import type { Snapshots } from "./snapshots";
import { type Spectrum, type SpectrumInput, solveSpectra, type Weight } from "./spectrum";
import { cutAt } from "./step";

/** How a method poses its eigenproblems, and which modes it wants. */
export interface ModeRule {
  site: "cell" | "node";
  options: SpectralOptions;
  form?: Weight["form"];
  natural: boolean;
  /** The χ of the weight, if it has any. */
  hats?: Hats;
  /** How many modes the automatic choice adds to those below the threshold. */
  spare: number;
  /** Whether it adds exactly those, even where that splits a multiple eigenvalue. */
  exact?: boolean;
  /** The fewest modes that the automatic choice keeps. The default is one. */
  least?: number;
  /** Without these, the modes are sought among all fine functions. */
  snapshots?(site: Place): Snapshots;
  /** A threshold for one site, which counts where it is higher than the common one. */
  floorAt?(site: number): number;
  /** The sites that get modes, if not all do. */
  sites?: number[];
  /** A cell's operator in one site's eigenproblem, if it is not the model's. */
  operatorAt?(site: number, cell: number): Operator;
}

/** A coarse cell or vertex, with those of its coarse cells that holes have not emptied. */
export interface Place {
  id: number;
  cells: number[];
}

/** The eigenproblem of one coarse cell, or of the cells around one coarse vertex. */
export interface LocalModes extends Place {
  place: Point;
  spectrum: Spectrum;
  weights: Weight[];
  asked: number;
  kept: number;
  /** What `modes: "auto"` keeps. */
  automatic: number;
  /** The first eigenvalue left out; infinite if all are kept. */
  leftOut: number;
}

/** Eigenvalues closer than this ratio count as one multiple eigenvalue, which the automatic choice never splits. */
const NEAR_TIE = 1.05;

/** The trace of mass in the form "extension", as a share of the energy. */
const TRACE = 1e-7;
/** The first nonzero Steklov eigenvalue of the unit square. */
const STEKLOV = 1.376;

function weightFactor({ partition: { coarse } }: Model, { options: { weight, weightScale }, form }: ModeRule): number {
  // H² is a cell's area, or its volume to the power 2/3.
  const square = coarse.cellArea ** (2 / coarse.cellSize.length);
  if (form === "extension") return TRACE / square;
  return weightScale * (weight === "scaled" && !form ? 24 / square : 1);
}

/** The size of a uniform medium's first nonzero eigenvalue. It is π²/(w d²), where w is the mean of κ̃/κ and d the patch's shortest side. */
export function eigenvalueUnit(model: Model, rule: ModeRule): number {
  const { site, hats, form } = rule;
  if (form === "extension") return 1;
  const { cellSize, hatSlopes } = model.partition.coarse;
  // The slowest elastic modes are shears, and the weight has the greater modulus.
  const { largest, shear } = formsOf(model.whole).moduli(model.whole);
  const factor = weightFactor(model, rule) / (shear / largest);
  const side = (site === "node" ? 2 : 1) * Math.min(...cellSize);
  return form === "outline" ? STEKLOV / (factor * side) : Math.PI ** 2 / (factor * (hats ? hatSlopes : 1) * side ** 2);
}

/** Eigenvalues below this belong to channels, inclusions or separate pieces. */
export const gapThreshold = (model: Model, rule: ModeRule): number =>
  rule.options.threshold * eigenvalueUnit(model, rule);

/** Refuses an override that names no site. */
export function checkOverrides(model: Model, site: Site, { overrides }: Pick<SpectralOptions, "overrides">): void {
  for (const [k, { at }] of overrides.entries())
    if (siteNamed(siteNames(model, site), at) < 0)
      throw new Refusal(`the coarse grid has no ${site} (${at.join(", ")}).`, ["method", "overrides", k, "at"]);
}

export function placesOf(model: Model, site: "cell" | "node", ids = [...siteNames(model, site).keys()]): Place[] {
  return ids
    .map((id) => ({ id, cells: solidCells(model, cellsAt(model, site, id)) }))
    .filter(({ cells }) => cells.length > 0);
}

/** How many pairs each site finds at first. Most scenes keep up to four, and those cost half as much as eight. */
function firstBatch(model: Model, { options: { modes }, least = 1, spare, snapshots }: ModeRule): number {
  // A dense problem yields more pairs at almost no cost.
  if (snapshots) return 16;
  const motions = formsOf(model.whole).nullSpace.size(model.mesh.dimension);
  return (modes === "auto" ? Math.max(least, motions) + spare : Math.max(modes, motions)) > 4 ? 8 : 4;
}

/** The modes of every site that has any cells, or of `only` one, with `extra` eigenpairs beyond those kept. */
export async function findModes(
  model: Model,
  rule: ModeRule,
  context: Context,
  only?: number,
  extra = 0,
): Promise<LocalModes[]> {
  const { site, options, natural, hats, form, operatorAt } = rule;
  const names = siteNames(model, site) as Point[];
  const [factor, unit, threshold] = [weightFactor(model, rule), eigenvalueUnit(model, rule), gapThreshold(model, rule)];
  checkOverrides(model, site, options);
  const sites = placesOf(model, site, only === undefined ? rule.sites : [only]);
  const weights = model.cells.map((_, cell) => ({ factor, hats: hats?.[cell], form }));
  const batch = firstBatch(model, rule);
  const problems = sites.map(({ id, cells }): SpectrumInput => {
    const patch = patchOf(model, cells, operatorAt && ((cell) => operatorAt(id, cell)));
    const snapshots = rule.snapshots?.({ id, cells });
    // Only snapshots read the outline. Without it, patches that differ only in their surroundings share a run.
    return {
      patch: snapshots ? patch : { ...patch, gluing: withoutOutline(patch.gluing) },
      weights: cells.map((cell) => weights[cell]),
      natural,
      unit,
      batch,
      snapshots,
    };
  });
  const counts = ({ values: paired, next, pieces }: Spectrum, k: number) => {
    const values = [...paired, next];
    const gap = Math.max(threshold, rule.floorAt?.(sites[k].id) ?? 0);
    const modes = modesAt(options, names[sites[k].id]);
    const slow = Math.max(rule.least ?? 1, pieces, values.filter((value) => value < gap).length);
    // Where the count is given, nothing reads the spare modes, so they are not sought.
    let automatic = slow + (options.modes === "auto" ? rule.spare : 0);
    while (!rule.exact && values[automatic] < NEAR_TIE * values[automatic - 1]) automatic++;
    const asked = modes === "auto" ? automatic : modes;
    // Each separate piece needs its own constant or rigid motions, whatever was asked.
    return { automatic, asked, wanted: Math.max(asked, pieces) };
  };
  const enough = (spectrum: Spectrum, k: number) => {
    const { automatic, wanted } = counts(spectrum, k);
    return spectrum.values.length >= Math.max(automatic, wanted + extra);
  };
  return (await solveSpectra(problems, enough, context)).map((spectrum, k) => {
    const { automatic, asked, wanted } = counts(spectrum, k);
    return {
      ...sites[k],
      ...cutAt(spectrum.values, wanted, spectrum.next),
      place: names[sites[k].id],
      spectrum,
      weights: problems[k].weights,
      asked,
      automatic: Math.min(automatic, spectrum.values.length),
    };
  });
}

/** The places of some sites, as a warning or a verdict lists them. */
export const located = (site: Site, modes: LocalModes[]) => ({
  [site === "cell" ? "cells" : "nodes"]: modes.map(({ place }) => place),
});

/** A warning that names the sites of some modes, or none if there are none. `what` is a clause. */
export function siteWarning(site: Site, modes: LocalModes[], what: string, code: string): Warning[] {
  if (!modes.length) return [];
  const message = `At ${counted(modes.length, `coarse ${site}`)}, first (${modes[0].place.join(", ")}), ${what}.`;
  return [{ code, message, ...located(site, modes) }];
}

/** Warnings about sites that keep fewer or more modes than were asked for. */
export function modeWarnings(modes: LocalModes[], { site, options, snapshots }: ModeRule, elastic = false): Warning[] {
  const capped = options.modes === "auto" ? [] : modes.filter(({ asked, kept }) => kept < asked);
  // Keeping all rigid motions is usual in elasticity, and needs no warning (Wang 2018, table 3.1, by its counts).
  const added = elastic ? [] : modes.filter(({ asked, kept }) => kept > asked);
  const scarce = snapshots ? "independent snapshots" : "unknowns";
  const fewer = `there are fewer ${scarce} than the modes asked for, so all modes are kept`;
  const more = "holes leave more separate pieces than modes, so each piece keeps one";
  return [...siteWarning(site, capped, fewer, "modes-capped"), ...siteWarning(site, added, more, "modes-added")];
}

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
