// The problems that an effective tensor cannot describe.
import type { Model } from "../../physics/model";
import type { Setup } from "../../physics/setup";
import { perforationsOf } from "../../scene/boundary-names";
import { Refusal } from "../../scene/refusal";

export const FAMILY = "Effective media";

export function plainDiffusionOnly({
  equation,
  penalised,
  transient,
  nonlinear,
  fractured,
}: Setup): string | undefined {
  if (fractured) return "Its samples of the medium cannot see a fracture.";
  if (equation.unknown !== "scalar" || transient || nonlinear)
    return "An effective tensor describes steady, linear diffusion alone.";
  if (!equation.pureDiffusion)
    return `An effective tensor describes diffusion alone, and would miss ${equation.advective ? "what the flow does" : "the equation's other terms"}.`;
  if (penalised) return "Penalised holes absorb, and an effective tensor cannot describe that.";
  return undefined;
}

export function refuseDirichletHoles({ fixedBy, mesh }: Model): void {
  if (!fixedBy.includes(perforationsOf(mesh))) return;
  throw new Refusal(
    'holes that fix u absorb, and an effective tensor cannot describe that. Give them {"neumann": 0}, or choose a method with basis functions.',
    ["problem", "boundary", "perforations"],
  );
}
