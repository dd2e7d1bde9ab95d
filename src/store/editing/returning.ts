// Going back to settings that were left, which the scene may have outgrown meanwhile.
import type { Path, RefusalData } from "../../core/scene/refusal";
import type { Scene } from "../../core/study/scene/load";
import { notifyInPassing } from "../session";
import { inPlainWords } from "../wording/complaints";
import { partKey } from "./previous-settings";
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

/** The same for a boundary condition, whose one key is its kind. */
export const revivedCondition = (path: Path, fresh?: object): object | undefined =>
  fresh && Object.fromEntries(Object.entries(fresh).map(([kind, data]) => [kind, revived([...path, kind], data)]));
