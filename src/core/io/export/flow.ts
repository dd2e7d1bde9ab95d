// The saddle systems of Stokes flow as Matrix Market files. Their unknowns are those of a patch, and not the mesh's nodes.

import { type Driving, loadOn } from "../../equations/stokes/driving";
import { fixedIn, partAround, piecesOfCells } from "../../equations/stokes/fluid";
import {
  type FlowPatch,
  patchSize,
  pressureNodes,
  saddleMatrix,
  velocityNodes,
  velocitySize,
} from "../../equations/stokes/patch";
import { PRESSURE, STRIDE } from "../../equations/stokes/values";
import { byNode } from "../../fem/components";
import { CENTRE, NODE_PLACES, pointIn } from "../../fem/triangle";
import { asColumn, pickRows, sideBySide, stacked, zeros } from "../../linalg/matrix";
import { sectionOf } from "../../multiscale/inspection";
import { cellsAt, siteNamed, siteNames } from "../../multiscale/method";
import { inspectSite, type Target } from "../../study/inspect";
import type { Study } from "../../study/solve";
import { writeDense, writeSparse } from "../write/matrix-market";
import type { Exported } from "./formats";
import { tripletsOf } from "./nodes";

/** Visits each unknown of each triangle, with its place there, its kind (x, y or pressure), and its entry among the triangle's values. */
function forUnknowns(
  patch: FlowPatch,
  visit: (unknown: number, t: number, at: number[], kind: number, entry: number) => void,
) {
  const [count, each] = [velocityNodes(patch.element), pressureNodes(patch.element)];
  for (const [k, node] of patch.nodes.unknowns.entries())
    for (const d of [0, 1]) visit(2 * node + d, Math.floor(k / count), NODE_PLACES[k % count], d, 2 * (k % count) + d);
  for (const [k, node] of patch.pressures.unknowns.entries())
    visit(
      velocitySize(patch) + node,
      Math.floor(k / each),
      each > 1 ? NODE_PLACES[k % 3] : CENTRE,
      2,
      PRESSURE + (k % each),
    );
}

function systemFiles(patch: FlowPatch, held: Uint8Array, [x, y]: number[]): Exported["files"] {
  const places = zeros(patchSize(patch), 3);
  forUnknowns(patch, (unknown, t, at, kind) => {
    const point = pointIn(patch.corners, t, at);
    places.data.set([x + point[0], y + point[1], kind + 1], 3 * unknown);
  });
  const fixed = new Float64Array(places.rows).map((_, k) => held[k >> 1] ?? 0);
  return {
    stiffness: writeSparse(
      tripletsOf(saddleMatrix(patch)),
      "the saddle matrix: velocities, x and y by turns, then pressures",
    ),
    fixed: writeDense(asColumn(fixed), "1 at the velocities that are given"),
    nodes: writeDense(places, "x and y of each unknown, and 1 or 2 for a velocity's component or 3 for a pressure"),
  };
}

export function exportFlowMatrices({ reference }: Study, flow: Driving): Exported {
  const { whole, fixed } = flow.fluid;
  const [given, solved] = [0, 1].map(() => new Float64Array(patchSize(whole)));
  given.set(flow.given);
  const files = systemFiles(whole, fixed, [0, 0]);
  files.load = writeDense(asColumn(loadOn(flow, whole)), "the body force, and the pressures on open boundaries");
  files.dirichlet = writeDense(asColumn(given), "the given velocities, and 0 elsewhere");
  const values = reference?.flow;
  if (values) {
    forUnknowns(whole, (unknown, t, _, __, entry) => {
      solved[unknown] = values[STRIDE * t + entry];
    });
    files.reference = writeDense(asColumn(solved), "the fine solution");
  }
  return {
    files,
    notes: ["For Stokes flow these are the fine system. Export a cell, node or edge for its basis functions."],
  };
}

export async function exportFlowSite(study: Study, { fluid }: Driving, target: Target): Promise<Exported> {
  const { model } = study;
  const inspection = await inspectSite(study, target);
  const [{ construction, support }, spectrum] = [inspection, sectionOf(inspection, "spectrum")];
  const cells = cellsAt(model, target.site, siteNamed(siteNames(model, target.site), target.at));
  const part = partAround(fluid, piecesOfCells(fluid, cells));
  const files = systemFiles(part.patch, fixedIn(fluid, part), part.origin);
  const functions = construction.find(({ id }) => id === "basis")?.functions ?? [];
  const points = stacked(
    support.map((id) =>
      pickRows(
        byNode(model.mesh.points, 2),
        model.cells[id].nodes.map((unknown) => unknown >> 1),
      ),
    ),
  );
  files["patch-nodes"] = writeDense(
    points,
    "x and y for each row of the basis: each coarse cell's mesh nodes, twice each",
  );
  if (functions.length)
    files["patch-basis"] = writeDense(
      sideBySide(functions.map(({ field }) => asColumn(field.values))),
      "a column for each basis function: its velocity, x and y by turns",
    );
  if (spectrum) files.eigenvalues = writeDense(asColumn(Float64Array.from(spectrum.values)), "ascending");
  return { files, notes: [] };
}
