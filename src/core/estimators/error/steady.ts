// The error of a steady solution, from its residual alone.
import { addScaled, dot } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { placesOf } from "../../multiscale/spectral/modes";
import { cellEnergies, energyNorm } from "../../physics/fields";
import { type Loads, totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { residualOf } from "../../physics/residual";
import type { Context } from "../../solvers/context";
import { localErrors } from "../residual-bound";
import { apportioned, type ErrorEstimate } from "./estimate";

/** The error of a field that is meant to solve the model with these loads. There is none if it does not settle. */
export async function estimateSteady(
  model: Model,
  loads: Loads,
  field: Float64Array,
  context: Context,
): Promise<ErrorEstimate | undefined> {
  const [{ cells }, neighbourhoods] = [model, placesOf(model, "node")];
  const residual = residualOf(model, totalLoad(loads), field);
  const w = new Float64Array(field.length);
  for (const [n, parts] of (await localErrors(model, residual, neighbourhoods, context)).entries()) {
    for (const [k, id] of neighbourhoods[n].cells.entries()) addScaled(partOf(w, cells[id]), 1, parts[k]);
  }
  const energy = -dot(w, residualOf(model, new Float64Array(field.length), w));
  const length = energy > 0 ? dot(residual, w) / energy : 0;
  const norm = energyNorm(model, addScaled(field.slice(), length, w));
  return apportioned((Math.abs(length) * energyNorm(model, w)) / (norm || 1), cellEnergies(model, w), false);
}
