// A figure is the panels as they stand on the page: pictures rendered again at full size, all else as vectors.

import { taggedPng, taggedSvg } from "../../core/io/figure-tag";
import { Refusal } from "../../core/scene/refusal";
import { sceneWork } from "../../store/saving/work";
import { snapshot } from "../../view/renderer";
import { usePorts } from "../../view/Viewport";
import { isIos } from "../../workers/browser/device";
import { figureTag } from "./companions";
import { imageOf, svgFile } from "./svg";

export const WIDTHS = [200, 8000];
/** Safari refuses larger canvases. On iOS it leaves them blank, and says nothing. */
const MOST_PIXELS = isIos(navigator) ? 4096 * 4096 : 64e6;
const MARGIN = 8;

function partsOf(panel: HTMLElement) {
  const port = usePorts.getState().ports.find(({ element }) => panel.contains(element));
  const bar = panel.querySelector(".colour-bar");
  const title = panel.dataset.title ?? "";
  if (!port || !bar) throw new Refusal(`"${title}" has no picture yet.`);
  // A figure must agree with the scene that it carries.
  if (panel.querySelector(".stale")) throw new Refusal(`"${title}" is out of date. Wait for the solve to finish.`);
  const vectors = [...panel.querySelectorAll<SVGSVGElement>("svg")];
  return { title, port, vectors, box: port.element.getBoundingClientRect(), bar: bar.getBoundingClientRect() };
}

interface Subject {
  panels: HTMLElement[];
  chart: Element | null;
  /** With the marks on the cells that the diagnosis suspects. */
  diagnosis: boolean;
}

export function figureSvg(
  { panels, chart, diagnosis }: Subject,
  width: number,
  /** Written above the panels. */
  heading?: string | null,
): { svg: string; height: number } {
  const parts = panels.map(partsOf);
  const plot = chart?.getBoundingClientRect();
  const em = Number.parseFloat(getComputedStyle(panels[0]).fontSize);
  const left = Math.min(...parts.map(({ box }) => box.left)) - MARGIN;
  const top = Math.min(...parts.map(({ box }) => box.top)) - (heading ? 3.2 : 1.5) * em - MARGIN;
  const size: [number, number] = [
    Math.max(plot?.right ?? 0, ...parts.map(({ bar }) => bar.right + MARGIN)) - left,
    Math.max(plot?.bottom ?? 0, ...parts.map(({ bar }) => bar.bottom)) + MARGIN - top,
  ];
  const height = Math.round((width * size[1]) / size[0]);
  if (width * height > MOST_PIXELS) {
    const widest = Math.floor(Math.sqrt((MOST_PIXELS * size[0]) / size[1])) - 1;
    throw new Refusal(
      `${width} × ${height} pixels is over this device's limit of ${Math.floor(MOST_PIXELS / 1e5) / 10} million. Choose a width of at most ${widest}.`,
    );
  }
  const leftOut = diagnosis ? "[data-screen-only]" : "[data-screen-only], [data-diagnosis]";
  const content = parts.map(({ title, port, box }) => (
    <g key={port.id} transform={`translate(${box.left - left} ${box.top - top})`}>
      <text y={-0.55 * em} fontSize={em}>
        {title}
      </text>
      <image
        width={box.width}
        height={box.height}
        preserveAspectRatio="none"
        xlinkHref={snapshot(port, width / size[0]).toDataURL()}
      />
    </g>
  ));
  const legend = [...(chart?.querySelectorAll(".legend svg") ?? [])].map((swatch) => {
    const { right, bottom } = swatch.getBoundingClientRect();
    const text = swatch.parentElement?.textContent;
    return (
      <text key={text} x={right - left + 0.2 * em} y={bottom - top - 0.2 * em} fontSize={0.85 * em}>
        {text}
      </text>
    );
  });
  const headline = (
    <text key="heading" x={MARGIN} y={MARGIN + em} fontSize={em} fontWeight="bold">
      {heading}
    </text>
  );
  const svg = svgFile(size, width, [...(heading ? [headline] : []), ...content, ...legend], (file) => {
    for (const vector of [...parts.flatMap(({ vectors }) => vectors), ...(chart?.querySelectorAll("svg") ?? [])]) {
      const copy = vector.cloneNode(true) as SVGSVGElement;
      const { x, y } = vector.getBoundingClientRect();
      copy.setAttribute("x", String(x - left));
      copy.setAttribute("y", String(y - top));
      for (const mark of copy.querySelectorAll(leftOut)) mark.remove();
      file.append(copy);
    }
  });
  return { svg, height };
}

async function rasterised(svg: string, width: number, height: number): Promise<Uint8Array> {
  const image = await imageOf(svg);
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Refusal("This browser cannot make a picture that large.");
  return new Uint8Array(await blob.arrayBuffer());
}

export async function figureFile(subject: Subject, format: "png" | "svg", width: number): Promise<BlobPart> {
  if (!(Number.isInteger(width) && width >= WIDTHS[0] && width <= WIDTHS[1]))
    throw new Refusal(`The width must be a whole number from ${WIDTHS.join(" to ")}.`);
  const work = sceneWork();
  // A frame of a history must say which it is.
  const moment = document.querySelector('.timeline [data-figure="moment"]')?.textContent;
  const { svg, height } = figureSvg(subject, width, moment);
  const packed = await figureTag(work);
  return format === "svg" ? taggedSvg(svg, packed) : taggedPng(await rasterised(svg, width, height), packed);
}
