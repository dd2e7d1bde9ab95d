// Flows on a part from data: on its outline, or as a load.

import type { Part } from "../../equations/stokes/fluid";
import { flagged, type Patch, patchSize } from "../../equations/stokes/patch";
import { unknownsAt } from "../../fem/components";
import { hashOf } from "../../linalg/hash";
import { addToRows, asColumn, type Matrix, positionsOf, zeros } from "../../linalg/matrix";
import type { Request, Task } from "../../runtime/runner";
import { solveHeld } from "../../solvers/stokes/saddle";
import { type LocalSpace, localSpace } from "./space";

/** The velocities on a patch's outline. */
export const rimOf = (patch: Patch): Int32Array => unknownsAt(positionsOf(flagged(patch, patch.outline), 1), 2);

/** The Stokes flows with these velocities on the outline, whose divergence is constant (Wang 2018, equations 3.10 and 3.11). */
export const flowExtensionTask: Task<{ patch: Patch; traces: Matrix }, LocalSpace> = {
  name: "flow-extension",
  label: "Stokes extensions",
  run({ patch, traces }) {
    const given = zeros(patchSize(patch), traces.columns);
    addToRows(given, rimOf(patch), traces);
    const held = flagged(patch, patch.outline).map((on, node) => on | patch.wall[node]);
    return localSpace(patch, solveHeld(patch, held, given));
  },
};

interface LocalFlow {
  patch: Patch;
  held: Uint8Array;
  given: Float64Array;
  load: Float64Array;
}

export const localFlowTask: Task<LocalFlow, Float64Array> = {
  name: "local-flow",
  label: "Local flows",
  run: ({ patch, held, given, load }) => solveHeld(patch, held, asColumn(given), asColumn(load)).data,
};

export function localFlowRequest({ patch, key }: Part, held: Uint8Array, data: Partial<LocalFlow>): Request<LocalFlow> {
  const none = new Float64Array(patchSize(patch));
  const { given = none, load = none } = data;
  return { key: hashOf(key, held, given, load), input: () => ({ patch, held, given, load }) };
}
