// Self-contained scenes from people's data.

import { productOf } from "../../scene/axes";
import { dimensionOf, FARTHEST } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import type { Shape } from "../../scene/shapes";
import { choiceNamed } from "../../study/catalogue/choices";
import { checkSize, forecast } from "../../study/scene/forecast";
import { loadScene, type Scene } from "../../study/scene/load";
import { checkDataSize } from "../companion";
import type { Block } from "./block";
import { DRIVES, NO_FLUX, type Placement, posedBy, posesStokes } from "./drives";
import type { Interpreted, Meaning } from "./meaning";
import { packNumbers } from "./pack";
import { TooLarge } from "./part";
import { connectionsOf } from "./statistics";
import { coarseForWaves, wavesOn } from "./waves";

/** For each dimension, the usual width of a coarse cell in fine ones, and the most coarse cells along a side of a cube. */
const USUAL_COARSE: Record<number, { width: number; most: number }> = {
  2: { width: 10, most: 16 },
  3: { width: 6, most: 10 },
};

/** Cells of the usual width, or wider if they would be too many. A width that divides all sides is preferred. */
export function usualCoarse(shape: number[]): number[] {
  const usual = USUAL_COARSE[shape.length];
  const meanSide = productOf(shape) ** (1 / shape.length);
  const wanted = Math.max(Math.min(usual.width, Math.max(...shape) / 4), meanSide / usual.most);
  const widths = Array.from({ length: Math.floor(1.3 * wanted) }, (_, k) => k + 1);
  const [width = wanted] = widths
    .filter((each) => each > wanted / 1.3 && shape.every((count) => count % each === 0))
    .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  return shape.map((count) => Math.max(1, Math.min(count, Math.round(count / width))));
}

const isSpeed = (meaning: Meaning): boolean => meaning.kind === "values" && Boolean(meaning.speed);
const waveMethod = () => ({ ...choiceNamed("cem-helmholtz")?.options, type: "cem" as const });

export function checked(input: object): Scene {
  const scene = loadScene(input);
  checkSize(scene, false);
  checkDataSize(scene);
  return scene;
}

function checkFits(input: object, shape: number[], hint?: string): void {
  try {
    checkSize(loadScene(input), true);
  } catch (error) {
    throw error instanceof Refusal ? new TooLarge(shape, hint) : error;
  }
}

/**
 * Refuses a slice that could not be solved with a fine cell for each of its own, before anything is made of it. Whether
 * a volume fits depends on its holes, so it is judged as a scene.
 */
export function checkBlockSize(shape: number[], waves = false): void {
  if (shape.length > 2) return;
  const posed = waves && { problem: { type: "helmholtz" }, method: waveMethod() };
  checkFits({ mesh: { fine: shape, coarse: (waves ? coarseForWaves : usualCoarse)(shape) }, ...posed }, shape);
}

/** A volume keeps the default method only if that is forecast to take no longer than this. */
const PATIENT_SECONDS = 3;

/** One solve by multigrid is far cheaper than a spectral basis, so all but a small volume is solved on the fine grid alone. */
function withMethodForVolume(input: object, shape: number[]): object {
  const usual = loadScene(input);
  if (forecast(usual, true).seconds <= PATIENT_SECONDS) return usual;
  const fineOnly = { ...input, method: { type: "fine" } };
  checkFits(
    fineOnly,
    shape,
    usual.perforations.length ? "" : " Holes take little memory, so the pores of a rock may fit as perforations.",
  );
  return fineOnly;
}

function mediumOf(block: Block, meaning: Meaning, { kappa, transform, phase }: Interpreted) {
  const { shape, diagonal = [] } = block;
  const pixels = (marks: (cell: number) => boolean): Shape[] => {
    const mask = new Uint8Array(kappa.length).map((_, cell) => Number(marks(cell)));
    return mask.includes(1) ? [{ type: "pixels", shape, values: packNumbers(mask) }] : [];
  };
  const holes = pixels((cell) => Number.isNaN(kappa[cell]));
  if (meaning.kind === "values" || !phase) {
    const [, valuesY, valuesZ] = diagonal.map(({ values }) => values && packNumbers(values));
    return { holes, features: [], grid: { shape, values: packNumbers(block.values), valuesY, valuesZ, transform } };
  }
  const background = meaning.materials.find((material) => material !== "hole");
  const features = meaning.materials.flatMap((value, k) =>
    value === "hole" || value === background
      ? []
      : pixels((cell) => phase[cell] === k).map((mask) => ({ shape: mask, value })),
  );
  return { holes, features, background };
}

