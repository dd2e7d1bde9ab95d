import { rgb } from "d3-color";
import { type PointerEvent, useLayoutEffect, useRef, useState } from "react";
import type { Box, Point } from "../../core/scene/figures";
import type { Palette } from "../../store/pictures/colouring";
import { PALETTES } from "../../view/palettes";

/** Paints a canvas from a level between 0 and 1 at each place, in shares of its sides. NaN stays clear. */
export function paintLevels(
  context: CanvasRenderingContext2D,
  palette: Palette,
  levelAt: (place: Point) => number,
): void {
  const { width, height } = context.canvas;
  const colours = Array.from({ length: 256 }, (_, k) => rgb(PALETTES[palette](k / 255)));
  const image = context.createImageData(width, height);
  for (let k = 0; k < width * height; k++) {
    const colour =
      colours[
        Math.round(
          255 *
            Math.min(
              1,
              Math.max(0, levelAt([((k % width) + 0.5) / width, 1 - (Math.floor(k / width) + 0.5) / height])),
            ),
        )
      ];
    if (colour) image.data.set([colour.r, colour.g, colour.b, 255], 4 * k);
  }
  context.putImageData(image, 0, 0);
}

interface Props {
  label: string;
  /** The picture's sides in any unit, and the pixels along the longer. */
  size: Point;
  pixels: number;
  paint(context: CanvasRenderingContext2D): void;
  /** Called with a dragged rectangle, in shares of the sides. */
  onCrop?(box: Box): void;
}

/** A plain canvas, since the shared WebGL one lies under any dialog. */
export function Preview({ label, size, pixels, paint, onCrop }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [drag, setDrag] = useState<[Point, Point]>();
  const [width, height] = size.map((side) => Math.max(8, Math.round((pixels * side) / Math.max(...size))));
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    context?.clearRect(0, 0, width, height);
    if (context) paint(context);
  }, [paint, width, height]);
  const placeOf = ({ clientX, clientY, currentTarget }: PointerEvent): Point => {
    const box = currentTarget.getBoundingClientRect();
    return [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height].map((share) =>
      Math.min(1, Math.max(0, share)),
    ) as Point;
  };
  const box = drag && ([Math.min, Math.max].flatMap((pick) => [0, 1].map((d) => pick(drag[0][d], drag[1][d]))) as Box);
  const cropping = onCrop && {
    onPointerDown(event: PointerEvent) {
      event.currentTarget.setPointerCapture(event.pointerId);
      setDrag([placeOf(event), placeOf(event)]);
    },
    onPointerMove: (event: PointerEvent) => drag && setDrag([drag[0], placeOf(event)]),
    onPointerUp: () => box && (box[2] - box[0]) * width > 6 && (box[3] - box[1]) * height > 6 && onCrop(box),
    onPointerCancel: () => setDrag(undefined),
    onLostPointerCapture: () => setDrag(undefined),
  };
  return (
    <span className={onCrop ? "preview crops" : "preview"} {...cropping}>
      <canvas ref={canvas} width={width} height={height} role="img" aria-label={label} />
      {box && (
        <span style={{ inset: `${100 - 100 * box[3]}% ${100 - 100 * box[2]}% ${100 * box[1]}% ${100 * box[0]}%` }} />
      )}
    </span>
  );
}
