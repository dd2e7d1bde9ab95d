import { temporal } from "zundo";
import { create } from "zustand";
import { withValue } from "../../core/scene/paths";
import type { Path, RefusalData } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import { checkSize } from "../../core/study/scene/forecast";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { tried } from "../helpers";
import { type Left, NOTHING_LEFT, noted } from "./previous-settings";

const UNDO_STEPS = 200;

/** A step of the history that changes something other than the scene. */
interface SideEffect {
  undo(): void;
  redo(): void;
}

/** What undo and redo move through. */
export interface Edited {
  scene: Scene;
  left: Left;
  /** Changes when a scene is opened and stays when it is edited, so that listeners can tell the two apart. */
  opening: symbol;
  effects: SideEffect[];
}

export const opened = (scene: Scene, left = NOTHING_LEFT): Edited => ({ scene, left, opening: Symbol(), effects: [] });

export const useScene = create(temporal<Edited>(() => opened(loadScene({})), { limit: UNDO_STEPS }));
export const history = useScene.temporal;
export const currentScene = (): Scene => useScene.getState().scene;
export const useCurrentScene = (): Scene => useScene(({ scene }) => scene);
export const currentLeft = (): Left => useScene.getState().left;

/**
 * `dragging` holds between the start and the end of a gesture, whose edits make one undo step. `drawnOn` is the scene
 * at its start, if the gesture is made on a picture.
 */
export const useGesture = create<{ dragging: boolean; drawnOn?: Scene }>(() => ({ dragging: false }));

/** The scene, which stands still during a drag on a picture. It is for controls that are costly to render on each move. */
export function useSettledScene(): Scene {
  const drawnOn = useGesture((gesture) => gesture.drawnOn);
  return useScene(({ scene }) => drawnOn ?? scene);
}

/** The one way to change the scene. A change that is refused leaves it as it was, and is returned. */
export function edit(change: (scene: Scene) => unknown): RefusalData | undefined {
  const before = currentScene();
  const { value: scene, refusal } = tried(() => {
    const loaded = loadScene(change(before));
    checkSize(loaded, false);
    return loaded;
  });
  if (!scene) return refusal;
  if (same(scene, before)) return undefined;
  useScene.setState({ scene, left: noted(currentLeft(), before, scene) });
  if (useGesture.getState().dragging) history.getState().pause();
  return undefined;
}

export const setValue = (path: Path, value: unknown) => edit((scene) => withValue(scene, path, value));

export const changeMethod = (options: object) =>
  edit((scene) => ({ ...scene, method: { ...scene.method, ...options } }));

let recording = false;

/** Puts a change of something other than the scene on the history, after making it unless it is made already. */
export function undoable(effect: SideEffect, now = true): void {
  if (now) effect.redo();
  recording = true;
  useScene.setState(({ effects }) => ({ effects: [...effects, effect] }));
  recording = false;
}

useScene.subscribe(({ effects, opening }, before) => {
  if (recording || opening !== before.opening) return;
  // The history is in the middle of its own change, which an effect that opens a scene would disturb.
  if (effects.length < before.effects.length) queueMicrotask(before.effects[effects.length].undo);
  if (effects.length > before.effects.length) queueMicrotask(effects[before.effects.length].redo);
});
