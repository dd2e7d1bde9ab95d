// The multiscale finite volume element method (Chu 2010, chapter 3): a coarse pressure drives the fine upwind scheme.

import { transportOf } from "../../equations/transport/data";
import { maxNorm, rowRange, sum } from "../../linalg/matrix";
import type { Solver } from "../../multiscale/method";
import type { Model } from "../../physics/model";
import { percent } from "../../scene/wording";
import { stepExplicitly } from "../../solvers/transport/explicit";
import type { CellFunctions } from "./basis";
import { inspectCell } from "./inspect";
import type { MsfvemOptions } from "./options";
import { prepare } from "./prepare";

const NOTABLE_BACKFLOW = 0.01;

/** The largest |φ| at each node of each cell. */
function heightsOf({ cells, partition }: Model, basis: CellFunctions[]): Float64Array {
  const field = new Float64Array(partition.fieldSize);
  for (const [id, { values }] of basis.entries())
    for (let i = 0; values.columns && i < values.rows; i++)
      field[cells[id].offset + i] = maxNorm(rowRange(values, i, i + 1).data);
  return field;
}

export const msfvemSolver: Solver<MsfvemOptions> = {
  async solve(model, _loads, options, context) {
    const transport = transportOf(model);
    const { volumes, basis, largest, dofs, warnings, solve } = await prepare(model, options, context);
    let backflow = 0;
    const pressure = async (mobility?: Float64Array) => {
      const { fluxes } = await solve(mobility);
      backflow = Math.max(backflow, -sum(fluxes.produced?.filter((flux) => flux < 0) ?? []) / sum(volumes.sizes));
      return fluxes;
    };
    const state = await stepExplicitly({ volumes, pressure, limiter: options.limiter }, transport, context);
    if (backflow > NOTABLE_BACKFLOW)
      warnings.push({
        code: "backflow",
        message: `The coarse pressure draws up to ${percent(backflow)} of the flow in through a part of the outlet, and that carries the inflow value. The curve at the outlet is then too high, so compare with another basis.`,
      });
    const extras = () => [{ id: "height", label: "Largest |φ|", values: heightsOf(model, basis), unsigned: true }];
    return { ...state, dofs, warnings, numbers: { basis: { largest } }, extras };
  },

  inspect: (model, _loads, cell, options, context) => inspectCell(model, cell, options, context),
};
