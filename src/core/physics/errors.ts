// How far a field is from the fine solution. Every norm is summed coarse cell by coarse cell, so jumps are never averaged away.

import { assembleMatrix } from "../fem/assembly";
import { byNode } from "../fem/components";
import { type Form, laplace, mass } from "../fem/forms";
import { elementSquares } from "../linalg/elements";
import { extremes, type Matrix, sideBySide, sum } from "../linalg/matrix";
import type { Mesh } from "../mesh/mesh";
import { partOf } from "../mesh/partition";
import type { Warning } from "../scene/refusal";
import { type Level, raised } from "./boundary/level";
import { dgNorm } from "./dg/norm";
import type { Norms } from "./fields";
import type { Model, ModelCell } from "./model";
import { componentsOf } from "./operator";
import { physicsOf } from "./posed";

/** A relative error above this is worse than that of the zero function, which is 1. */
export const USELESS = 1.05;

export interface Errors extends Norms {
  /** In the broken H¹ seminorm, without κ. */
  h1: number;
  /**
   * The errors with advection, in the full H¹ norm, on the whole domain and without the outflow layer (Biezemans et al.
   * 2024, equations 46 and 45).
   */
  h1Full?: number;
  h1Inner?: number;
  /** The L² errors of a Stokes pressure: with its local parts, the coarse one alone, and the coarse cells' means. */
  pressure?: number;
  coarsePressure?: number;
  meanPressure?: number;
  /** The temperature's errors in thermoelasticity. The others are then the displacement's. */
  temperature?: Errors;
  /** The errors over space and time, for slabs and moving media. The others are those at the end. */
  overTime?: Norms;
}

/** A form's value on (u, u) over some cells. Those of one shape go together, and share its element matrices. */
export function squareOver(cells: ModelCell[], form: Form, u: Float64Array): number {
  const alike = new Map<Mesh, Matrix[]>();
  for (const cell of cells) {
    const parts = alike.get(cell.operator.mesh) ?? [];
    alike.set(cell.operator.mesh, parts);
    parts.push(byNode(partOf(u, cell), componentsOf(cell.operator)));
  }
  return sum(
    Array.from(alike, ([mesh, parts]) =>
      sum(elementSquares(assembleMatrix(mesh, form), sideBySide(parts), form === laplace)),
    ),
  );
}

/** The broken H¹ seminorm, without κ. */
export const slopeNorm = ({ cells }: Model, u: Float64Array): number => Math.sqrt(squareOver(cells, laplace, u));

/** Whether a field is constant on each piece, up to what rounding does at this contrast. Its energy is then noise, against which no error means anything. */
export function isConstant({ whole, freeCount }: Model, field: Float64Array, slopes: number): boolean {
  const [[low, high], [softest, stiffest]] = [extremes(field), extremes(whole.kappa)];
  const noise = Math.min(1e-4, 1e-15 * (100 + freeCount) * (stiffest / softest)) * Math.max(-low, high);
  return Math.min(high - low, slopes) <= noise;
}

/**
 * Relative errors, or absolute ones with a warning where the reference gives nothing to relate them to. `norms` are
 * those of the `reference`. The `level` of its data is taken off before any warning is decided.
 */
export function errorsOf(
  model: Model,
  error: Float64Array,
  reference: Float64Array,
  level: Level,
  norms: Norms,
  warnings: Warning[],
): Errors {
  const varying = raised(model, level, reference, -1);
  const steepness = slopeNorm(model, varying);
  const constant = isConstant(model, varying, steepness);
  if (constant) {
    const message =
      norms.l2 > 0
        ? "The fine solution is constant, so the energy error is absolute."
        : "The fine solution is zero, so the errors are absolute.";
    const absolute = [
      "energy",
      "h1",
      ...(norms.l2 > 0 ? [] : ["l2", "h1Full", "h1Inner", "overTime.l2", "overTime.energy"]),
    ];
    warnings.push({ code: "zero-reference", message, absolute });
  }
  const [l2, energy] = [Math.sqrt(squareOver(model.cells, mass, error)), dgNorm(model, error)];
  const errors = {
    l2: l2 / (norms.l2 || 1),
    energy: energy / ((!constant && norms.energy) || 1),
    h1: slopeNorm(model, error) / ((!constant && steepness) || 1),
  };
  if (!constant && l2 > USELESS * (level.size ? Math.sqrt(squareOver(model.cells, mass, varying)) : norms.l2))
    warnings.push({ code: "unstable", message: physicsOf(model.geometry.problem).unstable });
  return errors;
}
