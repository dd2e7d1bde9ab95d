// The size of the period, its mesh, and its porosity.

import { nodeAreas, nodesOnBoundary } from "../../fem/nodal";
import { connectedPieces } from "../../linalg/elements";
import { sum } from "../../linalg/matrix";
import { fineSpacing, productOf } from "../../mesh/grid";
import { hasHoles } from "../../mesh/mesh";
import type { Sample } from "../../multiscale/effective/sample";
import type { Model } from "../../physics/model";
import { isDomainSide } from "../../scene/boundary-names";
import { evaluate, type Parameters } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { short } from "../../scene/wording";
import type { HomogenizationOptions } from "./options";

/** A period with fewer fine cells than this along a side is meshed with `STAND_IN` cells instead. */
const UNRESOLVED = 4;
const STAND_IN = 16;
/** How far a period may be from its default, as a factor either way, before rounding blurs its mesh. */
const FARTHEST = 1e4;

/** The sides of a period, with `initial` where the options say 0. */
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

/** The cells along each side of a period's mesh. */
export function countsFor({ grid }: Model, size: Point, { resolution }: HomogenizationOptions, most = Infinity): Point {
  if (resolution !== "mesh") return size.map(() => resolution) as Point;
  return fineSpacing(grid).map((h, d) => {
    const count = Math.round(size[d] / h);
    return count < UNRESOLVED ? STAND_IN : Math.min(count, most, Math.max(STAND_IN, grid.fine[d]));
  }) as Point;
}

/** θ = |Y*|/|Y|. Fluid that a hole encloses counts as solid, as it does in the fine problem. */
export function porosityOf({ mesh }: Sample, size: Point): number {
  if (!hasHoles(mesh)) return mesh.facets.length ? 1 : 0;
  const { piece } = connectedPieces(mesh.cells);
  const onSides = nodesOnBoundary(mesh, (boundary) => isDomainSide(mesh, boundary));
  const open = new Set(piece.filter((_, node) => onSides[node]));
  return sum(nodeAreas(mesh).filter((_, node) => open.has(piece[node]))) / productOf(size);
}
