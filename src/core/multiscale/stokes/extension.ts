import { flagged, type Patch, patchSize } from "../../equations/stokes/patch";
import { unknownsAt } from "../../fem/components";
import { addToRows, asColumn, type Matrix, positionsOf, zeros } from "../../linalg/matrix";
import type { Task } from "../../runtime/runner";
import { solveDirichlet } from "../../solvers/stokes/saddle";
import { type LocalSpace, localSpace } from "./space";

/** The velocity unknowns on a patch's outline. */
export const outlineUnknowns = (patch: Patch): Int32Array =>
  unknownsAt(positionsOf(flagged(patch, patch.outline), 1), 2);

/** The Stokes flows with these velocities on the outline, whose divergence is constant (Wang 2018, equations 3.10 and 3.11). */
export const flowExtensionTask: Task<{ patch: Patch; traces: Matrix }, LocalSpace> = {
  name: "flow-extension",
  label: "Stokes extensions",
  run({ patch, traces }) {
    const given = zeros(patchSize(patch), traces.columns);
    addToRows(given, outlineUnknowns(patch), traces);
    const fixed = flagged(patch, patch.outline).map((on, node) => on | patch.wall[node]);
    return localSpace(patch, solveDirichlet(patch, fixed, given));
  },
};

interface LocalFlow {
  patch: Patch;
  fixed: Uint8Array;
  given?: Float64Array;
  load?: Float64Array;
}

/** The flow with −μΔu + ∇p = `load` and u = `given` at the fixed nodes. Either may be left out for 0. */
export const localFlowTask: Task<LocalFlow, Float64Array> = {
  name: "local-flow",
  label: "Local flows",
  run: ({ patch, fixed, given = new Float64Array(patchSize(patch)), load }) =>
    solveDirichlet(patch, fixed, asColumn(given), load && asColumn(load)).data,
};
