// The faults that only waves have: basis functions that radiate, and data that the basis cannot carry.

import { relativeError } from "../../estimators/spectral-verdicts";
import { minus } from "../../linalg/matrix";
import type { Diagnosis } from "../../multiscale/method";
import { eigenvalueUnit, located } from "../../multiscale/spectral/modes";
import { energyNorm, isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import { counted, short } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { type Attempt, attempt, fitsInMemory } from "./attempt";
import type { Auxiliary } from "./basis";
import { firmWeight, MOST_WAVES, outpaced, waveRatios } from "./wave-ratio";

/** A sound basis loses far more than this factor of its cut-off with each layer. */
const DECAYING = 0.3;

/** ρ takes a cell's slowest point, and so blames small slow grains that do no harm. The cut-off tells them apart. */
async function decays(auxiliary: Auxiliary, loads: Loads, current: Attempt, context: Context): Promise<boolean> {
  const layers = current.whole ? 2 : Math.max(2, current.layers);
  if (!fitsInMemory(auxiliary, layers)) return false;
  const [inner, outer] = [
    await (await attempt(auxiliary, loads, layers - 1, context)).health(),
    await (await attempt(auxiliary, loads, layers, context)).health(),
  ];
  return outer.cutOff > 0 && outer.cutOff * inner.norm < DECAYING * inner.cutOff * outer.norm;
}

export async function radiating(
  auxiliary: Auxiliary,
  loads: Loads,
  current: Attempt,
  expectedError: number,
  context: Context,
): Promise<Diagnosis | undefined> {
  const { modes, options, rule } = auxiliary;
  const { model } = auxiliary.patches;
  const faulty = outpaced(model, rule, modes, options.form);
  if (!faulty.length || (await decays(auxiliary, loads, current, context))) return undefined;
  const ratios = waveRatios(model, rule) ?? [];
  const worst = faulty.reduce((most, { id }) => Math.max(most, ratios[id]), 0);
  const found = { verdict: "wave-too-short" as const, expectedError, ...located("cell", faulty) };
  const ratio = `In ${counted(faulty.length, "cell")} ρ = k²/κ̃ reaches ${short(worst, 3)}`;
  const effect = "The basis functions radiate instead of decaying, and the error may be far above the estimate.";
  const curable = worst < MOST_WAVES * eigenvalueUnit(model, rule) && options.modes !== "auto";
  if (curable && faulty.every(({ id, leftOut }) => ratios[id] < leftOut)) {
    return {
      ...found,
      title: "The spectral weight is too weak for this wave.",
      message: `${ratio}, and the relaxed form needs it below 1. ${effect}`,
      fix: { label: "Strengthen the weight", method: { weightScale: firmWeight(model, rule) } },
    };
  }
  return {
    ...found,
    title: "The coarse cells are too large for this wave.",
    message: `${ratio}, which is above the first eigenvalue left out. ${effect} Use a finer coarse grid, or ${curable ? "more modes" : "a lower k"}.`,
    fix: curable ? { label: "Choose the modes automatically", method: { modes: "auto", overrides: [] } } : undefined,
  };
}

/** B knows only f. So solve again with the corrector, and measure how far the solution moves. */
export async function uncorrected(
  auxiliary: Auxiliary,
  loads: Loads,
  current: Attempt,
  context: Context,
): Promise<Diagnosis | undefined> {
  const { options, patches } = auxiliary;
  if (patches.model.whole.wavenumber === undefined || options.corrector === "on" || isZero(loads.flux))
    return undefined;
  const trial = await attempt(
    { ...auxiliary, options: { ...options, corrector: "on" } },
    loads,
    current.layers,
    context,
  );
  const { bubble, cutOff, norm } = await trial.health();
  const moved = energyNorm(patches.model, minus(trial.field, current.field));
  const rest = Math.hypot(bubble, cutOff);
  if (moved <= rest) return undefined;
  return {
    verdict: "corrector-off",
    title: "The boundary corrector is off.",
    message:
      "The basis is built for sources spread over the cells. It cannot carry data on the boundary or at a point, however many layers it has.",
    expectedError: relativeError(Math.hypot(moved, rest), norm),
    fix: { label: "Switch the corrector on", method: { corrector: "on" } },
  };
}
