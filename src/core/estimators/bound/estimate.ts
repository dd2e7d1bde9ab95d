// The constitutive relation error (Chamoin and Legoll 2018, section 4). Take û, continuous and with the Dirichlet data,
// and on each cell a w whose fluxes balance the source and each other. Then u_h − û and u_h − w are orthogonal in
// energy (equation 23), so the fine solution u_h lies on the sphere whose diameter joins û and w.

import {
  asColumn,
  column,
  extremes,
  type Matrix,
  maxNorm,
  scaledRows,
  sideBySide,
  stacked,
  zeros,
} from "../../linalg/matrix";
import { type CoarseEdge, shareAlong } from "../../mesh/edges";
import { hasInnerBoundary } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { GAUSS } from "../../mesh/reference";
import type { EdgeFluxes } from "../../multiscale/inspection";
import type { Bounded, Equilibration, Outcome } from "../../multiscale/method";
import { extensionTask, holeFlags, localProblemOf } from "../../multiscale/patches/extension";
import { type Batched, batched } from "../../physics/batches";
import { copiedToCells, isZero, sharersOf, summedAtNodes } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model, ModelCell } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import { mapSome } from "../../runtime/map-some";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { isBoundable } from "./bound";
import { type Facets, facetsOf, meanFlux, NONE, withTraction } from "./facets";
import { localErrorTask } from "./local-errors";
import { balancing, prolonged } from "./tractions";
import { stiffnessShares, weightedLoad } from "./weighted";

export type Solution = Pick<Outcome, "field" | "vertexTests">;

/** A jump below this share of the solution is rounding, and not worth a local solve. */
const ROUNDING = 1e-13;

/** One cell's part of some fields, with a column for each. */
const onCell = (fields: Float64Array[], cell: ModelCell) =>
  sideBySide(fields.map((field) => asColumn(partOf(field, cell))));

/** What takes u to a weighted mean at shared nodes and to the data at Dirichlet nodes, and whether that is more than rounding. */
function jumpsIn(model: Model, loads: Loads, u: Float64Array, shares: Float64Array) {
  const jumps = copiedToCells(model, summedAtNodes(model, scaledRows(asColumn(u), shares).data));
  for (const { operator, offset } of model.cells)
    for (let i = 0, place = offset; i < operator.fixed.length; i++, place++)
      jumps[place] = (operator.fixed[i] ? loads.dirichlet[place] : jumps[place]) - u[place];
  return { jumps, matter: maxNorm(jumps) > ROUNDING * maxNorm(u) };
}

/** The repair û − u for each way to share out the nodes. It has those values, and the least energy inside the cells. */
async function repairsOf(model: Model, loads: Loads, u: Float64Array, ways: Float64Array[], context: Context) {
  const found = ways.map((shares) => jumpsIn(model, loads, u, shares));
  const repairs = found.map(({ jumps }) => jumps);
  if (!found.some(({ matter }) => matter)) return repairs;
  const cells = model.cells.filter(({ nodes }) => nodes.length);
  const inputs = cells.map((cell) => ({ ...localProblemOf(cell, false), values: onCell(repairs, cell) }));
  const extended = await context.map({ ...extensionTask, label: "Error bound" }, inputs);
  for (const [n, { offset }] of cells.entries())
    for (const [k, repair] of repairs.entries()) repair.set(column(extended[n], k), offset);
  return repairs;
}

const hasWholeEdges = ({ lattice, mesh }: Model) => lattice.followed && !hasInnerBoundary(mesh);

/** The tractions of one equilibration, or the loads that they give. */
type Balanced = [Equilibration, Float64Array];

/** The balanced tractions that exist for this solution, among the paper's two and the universal one. */
export function tractionsOf(model: Model, facets: Facets, residual: Float64Array, tests?: Matrix[]): Balanced[] {
  const papers = tests && hasWholeEdges(model) ? prolonged(model, facets, residual, tests) : {};
  // The paper's tractions balance already if the coarse equations hold, but they are balanced again to be sure.
  const balanced = balancing(model, facets, residual);
  return Object.entries<Float64Array>({ ...papers, universal: meanFlux(facets) }).flatMap(([name, given]) => {
    const traction = balanced(given);
    return traction ? [[name as Equilibration, traction]] : [];
  });
}

/** Inner products of the solution p, of a = û − p and of b = w − p. */
type Products = Record<"pp" | "pa" | "pb" | "aa" | "ab" | "bb", number>;

