// A drag, from its press to its release. Its edits make one undo step, and a cancelled one leaves no trace.

import { useSession } from "../session";
import { useView } from "../view";
import { history, useGesture, useScene } from "./scene";

let restore: (() => void) | undefined;

export function beginGesture(onPicture = false): void {
  const [edited, view, { shape }] = [useScene.getState(), useView.getState(), useSession.getState()];
  const [pastStates, futureStates] = [[...history.getState().pastStates], [...history.getState().futureStates]];
  restore = () => {
    // A link or a file that was on its way may have opened since.
    if (useScene.getState().opening !== edited.opening) return;
    useScene.setState(edited, true);
    history.setState({ pastStates, futureStates });
    useView.setState(view, true);
    useSession.setState({ shape });
  };
  useGesture.setState({ dragging: true, drawnOn: onPicture ? edited.scene : undefined });
}

export function endGesture(): void {
  restore = undefined;
  history.getState().resume();
  useGesture.setState({ dragging: false, drawnOn: undefined });
}

/** Puts back the scene, its history, the view and the selection as they were at the press. */
export function cancelGesture(): void {
  restore?.();
  endGesture();
}
