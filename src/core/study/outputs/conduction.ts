// The conductivity, the porosity and the tortuosity of a study. They cost one residual, so every summary has them.

import { equationFor } from "../../equations/equation";
import { isSteadyLinearDiffusion } from "../../estimators/bound/bound";
import { type Conduction, conductivityOf, type Drop, dropOf, tortuosityOf } from "../../physics/fluxes/drop";
import type { Discretisation } from "../discretisations/discretisation";
import { type Solved, steadyBalance } from "./balances";

/** The drop that a scene poses, if diffusion alone carries its flow. */
export function dropIn({ scene, parts: [{ model, loads }] }: Discretisation): Drop | undefined {
  const carrier = equationFor(scene.problem).conserves(scene.problem);
  return carrier?.velocity.every(({ value }) => value === 0) ? dropOf(model, loads) : undefined;
}

/** Whether the conductivity has guaranteed bounds. */
export const isBracketable = (discretisation: Discretisation): boolean =>
  isSteadyLinearDiffusion(discretisation.scene) && dropIn(discretisation) !== undefined;

export function conductionOf(discretisation: Discretisation, drop?: Drop, solved?: Solved): Conduction {
  if (!drop || !solved) return {};
  if (discretisation.constantSolution) return { conductivity: 0 };
  const conductivity = conductivityOf(steadyBalance(discretisation, solved), drop);
  return { conductivity, tortuosity: tortuosityOf(discretisation.parts[0].model, drop, conductivity) };
}
