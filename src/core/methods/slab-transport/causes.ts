// Why transport on coarse slabs is far off.

import { blame, type Suspect } from "../../estimators/causes/blame";
import { hasFineScale } from "../../estimators/causes/cells";
import type { ErrorEstimate, Explanation, Fix } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { counted } from "../../scene/wording";
import { hasModes, type SlabTransportOptions } from "./options";

export function explainFilms(model: Model, options: SlabTransportOptions, found: ErrorEstimate): Explanation {
  const { modes, order } = options;
  const richer: Fix[] = hasModes(options)
    ? [{ label: `Use ${3 * modes} modes`, method: { modes: 3 * modes } }]
    : [{ label: `Use order ${order + 1}`, method: { order: order + 1 } }];
  const kept = hasModes(options) ? `${counted(modes, "film")} for each cell` : `Polynomials of order ${order}`;
  const suspects: Suspect[] = [
    {
      verdict: "fingers-unresolved",
      title: "The flow splits into more paths than the basis has.",
      message: `Each fast or slow path through a cell brings the front at a time of its own. ${kept} cannot follow them all.`,
      fixes: richer,
      isIn: (id) => hasFineScale(model.cells[id]),
    },
    {
      verdict: "front-smeared",
      title: "The solution is sharper than the basis.",
      message: `${kept} cannot follow a front that is thinner than a cell. They smear it, and overshoot beside it.`,
      fixes: richer,
    },
  ];
  return { causes: blame(model, found, { squares: found.squares, suspects }) };
}
