import { integrateSquare } from "../fem/assembly";
import { mass } from "../fem/forms";
import { apply } from "../linalg/elements";
import { addScaled, asColumn, dot, equal, sum } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { Refusal } from "../scene/refusal";
import { energy, fullOperator } from "./diffusion";
import { areasOf } from "./loads";
import type { Model } from "./model";

export interface Norms {
  l2: number;
  energy: number;
}

export const isZero = (values: Float64Array): boolean => {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
};

/** ∫κ|∇u|² on each coarse cell. */
export const cellEnergies = (model: Model, u: Float64Array): Float64Array =>
  Float64Array.from(model.cells, (cell) => energy(cell.operator, partOf(u, cell)));

export const energyNorm = (model: Model, u: Float64Array): number =>
  Math.sqrt(Math.max(0, sum(cellEnergies(model, u))));

export function normsOf(model: Model, u: Float64Array): Norms {
  const squares = model.cells.map((cell) => integrateSquare(cell.operator.mesh, mass, partOf(u, cell)));
  return { l2: Math.sqrt(sum(squares)), energy: energyNorm(model, u) };
}

/** load − Au, each cell with its own part of both. */
export function residualOf(model: Model, load: Float64Array, u: Float64Array): Float64Array {
  const residual = load.slice();
  for (const cell of model.cells) {
    const own = partOf(u, cell);
    if (!isZero(own)) addScaled(partOf(residual, cell), -1, apply(fullOperator(cell.operator), asColumn(own)).data);
  }
  return residual;
}

/** Where nothing holds the solution, shifts it to zero mean. */
export function settled(model: Model, u: Float64Array): Float64Array {
  if (!model.floating) return u;
  const areas = areasOf(model);
  const mean = dot(areas, u) / sum(areas);
  return u.map((value) => value - mean);
}

/** Adds up the cells' parts of a load at each node of the whole mesh. */
export function summedAtNodes({ cells, mesh }: Model, load: Float64Array): Float64Array {
  const total = new Float64Array(mesh.cells.size);
  for (const { nodes, offset } of cells) for (let i = 0; i < nodes.length; i++) total[nodes[i]] += load[offset + i];
  return total;
}

/** Gives each cell its copy of a continuous function. */
export function copiedToCells({ cells, partition }: Model, values: Float64Array): Float64Array {
  const field = new Float64Array(partition.fieldSize);
  for (const { nodes, offset } of cells) for (let i = 0; i < nodes.length; i++) field[offset + i] = values[nodes[i]];
  return field;
}

/** A field of one model on the cells of another with the same fine mesh. Between different coarse grids, jumps are lost. */
export function onOtherCells(from: Model, field: Float64Array, to: Model): Float64Array {
  if (!equal(from.mesh.points, to.mesh.points))
    throw new Refusal("A fitted mesh follows its coarse grid, so these two solutions share no nodes to subtract on.");
  if (String(from.grid.coarse) === String(to.grid.coarse)) return field;
  const values = new Float64Array(from.mesh.cells.size);
  for (const { nodes, offset } of from.cells)
    for (let i = 0; i < nodes.length; i++) values[nodes[i]] = field[offset + i];
  return copiedToCells(to, values);
}
