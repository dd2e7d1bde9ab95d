import { Camera, type WebGLRenderer, WebGLRenderTarget } from "three";
import { type Port, pixelRatio, usePorts, waveTurn } from "./viewports";

/** The shaders place their own vertices, so three.js only needs a camera for form's sake. */
const camera = new Camera();
let shared: WebGLRenderer | undefined;

export function adoptRenderer(renderer: WebGLRenderer): void {
  shared = renderer;
  renderer.autoClear = false;
}

/** The part of an element that its scrolling ancestors leave visible. */
function visiblePart(element: HTMLElement) {
  let { left, top, right, bottom } = element.getBoundingClientRect();
  for (let clip = element.closest("[data-clip]"); clip; clip = clip.parentElement?.closest("[data-clip]") ?? null) {
    const box = clip.getBoundingClientRect();
    [left, top, right, bottom] = [
      Math.max(left, box.left),
      Math.max(top, box.top),
      Math.min(right, box.right),
      Math.min(bottom, box.bottom),
    ];
  }
  return { left, top, right, bottom };
}

/** Changes whenever a port moves, so that the page's other changes need not redraw. */
const layoutSignature = (): string =>
  JSON.stringify([
    shared?.domElement.width,
    shared?.domElement.height,
    usePorts.getState().ports.map(({ id, element }) => [id, element.getBoundingClientRect(), visiblePart(element)]),
  ]);

/** The ports whose content has changed, and the layout that the canvas shows. */
const changed = new Set<Port>();
let drawnLayout = "";

export const markChanged = (port: Port): void => void changed.add(port);
export const hasMoved = (): boolean => layoutSignature() !== drawnLayout;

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
  drawnLayout = "";
}

/** The canvas keeps its pixels between frames, so only what has changed or moved is drawn again. */
export function drawPorts(renderer: WebGLRenderer): void {
  const canvas = renderer.domElement.getBoundingClientRect();
  const layout = layoutSignature();
  const everything = layout !== drawnLayout;
  drawnLayout = layout;
  pixelRatio.value = renderer.getPixelRatio();
  renderer.setScissorTest(false);
  // Until something has been rendered, three.js would clear to opaque black, and hide the page.
  renderer.setClearColor(0, 0);
  if (everything) renderer.clear();
  renderer.setScissorTest(true);
  for (const port of usePorts.getState().ports.filter((each) => everything || changed.has(each))) {
    const box = port.element.getBoundingClientRect();
    const { left, top, right, bottom } = visiblePart(port.element);
    if (right <= left || bottom <= top || bottom < canvas.top || top > canvas.bottom) continue;
    renderer.setViewport(box.left - canvas.left, canvas.bottom - box.bottom, box.width, box.height);
    renderer.setScissor(left - canvas.left, canvas.bottom - bottom, right - left, bottom - top);
    renderer.clear();
    renderer.render(port.scene, camera);
  }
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
