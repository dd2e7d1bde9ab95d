// The methods as people name them. A choice is a variant of an entry, and a scene allows only some choices.

import { equationFor } from "../../equations/equation";
import { PROBLEMS } from "../../equations/registry";
import { gridOf } from "../../mesh/grid";
import { followsCoarse } from "../../mesh/lattice";
import type { Site, Variant } from "../../multiscale/method";
import { accuracyOf } from "../../multiscale/options";
import { mediumMoves } from "../../physics/medium/changing";
import { fracturesIn, timeOf } from "../../physics/posed";
import type { Setup } from "../../physics/setup";
import { dimensionOf, isNonlinear } from "../../scene/geometry";
import { type Control, controlsOf } from "../../scene/options";
import { Refusal } from "../../scene/refusal";
import type { Kind } from "../../scene/traits";
import { suggestion } from "../../scene/wording";
import type { Scene } from "./registry";
import { METHODS, type MethodType, methodEntry } from "./registry";

export interface Choice extends Variant<Record<string, unknown>> {
  id: string;
  type: MethodType;
  family: string;
  line: string;
  solves: Kind[];
}

export const CHOICES: Choice[] = (Object.keys(METHODS) as MethodType[]).flatMap((type) => {
  const {
    label,
    family,
    summary,
    lines,
    solves = "nodal",
    variants = { [type]: { label, options: {} } },
  } = methodEntry(type);
  return Object.entries(variants).map(([id, variant]) => ({
    family,
    line: lines?.[id] ?? summary,
    solves: [solves],
    ...variant,
    id,
    type,
  }));
});

export const choiceNamed = (name: unknown): Choice | undefined =>
  CHOICES.find(({ id, aliases }) => id === name || aliases?.includes(name as string));

/** What a `method.type` stands for if it is a name from the literature. Refuses one that is unknown, or another problem's. */
export function variantNamed(name: unknown, problem: string): Choice | undefined {
  const choice = choiceNamed(name);
  if (choice?.problem && choice.problem !== problem)
    throw new Refusal(`"${name}" is for the problem "${choice.problem}", and the scene's is "${problem}".`, [
      "method",
      "type",
    ]);
  const names = [...new Set([...Object.keys(METHODS), ...CHOICES.map(({ id }) => id)])];
  if (!choice && !names.includes(String(name)))
    throw new Refusal(`there is no method "${String(name).slice(0, 40)}". ${suggestion(String(name), names)}`, [
      "method",
      "type",
    ]);
  return choice;
}

export const methodOf = ({ type, options }: Choice) =>
  methodEntry(type).options.parse({ type, ...options }) as Scene["method"];

/** The method that a choice makes of a scene's. Options that no variant of the family sets, such as a period, are kept. */
export function methodFor({ method, problem }: Pick<Scene, "method" | "problem">, choice: Choice): Scene["method"] {
  if (method.type !== choice.type) return methodOf(choice);
  if (choiceOf(method, problem.type)?.id === choice.id) return method;
  const isNamed = (key: string) => CHOICES.some(({ type, options }) => type === choice.type && key in options);
  const kept = Object.fromEntries(Object.entries(method).filter(([key]) => !isNamed(key)));
  return { ...methodOf(choice), ...kept };
}

export function choicesFor(problem: string): Choice[] {
  const { kind } = equationFor({ type: problem });
  return CHOICES.filter(({ problem: only = problem, solves }) => only === problem && solves.includes(kind));
}

/** Whether a scene's method is the fine grid alone, which has no solver of its own. */
export const isFineOnly = ({ method }: Pick<Scene, "method">): boolean => !methodEntry(method.type).load;

/** The controls of the options that have an effect. */
export function methodControls({ method, problem }: Pick<Scene, "method" | "problem">): [string, Control][] {
  const [entry, equation] = [methodEntry(method.type), equationFor(problem)];
  const advice = entry.modesAdvice?.(method) ?? equation.modesAdvice;
  return controlsOf(entry.options)
    .filter(([, { applies }]) => applies?.(method, equation) ?? true)
    .map(([key, control]) => [key, key === "modes" && advice ? { ...control, help: advice } : control]);
}

export const problemControls = ({ problem, medium }: Pick<Scene, "problem" | "medium">) =>
  controlsOf(PROBLEMS[problem.type].options).filter(
    ([key, { applies }]) =>
      (applies?.(problem, equationFor(problem)) ?? true) && (key !== "tolerance" || isNonlinear({ medium })),
  );

/** The distance at which options make another method. A word or a switch that differs counts at least this much, and more
 * for an earlier option. A number that differs counts at most 1. */
const UNLIKE = 100;

/** A small distance between two numbers, which decides between choices that are otherwise equally near. */
const apart = (a: unknown, b: unknown) =>
  typeof a === "number" && typeof b === "number" ? (0.01 * Math.abs(a - b)) / (Math.abs(a) + Math.abs(b)) : 0;

