// The methods that Compare starts with, and the titles of their pictures.

import type { Variant } from "../../core/io/view";
import { valueAt } from "../../core/scene/paths";
import {
  choiceNamed,
  choiceOf,
  choicesFor,
  isFineOnly,
  methodControls,
  methodLabel,
  methodOf,
  nearestChoice,
  objectionTo,
} from "../../core/study/catalogue/choices";
import { METHODS, referenceOf } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { withUpwindingOf } from "../../store/editing/returning";
import { currentScene } from "../../store/editing/scene";
import { inWords } from "../../store/wording/complaints";
import { isCount } from "./sweep-fields";

/** The most telling first. Each scene takes those that can solve it. */
const USUAL = {
  elliptic: ["gmsfem", "msfem-lin", "coarse-fem", "cem", "p1-supg", "adv-msfem-cr-b", "msfem-cr-bubble", "msfem-os"],
  perforated: ["gmsfem-perf", "ms-alone", "lin-alone"],
  stokes: ["stokes-cr2", "stokes-cr3", "stokes-cr4-high", "stokes-cr-high-n"],
  transport: ["nonuniform-coarsening", "macrodispersion", "three-velocity", "uniform-coarsening"],
  slabs: ["st-transport-cg", "st-transport-poly", "st-transport-cg-no-os"],
};

/** Whether too few of these are left to compare, without those that belong to another kind of problem. */
export function areTooFew(variants: Variant[], problem: string): boolean {
  const types = new Set(choicesFor(problem).map(({ type }): string => type));
  return variants.filter(({ method: { type } }) => types.has(type) || !Object.hasOwn(METHODS, type)).length < 2;
}

/**
 * Up to three others. Errors compare only against one fine scheme, so those that share the scene's are taken, usual
 * ones before the method's own variants. A method that is alone with its scheme meets the usual ones all the same.
 */
export function rivalsOf(scene: Scene): Variant[] {
  const own = choiceOf(scene.method, scene.problem.type);
  const others = choicesFor(scene.problem.type).filter(
    (choice) => choice !== own && !objectionTo(scene, methodOf(choice)),
  );
  const usual = Object.values(USUAL)
    .flat()
    .flatMap((id) => others.filter((choice) => choice.id === id));
  const siblings = others.filter(({ type }) => type === scene.method.type && !isFineOnly(scene));
  const candidates = [...new Set([...usual, ...siblings])].map((choice) => ({
    method: withUpwindingOf(scene.method, methodOf(choice)),
  }));
  const alike = candidates.filter(
    ({ method }) => referenceOf({ ...scene, method }).scheme === referenceOf(scene).scheme,
  );
  return (alike.length ? alike : candidates).slice(0, 3);
}

type Scenes = (Scene | undefined)[];

/** Whether a title omits an option. It omits a named variant's default, unless another row of that name has different ones. */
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
