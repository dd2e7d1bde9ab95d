// The offline stage of MsFVEM, and the pressure solver that it yields.

import { INLET } from "../../equations/transport/data";
import { maxOf } from "../../linalg/lists";
import { maxNorm, sum } from "../../linalg/matrix";
import { warningAt } from "../../multiscale/warnings";
import type { Model } from "../../physics/model";
import { Refusal } from "../../scene/refusal";
import { percent, short } from "../../scene/wording";
import type { Context } from "../../solvers/context";
import { drivenFluxes, nodalPressures } from "../../solvers/transport/fine-volumes";
import { flowModel } from "../../solvers/transport/flow";
import { netOutflows, vertexVolumes } from "../../solvers/transport/volumes";
import { basisOf } from "./basis";
import { coarsePressures } from "./coarse";
import { dualOf } from "./dual";
import { fineFluxes } from "./fine-fluxes";
import { isFlowBased, type MsfvemOptions } from "./options";

/** A function that is 1 at its corner and higher than this elsewhere comes from a nearly singular matrix. */
const TALL = 50;
/** The share of the flow that a fine volume may gain or lose. More would show in the saturation. */
const LEAK = 1e-4;

const singlePhasePressure = (model: Model, context: Context) => nodalPressures(model, context).solve();

export async function prepare(model: Model, options: MsfvemOptions, context: Context) {
  const [volumes, fine] = [vertexVolumes(model), nodalPressures(model, context)];
  const dual = dualOf(model, volumes, fine.joins);
  const flow = isFlowBased(options) ? await context.cached(singlePhasePressure, flowModel(model), context) : undefined;
  const basis = await basisOf(model, dual, options, flow, context);
  // Q differs from the data only at a vertex beyond an opening's end, and there it keeps one phase exact.
  const given = Float64Array.from(
    dual.openings,
    (role, k) => role && (flow?.[dual.anchors[k]] ?? Number(role === INLET)),
  );
  const coarse = coarsePressures(model, dual, basis, given);
  const { raw, balanced } = fineFluxes(model, volumes, dual, fine, context);
  const heights = basis.map(({ values }) => maxNorm(values.data));
  const largest = maxOf(heights);

  const failure = (what: string) =>
    new Refusal(
      `${what}. ${largest > TALL ? `The basis is nearly singular, with max |φ| = ${short(largest, 2)}. ` : ""}Try another basis or another coarse grid.`,
      ["method"],
    );
  async function solve(mobility?: Float64Array) {
    const pressure = coarse.solve(mobility);
    const fluxes = drivenFluxes(volumes, fine.openings, await balanced(pressure, mobility));
    const { rate = 0 } = fluxes;
    if (!(rate > 0))
      throw failure(`the coarse pressure gives the total rate ${short(rate, 3)}, and no flood can follow`);
    const net = netOutflows(volumes, fluxes.faces);
    for (const node of volumes.boundary) if (fine.openings[node]) net[node] = 0;
    const leak = maxNorm(net) / sum(volumes.sizes);
    if (!(leak < LEAK) || !Number.isFinite(sum(net)))
      throw failure(`rounding at this contrast, or a singular coarse matrix, loses ${percent(leak)} of the flow`);
    return { pressure, fluxes };
  }

  const fellBack = [...basis.keys()].filter((id) => basis[id].fellBack);
  const tall = [...basis.keys()].filter((id) => heights[id] > TALL);
  const alike = "the oversampled functions cannot be told apart at the corners, so linear edge data are used";
  const dependent = `the oversampled functions are nearly dependent at the corners, and |φ| reaches ${short(largest, 2)}. The flow may be far off, so compare with another span or coarse grid`;
  const warnings = [
    ...dual.warnings,
    ...warningAt(model, fellBack, alike),
    ...warningAt(model, tall, dependent, "tall-basis"),
  ];
  return { volumes, dual, flow, basis, largest, dofs: coarse.dofs, warnings, raw, solve, openings: fine.openings };
}

export type Prepared = Awaited<ReturnType<typeof prepare>>;
