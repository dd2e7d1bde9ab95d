// Functions tied across coarse edges by their means alone (Le Bris, Legoll and Lozinski 2014, section 2;
// Biezemans et al. 2024, section 3). The multipliers are the fluxes, constant along each edge.
import { assembleLoad } from "../../fem/assembly";
import { multiply, orthogonalise } from "../../linalg/dense";
import { apply } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { solveDense } from "../../linalg/lu";
import {
  addScaled,
  addToRows,
  asColumn,
  dot,
  identity,
  type Matrix,
  pickRows,
  positionsOf,
  rowRange,
  scaled,
  sideBySide,
  sliceColumns,
  stacked,
  sum,
  transpose,
  zeros,
} from "../../linalg/matrix";
import { FREE, HELD, KEPT } from "../../linalg/plan";
import { contactOf, edgesOf, rimNumbers } from "../../mesh/edges";
import { partOf } from "../../mesh/partition";
import { isZero } from "../../problems/fields";
import type { Model } from "../../problems/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import { compile } from "../../scene/expression";
import { distance } from "../../scene/figures";
import type { Request, Task } from "../context";
import { eliminate } from "../local/direct";
import { holeFlags, localKey, localOperator } from "../local/extension";
import { type Member, memberOf, Neighbourhood } from "../local/neighbourhood";
import { type CellBasis, type EdgeTreatment, isAdvected, warningAt } from "./basis";
import type { Recipe } from "./options";

interface MeansInput {
  member: Member;
  roles: Uint8Array;
  advected: boolean;
  /** A row for each constrained edge, which takes a function to its mean there. */
  means: Matrix;
  /** The means of a lift, and its values at held nodes. Without them: a function per edge, and then the bubble. */
  lift?: { targets: Float64Array; values: Float64Array };
}

/** [A Cᵀ; C 0][φ; λ] = [r; g]. The interior goes first, since its block is regular even where A is not. */
function solveForMeans({ member, roles, advected, means, lift }: MeansInput): { values: Matrix; singular: boolean } {
  const matrix = localOperator(member.operator, advected);
  const [nodes, count] = [roles.length, means.rows];
  const source = zeros(nodes, 1);
  if (!lift) assembleLoad(source.data, member.operator.mesh, [0, 0], compile(1));
  const loads = lift ? scaled(apply(matrix, asColumn(lift.values)), -1) : sideBySide([zeros(nodes, count), source]);
  const targets = lift
    ? asColumn(addScaled(lift.targets.slice(), -1, multiply(means, asColumn(lift.values)).data))
    : sideBySide([identity(count), zeros(count, 1)]);

  const { schur, forward, backward } = eliminate(new Neighbourhood([member]).plan(roles), matrix, advected);
  const kept = positionsOf(roles, KEPT);
  const constraints = pickRows(transpose(means), kept);
  const swept = forward(loads);
  const saddle = stacked(sideBySide([schur, constraints]), sideBySide([transpose(constraints), zeros(count, count)]));
  const { x, dropped } = solveDense(saddle, stacked(pickRows(swept, kept), targets));
  addToRows(swept, kept, scaled(pickRows(swept, kept), -1));
  addToRows(swept, kept, rowRange(x, 0, kept.length));
  const values = backward(swept);
  if (lift) addScaled(values.data, 1, lift.values);
  return { values, singular: dropped > 0 };
}

type MeansTask = Task<MeansInput, ReturnType<typeof solveForMeans>>;
export const meansTask: MeansTask = { name: "edge-means", label: "Crouzeix-Raviart functions", run: solveForMeans };
export const meansLiftTask: MeansTask = { name: "edge-means-lift", label: "Boundary data", run: solveForMeans };

/** The rows that are independent of those before them, on the nodes that are not held. */
function independentRows(means: Matrix, held: Uint8Array, order: number[]): number[] {
  const { r } = orthogonalise(pickRows(transpose(pickRows(means, order)), positionsOf(held, 0)), 1e-9);
  return order.filter((_, k) => r.data[k * (r.columns + 1)] > 0);
}

/** Each cell's constraints. An edge is `lost` if holes leave it no mean of its own. */
function constraintsOf(model: Model, recipe: Recipe) {
  const { edges, onCell } = edgesOf(model);
  const weak =
    recipe.dirichletEdges === "usual" ? model.whole.velocity !== undefined : recipe.dirichletEdges === "mean";
  const held = weak ? holeFlags(model) : model.cells.map(({ operator }) => operator.fixed);
  // Where holes hold u at zero they count in the mean, and elsewhere they are no part of the edge.
  const holding = model.fixedBy.includes(PERFORATIONS);
  const lengths = edges.map((edge) =>
    edge.vertices && holding ? distance(...edge.ends) : sum(contactOf(edge).map(({ length }) => length)),
  );
  const [lost, tangled] = [new Set<number>(), new Set<number>()];
  const cells = model.cells.map((cell, id) => {
    const numbers = rimNumbers(cell);
    const all = zeros(onCell[id].length, cell.nodes.length);
    for (const [k, e] of onCell[id].entries())
      for (const { nodes, length } of contactOf(edges[e]))
        for (const node of nodes) all.data[k * all.columns + (numbers.get(node) as number)] += length / 2 / lengths[e];
    const live = [...onCell[id].keys()].filter((k) =>
      rowRange(all, k, k + 1).data.some((weight, i) => weight && !held[id][i]),
    );
    const rows = live.length ? independentRows(all, held[id], live) : [];
    for (const [k, e] of onCell[id].entries()) {
      if (!live.includes(k)) lost.add(e);
      else if (
        rows.length < live.length &&
        !independentRows(all, held[id], [...live.filter((other) => other !== k), k]).includes(k)
      ) {
        lost.add(e);
        tangled.add(id);
      }
    }
    const roles = held[id].map((flag, i) => (flag ? HELD : cell.shape.rim[i] ? KEPT : FREE));
    return { edges: rows.map((k) => onCell[id][k]), means: pickRows(all, rows), roles, held: held[id] };
  });
  const given = edges.map(
    ({ facets, outer }) => outer && facets.every(({ nodes }) => nodes.every((node) => model.fixedBy[node] >= 0)),
  );
  return { cells, lost, given, tangled: [...tangled] };
}

