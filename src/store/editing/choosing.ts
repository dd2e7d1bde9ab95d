// Changing the method: to one as it was left in this problem, or else to its usual settings.

import { valueAt, withValue } from "../../core/scene/paths";
import type { RefusalData } from "../../core/scene/refusal";
import { type Choice, methodFor, setupOf } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { hasOption, namesFineOnly } from "../declared";
import { choiceIn, methodKey, withOverridesLeft } from "./previous-settings";
import { returnTo } from "./returning";
import { currentLeft, currentScene } from "./scene";

/** The values of a parameter on which the method builds its offline space, if it does. */
export function trainingFor(scene: Scene, name: string): number[] | undefined {
  const { parameter, values } = methodEntry(scene.method.type).training?.(scene.method, setupOf(scene)) ?? {};
  return parameter === name && new Set(values).size > 1 ? values : undefined;
}

/** The order of upwinding suits the medium and picks the reference, so it goes along to another method that has it. */
export const withUpwindingOf = (from: Scene["method"], method: Scene["method"]): Scene["method"] =>
  [from, method].every((each) => hasOption(each, "limiter"))
    ? withValue(method, ["limiter"], valueAt(from, ["limiter"]))
    : method;

/** The scene's method, trained around its parameter's value if the training values do not reach that. */
function trainedNear(scene: Scene): Scene["method"] {
  for (const [name, value] of Object.entries(scene.parameters)) {
    const values = trainingFor(scene, name);
    if (!values || (value >= Math.min(...values) && value <= Math.max(...values))) continue;
    const around = [0.2, 0.5, 1, 2, 5].map((factor) => Number((factor * value).toPrecision(12)));
    return withValue(scene.method, ["training"], around);
  }
  return scene.method;
}

export function chooseMethod(choice: Choice): RefusalData | undefined {
  const [scene, left] = [currentScene(), currentLeft()];
  // Choosing the name that a modified method already goes by asks for the method without the modifications.
  const last = choiceIn(scene) === choice.id ? undefined : left.methods[methodKey(scene.problem.type, choice.id)];
  const named = methodFor(scene, choice);
  const fresh =
    "limiter" in choice.options || namesFineOnly(choice.type) ? named : withUpwindingOf(scene.method, named);
  return returnTo(last && withOverridesLeft({ ...scene, method: last }, left), {
    ...scene,
    method: named === scene.method ? named : trainedNear({ ...scene, method: fresh }),
  });
}
