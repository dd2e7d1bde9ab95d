// Why a homogenized solution is far off.

import { detailAveraged } from "../../estimators/causes/averaging";
import { blame, type Suspect } from "../../estimators/causes/blame";
import { coarseGrid, hasFineScale, TO_MSFEM } from "../../estimators/causes/cells";
import type { Job } from "../../multiscale/method";
import type { ErrorEstimate, Explanation } from "../../multiscale/verdict";
import type { Warning } from "../../scene/refusal";
import type { HomogenizationOptions } from "./options";

/** `warnings` are those of the cell problem, which has compared each period with the first. */
export function explainHomogenization(
  { model, options }: Job<HomogenizationOptions>,
  warnings: Warning[],
  found: ErrorEstimate,
): Explanation {
  const irregular = warnings.find(({ code }) => code === "not-periodic");
  const notPeriodic = (message: string): Suspect => ({
    verdict: "not-periodic",
    title: "One period does not stand for this medium.",
    message,
    fixes: TO_MSFEM,
  });
  const firstOrder: Suspect = {
    verdict: "period-too-large",
    title: "The first-order correctors are not enough.",
    message:
      "They are exact only where the gradient is uniform over many periods. Here it changes within a few, at the boundary or between coarse cells.",
    fixes: TO_MSFEM,
    isIn: (id) => hasFineScale(model.cells[id]),
  };
  const correctors = { label: "Add the correctors", method: { correctors: true } };
  const suspects = irregular
    ? [notPeriodic(irregular.message)]
    : [options.correctors ? firstOrder : detailAveraged(model, [correctors, ...TO_MSFEM]), coarseGrid(TO_MSFEM)];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