/** Summed over the cells from `first` to before `end`, whose matrices are the rows. */
function productsOf({ rows, columns, data }: Matrix, k: number, first = 0, end = rows): Products {
  const entry = (i: number, j: number) => {
    let total = 0;
    for (let cell = first; cell < end; cell++) total += data[cell * columns + i * Math.sqrt(columns) + j];
    return total;
  };
  const square = (i: number) => Math.max(0, entry(i, i));
  const b = 2 + k;
  return { pp: square(0), pa: entry(0, 1), pb: entry(0, b), aa: square(1), ab: entry(1, b), bb: square(b) };
}

const root = (square: number) => Math.sqrt(Math.max(0, square));
const radiusOf = ({ aa, ab, bb }: Products) => root(aa - 2 * ab + bb) / 2;
/** The squared distance of the sphere's centre from p. */
const offsetOf = ({ aa, ab, bb }: Products) => (aa + 2 * ab + bb) / 4;

/**
 * The largest ‖v − p‖/‖v‖ for a v on the sphere. Inversion in the origin turns that ratio into a distance, and the
 * sphere into another. For a conforming Galerkin method with zero Dirichlet data this is the paper's Δ/‖p‖.
 */
function largestShare(products: Products): number {
  const { pp, pa, pb, ab } = products;
  const k = (pa + pb + ab) / pp;
  return (root(offsetOf(products) + k * ab) + radiusOf(products)) / (Math.abs(1 + k) * Math.sqrt(pp));
}

/** With zero Dirichlet data û is a test function, so a(u_h, û) = a(w, û), and ‖u_h‖² exceeds ‖u_h − û‖² by a known amount. */
function testedShare({ pp, pb, aa, ab, bb }: Products): number {
  const [known, repair] = [pp + 2 * (pb + ab) - aa, Math.sqrt(aa)];
  // The share grows with the error up to this.
  const error = Math.min(Math.sqrt(aa + bb), repair + known / repair);
  return known > 0 ? error / Math.sqrt(Math.max(0, error - repair) ** 2 + known) : Infinity;
}

/** Where a(·,·) is more than the energy, the sphere gives only a least energy for the fine solution. */
function absorbedShare(products: Products, energies: Products): number {
  const least = root(energies.pp + energies.pa + energies.pb + offsetOf(energies)) - radiusOf(products);
  return Math.sqrt(products.aa + products.bb) / Math.max(0, least);
}

interface Estimate extends Bounded {
  /** The local error w − u as a field, from the equilibration with the smallest bound. */
  errors: Float64Array;
}

/** Solves the local problems for some loads at once, and gives a bound for each. */
async function boundsFor(
  { model, homogeneous }: { model: Batched; homogeneous: boolean },
  known: Float64Array[],
  fixed: Uint8Array[],
  loads: Balanced[],
  context: Context,
) {
  if (!loads.length) return [];
  const fields = loads.map(([, load]) => load);
  const inputs = model.cells.map((batch, id) => {
    const { operator, members, offset, nodes } = batch;
    if (!nodes.length) return undefined;
    const starts = Int32Array.from([...members.map((cell) => cell.offset - offset), nodes.length]);
    return { operator, starts, fixed: fixed[id], known: onCell(known, batch), loads: onCell(fields, batch) };
  });
  const solved = (await mapSome(context, localErrorTask, inputs)).map(
    (local, id) =>
      local ?? {
        errors: zeros(0, loads.length),
        products: zeros(model.cells[id].members.length, (known.length + loads.length) ** 2),
      },
  );
  const forms = stacked(solved.map((local) => local.products));
  const naturals = stacked(solved.map((local) => local.energies ?? local.products));
  return loads.map(([name], k) => {
    const [products, energies] = [productsOf(forms, k), productsOf(naturals, k)];
    const share = solved.some((local) => local.energies)
      ? absorbedShare(products, energies)
      : Math.min(largestShare(products), homogeneous ? testedShare(products) : Infinity);
    const partOn = (cell: number) => {
      const { aa, bb } = productsOf(forms, k, cell, cell + 1);
      return Math.sqrt(aa + bb);
    };
    return {
      name,
      share: Number.isNaN(share) ? Infinity : share,
      // The conforming and the nonconforming part of the error are orthogonal, so the squares add, not the norms.
      absolute: Math.sqrt(products.aa + products.bb),
      norm: Math.sqrt(energies.pp),
      nonconforming: Math.sqrt(products.aa),
      parts: () => new Float64Array(forms.rows).map((_, cell) => partOn(cell)),
      errors: () => stacked(solved.map((local) => asColumn(column(local.errors, k)))).data,
    };
  });
}

