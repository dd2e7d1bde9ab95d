// The build runs this in Node; the page gets only the pictures. Each shows a scene's medium under its coarse cells, and its solution.
// A solid is shown on its middle plane.

import { rgb } from "d3-color";
import { encode } from "fast-png";
import { EXAMPLES } from "../../content/examples";
import { LESSONS } from "../../content/lessons";
import { loadPaper, PAPERS } from "../../content/papers";
import { type Medium, mediumRaster, type Raster, sampleRaster, stateRaster } from "../../core/display/raster";
import { gridOf } from "../../core/mesh/grid";
import { timeOf } from "../../core/physics/posed";
import { createEngine } from "../../core/runtime/engine";
import { loadScene, type Scene } from "../../core/study/scene/load";
import { Study } from "../../core/study/solve";
import { clamp } from "../../store/helpers";
import { type Colouring, colouringOf, type Palette } from "../../store/pictures/colouring";
import { coloursOf } from "../../view/palettes";

const [WIDTH, HEIGHT, GAP] = [228, 112, 4];
/** Fine cells across the solution's mesh. More would hardly show, and would slow the build. */
const CELLS = 48;
/** Colours per half. Few make the file small, and their bands read as contours. */
const LEVELS = 20;
const [CLEAR, LINE, FRACTURE, FIRST_LEVEL] = [0, 1, 2, 3];

interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The two halves stand side by side, or one above the other if the domain is long. */
function framesFor([x, y]: readonly number[]): Frame[] {
  const [across, down] = x > 2 * y ? [1, 2] : [2, 1];
  const scale = Math.min((WIDTH - GAP * (across - 1)) / across / x, (HEIGHT - GAP * (down - 1)) / down / y);
  const [width, height] = [Math.floor(scale * x), Math.floor(scale * y)];
  const left = Math.floor((WIDTH - across * (width + GAP) + GAP) / 2);
  const top = Math.floor((HEIGHT - down * (height + GAP) + GAP) / 2);
  return [0, 1].map((k) => ({
    left: left + k * (across - 1) * (width + GAP),
    top: top + k * (down - 1) * (height + GAP),
    width,
    height,
  }));
}

function paint(pixels: Uint8Array, frame: Frame, raster: Raster, medium: Medium, colouring: Colouring, first: number) {
  const scaled = colouring.logarithmic ? Math.log : (value: number) => value;
  const [low, high] = colouring.range.map(scaled);
  for (let j = 0; j < frame.height; j++) {
    for (let i = 0; i < frame.width; i++) {
      const value = sampleRaster(raster, medium, [(i + 0.5) / frame.width, 1 - (j + 0.5) / frame.height]);
      const level = clamp(Math.floor((LEVELS * (scaled(value) - low)) / (high - low)), 0, LEVELS - 1);
      pixels[(frame.top + j) * WIDTH + frame.left + i] = Number.isNaN(value) ? CLEAR : first + level;
    }
  }
}

/** `ends` lists x and y of both ends of each line, in shares of the domain's sides. */
function rule(pixels: Uint8Array, { left, top, width, height }: Frame, ends: ArrayLike<number>, colour: number) {
  const pixel = (share: number, count: number) => clamp(Math.floor(share * count + 1e-6), 0, count - 1);
  for (let k = 0; k < ends.length; k += 4) {
    const [dx, dy] = [ends[k + 2] - ends[k], ends[k + 3] - ends[k + 1]];
    const steps = Math.ceil(Math.max(width * Math.abs(dx), height * Math.abs(dy))) || 1;
    for (let n = 0; n <= steps; n++) {
      const [x, y] = [ends[k] + (n / steps) * dx, ends[k + 1] + (n / steps) * dy];
      const at = (top + pixel(1 - y, height)) * WIDTH + left + pixel(x, width);
      // Coarse edges lie under the medium's features, which matter more.
      if (colour !== LINE || (pixels[at] >= FIRST_LEVEL && pixels[at] < FIRST_LEVEL + LEVELS / 3)) pixels[at] = colour;
    }
  }
}

const engine = createEngine();

/** The same problem for the fine solver alone, on a plain grid with about `across` cells along its longer side. */
function sketchOf(scene: Scene, across: number): Promise<Study> {
  const { size, fine } = gridOf(scene);
  const refine = Math.ceil(Math.min(Math.max(...fine), across) / 8);
  const coarse = size.map((side) => Math.ceil((8 * side) / Math.max(...size)));
  const mesh =
    scene.mesh.cells === "disc"
      ? { cells: "disc", partition: "triangles", coarse: [2, 2], refine: 8 }
      : { cells: "quads", coarse, refine };
  return Study.begin(loadScene({ ...scene, mesh, method: { type: "fine" } }), engine, {}, true);
}

/** The coarse edges, where they are a grid that is wide enough to see. */
function coarseEdges({ mesh: { coarse, partition } }: Scene): number[] {
  if (partition || Math.max(...coarse) > 16) return [];
  const [xs, ys] = coarse.map((count) => Array.from({ length: count + 1 }, (_, k) => k / count));
  return [...xs.flatMap((x) => [x, 0, x, 1]), ...ys.flatMap((y) => [0, y, 1, y])];
}

/** A PNG file. The scene's method plays no part in it. */
export async function thumbnailOf(scene: Scene): Promise<Uint8Array> {
  const medium = mediumRaster((await sketchOf(scene, HEIGHT)).model);
  const sketch = await sketchOf(scene, CELLS);
  const { stepHistory, ...last } = await sketch.solveReference();
  // By its end a flood has filled the picture, and heat has left it.
  const whole = stateRaster(
    sketch.model,
    timeOf(scene.problem) ? stepHistory.kept[Math.ceil(stepHistory.kept.length / 5)] : last,
  );
  const waves = whole.parts?.kind === "complex";
  const solution = waves && whole.parts ? whole.parts.x : whole;
  const palettes: Palette[] = ["medium", waves ? "signed" : "solution"];

  const pixels = new Uint8Array(WIDTH * HEIGHT);
  const [first, second] = framesFor(gridOf(scene).size);
  paint(pixels, first, medium, medium, colouringOf([medium], palettes[0], true), FIRST_LEVEL);
  rule(pixels, first, coarseEdges(scene), LINE);
  for (const ends of medium.fractures ?? []) rule(pixels, first, ends, FRACTURE);
  const colouring = colouringOf([solution], palettes[1], false);
  paint(pixels, second, solution, mediumRaster(sketch.model), colouring, FIRST_LEVEL + LEVELS);

  const colours = [
    ...["#ffffff00", "#9db8d6", "#08306b"].map((hex) => rgb(hex)),
    ...palettes.flatMap((name) => coloursOf(name, LEVELS)),
  ];
  const palette = colours.map(({ r, g, b, opacity }) => [r || 0, g || 0, b || 0, 255 * opacity]);
  return encode({ width: WIDTH, height: HEIGHT, data: pixels, channels: 1, palette });
}

/** The scene that stands for each entry of the gallery, by the name of its picture. */
export async function subjects(): Promise<Map<string, Scene>> {
  const scenes = new Map(EXAMPLES.map(({ id, scene }) => [`examples-${id}`, loadScene(scene)]));
  // A lesson's first step often shows a uniform medium, for comparison.
  for (const [id, { steps }] of Object.entries(LESSONS)) scenes.set(`lessons-${id}`, loadScene(steps[1].scene));
  for (const id of PAPERS.keys())
    scenes.set(`papers-${id}`, loadScene((await loadPaper(id)).experiments[0].rows[0].scenes[0]));
  return scenes;
}
