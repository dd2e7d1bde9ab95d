// How an error is shared among its possible causes. One is named only if it is present where the error lies.

import { groupsBy } from "../../linalg/lists";
import { asColumn, minus, sum } from "../../linalg/matrix";
import { partOf } from "../../mesh/partition";
import { extensionTask, localProblemOf } from "../../multiscale/patches/extension";
import { atCells, type Cause, type ErrorEstimate, INACCURATE, type Places, worstCells } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { energy } from "../../physics/operator";
import type { Context } from "../../solvers/context";

/** A cause that may be present in some coarse cells. Without `isIn` it stands for whatever no other explains. */
export interface Suspect extends Omit<Cause, keyof Places> {
  isIn?(id: number): boolean;
  /** What to mark for the worst of those cells, if not the cells themselves. */
  places?(ids: number[]): Places;
}

/** A part of the squared error on each coarse cell. A cell's share goes to the first of the suspects that is in it. */
export interface ErrorPart {
  squares: Float64Array;
  suspects: Suspect[];
}

/** A suspect is cleared if its cells hold less than this share of a part. Errors spread, so the share is low. */
const INVOLVED = 0.1;
/** A cause that accounts for less than this share of the squared error is not worth naming. */
const NOTABLE = 0.15;

/** The suspects that remain, with their squares. Together they also answer for the error that has spread to other cells. */
function charges({ squares, suspects }: ErrorPart) {
  const owners = Array.from(squares, (_, id) => suspects.find(({ isIn }) => isIn?.(id)));
  const involved = suspects
    .map((suspect) => ({ suspect, squares: squares.map((square, id) => (owners[id] === suspect ? square : 0)) }))
    .filter((own) => sum(own.squares) > INVOLVED * sum(squares));
  if (!involved.length) return suspects.filter(({ isIn }) => !isIn).map((suspect) => ({ suspect, squares }));
  const spread = sum(squares) / sum(involved.map((own) => sum(own.squares)));
  return involved.map((own) => ({ ...own, squares: own.squares.map((square) => spread * square) }));
}

/** The causes of a large error, the weightiest first. They are limits of the method, so a small error has none. */
export function blame(model: Model, { error }: ErrorEstimate, ...parts: ErrorPart[]): Cause[] {
  if (error <= INACCURATE) return [];
  return groupsBy(parts.flatMap(charges), ({ suspect }) => suspect)
    .map((group) => ({
      suspect: group[0].suspect,
      squares: Float64Array.from(model.cells, (_, id) => sum(group.map(({ squares }) => squares[id]))),
    }))
    .filter(({ squares }) => sum(squares) > NOTABLE * error ** 2)
    .sort((a, b) => sum(b.squares) - sum(a.squares))
    .map(({ suspect: { isIn: _, places, ...cause }, squares }) => {
      const worst = worstCells({ squares });
      return { ...cause, ...(places?.(worst) ?? atCells(model, worst)) };
    });
}

/**
 * Splits each cell's squared error in two. One part is the harmonic extension of the error on the cell's outline, and the
 * other vanishes on the outline. They are orthogonal in energy, and better data on the edges can mend only the first.
 */
export async function splitAtEdges(model: Model, { squares, field }: ErrorEstimate, context: Context) {
  const inside = new Float64Array(squares.length);
  const ids = [...squares.keys()].filter((id) => squares[id] > 0);
  const errors = ids.map((id) => partOf(field, model.cells[id]).slice());
  const inputs = ids.map((id, k) => ({ ...localProblemOf(model.cells[id], false), values: asColumn(errors[k]) }));
  const extended = await context.map({ ...extensionTask, label: "Causes of the error" }, inputs);
  for (const [k, id] of ids.entries()) {
    const [own, all] = [minus(errors[k], extended[k].data), errors[k]].map((u) => energy(model.cells[id].operator, u));
    inside[id] = squares[id] * Math.min(1, own / (all || 1));
  }
  return { inside, onEdges: minus(squares, inside) };
}
