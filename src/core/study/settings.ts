import { parsePath, valueAt, withValue } from "../scene/paths";
import { Refusal } from "../scene/refusal";
import { METHODS } from "./registry";
import { loadScene, type Scene } from "./scene";

/** A field of the scene such as `method.modes`, or one of the shorthands below, and its new value. */
export type Setting = [field: string, value: unknown];

export function withContrast(scene: Scene, value: number | string): Scene {
  if (!scene.medium.features.length)
    throw new Refusal("there are no features whose contrast could be set.", ["medium"]);
  return withValue(
    scene,
    ["medium", "features"],
    scene.medium.features.map((feature) => ({ ...feature, value })),
  );
}

/** The numbers of coarse cells along x that leave the fine grid as it is. */
export function coarseChoices({ mesh: { coarse, refine } }: Scene): number[] {
  const [nx, ny] = coarse.map((count) => count * refine);
  const choices: number[] = [];
  for (let cells = Math.min(nx, ny, 1e5); cells >= 1; cells--)
    if (nx % cells === 0 && ny % cells === 0) choices.push(nx / cells);
  return choices;
}

/** Overrides name cells of one coarse grid, and mean nothing on another. */
export function withMesh(scene: Scene, coarse: [number, number], refine: number): Scene {
  const moved = String(coarse) !== String(scene.mesh.coarse);
  const method = moved && "overrides" in scene.method ? { ...scene.method, overrides: [] } : scene.method;
  return { ...scene, method, mesh: { ...scene.mesh, coarse, refine } };
}

/** `across` coarse cells along x on the same fine grid, so that the medium stays the same. */
export function withCoarseCells(scene: Scene, across: unknown): Scene {
  const [nx, ny] = scene.mesh.coarse.map((count) => count * scene.mesh.refine);
  const choices = coarseChoices(scene);
  if (typeof across !== "number" || !choices.includes(across)) {
    throw new Refusal(
      `${nx} × ${ny} fine cells cannot be split into ${across} coarse cells across. Choose from ${choices.join(", ")}.`,
      ["mesh"],
    );
  }
  return withMesh(scene, [across, (ny * across) / nx], nx / across);
}

const isOptionOf = (type: unknown, key: unknown) =>
  Object.entries(METHODS).some(
    ([name, { options }]) => (type === undefined || name === type) && Object.hasOwn(options.shape, String(key)),
  );

function withSetting(scene: Scene, [field, value]: Setting, methodVaries: boolean): Scene {
  if (Object.hasOwn(scene.parameters, field)) return withValue(scene, ["parameters", field], value);
  if (field === "contrast") return withContrast(scene, value as number);
  if (field === "coarse") return withCoarseCells(scene, value);
  // One method's options can mean something else to another, so a new method starts from its defaults.
  if (field === "method.type")
    return value === scene.method.type ? scene : withValue(scene, ["method"], { type: value });
  const path = parsePath(field);
  if (methodVaries && path[0] === "method" && isOptionOf(undefined, path[1]) && !isOptionOf(scene.method.type, path[1]))
    return scene;
  if (path[0] === "parameters" && path.length > 1 && valueAt(scene, path) === undefined) {
    throw new Refusal(`the scene has no parameter called "${path[1]}".`, ["parameters"]);
  }
  // A boundary has one condition, so a new kind replaces the old.
  const newKind = path[1] === "boundary" && path.length > 3 && valueAt(scene, path.slice(0, 4)) === undefined;
  return withValue(newKind ? withValue(scene, path.slice(0, 3), {}) : scene, path, value);
}

/**
 * The scene with the settings applied, validated. When they choose the method too, `lenient` lets
 * options that belong to other methods pass unused, so that one sweep can serve several methods.
 */
export function withSettings(scene: Scene, settings: Setting[], lenient = false): Scene {
  const isType = ([field]: Setting) => field === "method.type";
  const isShorthand = ([field]: Setting) => field === "contrast" || field === "coarse";
  const methodVaries = lenient && settings.some(isType);
  const ordered = [...settings.filter(isType), ...settings.filter((setting) => !isType(setting))];
  return loadScene(
    ordered.reduce(
      (changed, setting) => withSetting(isShorthand(setting) ? loadScene(changed) : changed, setting, methodVaries),
      scene,
    ),
  );
}
