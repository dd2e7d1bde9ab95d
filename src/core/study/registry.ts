import { cem } from "../methods/cem/entry";
import { gmsfem } from "../methods/gmsfem/entry";
import { lod } from "../methods/lod/entry";
import type { MethodEntry } from "../methods/method";
import { fem, fine, msfem } from "../methods/nodal/entries";
import { diffusion } from "../problems/diffusion-entry";

/** The scene format, the app's controls, the sweep axes and the options reference all come from these. */
export const PROBLEMS = { diffusion };
export const METHODS = { fine, fem, msfem, gmsfem, cem, lod };

export type MethodType = keyof typeof METHODS;

export const methodEntry = (type: MethodType): MethodEntry => METHODS[type];
