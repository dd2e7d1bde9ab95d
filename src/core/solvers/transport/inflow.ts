import { transportOf } from "../../equations/transport/data";
import { extremes } from "../../linalg/matrix";
import { facetNodes } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import type { Flow } from "./flow";
import { sideAt } from "./volumes";

/** A smaller share of the largest flux is rounding, and must not make a side an inlet. */
const NO_FLOW = 1e-9;

/** The least and the greatest value that flows in, at any time level. The list is empty if nothing flows in. */
export function inflowRange(model: Model, { sides }: Flow): number[] {
  const { mesh } = model;
  const [, largest] = extremes(sides.map(Math.abs));
  const middles: number[] = [];
  for (let f = 0; f < mesh.facets.length; f += 3) {
    if (sides[sideAt(mesh, f)] >= -NO_FLOW * largest) continue;
    const [a, b] = facetNodes(mesh, f);
    middles.push(...[0, 1].map((d) => (mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2));
  }
  if (!middles.length) return [];
  const { inflow, endTime, steps } = transportOf(model);
  const valuesAt = inflow(Float64Array.from(middles));
  const ends = Array.from({ length: steps + 1 }, (_, k) => extremes(valuesAt((k * endTime) / steps)));
  return extremes(Float64Array.from(ends.flat()));
}
