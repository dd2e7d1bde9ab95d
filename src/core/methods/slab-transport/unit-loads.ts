// Forms between the continuous snapshots of a patch, which are never formed. In the slab's time modes, a unit load at any
// level of a node is a complex multiple of one load there. So one solve for each node and mode serves all levels.

import { multiply, symmetricEigen } from "../../linalg/dense";
import { type MixedForm, mixedGrams } from "../../linalg/kronecker";
import { solveLu } from "../../linalg/lu";
import { addToRows, type Matrix, pickRows, rowRange, scaledRows, zeros } from "../../linalg/matrix";
import { unitColumns } from "../../multiscale/spectral/step";
import type { SlabForm } from "../../solvers/stepping/slab";
import type { SlabFactor } from "../../solvers/transport/slabs/decoupled";

/** A symmetric form on some of the patch's nodes and levels. */
export interface PlacedForm {
  form: SlabForm;
  nodes: ArrayLike<number>;
  levels: number[];
}

/** For each form in space, a matrix R whose square RᵀR is the form in time that goes with it. */
function rootsInTime({ steps, terms }: SlabForm) {
  return [...new Set(terms.map(({ space }) => space))].map((space) => {
    const whole = zeros(steps + 1, steps + 1);
    for (const { step, time } of terms.filter((term) => term.space === space))
      addToRows(whole, [step, step + 1], { rows: 2, columns: 2, data: Float64Array.from(time) }, step);
    const { values, coordinates } = symmetricEigen(whole);
    const positive = values.filter((value) => value > 1e-12 * values[0]);
    return { space, root: scaledRows(rowRange(coordinates, 0, positive.length), positive.map(Math.sqrt)) };
  });
}

/** The map from the modes' answers to a real unit load to all levels of the solution for a unit load at one level. */
function spreadFrom({ into, back }: SlabFactor, level: number): Matrix {
  const turns = zeros(into.rows, into.rows);
  for (let j = 0; j < into.rows; j += 2) {
    const [re, im] = [j, j + 1].map((row) => into.data[row * into.columns + level]);
    addToRows(turns, [j, j + 1], { rows: 2, columns: 2, data: Float64Array.of(re, -im, im, re) }, j);
  }
  return multiply(back, turns);
}

/**
 * The forms between the solutions for unit loads, level after level. At the first level those are at all the nodes in
 * `order`, and at later ones at the first `entering` of them.
 */
export function unitLoadGrams(factor: SlabFactor, order: number[], entering: number, forms: PlacedForm[]): Matrix[] {
  const realParts = order.map((node) => 2 * node);
  const units = unitColumns(2 * order.length, realParts);
  const spreads = Array.from({ length: factor.back.rows }, (_, level) => spreadFrom(factor, level));
  const terms = forms.map(({ form, nodes, levels }) =>
    rootsInTime(form).map(
      ({ space, root }): MixedForm => ({
        matrix: space,
        nodes,
        weights: spreads.map((spread) => multiply(root, pickRows(spread, levels))),
      }),
    ),
  );
  const answers = factor.factors.map((own) => solveLu(own, units));
  const counts = spreads.map((_, level) => (level ? entering : order.length));
  return mixedGrams(answers, counts, terms);
}
