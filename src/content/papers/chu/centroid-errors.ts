import { exactErrors } from "../../../core/physics/exact";
import type { Study } from "../../../core/study/solve";

/** Experiment 1's errors in L² and the H¹ seminorm, with each coarse triangle that the circle misses sampled at its centroid alone. */
export function centroidErrors({ scene, model, outcome }: Study): number[] {
  const field = outcome?.field ?? new Float64Array(0);
  const { inside, outside, r0 } = scene.parameters;
  const cut = model.cells.filter(({ cells }) => cells.some((cell) => model.owners[cell] !== model.owners[cells[0]]));
  const { l2 = Number.NaN, h1 = Number.NaN } = exactErrors(scene, model, field, undefined, cut)?.errors ?? {};
  const squares = [l2 ** 2, h1 ** 2];
  for (const { vertices, shape, offset, operator, cells } of model.cells.filter((cell) => !cut.includes(cell))) {
    const corners = vertices.map((vertex) => model.partition.coarse.vertexPoints[vertex]);
    const [[x0, y0], [x1, y1], [x2, y2]] = corners;
    const [u0, u1, u2] = shape.peaks.map(([node]) => field[offset + node]);
    const twice = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
    const [ux, uy] = [(u1 - u0) * (y2 - y0) - (u2 - u0) * (y1 - y0), (u2 - u0) * (x1 - x0) - (u1 - u0) * (x2 - x0)];
    const [x, y, kappa] = [(x0 + x1 + x2) / 3, (y0 + y1 + y2) / 3, operator.kappa[0]];
    const r = Math.hypot(x, y);
    const exact = r ** 3 / kappa + (model.owners[cells[0]] ? 0 : (1 / inside - 1 / outside) * r0 ** 3);
    squares[0] += (twice / 2) * (exact - (u0 + u1 + u2) / 3) ** 2;
    squares[1] += (twice / 2) * (((3 * r * x) / kappa - ux / twice) ** 2 + ((3 * r * y) / kappa - uy / twice) ** 2);
  }
  return squares.map(Math.sqrt);
}
