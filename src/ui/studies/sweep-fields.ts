// What a sweep can vary and plot, with names fit for an axis.
import { isCarried } from "../../core/problems/entries";
import type { Control, NumberControl } from "../../core/scene/options";
import { valueAt } from "../../core/scene/paths";
import { type Path, pathText } from "../../core/scene/refusal";
import { choiceNamed, methodControls, methodFor, methodLabel, problemControls } from "../../core/study/choices";
import { backgroundLevel } from "../../core/study/contrast";
import { METHODS, type MethodType } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { coarseChoices } from "../../core/study/settings";
import { isStokes } from "../../store/flows";
import { trainingFor } from "../controls/ParameterControls";

const CARRIED_RESULTS = {
  "errors.curve": "mean error at the outlet",
  "errors.l1": "relative L¹ error",
  "outlet.breakthrough": "time of breakthrough",
  "outlet.oilCut": "oil cut at the end",
  "outlet.rate": "total rate at the end",
  "outlet.mean": "mean value at the end",
  "basis.largest": "max |φ|, of MsFVEM",
};

/** Transport has no energy, so the usual result gives way to another. */
export const resultFor = (scene: Scene | undefined, column: string): string =>
  scene && isCarried(scene.problem) && column === "errors.energy" ? "errors.l2" : column;

export const RESULTS: Record<string, string> = {
  "errors.energy": "relative energy error",
  "errors.l2": "relative L² error",
  "errors.overTime.energy": "relative energy error over all times",
  "errors.overTime.l2": "relative L² error over all times",
  "errors.h1": "relative broken H¹ seminorm error",
  "errors.h1Full": "relative H¹ error, with advection",
  "errors.h1Inner": "relative H¹ error off the outflow layer",
  "errors.temperature.energy": "relative energy error of the temperature",
  "errors.temperature.l2": "relative L² error of the temperature",
  ...CARRIED_RESULTS,
  "errors.pressure": "relative error of the pressure",
  "errors.coarsePressure": "relative error of the coarse pressure",
  "flow.rate": "flow rate",
  "flow.permeability": "permeability",
  "reference.flow.rate": "flow rate of the fine solution",
  "reference.flow.permeability": "permeability of the fine solution",
  "exact.errors.h1": "absolute H¹ seminorm error against the exact solution",
  "exact.errors.l2": "absolute L² error against the exact solution",
  "exact.errors.energy": "absolute energy error against the exact solution",
  "bound.energy": "guaranteed bound on the energy error, of adaptive MsFEM",
  "history.count": "iterations",
  "history.condition": "condition number",
  "jumps.rms": "mean jump across coarse edges",
  "diagnosis.expectedError": "expected error",
  "dofs.coarse": "coarse unknowns",
  "basis.firstLeftOut": "first left-out eigenvalue",
  "basis.layers": "layers used",
  ...Object.fromEntries([..."₁₂₃₄₅₆"].map((digit, k) => [`inspect.eigenvalues.${k}`, `λ${digit} at the selection`])),
  "inspect.rate.amplitude": "amplitude decay per layer",
  "inspect.rate.energy": "energy decay per layer",
  "seconds.offline": "offline seconds",
};

const OF_FLOWS = /ressure|flow\./;
const NOT_OF_FLOWS = /h1Full|h1Inner|condition|diagnosis|layers|inspect\.rate/;

/** The results that this scene's problem has. */
export const resultsFor = ({ problem }: Scene): Record<string, string> =>
  Object.fromEntries(
    Object.entries(RESULTS)
      .filter(([column]) => !column.includes("temperature") || problem.type === "thermoelasticity")
      .filter(([column]) => !(problem.type === "stokes" ? NOT_OF_FLOWS : OF_FLOWS).test(column))
      .filter(([column]) =>
        isCarried(problem)
          ? column in CARRIED_RESULTS ||
            /^(errors.(overTime.)?l2|dofs|seconds|inspect.eigenvalues|basis.first)/.test(column)
          : !(column in CARRIED_RESULTS) &&
            (!column.includes("overTime") || (problem.type === "diffusion" && problem.transient)),
      )
      .filter(([column]) => !column.startsWith("exact.") || valueAt(problem, ["exact"]) !== undefined),
  );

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
    return { field: `${owner}.${key}`, label, values, linear: control.kind !== "logarithmic" };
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
  const medium = isStokes(scene) ? undefined : scene.medium;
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
