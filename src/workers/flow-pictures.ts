// What the medium of a transport problem brings to its pictures.

import { flatRaster, type Medium } from "../core/display/raster";
import type { Sites } from "../core/display/sites";
import { INLET, OUTLET, openingsOf, transportOptions } from "../core/equations/transport/data";
import { sharesAt } from "../core/mesh/grid";
import { facetNodes } from "../core/mesh/mesh";
import { ontoRows } from "../core/methods/coarse-transport/rows";
import { cellVelocities, flowKind } from "../core/solvers/transport/flow";
import type { Study } from "../core/study/solve";

/** The sites moved onto the blocks, so that a click selects and outlines the block under it. */
function sitesOnRows(sites: Sites, { axis, rows }: NonNullable<Medium["blocks"]>): Sites {
  const moved = ontoRows(axis, rows);
  const ends = sites.ends.map((_, k) => moved([sites.ends[k - (k % 2)], sites.ends[k - (k % 2) + 1]])[k % 2]);
  return { ...sites, ends, cell: { ...sites.cell, places: sites.cell.places.map(moved) } };
}

export function withFlow(medium: Medium, { model, flow, outcome }: Study): Medium {
  if (!flow) return medium;
  const blocks = outcome?.numbers?.basis?.blocks;
  const { mesh, grid } = model;
  const [x, y] = cellVelocities(mesh, flow.sides);
  const speeds = x.map((along, c) => Math.hypot(along, y[c]));
  const roles = flowKind(transportOptions(model)) === "darcy" ? openingsOf(model).facets : undefined;
  const edgesOf = (role: number) =>
    Float32Array.from(
      [...(roles?.keys() ?? [])]
        .flatMap((f) => (roles?.[f] === role ? facetNodes(mesh, 3 * f) : []))
        .flatMap((node) => sharesAt(grid, [mesh.points[2 * node], mesh.points[2 * node + 1]])),
    );
  return {
    ...medium,
    sites: blocks ? sitesOnRows(medium.sites, blocks) : medium.sites,
    velocity: {
      ...flatRaster(model, speeds),
      parts: { kind: "flow", x: flatRaster(model, x), y: flatRaster(model, y) },
    },
    openings: roles && [edgesOf(INLET), edgesOf(OUTLET)],
    blocks,
  };
}
