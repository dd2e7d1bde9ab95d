import { hashOf } from "../../linalg/hash";
import { arrangementOf } from "../../mesh/patches";
import type { Model } from "../../problems/model";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted } from "../../scene/wording";
import type { Context, Request } from "../context";
import type { SpectrumView } from "../inspection";
import { type Site, siteNamed, siteNames } from "../method";
import type { Hats } from "./extension";
import { memberOf } from "./neighbourhood";
import type { SpectralOptions } from "./spectral-options";
import { type Spectrum, type SpectrumInput, solveSpectra, type Weight } from "./spectrum";

/** How a method poses its eigenproblems, and which modes it wants. */
export interface ModeRule {
  site: "cell" | "node";
  options: SpectralOptions;
  natural: boolean;
  /** The χ of the weight, where it has any. */
  hats?: Hats;
  /** Modes that the automatic choice adds to those below the threshold. */
  spare: number;
}

/** The eigenproblem of one coarse cell, or of the cells around one coarse vertex. */
export interface LocalModes {
  id: number;
  place: Point;
  cells: number[];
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

function weightFactor({ partition }: Model, { weight, weightScale }: SpectralOptions): number {
  return weightScale * (weight === "scaled" ? 24 / partition.coarse.cellArea : 1);
}

/** π²/(w d²), with w the mean of κ̃/κ and d the shorter side: about the second eigenvalue of a uniform medium. */
export function eigenvalueUnit(model: Model, { site, options, hats }: ModeRule): number {
  const { cellSize, hatSlopes } = model.partition.coarse;
  const mean = weightFactor(model, options) * (hats ? hatSlopes : 1);
  return Math.PI ** 2 / (mean * ((site === "node" ? 2 : 1) * Math.min(...cellSize)) ** 2);
}

export const gapThreshold = (model: Model, rule: ModeRule): number =>
  rule.options.threshold * eigenvalueUnit(model, rule);

function automaticCount({ values, pieces }: Spectrum, threshold: number, spare: number): number {
  let count = Math.max(1, pieces, values.filter((value) => value < threshold).length) + spare;
  while (values[count] < NEAR_TIE * values[count - 1]) count++;
  return count;
}

function overridesById(model: Model, { site, options }: ModeRule): Map<number, number> {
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

/** The modes of every site that has any cells, or of `only` one, with `extra` eigenpairs beyond those kept. */
export async function findModes(
  model: Model,
  rule: ModeRule,
  context: Context,
  only?: number,
  extra = 1,
): Promise<LocalModes[]> {
  const { site, options, natural, hats } = rule;
  const { cells, partition } = model;
  const places = siteNames(model, site);
  const [factor, unit, threshold] = [
    weightFactor(model, options),
    eigenvalueUnit(model, rule),
    gapThreshold(model, rule),
  ];
  const overrides = overridesById(model, rule);
  const sites = (only === undefined ? [...places.keys()] : [only])
    .map((id) => ({
      id,
      cells: (site === "cell" ? [id] : partition.blocksAtVertex[id]).filter((cell) => cells[cell].nodes.length > 0),
    }))
    .filter((found) => found.cells.length > 0)
    .map((found) => ({ ...found, weights: found.cells.map((id): Weight => ({ factor, hats: hats?.[id].values })) }));
  const problems = sites.map(
    ({ cells: ids, weights }): Request<SpectrumInput> => ({
      key: hashOf(
        ids.map((id) => `${cells[id].key} ${hats?.[id].key}`).join(),
        arrangementOf(partition, ids),
        `${factor} ${unit} ${natural}`,
      ),
      input: () => ({ members: ids.map((id) => memberOf(cells[id])), weights, natural, unit }),
    }),
  );
  const counts = (spectrum: Spectrum, k: number) => {
    const automatic = automaticCount(spectrum, threshold, rule.spare);
    const asked = overrides.get(sites[k].id) ?? (options.modes === "auto" ? automatic : options.modes);
    // Each separate piece needs its own constant, whatever was asked.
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

export function modeWarnings(modes: LocalModes[], { site, options }: ModeRule): Warning[] {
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
    ...warn("modes-capped", capped, "there are fewer unknowns than the modes asked for, so all modes are kept"),
    ...warn(
      "modes-added",
      modes.filter(({ asked, kept }) => kept > asked),
      "holes leave more separate pieces than modes, so each piece keeps one",
    ),
  ];
}

/** The smallest eigenvalue left out anywhere: Λ in the error bounds. */
export function firstLeftOut(modes: LocalModes[]): number | undefined {
  const least = modes.reduce((smallest, { leftOut }) => Math.min(smallest, leftOut), Infinity);
  return Number.isFinite(least) ? least : undefined;
}

export function spectrumView(model: Model, rule: ModeRule, { spectrum, kept }: LocalModes): SpectrumView {
  return { values: Array.from(spectrum.values), kept, threshold: gapThreshold(model, rule) };
}

export function weightTex({ weight, weightScale }: SpectralOptions): string {
  const tex = {
    hats: String.raw`\kappa\textstyle\sum_i|\nabla\chi^0_i|^2`,
    multiscale: String.raw`\kappa\textstyle\sum_i|\nabla\chi_i|^2`,
    scaled: String.raw`24\,\kappa/|K|`,
    kappa: String.raw`\kappa`,
  };
  return String.raw`\tilde\kappa=${weightScale === 1 ? "" : String.raw`${weightScale}\cdot `}${tex[weight]}`;
}
