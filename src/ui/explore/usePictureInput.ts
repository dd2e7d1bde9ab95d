import { type KeyboardEvent, type PointerEvent, useEffect, useRef } from "react";
import { MOST_ZOOM } from "../../core/io/view";
import { pointAt as pointOf, sharesAt } from "../../core/mesh/grid";
import { distance, type Point } from "../../core/scene/figures";
import { beginDrag, selectPlace } from "../../store/editing/drawing";
import { clamp } from "../../store/helpers";
import { continuumOf } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { usePointer } from "../../store/session";
import { moveCamera, resetCamera, useView } from "../../store/view";
import { type Flat, orbited, pickSurface } from "../../view/framing";
import { placeDrawnAt } from "../../view/warp";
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

/** Drawing, selecting, panning, pinching and orbiting on one picture. Returns the props of its element. */
export function usePictureInput(flat: Flat, picture: Picture | undefined, surface: boolean) {
  const ref = useRef<HTMLDivElement>(null);
  const pointers = useRef(new Map<number, Point>());
  const cancelPress = useRef<() => void>(undefined);
  // A drag that pans changes the framing as it goes.
  const framing = useRef(flat);
  framing.current = flat;

  const pointAt = (pixel: Point) => {
    if (surface) return picture && pickSurface(picture, flat.pixels, useView.getState().camera, pixel);
    const point = flat.toDomain(pixel);
    return picture?.apart ? pointOf(picture.grid, placeDrawnAt(picture.medium, sharesAt(picture.grid, point))) : point;
  };
  const zoom = (from: Point, to: Point, factor: number) =>
    moveCamera(
      surface ? { zoom: clamp(useView.getState().camera.zoom * factor, 1, MOST_ZOOM) } : flat.moved(from, to, factor),
    );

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
    const reach = (nativeEvent.pointerType === "touch" ? FINGER_REACH : REACH) / flat.scale;
    const draws = !surface && nativeEvent.button === 0 && !nativeEvent.shiftKey;
    commitTypedText();
    const tool = draws ? beginDrag(flat.toDomain(start), reach, continuumOf(picture?.part)) : undefined;
    let last = start;
    return followPress(nativeEvent, element, {
      drag(event) {
        const pixel = pixelOf(event, element);
        if (tool?.move) tool.move(framing.current.toDomain(pixel));
        else if (surface) moveCamera(orbited(useView.getState().camera, [pixel[0] - last[0], pixel[1] - last[1]]));
        else moveCamera(framing.current.moved(last, pixel));
        last = pixel;
      },
      release(dragged) {
        const clicked = !dragged && surface && pointAt(start);
        if (clicked) selectPlace(clicked);
        tool?.end(dragged);
      },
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
      if (!last || !surface) usePointer.setState({ at: pointAt(pixel) });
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
      const middle = between([0, 0], flat.pixels);
      const arrow = event.altKey ? arrowOf(event.key) : undefined;
      if (arrow)
        moveCamera(
          surface
            ? orbited(useView.getState().camera, [20 * arrow[0], -20 * arrow[1]])
            : flat.moved(middle, [middle[0] - 40 * arrow[0], middle[1] + 40 * arrow[1]]),
        );
      else if (event.ctrlKey || event.metaKey) return;
      else if (event.key === "+" || event.key === "=" || event.key === "-")
        zoom(middle, middle, event.key === "-" ? 1 / 1.4 : 1.4);
      else if (event.key === "0") resetCamera();
      else return;
      event.preventDefault();
    },
  };
}
