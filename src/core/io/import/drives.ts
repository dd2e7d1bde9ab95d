// The problems that can be posed on imported data.

import type { Condition, Opening } from "../../scene/boundary";
import { domainSide, sideNames } from "../../scene/boundary-names";
import type { Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import type { Scene } from "../../study/scene/load";
import { withoutOverrides } from "../../study/scene/settings";
import { floodOn } from "./flood";

export const NO_FLUX = { neumann: 0 };

const WALL = { dirichlet: [0, 0] as Point };
/** The boundary conditions of Stokes flow between the holes, under a unit drop in pressure. */
const STOKES_DRIVES = {
  "stokes-up": { left: WALL, right: WALL, bottom: { pressure: 1 }, top: { pressure: 0 } },
  "stokes-right": { left: { pressure: 1 }, right: { pressure: 0 } },
};

export type Drive = "source" | "up" | "right" | "front" | "flood" | keyof typeof STOKES_DRIVES;

/** What to solve on the new medium. A drop across the domain has the axis that it runs along. */
export const DRIVES: Record<Drive, { label: string; dimensions: number[]; axis?: number }> = {
  source: { label: "A source, with u = 0 around", dimensions: [2, 3] },
  up: { label: "Flow from bottom to top", dimensions: [2, 3], axis: 1 },
  right: { label: "Flow from left to right", dimensions: [2, 3], axis: 0 },
  front: { label: "Flow from back to front", dimensions: [3], axis: 2 },
  flood: { label: "A water flood, along the longer side", dimensions: [2] },
  "stokes-up": { label: "Stokes flow from bottom to top", dimensions: [2], axis: 1 },
  "stokes-right": { label: "Stokes flow from left to right", dimensions: [2], axis: 0 },
};

export const posesStokes = (drive?: string): drive is keyof typeof STOKES_DRIVES =>
  drive !== undefined && drive in STOKES_DRIVES;

export const canDrive = (drive: Drive, dimension: number): boolean => DRIVES[drive].dimensions.includes(dimension);

export function checkDrive(drive: Drive, dimension: number): void {
  if (!canDrive(drive, dimension))
    throw new Refusal(`${DRIVES[drive].label} can be posed only ${dimension === 2 ? "in a volume" : "on flat data"}.`);
}

export interface Placement {
  drive?: Drive;
  coarse?: number[];
  unit?: string;
  method?: Scene["method"];
  /** For a grid: the sides of a cell and the lowest corner, in place of the file's. */
  cellSize?: number[];
  origin?: number[];
}

/** u = 1 and u = 0 on the two sides across an axis, and no flux through the others. */
const dropAlong = (axis: number, dimension: number) =>
  Object.fromEntries(
    sideNames(dimension).map((name, side) => {
      const end = side - domainSide(axis, 0);
      return [name, end === 0 || end === 1 ? { dirichlet: 1 - end } : NO_FLUX];
    }),
  );

/** The problem and the method. Only diffusion asks what holds on `rims`, and takes the placement's method. */
export function posedBy(
  { drive = "source", method }: Placement,
  size: number[],
  rims: Condition,
  groups?: Record<string, Condition | Opening>,
) {
  checkDrive(drive, size.length);
  if (drive === "flood") return floodOn(size as Point);
  if (posesStokes(drive))
    return { problem: { type: "stokes" as const, boundary: { ...STOKES_DRIVES[drive], groups } } };
  const { axis } = DRIVES[drive];
  const [source, sides] = axis === undefined ? [1, {}] : [0, dropAlong(axis, size.length)];
  return {
    problem: { type: "diffusion" as const, source, boundary: { ...sides, perforations: rims, groups } },
    method: method && withoutOverrides(method),
  };
}
