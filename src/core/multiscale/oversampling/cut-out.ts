// Oversampling by fine cells: a rule picks them, and `cutOut` makes them a local problem. Such a problem is known by
// its own coefficients alone, so an edit beyond its last layer does not have it solved again.

import { withoutAdvection } from "../../equations/advection-diffusion";
import { unknownsAt } from "../../fem/components";
import { samplesPerFacet } from "../../fem/facets";
import { gather } from "../../linalg/matrix";
import { cellCount, isUniform, type Mesh } from "../../mesh/mesh";
import { cellsAtNodes } from "../../mesh/neighbours";
import { extract } from "../../mesh/partition";
import type { Model } from "../../physics/model";
import { coefficientsOn } from "../../physics/operator";
import { perObject } from "../../runtime/recent";
import { cellPatch, type Patch } from "../patches/patch";

interface CutOut {
  /** The local problem, as a patch of one mesh. It does not say where it lies. */
  patch: Patch;
  /** The numbers of its fine cells and its unknowns in the whole mesh. A task's input should leave them out. */
  cells: Int32Array;
  unknowns: Int32Array;
}

export interface Oversampled extends CutOut {
  /** For each of the coarse cells that it was grown from, the numbers of its unknowns in the patch. */
  maps: Int32Array[];
}

/** The cells around each node, and each cell's first boundary facet. With them a cut costs no more than its own size. */
const indexFor = perObject((mesh: Mesh) => {
  const firstFacets = new Int32Array(cellCount(mesh)).fill(-1);
  for (let f = mesh.facets.length - 3; f >= 0; f -= 3) firstFacets[mesh.facets[f]] = f;
  return { around: cellsAtNodes(mesh.cells), firstFacets, scratch: new Int32Array(mesh.cells.size).fill(-1) };
});

/** The problem on some fine cells, which are listed in ascending order. Its points are measured from `origin`. */
export function cutOut({ mesh, whole, components }: Model, cells: Int32Array, origin: number[]): CutOut {
  const { around, firstFacets, scratch } = indexFor(mesh);
  const facets: number[] = [];
  for (const cell of cells) for (let f = firstFacets[cell]; f >= 0 && mesh.facets[f] === cell; f += 3) facets.push(f);
  const { own, nodes } = extract(mesh, cells, facets, origin, scratch);
  // A node is shared with the outside if some of the cells around it are missing.
  const missing = nodes.map((node) => around.starts[node + 1] - around.starts[node]);
  for (const node of own.cells.unknowns) missing[node]--;
  const unknowns = unknownsAt(nodes, components);
  const samples = unknownsAt(new Int32Array(facets.map((f) => f / 3)), samplesPerFacet(mesh));
  const operator = withoutAdvection({
    mesh: own,
    ...coefficientsOn(whole, cells),
    robin: gather(whole.robin, samples),
    fixed: gather(whole.fixed, unknowns),
  });
  return { patch: cellPatch(operator, new Uint8Array(missing.map((count) => (count ? 2 : 1)))), cells, unknowns };
}

/**
 * The fine cells within some layers of a core. Each layer is every cell that shares a node with the one before. With
 * `boxes`, both halves of a halved square are taken, so that a box grows into a box.
 */
function withinLayers({ mesh, kept }: Model, core: number[], layers: number, boxes: boolean): Int32Array {
  const { around } = indexFor(mesh);
  const { starts, unknowns } = mesh.cells;
  const halved = boxes && mesh.spacing && !isUniform(mesh);
  const cells = new Set(core);
  for (let layer = 0, last = core; layer < layers && last.length; layer++) {
    const next: number[] = [];
    const reach = (cell: number) => cells.has(cell) || (cells.add(cell) && next.push(cell));
    for (const cell of last) {
      for (let k = starts[cell]; k < starts[cell + 1]; k++) {
        for (let n = around.starts[unknowns[k]]; n < around.starts[unknowns[k] + 1]; n++) {
          const other = around.unknowns[n];
          const twin = other + (kept[other] % 2 ? -1 : 1);
          reach(other);
          if (halved && kept[twin] === (kept[other] ^ 1)) reach(twin);
        }
      }
    }
    last = next;
  }
  return Int32Array.from(cells).sort();
}

/** The coarse cells `ids`, grown by layers of fine cells. */
export function oversampled(model: Model, ids: number[], layers: number, boxes = true): Oversampled {
  const core = ids.map((id) => model.cells[id]);
  const own = core.flatMap(({ cells }) => [...cells]);
  const cut = cutOut(model, withinLayers(model, own, layers, boxes), core[0].origin);
  const places = new Map(Array.from(cut.unknowns, (unknown, k) => [unknown, k]));
  return { ...cut, maps: core.map(({ nodes }) => nodes.map((unknown) => places.get(unknown) as number)) };
}
