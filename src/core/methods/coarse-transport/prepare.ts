// The offline stage of upscaled transport: the blocks, the velocity by MsFEM, and the dispersion.

import { diffusion } from "../../equations/diffusion";
import { INLET, OUTLET, openingsOf, transportOptions } from "../../equations/transport/data";
import { gather, sum } from "../../linalg/matrix";
import { isRegular } from "../../mesh/grid";
import { type Lattice, latticeOf } from "../../mesh/lattice";
import { cellAreasOf, cellCentres } from "../../mesh/mesh";
import { galerkinSystem, solveOnline } from "../../multiscale/coarse-system";
import { oscillatoryHatsOn } from "../../multiscale/edge-data";
import { harmonicLift, hatLift, multiscaleHats, vertexSpace } from "../../multiscale/vertex-functions";
import { cellEnergies, valuesAtNodes } from "../../physics/fields";
import { buildLoads } from "../../physics/loads";
import { buildModel, type Model, modelWith } from "../../physics/model";
import type { ProblemScene } from "../../physics/posed";
import { partitioned, type Region } from "../../physics/region";
import { BOUNDARIES, PERFORATIONS } from "../../scene/boundary-names";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { flowKind, flowModel, flowOf, flowsByMobility } from "../../solvers/transport/flow";
import { resistanceOf, streamFluxes } from "../../solvers/transport/stream";
import { blocksOf, fineFlowOf } from "./blocks";
import { dispersionOf } from "./dispersion";
import type { CoarseTransportOptions } from "./options";

/** Whether a Darcy flow runs between two whole opposite sides, and meets no hole. ψ is then known along the two others. */
function runsStraight(model: Model): boolean {
  const problem = transportOptions(model);
  const [inlet, outlet] = [problem.inlet, problem.outlet].map((name) => BOUNDARIES.indexOf(name));
  if (flowKind(problem) !== "darcy" || (inlet ^ 1) !== outlet) return false;
  return openingsOf(model).facets.every((role, f) => {
    const boundary = model.mesh.facets[3 * f + 2];
    return boundary !== PERFORATIONS && role === (boundary === inlet ? INLET : boundary === outlet ? OUTLET : 0);
  });
}

/** The model's fine cells with the blocks as coarse cells, and the boundary conditions of `scene`. */
function regionOfBlocks(scene: ProblemScene, model: Model, across: number, bounds: number[]): Region {
  const { mesh } = model;
  const grid = { ...model.grid, coarse: model.grid.coarse.with(across, bounds.length - 1) as Point };
  const usual = latticeOf(grid, { ...scene.mesh, partition: "grid" });
  const rows = bounds.map((share) => grid.origin[across] + share * grid.size[across]);
  const lattice = { ...usual, lines: usual.lines.with(across, rows) as Lattice["lines"] };
  const centres = cellCentres(mesh);
  const labels = model.kept.map((_, c) => {
    const [i, j] = lattice.lines.map((lines, d) => lines.findLastIndex((line) => line <= centres[2 * c + d]));
    return j * grid.coarse[0] + i;
  });
  return { ...model.region, ...partitioned(scene, mesh, labels, lattice), grid, lattice };
}

/** The diffusion problem of the stream function ψ for a unit rate, with the blocks as coarse cells. */
function streamProblem(model: Model, bounds: number[]) {
  const { inlet, drive } = transportOptions(model);
  const side = BOUNDARIES.indexOf(inlet);
  const across = side < 2 ? 1 : 0;
  // ψ rises by 1 towards the flow's left.
  const sign = inlet === "left" || inlet === "top" ? 1 : -1;
  const { origin, size } = model.grid;
  const linear = { dirichlet: `(${"xy"[across]} - (${origin[across]}))/(${sign * size[across]})` };
  const boundary = Object.fromEntries(
    BOUNDARIES.slice(0, 4).map((name, k) => [name, drive === "flux" || k >> 1 === across ? linear : { neumann: 0 }]),
  );
  const scene = { ...model.geometry, problem: diffusion.options.parse({ type: "diffusion", source: 0, boundary }) };
  const region = regionOfBlocks(scene, model, across, bounds);
  const plain = buildModel(scene, region);
  const poreVolume = sum(cellAreasOf(model.mesh));
  return { plain, loads: buildLoads(scene, region), hatsFor: oscillatoryHatsOn(plain), poreVolume };
}

/**
 * The fine velocity by MsFEM (section 9.9). It is found from the stream function, so that it is conservative, and with
 * oscillatory edge data, since linear ones would spread the flux evenly over each coarse edge.
 */
async function multiscaleFlow(model: Model, bounds: number[], context: Context, mobility?: Float64Array) {
  const { plain, loads, hatsFor, poreVolume } = await context.cached(streamProblem, model, bounds);
  const posed = modelWith(plain, (operator, id) =>
    resistanceOf(operator, mobility && id !== undefined ? gather(mobility, plain.cells[id].cells) : mobility),
  );
  const data = hatsFor(posed);
  const system = await galerkinSystem(vertexSpace(posed, await multiscaleHats(posed, context, data)), context);
  const onEdges = hatLift(posed, loads, () => data);
  const { field } = solveOnline(system, loads, await harmonicLift(posed, onEdges, context), context);
  const stream = valuesAtNodes(posed, field).map((value) => poreVolume * value);
  // The energy of a unit rate is the pressure drop that drives it.
  const rate = transportOptions(model).drive === "pressure" ? 1 / sum(cellEnergies(posed, field)) : undefined;
  return { sides: streamFluxes(model.mesh, stream), rate };
}

/** All that is found before the first time step, from the flow of one phase. */
export async function prepare(model: Model, { subgrid, rows, velocity }: CoarseTransportOptions, context: Context) {
  // As in the thesis, one fine flow says where the rows must be thin.
  const finest = fineFlowOf(model, (await flowOf(model, context)).sides);
  const tiled = blocksOf(finest, rows, model.grid.coarse);
  const blocks = subgrid === "layers" ? blocksOf(finest, "uniform", [1, 1]) : tiled;
  // On any other mesh the blocks have ragged edges, and edge data cannot follow those.
  const multiscale = velocity === "multiscale" && isRegular(model.geometry.mesh) && runsStraight(model);
  const flows = multiscale
    ? (mobility?: Float64Array) => context.cached(multiscaleFlow, flowModel(model), tiled.bounds, context, mobility)
    : flowsByMobility(model, context);
  const flow = multiscale ? fineFlowOf(model, (await flows()).sides) : finest;
  const dispersed = subgrid === "variance" || subgrid === "correlation";
  const dispersion = dispersed ? dispersionOf(flow, blocks, subgrid === "correlation") : undefined;
  return { flows, multiscale, flow, blocks, dispersion };
}
