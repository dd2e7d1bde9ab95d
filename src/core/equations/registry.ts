import type * as z from "zod";
import { advectionDiffusion } from "./advection-diffusion";
import { diffusion } from "./diffusion";
import { dualContinuum } from "./dual-continuum";
import { elasticity } from "./elasticity/elasticity";
import { thermoelasticity } from "./elasticity/thermoelasticity";
import { helmholtz } from "./helmholtz/helmholtz";
import { stokes } from "./stokes/entry";
import { transport, twoPhase } from "./transport/entries";

/** Every equation that a scene can name. The scene format, the app's controls and the options reference follow from this. */
export const PROBLEMS = {
  diffusion,
  "advection-diffusion": advectionDiffusion,
  elasticity,
  thermoelasticity,
  "dual-continuum": dualContinuum,
  helmholtz,
  stokes,
  transport,
  "two-phase": twoPhase,
};

export type ProblemOptions = z.output<(typeof PROBLEMS)[keyof typeof PROBLEMS]["options"]>;
