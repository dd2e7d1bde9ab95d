import { closePolygon } from "../store/editing/drawing";
import { history, useGesture } from "../store/editing/scene";
import { deleteShape, duplicateShape, nudgeShape } from "../store/editing/shapes";
import { stepBy, togglePlaying } from "../store/pictures/playback";
import { moveSelection } from "../store/pictures/target";
import { useSession } from "../store/session";
import { goToStep, useLesson } from "../store/teaching/lesson";
import { chooseTool } from "./explore/Toolbar";
import { arrowOf } from "./explore/usePictureInput";
import { toggleFullScreen } from "./layout";
import { chooseFile, save } from "./share/files";

/** Clickers send Page Up and Page Down, or the side arrows. */
const TURNS: Record<string, number> = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };

function actionFor(event: KeyboardEvent): (() => unknown) | undefined {
  const { key, ctrlKey, metaKey, shiftKey, altKey, repeat, target } = event;
  const within = (selector: string) => target instanceof Element && target.closest(selector) !== null;
  const { shape, corners, presentation, dialog } = useSession.getState();
  const { lesson, step } = useLesson.getState();
  if (dialog || altKey || within("[role=menu]") || useGesture.getState().dragging) return undefined;
  const turn =
    Object.hasOwn(TURNS, key) && lesson && !ctrlKey && !metaKey ? () => goToStep(step + TURNS[key]) : undefined;
  if (turn && key.startsWith("Page") && !within("textarea")) return turn;
  const typing = within("textarea, input:not([type=range], [type=checkbox])");
  if (ctrlKey || metaKey) {
    const { undo, redo } = history.getState();
    // Free text has the browser's undo. A field that commits its text to the scene has the scene's.
    const undoes = !typing || within("[data-commits]");
    const commands: Record<string, (() => unknown) | false> = {
      z: undoes && (shiftKey ? redo : undo),
      y: undoes && redo,
      d: !typing && duplicateShape,
      s: save,
      o: chooseFile,
    };
    return commands[key.toLowerCase()] || undefined;
  }
  if (typing) return undefined;
  if (key === "Escape") return () => chooseTool("select");
  if (key === "Enter" && corners.length) return closePolygon;
  if (shape && (key === "Delete" || key === "Backspace")) return deleteShape;
  if (document.querySelector(".timeline") && !within("select")) {
    // Space belongs to a focused button, so K plays too.
    if (key === "k" || (key === " " && !within("button, summary, [type=checkbox]")))
      return repeat ? () => {} : togglePlaying;
    if (key === "," || key === ".") return () => stepBy(key === "," ? -1 : 1);
  }
  if (within("input, select")) return undefined;
  if (key === "f" && presentation !== "desk") return toggleFullScreen;
  if (turn && presentation === "projector") return turn;
  const arrow = arrowOf(key);
  if (arrow && shape) return () => nudgeShape(arrow.map((cells) => cells * (shiftKey ? 10 : 1)) as [number, number]);
  return arrow && within(".picture") ? () => moveSelection(arrow) : turn;
}

export function onShortcut(event: KeyboardEvent): void {
  const action = event.defaultPrevented ? undefined : actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
}
