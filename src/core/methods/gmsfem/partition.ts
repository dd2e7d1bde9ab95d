// Partitions of unity (Efendiev, Galvis and Hou 2013, equations 29 and 30). They are scalar, whatever the problem.

import { factorise, factoriseSemidefinite, solve } from "../../linalg/cholesky";
import { multiply } from "../../linalg/dense";
import { patternOf } from "../../linalg/elements";
import { type Matrix, pickRows, positionsOf, zeros } from "../../linalg/matrix";
import { analyse, KEPT } from "../../linalg/plan";
import { holeFlags, zeroedAt } from "../../multiscale/patches/extension";
import { type Hats, linearHats, multiscaleHats } from "../../multiscale/patches/hats";
import { gluedCell } from "../../multiscale/patches/patch";
import { type Model, scalarModel, solidCells } from "../../physics/model";
import { type Operator, stiffness } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import type { Context } from "../../solvers/context";
import type { GmsfemOptions } from "./options";

/** The energy of harmonic functions, in terms of their values on the cell's outline. */
export const rimEnergyTask: Task<{ operator: Operator; rim: Uint8Array }, Matrix> = {
  name: "rim-energy",
  label: "Energy on coarse edges",
  run({ operator, rim }) {
    const cell = gluedCell(operator);
    const roles = cell.dirichletRoles().map((role, i) => (rim[i] ? KEPT : role));
    return factorise(cell.plan(roles), cell.join(stiffness)).schur;
  },
};

/** An unknown of the minimisation. It moves some of one hat to another at a node between cells, which keeps their sum. */
interface Shift {
  unknown: number;
  /** The node's place on the cell's outline, and the two hats' columns. */
  at: number;
  from: number;
  to: number;
}

function shiftsOf({ cells }: Model, rims: Int32Array[]): { shifts: Shift[][]; count: number } {
  const firsts = new Map<number, number>();
  let count = 0;
  const shifts = cells.map(({ nodes, sharers, vertices, shape: { hats }, operator }, id) =>
    Array.from(rims[id]).flatMap((i, at) => {
      if (sharers[i] < 2 || operator.fixed[i]) return [];
      const [from, ...others] = [...vertices.keys()]
        .filter((k) => hats.data[i * hats.columns + k] > 1e-12)
        .sort((a, b) => vertices[a] - vertices[b]);
      if (!firsts.has(nodes[i])) {
        firsts.set(nodes[i], count);
        count += others.length;
      }
      return others.map((to, k) => ({ unknown: (firsts.get(nodes[i]) as number) + k, at, from, to }));
    }),
  );
  return { shifts, count };
}

/** The χ that minimise Σ a(χᵢ, χᵢ). They are harmonic inside cells, so only their values on coarse edges are unknown. */
async function energyMinimizing(model: Model, context: Context): Promise<Hats> {
  const { cells } = model;
  const solid = solidCells(model);
  const rims = cells.map(({ shape }) => positionsOf(shape.rim, 1));
  const inputs = solid.map((id) => ({ operator: cells[id].operator, rim: cells[id].shape.rim }));
  const energies = await context.map(rimEnergyTask, inputs);
  const { shifts, count } = shiftsOf(model, rims);
  const holes = holeFlags(model);
  const load = zeros(count, 1);
  for (const [k, id] of solid.entries()) {
    if (!shifts[id].length) continue;
    const { columns, data } = multiply(energies[k], pickRows(zeroedAt(cells[id].shape.hats, holes[id]), rims[id]));
    for (const { unknown, at, from, to } of shifts[id])
      load.data[unknown] += data[at * columns + from] - data[at * columns + to];
  }
  const pattern = patternOf(
    count,
    solid.map((id) => shifts[id].map(({ unknown }) => unknown)),
  );
  const write = (k: number, out: Float64Array, offset: number) => {
    const { columns, data } = energies[k];
    let next = offset;
    for (const a of shifts[solid[k]]) {
      for (const b of shifts[solid[k]])
        out[next++] =
          data[a.at * columns + b.at] *
          (+(a.to === b.to) + +(a.from === b.from) - +(a.to === b.from) - +(a.from === b.to));
    }
  };
  const plan = analyse(pattern, Float64Array.from(solid.flatMap((id) => cells[id].square)));
  const moved = solve(await factoriseSemidefinite(plan, { pattern, write }, context.pause), load).data;
  const edges = cells.map(({ shape: { hats } }, id) => {
    const data = hats.data.slice();
    for (const { unknown, at, from, to } of shifts[id]) {
      data[rims[id][at] * hats.columns + to] += moved[unknown];
      data[rims[id][at] * hats.columns + from] -= moved[unknown];
    }
    return { ...hats, data };
  });
  return multiscaleHats(model, context, edges);
}

/** The χ that the options ask for. They vanish on Dirichlet holes only if the modes do not, and otherwise sum to 1 there too. */
export function partitionOfUnity(model: Model, options: GmsfemOptions, context: Context): Promise<Hats> | Hats {
  const { partitionOfUnity: kind, eigenBoundary, snapshots } = options;
  if (kind === "linear") return linearHats(model);
  const scalar = scalarModel(model, eigenBoundary === "natural" || snapshots === "constant");
  return kind === "multiscale" ? multiscaleHats(scalar, context) : context.cached(energyMinimizing, scalar, context);
}
