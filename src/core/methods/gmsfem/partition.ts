// Partitions of unity (Efendiev, Galvis and Hou 2013, equations 29 and 30), which are scalar whatever the problem, and
// their products with the modes, which are GMsFEM's basis functions.

import { factorise, factoriseSemidefinite, solve } from "../../linalg/cholesky";
import { multiply } from "../../linalg/dense";
import { patternOf } from "../../linalg/elements";
import { type Matrix, pickColumns, pickRows, positionsOf, zeros } from "../../linalg/matrix";
import { analyse, KEPT } from "../../linalg/plan";
import { independentPart } from "../../linalg/ritz";
import { holeFlags, zeroedAt } from "../../multiscale/patches/extension";
import { gluedCell } from "../../multiscale/patches/patch";
import type { FunctionSet } from "../../multiscale/space";
import type { LocalModes } from "../../multiscale/spectral/modes";
import type { Spectrum } from "../../multiscale/spectral/spectrum";
import { modesByCell } from "../../multiscale/spectral/step";
import type { HatPart } from "../../multiscale/vertex-functions";
import {
  type Hats,
  harmonicLift,
  hatLift,
  hatParts,
  hatValues,
  linearHats,
  multiscaleHats,
} from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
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

/** A component this much smaller than the rest of its mode is the eigensolver's rounding. */
const NOISE = 1e-7;

/** Each column as one column per component, such as (φ₁, 0) and (0, φ₂). A component that is noise or unwanted becomes zero. */
function split({ rows, columns, data }: Matrix, wanted: boolean[]): Matrix {
  const components = wanted.length;
  const parts = zeros(rows, components * columns);
  for (let j = 0; j < columns; j++) {
    const squares = wanted.map(() => 0);
    for (let i = 0; i < rows; i++) squares[i % components] += data[i * columns + j] ** 2;
    const kept = wanted.map((flag, c) => flag && squares[c] > NOISE ** 2 * Math.max(...squares));
    for (let i = 0; i < rows; i++)
      if (kept[i % components]) parts.data[components * (i * columns + j) + (i % components)] = data[i * columns + j];
  }
  return parts;
}

/** Which components get functions of their own at a vertex, if vectors are split (Wang 2018, table 3.1, by its counts of unknowns). */
export function splitComponents(
  { components, vertexFixedBy }: Model,
  options: Pick<GmsfemOptions, "components" | "nodes">,
  vertex: number,
): boolean[] | undefined {
  if (components === 1 || options.components === "coupled") return undefined;
  return Array.from(
    { length: components },
    (_, c) => options.nodes === "all" || vertexFixedBy[components * vertex + c] < 0,
  );
}

/** Splits vectors into the `wanted` components. Split rigid motions depend on each other, so only columns that are independent in `like` stay. */
export const asBasis = (values: Matrix, wanted?: boolean[], like = values): Matrix =>
  wanted ? pickColumns(split(values, wanted), independentPart(split(like, wanted), NOISE).kept) : values;

interface ProductsInput {
  spectrum: Spectrum;
  kept: number;
  components: number;
  chi: HatPart[];
  wanted?: boolean[];
  trial?: HatPart[];
}

/** One site's modes times its χ. */
export const productsTask: Task<ProductsInput, Matrix> = {
  name: "products",
  label: "Basis functions",
  run({ spectrum, kept, components, chi, wanted, trial }) {
    const times = (hat: HatPart[]) => modesByCell(spectrum, kept, hatValues(hat, components, true).data);
    return asBasis(times(chi), wanted, trial && times(trial));
  },
};

/**
 * The products χᵢψⱼ at each site, which vanish on Dirichlet nodes (Efendiev, Galvis and Hou 2013, equation 15). Test
 * functions name the `trial` functions' partition of unity, so that there are as many of each.
 */
export async function products(
  model: Model,
  options: GmsfemOptions,
  chi: Hats,
  modes: LocalModes[],
  context: Context,
  trial?: Hats,
): Promise<FunctionSet[]> {
  const inputs = modes.map(({ id, spectrum, kept }) => ({
    spectrum,
    kept,
    components: model.components,
    chi: hatParts(model, chi, id),
    wanted: splitComponents(model, options, id),
    trial: trial && hatParts(model, trial, id),
  }));
  return (await context.map(productsTask, inputs)).map((values, k) => ({ cells: modes[k].cells, values }));
}

/** The lift Σ g(xᵢ)χᵢ over the Dirichlet coarse vertices, reset to g on Dirichlet nodes. With multiscale χ it is harmonic in each cell. */
export async function liftOf(model: Model, loads: Loads, options: GmsfemOptions, chi: Hats, context: Context) {
  const kind = options.partitionOfUnity;
  const lift = hatLift(model, loads, kind === "energy-minimizing" ? () => chi : undefined);
  return kind === "linear" ? lift : harmonicLift(model, lift, context);
}
