// Partitions of unity, and the coarse spaces and lifts that have one function for each coarse vertex.

import { componentsIn, interleaved } from "../fem/components";
import { solveDense } from "../linalg/lu";
import { asColumn, gather, identity, type Matrix, product, sum, zeros } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { isZero } from "../physics/fields";
import type { Loads } from "../physics/loads";
import { cellsAround, type Model } from "../physics/model";
import { mapSome } from "../runtime/map-some";
import type { Context } from "../solvers/context";
import { type ConstructionStep, functionsOf } from "./inspection";
import { extensionTask, holeFlags, localProblemOf, zeroedAt } from "./patches/extension";
import { type CoarseSpace, type FunctionSet, nodalSpace } from "./space";

/** A partition of unity: for each coarse cell, a matrix with a row per fine node and a column per vertex. */
export type Hats = Matrix[];

export const linearHats = ({ cells }: Pick<Model, "cells">): Hats => cells.map(({ shape }) => shape.hats);

/**
 * The multiscale hats χ of Hou and Wu (1997). They equal the linear hats, or other `data`, on coarse edges, vanish on
 * Dirichlet holes, and solve the local problem inside each cell. A cell whose data have no rows is skipped.
 */
export async function multiscaleHats(
  model: Model,
  context: Context,
  data = linearHats(model),
  advected = false,
): Promise<Hats> {
  const holes = holeFlags(model);
  const inputs = data.map((given, id) => {
    const values = holes[id].includes(1) ? zeroedAt(given, holes[id]) : given;
    return given.rows ? { ...localProblemOf(model.cells[id], advected), values } : undefined;
  });
  return (await mapSome(context, extensionTask, inputs)).map((hats, id) => hats ?? data[id]);
}

/** Where a vertex's hat is to be read on one cell: a column of its hats, and its Dirichlet unknowns. */
export type HatPart = [hats: Matrix, column: number, fixed: Uint8Array];

export const hatParts = (model: Model, hats: Hats, vertex: number): HatPart[] =>
  cellsAround(model, vertex).map((id) => [
    hats[id],
    model.cells[id].vertices.indexOf(vertex),
    model.cells[id].operator.fixed,
  ]);

function writeHat(
  [{ rows, columns, data }, own, fixed]: HatPart,
  components: number,
  free: boolean,
  to: Float64Array,
  first: number,
) {
  for (let node = 0, i = 0; node < rows; node++)
    for (let c = 0; c < components; c++, i++) if (!(free && fixed[i])) to[first + i] = data[node * columns + own];
  return first + fixed.length;
}

/** The values of a hat on one cell after another, repeated in each component. With `free` it is zero at Dirichlet unknowns. */
export function hatValues(parts: HatPart[], components: number, free: boolean): Matrix {
  const values = zeros(sum(parts.map(([, , fixed]) => fixed.length)), 1);
  let row = 0;
  for (const part of parts) row = writeHat(part, components, free, values.data, row);
  return values;
}

/** A vertex's hat on the cells around it. */
export const vertexFunction = (model: Model, hats: Hats, vertex: number, free: boolean): FunctionSet => ({
  cells: cellsAround(model, vertex),
  values: hatValues(hatParts(model, hats, vertex), model.components, free),
});

/** The vertices that carry an unknown: not on Dirichlet data, and not surrounded by emptied cells. */
export function freeVertices(model: Model): number[] {
  const { partition, vertexFixedBy, components } = model;
  const isFree = (v: number) => vertexFixedBy.subarray(components * v, components * (v + 1)).includes(-1);
  return [...partition.cellsAtVertex.keys()].filter((v) => isFree(v) && cellsAround(model, v).length);
}

export function vertexSpace(model: Model, hats: Hats): CoarseSpace {
  const functions = freeVertices(model).map((vertex) => vertexFunction(model, hats, vertex, true));
  return nodalSpace(model, functions);
}

/** Σ g(xᵢ) hatᵢ over Dirichlet coarse vertices, reset to g on Dirichlet nodes. */
export function hatLift(model: Model, { dirichlet, atVertices }: Loads, hatsOf = () => linearHats(model)) {
  const lift = new Float64Array(dirichlet.length);
  if (isZero(atVertices) && isZero(dirichlet)) return lift;
  const byComponent = componentsIn(atVertices, model.components);
  for (const [id, values] of hatsOf().entries()) {
    const { vertices, operator, offset } = model.cells[id];
    lift.set(interleaved(byComponent.map((given) => product(values, gather(given, vertices)))), offset);
    for (let i = 0; i < operator.fixed.length; i++) if (operator.fixed[i]) lift[offset + i] = dirichlet[offset + i];
  }
  return lift;
}

/** Keeps a lift on coarse edges and Dirichlet nodes, and makes it solve the local problem inside each cell. */
export async function harmonicLift(model: Model, lift: Float64Array, context: Context, advected = false) {
  const loaded = model.cells.filter((cell) => !isZero(partOf(lift, cell)));
  const inputs = loaded.map((cell) => ({
    ...localProblemOf(cell, advected),
    values: asColumn(partOf(lift, cell).slice()),
  }));
  const extended = await context.map({ ...extensionTask, label: "Boundary data" }, inputs);
  for (const [k, { data }] of extended.entries()) lift.set(data, loaded[k].offset);
  return lift;
}

/** With pivots smaller than this, after equilibration, the corner values cannot tell some functions apart. */
const SINGULAR = 1e-10;

/** The combinations of some functions that are 1 at one corner and 0 at the others, from their values at the corners. */
export function nodalMixing(corners: Matrix): Matrix | undefined {
  const { x, dropped, smallestPivot } = solveDense(corners, identity(corners.rows));
  return dropped || smallestPivot < SINGULAR ? undefined : x;
}

export function hatStep(model: Model, vertex: number): ConstructionStep {
  const { followed, diagonal } = model.lattice;
  const { cells, values } = vertexFunction(model, linearHats(model), vertex, false);
  return {
    id: "hat",
    title: "Coarse hat",
    equation: String.raw`\chi^0_i(x_j)=\delta_{ij},\quad\text{${followed || model.backgroundMesh.round ? (diagonal ? "linear" : "bilinear") : "harmonic"} on each }K`,
    note: "One at this node and zero at the others, whatever the medium.",
    functions: functionsOf(cells, values, () => "χ⁰"),
  };
}

export const HARMONIC_TEX = String.raw`\begin{aligned}-\nabla\cdot(\kappa\nabla\chi_i)&=0&&\text{in each }K\\\chi_i&=\chi^0_i&&\text{on }\partial K\end{aligned}`;
