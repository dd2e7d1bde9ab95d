import { cem } from "../methods/cem/entry";
import { fine } from "../methods/fine";
import { gmsfem } from "../methods/gmsfem/entry";
import { homogenization } from "../methods/homogenization/entry";
import { lod } from "../methods/lod/entry";
import type { MethodEntry } from "../methods/method";
import { fem, msfem } from "../methods/msfem/entries";
import { upscaling } from "../methods/upscaling/entry";
import { advectionDiffusion, diffusion } from "../problems/entries";

/** The scene format, the app's controls, the sweep axes and the options reference all come from these. */
export const PROBLEMS = { diffusion, "advection-diffusion": advectionDiffusion };
export const METHODS = { fine, fem, msfem, gmsfem, cem, lod, upscaling, homogenization };

export type MethodType = keyof typeof METHODS;

export const methodEntry = (type: MethodType): MethodEntry => METHODS[type];
