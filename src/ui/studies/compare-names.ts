// The titles of Compare's pictures and curves.
import type { Variant } from "../../core/io/view";
import { valueAt } from "../../core/scene/paths";
import { choiceNamed, methodControls, methodLabel, methodOf, nearestChoice } from "../../core/study/catalogue/choices";
import { METHODS } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { currentScene } from "../../store/editing/scene";
import { isCount } from "./sweep-fields";

type Scenes = (Scene | undefined)[];

/** A named variant's own numbers go without saying, unless another row of that name has different ones. */
function isUnsaid(scene: Scene, key: string, all: Scenes): boolean {
  const { choice } = nearestChoice(scene.method, scene.problem.type);
  const namesakes = all.filter((other) => other && methodLabel(other) === methodLabel(scene));
  const usual = valueAt(methodOf(choice), [key]);
  return choice.id !== choice.type && namesakes.every((other) => valueAt(other?.method, [key]) === usual);
}

function labelBeforeSolving({ method }: Variant): string {
  const named = choiceNamed(method.type);
  const scene = currentScene();
  const read = Object.entries(METHODS)
    .find(([type]) => type === method.type)?.[1]
    .options.safeParse(method).data;
  return read ? methodLabel({ ...scene, method: read }) : (named?.label ?? method.type);
}

const inWords = (key: string) => key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Each method's name with the options that are in plain view. A row has its scene once it has been posed. */
export const namesOf = (variants: Variant[], scenes: Scenes): string[] =>
  variants.map((variant, k) => {
    const scene = scenes[k];
    if (!scene) return labelBeforeSolving(variant);
    const counts = methodControls(scene).filter(([key, control]) => isCount(control) && !isUnsaid(scene, key, scenes));
    const details = [
      ...counts.map(([key]) => `${inWords(key)} ${valueAt(scene.method, [key])}`),
      ...(variant.coarse ? [scene.mesh.coarse.join(" × ")] : []),
    ];
    return [methodLabel(scene), ...details].join(", ");
  });
