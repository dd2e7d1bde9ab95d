// What a sweep can vary and plot, with names fit for an axis.
import type { Control } from "../../core/scene/options";
import { type Path, pathText } from "../../core/scene/refusal";
import { choiceNamed, methodControls, methodFor, methodLabel } from "../../core/study/choices";
import { backgroundLevel } from "../../core/study/contrast";
import { METHODS, type MethodType } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { coarseChoices } from "../../core/study/settings";

export const RESULTS: Record<string, string> = {
  "errors.energy": "relative energy error",
  "errors.l2": "relative L² error",
  "errors.h1": "relative broken H¹ seminorm error",
  "errors.h1Full": "relative H¹ error, with advection",
  "errors.h1Inner": "relative H¹ error off the outflow layer",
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
export const isCount = ({ kind }: Control): boolean => kind === "integer" || kind === "linear";

/** What a sweep's name for a method makes of the scene. It is a choice's id or a method's type. */
export function sceneUnder(scene: Scene, name: string): Scene | undefined {
  const choice = choiceNamed(name);
  if (choice) return { ...scene, method: methodFor(scene, choice) };
  if (name === scene.method.type) return scene;
  return Object.hasOwn(METHODS, name)
    ? { ...scene, method: METHODS[name as MethodType].options.parse({ type: name }) }
    : undefined;
}

export function sweptLabel(scene: Scene | undefined, name: unknown): string {
  const under = scene && sceneUnder(scene, String(name));
  return under ? methodLabel(under) : String(name);
}

export function variablesOf(scene: Scene, methods: string[]): Variable[] {
  const options = (methods.length ? methods.flatMap((name) => sceneUnder(scene, name) ?? []) : [scene])
    .flatMap(methodControls)
    .flatMap(([key, control]): Variable[] => {
      if (control.kind === "integer")
        return [{ field: `method.${key}`, label: key, values: "1, 2, 3, 4, 5", linear: true }];
      if (control.kind === "linear")
        return [
          { field: `method.${key}`, label: control.label.toLowerCase(), values: "0, 0.25, 0.5, 1, 2", linear: true },
        ];
      return control.kind === "logarithmic"
        ? [{ field: `method.${key}`, label: control.label.toLowerCase(), values: "0.01, 0.1, 1" }]
        : [];
    });
  const { parameters, domain, mesh, medium, perforations, problem } = scene;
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
    ...(medium.features.length ? contrasts : []),
    ...Object.entries(parameters).map(([name, value]) => ({
      field: name,
      label: name,
      values: value >= 100 ? DECADES : around(value),
    })),
    ...(mesh.cells === "imported" ? [] : [{ field: "mesh.refine", label: "refinement", values: "4, 8, 16" }]),
    ...(mesh.size ? [{ field: "mesh.size", label: "edge length", values: around(mesh.size) }] : []),
    ...numbersIn({ perforations, medium, problem, domain }, [])
      .slice(0, MOST_NUMBERS)
      .map(([path, value]) => ({ field: pathText(path), label: pathText(path), values: around(value) })),
  ];
  return all.filter(({ field }, k) => all.findIndex((other) => other.field === field) === k);
}
