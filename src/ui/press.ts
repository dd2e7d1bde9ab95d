// What every draggable thing shares: a finger that scrolls the page never drags, and a cancelled press undoes itself.
import { beginGesture, cancelGesture, endGesture } from "../store/editing/gesture";

/** In pixels: how far a click or a tap may wander. */
const [SLOP, FINGER_SLOP] = [4, 8];

interface PressListener {
  /** The pointer has moved, and means to drag. */
  drag(event: PointerEvent): void;
  /** It has been let go, after a drag or as a click. */
  release(dragged: boolean): void;
  /** The browser took it, or Escape was pressed. The scene and the view are already as they were. */
  cancel?(): void;
}

/** Whether an element or an ancestor scrolls. `null` is the page. */
export function canScroll(element: Element | null): boolean {
  if (!element) return document.documentElement.scrollHeight > innerHeight + 1 || window.parent !== window;
  const scrolls =
    element.scrollHeight > element.clientHeight + 1 && /auto|scroll/.test(getComputedStyle(element).overflowY);
  return scrolls || canScroll(element.parentElement);
}

/** Whether a swipe up or down that starts here scrolls something. */
export const swipeScrolls = (element: Element): boolean =>
  getComputedStyle(element).touchAction !== "none" && canScroll(element);

/** A field commits when it loses the focus, which a press would bring about only after it had taken the scene. */
export function commitTypedText(): void {
  if (document.activeElement?.matches("input:not([type=range])")) (document.activeElement as HTMLElement).blur();
}

/** Follows a pointer from its press to its end, as one gesture. Returns what cancels it. */
export function followPress(press: PointerEvent, element: Element, listener: PressListener): () => void {
  const finger = press.pointerType !== "mouse";
  const mayScroll = finger && swipeScrolls(element);
  const following = new AbortController();
  let state: "pressed" | "dragging" | "scrolling" = "pressed";

  const cancel = () => {
    if (following.signal.aborted) return;
    following.abort();
    cancelGesture();
    listener.cancel?.();
  };
  const move = (event: PointerEvent) => {
    // The button was let go where the page could not see it, as in another window.
    if (!finger && !event.buttons) return release();
    const [across, down] = [event.clientX - press.clientX, event.clientY - press.clientY].map(Math.abs);
    // The browser sends a few moves before it decides to scroll, so the direction of the first ones decides here too.
    if (state === "pressed" && Math.hypot(across, down) >= (finger ? FINGER_SLOP : SLOP))
      state = mayScroll && down >= across ? "scrolling" : "dragging";
    if (state === "dragging") listener.drag(event);
  };
  const release = () => {
    if (state === "scrolling") return cancel();
    following.abort();
    listener.release(state === "dragging");
    endGesture();
  };

  const options = { signal: following.signal, capture: true };
  const own = (handle: (event: PointerEvent) => void) => (event: PointerEvent) =>
    event.pointerId === press.pointerId && handle(event);
  addEventListener("pointermove", own(move), options);
  addEventListener("pointerup", own(release), options);
  addEventListener("pointercancel", own(cancel), options);
  // A second finger makes a pinch of it.
  addEventListener("pointerdown", cancel, options);
  if (!finger) addEventListener("contextmenu", cancel, options);
  addEventListener("keydown", ({ key }) => key === "Escape" && cancel(), options);
  commitTypedText();
  beginGesture(element.matches(".picture"));
  return cancel;
}
