// Many small coarse cells as a few large ones. Setting up a local problem costs more than solving it on a few dozen
// nodes, so work that treats every cell alike is several times faster on batches.

import { sum, zeros } from "../linalg/matrix";
import { cellCount, type Mesh } from "../mesh/mesh";
import type { Model, ModelCell } from "./model";
import { coefficientsOn } from "./operator";

/** Consecutive coarse cells as one. They keep their own copies of shared nodes, so their local problems stay apart. */
export interface Batch extends ModelCell {
  members: ModelCell[];
}

/** A model whose fields are those of the model that it was made from. Its cells have no vertices and no hats. */
export interface Batched extends Model {
  cells: Batch[];
}

/** The most unknowns in a batch of several cells. Its factor then stays in the processor's cache. */
const LARGEST = 3000;

/** The cells' meshes, each at its place in the domain. */
function meshOf(members: ModelCell[]): Mesh {
  const meshes = members.map(({ shape }) => shape.mesh);
  const [{ dimension, spacing }] = meshes;
  const total = (lengthOf: (mesh: Mesh) => number) => sum(meshes.map(lengthOf));
  const points = new Float64Array(total((mesh) => mesh.points.length));
  const starts = new Int32Array(total(cellCount) + 1);
  const unknowns = new Int32Array(total((mesh) => mesh.cells.unknowns.length));
  const facets = new Int32Array(total((mesh) => mesh.facets.length));
  let [size, count, f] = [0, 0, 0];
  for (let m = 0; m < meshes.length; m++) {
    const own = meshes[m];
    const { origin } = members[m];
    const first = starts[count];
    for (let k = 0; k < own.points.length; k++) points[dimension * size + k] = own.points[k] + origin[k % dimension];
    for (let k = 0; k < own.facets.length; k++) facets[f++] = own.facets[k] + (k % 3 ? 0 : count);
    for (let k = 0; k < own.cells.unknowns.length; k++) unknowns[first + k] = size + own.cells.unknowns[k];
    for (let c = 1; c < own.cells.starts.length; c++) starts[++count] = first + own.cells.starts[c];
    size += own.cells.size;
  }
  return { dimension, points, cells: { size, starts, unknowns }, facets, spacing };
}

function batchOf({ whole }: Model, members: ModelCell[]): Batch {
  if (members.length === 1) return { ...members[0], members };
  const joined = <T extends Float64Array | Int32Array | Uint8Array>(pick: (cell: ModelCell) => T): T => {
    const parts = members.map(pick);
    const all = new (parts[0].constructor as new (length: number) => T)(sum(parts.map(({ length }) => length)));
    for (let k = 0, start = 0; k < parts.length; start += parts[k++].length) all.set(parts[k], start);
    return all;
  };
  const [mesh, cells] = [meshOf(members), joined((cell) => cell.cells)];
  const [robin, fixed] = [joined(({ operator }) => operator.robin), joined(({ operator }) => operator.fixed)];
  return {
    ...members[0],
    members,
    vertices: [],
    shape: { mesh, hats: zeros(mesh.cells.size, 0), rim: joined(({ shape }) => shape.rim), peaks: [] },
    cells,
    nodes: joined((cell) => cell.nodes),
    sharers: joined((cell) => cell.sharers),
    operator: { ...coefficientsOn(whole, cells), mesh, robin, fixed },
  };
}

/** The model with its cells in batches. Cells that penalty terms join stay single. */
export function batched(model: Model): Batched {
  const runs: ModelCell[][] = [];
  let size = Infinity;
  for (const cell of model.cells) {
    size += cell.nodes.length;
    if (size > LARGEST || model.whole.penaltyTerms) {
      runs.push([]);
      size = cell.nodes.length;
    }
    runs[runs.length - 1].push(cell);
  }
  return { ...model, cells: runs.map((members) => batchOf(model, members)) };
}
