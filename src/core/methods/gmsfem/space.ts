// From modes to basis functions, and from those to a coarse system.
import { hashOf } from "../../linalg/hash";
import { type Matrix, pickColumns, zeros } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import { type CoarseSystem, galerkinSystem } from "../../multiscale/coarse-system";
import type { Hats } from "../../multiscale/patches/extension";
import { energyTask, type FunctionSet } from "../../multiscale/space";
import type { LocalModes } from "../../multiscale/spectral/modes";
import { harmonicLift, hatLift, nodalSpace, vertexFunction } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import type { GmsfemOptions } from "./options";

/** A family with a name for its values, so that a moved shape leaves most cell matrices standing. */
export interface Keyed extends FunctionSet {
  key: string;
}

export async function systemOf(model: Model, families: Keyed[], context: Context): Promise<CoarseSystem> {
  const keysOn = model.cells.map((): string[] => []);
  for (const { key, cells } of families) for (const [k, id] of cells.entries()) keysOn[id].push(`${key} ${k}`);
  const space = nodalSpace(model, families);
  const requests = model.cells.map(({ key, operator }, id) => ({
    key: hashOf(`${key} ${keysOn[id]}`),
    input: () => ({ operator, functions: space.functionsOn(id) }),
  }));
  return galerkinSystem(space, context, await context.mapKeyed(energyTask, requests));
}

/** The first `count` modes cell after cell, each row times its entry of `factors`. */
export function modesByCell(
  { maps, vectors }: Pick<LocalModes["spectrum"], "maps" | "vectors">,
  count: number,
  factors?: Float64Array,
): Matrix {
  const values = zeros(
    maps.reduce((rows, map) => rows + map.length, 0),
    count,
  );
  let row = 0;
  for (const map of maps) {
    for (let i = 0; i < map.length; i++, row++) {
      const factor = factors ? factors[row] : 1;
      for (let k = 0; k < count; k++)
        values.data[row * count + k] = factor * vectors.data[map[i] * vectors.columns + k];
    }
  }
  return values;
}

/** A component this much smaller than its mode is the eigensolver's rounding. */
const NOISE = 1e-7;

/** Each column as (φ₁, 0) and (0, φ₂). A component that is noise or unwanted becomes zero. */
function split({ rows, columns, data }: Matrix, wanted: boolean[]): Matrix {
  const parts = zeros(rows, 2 * columns);
  for (let j = 0; j < columns; j++) {
    const squares = [0, 0];
    for (let i = 0; i < rows; i++) squares[i % 2] += data[i * columns + j] ** 2;
    const kept = wanted.map((flag, c) => flag && squares[c] > NOISE ** 2 * squares[1 - c]);
    for (let i = 0; i < rows; i++) if (kept[i % 2]) parts.data[2 * (i * columns + j) + (i % 2)] = data[i * columns + j];
  }
  return parts;
}

/** Vectors are split by component (Wang 2018, table 3.1, by its counts of unknowns). Split rigid motions depend on each other. */
export function asBasis(model: Model, options: GmsfemOptions, vertex: number, values: Matrix, like = values): Matrix {
  if (model.components === 1 || options.components === "coupled") return values;
  const wanted = [0, 1].map((c) => options.nodes === "all" || model.vertexFixedBy[2 * vertex + c] < 0);
  return pickColumns(split(values, wanted), independentPart(split(like, wanted), NOISE).kept);
}

/** The products χᵢψⱼ, zero on Dirichlet nodes (Efendiev, Galvis and Hou 2013, equation 15). With `trial`, as many as those have. */
export function products(
  model: Model,
  options: GmsfemOptions,
  chi: Hats,
  { id, spectrum, kept }: LocalModes,
  trial = chi,
): Matrix {
  const of = (hats: Hats) => modesByCell(spectrum, kept, vertexFunction(model, hats, id, true).values.data);
  const values = of(chi);
  return asBasis(model, options, id, values, trial === chi ? values : of(trial));
}

export async function productFamilies(
  model: Model,
  options: GmsfemOptions,
  chi: Hats,
  modes: LocalModes[],
  context: Context,
): Promise<Keyed[]> {
  const families: Keyed[] = [];
  for (const local of modes) {
    const { id, cells, kept } = local;
    const own = cells.map(
      (cell) => `${model.cells[cell].vertices.indexOf(id)} ${chi[cell].key} ${model.cells[cell].key}`,
    );
    const held = model.components > 1 && [
      options.components,
      options.nodes,
      model.vertexFixedBy.subarray(2 * id, 2 * id + 2),
    ];
    const key = hashOf(local.key, `${kept} ${own} ${held}`);
    families.push({
      key,
      cells,
      values: await context.remember(`products ${key}`, () => products(model, options, chi, local)),
    });
  }
  return families;
}

/** Σ g(xᵢ)χᵢ over the Dirichlet coarse vertices, reset to g on Dirichlet nodes. Multiscale χ then make it solve the problem in each cell. */
export function liftOf(
  model: Model,
  loads: Loads,
  options: GmsfemOptions,
  chi: Hats,
  context: Context,
): Promise<Float64Array> | Float64Array {
  const kind = options.partitionOfUnity;
  const lift = hatLift(model, loads, kind === "energy-minimizing" ? () => chi : undefined);
  return kind === "linear" ? lift : harmonicLift(model, lift, context);
}
