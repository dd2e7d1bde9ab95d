// The fine velocity by MsFEM (Efendiev 1999, section 9.9). It is found for the stream function, so that it is conservative,
// and with oscillatory edge data: linear ones would spread the flux evenly over each coarse edge.

import { diffusion } from "../../equations/entries";
import { INLET, OUTLET, openingsOf, transportOptions } from "../../equations/transport/data";
import { hashOf } from "../../linalg/hash";
import { gather, sum } from "../../linalg/matrix";
import { isRegular } from "../../mesh/grid";
import { type Lattice, latticeOf } from "../../mesh/lattice";
import { cellAreasOf, cellCentres } from "../../mesh/mesh";
import { cellEnergies } from "../../physics/fields";
import { buildLoads } from "../../physics/loads";
import { buildModel, type Model, modelKey, modelWith } from "../../physics/model";
import type { ProblemScene } from "../../physics/posed";
import { partitioned, type Region } from "../../physics/region";
import { BOUNDARIES, PERFORATIONS } from "../../scene/boundary-names";
import type { Point } from "../../scene/figures";
import type { Context } from "../../solvers/context";
import { type Flow, flowKind, flowOf } from "../../solvers/transport/flow";
import { darcyFlows, resistanceOf } from "../../solvers/transport/flows/darcy";
import { sidesOf } from "../../solvers/transport/stream";
import { msfemOptions } from "../msfem/options";
import { msfemSolver } from "../msfem/solver";
import type { CoarseTransportOptions } from "./options";

/** Gives the flow for any mobility on each fine cell. */
export type Flows = (mobility?: Float64Array) => Promise<Pick<Flow, "sides" | "rate">>;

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

/** The model's fine cells with the blocks as coarse cells, held as `scene` says. */
function regionOfBlocks(scene: ProblemScene, model: Model, across: number, bounds: number[]): Region {
  const { mesh } = model;
  const grid = { ...model.grid, coarse: model.grid.coarse.with(across, bounds.length - 1) as Point };
  const usual = latticeOf(grid, { ...scene.mesh, partition: "grid" });
  const rows = bounds.map((share) => grid.origin[across] + share * grid.size[across]);
  const lattice = {
    ...usual,
    lines: usual.lines.with(across, rows) as Lattice["lines"],
  };
  const centres = cellCentres(mesh);
  const labels = model.kept.map((_, c) => {
    const [i, j] = lattice.lines.map((lines, d) => lines.findLastIndex((line) => line <= centres[2 * c + d]));
    return j * grid.coarse[0] + i;
  });
  const regionKey = hashOf(model.regionKey, JSON.stringify([scene.problem, bounds]));
  return { ...model, ...partitioned(scene, mesh, labels, lattice), grid, lattice, regionKey };
}

function multiscaleFlows(model: Model, bounds: number[], context: Context): Flows {
  const { inlet, drive } = transportOptions(model);
  const side = BOUNDARIES.indexOf(inlet);
  const across = side < 2 ? 1 : 0;
  // ψ rises by 1 towards the flow's left.
  const sign = inlet === "left" || inlet === "top" ? 1 : -1;
  const held = { dirichlet: `(${"xy"[across]} - (${model.grid.origin[across]}))/(${sign * model.grid.size[across]})` };
  const boundary = Object.fromEntries(
    BOUNDARIES.slice(0, 4).map((name, k) => [name, drive === "flux" || k >> 1 === across ? held : { neumann: 0 }]),
  );
  const scene = { ...model.geometry, problem: diffusion.options.parse({ type: "diffusion", source: 0, boundary }) };
  const region = regionOfBlocks(scene, model, across, bounds);
  const [plain, loads] = [buildModel(scene, region, modelKey(scene, region.regionKey)), buildLoads(scene, region)];
  const options = msfemOptions.parse({ type: "msfem", edges: "oscillatory" });
  const poreVolume = sum(cellAreasOf(model.mesh));
  return async (mobility) => {
    const posed = modelWith(plain, `stream ${mobility ? hashOf(mobility) : ""}`, (operator, id) => {
      const cells = id === undefined ? undefined : plain.cells[id].cells;
      return resistanceOf(operator, mobility && cells ? gather(mobility, cells, operator.kappa.slice()) : mobility);
    });
    const { field } = await msfemSolver.solve(posed, loads, options, context);
    const stream = new Float64Array(model.mesh.cells.size);
    for (const { nodes, offset } of posed.cells)
      for (let i = 0; i < nodes.length; i++) stream[nodes[i]] = poreVolume * field[offset + i];
    // A unit rate dissipates the pressure drop that it takes.
    const rate = drive === "pressure" ? 1 / sum(cellEnergies(posed, field)) : undefined;
    return { sides: sidesOf(model.mesh, stream), rate };
  };
}

/** `bounds` are those of the rows of blocks. */
export function flowsFor(model: Model, { velocity }: CoarseTransportOptions, bounds: number[], context: Context) {
  // On any other mesh the blocks have ragged edges, and edge data cannot follow those.
  if (velocity === "multiscale" && isRegular(model.geometry.mesh) && runsStraight(model))
    return { flows: multiscaleFlows(model, bounds, context), multiscale: true };
  let darcy: Flows | undefined;
  const flows: Flows = (mobility) => {
    if (!mobility) return flowOf(model, context);
    darcy ??= darcyFlows(model, context);
    return darcy(mobility);
  };
  return { flows, multiscale: false };
}
