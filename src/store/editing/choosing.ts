// Changing the method: to one as it was left in this problem, or else to its usual settings.
import { trainedOn } from "../../core/methods/gmsfem/options";
import { isNonlinear } from "../../core/scene/geometry";
import type { RefusalData } from "../../core/scene/refusal";
import { type Choice, methodFor } from "../../core/study/catalogue/choices";
import type { Scene } from "../../core/study/scene/load";
import { withUpwindingOf } from "../pictures/flows";
import { choiceIn, methodKey, withOverridesLeft } from "./previous-settings";
import { returnTo } from "./returning";
import { currentLeft, currentScene } from "./scene";

/** The values of a parameter on which the method builds its offline space, if it does. */
export function trainingFor(scene: Scene, name: string): number[] | undefined {
  const { method } = scene;
  if (method.type !== "gmsfem" || method.offline === "current") return undefined;
  const trained = trainedOn(method, { nonlinear: isNonlinear(scene), parameters: Object.keys(scene.parameters) });
  return trained === name && new Set(method.training).size > 1 ? method.training : undefined;
}

/** The scene's method, trained around its parameter's value if the training values do not reach that. */
export function trainedNear(scene: Scene): Scene["method"] {
  const { method, parameters } = scene;
  const [name] = Object.keys(parameters).filter((each) => trainingFor(scene, each));
  if (!name || method.type !== "gmsfem") return method;
  const value = parameters[name];
  if (value >= Math.min(...method.training) && value <= Math.max(...method.training)) return method;
  return { ...method, training: [0.2, 0.5, 1, 2, 5].map((factor) => Number((factor * value).toPrecision(12))) };
}

export function chooseMethod(choice: Choice): RefusalData | undefined {
  const [scene, left] = [currentScene(), currentLeft()];
  // Choosing the name that a modified method already goes by asks for the method without the modifications.
  const last = choiceIn(scene) === choice.id ? undefined : left.methods[methodKey(scene.problem.type, choice.id)];
  const named = methodFor(scene, choice);
  const fresh = "limiter" in choice.options || choice.type === "fine" ? named : withUpwindingOf(scene.method, named);
  return returnTo(last && withOverridesLeft({ ...scene, method: last }, left), {
    ...scene,
    method: named === scene.method ? named : trainedNear({ ...scene, method: fresh }),
  });
}
