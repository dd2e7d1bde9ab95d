// The coarse cell or node that is selected. The view stores a place, so that it survives changes of mesh and method.
import { useMemo } from "react";
import { type Name, type Site, siteNamed } from "../core/methods/method";
import type { Point } from "../core/scene/figures";
import { type Target, targetNear } from "../core/study/inspect";
import type { Sites } from "../core/study/sites";
import { useResults } from "./results";
import { currentScene, useScene } from "./scene";
import { useView } from "./view";

export const useSites = (): Sites | undefined => useResults(({ drawn }) => drawn?.medium.sites);

export function useTarget(): Target | undefined {
  const [scene, sites, selection] = [useScene((state) => state.scene), useSites(), useView((view) => view.selection)];
  return useMemo(() => sites && targetNear(scene, sites, selection), [scene, sites, selection]);
}

export function currentTarget(): Target | undefined {
  const sites = useResults.getState().drawn?.medium.sites;
  return sites && targetNear(currentScene(), sites, useView.getState().selection);
}

export const selectShares = (place: Point) =>
  useView.setState({ selection: place.map((share) => Math.min(1, Math.max(0, share))) as Point });

/** Selects the cell or node called (i, j), and says whether there is one. */
export function selectNamed(site: Site, name: Name): boolean {
  const sites = useResults.getState().drawn?.medium.sites[site];
  const place = sites?.places[siteNamed(sites.names, name)];
  if (place) selectShares(place);
  return place !== undefined;
}

export function moveSelection([across, up]: Point): void {
  const target = currentTarget();
  const sites = target && useResults.getState().drawn?.medium.sites[target.site];
  if (!target || !sites) return;
  const [i, j] = target.at;
  // Rows of irregular nodes differ in length, so a step up or down goes to the nearest.
  const [x] = sites.places[siteNamed(sites.names, target.at)];
  const row = sites.places
    .filter((_, k) => sites.names[k][1] === j + up)
    .sort((a, b) => Math.abs(a[0] - x) - Math.abs(b[0] - x));
  if (across) selectNamed(target.site, [i + across, j]);
  else if (row.length) selectShares(row[0]);
}
