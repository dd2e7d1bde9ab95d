// Self-contained scenes from people's data.

import type { Condition, Opening } from "../../scene/boundary";
import type { Point } from "../../scene/figures";
import { FARTHEST } from "../../scene/geometry";
import { Refusal } from "../../scene/refusal";
import type { Shape } from "../../scene/shapes";
import { choiceNamed } from "../../study/catalogue/choices";
import { checkSize } from "../../study/scene/forecast";
import { loadScene, type Scene } from "../../study/scene/load";
import { checkDocumentSize } from "../text";
import { floodOn } from "./flood";
import type { Interpreted, Meaning } from "./meaning";
import { packNumbers } from "./pack";
import type { Plane } from "./plane";
import { connectionsOf } from "./statistics";
import { coarseForWaves, wavesOn } from "./waves";

export const NO_FLUX = { neumann: 0 };
const flow = (from: string, to: string) => ({
  source: 0,
  boundary: {
    left: NO_FLUX,
    right: NO_FLUX,
    bottom: NO_FLUX,
    top: NO_FLUX,
    [from]: { dirichlet: 1 },
    [to]: { dirichlet: 0 },
  },
});

const SCALAR_DRIVES = {
  source: { source: 1, boundary: {} },
  up: flow("bottom", "top"),
  right: flow("left", "right"),
};

const WALL = { dirichlet: [0, 0] as Point };
/** The boundary conditions of Stokes flow between the holes, under a unit drop in pressure. */
const STOKES_DRIVES = {
  "stokes-up": { left: WALL, right: WALL, bottom: { pressure: 1 }, top: { pressure: 0 } },
  "stokes-right": { left: { pressure: 1 }, right: { pressure: 0 } },
};

/** What to solve on the new medium. */
export const DRIVES = {
  source: "A source, with u = 0 around",
  up: "Flow from bottom to top",
  right: "Flow from left to right",
  flood: "A water flood, along the longer side",
  "stokes-up": "Stokes flow from bottom to top",
  "stokes-right": "Stokes flow from left to right",
};

export const posesStokes = (drive?: string): drive is keyof typeof STOKES_DRIVES =>
  drive !== undefined && drive in STOKES_DRIVES;

export interface Placement {
  drive?: keyof typeof DRIVES;
  coarse?: number[];
  unit?: string;
  method?: Scene["method"];
  /** For a grid: the sides of a cell and the lower left corner, in place of the file's. */
  cellSize?: Point;
  origin?: Point;
}

/** The problem and the method. Only diffusion asks what holds on `rims`, and takes the placement's method. */
export function posedBy(
  { drive = "source", method }: Placement,
  size: Point,
  rims: Condition,
  groups?: Record<string, Condition | Opening>,
) {
  if (drive === "flood") return floodOn(size);
  if (posesStokes(drive))
    return { problem: { type: "stokes" as const, boundary: { ...STOKES_DRIVES[drive], groups } } };
  const { source, boundary } = SCALAR_DRIVES[drive];
  return {
    problem: { type: "diffusion" as const, source, boundary: { ...boundary, perforations: rims, groups } },
    method: method && "overrides" in method ? { ...method, overrides: [] } : method,
  };
}

/** Cells about 10 fine ones wide, or as wide as makes about 256 of them. A width that divides both sides is preferred. */
export function usualCoarse([nx, ny]: Point): number[] {
  const wanted = Math.max(Math.min(10, Math.max(nx, ny) / 4), Math.sqrt(nx * ny) / 16);
  const widths = Array.from({ length: Math.floor(1.3 * wanted) }, (_, k) => k + 1);
  const [width = wanted] = widths
    .filter((each) => each > wanted / 1.3 && nx % each === 0 && ny % each === 0)
    .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  return [nx, ny].map((count) => Math.max(1, Math.min(count, Math.round(count / width)))) as Point;
}

const isSpeed = (meaning: Meaning): boolean => meaning.kind === "values" && Boolean(meaning.speed);
const waveMethod = () => ({ ...choiceNamed("cem-helmholtz")?.options, type: "cem" as const });

export function checked(input: object): Scene {
  const scene = loadScene(input);
  checkSize(scene, false);
  checkDocumentSize(JSON.stringify(scene).length);
  return scene;
}