/** The computed fine solution is off the true one by up to about this share, so no smaller bound can be told of it. */
function roundingShare({ whole, freeCount }: Model): number {
  const [softest, stiffest] = extremes(whole.kappa);
  return 4 * Number.EPSILON * Math.sqrt(freeCount) * (stiffest / softest);
}

/** The smallest bound of all equilibrations, or that of `only` where it exists. */
export async function estimateError(
  model: Model,
  loads: Loads,
  { field, vertexTests }: Solution,
  context: Context,
  only?: "universal",
): Promise<Estimate> {
  context.announce("Error bound");
  const batches = batched(model);
  const residual = residualOf(batches, totalLoad(loads), field);
  const facets = facetsOf(model, field);
  await context.pause();
  const balanced = tractionsOf(model, facets, residual, only ? undefined : vertexTests?.()).map(
    ([name, traction]): Balanced => [name, withTraction(residual, facets, traction)],
  );
  const posed = { model: batches, homogeneous: isZero(loads.dirichlet) };
  const equalShares = sharersOf(batches).map((count) => 1 / count);
  const weights = !only || !balanced.length ? stiffnessShares(batches) : undefined;
  const ways = weights ? [equalShares, weights.shares] : [equalShares];
  const [averaged, repair] = await repairsOf(batches, loads, field, ways, context);
  const found = await boundsFor(posed, [field, averaged], holeFlags(batches), balanced, context);
  if (weights) {
    const fixed = batches.cells.map(({ operator }) => operator.fixed);
    const load = weightedLoad(model, residual, weights);
    found.push(...(await boundsFor(posed, [field, repair], fixed, [["weighted", load]], context)));
  }
  const best = found.reduce((a, b) => (b.absolute < a.absolute ? b : a));
  const floor = roundingShare(model);
  const energy = Math.max(floor, Math.min(...found.map(({ share }) => share)));
  return {
    bound: {
      energy: Number.isFinite(energy) ? energy : undefined,
      absolute: Math.max(floor * best.norm, best.absolute),
      norm: best.norm,
      equilibration: best.name,
      each: Object.fromEntries(found.map(({ name, absolute }) => [name, absolute])),
      nonconforming: best.nonconforming,
    },
    parts: best.parts(),
    errors: best.errors(),
  };
}

/** Along one edge: the solution's flux from either side, their mean, and the traction that the bound makes of it. */
export function fluxesAlong(model: Model, loads: Loads, solution: Solution, edge: CoarseEdge): EdgeFluxes | undefined {
  if (!isBoundable(model)) return undefined;
  const facets = facetsOf(model, solution.field);
  const wanted = new Set(edge.facets.map(({ nodes }) => String(nodes)));
  const stops = facets.lengths.flatMap((_, f) => {
    const cell = model.cells[facets.cells[2 * f]];
    const nodes = facets.places.slice(4 * f, 4 * f + 2).map((place) => cell.nodes[place - cell.offset]);
    if (!wanted.has(String([Math.min(...nodes), Math.max(...nodes)]))) return [];
    const [a, b] = nodes.map((node) => shareAlong(edge, model.mesh, node));
    return GAUSS.map((t, q) => ({ f, q, at: a + t * (b - a) }));
  });
  const residual = residualOf(model, totalLoad(loads), solution.field);
  const [found] = tractionsOf(model, facets, residual, solution.vertexTests?.());
  if (!stops.length || !found) return undefined;
  stops.sort((a, b) => a.at - b.at);
  const curve = (of: (f: number, q: number) => number) => stops.map(({ f, q, at }): Point => [at, of(f, q)]);
  const mean = meanFlux(facets);
  const cells = facets.cells.slice(2 * stops[0].f, 2 * stops[0].f + 2).filter((cell) => cell !== NONE);
  return {
    sides: cells.map((cell, k) => ({
      cell: model.cells[cell].place,
      points: curve((f, q) => facets.fluxes[4 * f + 2 * k + q]),
    })),
    mean: curve((f, q) => mean[2 * f + q]),
    balanced: curve((f, q) => found[1][2 * f + q]),
  };
}
