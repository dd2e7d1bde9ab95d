// How short a wave is against the coarse cells, what it then needs, and the faults that only waves have.

import { wavenumberOf } from "../../equations/helmholtz/helmholtz";
import { maxOf } from "../../linalg/lists";
import { extremes } from "../../linalg/matrix";
import { eigenvalueUnit, type LocalModes, located, type ModeRule } from "../../multiscale/spectral/modes";
import type { Cause } from "../../multiscale/verdict";
import { isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { counted, short } from "../../scene/wording";
import { fitsInMemory, solveWithLayers } from "./solution";
import type { CemProblem, CemSolution } from "./strategy";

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
const MOST_WAVES = 16;

/** The `weightScale` that brings ρ down to a half, as far as modes can follow the wave. */
function firmWeight(model: Model, rule: ModeRule): number {
  const worst = maxOf(waveRatios(model, rule));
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

/** Each layer leaves far less than this share of a sound basis's cut-off. */
const DECAYING = 0.3;

/** Whether the cut-off falls with the layers. ρ takes a cell's slowest point, and so also blames small grains that do no harm. */
async function decays(problem: CemProblem, current: CemSolution): Promise<boolean> {
  const layers = current.whole ? 2 : Math.max(2, current.layers);
  if (!fitsInMemory(problem, layers)) return false;
  const inner = await (await solveWithLayers(problem, layers - 1)).localisation();
  const outer = await (await solveWithLayers(problem, layers)).localisation();
  return outer.cutOff > 0 && outer.cutOff * inner.norm < DECAYING * inner.cutOff * outer.norm;
}

async function radiating(problem: CemProblem, current: CemSolution): Promise<Cause | undefined> {
  const { model, options } = problem;
  const { rule } = problem.auxiliary;
  const faulty = unresolvedCells(problem);
  if (!faulty.length || (await decays(problem, current))) return undefined;
  const ratios = waveRatios(model, rule);
  const worst = maxOf(faulty.map(({ id }) => ratios[id]));
  const found = { verdict: "wave-too-short", ...located("cell", faulty) };
  const ratio = `In ${counted(faulty.length, "cell")} ρ = k²/κ̃ reaches ${short(worst, 3)}`;
  const effect = "The basis functions radiate instead of decaying.";
  const automatic = { label: "Choose the modes automatically", method: { modes: "auto", overrides: [] } };
  const curable = worst < MOST_WAVES * eigenvalueUnit(model, rule) && typeof options.modes === "number";
  if (curable && faulty.every(({ id, leftOut }) => ratios[id] < leftOut)) {
    return {
      ...found,
      title: "The spectral weight is too weak for this wave.",
      message: `${ratio}, and the relaxed form needs it below 1. ${effect}`,
      fixes: [{ label: "Strengthen the weight", method: { weightScale: firmWeight(model, rule) } }, automatic],
    };
  }
  return {
    ...found,
    title: "The coarse cells are too large for this wave.",
    message: `${ratio}, which is above the first eigenvalue left out. ${effect}${curable ? "" : " It takes a finer coarse grid, or a lower k."}`,
    fixes: curable ? [automatic] : [],
  };
}

const UNCORRECTED: Cause = {
  verdict: "corrector-off",
  title: "The boundary corrector is off.",
  message:
    "The basis is built for sources spread over the cells. It cannot carry data on the boundary or at a point, however many layers it has.",
  fixes: [{ label: "Switch the corrector on", method: { corrector: "on" } }],
};

/** The corrector is blamed for an error above this multiple of what the source and the patches account for. */
const UNACCOUNTED = 2;

export async function waveCauses(problem: CemProblem, current: CemSolution, small: boolean, error: number) {
  const { options, loads } = problem;
  const { bubble, cutOff, norm } = await current.localisation();
  const accounted = Math.hypot(bubble, cutOff) / norm;
  const uncorrected = options.corrector === "off" && !isZero(loads.flux) && !(error < UNACCOUNTED * accounted);
  // Patches that cover the domain cut nothing off, but a short wave still magnifies what the modes leave of f.
  const short = (small || (current.whole && accounted > 0.01)) && (await radiating(problem, current));
  return [...(short ? [short] : []), ...(uncorrected ? [UNCORRECTED] : [])];
}
