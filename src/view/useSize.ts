import { useCallback, useState } from "react";
import type { Point } from "../core/scene/figures";

/** An element's size and the size of its type, kept up to date. */
export function useSize(): [ref: (element: HTMLElement | null) => void, pixels: Point, em: number] {
  const [measured, setMeasured] = useState<{ pixels: Point; em: number }>({ pixels: [0, 0], em: 13 });
  const ref = useCallback((element: HTMLElement | null) => {
    if (!element) return;
    const observer = new ResizeObserver(([{ contentRect }]) => {
      setMeasured({
        pixels: [contentRect.width, contentRect.height],
        em: Number.parseFloat(getComputedStyle(element).fontSize),
      });
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [ref, measured.pixels, measured.em];
}
