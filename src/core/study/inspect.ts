import type { Inspection } from "../methods/inspection";
import { type Site, siteNamed, siteNames } from "../methods/method";
import type { Point } from "../scene/figures";
import { Refusal } from "../scene/refusal";
import { methodEntry } from "./registry";
import type { Scene } from "./scene";
import { type Sites, siteNear } from "./sites";
import type { Study } from "./solve";

export interface Target {
  site: Site;
  at: Point;
}

/** What a person may ask for, though no method works by edge. */
export type AnyTarget = Omit<Target, "site"> & { site: Site | "edge" };

/** The construction of the basis at one coarse cell or node. */
export async function inspectSite({ scene, model, loads, run }: Study, { site, at }: AnyTarget): Promise<Inspection> {
  const { label, inspects, load } = methodEntry(scene.method.type);
  if (!load || !inspects)
    throw new Refusal(`"${scene.method.type}" has no basis functions to inspect.`, ["method", "type"]);
  if (site !== inspects)
    throw new Refusal(
      `${label} builds its basis per coarse ${inspects}, so inspect a ${inspects} and not ${site === "edge" ? "an" : "a"} ${site}.`,
    );
  const { blocksAtVertex } = model.partition;
  const places = siteNames(model, inspects);
  const id = siteNamed(places, at);
  const name = `${site} (${at.join(", ")})`;
  if (id < 0) {
    const row = places.filter(([, j]) => j === at[1]);
    const known = model.lattice.followed || !row.length ? places : row;
    throw new Refusal(
      `There is no ${name}: they run from (${known[0].join(", ")}) to (${known[known.length - 1].join(", ")}).`,
    );
  }
  if ((site === "cell" ? [id] : blocksAtVertex[id]).every((cell) => !model.cells[cell].nodes.length)) {
    throw new Refusal(`Holes leave nothing at ${name}, so it has no basis functions.`);
  }
  return (await load()).inspect(model, loads, id, scene.method, run);
}

/** The cell or node that holds a place, given as shares of the domain's sides, for whichever the method inspects. */
export function targetNear({ method }: Scene, sites: Sites, place: Point): Target | undefined {
  const site = methodEntry(method.type).inspects;
  return site && { site, at: sites[site].names[siteNear(sites, site, place)] };
}
