// Showing another scene, as opposed to editing this one.
import * as z from "zod";
import type { View } from "../core/io/view";
import type { Scene } from "../core/study/scene";
import { arrangementsSchema, NO_ARRANGEMENTS, useArrangements } from "./arrangements";
import { leftSchema, NOTHING_LEFT } from "./left";
import { stopPlaying } from "./playback";
import { currentLeft, history, opened, useScene } from "./scene";
import { useSession } from "./session";
import { useView } from "./view";

/** What a scene's other problems, methods and meshes were left with. Autosaves hold it; files and links do not. */
export const asideSchema = z
  .object({ left: leftSchema, arrangements: arrangementsSchema })
  .catch({ left: NOTHING_LEFT, arrangements: NO_ARRANGEMENTS });

export type Aside = z.output<typeof asideSchema>;

export const currentAside = (): Aside => ({ left: currentLeft(), arrangements: useArrangements.getState() });

/** Replaces the scene and the view, and starts a new history. */
export function showScene(scene: Scene, view: View, aside?: Aside): void {
  stopPlaying();
  useSession.setState({ shape: undefined, corners: [] });
  useArrangements.setState(aside?.arrangements ?? NO_ARRANGEMENTS, true);
  useView.setState(view, true);
  useScene.setState(opened(scene, aside?.left), true);
  history.getState().clear();
}

/** Curves are pinned to be compared with what comes next, so they go along to a view that has none of its own. */
export const withPins = (view: View): View => ({ ...view, pins: view.pins ?? useView.getState().pins });
