import { adaptive } from "../methods/adaptive/entry";
import { cem } from "../methods/cem/entry";
import { fine } from "../methods/fine";
import { gmsfem } from "../methods/gmsfem/entry";
import { homogenization } from "../methods/homogenization/entry";
import { lod } from "../methods/lod/entry";
import type { MethodEntry } from "../methods/method";
import { fem, msfem } from "../methods/msfem/entries";
import { upscaling } from "../methods/upscaling/entry";
import {
  advectionDiffusion,
  diffusion,
  dualContinuum,
  elasticity,
  helmholtz,
  type ProblemEntry,
  thermoelasticity,
} from "../problems/entries";
import { isNonlinear } from "../scene/geometry";
import type { Scene } from "./scene";

/** The scene format, the app's controls, the sweep axes and the options reference all come from these. */
export const PROBLEMS = {
  diffusion,
  "advection-diffusion": advectionDiffusion,
  elasticity,
  thermoelasticity,
  "dual-continuum": dualContinuum,
  helmholtz,
};
export const METHODS = { fine, fem, msfem, adaptive, gmsfem, cem, lod, upscaling, homogenization };

export type MethodType = keyof typeof METHODS;

export const methodEntry = (type: MethodType): MethodEntry => METHODS[type];

/** In TeX, as the scene poses it. */
export function equationOf(scene: Scene): string {
  const entry: ProblemEntry = PROBLEMS[scene.problem.type];
  return entry.equationOf?.(scene.problem, isNonlinear(scene)) ?? entry.equation;
}

/** The mesh that the scene's fields lie on. */
export const meshFor = (scene: Scene) => methodEntry(scene.method.type).mesh?.(scene, scene.method) ?? scene.mesh;

/** How the scene's method makes the fine elements discontinuous, if it does. */
export const discontinuityOf = ({ method }: Scene) => methodEntry(method.type).discontinuity?.(method);
