import { Camera, type WebGLRenderer, WebGLRenderTarget } from "three";
import { type Port, pixelRatio, usePorts, waveTurn } from "./Viewport";

/** The shaders place their own vertices, so three.js only needs a camera for form's sake. */
const camera = new Camera();
let shared: WebGLRenderer | undefined;

export function adoptRenderer(renderer: WebGLRenderer): void {
  shared = renderer;
  renderer.autoClear = false;
}

type Edges = Pick<DOMRect, (typeof EDGES)[number]>;
const EDGES = ["left", "top", "right", "bottom"] as const;

interface Place {
  box: DOMRect;
  /** The part of it that its scrolling ancestors leave visible. */
  part: Edges;
}

/** The part of a box that the scrolling ancestors of its element leave visible. Many ports share their `clips`. */
function visiblePart(element: Element, box: Edges, clips: Map<Element, Edges>): Edges {
  const clip = element.parentElement?.closest("[data-clip]");
  if (!clip) return box;
  const outer = clips.get(clip) ?? visiblePart(clip, clip.getBoundingClientRect(), clips);
  clips.set(clip, outer);
  return {
    left: Math.max(box.left, outer.left),
    top: Math.max(box.top, outer.top),
    right: Math.min(box.right, outer.right),
    bottom: Math.min(box.bottom, outer.bottom),
  };
}

/** Neighbours count too, since both may round to the same device pixel. */
const touch = (a: Edges, b: Edges): boolean =>
  a.left < b.right + 1 && b.left < a.right + 1 && a.top < b.bottom + 1 && b.top < a.bottom + 1;
const alike = (a: Place, b?: Place): boolean =>
  b !== undefined && EDGES.every((edge) => a.box[edge] === b.box[edge] && a.part[edge] === b.part[edge]);

/** Where each port that can be seen lies, in drawing order. */
function placePorts(canvas: DOMRect): Map<Port, Place> {
  const [places, clips] = [new Map<Port, Place>(), new Map<Element, Edges>()];
  for (const port of usePorts.getState().ports) {
    const box = port.element.getBoundingClientRect();
    const part = visiblePart(port.element, box, clips);
    if (part.right > part.left && part.bottom > part.top && touch(part, canvas)) places.set(port, { box, part });
  }
  return places;
}

/** The ports whose content has changed, and the layout that the canvas shows. */
const changed = new Set<Port>();
let drawnPlaces = new Map<Port, Place>();
let drawnSize = "";

const sizeOf = ({ domElement }: WebGLRenderer): string => `${domElement.width} ${domElement.height}`;

export const markChanged = (port: Port): void => void changed.add(port);

/** Turns every moving wave to ωt = `degrees`. Returns whether that leaves anything to draw. */
export function turnWaves(degrees: number): boolean {
  const turn = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  if (String(turn) === String(waveTurn.value)) return false;
  waveTurn.value = turn;
  for (const port of usePorts.getState().ports)
    if (port.scene.children.some(({ userData }) => userData.waving)) changed.add(port);
  return changed.size > 0;
}

export function forgetDrawing(): void {
  drawnSize = "";
}

/** The canvas keeps its pixels between frames, so only what has changed or moved is drawn again. */
export function drawPorts(renderer: WebGLRenderer): void {
  const canvas = renderer.domElement.getBoundingClientRect();
  const places = placePorts(canvas);
  pixelRatio.value = renderer.getPixelRatio();
  // Until something has been rendered, three.js would clear to opaque black, and hide the page.
  renderer.setClearColor(0, 0);
  if (sizeOf(renderer) !== drawnSize) {
    renderer.setScissorTest(false);
    renderer.clear();
    drawnPlaces.clear();
  }
  renderer.setScissorTest(true);
  const wiped: Edges[] = [];
  const wipe = (part: Edges) => {
    const { left, top, right, bottom } = part;
    renderer.setScissor(left - canvas.left, canvas.bottom - bottom, right - left, bottom - top);
    renderer.clear();
    wiped.push(part);
  };
  for (const [port, place] of drawnPlaces) if (!alike(place, places.get(port))) wipe(place.part);
  for (const [port, place] of places) {
    const { box, part } = place;
    const intact = alike(place, drawnPlaces.get(port)) && !wiped.some((other) => touch(part, other));
    if (intact && !changed.has(port)) continue;
    renderer.setViewport(box.left - canvas.left, canvas.bottom - box.bottom, box.width, box.height);
    wipe(part);
    renderer.render(port.scene, camera);
  }
  drawnPlaces = places;
  drawnSize = sizeOf(renderer);
  changed.clear();
}

/** Renders one port again at `scale` pixels per CSS pixel, on white. */
export function snapshot({ element, scene }: Port, scale: number): HTMLCanvasElement {
  if (!shared || shared.getContext().isContextLost()) throw new Error("Pictures cannot be drawn without WebGL.");
  const box = element.getBoundingClientRect();
  const ratio = Math.min(scale, shared.capabilities.maxTextureSize / Math.max(box.width, box.height));
  const [width, height] = [box.width, box.height].map((side) => Math.max(1, Math.round(side * ratio)));
  const target = new WebGLRenderTarget(width, height, { samples: width * height < 4e6 ? 4 : 0 });
  const pixels = new Uint8Array(4 * width * height);
  pixelRatio.value = ratio;
  shared.setRenderTarget(target);
  shared.setClearColor(0xffffff, 1);
  shared.clear();
  shared.render(scene, camera);
  shared.setRenderTarget(null);
  shared.readRenderTargetPixels(target, 0, 0, width, height, pixels);
  target.dispose();

  const image = new ImageData(width, height);
  for (let row = 0; row < height; row++)
    image.data.set(pixels.subarray(4 * width * row, 4 * width * (row + 1)), 4 * width * (height - 1 - row));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** For tests and benchmarks of memory and idleness. */
export const rendererCounts = () => ({ ...shared?.info.memory, renders: shared?.info.render.frame });
