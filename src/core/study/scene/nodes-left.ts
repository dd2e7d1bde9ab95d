// How much of a grid an image of a rock leaves, which the forecast needs before any mesh is built.
import { productOf, stridesOf } from "../../scene/axes";
import type { Geometry } from "../../scene/geometry";
import { type Table, unpackNumbers } from "../../scene/stored";

/** The share of an image's pixels that are no hole, and for each axis the walls across it, per pixel. */
interface Census {
  open: number;
  walls: number[];
}

/** Every edit loads its scene anew, so the latest image is known by its packed text. */
let latest: { key: string; census: Census } | undefined;

function censusOf({ shape, values }: Table, index: number): Census {
  const key = Array.isArray(values) ? "" : `${shape} ${values.type} ${values.zlib}`;
  if (key === latest?.key) return latest.census;
  const holes = unpackNumbers(values, ["perforations", index, "values"]);
  let open = 0;
  for (let k = 0; k < holes.length; k++) if (!holes[k]) open++;
  const walls = stridesOf(shape).map((stride) => {
    let count = 0;
    for (let k = stride; k < holes.length; k++) if (!holes[k] !== !holes[k - stride]) count++;
    return count / holes.length;
  });
  const census = { open: open / productOf(shape), walls };
  if (key) latest = { key, census };
  return census;
}

/**
 * About the share of the nodes of a grid with `fine` cells that holes leave: one for each open cell, and half of one
 * for each wall. Only images count, since drawn holes would have to be sampled first.
 */
export function shareOfNodesLeft({ perforations }: Geometry, fine: number[]): number {
  const shares = perforations.map((hole, index) => {
    if (hole.type !== "pixels") return 1;
    const { open, walls } = censusOf(hole, index);
    return walls.reduce((share, own, d) => share + (own * hole.shape[d]) / fine[d] / 2, open);
  });
  return shares.reduce((least, share) => Math.min(least, share), 1);
}
