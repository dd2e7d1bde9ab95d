import { asColumn } from "../../linalg/matrix";
import { cellGroup } from "../../mesh/imported";
import { facetNodes } from "../../mesh/mesh";
import type { CoarseSpace } from "../../methods/space";
import { isZero } from "../../problems/fields";
import { totalLoad } from "../../problems/loads";
import type { Model } from "../../problems/model";
import { fullOperator } from "../../problems/operator";
import { posedOf } from "../../problems/posed";
import { counted } from "../../scene/wording";
import type { Study } from "../../study/solve";
import type { Named } from "../write/data";
import { writeGmsh } from "../write/gmsh";
import { type Triplets, writeDense, writeSparse } from "../write/matrix-market";
import { writeNpy } from "../write/npy";
import { writeTable } from "../write/table";
import { writeVtu } from "../write/vtu";
import { writeZip } from "../write/zip";
import type { Exported, ExportFormat } from "./formats";
import { ExportedNodes, tripletsOf } from "./nodes";

/** About 300 MB of text. */
const MOST_BASIS_ENTRIES = 1e7;

/** With the method "fine", the solution is the reference. */
function nodalFields(study: Study, nodes: ExportedNodes): Record<string, Float64Array> {
  const { outcome, reference } = study;
  const fields = { solution: (outcome ?? reference)?.field, reference: reference?.field, error: study.error() };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => (field ? [[name, nodes.averaged(field)]] : [])),
  );
}

function cellFields({ model }: Study): Named {
  const { kappa, tensor = [] } = model.whole;
  const labels = new Int32Array(kappa.length);
  for (const [id, { cells }] of model.cells.entries()) for (const cell of cells) labels[cell] = id;
  const entries = tensor.map((values, k) => [`kappa_${["xx", "yy", "xy"][k]}`, values]);
  return { kappa, ...Object.fromEntries(entries), coarse_cell: labels };
}

function arrays(study: Study, nodes: ExportedNodes): Exported["files"] {
  const { points, starts, corners } = nodes.mesh;
  const count = starts.length - 1;
  const width = corners.length === 3 * count ? 3 : 4;
  const cells = new Int32Array(width * count).fill(-1);
  for (let c = 0; c < count; c++) cells.set(corners.subarray(starts[c], starts[c + 1]), width * c);
  const fields = Object.entries({ ...nodalFields(study, nodes), ...cellFields(study) });
  return {
    ...Object.fromEntries(fields.map(([name, values]) => [name, writeNpy(values, [values.length])])),
    nodes: writeNpy(points, [points.length / 2, 2]),
    cells: writeNpy(cells, [count, width]),
  };
}