function requestOf(
  model: Model,
  id: number,
  recipe: Recipe,
  { means, roles }: Pick<MeansInput, "means" | "roles">,
  lift?: MeansInput["lift"],
): Request<MeansInput> {
  const advected = isAdvected(model, recipe);
  return {
    key: hashOf(localKey(model.cells[id], advected), roles, means.data, ...(lift ? [lift.targets, lift.values] : [])),
    input: () => ({ member: memberOf(model.cells[id]), roles, advected, means, lift }),
  };
}

/** 1 − 2λ on a triangle, and on a rectangle the function of span{1, x, y, x² − y²} (Rannacher and Turek 1992). */
function plainFunctions(model: Model, id: number, own: number[]): Matrix | undefined {
  if (!model.lattice.followed) return undefined;
  const {
    vertices,
    shape: { hats },
  } = model.cells[id];
  const values = zeros(hats.rows, own.length);
  for (const [k, e] of own.entries()) {
    const [a, b] = (edgesOf(model).edges[e].vertices ?? []).map((vertex) => vertices.indexOf(vertex));
    for (let i = 0; i < hats.rows; i++) {
      const towards = (p: number, q: number) =>
        2 * (hats.data[i * hats.columns + p] + hats.data[i * hats.columns + q]) - 1;
      const normal = towards(a, b);
      values.data[i * own.length + k] =
        hats.columns === 3
          ? normal
          : 1 / 4 + normal / 2 + (3 / 8) * (normal ** 2 - towards(b, (2 * b - a + 4) % 4) ** 2);
    }
  }
  return values;
}

export const crouzeixRaviart: EdgeTreatment = {
  async build(model, recipe, context) {
    const { cells: posed, lost, given, tangled } = constraintsOf(model, recipe);
    const solid = [...posed.keys()].filter((id) => posed[id].roles.length > 0);
    const solved = await context.map(
      meansTask,
      solid.map((id) => requestOf(model, id, recipe, posed[id])),
    );
    const cells = posed.map(
      ({ edges, held }, id): CellBasis => ({
        unknowns: edges,
        trial: zeros(0, 0),
        plain: plainFunctions(model, id, edges),
        held,
      }),
    );
    const [singular, unstable]: number[][] = [[], []];
    for (const [k, id] of solid.entries()) {
      const { values } = solved[k];
      const count = values.columns - 1;
      Object.assign(cells[id], {
        trial: sliceColumns(values, 0, count),
        bubble: sliceColumns(values, count, count + 1),
      });
      const { reaction, robin } = model.cells[id].operator;
      // Where constants solve the local problem the functions sum to 1, and a miss shows lost digits.
      const whole =
        !posed[id].held.includes(1) &&
        !reaction?.some(Boolean) &&
        isZero(robin) &&
        model.cells[id].shape.mesh.facets.every((value, n) => n % 3 < 2 || value !== PERFORATIONS);
      const sums = whole ? multiply(cells[id].trial, asColumn(new Float64Array(count).fill(1))).data : [];
      if (solved[k].singular) singular.push(id);
      else if (sums.some((total) => Math.abs(total - 1) > 1e-4)) unstable.push(id);
    }
    return {
      unknowns: given.map((fixed, id) => ({ site: "edge", id, free: !fixed && !lost.has(id) })),
      cells,
      broken: true,
      warnings: [
        ...warningAt(model, tangled, "holes leave two edges the same free nodes, so their means are held at zero"),
        ...warningAt(
          model,
          singular,
          "holes cut off a piece whose level the edge means do not fix, so it is pinned at one node",
        ),
        ...warningAt(
          model,
          unstable,
          "the local problem is nearly singular, and its functions have lost digits. Use more coarse cells",
          "unstable-local-problem",
        ),
      ],
    };
  },

  async lift(model, basis, loads, recipe, context) {
    const [field, given] = [new Float64Array(model.partition.fieldSize), new Float64Array(basis.unknowns.length)];
    if (isZero(loads.dirichlet)) return { field, given };
    const { cells: posed, given: fixed } = constraintsOf(model, recipe);
    const loaded = [...posed.keys()].filter((id) => !isZero(partOf(loads.dirichlet, model.cells[id])));
    const requests = loaded.map((id) => {
      const { edges, means, held } = posed[id];
      const data = partOf(loads.dirichlet, model.cells[id]);
      const targets = Float64Array.from(edges, (e, k) => (fixed[e] ? dot(rowRange(means, k, k + 1).data, data) : 0));
      for (const [k, e] of edges.entries()) given[e] = targets[k];
      return requestOf(model, id, recipe, posed[id], { targets, values: data.map((value, i) => held[i] * value) });
    });
    for (const [k, { values }] of (await context.map(meansLiftTask, requests)).entries())
      field.set(values.data, model.cells[loaded[k]].offset);
    return { field, given };
  },
};
