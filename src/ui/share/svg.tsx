import type { ReactNode } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";

/** A whole SVG file on white. `fill` may add elements that React does not make. */
export function svgFile(
  box: [number, number],
  width: number,
  content: ReactNode,
  fill?: (svg: SVGSVGElement) => void,
): string {
  const holder = document.createElement("div");
  const root = createRoot(holder);
  flushSync(() =>
    root.render(
      // biome-ignore lint/a11y/noSvgWithoutTitle: a figure's caption belongs to the paper that it goes into.
      <svg
        width={width}
        height={Math.round((width * box[1]) / box[0])}
        viewBox={`0 0 ${box.join(" ")}`}
        color="#000"
        fontFamily="Helvetica, Arial, sans-serif"
      >
        <rect x={-1} y={-1} width={box[0] + 2} height={box[1] + 2} fill="#fff" />
        {content}
      </svg>,
    ),
  );
  const svg = holder.firstElementChild?.cloneNode(true) as SVGSVGElement;
  root.unmount();
  fill?.(svg);
  return new XMLSerializer().serializeToString(svg);
}

export async function imageOf(svg: string): Promise<HTMLImageElement> {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}
