// What a fine solve says of its mesh: a conductivity with its bracket, or else an energy norm.

import { type Bracket, bracketOf } from "../../estimators/bracket/bracket";
import { raised } from "../../physics/boundary/level";
import { energyNorm } from "../../physics/fields";
import type { Context } from "../../solvers/context";
import type { Discretisation, Reference } from "../discretisations/discretisation";
import { measuringModel } from "../outputs/balances";
import { conductionOf, dropIn } from "../outputs/conduction";
import { loadScene, type Scene } from "../scene/load";
import type { Reading } from "./evidence";
import { energiesOnGrid } from "./stake";

/** The scene on continuous fine elements, whatever its method asks of them. */
export const fineOnly = (scene: Scene): Scene => loadScene({ ...scene, method: { type: "fine" } });

/** A cached stage. `field` is the fine solution, on continuous elements. */
async function bracketIn(
  discretisation: Discretisation,
  field: Float64Array,
  context: Context,
): Promise<{ bracket?: Bracket }> {
  const [[{ model, loads }], drop] = [discretisation.parts, dropIn(discretisation)];
  if (discretisation.constantSolution)
    return { bracket: { conductivity: [0, 0], gaps: new Float64Array(model.cells.length) } };
  return { bracket: drop && (await bracketOf(model, drop, raised(model, loads.level, field, -1), context)) };
}

export async function readingOf(
  discretisation: Discretisation,
  reference: Reference,
  bracketed: boolean,
  context: Context,
): Promise<Reading> {
  const { conductivity } = conductionOf(discretisation, dropIn(discretisation), reference);
  const energies = () => energiesOnGrid(discretisation.parts[0].model, reference.field);
  if (conductivity !== undefined) {
    const found = bracketed ? await context.cached(bracketIn, discretisation, reference.field, context) : {};
    return { quantity: "conductivity", value: conductivity, energies, ...found };
  }
  const value = discretisation.constantSolution
    ? 0
    : energyNorm(measuringModel(discretisation.parts[0].model, reference), reference.field);
  return { quantity: "energy norm", value, energies };
}
