import { type KeyboardEvent, type PointerEvent, useEffect, useRef } from "react";
import { MOST_ZOOM } from "../../core/io/view";
import { distance, type Point } from "../../core/scene/figures";
import type { Drag } from "../../store/editing/drawing";
import { clamp } from "../../store/helpers";
import { usePointer } from "../../store/session";
import { moveCamera, resetCamera, useView } from "../../store/view";
import { orbited } from "../../view/framing";
import { canScroll, commitTypedText, followPress, swipeScrolls } from "../press";

/** In pixels: how near a mouse or a finger must come. */
const [REACH, FINGER_REACH] = [9, 18];

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const arrowOf = (key: string): Point | undefined => ARROWS[key];

const pixelOf = ({ clientX, clientY }: { clientX: number; clientY: number }, element: Element): Point => {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
};
const between = (a: Point, b: Point): Point => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** What the pointer and the keys do on one kind of picture. All of it is in pixels. */
export interface Handling {
  pixels: Point;
  /** The point of the domain that is read out. */
  pointAt(pixel: Point): Point | undefined;
  /** Begins a press with the main button. If its drag has no `move`, it moves the camera. */
  press(pixel: Point, reach: number): Drag;
  /** Moves the camera as a drag from one pixel to another does. */
  turn(from: Point, to: Point): void;
  /** The same for a pinch, which also comes closer by a factor. */
  zoom(from: Point, to: Point, factor: number): void;
  /** How far an arrow key drags. */
  stride: number;
}

/** The camera of a picture that a drag orbits, down to the `lowest` elevation. */
export const orbiting = (lowest: number): Pick<Handling, "turn" | "zoom" | "stride"> => ({
  turn: (from, to) => moveCamera(orbited(useView.getState().camera, [to[0] - from[0], to[1] - from[1]], lowest)),
  zoom: (_, __, factor) => moveCamera({ zoom: clamp(useView.getState().camera.zoom * factor, 1, MOST_ZOOM) }),
  stride: 20,
});

/** Drawing, selecting, panning, pinching and orbiting on one picture. Returns the props of its element. */
export function usePictureInput(handling: Handling) {
  const ref = useRef<HTMLDivElement>(null);
  const pointers = useRef(new Map<number, Point>());
  const cancelPress = useRef<() => void>(undefined);
  // A drag that pans changes the framing as it goes.
  const latest = useRef(handling);
  latest.current = handling;
  const { pointAt, zoom } = handling;

  useEffect(() => {
    const element = ref.current as HTMLElement;
    const onWheel = (event: WheelEvent) => {
      // Where the page itself scrolls, the wheel is the page's, and a pinch or Ctrl zooms.
      if (canScroll(null) && !event.ctrlKey) return;
      event.preventDefault();
      const pixel = pixelOf(event, element);
      zoom(pixel, pixel, Math.exp(-clamp(event.deltaY * (event.deltaMode ? 20 : 1), -60, 60) / 250));
    };
    // Where there is nothing to scroll, a finger may drag up and down as well.
    const onTouch = (event: TouchEvent) => {
      if (event.cancelable && (event.touches.length > 1 || !swipeScrolls(element))) event.preventDefault();
    };
    const listening = new AbortController();
    element.addEventListener("wheel", onWheel, { passive: false, signal: listening.signal });
    element.addEventListener("touchmove", onTouch, { passive: false, signal: listening.signal });
    return () => listening.abort();
  });
  // A picture can vanish under a held pointer.
  useEffect(() => () => cancelPress.current?.(), []);

  function follow({ nativeEvent, currentTarget: element }: PointerEvent): () => void {
    const start = pixelOf(nativeEvent, element);
    const reach = nativeEvent.pointerType === "touch" ? FINGER_REACH : REACH;
    commitTypedText();
    const tool = nativeEvent.button === 0 && !nativeEvent.shiftKey ? handling.press(start, reach) : undefined;
    let last = start;
    return followPress(nativeEvent, element, {
      drag(event) {
        const pixel = pixelOf(event, element);
        if (tool?.move) {
          tool.move(pixel);
          usePointer.setState({ at: latest.current.pointAt(pixel) });
        } else latest.current.turn(last, pixel);
        last = pixel;
      },
      release: (dragged) => tool?.end(dragged),
    });
  }
  const forget = (event: PointerEvent) => void pointers.current.delete(event.pointerId);

  return {
    ref,
    onPointerDown(event: PointerEvent) {
      if (event.button === 2) return;
      const pixel = pixelOf(event, event.currentTarget);
      event.currentTarget.setPointerCapture(event.pointerId);
      if (event.isPrimary) pointers.current.clear();
      pointers.current.set(event.pointerId, pixel);
      if (pointers.current.size > 1) return;
      cancelPress.current = follow(event);
      usePointer.setState({ at: pointAt(pixel) });
    },
    onPointerMove(event: PointerEvent) {
      const pixel = pixelOf(event, event.currentTarget);
      const last = pointers.current.get(event.pointerId);
      if (!last) usePointer.setState({ at: pointAt(pixel) });
      if (!last) return;
      pointers.current.set(event.pointerId, pixel);
      const other = [...pointers.current].find(([id]) => id !== event.pointerId)?.[1];
      if (other)
        zoom(between(last, other), between(pixel, other), distance(pixel, other) / (distance(last, other) || 1));
    },
    onPointerUp: forget,
    onPointerCancel: forget,
    onPointerLeave: () => usePointer.setState({ at: undefined }),
    onKeyDown(event: KeyboardEvent) {
      const { pixels, turn, stride } = handling;
      const middle = between([0, 0], pixels);
      const arrow = event.altKey ? arrowOf(event.key) : undefined;
      if (event.target !== event.currentTarget) return;
      if (arrow) turn(middle, [middle[0] + stride * arrow[0], middle[1] - stride * arrow[1]]);
      else if (event.ctrlKey || event.metaKey) return;
      else if (event.key === "+" || event.key === "=" || event.key === "-")
        zoom(middle, middle, event.key === "-" ? 1 / 1.4 : 1.4);
      else if (event.key === "0") resetCamera();
      else return;
      event.preventDefault();
    },
  };
}
