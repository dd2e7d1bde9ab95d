// Why the mixed method for transport is far off.

import { blame, type Suspect } from "../../estimators/causes/blame";
import { gather, minus, sum } from "../../linalg/matrix";
import { cellAreasOf } from "../../mesh/mesh";
import type { ErrorEstimate, Explanation } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import { counted } from "../../scene/wording";
import type { MixedOptions } from "./options";

/** The part of each cell's squared error that lies in its mean. The rest varies within the cell, and is orthogonal to it. */
function inMeans({ cells, mesh }: Model, { squares, field }: ErrorEstimate): Float64Array {
  const areas = cellAreasOf(mesh);
  return squares.map((square, id) => {
    const [own, error] = [areas, field].map((values) => gather(values, cells[id].cells));
    const moment = (power: number) => sum(own.map((area, c) => area * error[c] ** power));
    return (square * moment(1) ** 2) / (moment(0) * moment(2) || 1);
  });
}

export function explainMixed(model: Model, { modes, interiorModes }: MixedOptions, found: ErrorEstimate): Explanation {
  const interior = Math.max(4, 2 * interiorModes);
  const both = {
    label: `Use ${2 * modes} edge modes and ${2 * interior} interior ones`,
    method: { modes: 2 * modes, interiorModes: 2 * interior },
  };
  const flat: Suspect = {
    verdict: "too-few-interior-modes",
    title: "The concentration varies within the cells.",
    message: `The basis has ${counted(1 + interiorModes, "value")} in each cell. More fluxes on the edges cannot make up for that.`,
    fixes: [{ label: `Use ${interior} interior modes`, method: { interiorModes: interior } }, both],
  };
  const misled: Suspect = {
    verdict: "too-few-modes",
    title: "The fluxes through the edges are off.",
    message: `Even the cells' means are wrong, so with ${counted(modes, "mode")} an edge passes too much or too little.`,
    fixes: [{ label: `Use ${2 * modes} modes on each edge`, method: { modes: 2 * modes } }, both],
  };
  const means = inMeans(model, found);
  const parts = [
    { squares: minus(found.squares, means), suspects: [flat] },
    { squares: means, suspects: [misled] },
  ];
  return { causes: blame(model, found, ...parts) };
}
