// The local problems of one coarse cell or node, as Matrix Market files.
import { asColumn, zeros } from "../../linalg/matrix";
import { memberOf, Neighbourhood } from "../../methods/local/neighbourhood";
import { eigenMatrices } from "../../methods/local/spectrum";
import { cellsAt, siteNamed, siteNames } from "../../methods/method";
import { stiffness } from "../../problems/diffusion";
import { inspectSite, type Target } from "../../study/inspect";
import type { Study } from "../../study/solve";
import { writeDense, writeSparse } from "../write/matrix-market";
import type { Exported } from "./formats";
import { ExportedNodes, tripletsOf } from "./nodes";

export async function exportSite(study: Study, target: Target): Promise<Exported> {
  const { model } = study;
  const { eigenproblem, stages, support } = await inspectSite(study, target);
  const { numbers } = new ExportedNodes(model);
  const solid = (ids: number[]) => ids.filter((id) => model.cells[id].nodes.length > 0);
  const flags = (values: Uint8Array, comment: string) => writeDense(asColumn(Float64Array.from(values)), comment);
  const joined = (ids: number[]) => {
    const domain = new Neighbourhood(ids.map((id) => memberOf(model.cells[id])));
    const table = zeros(domain.size, 3);
    for (const [k, id] of ids.entries()) {
      for (const [i, node] of model.cells[id].nodes.entries())
        table.data.set(
          [model.mesh.points[2 * node], model.mesh.points[2 * node + 1], numbers[node] + 1],
          3 * domain.maps[k][i],
        );
    }
    return { domain, nodes: writeDense(table, "x, y, and the node's row in the whole scene's exports, from 1") };
  };

  const { site } = target;
  const id = siteNamed(siteNames(model, site), target.at);
  const own = joined(solid(cellsAt(model, site, id)));
  const posed = eigenproblem && eigenMatrices(own.domain, eigenproblem);
  const files: Exported["files"] = {
    stiffness: writeSparse(
      tripletsOf(posed?.stiffness ?? own.domain.join(stiffness)),
      `a(u, v) on the ${site}'s own fine cells`,
    ),
    fixed: flags(posed?.roles ?? own.domain.holdFixed(), "1 at nodes that are held at zero"),
    nodes: own.nodes,
  };
  if (eigenproblem && posed) {
    files.mass = writeSparse(tripletsOf(posed.mass), "the weighted mass of the eigenproblem");
    files.eigenvalues = writeDense(asColumn(eigenproblem.spectrum.values), "ascending");
    files.eigenvectors = writeDense(eigenproblem.spectrum.vectors, "a column each, orthonormal in the mass");
  }

  const cells = solid(support);
  const { domain, nodes } = joined(cells);
  const functions = stages.find((stage) => stage.id === "basis")?.functions ?? [];
  const basis = zeros(domain.size, functions.length);
  for (const [k, { field }] of functions.entries()) {
    let first = 0;
    for (const cell of field.cells) {
      for (const [i, row] of domain.maps[cells.indexOf(cell)]?.entries() ?? [])
        basis.data[row * basis.columns + k] = field.values[first + i];
      first += model.cells[cell].nodes.length;
    }
  }
  files["patch-stiffness"] = writeSparse(tripletsOf(domain.join(stiffness)), "a(u, v) on the patch's fine cells");
  files["patch-fixed"] = flags(domain.holdFixed(domain.outer()), "1 on the patch's edge and at Dirichlet nodes");
  files["patch-nodes"] = nodes;
  files["patch-basis"] = writeDense(basis, `a column for each basis function of the ${site}`);
  return { files, notes: [] };
}
