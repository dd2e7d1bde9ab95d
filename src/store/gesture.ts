// A drag, from its press to its release. Its edits make one undo step, and a cancelled one leaves no trace.
import { checkpoint, history, useGesture } from "./scene";
import { useSession } from "./session";
import { useView } from "./view";

let restore: (() => void) | undefined;

export function beginGesture(): void {
  const [restoreScene, view] = [checkpoint(), useView.getState()];
  const { shape } = useSession.getState();
  restore = () => {
    restoreScene();
    useView.setState(view, true);
    useSession.setState({ shape });
  };
  useGesture.setState({ dragging: true });
}

export function endGesture(): void {
  restore = undefined;
  history.getState().resume();
  useGesture.setState({ dragging: false });
}

/** Puts back the scene, its history, the view and the selection as they were at the press. */
export function cancelGesture(): void {
  restore?.();
  endGesture();
}
