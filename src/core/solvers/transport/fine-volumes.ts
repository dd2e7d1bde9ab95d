// The fine references by explicit finite volumes (Efendiev 1999, chapter 9; Chu 2010, section 3.2).

import { transportOf, transportOptions } from "../../equations/transport/data";
import { isUniform } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import type { Warning } from "../../scene/refusal";
import type { Context } from "../context";
import { type Pressure, stepExplicitly } from "./explicit";
import { flowKind, flowsByMobility } from "./flow";
import { finePressure } from "./nodal-pressure";
import type { SchemeSolver } from "./schemes";
import { cellVolumes, type FineVolumes, vertexVolumes } from "./volumes";

/** The scene's own flow on a fine graph. */
function scenePressure(model: Model, volumes: FineVolumes, context: Context): Pressure {
  const flows = flowsByMobility(model, context);
  return async (mobility) => {
    const { sides, rate } = await flows(mobility);
    return { ...volumes.fluxesOf(sides), rate };
  };
}

const INEXACT: Warning = {
  code: "two-point-diffusion",
  message:
    "Diffusion between cell centres is consistent only on rectangles, so refining this mesh will not make it exact. Volumes around nodes have no such fault.",
};

export const solveOnCells: SchemeSolver = async (model, { limiter }, context) => {
  const [volumes, transport] = [cellVolumes(model), transportOf(model)];
  const pressure = scenePressure(model, volumes, context);
  const state = await stepExplicitly({ volumes, pressure, limiter }, transport, context);
  return { ...state, warnings: transport.diffusivity && !isUniform(model.mesh) ? [INEXACT] : [] };
};

export const solveOnVertices: SchemeSolver = (model, { limiter }, context) => {
  const [volumes, problem] = [vertexVolumes(model), transportOptions(model)];
  const byPressure = flowKind(problem) === "darcy" && problem.drive === "pressure";
  const pressure = (byPressure ? finePressure : scenePressure)(model, volumes, context);
  return stepExplicitly({ volumes, pressure, limiter }, transportOf(model), context);
};
