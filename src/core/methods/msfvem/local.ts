// The local problems (Chu 2010, equation 3.1.1), by the same vertex-centred scheme as the fine pressure.
import { solveLargeSystem, solveSystem } from "../../linalg/cholesky";
import { apply } from "../../linalg/elements";
import { extremes, type Matrix, minus, pickRows, zeros } from "../../linalg/matrix";
import { facetNodes } from "../../mesh/mesh";
import { type Member, Neighbourhood } from "../../multiscale/patches/patch";
import type { Model } from "../../physics/model";
import { planFor } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Context } from "../../solvers/context";
import { linkMatrix, linksOf } from "../../solvers/transport/links";

const less = (values: Matrix, { data }: Matrix): Matrix => ({
  ...values,
  data: minus(values.data, data),
});

function extended(domain: Neighbourhood, held: Uint8Array, values: Matrix): Matrix {
  const matrix = domain.join((operator) => linkMatrix(linksOf(operator)));
  return less(values, solveSystem(domain.plan(held), matrix, apply(matrix, values)));
}

export const volumeHatsTask: Task<{ member: Member; rim: Uint8Array; values: Matrix }, Matrix> = {
  name: "volume-hats",
  label: "Multiscale hats",
  run: ({ member, rim, values }) => extended(new Neighbourhood([member]), rim, values),
};

/** x, y and xy at some points, each from 0 at the lower left of their box to 1. */
function bilinears(points: Float64Array): Matrix {
  const values = zeros(points.length / 2, 3);
  const [[left, right], [bottom, top]] = [0, 1].map((d) => extremes(points.filter((_, k) => k % 2 === d)));
  for (let i = 0; i < values.rows; i++) {
    const [s, t] = [(points[2 * i] - left) / (right - left), (points[2 * i + 1] - bottom) / (top - bottom)];
    values.data.set([s, t, s * t], 3 * i);
  }
  return values;
}

export interface BoxInput {
  members: Member[];
  /** The rows to return, each as a member and a node of it. */
  wanted: Int32Array;
}

/** The three solutions with bilinear data on the outline of some cells. With 1 they span the ψ of section 3.2. */
export const volumeBoxTask: Task<BoxInput, Matrix> = {
  name: "volume-box",
  label: "Oversampled functions",
  run({ members, wanted }) {
    const domain = new Neighbourhood(members);
    const points = new Float64Array(2 * domain.size);
    for (const [k, { origin, operator }] of members.entries())
      for (const [i, at] of operator.mesh.points.entries())
        points[2 * domain.maps[k][i >> 1] + (i % 2)] = origin[i % 2] + at;
    const rows = new Int32Array(wanted.length / 2).map((_, k) => domain.maps[wanted[2 * k]][wanted[2 * k + 1]]);
    return pickRows(extended(domain, domain.outline(), bilinears(points)), rows);
  },
};

/** The same on the whole domain, at the mesh's nodes. */
export const wholeBox = ({ key, mesh, whole }: Model, context: Context): Promise<Matrix> =>
  context.remember(`whole box ${key}`, async () => {
    context.announce(volumeBoxTask.label);
    const held = new Uint8Array(mesh.cells.size);
    for (let f = 0; f < mesh.facets.length; f += 3)
      if (mesh.facets[f + 2] !== PERFORATIONS) for (const node of facetNodes(mesh, f)) held[node] = 1;
    const [matrix, values] = [linkMatrix(linksOf(whole)), bilinears(mesh.points)];
    const plan = planFor(whole, matrix, held);
    return less(values, await solveLargeSystem(plan, matrix, apply(matrix, values), context.pause));
  });
