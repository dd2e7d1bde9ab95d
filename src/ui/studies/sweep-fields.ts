// What a sweep can vary and what it can plot, with names fit for an axis.

import type { Quantity } from "../../core/physics/quantities";
import type { Control, NumberControl } from "../../core/scene/options";
import { valueAt } from "../../core/scene/paths";
import { type Path, pathText } from "../../core/scene/refusal";
import {
  choiceNamed,
  methodControls,
  methodFor,
  methodLabel,
  problemControls,
} from "../../core/study/catalogue/choices";
import { PLOTTABLE, plottableFor } from "../../core/study/catalogue/quantities";
import { METHODS, type MethodType } from "../../core/study/catalogue/registry";
import { backgroundLevel } from "../../core/study/scene/contrast";
import type { Scene } from "../../core/study/scene/load";
import { coarseChoices } from "../../core/study/scene/settings";
import type { Summary } from "../../core/study/summary";
import { hasMedium } from "../../store/declared";
import { trainingFor } from "../../store/editing/returning";
import { quantityText } from "../figures";

export interface Variable {
  field: string;
  label: string;
  /** Values worth trying. */
  values: string;
  /** Errors fall geometrically in it, so a linear axis shows a straight line. */
  linear?: boolean;
}

const MOST_NUMBERS = 300;

function numbersIn(value: unknown, path: Path): [Path, number][] {
  if (typeof value === "number") return [[path, value]];
  // Imported data have no number worth varying.
  if (typeof value !== "object" || value === null || Object.hasOwn(value, "values")) return [];
  return Object.entries(value)
    .slice(0, MOST_NUMBERS)
    .flatMap(([key, inner]) => numbersIn(inner, [...path, Array.isArray(value) ? Number(key) : key]));
}

const around = (value: number) =>
  [0.5, 0.75, 1, 1.5, 2].map((factor) => Number((factor * (value || 1)).toPrecision(3))).join(", ");
const DECADES = "1, 1e2, 1e4, 1e6";

/** The options that stay in plain view. */
export const isCount = ({ kind, advanced, group }: Control): boolean =>
  (kind === "integer" || kind === "linear") && !(advanced && group);

/** Values within an option's range that are worth trying. */
function valuesFor({ kind, range: [least, most], step }: NumberControl, now: unknown): number[] {
  const within = (values: number[]) => values.filter((value) => value >= least && value <= most);
  if (kind === "integer") return most <= 12 ? [1, 2, 3, 4, 5] : within([1, 2, 4, 8, 16, 32]);
  if (kind === "accuracy") return [0.1, 0.01, 0.001];
  if (kind === "linear") return within(step ? [0.1, 0.2, 0.3, 0.4, 0.45, 0.7, 1] : [0, 0.25, 0.5, 1, 2]);
  const decades = within([0.01, 0.1, 1, 10, 100].map((factor) => Number((factor * Number(now)).toPrecision(3))));
  return decades.length > 1 ? decades : [least, most];
}

function optionVariables(scene: Scene, owner: "problem" | "method"): Variable[] {
  return (owner === "problem" ? problemControls : methodControls)(scene).flatMap(([key, control]) => {
    if (!("range" in control)) return [];
    const now = valueAt(scene, [owner, key]);
    // A mesh resolves less than a decade of wave numbers.
    const values = key === "wavenumber" && typeof now === "number" ? around(now) : valuesFor(control, now).join(", ");
    // Names, such as Poisson's, keep their capitals.
    const label = ["modes", "layers"].includes(key)
      ? key
      : control.label.replace(/^(?!Poisson|Picard|Young|SUPG)./, (first) => first.toLowerCase());
    return { field: `${owner}.${key}`, label, values, linear: control.kind === "integer" || control.kind === "linear" };
  });
}

