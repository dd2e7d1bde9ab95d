// Inspects the basis at one coarse cell, node or edge, and finds the site that a click means.

import { type Sites, siteNear } from "../display/sites";
import { DIRECTIONS } from "../mesh/edges";
import type { Inspection } from "../multiscale/inspection";
import { cellsAt, type Name, type Site, siteNamed, siteNames } from "../multiscale/method";
import { accuracyOf } from "../multiscale/options";
import { distance, distanceToSegment, type Point, xy } from "../scene/figures";
import { Refusal } from "../scene/refusal";
import { inspectable, methodLabel } from "./catalogue/choices";
import { methodEntry, solvesEachStep } from "./catalogue/registry";
import type { Scene } from "./scene/load";
import type { Study } from "./solve";

export interface Target {
  site: Site;
  at: Name;
}

/** A site's name as text. On a `grid`, edges are named by their directions. */
export const nameText = ({ site, at }: Target, grid = true): string =>
  `(${at.map((i, k) => (site === "edge" && k === 2 && grid && DIRECTIONS[i]) || i).join(", ")})`;

const withArticle = (site: Site) => `${site === "edge" ? "an" : "a"} ${site}`;

/** The construction of the basis at one coarse cell, node or edge. */
export async function inspectSite(study: Study, { site, at }: Target): Promise<Inspection> {
  const { scene, model, run } = study;
  const { load } = methodEntry(scene.method.type);
  const kinds = inspectable(scene);
  if (!load || !kinds.length)
    throw new Refusal(`"${scene.method.type}" has no basis functions to inspect.`, ["method", "type"]);
  if (!kinds.includes(site))
    throw new Refusal(
      `${methodLabel(scene)} builds its basis per coarse ${kinds[0]}, so inspect ${kinds.map(withArticle).join(" or ")} and not ${withArticle(site)}.`,
    );
  const { followed } = model.lattice;
  const names = siteNames(model, site);
  const id = siteNamed(names, at);
  const name = `${site} ${nameText({ site, at }, followed)}`;
  if (id < 0 && site === "edge") throw new Refusal(`There is no ${name}, or holes leave nothing of it.`);
  if (id < 0) {
    const row = names.filter(([, j]) => j === at[1]);
    const known = followed || !row.length ? names : row;
    throw new Refusal(
      `There is no ${name}: they run from ${nameText({ site, at: known[0] })} to ${nameText({ site, at: known[known.length - 1] })}.`,
    );
  }
  if (cellsAt(model, site, id).every((cell) => !model.cells[cell].nodes.length))
    throw new Refusal(`Holes leave nothing at ${name}, so it has no basis functions.`);
  // Only a solve can tell which options an accuracy leads to, or what the load of the last time step is.
  const needsSolve = !study.outcome && (accuracyOf(scene.method) || solvesEachStep(scene));
  const { method, outcome, parts } = needsSolve ? await study.withSolution() : study;
  const posed = outcome?.lastStep ?? parts[0];
  return (await load()).inspect(posed.model, posed.loads, id, method, run, site);
}

/** The site at a place, given as shares of the domain's sides: of the kind `wanted`, if the method inspects such. */
export function targetNear(scene: Scene, sites: Sites, place: Point, wanted?: Site): Target | undefined {
  const kinds = inspectable(scene);
  const site = kinds.find((kind) => kind === wanted) ?? kinds[0];
  const at = site && sites[site].names[siteNear(sites, site, place)];
  return at && { site, at };
}

export const sameTarget = (a?: Target, b?: Target): boolean => String([a?.site, a?.at]) === String([b?.site, b?.at]);

/** How near a click must come to a node or an edge, in coarse cells, where something else could be meant. */
const [NODE_REACH, EDGE_REACH] = [0.25, 0.14];

/** The kind of site that a click at a place means. */
export function siteClicked(scene: Scene, sites: Sites, place: Point): Site | undefined {
  const kinds = inspectable(scene);
  if (kinds.length < 2) return undefined;
  const scaled = (shares: Point) => scene.mesh.coarse.map((count, d) => (shares[d] ?? 0.5) * count);
  const node = sites.node.places[siteNear(sites, "node", place)];
  if (kinds.includes("node") && distance(scaled(node), scaled(place)) < NODE_REACH) return "node";
  const ends = sites.edgeEnds[siteNear(sites, "edge", place)];
  if (ends && distanceToSegment(...xy(scaled(place)), scaled(ends[0]), scaled(ends[1])) < EDGE_REACH) return "edge";
  return kinds.includes("cell") ? "cell" : kinds[0];
}
