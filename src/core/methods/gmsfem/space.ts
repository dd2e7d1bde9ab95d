// GMsFEM's basis functions: the products of the modes and a partition of unity.

import { type Matrix, pickColumns, zeros } from "../../linalg/matrix";
import { independentPart } from "../../linalg/ritz";
import type { Hats } from "../../multiscale/patches/hats";
import type { FunctionSet } from "../../multiscale/space";
import type { LocalModes } from "../../multiscale/spectral/modes";
import type { Spectrum } from "../../multiscale/spectral/spectrum";
import { modesByCell } from "../../multiscale/spectral/step";
import { harmonicLift, hatLift, vertexFunction } from "../../multiscale/vertex-functions";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import type { GmsfemOptions } from "./options";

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

function productsWith(spectrum: Spectrum, kept: number, chi: Float64Array, wanted?: boolean[], trial?: Float64Array) {
  return asBasis(modesByCell(spectrum, kept, chi), wanted, trial && modesByCell(spectrum, kept, trial));
}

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
  const sets: FunctionSet[] = [];
  for (const { id, cells, spectrum, kept } of modes) {
    const own = (hats: Hats) => vertexFunction(model, hats, id, true).values.data;
    const wanted = splitComponents(model, options, id);
    sets.push({
      cells,
      values: await context.cached(productsWith, spectrum, kept, own(chi), wanted, trial && own(trial)),
    });
  }
  return sets;
}

/** The lift Σ g(xᵢ)χᵢ over the Dirichlet coarse vertices, reset to g on Dirichlet nodes. With multiscale χ it is harmonic in each cell. */
export async function liftOf(model: Model, loads: Loads, options: GmsfemOptions, chi: Hats, context: Context) {
  const kind = options.partitionOfUnity;
  const lift = hatLift(model, loads, kind === "energy-minimizing" ? () => chi : undefined);
  return kind === "linear" ? lift : harmonicLift(model, lift, context);
}
