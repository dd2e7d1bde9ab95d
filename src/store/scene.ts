import { temporal } from "zundo";
import { create } from "zustand";
import { withValue } from "../core/scene/paths";
import { type Path, Refusal, type RefusalData } from "../core/scene/refusal";
import { checkSize } from "../core/study/forecast";
import { loadScene, type Scene } from "../core/study/scene";

const UNDO_STEPS = 200;

export const useScene = create(temporal<{ scene: Scene }>(() => ({ scene: loadScene({}) }), { limit: UNDO_STEPS }));
export const history = useScene.temporal;
export const currentScene = (): Scene => useScene.getState().scene;

/** `dragging` holds between the start and the end of a gesture, whose edits make one undo step. */
export const useGesture = create<{ dragging: boolean }>(() => ({ dragging: false }));

export function beginGesture(): void {
  useGesture.setState({ dragging: true });
}

export function endGesture(): void {
  history.getState().resume();
  useGesture.setState({ dragging: false });
}

/** The one way to change the scene. A change that is refused leaves it as it was, and is returned. */
export function edit(change: (scene: Scene) => unknown): RefusalData | undefined {
  let scene: Scene;
  try {
    scene = loadScene(change(currentScene()));
    checkSize(scene, false);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  if (JSON.stringify(scene) === JSON.stringify(currentScene())) return undefined;
  useScene.setState({ scene });
  if (useGesture.getState().dragging) history.getState().pause();
  return undefined;
}

export const setValue = (path: Path, value: unknown) => edit((scene) => withValue(scene, path, value));
