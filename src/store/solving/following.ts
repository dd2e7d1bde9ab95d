// Keeps the picture of the medium under a dragging pointer, however long the solves take.

import { create } from "zustand";
import { same } from "../../core/scene/same";
import { meshFor } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { currentScene, useGesture, useScene } from "../editing/scene";
import { tried } from "../helpers";
import { isQuickToSample, quickMedium } from "../pictures/quick-medium";
import { fieldsShown, useView } from "../view";
import { Lane, runJob } from "./jobs";
import { type Origin, useResults } from "./results";

/** A medium that is newer than the results' own. It has a store of its own, so that a move renders only its panel. */
export const useDraggedMedium = create<{ dragged?: Origin }>(() => ({}));

const lane = new Lane("follow");

const mediumIn = ({ parameters, medium, perforations }: Scene) => [parameters, medium, perforations];
const settingIn = (scene: Scene) => [scene.domain, meshFor(scene), scene.problem];

/** One job runs at a time, and the next takes the scene as it stands by then. */
function sampleInWorker(): void {
  if (lane.busy) return;
  void lane.start("Mesh and medium", async (signal) => {
    for (let scene: Scene | undefined; !signal.aborted && scene !== currentScene(); ) {
      scene = currentScene();
      const { value: medium } = await runJob("medium", scene, signal);
      if (medium) useDraggedMedium.setState({ dragged: { scene, medium } });
    }
  });
}

function stopFollowing(): void {
  lane.cancel();
  if (useDraggedMedium.getState().dragged) useDraggedMedium.setState({ dragged: undefined });
}

function follow(scene: Scene, before: Scene): void {
  const [{ drawn }, view] = [useResults.getState(), useView.getState()];
  const isWatched = useGesture.getState().dragging && view.mode === "explore" && fieldsShown(view).includes("medium");
  if (!isWatched || !drawn || drawn.scene === scene || !same(settingIn(drawn.scene), settingIn(scene))) stopFollowing();
  else if (same(mediumIn(scene), mediumIn(before))) return;
  else if (!isQuickToSample(scene, drawn.medium)) sampleInWorker();
  else {
    // A scene that is refused keeps the last picture, and its solve gives the reason.
    const { value: medium } = tried(() => quickMedium(scene));
    if (medium) useDraggedMedium.setState({ dragged: { scene, medium } });
  }
}

export function startFollowing(): void {
  useScene.subscribe(({ scene }, before) => scene !== before.scene && follow(scene, before.scene));
  useResults.subscribe(({ drawn }, before) => {
    if (drawn !== before.drawn && (!drawn || drawn.scene === currentScene())) stopFollowing();
  });
  // From here on the solve brings the medium, or asks for it first if it is slow.
  useGesture.subscribe(({ dragging }) => dragging || lane.cancel());
}