/** The choice that a method's options are nearest to, and whether they agree with it wherever its siblings differ. */
export function nearestChoice(method: Scene["method"], problem: string): { choice: Choice; exact: boolean } {
  const given: Record<string, unknown> = method;
  // A method that is not for the problem must still be named when it is refused.
  const general = CHOICES.filter((choice) => !choice.problem);
  const [siblings] = [choicesFor(problem), general, CHOICES]
    .map((some) => some.filter(({ type }) => type === method.type))
    .filter(({ length }) => length);
  const telling = controlsOf(methodEntry(method.type).options).filter(
    ([key, { applies }]) =>
      siblings.some(({ options }) => key in options) && (applies?.(given, equationFor({ type: problem })) ?? true),
  );
  const distanceTo = (choice: Choice) => {
    const own: Record<string, unknown> = methodOf(choice);
    return telling.reduce((total, [key, { usual = "auto" }], k) => {
      const [a, b] = [own[key], given[key]].map((value) => (value === "auto" ? usual : value));
      if (JSON.stringify(a) === JSON.stringify(b)) return total;
      if (
        [a, b].every(
          (value) => typeof value === "number" || value === "auto" || value === "enough" || Array.isArray(value),
        )
      )
        return total + (key in choice.options ? 0.5 : 1) + apart(a, b);
      return total + UNLIKE * 2 ** (telling.length - k);
    }, 0);
  };
  const [{ choice, distance }] = siblings
    .map((choice) => ({ choice, distance: distanceTo(choice) }))
    .sort((a, b) => a.distance - b.distance);
  return { choice, exact: distance < UNLIKE };
}

/** The choice that a method's options amount to, if any. */
export function choiceOf(method: Scene["method"], problem: string): Choice | undefined {
  const { choice, exact } = nearestChoice(method, problem);
  return exact ? choice : undefined;
}

/** The method's name in the literature, or the nearest there is. */
export function methodLabel({ method, problem }: Scene): string {
  const { choice, exact } = nearestChoice(method, problem.type);
  return exact ? choice.label : `${choice.label}, modified`;
}

export function setupOf(scene: Scene): Setup {
  const { problem, mesh } = scene;
  const equation = equationFor(problem);
  return {
    problem: problem.type,
    equation,
    dimension: dimensionOf(scene),
    transient: timeOf(problem) !== undefined,
    moving: mediumMoves(scene),
    nonlinear: isNonlinear(scene),
    fractured: fracturesIn(scene).includes(true),
    parameters: Object.keys(scene.parameters),
    penalised: "holes" in problem && problem.holes === "penalised" && scene.perforations.length > 0,
    mesh,
    followed: followsCoarse(gridOf(scene), mesh),
    ...equation.facts?.(problem),
  };
}

const BUILT_FOR = { stokes: "it is built for Stokes flow", transport: "it is built for transport and two-phase flow" };
const NEEDS = {
  stokes: "it has no pressure to keep a flow free of divergence",
  transport: 'transport has methods of its own, such as "fine"',
};

/** Why a method cannot solve a scene, if it cannot. */
export function objectionTo(scene: Scene, method = scene.method): string | undefined {
  const [entry, equation] = [methodEntry(method.type), equationFor(scene.problem)];
  const [{ objection, solves = "nodal" }, { kind }] = [entry, equation];
  const dimension = dimensionOf(scene);
  if ([entry, equation].some(({ dimensions }) => dimensions?.includes(dimension) === false))
    return `it is not built for ${dimension} dimensions`;
  if (isFineOnly({ method }) || solves === kind) return objection?.(setupOf(scene), method);
  return solves !== "nodal" ? BUILT_FOR[solves] : kind !== "nodal" ? NEEDS[kind] : undefined;
}

function withDefaultAccuracy({ problem }: Scene, choice: Choice): Choice {
  const accuracy = equationFor(problem).defaultAccuracy(problem);
  const takes = accuracy && "accuracy" in methodEntry(choice.type).options.shape;
  return takes ? { ...choice, options: { ...choice.options, accuracy } } : choice;
}

/** A scene whose method asks for this accuracy. If it asked for none before, it hands over all that an accuracy can choose. */
export function withAccuracy(scene: Scene, accuracy: number | "off"): object {
  const controls = controlsOf(methodEntry(scene.method.type).options);
  const released = accuracyOf(scene.method) ? [] : controls.filter(([, { tuned }]) => tuned);
  const kept = Object.entries(scene.method).filter(([key]) => !released.some(([name]) => name === key));
  return { ...scene, method: { ...Object.fromEntries(kept), accuracy } };
}

/** The method for a scene that names none. The scene's own method plays no part. */
export function defaultMethod(
  scene: Scene,
  candidates = equationFor(scene.problem).defaultMethods,
  read = (choice: Choice) => withDefaultAccuracy(scene, choice),
): Scene["method"] {
  const methods = [...candidates, "fine"].map((id) => methodOf(read(choiceNamed(id) as Choice)));
  return methods.find((method) => !objectionTo(scene, method)) ?? methods[0];
}

/** The kinds of site that can be inspected, the usual one first. */
export function inspectable(scene: Scene): Site[] {
  const sites = methodEntry(scene.method.type).inspects?.(scene.method) ?? [];
  // Coarse edges exist only in a plane.
  return sites.filter((site) => site !== "edge" || dimensionOf(scene) === 2);
}
