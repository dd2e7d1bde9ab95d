// Why a solution with an effective κ is far off. Upscaling and homogenization share these causes.

import { connectedPieces } from "../../linalg/elements";
import { groupsBy } from "../../linalg/lists";
import { extremes } from "../../linalg/matrix";
import { someCells } from "../../mesh/mesh";
import type { Fix } from "../../multiscale/verdict";
import type { Model } from "../../physics/model";
import type { Suspect } from "./blame";
import { hasFineScale, usualKappa } from "./cells";

/** The error of a solution that is smooth by design. */
export const detailAveraged = ({ cells }: Model, fixes: Fix[]): Suspect => ({
  verdict: "detail-averaged",
  title: "An averaged κ gives a smooth solution.",
  message:
    "The true solution bends at every feature, and the energy error counts each bend. The values and the total flow may still be good, as the L² error shows.",
  fixes,
  isIn: (id) => hasFineScale(cells[id]),
});

/** A feature is long if it reaches across this many coarse cells. */
const LONG = 2;
/** A feature's κ differs from the medium's usual one by this factor at least. */
const STANDS_OUT = 4;

/** 1 on the fine cells of each connected feature of high or low κ that is longer than the cells it is averaged over. */
function longFeatures(model: Model): Uint8Array {
  const { mesh, whole, partition } = model;
  const [usual, long] = [usualKappa(model), new Uint8Array(whole.kappa.length)];
  for (const isIn of [(kappa: number) => kappa >= STANDS_OUT * usual, (kappa: number) => kappa <= usual / STANDS_OUT]) {
    const kept = Int32Array.from(whole.kappa.keys()).filter((cell) => isIn(whole.kappa[cell]));
    const own = someCells(mesh.cells, kept);
    const { piece } = connectedPieces(own);
    const nodeOf = (k: number) => own.unknowns[own.starts[k]];
    for (const feature of groupsBy(kept.keys(), (k) => piece[nodeOf(k)])) {
      const reaches = partition.coarse.cellSize.some((side, d) => {
        const [low, high] = extremes(Float64Array.from(feature, (k) => mesh.points[mesh.dimension * nodeOf(k) + d]));
        return high - low >= LONG * side;
      });
      if (reaches) for (const k of feature) long[kept[k]] = 1;
    }
  }
  return long;
}

export function unseparated(model: Model, fixes: Fix[]): Suspect {
  const long = longFeatures(model);
  return {
    verdict: "no-scale-separation",
    title: "The medium's scales are not separated.",
    message:
      "A channel or a barrier runs through several cells. One tensor for a cell cannot say where it lies there, or what it joins.",
    fixes,
    isIn: (id) => hasFineScale(model.cells[id]) && model.cells[id].cells.some((cell) => long[cell]),
  };
}
