import { connectedPieces } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import { facetNodes } from "../../mesh/mesh";
import { nodeAreas, type Sample } from "../../multiscale/effective/sample";
import type { Model } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import { evaluate, type Parameters } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { HomogenizationOptions } from "./options";

/** A period that the fine mesh covers with fewer cells than the first gets the second. */
const [UNRESOLVED, IN_ITS_PLACE] = [4, 16];
/** How far a period may be from its default, as a factor either way, before rounding blurs its mesh. */
const FARTHEST = 1e4;

/** The two sizes of a period, with `initial` where the options say 0. */
export function sizesOf(
  options: HomogenizationOptions,
  key: "period" | "inner",
  parameters: Parameters,
  initial: Point,
): Point {
  return options[key].map((value, d) => evaluate(value, parameters) || initial[d]) as Point;
}

export function checkSizes(sizes: Point, key: "period" | "inner", initial: Point): Point {
  for (const [d, size] of sizes.entries()) {
    const [least, most] = [initial[d] / FARTHEST, initial[d] * FARTHEST];
    if (!(size >= least && size <= most))
      throw new Refusal(`must be from ${short(least)} to ${short(most)} here, or 0, but is ${short(size)}.`, [
        "method",
        key,
        d,
      ]);
  }
  return sizes;
}

export function countsFor({ grid }: Model, size: Point, { resolution }: HomogenizationOptions, most = Infinity): Point {
  if (resolution !== "mesh") return [resolution, resolution];
  return fineSpacing(grid).map((h, d) => {
    const count = Math.round(size[d] / h);
    return count < UNRESOLVED ? IN_ITS_PLACE : Math.min(count, most, Math.max(IN_ITS_PLACE, grid.fine[d]));
  }) as Point;
}

/** θ = |Y*|/|Y|. Fluid that a hole encloses counts as solid, as it does in the fine problem. */
export function porosityOf({ mesh }: Sample, size: Point): number {
  if (!mesh.facets.some((side, k) => k % 3 === 2 && side === PERFORATIONS)) return mesh.facets.length ? 1 : 0;
  const { piece } = connectedPieces(mesh.cells);
  const open = new Set<number>();
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (mesh.facets[f + 2] < PERFORATIONS) open.add(piece[facetNodes(mesh, f)[0]]);
  return sum(nodeAreas(mesh).filter((_, node) => open.has(piece[node]))) / (size[0] * size[1]);
}