/**
 * Says so if the holes close the way of a Stokes flow or of a flow through a volume, which only a solve would otherwise
 * find. `spans` says along which axes the cells that are no holes join two sides.
 */
export function sealedNote(spans: boolean[], { drive = "source" }: Placement): string | undefined {
  const { axis } = DRIVES[drive];
  const flat = spans.length === 2;
  if (axis === undefined || spans[axis] || (flat && !posesStokes(drive))) return undefined;
  const other = spans.includes(true)
    ? `${flat ? "the other" : "another"} direction`
    : `another ${flat ? "slice" : "crop"}`;
  // Voxels that share only an edge or a corner still conduct a little.
  const sealed = flat
    ? "Nothing flows: the pores do not join the two open sides."
    : "Little or nothing flows: no voxels that share faces join the two open sides.";
  return `${sealed} Try ${other}. Skipping cells may close narrow throats.`;
}

/** For each axis, whether the cells that are no holes join its two ends. */
export const spansOf = ({ shape }: Block, kappa: Float64Array): boolean[] =>
  connectionsOf({ shape, values: kappa }, (value) => value > 0).spans;

/** The file's corner, unless it is a map's and so far from zero that rounding would blur the mesh. */
export function usualOrigin({ shape, spacing, origin }: Block, cellSize = spacing): number[] | undefined {
  return cellSize && origin?.every((at, d) => Math.abs(at) <= FARTHEST * shape[d] * cellSize[d]) ? origin : undefined;
}

/** One fine cell for each cell of the data. Without sizes the cells are squares or cubes, and the longest side is 1. */
export function sceneOfBlock(block: Block, meaning: Meaning, found: Interpreted, placement: Placement): Scene {
  const { shape } = block;
  const { holes, ...medium } = mediumOf(block, meaning, found);
  const {
    coarse = (isSpeed(meaning) ? coarseForWaves : usualCoarse)(shape),
    cellSize = block.spacing,
    origin = usualOrigin(block, cellSize),
    unit = cellSize && cellSize === block.spacing ? block.unit?.slice(0, 12) : undefined,
  } = placement;
  const size = shape.map((count, d) => (cellSize ? count * cellSize[d] : count / Math.max(...shape)));
  const input = {
    domain: { size, origin: origin?.some(Boolean) ? origin : undefined, unit: unit || undefined },
    mesh: { coarse, refine: Math.max(1, Math.round(shape[0] / coarse[0])), fine: shape },
    medium,
    perforations: holes,
    ...(isSpeed(meaning)
      ? { problem: wavesOn({ origin: origin ?? [0, 0], size, fine: shape, coarse }, found.kappa), method: waveMethod() }
      : posedBy(placement, size, NO_FLUX)),
  };
  return checked(shape.length > 2 ? withMethodForVolume(input, shape) : input);
}

/** The data stretched over another scene's domain, on its mesh. They lie under its features and replace its own data. */
export function sceneWithBlock(scene: Scene, block: Block, meaning: Meaning, found: Interpreted): Scene {
  if (dimensionOf(scene) !== block.shape.length)
    throw new Refusal(
      dimensionOf(scene) === 2
        ? "A volume cannot lie over a flat scene. Take a slice of it."
        : "Flat data cannot lie over a three-dimensional scene. Import a volume.",
    );
  const { holes, features, ...medium } = mediumOf(block, meaning, found);
  const onlyHoles = !medium.grid && !features.length && holes.length > 0;
  const { data } = scene.mesh;
  return checked({
    ...scene,
    mesh: onlyHoles || !data ? scene.mesh : { ...scene.mesh, data: { ...data, kappa: undefined } },
    medium: onlyHoles
      ? scene.medium
      : {
          ...scene.medium,
          background: medium.background ?? 1,
          grid: medium.grid,
          features: [...features, ...scene.medium.features],
        },
    perforations: [...scene.perforations, ...holes],
  });
}
