import type { Choice } from "../../core/study/catalogue/choices";
import { choicesFor, methodFor, objectionTo } from "../../core/study/catalogue/choices";
import { offeredFor } from "../../core/study/catalogue/offered";
import type { Scene } from "../../core/study/catalogue/registry";

/** A method for a scene's problem, with the reason why it cannot solve this very scene, if there is one. */
export interface Offer {
  choice: Choice;
  objection?: string;
}

export function offersFor(scene: Scene): Offer[] {
  const offered = offeredFor(scene);
  return choicesFor(scene.problem.type)
    .map((choice) => ({ choice, objection: objectionTo(scene, methodFor(scene, choice)) }))
    .filter(({ choice, objection }) => !objection || offered.includes(choice));
}

/** Some offers under the headings of the literature. */
export const byFamily = (offers: Offer[]): [family: string, members: Offer[]][] =>
  [...new Set(offers.map(({ choice }) => choice.family))].map((family) => [
    family,
    offers.filter(({ choice }) => choice.family === family),
  ]);
