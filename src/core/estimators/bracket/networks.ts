// Networks whose currents are balanced fluxes on the fine cells. Each current extends to a Raviart-Thomas field that
// has no divergence, crosses no insulated boundary, and dissipates no more than the network does.

import { tensorEntries } from "../../fem/forms";
import { concatenated, type ElementMatrix } from "../../linalg/elements";
import { cellCount, facetPoint, isUniform, referenceCellOf, sideNodes, sideOf, uniformPattern } from "../../mesh/mesh";
import { neighboursOf } from "../../mesh/neighbours";
import { isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import { productOf } from "../../scene/axes";
import { turnAt } from "../../scene/figures";

export interface Network {
  /** Its elements ignore constants. */
  matrix: ElementMatrix;
  /** The fine cell of each element. */
  owners: Int32Array;
  /** For each unknown, the end of the drop that holds it, or −1. */
  ends: Int8Array;
}

/** Conductances between pairs of unknowns. */
const linked = (size: number, pairs: Int32Array, conductances: ArrayLike<number>): ElementMatrix => ({
  pattern: uniformPattern(size, pairs, 2),
  write(k, out, offset) {
    out[offset] = out[offset + 3] = conductances[k];
    out[offset + 1] = out[offset + 2] = -conductances[k];
  },
});

/**
 * Two-point finite volumes on boxes, with an unknown per cell and one for each end. Within a cell the flux along an
 * axis is linear, so the two half cells in series, which take its square by the trapezoidal rule, can only overrate it.
 */
function twoPoint({ mesh, whole }: Model, spacing: number[], ends: Map<number, number>): Network {
  const [{ facets }, { starts }, count] = [mesh, mesh.cells, cellCount(mesh)];
  const axes = referenceCellOf(mesh, 0).facets.map((_, side) =>
    facetPoint(mesh, sideNodes(mesh, 0, side)).normal.findIndex((entry) => Math.abs(entry) > 0.5),
  );
  const halves = spacing.map((h) => h ** 2 / 2 / productOf(spacing));
  const resistance = (cell: number, d: number) => halves[d] / (whole.tensor?.[d] ?? whole.kappa)[cell];
  const across = neighboursOf(mesh.cells, mesh.dimension);
  const most = mesh.dimension * count + facets.length / 3;
  const [pairs, conductances, owners] = [new Int32Array(2 * most), new Float64Array(most), new Int32Array(most)];
  let links = 0;
  const link = (cell: number, other: number, total: number) => {
    pairs[2 * links] = owners[links] = cell;
    pairs[2 * links + 1] = other;
    conductances[links++] = 1 / total;
  };
  for (let cell = 0; cell < count; cell++) {
    for (let side = 0; side < axes.length; side++) {
      const other = across[starts[cell] + side];
      if (other > cell) link(cell, other, resistance(cell, axes[side]) + resistance(other, axes[side]));
    }
  }
  for (let f = 0; f < facets.length; f += 3) {
    const end = ends.get(facets[f + 2]);
    if (end !== undefined) link(facets[f], count + end, resistance(facets[f], axes[facets[f + 1]]));
  }
  const held = new Int8Array(count + 2).fill(-1);
  held.set([0, 1], count);
  const matrix = linked(count + 2, pairs.subarray(0, 2 * links), conductances);
  return { matrix, owners: owners.subarray(0, links), ends: held };
}

/** The number of the facet on each side of each cell, and the count of facets. */
function numberedFacets({ mesh }: Model) {
  const [{ starts }, across] = [mesh.cells, neighboursOf(mesh.cells)];
  const numbers = new Int32Array(across.length);
  let count = 0;
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      const other = across[k];
      numbers[k] = other < 0 || other > cell ? count++ : numbers[across.indexOf(cell, starts[other])];
    }
  }
  return { numbers, count };
}

