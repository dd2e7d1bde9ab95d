// The local problems of one coarse cell, node or edge, as Matrix Market files.

import { drivingOf, isStokes } from "../../equations/stokes/model";
import { refuseTransport } from "../../equations/transport/data";
import { asColumn, extremes, zeros } from "../../linalg/matrix";
import { pointOf } from "../../mesh/mesh";
import { sectionOf } from "../../multiscale/inspection";
import { cellsAt, siteNamed, siteNames } from "../../multiscale/method";
import { GluedPatch, patchOf } from "../../multiscale/patches/patch";
import { eigenMatrices } from "../../multiscale/spectral/spectrum";
import { fullOperator } from "../../physics/operator";
import { AXIS_NAMES } from "../../scene/solids";
import { methodEntry } from "../../study/catalogue/registry";
import { inspectSite, type Target } from "../../study/inspect";
import type { Study } from "../../study/solve";
import { writeDense, writeSparse } from "../write/matrix-market";
import { exportFlowSite } from "./flow";
import type { Exported } from "./formats";
import { ExportedNodes, summed, tripletsOf } from "./nodes";

/** Cell by cell, since penalty terms are elements beyond the fine cells. */
const operatorOn = ({ operators, maps, size }: GluedPatch) =>
  summed(operators.map((operator, k) => tripletsOf(fullOperator(operator), size, maps[k])));

export async function exportSite(study: Study, target: Target): Promise<Exported> {
  const { model, loads } = study;
  if (isStokes(model)) return exportFlowSite(study, drivingOf(loads), target);
  const { components } = model;
  const { method } = study.scene;
  refuseTransport(study.scene, "local matrices to export");
  // The whole scene's exports then list each cell's nodes in turn.
  const apart = methodEntry(method.type).broken?.(method) && !model.interfaceTerms;
  const inspection = await inspectSite(study, target);
  const [{ construction, support }, eigenproblem] = [inspection, sectionOf(inspection, "eigenproblem")];
  const { numbers } = new ExportedNodes(model);
  const solid = (ids: number[]) => ids.filter((id) => model.cells[id].nodes.length > 0);
  const flags = (values: Uint8Array, comment: string) => writeDense(asColumn(Float64Array.from(values)), comment);
  const joined = (ids: number[]) => {
    const domain = new GluedPatch(patchOf(model, ids));
    const table = zeros(domain.size, model.mesh.dimension + 1);
    for (const [k, id] of ids.entries()) {
      for (const [i, unknown] of model.cells[id].nodes.entries()) {
        const node = Math.floor(unknown / components);
        const row = apart ? model.cells[id].offset + i : components * numbers[node] + (unknown % components);
        table.data.set([...pointOf(model.mesh, node), row + 1], table.columns * domain.maps[k][i]);
      }
    }
    return {
      domain,
      nodes: writeDense(
        table,
        `${AXIS_NAMES.slice(0, model.mesh.dimension).join(", ")}, and the node's row in the whole scene's exports, from 1`,
      ),
    };
  };

  const { site } = target;
  const id = siteNamed(siteNames(model, site), target.at);
  const own = joined(solid(cellsAt(model, site, id)));
  const posed = eigenproblem && eigenMatrices(own.domain, eigenproblem);
  const files: Exported["files"] = {
    stiffness: writeSparse(
      posed ? tripletsOf(posed.stiffness) : operatorOn(own.domain),
      `a(u, v) on the ${site}'s own fine cells`,
    ),
    fixed: flags(posed?.roles ?? own.domain.dirichletRoles(), "1 at nodes that are held at zero"),
    nodes: own.nodes,
  };
  if (eigenproblem && posed) {
    files.mass = writeSparse(tripletsOf(posed.mass), "the weighted mass of the eigenproblem");
    files.eigenvalues = writeDense(asColumn(eigenproblem.spectrum.values), "ascending");
    files.eigenvectors = writeDense(eigenproblem.spectrum.vectors, "a column each, orthonormal in the mass");
  }

  const cells = solid(support);
  const { domain, nodes } = joined(cells);
  const functions = construction.find((step) => step.id === "basis")?.functions ?? [];
  const basis = zeros(domain.size, functions.length);
  const copies = new Float64Array(domain.size);
  for (const map of domain.maps) for (const row of map) copies[row]++;
  const parts = functions.flatMap(({ field }, k) => {
    let end = 0;
    return field.cells.map((cell) => {
      end += model.cells[cell].nodes.length;
      return {
        k,
        rows: domain.maps[cells.indexOf(cell)] ?? new Int32Array(),
        values: field.values.subarray(end - model.cells[cell].nodes.length, end),
      };
    });
  });
  for (const { k, rows, values } of parts)
    for (const [i, row] of rows.entries()) basis.data[row * basis.columns + k] += values[i] / copies[row];
  const height = Math.max(...extremes(basis.data).map(Math.abs));
  const jumps = parts.some(({ k, rows, values }) =>
    rows.some((row, i) => Math.abs(values[i] - basis.data[row * basis.columns + k]) > 1e-6 * height),
  );
  files["patch-stiffness"] = writeSparse(operatorOn(domain), "a(u, v) on the patch's fine cells");
  files["patch-fixed"] = flags(domain.dirichletRoles(domain.outer()), "1 on the patch's edge and at Dirichlet nodes");
  files["patch-nodes"] = nodes;
  files["patch-basis"] = writeDense(basis, `a column for each basis function of the ${site}`);
  return {
    files,
    notes: jumps
      ? [
          "These functions jump across coarse edges, and the patch holds the mean of the two sides. The whole scene's export keeps them apart.",
        ]
      : [],
  };
}
