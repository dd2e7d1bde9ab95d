// Some coarse cells grown by layers of fine cells, as one local problem.

import { repeated, unknownsAt } from "../../fem/components";
import type { Pattern } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { gather } from "../../linalg/matrix";
import { isUniform, type Mesh } from "../../mesh/mesh";
import { cellsAtNodes } from "../../mesh/neighbours";
import { extract } from "../../mesh/partition";
import { GAUSS } from "../../mesh/reference";
import { type Model, operatorKey } from "../../physics/model";
import { coefficientsOn } from "../../physics/operator";
import type { Member } from "../patches/patch";

export interface Wider {
  key: string;
  /** Its `nodes` are its unknowns in the whole mesh. */
  member: Member;
  /** For each of the coarse cells, where its unknowns lie in the member. */
  maps: Int32Array[];
  /** Its fine cells in the whole mesh. */
  cells: Int32Array;
}

const tables = new WeakMap<Mesh, { around: Pattern; scratch: Int32Array }>();

function tablesOf(mesh: Mesh) {
  const found = tables.get(mesh) ?? {
    around: cellsAtNodes(mesh.cells),
    scratch: new Int32Array(mesh.cells.size).fill(-1),
  };
  tables.set(mesh, found);
  return found;
}

/** A layer is every fine cell that shares a node with the last. With `boxes`, a halved square comes whole, so that boxes stay boxes. */
function grown({ mesh, kept }: Model, core: Set<number>, layers: number, boxes: boolean): Set<number> {
  const { around } = tablesOf(mesh);
  const { starts, unknowns } = mesh.cells;
  const halved = boxes && mesh.spacing && !isUniform(mesh);
  const cells = new Set(core);
  for (let layer = 0, last = [...core]; layer < layers && last.length; layer++) {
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
  return cells;
}

export function widened(model: Model, ids: number[], layers: number, boxes = true): Wider {
  const { mesh, whole, components } = model;
  const { around, scratch } = tablesOf(mesh);
  const inside = grown(model, new Set(ids.flatMap((id) => [...model.cells[id].cells])), layers, boxes);
  const cells = Int32Array.from(inside).sort();
  const facets: number[] = [];
  for (let f = 0; f < mesh.facets.length; f += 3) if (inside.has(mesh.facets[f])) facets.push(f);
  const { origin } = model.cells[ids[0]];
  const { own, nodes } = extract(mesh, cells, facets, origin, scratch);
  const sharers = Uint8Array.from(nodes, (node) =>
    around.unknowns.subarray(around.starts[node], around.starts[node + 1]).every((cell) => inside.has(cell)) ? 1 : 2,
  );
  const unknowns = unknownsAt(nodes, components);
  const operator = {
    mesh: own,
    ...coefficientsOn(whole, cells),
    robin: Float64Array.from(facets.flatMap((f) => GAUSS.map((_, q) => whole.robin[(f / 3) * GAUSS.length + q]))),
    fixed: gather(whole.fixed, unknowns, new Uint8Array(unknowns.length)),
  };
  const places = new Map(Array.from(unknowns, (unknown, k) => [unknown, k]));
  const maps = ids.map((id) => model.cells[id].nodes.map((unknown) => places.get(unknown) as number));
  const shapeKey = hashOf(own.points, own.cells.starts, own.cells.unknowns, own.facets, sharers);
  return {
    key: hashOf(operatorKey(shapeKey, operator), ...maps),
    member: { shapeKey, origin, operator, nodes: unknowns, sharers: repeated(sharers, components) },
    maps,
    cells,
  };
}
