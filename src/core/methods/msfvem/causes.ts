// Why the flow of MsFVEM is far off. Its transport is the fine one, so all of the error comes from the pressure.

import { transportOptions } from "../../equations/transport/data";
import { blame, type Suspect } from "../../estimators/causes/blame";
import { coarseGrid } from "../../estimators/causes/cells";
import { crossingSuspects } from "../../estimators/causes/crossings";
import type { ErrorEstimate, Explanation, Fix } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { FLOW_BASED, isFlowBased, type MsfvemOptions } from "./options";

const LIMITS: Record<MsfvemOptions["edges"], string> = {
  linear: "The pressure's basis has linear data there, so the flow takes the wrong paths.",
  oscillatory: "The pressure's edge data see κ on the edge alone, so the flow takes the wrong paths.",
  oversampled: "The pressure's basis comes from generic data, which know nothing of the inlet and the outlet.",
};

export function explainPressure(model: Model, options: MsfvemOptions, found: ErrorEstimate): Explanation {
  const problem = transportOptions(model);
  const flowBased: Fix[] = [{ label: "Put the true flow into the basis", method: FLOW_BASED }];
  const outdated: Suspect = {
    verdict: "mobility-changed",
    title: "The basis was built for one phase.",
    message:
      "Water changes the mobility within the cells that it enters, and the flow there takes other paths. The basis is not built again.",
    fixes: [...flowBased, { label: "Use the span 1, Q, Z, QZ", method: { ...FLOW_BASED, span: "product" } }],
  };
  // A basis that holds the true flow of one phase is exact until the mobility changes.
  const suspects =
    isFlowBased(options) && problem.type === "two-phase" && problem.mobility === "updated"
      ? [outdated]
      : [...crossingSuspects(model, LIMITS[options.edges], () => flowBased), coarseGrid(flowBased)];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