/** What a sweep's name for a method makes of the scene. It is a choice's id or a method's type. */
export function sceneUnder(scene: Scene, name: string): Scene | undefined {
  if (name === scene.method.type) return scene;
  const choice = choiceNamed(name);
  if (choice) return { ...scene, method: methodFor(scene, choice) };
  return Object.hasOwn(METHODS, name)
    ? { ...scene, method: METHODS[name as MethodType].options.parse({ type: name }) }
    : undefined;
}

/** Finding a name compares a method with all its variants, and every row of a sweep asks again as points arrive. */
const labels = new WeakMap<Scene, Map<string, string>>();

export function sweptLabel(scene: Scene | undefined, given: unknown): string {
  const name = String(given);
  if (!scene) return name;
  const known = labels.get(scene) ?? new Map<string, string>();
  if (!known.has(name)) {
    const under = sceneUnder(scene, name);
    labels.set(scene, known.set(name, under ? methodLabel(under) : name));
  }
  return known.get(name) ?? name;
}

export function variablesOf(scene: Scene, methods: string[]): Variable[] {
  const swept = methods.length ? methods.flatMap((name) => sceneUnder(scene, name) ?? []) : [scene];
  const options = swept.flatMap((each) => optionVariables(each, "method"));
  const inEffect = problemControls(scene).map(([key]) => [key, valueAt(scene.problem, [key])]);
  const { parameters, domain, mesh, perforations } = scene;
  const medium = hasMedium(scene) ? scene.medium : undefined;
  const contrasts =
    backgroundLevel(scene) === 1
      ? [{ field: "contrast", label: "contrast", values: DECADES }]
      : [
          { field: "ratio", label: "contrast to the background", values: DECADES },
          { field: "contrast", label: "κ of the features", values: DECADES },
        ];
  const all: Variable[] = [
    ...options,
    {
      field: "coarse",
      label: "coarse cells across",
      values: coarseChoices(scene)
        .filter((count) => count >= 4)
        .slice(0, 5)
        .join(", "),
    },
    ...(medium?.features.length ? contrasts : []),
    ...Object.entries(parameters).map(([name, value]) => {
      const training = trainingFor(scene, name);
      const values = training?.join(", ") ?? (value >= 100 ? DECADES : around(value));
      return { field: name, label: name, values, linear: training?.some((each) => each <= 0) };
    }),
    ...optionVariables(scene, "problem"),
    ...(mesh.cells === "imported" ? [] : [{ field: "mesh.refine", label: "refinement", values: "4, 8, 16" }]),
    ...(mesh.size ? [{ field: "mesh.size", label: "edge length", values: around(mesh.size) }] : []),
    ...numbersIn({ perforations, medium, problem: Object.fromEntries(inEffect), domain }, [])
      .slice(0, MOST_NUMBERS)
      .map(([path, value]) => ({ field: pathText(path), label: pathText(path), values: around(value) })),
  ];
  return all.filter(({ field }, k) => all.findIndex((other) => other.field === field) === k);
}

const axesOf = (quantities: Map<string, Quantity>): Record<string, string> =>
  Object.fromEntries(Array.from(quantities, ([path, { axis = path }]) => [path, axis]));

export const RESULTS = axesOf(PLOTTABLE);
export const resultsFor = (scene: Scene) => axesOf(plottableFor(scene));

/** A stored sweep may plot any number of the summary, also one that no entry lists. */
export const quantityAt = (path: string): Quantity =>
  PLOTTABLE.get(path) ?? { path, format: path.startsWith("errors.") ? "error" : undefined };

export const resultText = (column: string, value: number, result?: Pick<Summary, "warnings">): string =>
  quantityText(quantityAt(column), value, result, 4);

/** A result that was chosen for another problem gives way to this one's first. */
export function resultFor(scene: Scene | undefined, column: string): string {
  const own = scene ? plottableFor(scene) : PLOTTABLE;
  return PLOTTABLE.has(column) && !own.has(column) ? [...own.keys()][0] : column;
}
