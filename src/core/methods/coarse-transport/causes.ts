// Why upscaled transport is far off.

import { blame, type Suspect } from "../../estimators/causes/blame";
import { sum } from "../../linalg/matrix";
import type { ErrorEstimate, Explanation } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { type Blocks, type FineFlow, splitByBlocks } from "./blocks";
import type { CoarseTransportOptions } from "./options";

/** A block has fast and slow paths if its velocity's deviation is above this share of the mean. */
const UNEVEN = 0.25;

const STAND_INS: Record<CoarseTransportOptions["subgrid"], string> = {
  none: "A block carries one value at its mean velocity.",
  variance: "A dispersion spreads the front evenly, and cannot say where the fingers are.",
  correlation: "A dispersion spreads the front evenly, and cannot say where the fingers are.",
  classes: "Three velocities tell them apart within a block, but mix again on its faces.",
  layers: "Two layers for the whole domain cannot say where the fingers are.",
};

export function explainBlocks(
  model: Model,
  { flow, blocks }: { flow: FineFlow; blocks: Blocks },
  { subgrid }: CoarseTransportOptions,
  found: ErrorEstimate,
): Explanation {
  const { means, deviations } = splitByBlocks(blocks, flow.downstream);
  const uneven = deviations.map((deviation, block) => Number(deviation > UNEVEN * Math.abs(means[block])));
  const suspects: Suspect[] = [
    {
      verdict: "velocity-averaged",
      title: "The blocks average fast and slow paths.",
      message: `What flows in runs ahead along the fast paths, and lags in the slow ones. ${STAND_INS[subgrid]}`,
      fixes: [{ label: "Use three velocities in each block", method: { subgrid: "classes" } }],
      // A coarse cell may lie in several blocks, since their rows have other widths.
      isIn: (id) =>
        2 * sum(Array.from(model.cells[id].cells, (c) => uneven[blocks.labels[c]])) > model.cells[id].cells.length,
    },
    {
      verdict: "front-smeared",
      title: "The front is thinner than a block.",
      message: "The flow is even, but a block has one value, so the front spreads over a block or more.",
      fixes: [],
    },
  ];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
