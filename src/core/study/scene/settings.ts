// Changes to a scene by name, as `--set`, sweeps and the controls make them.

import { PROBLEMS } from "../../equations/registry";
import { gridOf, hasOwnSize } from "../../mesh/grid";
import { scopeOf } from "../../scene/geometry";
import type { MeshOptions } from "../../scene/mesh-options";
import { parsePath, valueAt, withValue } from "../../scene/paths";
import { Refusal } from "../../scene/refusal";
import { withScope } from "../../scene/values";
import { methodFor, variantNamed } from "../catalogue/choices";
import { METHODS } from "../catalogue/registry";
import { featureLevels, withContrast } from "./contrast";
import { draftScene, loadScene, type Scene } from "./load";
import { choiceInVersion1, migrated, saysVersion1 } from "./versions";

/** A field of the scene such as `method.modes`, or one of the shorthands below, and its new value. */
export type Setting = [field: string, value: unknown];

/** Where any number of coarse cells will do, these are offered. */
const USUAL_COUNTS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64];

/** Numbers of coarse cells along x that leave the fine grid as it is. */
export function coarseChoices(scene: Scene): number[] {
  const { fine } = gridOf(scene);
  if (hasOwnSize(scene.mesh))
    return [...new Set([...USUAL_COUNTS.filter((count) => count <= fine[0]), scene.mesh.coarse[0]])].sort(
      (a, b) => a - b,
    );
  const choices: number[] = [];
  for (let cells = Math.min(...fine, 1e5); cells >= 1; cells--)
    if (fine.every((count) => count % cells === 0)) choices.push(fine[0] / cells);
  return choices.filter((count) => count > 1 || scene.mesh.cells !== "disc");
}

/** Overrides name cells of one coarse grid, and mean nothing on another. */
export const withoutOverrides = (method: Scene["method"]): Scene["method"] =>
  "overrides" in method ? { ...method, overrides: [] } : method;

export function withMesh(scene: Scene, change: Partial<MeshOptions>): Scene {
  const mesh = { ...scene.mesh, ...change };
  const moved = String([mesh.coarse, mesh.partition]) !== String([scene.mesh.coarse, scene.mesh.partition]);
  const method = moved ? withoutOverrides(scene.method) : scene.method;
  return { ...scene, method, mesh };
}

/** Another kind of fine mesh. A disc takes the nearest counts that it can have, and its own triangles as coarse cells. */
export function withCells(scene: Scene, cells: MeshOptions["cells"]): Scene {
  if (cells !== "disc") return withMesh(scene, { cells });
  const { coarse, fine } = gridOf(scene);
  const [across, all] = [coarse[0], fine[0]].map((count) => 2 ** Math.max(1, Math.round(Math.log2(count))));
  const refine = Math.max(1, all / across);
  return withMesh(scene, { cells, partition: "triangles", coarse: [across, across], refine, fine: undefined });
}

/** `across` coarse cells along x on the same fine grid, so that the medium stays the same. */
export function withCoarseCells(scene: Scene, across: unknown): Scene {
  const { fine } = gridOf(scene);
  const coarse = fine.map((count) => Math.max(1, Math.round((Number(across) * count) / fine[0])));
  if (hasOwnSize(scene.mesh) && Number.isInteger(across) && Number(across) > 0) return withMesh(scene, { coarse });
  const choices = coarseChoices(scene);
  if (typeof across !== "number" || !choices.includes(across)) {
    throw new Refusal(
      `${fine.join(" × ")} fine cells cannot be split into ${across} coarse cells across. Choose from ${choices.join(", ")}.`,
      ["mesh"],
    );
  }
  return withMesh(scene, { coarse, refine: fine[0] / across });
}

/** A refinement replaces any other way of giving the fine mesh's size. */
export function withRefinement(scene: Scene, refine: number): Scene {
  if (scene.mesh.cells === "imported") throw new Refusal("an imported mesh cannot be refined.", ["mesh", "refine"]);
  return withMesh(scene, { refine, fine: undefined, size: undefined });
}

/** Another problem, with those of the old one's options that it has too. */
export function withProblem(scene: Scene, type: unknown): Scene {
  const schema = Object.entries(PROBLEMS).find(([name]) => name === type)?.[1].options;
  const known = schema?.shape ?? {};
  const had: object = PROBLEMS[scene.problem.type].options.shape;
  // An option is shared only if its schema is. The "boundary" of an elastic body is not that of diffusion.
  const shared = (key: string) => valueAt(known, [key]) === valueAt(had, [key]);
  const fresh = saysVersion1(scene) ? valueAt(migrated({ ...scene, problem: { type } }), ["problem"]) : { type };
  return withValue(scene, ["problem"], {
    // The defaults are spelled out, so that a later setting can change one component of a default.
    ...structuredClone(withScope(scopeOf(scene), () => schema?.parse(fresh))),
    ...Object.fromEntries(Object.entries(scene.problem).filter(([key]) => shared(key))),
    type,
  });
}

