// The methods that Compare starts with, beside the scene's own.

import type { Variant } from "../../core/io/view";
import { choiceOf, choicesFor, isFineOnly, methodOf, objectionTo } from "../../core/study/catalogue/choices";
import { METHODS, referenceOf } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { withUpwindingOf } from "../../store/editing/choosing";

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
