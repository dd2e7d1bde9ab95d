// Contrast is the features' κ over the background's level, so that it means the same in any units.

import { equationFor } from "../../equations/equation";
import { compileCoefficient, compileTransform, type Value } from "../../scene/expression";
import { type Feature, settingOf } from "../../scene/geometry";
import { withValue } from "../../scene/paths";
import { Refusal } from "../../scene/refusal";
import { tableLookup } from "../../scene/stored";
import type { Scene } from "./load";

const SAMPLES = 400;
/** The steps between samples. They are irrational, so that the samples never fall in step with a periodic medium. */
const STEPS = [Math.SQRT2, Math.sqrt(3)];

const rounded = (value: number) => Number(value.toPrecision(12));

/** Damaged data count as none here; the solver says what is wrong with them. */
function lookupOf(scene: Scene) {
  try {
    return scene.medium.grid && tableLookup(scene.medium.grid, settingOf(scene), ["medium", "grid"]);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/**
 * A constant background's κ. For one that varies, the power of ten nearest to its geometric mean, so that
 * a medium of order one has the level 1. Random factors have no units, and do not count.
 */
export function backgroundLevel(scene: Scene): number {
  const { background, grid } = scene.medium;
  const setting = settingOf(scene);
  const formula = compileCoefficient(background, scene.parameters);
  const stored = lookupOf(scene);
  const transform = compileTransform(grid?.transform ?? "v", scene.parameters);
  const values = Array.from({ length: SAMPLES }, (_, k) => {
    const [x, y] = STEPS.map((step, d) => setting.origin[d] + (((k + 1) * step) % 1) * setting.size[d]);
    return formula(x, y) * (stored ? transform(stored(x, y)) : 1);
  }).filter((value) => value > 0 && value < Infinity);
  if (values.every((value) => value === values[0])) return values[0] ?? 1;
  return Number(`1e${Math.round(values.reduce((total, value) => total + Math.log10(value), 0) / values.length)}`);
}

/** The level of each feature's own background. One that lies in both continua counts as the first's. */
export function featureLevels(scene: Scene): (feature: Feature) => number {
  const { problem, medium } = scene;
  const first = backgroundLevel(scene);
  const background = equationFor(problem).secondBackground?.(problem);
  const second =
    background === undefined
      ? first
      : backgroundLevel({ ...scene, medium: { ...medium, background, grid: undefined } });
  return ({ continuum }) => (continuum === 2 ? second : first);
}

export function kappaAtContrast(contrast: Value, level: number): Value {
  if (level === 1) return contrast;
  return typeof contrast === "number" ? rounded(contrast * level) : `${level} * (${contrast})`;
}

export function contrastOfKappa(kappa: Value, level: number): Value {
  if (level === 1) return kappa;
  if (typeof kappa === "number") return rounded(kappa / level);
  const [, factor, inner] = /^(\S+) \* \(([^()]*)\)$/.exec(kappa) ?? [];
  return Number(factor) === level ? inner : `(${kappa}) / ${level}`;
}

export function withContrast(scene: Scene, contrast: Value, levelOf = featureLevels(scene)): Scene {
  if (!scene.medium.features.length)
    throw new Refusal("there are no features whose contrast could be set.", ["medium"]);
  return withValue(
    scene,
    ["medium", "features"],
    scene.medium.features.map((feature) => ({ ...feature, value: kappaAtContrast(contrast, levelOf(feature)) })),
  );
}
