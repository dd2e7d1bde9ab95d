// Functions on slabs, as the inspector plays them over time.

import { componentsIn, unknownsAt } from "../fem/components";
import { column, type Matrix, pickRows, stacked, zeros } from "../linalg/matrix";
import type { Model, ModelCell } from "../physics/model";
import type { Slab } from "../solvers/stepping/slab";
import type { Label, ShownFunction } from "./inspection";
import type { FunctionSet } from "./space";

/** Some functions on one slab, with a row for each level of each node. */
export type SlabFunctions = Slab & FunctionSet;

/**
 * Function j is column j of one slab after another, and is zero in a slab that has no such column. Where two slabs
 * meet it has the value at the end of the first, as the solution does.
 */
export function spaceTimeFunctions(slabs: SlabFunctions[], label: Label, kept = Infinity): ShownFunction[] {
  return Array.from({ length: Math.max(0, ...slabs.map(({ values }) => values.columns)) }, (_, j) => {
    const timeLevels = slabs.flatMap(({ first, steps, cells, values }, n) =>
      componentsIn(j < values.columns ? column(values, j) : new Float64Array(values.rows), steps + 1)
        .map((level, k) => ({ index: first + k, field: { cells, values: level } }))
        .slice(n ? 1 : 0),
    );
    return { label: label(j), field: timeLevels[slabs[0].steps].field, timeLevels, leftOut: j >= kept };
  });
}

/**
 * Functions on some fine cells, on the coarse cells that those meet, where they are zero elsewhere. `sourceOf` gives the
 * node of `functions` for a coarse cell's k-th node, if it has one.
 */
export function onCoarseCells(
  model: Model,
  fine: Int32Array,
  functions: Matrix,
  levels: number,
  sourceOf: (cell: ModelCell, k: number) => number | undefined,
): FunctionSet {
  const [inside, none] = [new Set(fine), functions.rows / levels];
  const cells = [...model.cells.keys()].filter((id) => model.cells[id].cells.some((cell) => inside.has(cell)));
  const nodes = cells.flatMap((id) =>
    Array.from(model.cells[id].nodes, (_, k) => sourceOf(model.cells[id], k) ?? none),
  );
  const padded = stacked([functions, zeros(levels, functions.columns)]);
  return { cells, values: pickRows(padded, unknownsAt(Int32Array.from(nodes), levels)) };
}