/** One method's options can mean something else to another, so a new method starts from its defaults. */
function withMethodNamed(scene: Scene, name: unknown): Scene {
  if (name === scene.method.type) return scene;
  const choice = variantNamed(name, scene.problem.type);
  if (!choice) return withValue(scene, ["method"], { type: name });
  return { ...scene, method: methodFor(scene, saysVersion1(scene) ? choiceInVersion1(choice) : choice) };
}

const isOptionOf = (type: unknown, key: unknown) =>
  Object.entries(METHODS).some(
    ([name, { options }]) => (type === undefined || name === type) && Object.hasOwn(options.shape, String(key)),
  );

function withSetting(
  scene: Scene,
  [field, value]: Setting,
  methodVaries: boolean,
  level?: ReturnType<typeof featureLevels>,
): Scene {
  if (Object.hasOwn(scene.parameters, field)) return withValue(scene, ["parameters", field], value);
  if (field === "contrast") return withContrast(scene, value as number, () => 1);
  if (field === "ratio") return withContrast(scene, value as number, level);
  if (field === "coarse") return withCoarseCells(scene, value);
  if (field === "mesh.refine") return withRefinement(scene, value as number);
  if (field === "method.type") return withMethodNamed(scene, value);
  if (field === "problem.type") return withProblem(scene, value);
  const path = parsePath(field);
  if (methodVaries && path[0] === "method" && isOptionOf(undefined, path[1]) && !isOptionOf(scene.method.type, path[1]))
    return scene;
  if (path[0] === "parameters" && path.length > 1 && valueAt(scene, path) === undefined) {
    throw new Refusal(`the scene has no parameter called "${path[1]}".`, ["parameters"]);
  }
  // A boundary has one condition, so a new kind replaces the old.
  const depth = path[2] === "groups" ? 4 : 3;
  const newKind =
    /^(heatB|b)oundary$/.test(String(path[1])) &&
    path.length > depth &&
    valueAt(scene, path.slice(0, depth + 1)) === undefined;
  return withValue(newKind ? withValue(scene, path.slice(0, depth), {}) : scene, path, value);
}

/** A draft that still says its version, since a setting may bring in a part with defaults, such as another method. */
const draftInVersion = (input: unknown): Scene => ({
  ...draftScene(input),
  ...(saysVersion1(input) && { version: 1 }),
});

function applied(scene: Scene, settings: Setting[], lenient: boolean): Scene {
  const isShorthand = ([field]: Setting) => ["contrast", "ratio", "coarse"].includes(field);
  const methodVaries = lenient && settings.some(([field]) => field === "method.type");
  const rank = ([field]: Setting) => ["method.type", "problem.type"].indexOf(field);
  const ordered = settings.toSorted((a, b) => rank(b) - rank(a));
  // A ratio is to the background as the other settings leave it, whichever comes first.
  const others = settings.filter(([field]) => field !== "ratio" || Object.hasOwn(scene.parameters, field));
  const relative = others.length < settings.length && scene.medium.features.length > 0;
  const level = relative ? featureLevels(draftScene(applied(scene, others, lenient))) : undefined;
  return ordered.reduce(
    (changed, setting) =>
      withSetting(isShorthand(setting) ? draftInVersion(changed) : changed, setting, methodVaries, level),
    scene,
  );
}

/** The scene to start from. A value that would be refused is no obstacle if a setting replaces it. */
function startOf(input: unknown, settings: Setting[]): Scene {
  try {
    return draftInVersion(input);
  } catch (error) {
    const replacing = settings
      .map(([field, value]) => ({ path: parsePath(field), value }))
      .filter(({ path }) => valueAt(input, path) !== undefined);
    if (!replacing.length) throw error;
    return draftInVersion(replacing.reduce((mended, { path, value }) => withValue(mended, path, value), input));
  }
}

/**
 * A scene as it may be written, with the settings applied and not yet judged. If it names no method and no setting
 * speaks of one, it still names none. When the settings choose the method too, `lenient` lets options that belong to
 * other methods pass unused, so that one sweep can serve several methods.
 */
export function changedBy(written: unknown, settings: Setting[], lenient = false): object {
  // The version decides what the defaults are, so it is set before any is filled in.
  const version = settings.findLast(([field]) => field === "version");
  const input = version ? withValue(written, ["version"], version[1]) : written;
  const scene = startOf(input, settings);
  if (valueAt(input, ["method"]) !== undefined) return applied(scene, settings, lenient);
  // The default method depends on the rest of the scene, so the rest is changed first.
  const ofMethod = settings.filter(([field]) => /^method\b/.test(field));
  const others = settings.filter((setting) => !ofMethod.includes(setting));
  const unnamed = { ...applied(scene, others, lenient), method: undefined };
  if (!ofMethod.length) return unnamed;
  // A method that is chosen by name takes nothing over from the default one.
  const chosen = ofMethod.some(([field]) => field === "method.type");
  const start = draftInVersion(chosen ? { ...unnamed, method: { type: "fine" } } : unnamed);
  // A setting names the method as a field would, and a named method asks for no accuracy unless it says so.
  return applied(withValue(start, ["method", "accuracy"], undefined), ofMethod, lenient);
}

/** The result of `changedBy`, validated. */
export const withSettings = (input: unknown, settings: Setting[], lenient = false): Scene =>
  loadScene(changedBy(input, settings, lenient));
