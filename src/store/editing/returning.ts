// Changes of the method, the mesh and switched parts that bring back earlier settings, where those still fit.

import type { MeshOptions } from "../../core/scene/mesh-options";
import { valueAt, withValue } from "../../core/scene/paths";
import type { Path, RefusalData } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import { type Choice, methodFor, setupOf } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { withCells } from "../../core/study/scene/settings";
import { hasOption, namesFineOnly } from "../declared";
import { notifyInPassing } from "../session";
import { inPlainWords } from "../wording/complaints";
import { choiceIn, meshingOf, methodKey, partKey, withOverridesLeft } from "./previous-settings";
import { currentLeft, currentScene, edit } from "./scene";

/** Takes the scene with earlier settings. If there are none, or they no longer fit, it takes the first of the others that does. */
export function returnTo(earlier: Scene | undefined, ...others: (Scene | undefined)[]): RefusalData | undefined {
  const misfit = earlier && edit(() => earlier);
  if (earlier && !misfit) return undefined;
  let refusal = misfit;
  for (const scene of others.filter(Boolean)) {
    refusal = edit(() => scene);
    if (!refusal) break;
  }
  if (misfit && !refusal)
    notifyInPassing(`The settings that you left here no longer fit the scene. ${inPlainWords(misfit, earlier)}`);
  return refusal;
}

/** What a part of the problem or the medium was when it was last switched off, or else `fresh`. */
export const revived = (path: Path, fresh: unknown): unknown =>
  currentLeft().parts[partKey(currentScene(), path)] ?? fresh;

/** A boundary condition as it was last switched off. Its one key is its kind. */
export const revivedCondition = (path: Path, fresh?: object): object | undefined =>
  fresh && Object.fromEntries(Object.entries(fresh).map(([kind, data]) => [kind, revived([...path, kind], data)]));

/** The values of a parameter on which the method builds its offline space, if it does. */
export function trainingFor(scene: Scene, name: string): number[] | undefined {
  const { parameter, values } = methodEntry(scene.method.type).training?.(scene.method, setupOf(scene)) ?? {};
  return parameter === name && new Set(values).size > 1 ? values : undefined;
}

/** The order of upwinding suits the medium and picks the reference, so a new method that has the option keeps it. */
export const withUpwindingOf = (from: Scene["method"], method: Scene["method"]): Scene["method"] =>
  [from, method].every((each) => hasOption(each, "limiter"))
    ? withValue(method, ["limiter"], valueAt(from, ["limiter"]))
    : method;

/** The scene's method, trained around its parameter's value if the training values do not reach that. */
function trainedNear(scene: Scene): Scene["method"] {
  for (const [name, value] of Object.entries(scene.parameters)) {
    const values = trainingFor(scene, name);
    if (!values || (value >= Math.min(...values) && value <= Math.max(...values))) continue;
    const around = [0.2, 0.5, 1, 2, 5].map((factor) => Number((factor * value).toPrecision(12)));
    return withValue(scene.method, ["training"], around);
  }
  return scene.method;
}

export function chooseMethod(choice: Choice): RefusalData | undefined {
  const [scene, left] = [currentScene(), currentLeft()];
  // Choosing the name that a modified method already goes by asks for the method without the modifications.
  const last = choiceIn(scene) === choice.id ? undefined : left.methods[methodKey(scene.problem.type, choice.id)];
  const named = methodFor(scene, choice);
  const fresh =
    "limiter" in choice.options || namesFineOnly(choice.type) ? named : withUpwindingOf(scene.method, named);
  return returnTo(last && withOverridesLeft({ ...scene, method: last }, left), {
    ...scene,
    method: named === scene.method ? named : trainedNear({ ...scene, method: fresh }),
  });
}

// Changing the mesh, so that going back to an earlier one gives back what the scene had on it.

const coarseMeshOf = ({ mesh }: Scene) => [mesh.coarse, mesh.partition ?? "grid"];

/** An edit of the mesh. A coarse mesh that the method has been on before gets its overrides again. */
export const changeMesh = (change: (scene: Scene) => Scene): RefusalData | undefined =>
  edit((before) => {
    const after = change(before);
    return same(coarseMeshOf(before), coarseMeshOf(after)) ? after : withOverridesLeft(after, currentLeft());
  });

/** A disc takes counts and a partition of its own, and the other kinds of mesh get theirs back afterwards. */
export function changeCells(cells: MeshOptions["cells"]): RefusalData | undefined {
  const [before, { disc }] = [currentScene(), currentLeft()];
  const leaves = before.mesh.cells === "disc" && cells !== "disc";
  const returns = cells === "disc" && same({ ...disc?.usual, cells }, { ...meshingOf(before), cells });
  const meshing = leaves ? disc?.usual : returns ? disc?.own : undefined;
  return changeMesh((scene) =>
    meshing ? { ...scene, mesh: { ...meshing, cells, data: scene.mesh.data } } : withCells(scene, cells),
  );
}
