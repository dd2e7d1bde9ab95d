// Showing another scene, as opposed to editing this one.
import * as z from "zod";
import type { View } from "../../core/io/view";
import type { Scene } from "../../core/study/scene/load";
import { leftSchema, NOTHING_LEFT } from "../editing/previous-settings";
import { currentLeft, currentScene, type Edited, history, opened, useScene } from "../editing/scene";
import { arrangementsSchema, NO_ARRANGEMENTS, useArrangements } from "../pictures/arrangements";
import { stopPlaying } from "../pictures/playback";
import { useSession } from "../session";
import { useView } from "../view";

/**
 * The earlier settings of a scene's other problems, methods and meshes. Autosaves hold them; files and links do not.
 */
export const asideSchema = z
  .object({ left: leftSchema, arrangements: arrangementsSchema })
  .catch({ left: NOTHING_LEFT, arrangements: NO_ARRANGEMENTS });

export type Aside = z.output<typeof asideSchema>;

export const currentAside = (): Aside => ({ left: currentLeft(), arrangements: useArrangements.getState() });

interface Undo {
  aside: Aside;
  past: Partial<Edited>[];
  future: Partial<Edited>[];
}

/** The undo history of each scene that was left. It is kept while anything, such as a lesson's answer, holds the scene. */
const undoOf = new WeakMap<Scene, Undo>();

function noteUndo(): void {
  const { pastStates, futureStates } = history.getState();
  // A side effect, such as deleting a lesson's step, can be undone only straight away.
  const plain = [...pastStates, useScene.getState(), ...futureStates].every(({ effects }) => !effects?.length);
  undoOf.set(currentScene(), {
    aside: currentAside(),
    past: plain ? pastStates : [],
    future: plain ? futureStates : [],
  });
}

/** Replaces the scene and the view. A scene that has been shown before has its history again, and any other a new one. */
export function showScene(scene: Scene, view: View, stored?: Aside): void {
  noteUndo();
  const { aside = stored, past = [], future = [] } = undoOf.get(scene) ?? {};
  const edited = opened(scene, aside?.left);
  const adopted = (states: Partial<Edited>[]) => states.map((state) => ({ ...state, opening: edited.opening }));
  const [pastStates, futureStates] = [adopted(past), adopted(future)];
  stopPlaying();
  useSession.setState({ shape: undefined, corners: [] });
  useArrangements.setState(aside?.arrangements ?? NO_ARRANGEMENTS, true);
  useView.setState(view, true);
  useScene.setState(edited, true);
  history.setState({ pastStates, futureStates });
}

/** Curves are pinned to be compared with what comes next, so they go along to a view that has none of its own. */
export const withPins = (view: View): View => ({ ...view, pins: view.pins ?? useView.getState().pins });
