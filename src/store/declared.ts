// Short ways to ask what the entries of a scene's equation and method declare. The app never branches on their names.

import { equationFor } from "../core/equations/equation";
import { evaluate } from "../core/scene/expression";
import type { Point } from "../core/scene/figures";
import { valueAt } from "../core/scene/paths";
import type { MethodType, Scene } from "../core/study/catalogue/registry";
import { METHODS, methodEntry } from "../core/study/catalogue/registry";

export const kindOf = ({ problem }: Scene) => equationFor(problem).kind;
export const unknownOf = ({ problem }: Scene) => equationFor(problem).unknown;
export const hasMedium = ({ problem }: Scene) => equationFor(problem).hasMedium;
export const outletCurvesOf = ({ problem }: Scene) => equationFor(problem).outlet?.(problem);

export const pointSourceOf = ({ problem, parameters }: Scene) =>
  equationFor(problem)
    .pointSource?.(problem)
    ?.map((at) => evaluate(at, parameters)) as Point | undefined;

export const hasOption = ({ type }: Scene["method"], key: string) => key in methodEntry(type).options.shape;

export type Overrides = Extract<Scene["method"], { overrides: unknown }>["overrides"];

/** The counts of modes for single sites, if the method takes any. */
export const overridesOf = (method: Scene["method"]) => valueAt(method, ["overrides"]) as Overrides | undefined;

/** Whether a name is that of the method without a solver. A stored view may hold any name. */
export const namesFineOnly = (name: unknown) =>
  Object.hasOwn(METHODS, String(name)) && !methodEntry(name as MethodType).load;
