// The picture of a small medium, which the page can make for itself. It takes the same steps as a worker does.

import { type Medium, mediumRaster } from "../../core/display/raster";
import { gridOf } from "../../core/mesh/grid";
import { buildModel } from "../../core/physics/model";
import { buildRegion, type Region, type RegionInputs, regionInputs } from "../../core/physics/region";
import { productOf } from "../../core/scene/axes";
import { isNonlinear } from "../../core/scene/geometry";
import { same } from "../../core/scene/same";
import { meshFor } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { kindOf } from "../declared";

/** Sampling this many fine cells takes about a frame. */
const MOST_CELLS = 200 ** 2;

/** Only a small, plain grid needs neither the mesher nor any solve. `like` is an earlier medium on the same mesh. */
export function isQuickToSample(scene: Scene, like: Medium): boolean {
  const { fine } = gridOf(scene);
  const isPlain = !like.mesh && kindOf(scene) === "nodal" && !isNonlinear(scene);
  return isPlain && fine.length === 2 && productOf(fine) <= MOST_CELLS;
}

/** The region stands for as long as no hole moves. */
let last: { inputs: RegionInputs; region: Region } | undefined;

export function quickMedium(scene: Scene): Medium {
  const meshed = { ...scene, mesh: meshFor(scene) };
  const inputs = regionInputs(meshed);
  if (!last || !same(last.inputs, inputs)) last = { inputs, region: buildRegion(inputs) };
  return mediumRaster(buildModel(meshed, last.region));
}
