// Unpacks and checks the flat mesh that a scene carries.
import { extremes } from "../linalg/matrix";
import { turnAt } from "../scene/figures";
import type { MeshOptions, StoredMesh } from "../scene/mesh-options";
import { type Path, Refusal, type Warning } from "../scene/refusal";
import { type Stored, unpackNumbers } from "../scene/stored";
import { meshSuggestion, short } from "../scene/wording";
import { boxOfGrid, type Grid } from "./grid";
import type { Cells } from "./mesh";

const DATA = ["mesh", "data"];

function indices(stored: Stored, count: number, path: Path, least = 0): Int32Array {
  const values = unpackNumbers(stored, path);
  for (let k = 0; k < values.length; k++) {
    if (!Number.isInteger(values[k]) || values[k] < least || values[k] >= count)
      throw new Refusal(`entry ${k} is ${values[k]}, but they are counted from 0 to ${count - 1}.`, path);
  }
  return Int32Array.from(values);
}

/** Scales the points so that their box is the domain, which makes a change of units a change of the domain. */
function fitToDomain(points: Float64Array, grid: Grid, warnings: Warning[]): void {
  const box = boxOfGrid(grid);
  const factors = [0, 1].map((d) => {
    const [low, high] = extremes(points.filter((_, k) => k % 2 === d));
    const factor = grid.size[d] / (high - low);
    if (Math.abs(low - box[d]) + Math.abs(high - box[d + 2]) > 1e-9 * grid.size[d])
      for (let k = d; k < points.length; k += 2) points[k] = box[d] + factor * (points[k] - low);
    return factor;
  });
  if (Math.abs(factors[0] / factors[1] - 1) > 1e-3) {
    const message = `The mesh is stretched to fill the domain, by ${short(factors[0])} along x and ${short(factors[1])} along y.`;
    warnings.push({ code: "mesh-stretched", message });
  }
}

export function importedCells(data: StoredMesh, grid: Grid, warnings: Warning[]): Cells {
  const points = Float64Array.from(unpackNumbers(data.points, [...DATA, "points"]));
  if (points.length % 2 || !points.every(Number.isFinite))
    throw new Refusal("needs a finite x and y for each node.", [...DATA, "points"]);
  const fours = indices(data.cells, points.length / 2, [...DATA, "cells"], -1);
  if (!fours.length || fours.some((node, k) => node < 0 && k % 4 < 3) || fours.length % 4)
    throw new Refusal("needs four nodes for each cell, with −1 as a triangle's fourth.", [...DATA, "cells"]);
  const starts = new Int32Array(fours.length / 4 + 1);
  const unknowns = fours.filter((node) => node >= 0);
  for (let c = 0; 4 * c < fours.length; c++) {
    starts[c + 1] = starts[c] + (fours[4 * c + 3] < 0 ? 3 : 4);
    const own = unknowns.subarray(starts[c], starts[c + 1]);
    const turns = Array.from(own, (a, k) => turnAt(points, a, own[(k + 1) % own.length], own[(k + 2) % own.length]));
    const [most, least] = [Math.max(...turns), Math.min(...turns)];
    // A straight angle in a quadrilateral is harmless, and rounding may bend it either way.
    if (!(Math.min(most, -least) < 1e-9 * Math.max(most, -least)) || new Set(own).size < own.length)
      throw new Refusal(`cell ${c} has no area, or is not convex.`, [...DATA, "cells"]);
    if (-least > most) own.reverse();
  }
  fitToDomain(points, grid, warnings);
  return { dimension: 2, points, cells: { size: points.length / 2, starts, unknowns } };
}

/** The factor of the background in each cell, if the scene's mesh is an imported one that has them. */
export function cellFactors({ cells, data }: MeshOptions): Float64Array | undefined {
  if (cells !== "imported" || !data?.kappa) return undefined;
  const path = [...DATA, "kappa"];
  const factors = Float64Array.from(unpackNumbers(data.kappa, path));
  if (4 * factors.length !== data.cells.length || !factors.every((factor) => factor > 0 && factor < Infinity))
    throw new Refusal("needs a positive number for each cell.", path);
  return factors;
}

function groupNamed<Group extends { name: string }>(
  groups: Group[] | undefined,
  name: string,
  kind: string,
  path: Path,
) {
  if (!groups) throw new Refusal(`only an imported mesh has groups of ${kind}.`, path);
  const index = groups.findIndex((group) => group.name === name);
  if (index >= 0) return { ...groups[index], index };
  const names = groups.map((group) => group.name);
  throw new Refusal(`the mesh has no group of ${kind} called "${name}". ${meshSuggestion(name, names)}`, path);
}

export function cellGroup(data: StoredMesh | undefined, name: string, path: Path): Int32Array {
  const { cells, index } = groupNamed(data?.cellGroups, name, "cells", path);
  return indices(cells, (data?.cells.length ?? 0) / 4, [...DATA, "cellGroups", index, "cells"]);
}

export function lineGroup(data: StoredMesh | undefined, name: string, path: Path): Int32Array {
  const { lines, index } = groupNamed(data?.lineGroups, name, "lines", path);
  return indices(lines, (data?.points.length ?? 0) / 2, [...DATA, "lineGroups", index, "lines"]);
}
