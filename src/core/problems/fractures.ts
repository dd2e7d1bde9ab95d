// Fractures as lines on fine edges (Cheung et al. 2018, section 2). Each edge gives half of itself to either cell.
import type { OnSides } from "../fem/lines";
import { cellCentres, cellCount, type Mesh, sideOf } from "../mesh/mesh";
import { cellsAcross } from "../mesh/neighbours";
import { compileCoefficient, evaluate, type Value } from "../scene/expression";
import type { Point } from "../scene/figures";
import type { Geometry } from "../scene/geometry";
import { pathText, type Warning } from "../scene/refusal";
import { guarded } from "./checked";
import { type Facet, facetsBetween } from "./penalty";

export interface Lines {
  conductance: OnSides;
  capacity: OnSides;
}

/** Which side of the line from a to b a point lies on. */
function isLeft([ax, ay]: Point, [bx, by]: Point, [x, y]: Point): boolean {
  return (bx - ax) * (y - ay) > (by - ay) * (x - ax);
}

/** A nudge of this share of a fine cell, in no special direction, keeps a line off centres and corners. */
const NUDGE = [1.3e-7, 0.7e-7];

/** The edges whose two cells' centres a segment parts. Over a polyline they form one unbroken path, but for holes. */
function edgesAlong(facets: Facet[], centres: Float64Array, from: Point, to: Point): Facet[] {
  const centre = (cell: number): Point => [centres[2 * cell], centres[2 * cell + 1]];
  return facets.filter(({ cell, other = cell }) => {
    const [p, q] = [centre(cell), centre(other)];
    return isLeft(from, to, p) !== isLeft(from, to, q) && isLeft(p, q, from) !== isLeft(p, q, to);
  });
}

/** The features numbered in `chosen`, which are channels, as lines. `capacity` is for those that have none of their own. */
export function sampleFractures(
  { medium, parameters }: Geometry,
  mesh: Mesh,
  chosen: number[],
  capacity: Value,
  warnings: Warning[],
): Lines | undefined {
  if (!chosen.length) return undefined;
  const [facets, centres] = [facetsBetween(mesh, cellsAcross(mesh)), cellCentres(mesh)];
  const [conductance, storage] = [0, 1].map(() => Array.from({ length: 4 }, () => new Float64Array(cellCount(mesh))));
  const step = sideOf(mesh, 0, 0).length;
  for (const k of chosen) {
    const { shape, value, capacity: own = capacity } = medium.features[k];
    if (shape.type !== "channel") continue;
    const path = ["medium", "features", k];
    const kappa = guarded(compileCoefficient(value, parameters), "κ", "positive", [...path, "value"]);
    const c = guarded(compileCoefficient(own, parameters), "c", "positive", [...path, "capacity"]);
    const width = evaluate(shape.width, parameters);
    const points = shape.points.map((point) => point.map((x, d) => evaluate(x, parameters) + NUDGE[d] * step) as Point);
    let count = 0;
    for (const [n, to] of points.slice(1).entries()) {
      const from = points[n];
      const edges = edgesAlong(facets, centres, from, to).map((facet) => ({
        ...facet,
        ...sideOf(mesh, facet.cell, facet.side),
      }));
      // A staircase is longer than its line. It must conduct better by that factor, and store less.
      const along = ({ normal, length }: (typeof edges)[number]) =>
        length * Math.abs(normal[1] * (to[0] - from[0]) - normal[0] * (to[1] - from[1]));
      const straight =
        edges.reduce((total, edge) => total + along(edge), 0) / Math.hypot(to[0] - from[0], to[1] - from[1]);
      const stretch = Math.min(2, edges.reduce((total, { length }) => total + length, 0) / straight);
      for (const { cell, side, other = cell, otherSide = side, a, b } of edges) {
        const [x, y] = [0, 1].map((d) => (mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2);
        for (const [fine, own] of [
          [cell, side],
          [other, otherSide],
        ]) {
          conductance[own][fine] += (kappa(x, y) * width * stretch) / 2;
          storage[own][fine] += (c(x, y) * width) / stretch / 2;
        }
      }
      count += edges.length;
    }
    if (!count)
      warnings.push({
        code: "feature-missed",
        message: `${pathText(path)} is a fracture that runs between no two fine cells, so it has no effect. Lengthen it, or move it off the boundary.`,
      });
  }
  return { conductance, capacity: storage };
}