/** Cells are grouped as the imported mesh's were, or else by the feature that gives their κ. Lines are grouped by boundary. */
function gmsh({ scene, model }: Study, nodes: ExportedNodes) {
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

const entriesOf = (space: CoarseSpace) =>
  space.model.cells.reduce((total, { nodes }, id) => total + nodes.length * space.unknownsOn(id).length, 0);

/** A column per basis function. A node that coarse cells share gets the mean of their values. */
function basisTriplets(space: CoarseSpace, { nodes, rows, copies }: ExportedNodes): Triplets {
  const count = entriesOf(space);
  const [rowIndex, columnIndex, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  let next = 0;
  for (const [id, cell] of space.model.cells.entries()) {
    const unknowns = space.unknownsOn(id);
    const { data } = space.frames[id].expand(space.functionsOn(id));
    for (let i = 0; i < cell.nodes.length; i++) {
      for (let k = 0; k < unknowns.length; k++, next++) {
        rowIndex[next] = rows[cell.offset + i];
        columnIndex[next] = unknowns[k];
        values[next] = data[i * unknowns.length + k] / copies[rowIndex[next]];
      }
    }
  }
  return { rows: nodes.length, columns: space.size, rowIndex, columnIndex, values };
}

/** Summed by coarse cells, since each may have its own stabilization and its own copies of the nodes. */
function operatorTriplets({ cells }: Model, { nodes: { length }, rows }: ExportedNodes): Triplets {
  const parts = cells.map(({ operator, offset }) => tripletsOf(fullOperator(operator), length, rows.subarray(offset)));
  const count = parts.reduce((total, { values }) => total + values.length, 0);
  const all = { rowIndex: new Int32Array(count), columnIndex: new Int32Array(count), values: new Float64Array(count) };
  let next = 0;
  for (const part of parts) {
    for (const name of ["rowIndex", "columnIndex", "values"] as const) all[name].set(part[name], next);
    next += part.values.length;
  }
  return { rows: length, columns: length, ...all };
}

/** On one line, since readers that know no Matrix Market skip a fixed number of them. */
function matrixComment({ whole: { robin, reaction, velocity }, cells }: Model): string {
  const terms = [
    !isZero(robin) && "the Robin term",
    reaction && "the holes' penalty",
    velocity && "advection",
    cells.some(({ operator }) => operator.streamline) && "SUPG",
  ];
  const further = terms.filter(Boolean).join(" and ");
  return `a(u, v) on all nodes, the fixed ones too${further && `; it includes ${further}, which the reported energy norm leaves out`}`;
}

function matrices(study: Study, nodes: ExportedNodes): Exported {
  const { model, outcome } = study;
  const { system, loads = study.loads, lift = loads.dirichlet } = outcome?.expansion ?? {};
  const posed = system?.trial.model ?? model;
  const vector = (values: Float64Array, comment: string) => writeDense(asColumn(values), comment);
  const files: Exported["files"] = {
    stiffness: writeSparse(operatorTriplets(posed, nodes), matrixComment(posed)),
    load: vector(nodes.summed(totalLoad(loads)), "the source and the boundary fluxes"),
    fixed: vector(nodes.pick(model.whole.fixed), "1 at Dirichlet nodes"),
    lift: vector(
      nodes.averaged(lift),
      "a function with the Dirichlet data; the solution is this plus a combination of the basis",
    ),
    nodes: writeDense({ rows: nodes.nodes.length, columns: 2, data: nodes.mesh.points }, "x, y"),
  };
  for (const [name, values] of Object.entries(nodalFields(study, nodes))) files[name] = vector(values, name);
  if (!system) return { files, notes: [] };
  if (entriesOf(system.trial) > MOST_BASIS_ENTRIES) {
    const note = `The basis is left out: it has ${counted(entriesOf(system.trial), "entry", "entries")}, and the limit is ${MOST_BASIS_ENTRIES / 1e6} million. One cell's or node's functions can still be exported.`;
    return { files, notes: [note] };
  }
  files.basis = writeSparse(basisTriplets(system.trial, nodes), "a column per basis function");
  if (system.test !== system.trial)
    files.test = writeSparse(basisTriplets(system.test, nodes), "a column per test function");
  return { files, notes: [] };
}

export const zipped = ({ files }: Pick<Exported, "files">, extension: string) =>
  writeZip(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${name}.${extension}`, bytes])));

export function exportStudy(study: Study, format: ExportFormat): Exported {
  const nodes = new ExportedNodes(study.model, study.outcome?.broken && format !== "msh");
  const single = (bytes: Uint8Array<ArrayBuffer>) => ({ files: { [format]: bytes }, notes: [] });
  const coordinate = (d: number) => nodes.mesh.points.filter((_, k) => k % 2 === d);
  switch (format) {
    case "vtu":
      return single(writeVtu(nodes.mesh, nodalFields(study, nodes), cellFields(study)));
    case "csv":
      return single(writeTable({ x: coordinate(0), y: coordinate(1), ...nodalFields(study, nodes) }));
    case "npy":
      return { files: arrays(study, nodes), notes: [] };
    case "npz":
      return single(zipped({ files: arrays(study, nodes) }, "npy"));
    case "msh":
      return single(gmsh(study, nodes));
    case "mtx":
      return matrices(study, nodes);
  }
}