/** Refuses a plane that could not be solved with a fine cell for each of its own, before anything is made of it. */
export function checkPlaneSize(shape: Point, waves = false): void {
  const posed = waves && { problem: { type: "helmholtz" }, method: waveMethod() };
  try {
    checkSize(
      loadScene({ mesh: { fine: shape, coarse: (waves ? coarseForWaves : usualCoarse)(shape) }, ...posed }),
      true,
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      `${shape.join(" × ")} cells are more than can be solved in the memory allowed. Crop the data, or keep every second or third cell.`,
    );
  }
}

function mediumOf(plane: Plane, meaning: Meaning, { kappa, transform, phase }: Interpreted) {
  const { shape } = plane;
  const pixels = (mask: Uint8Array): Shape[] =>
    mask.includes(1) ? [{ type: "pixels", shape, values: packNumbers(mask) }] : [];
  const holes = pixels(Uint8Array.from(kappa, (value) => Number(Number.isNaN(value))));
  if (meaning.kind === "values" || !phase) {
    const valuesY = plane.alongY && packNumbers(plane.alongY.values);
    return { holes, features: [], grid: { shape, values: packNumbers(plane.values), valuesY, transform } };
  }
  const background = meaning.materials.find((material) => material !== "hole");
  const features = meaning.materials.flatMap((value, k) =>
    value === "hole" || value === background
      ? []
      : pixels(Uint8Array.from(phase, (own) => Number(own === k))).map((mask) => ({ shape: mask, value })),
  );
  return { holes, features, background };
}

/** Says so if the holes close the way of a Stokes flow, which only its solve would otherwise find. */
export function sealedNote(plane: Plane, { kappa }: Interpreted, { drive }: Placement): string | undefined {
  if (!posesStokes(drive)) return undefined;
  const { spansBottomTop, spansLeftRight } = connectionsOf({ ...plane, values: kappa }, (value) => value > 0);
  if (drive === "stokes-up" ? spansBottomTop : spansLeftRight) return undefined;
  const other = spansBottomTop || spansLeftRight ? "the other direction" : "another slice";
  return `Nothing flows: the pores do not join the two open sides. Try ${other}. Skipping cells may close narrow throats.`;
}

/** The file's corner, unless it is a map's and so far from zero that rounding would blur the mesh. */
export function usualOrigin({ shape, spacing, origin }: Plane, cellSize = spacing): Point | undefined {
  return cellSize && origin?.every((at, d) => Math.abs(at) <= FARTHEST * shape[d] * cellSize[d]) ? origin : undefined;
}

/** One fine cell for each cell of the data. Without sizes the cells are square, and the longer side is 1. */
export function sceneOfPlane(plane: Plane, meaning: Meaning, found: Interpreted, placement: Placement): Scene {
  const { shape } = plane;
  const { holes, ...medium } = mediumOf(plane, meaning, found);
  const {
    coarse = (isSpeed(meaning) ? coarseForWaves : usualCoarse)(shape),
    cellSize = plane.spacing,
    origin = usualOrigin(plane, cellSize),
    unit = cellSize && cellSize === plane.spacing ? plane.unit?.slice(0, 12) : undefined,
  } = placement;
  const size = shape.map((count, d) => (cellSize ? count * cellSize[d] : count / Math.max(...shape))) as Point;
  return checked({
    domain: { size, origin: origin?.some(Boolean) ? origin : undefined, unit: unit || undefined },
    mesh: { coarse, refine: Math.max(1, Math.round(shape[0] / coarse[0])), fine: shape },
    medium,
    perforations: holes,
    ...(isSpeed(meaning)
      ? { problem: wavesOn({ origin: origin ?? [0, 0], size, fine: shape, coarse }, found.kappa), method: waveMethod() }
      : posedBy(placement, size, NO_FLUX)),
  });
}

/** The data stretched over another scene's domain, on its mesh. They lie under its features and replace its own data. */
export function sceneWithPlane(scene: Scene, plane: Plane, meaning: Meaning, found: Interpreted): Scene {
  const { holes, features, ...medium } = mediumOf(plane, meaning, found);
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
