import { drivingOf, isStokes } from "../../equations/stokes/model";
import { refuseTransport } from "../../equations/transport/data";
import { byNode, componentsIn } from "../../fem/components";
import { pickRows } from "../../linalg/matrix";
import { meshOfBackground } from "../../mesh/background";
import { cellGroup } from "../../mesh/imported";
import { cellCentres, facetNodes } from "../../mesh/mesh";
import type { Model } from "../../physics/model";
import { posedOf } from "../../physics/posed";
import type { Study } from "../../study/solve";
import { writeGmsh } from "../write/gmsh";
import { writeNpy } from "../write/npy";
import { writeTable } from "../write/table";
import { writeVtu } from "../write/vtu";
import { writeZip } from "../write/zip";
import { cellFields, componentNames, flatFields, nodalFields, outletCurves, splitFields } from "./fields";
import { exportFlowMatrices } from "./flow";
import type { Exported, ExportFormat } from "./formats";
import { exportMatrices } from "./matrices";
import { ExportedNodes } from "./nodes";

function arrays(study: Study, nodes: ExportedNodes): Exported["files"] {
  const { dimension, points, starts, corners } = nodes.mesh;
  const { components } = study.model;
  const count = starts.length - 1;
  const width = corners.length === 3 * count ? 3 : 2 ** dimension;
  const cells = new Int32Array(width * count).fill(-1);
  for (let c = 0; c < count; c++) cells.set(corners.subarray(starts[c], starts[c + 1]), width * c);
  const { vectors, scalars } = nodalFields(study, nodes);
  const fields = Object.entries({ ...scalars, ...cellFields(study), ...outletCurves(study) });
  return {
    ...Object.fromEntries(
      Object.entries(vectors).map(([name, values]) => [
        name,
        writeNpy(values, [values.length / components, components]),
      ]),
    ),
    ...Object.fromEntries(fields.map(([name, values]) => [name, writeNpy(values, [values.length])])),
    nodes: writeNpy(points, [points.length / dimension, dimension]),
    cells: writeNpy(cells, [count, width]),
  };
}

function table(study: Study, nodes: ExportedNodes) {
  const { vectors, scalars } = nodalFields(study, nodes);
  const flat = flatFields(study);
  const [x, y, z] = componentsIn(
    flat.solution ? cellCentres(study.model.mesh) : nodes.mesh.points,
    nodes.mesh.dimension,
  );
  return writeTable({ x, y, ...(z && { z }), ...splitFields(study.model, vectors), ...scalars, ...flat });
}

/** A mesh file's cells share their nodes, even where discontinuous elements give each its own. */
function sharedNodes(model: Model): Pick<ExportedNodes, "mesh" | "numbers"> {
  if (!model.mesh.across) return new ExportedNodes(model);
  const { points, cells } = meshOfBackground(model.backgroundMesh, model.kept, []);
  const used = Int32Array.from(new Set(cells.unknowns)).sort();
  const places = new Int32Array(cells.size);
  for (const [k, node] of used.entries()) places[node] = k;
  const corners = cells.unknowns.map((node) => places[node]);
  return {
    numbers: corners,
    mesh: { dimension: 2, points: pickRows(byNode(points, 2), used).data, starts: cells.starts, corners },
  };
}

/** Cells are grouped as the imported mesh's were, or else by the feature that gives their κ. Lines are grouped by boundary. */
function gmsh({ scene, model }: Study) {
  const nodes = sharedNodes(model);
  const { mesh, kept, owners } = model;
  const data = scene.mesh.cells === "imported" ? scene.mesh.data : undefined;
  const imported = data?.cellGroups ?? [];
  const groupOf = new Int32Array((data?.cells.length ?? 0) / 4).fill(-1);
  for (const [k, { name }] of [...imported.entries()].reverse())
    for (const cell of cellGroup(data, name, [])) groupOf[cell] = k;
  const [cells, lines] = [new Map<string, number[]>(), new Map<string, number[]>()];
  const enter = (groups: typeof cells, name: string, ...items: number[]) =>
    groups.get(name)?.push(...items) ?? groups.set(name, items);
  for (let c = 0; c < kept.length; c++) {
    const drawn = owners[c] && scene.medium.features[owners[c] - 1].shape.type !== "group";
    enter(cells, drawn ? `feature ${owners[c]}` : (imported[groupOf[kept[c]]]?.name ?? "background"), c);
  }
  const boundaries = posedOf(scene).boundaries;
  for (let f = 0; f < mesh.facets.length; f += 3)
    enter(lines, boundaries[mesh.facets[f + 2]].name, ...facetNodes(mesh, f).map((node) => nodes.numbers[node]));
  return writeGmsh(
    nodes.mesh,
    Array.from(cells, ([name, members]) => ({ name, members: Int32Array.from(members) })),
    Array.from(lines, ([name, ends]) => ({ name, lines: Int32Array.from(ends) })),
  );
}

export const zipped = ({ files }: Pick<Exported, "files">, extension: string) =>
  writeZip(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${name}.${extension}`, bytes])));

export function exportStudy(study: Study, format: ExportFormat): Exported {
  const nodes = new ExportedNodes(study.model, study.outcome?.broken);
  const single = (bytes: Uint8Array<ArrayBuffer>) => ({ files: { [format]: bytes }, notes: [] });
  switch (format) {
    case "vtu": {
      const { vectors, scalars } = nodalFields(study, nodes);
      if (!componentNames(study.model)) return single(writeVtu(nodes.mesh, scalars, cellFields(study), vectors));
      return single(writeVtu(nodes.mesh, { ...splitFields(study.model, vectors), ...scalars }, cellFields(study), {}));
    }
    case "csv": {
      const curves = outletCurves(study);
      return { files: { csv: table(study, nodes), ...(curves.time && { outlet: writeTable(curves) }) }, notes: [] };
    }
    case "npy":
      return { files: arrays(study, nodes), notes: [] };
    case "npz":
      return single(zipped({ files: arrays(study, nodes) }, "npy"));
    case "msh":
      return single(gmsh(study));
    case "mtx":
      refuseTransport(study.scene, "matrices to export");
      return isStokes(study.model) ? exportFlowMatrices(study, drivingOf(study.loads)) : exportMatrices(study, nodes);
  }
}
