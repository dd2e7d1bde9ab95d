// Local problems on a mesh that is coarser than the fine grid (Chamoin and Legoll 2018, remark 3.1). With the bilinear
// prolongation R their matrix is RᵀAR, so κ is still integrated on the fine grid. The mesh must be flat.

import { nodesOnBoundary } from "../../fem/nodal";
import { apply, type ElementMatrix, type ElementWriter } from "../../linalg/elements";
import { type Matrix, zeros } from "../../linalg/matrix";
import { analyse, FIXED, FREE } from "../../linalg/plan";
import { orderingCentres } from "../../mesh/mesh";
import { solveDirect } from "../../solvers/direct";
import { localOperator } from "../patches/extension";
import type { GluedPatch } from "../patches/patch";
import { regularMesh } from "./window";

/** Squares of `step` × `step` fine cells from the lower left of a box. The last of a row or column may be smaller. */
class LocalMesh {
  readonly counts: number[];
  private readonly lengths: number[];
  /** Each node's place in fine cells from the lower left. */
  private readonly places: Int32Array;

  constructor(
    { operators, offsets, maps, size }: GluedPatch,
    [low, high]: number[][],
    private readonly step: number,
  ) {
    const spacing = operators[0].mesh.spacing as number[];
    const from = spacing.map((h, d) => Math.floor(low[d] / h + 1e-6));
    this.lengths = spacing.map((h, d) => Math.ceil(high[d] / h - 1e-6) - from[d]);
    this.counts = this.lengths.map((length) => Math.ceil(length / step));
    this.places = new Int32Array(2 * size);
    for (const [k, { mesh }] of operators.entries()) {
      const { points } = mesh;
      for (let n = 0, d = 0; n < points.length; n++, d = n % 2)
        this.places[2 * maps[k][n >> 1] + d] = Math.round((points[n] + offsets[k][d]) / spacing[d]) - from[d];
    }
  }

  /** The square that holds some nodes, which are those of one fine cell in the box. */
  squareOf(nodes: ArrayLike<number>, first: number, end: number): number {
    let [x, y] = [Infinity, Infinity];
    for (let k = first; k < end; k++) {
      x = Math.min(x, this.places[2 * nodes[k]]);
      y = Math.min(y, this.places[2 * nodes[k] + 1]);
    }
    return Math.floor(y / this.step) * this.counts[0] + Math.floor(x / this.step);
  }

  /** Writes the values of a square's four functions at a node. */
  weigh(square: number, node: number, out: Float64Array, offset: number): void {
    const { step, places, lengths, counts } = this;
    const x = step * (square % counts[0]);
    const y = step * Math.floor(square / counts[0]);
    const s = (places[2 * node] - x) / Math.min(step, lengths[0] - x);
    const t = (places[2 * node + 1] - y) / Math.min(step, lengths[1] - y);
    out[offset] = (1 - s) * (1 - t);
    out[offset + 1] = s * (1 - t);
    out[offset + 2] = s * t;
    out[offset + 3] = (1 - s) * t;
  }
}

/** RᵀAR, square by square. R has no rows at Dirichlet nodes. */
function restricted(local: LocalMesh, { pattern, write }: ElementMatrix, fixed: Uint8Array): Float64Array {
  const { starts, unknowns } = pattern;
  const squares = new Float64Array(16 * local.counts[0] * local.counts[1]);
  const [element, weights] = [new Float64Array(16), new Float64Array(16)];
  for (let e = 0; e + 1 < starts.length; e++) {
    const n = starts[e + 1] - starts[e];
    let square = -1;
    weights.fill(0);
    for (let i = 0; i < n; i++) {
      if (fixed[unknowns[starts[e] + i]]) continue;
      if (square < 0) square = local.squareOf(unknowns, starts[e], starts[e + 1]);
      local.weigh(square, unknowns[starts[e] + i], weights, 4 * i);
    }
    if (square < 0) continue;
    write(e, element, 0);
    for (let i = 0; i < n; i++) {
      for (let b = 0; b < 4; b++) {
        let image = 0;
        for (let j = 0; j < n; j++) image += element[i * n + j] * weights[4 * j + b];
        for (let a = 0; a < 4; a++) squares[16 * square + 4 * a + b] += weights[4 * i + a] * image;
      }
    }
  }
  return squares;
}

/** Corrects each column by a function of the local mesh that vanishes at the Dirichlet nodes. All nodes that are not inside the box must be such. */
export function extendInSteps(
  domain: GluedPatch,
  fixed: Uint8Array,
  values: Matrix,
  advected: boolean,
  box: number[][],
  step: number,
): Matrix {
  const local = new LocalMesh(domain, box, step);
  if (Math.min(...local.counts) < 2) return values;
  const matrix = domain.join((operator) => localOperator(operator, advected));
  const squares = restricted(local, matrix, fixed);
  const mesh = regularMesh(local.counts, local.counts);
  const corners = mesh.cells.unknowns;
  const onOutline = nodesOnBoundary(mesh, () => true);
  // A function of the local mesh is free unless holes cover all of its support.
  const roles = new Uint8Array(onOutline.length).fill(FIXED);
  for (const [k, node] of corners.entries())
    if (!onOutline[node] && squares[16 * (k >> 2) + 5 * (k & 3)]) roles[node] = FREE;
  const { columns } = values;
  const weights = new Float64Array(4);
  const throughR = (visit: (fine: number, coarse: number, weight: number) => void) => {
    for (let node = 0, own = [0]; node < fixed.length; node++) {
      if (fixed[node]) continue;
      own[0] = node;
      const square = local.squareOf(own, 0, 1);
      local.weigh(square, node, weights, 0);
      for (let a = 0; a < 4; a++) visit(node * columns, corners[4 * square + a] * columns, weights[a]);
    }
  };
  const [image, load] = [apply(matrix, values).data, zeros(roles.length, columns)];
  throughR((fine, coarse, weight) => {
    for (let j = 0; j < columns; j++) load.data[coarse + j] += weight * image[fine + j];
  });
  const pattern = mesh.cells;
  const write: ElementWriter = (e, out, offset) => out.set(squares.subarray(16 * e, 16 * e + 16), offset);
  const correction = solveDirect(
    analyse(pattern, orderingCentres(mesh), roles),
    { pattern, write },
    load,
    advected,
  ).data;
  const data = values.data.slice();
  throughR((fine, coarse, weight) => {
    for (let j = 0; j < columns; j++) data[fine + j] -= weight * correction[coarse + j];
  });
  return { ...values, data };
}