/**
 * Crouzeix-Raviart triangles, with an unknown per facet, on any flat mesh and for any tensor. Without a source their
 * fluxes are those of the Raviart-Thomas method. A quadrilateral is cut in two, and a fracture joins the middle of each
 * of its edges to both ends.
 */
function crouzeixRaviart(model: Model, ends: Map<number, number>): Network {
  const { mesh, whole, fixedBy } = model;
  const [{ points, facets }, { starts, unknowns }] = [mesh, mesh.cells];
  const { numbers, count } = numberedFacets(model);
  const held: number[] = Array(count).fill(-1);
  for (let f = 0; f < facets.length; f += 3)
    held[numbers[starts[facets[f]] + facets[f + 1]]] = ends.get(facets[f + 2]) ?? -1;
  const [corners, sides, owners, pairs, conductances, lineOwners]: number[][] = [[], [], [], [], [], []];
  const joints = new Map<number, number>();
  const jointAt = (node: number) => {
    if (!joints.has(node)) joints.set(node, held.push(ends.get(fixedBy[node]) ?? -1) - 1);
    return joints.get(node) as number;
  };
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    const [first, n] = [starts[cell], starts[cell + 1] - starts[cell]];
    const [node, facet] = [unknowns, numbers].map((list) => (k: number) => list[first + (k % n)]);
    const turn = (k: number) => turnAt(points, node(k), node(k + 1), node(k + 2));
    // The cut runs along the diagonal that leaves the larger smallest half.
    const from = n === 4 && Math.min(turn(1), turn(3)) > Math.min(turn(0), turn(2)) ? 1 : 0;
    const third = n === 4 ? held.push(-1) - 1 : facet(2);
    for (let k = from; k + 1 < from + n; k += 2) {
      corners.push(node(k), node(k + 1), node(k + 2));
      sides.push(facet(k), facet(k + 1), third);
      owners.push(cell);
    }
    for (let side = 0; whole.lines && side < n; side++) {
      const conductance = whole.lines.conductance[side][cell];
      for (let k = side; conductance && k < side + 2; k++) {
        pairs.push(facet(side), jointAt(node(k)));
        conductances.push((2 * conductance) / sideOf(mesh, cell, side).length);
        lineOwners.push(cell);
      }
    }
  }
  const triangles: ElementMatrix = {
    pattern: uniformPattern(held.length, Int32Array.from(sides), 3),
    write(t, out, offset) {
      const own = corners.slice(3 * t, 3 * t + 3);
      const [xx, yy = xx, xy = 0] = (whole.tensor ?? [whole.kappa]).map((entries) => entries[owners[t]]);
      const area = turnAt(points, own[0], own[1], own[2]) / 2;
      // Each side's outward normal, as long as the side.
      const normals = own.map((a, k) => {
        const b = own[(k + 1) % 3];
        return [points[2 * b + 1] - points[2 * a + 1], points[2 * a] - points[2 * b]];
      });
      let next = offset;
      for (const [x, y] of normals)
        for (const [s, r] of normals) out[next++] = (xx * x * s + yy * y * r + xy * (x * r + y * s)) / area;
    },
  };
  return {
    matrix: concatenated(triangles, linked(held.length, Int32Array.from(pairs), conductances)),
    owners: Int32Array.from(owners.concat(lineOwners)),
    ends: Int8Array.from(held),
  };
}

/** The network for a model, whose boundaries lie at these `ends`. Voxels with a tensor that is not diagonal have none. */
export function networkOf(model: Model, ends: Map<number, number>): Network | undefined {
  const { mesh, whole } = model;
  const diagonal = tensorEntries(mesh.dimension).every(
    ([i, j], k) => i === j || !whole.tensor || isZero(whole.tensor[k]),
  );
  if (isUniform(mesh) && diagonal && !whole.lines) return twoPoint(model, mesh.spacing, ends);
  return mesh.dimension === 2 ? crouzeixRaviart(model, ends) : undefined;
}
