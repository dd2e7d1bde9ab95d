import { sideOf } from "../../mesh/mesh";
import type { Domain } from "../../physics/domain";
import type { Point } from "../../scene/figures";
import { Refusal } from "../../scene/refusal";
import { placeText } from "../../scene/wording";

/** Adds v(x) for each nodal function v to a scalar load. */
export function addPointLoad(load: Float64Array, { partition }: Domain, place: Point): void {
  for (const { shape, origin, offset } of partition.coarseCells) {
    const { mesh } = shape;
    const { starts, unknowns } = mesh.cells;
    const from = (node: number) => place.map((x, d) => x - origin[d] - mesh.points[2 * node + d]);
    for (let cell = 0; cell + 1 < starts.length; cell++) {
      const nodes = Array.from(unknowns.subarray(starts[cell], starts[cell + 1]));
      const inside = nodes.every((node, side) => {
        const [{ normal, length }, [x, y]] = [sideOf(mesh, cell, side), from(node)];
        return x * normal[0] + y * normal[1] <= 1e-9 * length;
      });
      if (!inside) continue;
      // Wachspress weights, which are the shape functions themselves on triangles and parallelograms.
      const sides = nodes.map((node, side) => {
        const [{ normal }, [x, y]] = [sideOf(mesh, cell, side), from(node)];
        return { normal, depth: Math.max(0, -x * normal[0] - y * normal[1]) };
      });
      const weights = nodes.map((_, k) => {
        const [before, after] = [sides.at(k - 1) as (typeof sides)[number], sides[k]];
        const turn = before.normal[0] * after.normal[1] - before.normal[1] * after.normal[0];
        return sides.reduce(
          (product, side) => (side === before || side === after ? product : product * side.depth),
          turn,
        );
      });
      const total = weights.reduce((a, b) => a + b);
      for (const [k, node] of nodes.entries()) load[offset + node] += weights[k] / total;
      return;
    }
  }
  throw new Refusal(`the point ${placeText(...place)} lies in a hole or outside the domain.`, ["problem", "point"]);
}
