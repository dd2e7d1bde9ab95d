// Functions tied across coarse edges by their means alone (Le Bris, Legoll and Lozinski 2014, section 2.1;
// Biezemans et al. 2024, sections 4.1 and 4.2). The multipliers are the fluxes, constant along each edge.

import { nodeAreas } from "../../fem/nodal";
import { apply } from "../../linalg/elements";
import { solveDense } from "../../linalg/lu";
import {
  addScaled,
  asColumn,
  identity,
  type Matrix,
  minus,
  ones,
  pickRows,
  positionsOf,
  product,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  stacked,
  sum,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { FIXED, FREE, KEPT } from "../../linalg/plan";
import { edgesOf } from "../../mesh/edges";
import { partOf } from "../../mesh/partition";
import { type CellBasis, hasReaction } from "../../multiscale/cellwise-basis";
import { type LocalProblem, localOperator, localProblemOf } from "../../multiscale/patches/extension";
import { gluedCell } from "../../multiscale/patches/patch";
import { warningAt } from "../../multiscale/warnings";
import { isZero } from "../../physics/fields";
import type { Model, ModelCell } from "../../physics/model";
import { mapSome } from "../../runtime/map-some";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import { eliminate } from "../../solvers/direct";
import { type Basis, isAdvected } from "./basis";
import { type CellMeans, edgeMeans, type Link } from "./edge-means";
import type { Recipe } from "./options";

interface MeansInput extends LocalProblem {
  fixed: Uint8Array;
  /** A row for each constrained edge, which takes a function to its mean there. */
  means: Matrix;
  /** The means of a lift, and its values at Dirichlet nodes. Without them: a function per edge, and then the bubble. */
  lift?: { targets: Float64Array; values: Float64Array };
}

/**
 * Solves [A Cᵀ; C 0][φ; λ] = [r; g], where C takes a function to its means on the edges. The interior is eliminated
 * first, since its block is regular even where A is not.
 */
function solveForMeans({ operator, rim, advected, fixed, means, lift }: MeansInput): {
  values: Matrix;
  singular: boolean;
} {
  const matrix = localOperator(operator, advected);
  const roles = fixed.map((flag, i) => (flag ? FIXED : rim[i] ? KEPT : FREE));
  const [nodes, count] = [roles.length, means.rows];
  const loads = lift
    ? scaled(apply(matrix, asColumn(lift.values)), -1)
    : sideBySide([zeros(nodes, count), asColumn(nodeAreas(operator.mesh))]);
  const targets = lift
    ? asColumn(minus(lift.targets, product(means, lift.values)))
    : sideBySide([identity(count), zeros(count, 1)]);

  const { schur, forward, backward } = eliminate(gluedCell(operator).plan(roles), matrix, advected);
  const kept = positionsOf(roles, KEPT);
  const constraints = pickRows(transpose(means), kept);
  const swept = forward(loads);
  const saddle = stacked([sideBySide([schur, constraints]), sideBySide([transpose(constraints), zeros(count, count)])]);
  const { x, dropped } = solveDense(saddle, stacked([pickRows(swept, kept), targets]));
  for (const [k, node] of kept.entries()) swept.data.set(rowRange(x, k, k + 1).data, node * x.columns);
  const values = backward(swept);
  if (lift) addScaled(values.data, 1, lift.values);
  return { values, singular: dropped > 0 };
}

export const meansTask: Task<MeansInput, ReturnType<typeof solveForMeans>> = {
  name: "edge-means",
  label: "Crouzeix-Raviart functions",
  run: solveForMeans,
};

/** 1 − 2λ on a triangle, and on a rectangle the function of span{1, x, y, x² − y²} (Rannacher and Turek 1992). */
function plainFunctions(model: Model, id: number, own: Link[]): Matrix | undefined {
  if (!model.lattice.followed) return undefined;
  const { vertices, shape } = model.cells[id];
  const { hats } = shape;
  const values = zeros(hats.rows, own.length);
  for (const [k, { edge, length }] of own.entries()) {
    // The links of one edge share its function.
    const share = length / sum(own.map((other) => (other.edge === edge ? other.length : 0))) || 0;
    const [a, b] = (edgesOf(model).edges[edge].vertices ?? []).map((vertex) => vertices.indexOf(vertex));
    for (let i = 0; i < hats.rows; i++) {
      const towards = (p: number, q: number) =>
        2 * (hats.data[i * hats.columns + p] + hats.data[i * hats.columns + q]) - 1;
      const normal = towards(a, b);
      values.data[i * own.length + k] =
        share *
        (hats.columns === 3
          ? normal
          : 1 / 4 + normal / 2 + (3 / 8) * (normal ** 2 - towards(b, (2 * b - a + 4) % 4) ** 2));
    }
  }
  return values;
}

/** A cell's functions from its solves. A link whose mean is not imposed gets the function 0. */
function cellBasis(model: Model, id: number, links: Link[], posed: CellMeans, values: Matrix): CellBasis {
  const { imposed, fixed, cut } = posed;
  const own = posed.links.map((link) => links[link]);
  const trial = zeros(fixed.length, posed.links.length);
  for (const [j, k] of imposed.entries())
    for (let i = 0; i < fixed.length; i++) trial.data[i * trial.columns + k] = values.data[i * values.columns + j];
  return {
    unknowns: posed.links,
    trial,
    plain: plainFunctions(model, id, own),
    test: cut ? trial : undefined,
    bubble: sliceColumns(values, imposed.length, imposed.length + 1),
    fixed,
  };
}

/** Where constants solve the local problem the functions sum to 1, and a miss shows lost digits. */
function missesUnity({ operator }: ModelCell, { trial, fixed }: CellBasis): boolean {
  if (!fixed.length || fixed.includes(1) || hasReaction(operator) || !isZero(operator.robin)) return false;
  return product(trial, ones(trial.columns)).some((total) => !(Math.abs(total - 1) < 1e-4));
}

const TANGLED =
  "the edges have too few free nodes to tell their means apart, so those means are held at zero. Refine the mesh";
const PINNED = "holes leave a piece that touches the rest only at points, so it is held at zero at one node";
const UNSTABLE = "the local problem is nearly singular, and its functions have lost digits. Use more coarse cells";

export async function crouzeixRaviart(model: Model, recipe: Recipe, context: Context): Promise<Basis> {
  const { links, cells: posed, pinned, tangled } = edgeMeans(model, recipe);
  const inputOf = ({ fixed, means, imposed }: CellMeans, id: number): MeansInput => ({
    ...localProblemOf(model.cells[id], isAdvected(model, recipe)),
    fixed,
    means: pickRows(means, imposed),
  });
  const inputs = posed.map((own, id) => (own.fixed.length ? inputOf(own, id) : undefined));
  const solved = await mapSome(context, meansTask, inputs);
  const cells = posed.map((own, id) => cellBasis(model, id, links, own, solved[id]?.values ?? zeros(0, 1)));
  const unstable = [...cells.keys()].filter((id) => solved[id]?.singular || missesUnity(model.cells[id], cells[id]));
  return {
    unknowns: links.map(({ edge, given, lost }) => ({ site: "edge", id: edge, free: !given && !lost })),
    cells,
    broken: true,
    warnings: [
      ...warningAt(model, tangled, TANGLED),
      ...warningAt(model, pinned, PINNED),
      ...warningAt(model, unstable, UNSTABLE, "unstable-local-problem"),
    ],
    async lift({ dirichlet }, context) {
      const [field, given] = [new Float64Array(dirichlet.length), new Float64Array(links.length)];
      const inputs = posed.map((own, id) => {
        const data = partOf(dirichlet, model.cells[id]);
        if (isZero(data)) return undefined;
        const means = product(own.means, data);
        for (const [k, link] of own.links.entries()) if (links[link].given) given[link] = means[k];
        const targets = Float64Array.from(own.imposed, (k) => given[own.links[k]]);
        return { ...inputOf(own, id), lift: { targets, values: data.map((value, i) => own.fixed[i] * value) } };
      });
      for (const [id, own] of (await mapSome(context, { ...meansTask, label: "Boundary data" }, inputs)).entries())
        if (own) field.set(own.values.data, model.cells[id].offset);
      return { field, given };
    },
  };
}
