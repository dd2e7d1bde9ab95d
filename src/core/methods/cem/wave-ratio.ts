// How short a wave is against the coarse cells, and the modes and the weight that it then needs.

import { wavenumberOf } from "../../equations/helmholtz/helmholtz";
import { extremes } from "../../linalg/matrix";
import { eigenvalueUnit, type LocalModes, type ModeRule } from "../../multiscale/spectral/modes";
import type { Model } from "../../physics/model";
import type { CemProblem } from "./strategy";

/**
 * For each cell, ρ = k²/min κ̃: the mass term in units of the spectral weight. The patch problem stays definite, and its
 * solutions decay, while ρ is below 1 and below the first eigenvalue left out. This makes the resolution condition of
 * Jin, Ye and Chung (lemma 4.1) computable.
 */
export function waveRatios(model: Model, rule: ModeRule): number[] {
  const wavenumber = wavenumberOf(model.whole) as number;
  const perKappa =
    (eigenvalueUnit(model, rule) * (wavenumber * Math.min(...model.partition.coarse.cellSize)) ** 2) / Math.PI ** 2;
  return model.cells.map(({ operator: { kappa } }) => (kappa.length ? perKappa / extremes(kappa)[0] : 0));
}

/** The cells where that condition fails. The constrained form has no penalty for ρ to outweigh. */
export function unresolvedCells({ model, options, auxiliary: { rule, modes } }: CemProblem): LocalModes[] {
  const ratios = waveRatios(model, rule);
  const penalty = options.form === "relaxed" ? 1 : Infinity;
  return modes.filter(({ id, leftOut }) => ratios[id] > Math.min(penalty, leftOut));
}

/** The automatic choice keeps the modes below this multiple of ρ. */
const MARGIN = 1.5;
/** It stops at this multiple of a uniform cell's second eigenvalue, where a mode has two waves across the cell. */
export const MOST_WAVES = 16;

/** The `weightScale` that brings ρ down to a half, as far as modes can follow the wave. */
export function firmWeight(model: Model, rule: ModeRule): number {
  const worst = waveRatios(model, rule).reduce((most, ratio) => Math.max(most, ratio), 0);
  const factor = 2 * Math.min(worst, MOST_WAVES * eigenvalueUnit(model, rule));
  const { weightScale } = rule.options;
  return factor > 1 ? Number((factor * weightScale).toPrecision(2)) : weightScale;
}

/** The rule for a wave. More modes are no use under a weak penalty, so automatic ones bring their own weight. */
export function followingWave(model: Model, given: ModeRule, relaxed: boolean): ModeRule {
  const firm = relaxed && given.options.modes === "auto";
  const rule = firm ? { ...given, options: { ...given.options, weightScale: firmWeight(model, given) } } : given;
  const ratios = waveRatios(model, rule);
  const most = MOST_WAVES * eigenvalueUnit(model, rule);
  return { ...rule, floorAt: (id) => Math.min(most, MARGIN * ratios[id]) };
}
