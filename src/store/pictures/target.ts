// The coarse cell, node or edge that is selected. The view stores a place, so that it survives changes of mesh and method.

import { useMemo } from "react";
import type { Sites } from "../../core/display/sites";
import { type Name, type Site, siteNamed } from "../../core/multiscale/method";
import type { Point } from "../../core/scene/figures";
import { inspectable } from "../../core/study/catalogue/choices";
import { siteClicked, type Target, targetNear } from "../../core/study/inspect";
import { currentScene, useSettledScene } from "../editing/scene";
import { clamp } from "../helpers";
import { useResults } from "../solving/results";
import { useView } from "../view";

export const useSites = (): Sites | undefined => useResults(({ drawn }) => drawn?.medium.sites);

export function useTarget(): Target | undefined {
  const [scene, sites] = [useSettledScene(), useSites()];
  const [selection, site] = [useView((view) => view.selection), useView((view) => view.site)];
  return useMemo(() => sites && targetNear(scene, sites, selection, site), [scene, sites, selection, site]);
}

const currentSites = () => useResults.getState().drawn?.medium.sites;

export function currentTarget(): Target | undefined {
  const [sites, { selection, site }] = [currentSites(), useView.getState()];
  return sites && targetNear(currentScene(), sites, selection, site);
}

const selectShares = (place: Point, site?: Site) =>
  useView.setState({ site, selection: place.map((share) => clamp(share)), planes: undefined });

export function selectClicked(place: Point): void {
  const sites = currentSites();
  selectShares(place, sites && siteClicked(currentScene(), sites, place));
}

/** Selects the site with this name, and says whether there is one. */
export function selectNamed(site: Site, name: Name): boolean {
  const sites = currentSites()?.[site];
  const place = sites?.places[siteNamed(sites.names, name)];
  if (place) selectShares(place, inspectable(currentScene()).length > 1 ? site : undefined);
  return place !== undefined;
}

export function moveSelection([across, up]: Point): void {
  const target = currentTarget();
  const sites = target && currentSites()?.[target.site];
  if (!target || !sites) return;
  const [i, j, way] = target.at;
  // Rows of irregular nodes differ in length, so a step up or down goes to the nearest.
  const away = (k: number) => Math.abs(sites.places[k][0] - sites.places[siteNamed(sites.names, target.at)][0]);
  const [next] = [...sites.names.keys()]
    .filter((k) => sites.names[k][1] === j + up && sites.names[k][2] === way)
    .sort((a, b) => away(a) - away(b));
  if (across) selectNamed(target.site, target.at.with(0, i + across));
  else if (next !== undefined) selectNamed(target.site, sites.names[next]);
}
