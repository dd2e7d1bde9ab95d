// The error of a Stokes flow, whose velocity and pressure are corrected together.
import { type Driving, loadOn } from "../../equations/stokes/driving";
import { cellShears } from "../../equations/stokes/measures";
import { unknownsOf, velocityNodes } from "../../equations/stokes/patch";
import { addValues, emptyValues, flowState, PRESSURE, STRIDE } from "../../equations/stokes/values";
import { addScaled, asColumn, dot, minus, scaledRows, sum } from "../../linalg/matrix";
import type { Context } from "../../solvers/context";
import { settledEstimate } from "./attempts";
import type { ErrorEstimate } from "./estimate";
import { flowSystem } from "./flow-system";
import { scaledResiduals } from "./settling";

/** Between many obstacles a small residual can leave a larger error, so it must fall by this much more. */
const CAUTION = 0.4;
/** The share of a flow's size, scaled as its residual is, that is only rounding. */
const NOISE = 1e-11;

/** The means of the triangles' values at the fine unknowns, with the given velocities where there are any. */
function conformingFlow({ fluid: { whole, fixed }, given }: Driving, flow: Float64Array): Float64Array {
  const [{ size, starts, unknowns }, velocities] = [unknownsOf(whole), 2 * velocityNodes(whole.element)];
  const [sums, counts] = [new Float64Array(size), new Float64Array(size)];
  for (let t = 0; t + 1 < starts.length; t++) {
    for (let k = starts[t], i = 0; k < starts[t + 1]; k++, i++) {
      sums[unknowns[k]] += flow[STRIDE * t + (i < velocities ? i : PRESSURE + i - velocities)];
      counts[unknowns[k]]++;
    }
  }
  return sums.map((total, k) => (fixed[k >> 1] ? given[k] : total / counts[k]));
}

export async function estimateFlow(
  driving: Driving,
  flow: Float64Array,
  { pause }: Pick<Context, "pause">,
): Promise<ErrorEstimate | undefined> {
  const { fluid } = driving;
  const [system, start] = [await flowSystem(fluid, pause), conformingFlow(driving, flow)];
  const { size, reduce } = scaledResiduals(
    system,
    system.diagonal,
    minus(loadOn(driving, fluid.whole), system.multiply(start)),
  );
  // A fluid at rest, or in uniform motion, has no more shear than rounding its pressure and its velocity gives it.
  const noise = NOISE * Math.sqrt(dot(start, scaledRows(asColumn(start), system.diagonal).data));
  return settledEstimate(async (tolerance) => {
    await pause();
    const { x } = reduce(Math.max(CAUTION * tolerance, size && noise / size));
    const corrected = addValues(emptyValues(fluid), { patch: fluid.whole }, addScaled(x, 1, start));
    const error = minus(flow, corrected);
    const [squares, norm] = [cellShears(fluid, error), Math.sqrt(sum(cellShears(fluid, corrected)))];
    return {
      field: flowState(fluid, error).field,
      squares,
      error: Math.sqrt(sum(squares)),
      norm: norm > noise ? norm : 0,
      correction: size,
    };
  }).finally(system.release);
}
