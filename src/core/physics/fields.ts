// Fields, which hold a value for each unknown of each coarse cell, and their norms.
import { integrateSquare } from "../fem/assembly";
import { byNode, unknownPattern } from "../fem/components";
import { mass } from "../fem/forms";
import { dot, equal, pickRows, sum } from "../linalg/matrix";
import { partOf } from "../mesh/partition";
import { Refusal } from "../scene/refusal";
import { areasOf } from "./loads";
import type { Model } from "./model";
import { energy } from "./operator";
import { fieldSizeOf } from "./region";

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

export const energyNorm = (model: Model, u: Float64Array): number => Math.sqrt(sum(cellEnergies(model, u)));

export function normsOf(model: Model, u: Float64Array, energyOf = energyNorm): Norms {
  const squares = model.cells.map((cell) =>
    integrateSquare(cell.operator.mesh, mass, partOf(u, cell), model.components),
  );
  return { l2: Math.sqrt(sum(squares)), energy: energyOf(model, u) };
}

/** The solution of a pure Neumann problem, shifted to zero mean. Any other is returned as it is. */
export function settled(model: Model, u: Float64Array): Float64Array {
  if (!model.pureNeumann) return u;
  const areas = areasOf(model);
  const mean = dot(areas, u) / sum(areas);
  return u.map((value) => value - mean);
}

/** Adds up the cells' parts of a load at each node of the whole mesh. */
export function summedAtNodes({ cells, fixedBy }: Model, load: Float64Array): Float64Array {
  const total = new Float64Array(fixedBy.length);
  for (const { nodes, offset } of cells) for (let i = 0; i < nodes.length; i++) total[nodes[i]] += load[offset + i];
  return total;
}

/** At each place of a field, the number of coarse cells that have its node. */
export function sharersOf(model: Model): Float64Array {
  const field = new Float64Array(fieldSizeOf(model));
  for (const { sharers, offset } of model.cells) field.set(sharers, offset);
  return field;
}

/** Gives each cell its copy of a continuous function. */
export function copiedToCells(model: Model, values: Float64Array): Float64Array {
  const field = new Float64Array(fieldSizeOf(model));
  for (const { nodes, offset } of model.cells)
    for (let i = 0; i < nodes.length; i++) field[offset + i] = values[nodes[i]];
  return field;
}

/** A continuous field's value at each node of the whole mesh. It undoes `copiedToCells`. */
export function valuesAtNodes({ cells, fixedBy }: Model, field: Float64Array): Float64Array {
  const values = new Float64Array(fixedBy.length);
  for (const { nodes, offset } of cells) for (let i = 0; i < nodes.length; i++) values[nodes[i]] = field[offset + i];
  return values;
}

/** The unknown of a field at each corner of each fine cell, component by component. */
export function cornerUnknowns({ mesh, cells: coarseCells, components }: Model): Int32Array {
  const places = new Int32Array(components * mesh.cells.unknowns.length);
  for (const { cells, shape, offset } of coarseCells) {
    const { starts, unknowns } = unknownPattern(shape.mesh.cells, components);
    for (const [k, cell] of cells.entries())
      for (let i = starts[k], to = components * mesh.cells.starts[cell]; i < starts[k + 1]; i++)
        places[to++] = offset + unknowns[i];
  }
  return places;
}

const cornerPoints = ({ mesh: { points, cells, dimension } }: Model) =>
  pickRows(byNode(points, dimension), cells.unknowns).data;

/** A field of one model on the cells of another with the same fine cells. Jumps that the second cannot hold are lost. */
export function onOtherCells(from: Model, field: Float64Array, to: Model): Float64Array {
  if (!equal(cornerPoints(from), cornerPoints(to)))
    throw new Refusal("A fitted mesh follows its coarse grid, so these two solutions share no nodes to subtract on.");
  const [sources, moved] = [cornerUnknowns(from), new Float64Array(fieldSizeOf(to))];
  for (const [k, place] of cornerUnknowns(to).entries()) moved[place] = field[sources[k]];
  return moved;
}

/** The mean over the corners of each fine cell. Corner k has the value `values[places[k]]`. */
export function cornerMeans({ mesh }: Model, values: Float64Array, places: Int32Array): Float64Array {
  const { starts } = mesh.cells;
  const means = new Float64Array(starts.length - 1);
  for (let c = 0; c < means.length; c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) means[c] += values[places[k]];
    means[c] /= starts[c + 1] - starts[c];
  }
  return means;
}

/** The same for a scalar field. */
export function cellMeans(model: Model, field: Float64Array): Float64Array {
  return cornerMeans(model, field, cornerUnknowns(model));
}
