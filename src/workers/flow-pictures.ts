// What the medium of a transport problem brings to its pictures.
import { sharesAt } from "../core/mesh/grid";
import { facetNodes } from "../core/mesh/mesh";
import { cellVelocities, flowKind } from "../core/methods/transport/flow";
import { INLET, OUTLET, openingsOf, transportOptions } from "../core/problems/transport";
import { flatRaster, type Medium } from "../core/study/raster";
import type { Study } from "../core/study/solve";

export function flowPictures({ model, flow, outcome }: Study): Pick<Medium, "velocity" | "openings" | "blocks"> {
  if (!flow) return {};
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
    velocity: {
      ...flatRaster(model, speeds),
      parts: { kind: "vector", x: flatRaster(model, x), y: flatRaster(model, y) },
    },
    openings: roles && [edgesOf(INLET), edgesOf(OUTLET)],
    blocks: outcome?.basis?.blocks,
  };
}
