// A velocity that is given as an expression. Its fluxes by quadrature would not balance, so they are projected.

import { sceneVelocity } from "../../../equations/transport/data";
import { assembleMatrix } from "../../../fem/assembly";
import { laplace } from "../../../fem/forms";
import { dot, maxNorm, minus, sum } from "../../../linalg/matrix";
import { cellCount, type Mesh, sideOf } from "../../../mesh/mesh";
import { GAUSS } from "../../../mesh/reference";
import type { Model } from "../../../physics/model";
import { PERFORATIONS } from "../../../scene/boundary-names";
import type { Formula } from "../../../scene/expression";
import { percent } from "../../../scene/wording";
import type { Context } from "../../context";
import { type Flow, sideAt } from "../sides";
import { sidesOf, streamSolver } from "../stream";

/** A smaller share of the largest flux is rounding, and a smaller change of the flow is quadrature. */
const [NOISE, NOTICEABLE] = [1e-10, 0.01];

function sampledSides(mesh: Mesh, velocity: Formula[]): Float64Array {
  const { points, cells } = mesh;
  const sides = new Float64Array(cells.unknowns.length);
  for (let c = 0; c < cellCount(mesh); c++) {
    for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) {
      const { a, b, length, normal } = sideOf(mesh, c, k - cells.starts[c]);
      for (const t of GAUSS) {
        const x = (1 - t) * points[2 * a] + t * points[2 * b];
        const y = (1 - t) * points[2 * a + 1] + t * points[2 * b + 1];
        sides[k] += (length / 2) * (normal[0] * velocity[0](x, y) + normal[1] * velocity[1](x, y));
      }
    }
  }
  return sides;
}

/** The nearest flow that balances in every cell and enters no hole. A flow that does so already is unchanged. */
async function balanced(mesh: Mesh, given: Float64Array, { pause }: Context): Promise<Float64Array> {
  const { starts, unknowns } = mesh.cells;
  const matrix = assembleMatrix(mesh, laplace);
  const [load, element] = [new Float64Array(mesh.cells.size), new Float64Array(16)];
  for (let c = 0; c < cellCount(mesh); c++) {
    const own = given.subarray(starts[c], starts[c + 1]);
    const [n, leak] = [own.length, sum(own) / own.length];
    matrix.write(c, element, 0);
    for (let j = 0, stream = 0; j < n; stream += own[j++] - leak)
      for (let i = 0; i < n; i++) load[unknowns[starts[c] + i]] += element[i * n + j] * stream;
  }
  const largest = maxNorm(given);
  const walls = new Float64Array(mesh.facets.length / 3).map((_, f) =>
    mesh.facets[3 * f + 2] === PERFORATIONS || Math.abs(given[sideAt(mesh, 3 * f)]) <= NOISE * largest ? 0 : Number.NaN,
  );
  return sidesOf(mesh, await streamSolver(mesh, walls, pause)(matrix, load));
}

export async function givenFlow(model: Model, context: Context): Promise<Flow> {
  const given = sampledSides(model.mesh, sceneVelocity(model));
  const sides = await balanced(model.mesh, given, context);
  const off = minus(sides, given);
  const change = Math.sqrt(dot(off, off) / (dot(given, given) || 1));
  const message = `The velocity has a divergence or runs into holes. The nearest flow that does neither is used, and differs from it by ${percent(change)}.`;
  return { sides, warnings: change > NOTICEABLE ? [{ code: "velocity-changed", message }] : [] };
}
